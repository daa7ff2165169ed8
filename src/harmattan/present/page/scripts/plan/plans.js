// The run's plans, each with its rows of results.csv, builds.csv and lines.csv.

const REGIONS = DATA.regions;
const AREAS = DATA.areas;
const DOLLARS = CURRENCIES.usd;
const COLOURS = { gas: "#56626f", battery: "#9d7fd0", oldLine: "#9aa3ab", newLine: "#b0204f" };

// What a plan builds. Generators are counted in MW, and batteries in MWh.
const GENERATORS = [...DATA.technologies, { name: "gas", colour: COLOURS.gas }].map(
  ({ name, colour }) => ({ key: `${name}_mw`, label: capitalised(name), unit: "MW", colour }),
);
const BATTERY = { key: "battery_mwh", label: "Battery", unit: "MWh", colour: COLOURS.battery };
const BUILT = [...GENERATORS, BATTERY];

const sumOf = (values) => values.reduce((total, one) => total + one, 0);
const largestOf = (values) => values.reduce((most, one) => Math.max(most, one), 0);
const newMw = (row) => sumOf(GENERATORS.map(({ key }) => row[key]));
const inMw = (value) => `${amount(value)} MW`;
const unlessZero = (value) => (value === 0 ? "" : amount(value));

const rowsOf = ({ count, columns }) =>
  indices(count).map((row) =>
    Object.fromEntries(Object.entries(columns).map(([name, values]) => [name, at(values, row)])),
  );

const [ALL_BUILDS, ALL_LINES] = [rowsOf(DATA.builds), rowsOf(DATA.lines)];

const PLANS = rowsOf(DATA.results).map((result, index) => {
  const isOwn = (row) =>
    row.discount_rate === result.discount_rate && row.target_share === result.target_share;
  return {
    ...DATA.plans[index],
    result,
    isReached: !result.note,
    builds: ALL_BUILDS.filter(isOwn),
    lines: ALL_LINES.filter(isOwn),
  };
});

const planOf = ({ rate, share }) => PLANS.find((one) => one.rate === rate && one.share === share);

// A column is {label, unit, cell(item)}. The first one's cells head their rows.
function tableOf(columns, rows) {
  const heading = ({ label, unit }, index) =>
    el("th", { scope: "col", class: index ? null : "text" }, label, unit && el("small", {}, unit));
  return el(
    "table",
    {},
    el("thead", {}, el("tr", {}, columns.map(heading))),
    el("tbody", {}, rows),
  );
}

const cellsOf = (columns, item) =>
  columns.map(({ cell }, index) =>
    index ? el("td", {}, cell(item)) : el("th", { scope: "row", class: "text" }, cell(item)),
  );
