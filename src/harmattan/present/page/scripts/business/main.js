// The page of the business case: the grant that each place needs, as the tariff and grant slide.

const SLIDERS = {
  tariff: { scale: 1, min: 0, max: Math.max(1500, Math.ceil(2 * DATA.start.tariff)) },
  grant: { scale: 1, min: 0, max: Math.max(1500, Math.ceil(2 * DATA.start.grant)) },
};
const SWITCHES = ["use"];
const USE_WORDS = { half_use: ", at half the use", given: "", double_use: ", at double the use" };
const ventures = {};
let shownRows = [];

// Figures that follow the sliders. Each is worked out only when it is first shown.
const ANSWERS = {
  grant_needed_usd_per_connection: (one, { tariff }) => one.grantNeeded(tariff),
  tariff_needed_ngn_per_kwh: (one, { grant }) => one.tariffNeeded(grant),
  equity_irr: (one, { tariff, grant }) => rateOfReturn(one.equity(tariff, grant)),
  equity_npv_usd_per_connection: (one, { tariff, grant }) => one.npv(tariff, grant),
  min_debt_cover: (one, { tariff, grant }) => one.leastCover(tariff, grant),
  capex_usd_per_connection: (one) => one.capex,
};
const PLANT_SIZES = ["pv_kw", "battery_kwh", "generator_kw"];

class Row {
  constructor(state, index) {
    this.state = state;
    this.places = DATA[state.level];
    this.index = index;
    this.known = {};
  }

  get venture() {
    const { level, use } = this.state;
    ventures[level + use] ??= [];
    const made = ventures[level + use];
    made[this.index] ??= new Venture(this.places.uses[use], this.index, this.get("connections"));
    return made[this.index];
  }

  get(key) {
    if (key in ANSWERS) {
      this.known[key] ??= ANSWERS[key](this.venture, this.state);
      return this.known[key];
    }
    const value = at(this.places.columns[key] ?? null, this.index);
    return PLANT_SIZES.includes(key) ? value * this.places.uses[this.state.use].built_for : value;
  }

  get name() {
    return this.get(this.state.level === "sites" ? "site" : "region");
  }
  get marks() {
    const marks = { funded: "Funded", near_grid: "Near a line" };
    return Object.keys(marks).flatMap((key) => (this.get(key) ? marks[key] : []));
  }
  get searchText() {
    return [this.name, this.get("region"), this.get("zone"), ...this.marks].join(" ");
  }
  get meetsHurdle() {
    return this.get("equity_npv_usd_per_connection") > -1e-6;
  }
}

const metric = (key, label, unit, write) => ({
  key,
  label,
  unit,
  write,
  value: (row) => row.get(key),
  cell: (row) => write(row.get(key)),
});
const yesOrNo = known((value) => (value ? "yes" : "no"));
const METRICS = Object.fromEntries(
  [
    metric("grant_needed_usd_per_connection", "Grant needed", "$ each", fixed),
    metric("tariff_needed_ngn_per_kwh", "Tariff needed", "₦/kWh", fixed),
    metric("households_without_electricity", "No electricity", "households", brief),
    metric("connections", "Size", "connections", fixed),
    metric("equity_irr", "Equity IRR", "a year", percent),
    metric("min_debt_cover", "Lowest debt cover", "times", (cover) => fixed(cover, 2)),
    metric("capex_usd_per_connection", "Capital", "$ each", fixed),
    metric("households_without_electricity_share", "No electricity", "share", percent),
    metric("grid_km", "Nearest line", "km", amount),
    metric("funded", "Funded", "by the budget", yesOrNo),
    metric("pv_kw", "PV", "kW", amount),
    metric("battery_kwh", "Battery", "kWh", amount),
    metric("generator_kw", "Generator", "kW", amount),
  ].map((one) => [one.key, one]),
);
const [GRANT_NEEDED] = Object.keys(METRICS);
const metricsOf = (level) =>
  Object.values(METRICS).filter(({ key }) => key in ANSWERS || key in DATA[level].columns);
const titleOf = ({ label, unit }) => `${label}, ${unit.replace("each", "a connection")}`;

