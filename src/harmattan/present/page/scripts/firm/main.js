// The page of `harmattan firm`: one function draws everything from the view.

const SLIDERS = { rate: RATE_SLIDER, tariff: tariffSlider(0.5) };
const SWITCHES = ["share", "currency"];
const SHARE_KEYS = DATA.shares.map(({ key }) => key);
const PLACE_NAMES = indices(PLACES.count).map((place) =>
  at(DATA.columns.region, rowOf(0, 0, place)),
);
const whole = (value) => percent(value, 0);
const isCapped = (row) => row.get("demand_met") < 0.995;
// Rounded down, so that no design seems to reach a band that it misses.
const supplyHours = (hours) => fixed(Math.floor(10 * hours + 1e-9) / 10, 1);
const bandOf = (hours) => DATA.bands.find(([, least]) => hours >= least)?.[0];
const inBand = (hours) =>
  bandOf(hours) ? `Band ${bandOf(hours)}` : `below Band ${DATA.bands.at(-1)[0]}`;
let shown = null;

const view = new View(
  {
    ...DATA.start,
    share: DATA.start_share,
    metric: "lcoe_usd_per_kwh",
    currency: "usd",
    level: "regions",
    place: DATA.map ? -1 : 0,
    lines: DATA.start_lines.join("."),
    sort: "rank",
    search: "",
  },
  {
    ...SLIDERS,
    share: SHARE_KEYS,
    metric: Object.keys(metricsFor(0, CURRENCIES.usd)),
    currency: Object.keys(CURRENCIES),
    level: ["regions"],
    place: { min: DATA.map ? -1 : 0, max: PLACES.count - 1 },
  },
  draw,
);

function supplyCell(hours) {
  return [supplyHours(hours), bandOf(hours)].filter(Boolean).join(" ");
}

// A band includes its least hours, and a scale's class does not include its lower edge.
function bandScale() {
  const edges = DATA.bands.map(([, least]) => least - 1e-9).reverse();
  return amountScale(edges, (edge) => `${fixed(edge)} ${bandOf(Math.round(edge))}`);
}

// Scales span the run's own rates at this share, so they hold still as the sliders move.
function metricsFor(share, money) {
  const baseline = (key) =>
    DATA.rates.flatMap((rate) =>
      designsAt(share, { ...DATA.start, rate }).map((row) => row.get(key)),
    );
  const inMoney = (value) => brief(value * money.perUnit);
  const metric = (key, label, short, unit, write, tick = write, scale = null) => ({
    key,
    label,
    short,
    unit,
    value: (row) => row.get(key),
    cell: (row) => write(row.get(key)),
    scale: scale ?? (() => amountScale(quantileBreaks(baseline(key), 3), tick)),
  });
  const [perKwh, total] = [(v) => money.perKwh(v), (v) => money.total(v)];
  const unit = `${money.symbol}/kWh`;
  const metrics = [
    metric("lcoe_usd_per_kwh", "Cost per kWh served", "Cost", unit, perKwh, inMoney),
    metric("margin_usd_per_kwh", "NPV per kWh served", "NPV", unit, perKwh, null, () =>
      gainScale([-0.06, -0.03, -0.015, 0, 0.015, 0.03, 0.06], inMoney),
    ),
    metric("npv_usd", "Total NPV", "NPV", money.symbol, total, null, () =>
      gainScale(symmetricBreaks(baseline("npv_usd")), inMoney),
    ),
    metric("capex_usd", "Capital", "Capital", money.symbol, total, inMoney),
    ...DATA.generators.map((name) =>
      metric(`${name}_mw`, capitalised(name), capitalised(name), "MW", amount, brief),
    ),
    metric("battery_mwh", "Battery", "Battery", "MWh", amount, brief),
    metric("curtailed_share", "Output curtailed", "Curtailed", "%", whole),
    metric("served_share", "Share served", "Served", "%", percent),
    metric("served_share_worst_year", "Share served in the worst year", "Worst year", "%", percent),
    metric(
      "supply_hours_per_day",
      "Supply, with its service band",
      "Supply",
      "hours a day",
      supplyCell,
      null,
      bandScale,
    ),
    metric("days_short_per_year", "Days with a shortfall", "Days short", "a year", (days) =>
      fixed(days),
    ),
    metric("backup_mw", "Backup needed", "Backup", "MW", amount, brief),
    metric(
      "demand_met",
      "Part of the load that fits the land",
      "Load that fits",
      "%",
      whole,
      null,
      () => amountScale([0.1, 0.25, 0.5, 0.75, 0.9, 0.995], (edge) => whole(edge)),
    ),
  ];
  return Object.fromEntries(metrics.map((one) => [one.key, one]));
}

const TAX_BASIS = DATA.tax.tax ? "after tax" : "before tax";

