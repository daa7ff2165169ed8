// The screening page's controls.

// Plants were sited for costs within `DATA.capex_range` of the run's own. The ends are whole steps.
function capexSlider(technology) {
  const start = DATA.start[capexKey(technology)];
  const ends = DATA.capex_range.map((factor) => factor * usualCapex(technology, DATA.start.prices));
  return {
    scale: 1,
    min: 5 * Math.floor(Math.min(start, ends[0]) / 5),
    max: 5 * Math.ceil(Math.max(start, ends[1]) / 5),
  };
}

// What choosing a set of prices changes in the view.
const settingsOf = (prices) => ({
  prices,
  ...Object.fromEntries(
    TECHNOLOGIES.map((name) => [capexKey(name), usualCapex(name, prices) * DATA.capex_factor]),
  ),
});

const SLIDERS = {
  rate: RATE_SLIDER,
  rate2: RATE_SLIDER,
  tariff: tariffSlider(0.3),
  ...Object.fromEntries(TECHNOLOGIES.map((name) => [capexKey(name), capexSlider(name)])),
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
  onChange("prices", (prices) => view.change(settingsOf(prices)));
  onChange("overlay", (overlay) => {
    const lacksMetric = overlay === "land" && !LAND_METRICS.includes(view.state.metric);
    view.change({ overlay, ...(lacksMetric && { metric: LAND_METRICS[0] }) });
  });
  for (const key of TICKS) {
    onChange(key, () => view.change({ [key]: control(key).checked ? "on" : "" }));
  }
}

// The land is coloured by NPV or LCOE. Any other measure is one of places.
const layerOf = (view) =>
  view.overlay === "land" && !LAND_METRICS.includes(view.metric) ? "" : view.overlay;

// The settings in one line, for paper. With `rows`, it gives that place's own prices.
function termsInWords(view, money, rows = []) {
  const plantOf = (name) => rows.find((row) => row.technology === name)?.value.plant;
  const costs = TECHNOLOGIES.map(
    (name) => `${name} ${money.perKw(plantOf(name)?.capex ?? view[capexKey(name)])}/kW`,
  );
  const tariff = money.perKwh(rows[0]?.tariff_usd_per_kwh ?? view.tariff);
  return `Discount rate ${ratePercent(view.rate)} ${DATA.basis} · tariff ${tariff}/kWh · ${costs.join(", ")} to build · ${DATA.years} years`;
}

// Said only where some plant's cost is not the slider's.
function capexDetail(view, money) {
  const ranges = TECHNOLOGIES.flatMap((name) => {
    const { priceSet, capexFactor } = new Case("regions", name, view);
    const [least, most] = [Math.min, Math.max].map((end) =>
      money.perKw(end(...priceSet.capex) * capexFactor),
    );
    return least === most ? [] : `${capitalised(name)} ${least} to ${most}/kW, by plant.`;
  });
  const hasOwn = Object.values(DATA[view.level].technologies).some(
    ({ prices }) => prices.own_capex !== null,
  );
  return [...ranges, ...(hasOwn ? ["A place’s own cost moves in proportion."] : [])].join(" ");
}

function showControls(view, money, metrics) {
  const texts = {
    rate: `${ratePercent(view.rate)} ${DATA.basis}`,
    rate2: `${ratePercent(view.rate2)} ${DATA.basis}`,
    tariff: `${money.perKwh(view.tariff)}/kWh`,
    ...Object.fromEntries(
      TECHNOLOGIES.map(capexKey).map((key) => [key, `${money.perKw(view[key])}/kW`]),
    ),
    depreciation: ratePercent(view.depreciation),
    indexation: ratePercent(view.indexation),
  };
  showSliders(view, SLIDERS, SWITCHES, texts);
  setChecked("level", view.level);
  say("capex-detail", capexDetail(view, money));
  const isPreset = Object.entries(settingsOf(view.prices)).every(
    ([key, value]) => view[key] === value,
  );
  control("prices").value = isPreset ? view.prices : "";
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
  control("overlay").value = layerOf(view);
  for (const key of TICKS) control(key).checked = Boolean(view[key]);
  document.body.dataset.tab = view.tab;
  byId("settings-line").textContent = termsInWords(view, money);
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
