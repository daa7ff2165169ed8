// The controls: each writes to the view, and is redrawn from it.

const SLIDERS = {
  rate: { scale: 100, min: 0, max: Math.max(0.3, ...DATA.rates) },
  rate2: { scale: 100, min: 0, max: Math.max(0.3, ...DATA.rates) },
  tariff: { scale: 1, min: 0, max: Math.max(0.3, Math.ceil(15 * DATA.start.tariff) / 10) },
  capex: { scale: 100, min: Math.min(0.25, DATA.start.capex), max: Math.max(2, DATA.start.capex) },
};

function connectControls(view, metrics) {
  for (const [key, { scale, min, max }] of Object.entries(SLIDERS)) {
    Object.assign(byId(key), {
      min: Math.floor(min * scale),
      max: Number((max * scale).toFixed(4)),
    });
    byId(key).addEventListener("input", (event) => {
      const value = Number((event.target.value / scale).toFixed(10));
      view.change({ [key]: Math.min(Math.max(value, min), max) });
    });
  }
  for (const name of ["technology", "currency", "tab", "level"]) {
    for (const input of document.getElementsByName(name)) {
      input.addEventListener("change", () =>
        view.change({ [name]: input.value, ...(name === "level" && { place: -1 }) }),
      );
    }
  }
  byId("metric").append(
    ...Object.values(metrics).map(({ key, label }) => el("option", { value: key }, label)),
  );
  byId("preset").append(
    ...DATA.presets.map(({ label, tariff }) => el("option", { value: tariff }, label)),
  );
  for (const key of ["metric", "overlay"]) {
    byId(key).addEventListener("change", (event) => view.change({ [key]: event.target.value }));
  }
  byId("preset").addEventListener("change", (event) =>
    view.change({ tariff: Number(event.target.value) }),
  );
  byId("locations").addEventListener("change", (event) =>
    view.change({ locations: event.target.checked ? "on" : "" }),
  );
  byId("reset").addEventListener("click", () => view.change(DATA.start));
  byId("print").addEventListener("click", () => window.print());
}

function showControls(view, money) {
  const costs = TECHNOLOGIES.filter((name) => [name, "best"].includes(view.technology)).map(
    (name) => `${name} ${money.perKw(DATA.technologies[name].capex * view.capex)}/kW`,
  );
  const texts = {
    rate: `${ratePercent(view.rate)} ${DATA.basis}`,
    rate2: `${ratePercent(view.rate2)} ${DATA.basis}`,
    tariff: `${money.perKwh(view.tariff)}/kWh`,
    capex: percent(view.capex, 0),
  };
  for (const [key, { scale }] of Object.entries(SLIDERS)) {
    byId(key).value = view[key] * scale;
    byId(key).setAttribute("aria-valuetext", texts[key]);
    byId(`${key}-value`).textContent = texts[key];
  }
  byId("capex-detail").textContent = capitalised(costs.join(", "));
  for (const name of ["technology", "currency", "tab", "level"]) setChecked(name, view[name]);
  byId("metric").value = view.metric;
  byId("overlay").value = view.overlay;
  byId("preset").value = DATA.presets.some(({ tariff }) => tariff === view.tariff)
    ? view.tariff
    : "";
  byId("locations").checked = Boolean(view.locations);
  byId("reset").disabled = Object.entries(DATA.start).every(([key, value]) => view[key] === value);
  document.body.dataset.tab = view.tab;
  byId("settings-line").textContent =
    `Discount rate ${texts.rate} · tariff ${texts.tariff} · ${costs.join(", ")}`;
}

// Nothing is fetched until a reader ticks the box, and the tick is never stored in a link.
function offerBasemap(maps, redraw) {
  const credit = el("span", {}, `© ${DATA.basemap.credit}`).outerHTML;
  const layers = maps.map(() => L.tileLayer(DATA.basemap.url, { attribution: credit }));
  byId("basemap").checked = false;
  byId("basemap").addEventListener("change", (event) => {
    layers.forEach((layer, index) =>
      event.target.checked ? layer.addTo(maps[index]) : layer.remove(),
    );
    redraw();
  });
}