function verdictOf(row, money) {
  if (!(row.pvEnergy > 0)) return `${row.get("note") || "No result"}.`;
  const load = isCapped(row)
    ? `Its land holds a system for ${whole(row.get("demand_met"))} of its load. Serving ${percent(row.get("served_share"))} of that`
    : `Serving ${percent(row.get("served_share"))} of the load`;
  return (
    `${load} costs ${money.perKwh(row.lcoe_usd_per_kwh)}/kWh at ${ratePercent(row.discount_rate)}, ` +
    `and ${row.viable ? "pays" : "does not pay"} ${TAX_BASIS} at a tariff of ${money.perKwh(row.tariff_usd_per_kwh)}. ` +
    firmnessOf([row])
  );
}

// For one design, or from the lowest to the highest of several.
function firmnessOf(rows) {
  const span = (column, write) => {
    const values = rows.map((row) => row.get(column));
    return [...new Set([Math.min(...values), Math.max(...values)].map((end) => write(end)))].join(
      " to ",
    );
  };
  return (
    `When new, it gives full supply for ${span("supply_hours_per_day", supplyHours)} hours a day ` +
    `(${span("supply_hours_per_day", inBand)}), and falls short on ${span("days_short_per_year", fixed)} days a year. ` +
    `In its worst year it serves ${span("served_share_worst_year", percent)}.`
  );
}

function drawHeadline(rows, state, share, money) {
  const costed = rows.filter((row) => row.rank > 0).sort((a, b) => a.rank - b.rank);
  const [cheapest, dearest] = [costed[0], costed.at(-1)];
  const ends = new Set([cheapest, dearest].map((row) => money.perKwh(row?.lcoe_usd_per_kwh)));
  byId("headline").textContent =
    `Serving ${share.label} costs ${[...ends].join(" to ")}/kWh at ${ratePercent(state.rate)}`;
  const capped = costed.filter(isCapped).map((row) => row.name);
  const short = capped.length > 3 ? `${fixed(capped.length)} ${PLACES.noun}` : inWords(capped);
  byId("lede").textContent = [
    costed.length > 1 && `${cheapest.name} is cheapest and ${dearest.name} dearest.`,
    rows.length > 1
      ? `It pays ${TAX_BASIS} in ${fixed(costed.filter((row) => row.viable).length)} of ${fixed(costed.length)} ${PLACES.noun} at a tariff of ${money.perKwh(state.tariff)}${PLACES.own_tariff === null ? "" : ", or their own"}.`
      : cheapest &&
        `It ${cheapest.viable ? "pays" : "does not pay"} ${TAX_BASIS} at a tariff of ${money.perKwh(cheapest.tariff_usd_per_kwh)}.`,
    rows.length > 1 && costed.length > 0 && firmnessOf(costed),
    short && `In ${short}, the land holds a system for only part of the load.`,
    costed.length < rows.length && `No result for ${fixed(rows.length - costed.length)} more.`,
  ]
    .filter(Boolean)
    .join(" ");
  say("caveat", DATA.caveat);
}

function drawPanel(row, money) {
  byId("panel").hidden = !row;
  if (!row) return;
  const fact = (column, label, write) =>
    Number.isFinite(row.get(column)) && [label, write(row.get(column))];
  const mw = (value) => `${amount(value)} MW`;
  const perKwh = (value) => `${money.perKwh(value)}/kWh`;
  const groups = {
    Load: [
      fact("demand_mw", "Average demand", mw),
      DATA.map && fact("demand_met", "Part that fits the land", whole),
      fact("served_share", isCapped(row) ? "Served, of that part" : "Served", percent),
      fact("curtailed_share", "Output curtailed", percent),
    ],
    [isCapped(row) ? "How firm, for that part" : "How firm"]: [
      fact(
        "supply_hours_per_day",
        "Hours of supply a day",
        (hours) => `${supplyHours(hours)}, ${inBand(hours)}`,
      ),
      fact("hours_short_per_year", "Hours short a year", fixed),
      fact("days_short_per_year", "Days short a year", fixed),
      fact("backup_mw", "Backup needed", mw),
      fact("served_share_worst_year", "Served in the worst year", percent),
    ],
    System: [
      ...DATA.generators.map((name) => fact(`${name}_mw`, capitalised(name), mw)),
      ...DATA.plant_labels.map(
        (column) => row.get(column) && [capitalised(column.replaceAll("_", " ")), row.get(column)],
      ),
      fact("battery_mwh", "Battery, usable energy", (value) => `${amount(value)} MWh`),
      fact("battery_mw", "Battery power", mw),
      fact("sized_at_rate", "Sized for a rate of", ratePercent),
    ],
    Money: [
      fact("capex_usd", "Capital", (value) => money.total(value)),
      fact("lcoe_usd_per_kwh", "Cost per kWh served", perKwh),
      fact("tariff_usd_per_kwh", "Tariff", perKwh),
      fact("npv_usd", "NPV", (value) => money.total(value)),
    ],
  };
  if (DATA.backup) {
    groups[`With a backup, at ${ratePercent(row.sized_at_rate)}`] = [
      fact("lcoe_with_backup_usd_per_kwh", "All the load, with this system", perKwh),
      fact("backup_bought_mw", "Backup bought", mw),
      fact("least_cost_share", "Least-cost share", percent),
      fact("least_cost_usd_per_kwh", "All the load, at that share", perKwh),
    ];
  }
  byId("panel-name").textContent = row.name;
  byId("panel-where").textContent = [row.get("zone"), row.pvEnergy > 0 && row.get("note")]
    .filter(Boolean)
    .join(" · ");
  byId("panel-verdict").textContent = verdictOf(row, money);
  byId("panel-facts").replaceChildren(
    ...Object.entries(row.pvEnergy > 0 ? groups : {}).map(([title, facts]) =>
      el("div", {}, el("h3", {}, title), factList(facts)),
    ),
  );
}

