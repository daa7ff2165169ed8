// The screening page's controls.

const SLIDERS = {
  rate: RATE_SLIDER,
  rate2: RATE_SLIDER,
  tariff: tariffSlider(0.3),
  capex: { scale: 100, min: Math.min(0.25, DATA.start.capex), max: Math.max(2, DATA.start.capex) },
  depreciation: {
    scale: 100,
    min: Math.min(0, DATA.start.depreciation),
    max: Math.max(0.4, DATA.start.depreciation),
  },
  indexation: {
    scale: 100,
    min: Math.min(0, DATA.start.indexation),
    max: Math.max(0.4, DATA.start.indexation),
  },
};
const SWITCHES = ["technology", "paid", "currency", "tab"];
const TICKS = ["locations", "exclusions"].filter(byId);

function connectControls(view) {
  connectSliders(view, SLIDERS, SWITCHES);
  onChange("overlay", (overlay) => view.change({ overlay }));
  for (const key of TICKS) {
    onChange(key, () => view.change({ [key]: control(key).checked ? "on" : "" }));
  }
}

function showControls(view, money, metrics) {
  const costs = TECHNOLOGIES.filter((name) => [name, "best"].includes(view.technology)).map(
    (name) => {
      const each = DATA.technologies[name].capex.map((cost) => money.perKw(cost * view.capex));
      return `${name} ${[...new Set([each[0], each.at(-1)])].join(" to ")}/kW`;
    },
  );
  const texts = {
    rate: `${ratePercent(view.rate)} ${DATA.basis}`,
    rate2: `${ratePercent(view.rate2)} ${DATA.basis}`,
    tariff: `${money.perKwh(view.tariff)}/kWh`,
    capex: percent(view.capex, 0),
    depreciation: ratePercent(view.depreciation),
    indexation: ratePercent(view.indexation),
  };
  showSliders(view, SLIDERS, SWITCHES, texts);
  setChecked("level", view.level);
  byId("capex-detail").textContent = capitalised(costs.join(", "));
  byId("depreciation-detail").textContent = nairaMatters(view)
    ? "Yearly rise in naira per dollar."
    : "No effect on a tariff paid in dollars.";
  byId("indexation-detail").textContent = tariffCurrencies(view).includes("ngn")
    ? "The naira tariff follows it. At 0% it is fixed."
    : "No effect on a tariff paid in dollars.";
  if (control("metric").length !== Object.keys(metrics).length) {
    byId("metric").replaceChildren(
      ...Object.values(metrics).map(({ key, label }) => el("option", { value: key }, label)),
    );
  }
  control("metric").value = view.metric;
  control("overlay").value = view.overlay;
  for (const key of TICKS) control(key).checked = Boolean(view[key]);
  document.body.dataset.tab = view.tab;
  byId("settings-line").textContent =
    `Discount rate ${texts.rate} · tariff ${texts.tariff} · ${costs.join(", ")}`;
}

// Nothing is fetched until a reader ticks the box, and the tick is never stored in a link.
function offerBasemap(maps, redraw) {
  const credit = el("span", {}, `© ${DATA.basemap.credit}`).outerHTML;
  const layers = maps.map(() => L.tileLayer(DATA.basemap.url, { attribution: credit }));
  control("basemap").checked = false;
  onChange("basemap", () => {
    for (const [index, layer] of layers.entries()) {
      if (control("basemap").checked) layer.addTo(maps[index]);
      else layer.remove();
    }
    redraw();
  });
}
