// The page of a village or pump study across the map: results worked out in Python, by rate.

const WRITERS = { amount, brief, percent: (value) => percent(value, 0), whole: fixed };
let shownRows = [];

class Row {
  constructor(level, rate, index) {
    this.places = DATA[level];
    this.index = index;
    this.offset = DATA.rates.indexOf(rate) * DATA[level].count;
  }

  get(column) {
    return at(this.places.columns[column], this.offset + this.index);
  }
  get name() {
    return this.get(this.places === DATA.sites ? "site" : "region");
  }
  get searchText() {
    return `${this.name} ${this.get("region")} ${this.get("zone")}`;
  }
}

const METRICS = Object.fromEntries(
  DATA.metrics.map((metric) => [
    metric.key,
    {
      ...metric,
      value: (row) => row.get(metric.key),
      cell: (row) => WRITERS[metric.format](row.get(metric.key)),
    },
  ]),
);

const view = new View(
  {
    rate: DATA.start_rate,
    metric: DATA.metrics[0].key,
    level: LEVELS.at(-1),
    place: -1,
    sort: "rank",
    search: "",
  },
  {
    rate: DATA.rates,
    metric: Object.keys(METRICS),
    level: LEVELS,
    place: { min: -1, max: Infinity },
  },
  draw,
);

function choose(level, place) {
  view.change({ level, place });
  revealPanel();
}

const factsOf = (row, metrics) =>
  factList(metrics.map((metric) => [`${metric.label}, ${metric.unit}`, metric.cell(row)]));

const choropleth = new Choropleth(
  FOLIUM.maps[0],
  FOLIUM.regions,
  (level, place) => {
    const row = new Row(level, view.state.rate, place);
    return el("div", {}, el("strong", {}, row.name), factsOf(row, [METRICS[view.state.metric]]));
  },
  choose,
);
const table = new RankTable(
  (changes) => view.change(changes),
  (row) => choose(view.state.level, row.index),
  choropleth,
  (region) => new Row("regions", DATA.start_rate, region).name,
);

// Breaks come from every rate's values, so the scale holds still as the rate changes.
function scaleFor(metric, level) {
  const values = indices(DATA.rates.length * DATA[level].count).map((index) =>
    at(DATA[level].columns[metric.key], index),
  );
  const label = metric.format === "percent" ? WRITERS.percent : brief;
  if (metric.scale === "subsidy") {
    return scaleOf(
      [0, 0.5, 0.8, 0.95],
      [5, 3, 2, 1, 0].map((step) => PALETTE.diverging[step]),
      label,
      ["None needed", "Nearly all"],
    );
  }
  if (metric.scale !== "gain") return amountScale(quantileBreaks(values, 3), label);
  const sizes = sortedKnown(values.map(Math.abs));
  const edges = [0.25, 0.5, 0.75].map((part) =>
    Number((sizes[Math.floor(part * sizes.length)] || 1).toPrecision(2)),
  );
  return gainScale([...edges.map((edge) => -edge).reverse(), 0, ...edges], label);
}

function draw(state) {
  const onSites = state.level === "sites";
  const places = DATA[state.level];
  const rows = indices(places.count).map((index) => new Row(state.level, state.rate, index));
  const metric = METRICS[state.metric];
  const scale = scaleFor(metric, state.level);
  const colourOf = (row) => scale.colour(metric.value(row));
  const chosen = rows[state.place];

  byId("headline").textContent = places.headlines[DATA.rates.indexOf(state.rate)];
  control("metric").value = state.metric;
  setChecked("rate", String(state.rate));
  setChecked("level", state.level);
  choropleth.show(state.level, rows.map(colourOf));
  const ring = chosen && onSites ? [[chosen.get("latitude"), chosen.get("longitude")]] : [];
  choropleth.mark(
    chosen && !onSites ? state.place : -1,
    ring.filter(([lat, lon]) => !Number.isNaN(lat + lon)),
  );
  drawLegend(`${metric.label}, ${metric.unit}`, scale);
  const keys = [...new Set([state.metric, ...Object.keys(METRICS)])].slice(0, 3);
  shownRows = table.draw(
    rows,
    [
      {
        key: "rank",
        label: "#",
        unit: "",
        value: (row) => row.get("rank"),
        cell: (row) => fixed(row.get("rank")),
      },
      nameColumn(capitalised(places.noun.slice(0, -1)), colourOf, () => ""),
      ...keys.map((key) => METRICS[key]),
    ],
    state,
    (row) => row === chosen,
  );

  byId("panel").hidden = !chosen;
  if (chosen) {
    byId("panel-name").textContent = chosen.name;
    const shear = chosen.get("shear_exponent");
    const carried = shear >= 0 && `Carried to the hub with a shear exponent of ${fixed(shear, 2)}`;
    byId("panel-where").textContent = [chosen.get("zone"), chosen.get("note"), carried]
      .filter(Boolean)
      .join(" · ");
    const metrics = Object.values(METRICS);
    const half = Math.ceil(metrics.length / 2);
    byId("panel-facts").replaceChildren(
      factsOf(chosen, metrics.slice(0, half)),
      factsOf(chosen, metrics.slice(half)),
    );
  }
}

byId("metric").append(...DATA.metrics.map(({ key, label }) => el("option", { value: key }, label)));
onChange("metric", (metric) => view.change({ metric }));
byId("rates").append(
  ...DATA.rates.map((rate) =>
    el(
      "label",
      {},
      el("input", {
        type: "radio",
        name: "rate",
        value: rate,
        onchange: () => view.change({ rate }),
      }),
      el("span", {}, ratePercent(rate)),
    ),
  ),
);
connectLayout(view);
byId("download").addEventListener("click", () => {
  const columns = Object.keys(DATA[view.state.level].columns);
  downloadCsv(
    "harmattan-view.csv",
    columns,
    shownRows.map((row) => columns.map((name) => row.get(name))),
  );
});
draw(view.state);
keepFitted(choropleth);