function choose(_level, place) {
  view.change({ place });
  revealPanel();
}

function tooltip(_level, place) {
  const keys = new Set([
    view.state.metric,
    "lcoe_usd_per_kwh",
    "npv_usd",
    "supply_hours_per_day",
    "demand_met",
  ]);
  const facts = [...keys]
    .map((key) => shown.metrics[key])
    .map(({ short, unit, cell }) => [`${short}, ${unit}`, cell(shown.designs[place])]);
  return el("div", {}, el("strong", {}, PLACE_NAMES[place]), factList(facts));
}

const choropleth = DATA.map && new Choropleth(FOLIUM.maps[0], FOLIUM.regions, tooltip, choose);
const table =
  DATA.map &&
  new RankTable(
    (changes) => view.change(changes),
    (row) => choose("regions", row.index),
    choropleth,
    (place) => PLACE_NAMES[place],
  );

function drawMap(designs, state, metrics) {
  const metric = metrics[state.metric];
  const scale = metric.scale();
  const colourOf = (row) => scale.colour(metric.value(row));
  choropleth.show("regions", designs.map(colourOf));
  choropleth.mark(designs[state.place] ? state.place : -1, []);
  drawLegend(`${metric.label}, ${metric.unit}`, scale);
  control("metric").value = state.metric;
  const keys = [...new Set(["lcoe_usd_per_kwh", state.metric, "npv_usd", "supply_hours_per_day"])];
  const columns = [
    { key: "rank", label: "#", unit: "", value: (row) => row.rank, cell: (row) => fixed(row.rank) },
    nameColumn(capitalised(PLACES.noun.slice(0, -1)), colourOf, (row) =>
      isCapped(row) ? `${whole(row.get("demand_met"))} of load` : "",
    ),
    ...keys.slice(0, 3).map((key) => ({ ...metrics[key], label: metrics[key].short })),
  ];
  const rows = table.draw(designs, columns, state, (row) => row.index === state.place);
  shown = { designs, metrics, rows };
}

function draw(state) {
  const money = CURRENCIES[state.currency];
  const share = SHARE_KEYS.indexOf(state.share);
  const designs = designsAt(share, state);
  const texts = {
    rate: `${ratePercent(state.rate)} ${DATA.basis}`,
    tariff: `${money.perKwh(state.tariff)}/kWh`,
  };
  showSliders(state, SLIDERS, SWITCHES, texts);
  byId("rate-detail").textContent = DATA.rates.includes(state.rate)
    ? "Each system was sized for this rate."
    : `Systems were sized for ${inWords(DATA.rates.map(ratePercent))}. The cheapest of those is ` +
      "shown, valued at this rate. One sized for it could cost a little less.";
  byId("settings-line").textContent = `Discount rate ${texts.rate} · tariff ${texts.tariff}`;
  drawHeadline(designs, state, DATA.shares[share], money);
  if (DATA.map) drawMap(designs, state, metricsFor(share, money));
  drawCurve(state, money, (changes) => view.change(changes));
  drawPanel(designs[state.place], money);
  drawWeeks(
    designs[state.place] ?? designs.find((row) => row.rank === 1),
    DATA.shares[share].label,
  );
}

function connectMap() {
  const metrics = Object.values(metricsFor(0, CURRENCIES.usd));
  byId("metric").append(...metrics.map(({ key, label }) => el("option", { value: key }, label)));
  byId("add").append(...PLACE_NAMES.map((name, place) => el("option", { value: place }, name)));
  onChange("add", (place) => {
    view.change({ lines: [...linesOf(view.state), place].join(".") });
    control("add").value = "";
  });
  byId("download").addEventListener("click", () => {
    const columns = [...Object.keys(DATA.columns), ...DATA.revalued, "sized_at_rate"];
    const cells = shown.rows.map((row) => columns.map((column) => row.get(column)));
    downloadCsv("harmattan-view.csv", columns, cells);
  });
  keepFitted(choropleth);
}

connectLayout(view);
connectSliders(view, SLIDERS, SWITCHES);
if (DATA.map) connectMap();
draw(view.state);
redrawOnResize(() => draw(view.state));
