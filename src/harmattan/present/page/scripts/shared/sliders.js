// Sliders, switches and presets: each writes to the view, and is redrawn from it.

const CURRENCIES = { usd: new Currency("$", 1), ngn: new Currency("₦", DATA.ngn_per_usd) };
const RATE_SLIDER = { scale: 100, min: 0, max: Math.max(0.3, ...DATA.rates) };
const tariffSlider = (most) => ({
  scale: 1,
  min: 0,
  max: Math.max(most, Math.ceil(15 * DATA.start.tariff) / 10),
});

// A slider is {scale, min, max} under its id, and shows the view's value times `scale`. A switch is
// the name of a group of radio buttons. `DATA.start` holds what Reset restores.
function connectSliders(view, sliders, switches) {
  for (const [key, { scale, min, max }] of Object.entries(sliders)) {
    Object.assign(byId(key), {
      min: Math.floor(min * scale),
      max: Number((max * scale).toFixed(4)),
    });
    const slide = (position) => {
      const value = Number((position / scale).toFixed(10));
      view.change({ [key]: Math.min(Math.max(value, min), max) });
    };
    onChange(key, slide, "input");
  }
  for (const name of switches) {
    for (const input of controlsNamed(name)) {
      input.addEventListener("change", () => view.change({ [name]: input.value }));
    }
  }
  byId("preset")?.append(
    ...DATA.presets.map(({ label }, index) => el("option", { value: index }, label)),
  );
  byId("preset")?.after(el("p", { class: "small", id: "preset-caution" }));
  onChange("preset", (index) => view.change(DATA.presets[index].settings));
  onChange("metric", (metric) => view.change({ metric }));
  byId("reset")?.addEventListener("click", () => view.change(DATA.start));
}

function showSliders(view, sliders, switches, texts) {
  const holds = (settings) => Object.entries(settings).every(([key, value]) => view[key] === value);
  for (const [key, { scale }] of Object.entries(sliders)) {
    control(key).value = String(view[key] * scale);
    byId(key).setAttribute("aria-valuetext", texts[key]);
    byId(`${key}-value`).textContent = texts[key];
  }
  for (const name of switches) setChecked(name, view[name]);
  if (byId("reset")) control("reset").disabled = holds(DATA.start);
  if (!byId("preset")) return;
  const preset = DATA.presets.findIndex(({ settings }) => holds(settings));
  control("preset").value = preset < 0 ? "" : String(preset);
  say("preset-caution", DATA.presets[preset]?.caution ?? "");
}

// Charts are drawn at their container's width.
function redrawOnResize(redraw) {
  let drawnWidth = window.innerWidth;
  window.addEventListener("resize", () => {
    if (drawnWidth !== window.innerWidth) redraw();
    drawnWidth = window.innerWidth;
  });
}