const view = new View(
  {
    ...DATA.start,
    metric: GRANT_NEEDED,
    level: LEVELS.at(-1),
    place: -1,
    sort: GRANT_NEEDED,
    search: "",
  },
  {
    ...SLIDERS,
    use: Object.keys(USE_WORDS),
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

const factsOf = (row, metrics) => factList(metrics.map((one) => [titleOf(one), one.cell(row)]));

const choropleth = new Choropleth(
  FOLIUM.maps[0],
  FOLIUM.regions,
  (level, place) => {
    const row = new Row({ ...view.state, level }, place);
    return el("div", {}, el("strong", {}, row.name), factsOf(row, [METRICS[view.state.metric]]));
  },
  choose,
);
const table = new RankTable(
  (changes) => view.change(changes),
  (row) => choose(view.state.level, row.index),
  choropleth,
  (region) => at(DATA.regions.columns.region, region),
);

// What is needed is coloured against what is offered, so the middle of the scale is the verdict.
function scaleFor({ key, write }, rows, state) {
  const around = (middle, step) => [-3, -2, -1, 0, 1, 2, 3].map((count) => middle + count * step);
  const [enough, short] = ["Meets the hurdle", "Misses it"];
  const offered = { [GRANT_NEEDED]: state.grant, tariff_needed_ngn_per_kwh: state.tariff }[key];
  if (offered !== undefined) {
    const step = offered >= 200 ? 10 * Math.round(offered / 80) : 50;
    const label = (edge) => (edge < 0 ? "" : write(edge));
    return costScale(around(offered, step), label, [enough, short]);
  }
  if (key === "equity_irr")
    return gainScale(around(DATA.hurdle, 0.05), ratePercent, [short, enough]);
  if (key === "min_debt_cover") {
    return gainScale(around(DATA.lenders_cover, 0.3), plain, ["Too thin to lend", "Enough"]);
  }
  if (key === "funded") return { ...amountScale([0.5], () => ""), ends: ["Not funded", "Funded"] };
  const values = rows.map((row) => row.get(key));
  return amountScale(quantileBreaks(values), key.endsWith("share") ? ratePercent : brief);
}

function drawPanel(row, state, metrics) {
  byId("panel").hidden = !row;
  if (!row) return;
  const [half, given, double] = Object.keys(USE_WORDS).map((use) =>
    fixed(new Row({ ...state, use }, row.index).get(GRANT_NEEDED)),
  );
  const where = [state.level === "sites" ? row.get("region") : row.get("zone"), ...row.marks];
  byId("panel-name").textContent = row.name;
  byId("panel-where").textContent = [...where, row.get("note")].filter(Boolean).join(" · ");
  say(
    "panel-verdict",
    Number.isNaN(row.get(GRANT_NEEDED))
      ? ""
      : `It ${row.meetsHurdle ? "meets" : "misses"} the hurdle${USE_WORDS[state.use]}. At this ` +
          `tariff it needs $${given} a connection; $${half} if customers use half as much; and ` +
          `$${double} at double the use, with twice the plant.`,
  );
  const middle = Math.ceil(metrics.length / 2);
  byId("panel-facts").replaceChildren(
    factsOf(row, metrics.slice(0, middle)),
    factsOf(row, metrics.slice(middle)),
  );
}

function drawVerdict(rows, state, texts) {
  const valued = rows.filter((row) => !Number.isNaN(row.get("capex_usd_per_connection")));
  const meeting = (use) =>
    fixed(valued.filter((row) => new Row({ ...state, use }, row.index).meetsHurdle).length);
  const { noun, uses } = DATA[state.level];
  byId("headline").textContent =
    `A mini-grid earns ${DATA.hurdle_words} in ${meeting(state.use)} of ${fixed(valued.length)} ` +
    `${noun}, at ${texts.tariff} with a grant of ${texts.grant} a connection${USE_WORDS[state.use]}`;
  const others = `At half the use ${meeting("half_use")} do, and at double ${meeting("double_use")}.`;
  say("caveat", `${others} ${DATA.naira_terms}`);
  const bill = DATA.home_kwh * uses[state.use].use * state.tariff;
  say("bill", DATA.home_kwh ? `A home pays ₦${fixed(bill)} a month.` : "");
}

function draw(current) {
  const metrics = metricsOf(current.level);
  if (!metrics.includes(METRICS[current.metric])) current.metric = GRANT_NEEDED;
  const state = { ...current };
  const { count, noun } = DATA[state.level];
  const rows = indices(count).map((index) => new Row(state, index));
  const [shown, chosen, onSites] = [METRICS[state.metric], rows[state.place], noun === "sites"];
  const scale = scaleFor(shown, rows, state);
  const colourOf = (row) => scale.colour(shown.value(row));
  const texts = { tariff: `₦${plain(state.tariff)}/kWh`, grant: `$${plain(state.grant)}` };

  showSliders(state, SLIDERS, SWITCHES, texts);
  drawVerdict(rows, state, texts);
  if (control("metric").dataset.level !== state.level) {
    const options = metrics.map((one) => el("option", { value: one.key }, titleOf(one)));
    control("metric").replaceChildren(...options);
    control("metric").dataset.level = state.level;
  }
  control("metric").value = state.metric;
  setChecked("level", state.level);
  choropleth.show(state.level, rows.map(colourOf));
  const ring = chosen && onSites ? [[chosen.get("latitude"), chosen.get("longitude")]] : [];
  choropleth.mark(
    chosen && !onSites ? state.place : -1,
    ring.filter(([lat, lon]) => !Number.isNaN(lat + lon)),
  );
  drawLegend(titleOf(shown), scale);
  const names = nameColumn(capitalised(noun.slice(0, -1)), colourOf, (row) => row.marks.join(", "));
  const columns = [...new Set([metrics[0], shown, ...metrics])].slice(0, 3);
  shownRows = table.draw(rows, [names, ...columns], state, (row) => row === chosen);
  drawPanel(chosen, state, metrics);
}

connectLayout(view);
connectSliders(view, SLIDERS, SWITCHES);
byId("download").addEventListener("click", () => {
  const { level, tariff, grant, use } = view.state;
  // The notes were written at the run's own tariff, so they are left out.
  const given = Object.keys(DATA[level].columns).filter((key) => key !== "note");
  const keys = [...given, ...Object.keys(ANSWERS)];
  const terms = [tariff, grant, DATA[level].uses[use].use];
  downloadCsv(
    "harmattan-view.csv",
    [...keys, "tariff_ngn_per_kwh", "grant_usd_per_connection", "use_factor"],
    shownRows.map((row) => [...keys.map((key) => row.get(key)), ...terms]),
  );
});
draw(view.state);
keepFitted(choropleth);
