// The regions of a plan: their colours, table, tooltip and panel.

// Pale, so that symbols and lines stand out. Neighbours are told apart by their tooltips too.
const AREA_TINTS = [
  "#f6e7c1",
  "#d7e8d0",
  "#d5e3f1",
  "#f3d9d6",
  "#e4dcf0",
  "#cfe9e6",
  "#ecefc6",
  "#e8dccd",
  "#f4dfec",
  "#dfe2e4",
];
const areaOf = (region) => AREAS.names[REGIONS.area[region]];
const BY_AREA = "area";
const TOTAL = "total";

const METRICS = [
  ...BUILT.map(({ key, label, unit }) => ({ key, label: `New ${label.toLowerCase()}`, unit })),
  ...DATA.technologies.map(({ name }) => ({
    key: `${name}_cost_cut_needed`,
    label: `Cut in cost that ${name} needs`,
    unit: "%",
    builtKey: `${name}_mw`,
  })),
  { key: "demand_mw", label: "Average demand", unit: "MW" },
  { key: "existing_gas_mw", label: "Existing gas", unit: "MW" },
  { key: "existing_hydro_mw", label: "Existing hydro", unit: "MW" },
];

// A plan that was not reached still has a row for each region, with no figures.
const regionRows = (plan) =>
  REGIONS.names.map((name, index) => ({
    ...plan.builds[index],
    index,
    name,
    searchText: `${name} ${REGIONS.codes[index]} ${areaOf(index)}`,
  }));

// Draws the legend of the map's fill, and returns the function that gives a row its colour.
function colouring(key) {
  const metric = METRICS.find((one) => one.key === key);
  byId("legend").hidden = !metric;
  if (!metric) return (row) => AREA_TINTS[REGIONS.area[row.index] % AREA_TINTS.length];
  const title = `${metric.label}, ${metric.unit}`;
  if ("builtKey" in metric) {
    const breaks = [0, 0.01, 0.03, 0.1, 0.2, 0.4];
    const scale = scaleOf(breaks, [...PALETTE.sequential].reverse(), ratePercent, ["Built", ""]);
    drawLegend(title, scale, "How much cheaper a plant must be to enter this plan");
    return (row) => scale.colour(row[metric.builtKey] > 0 ? 0 : (row[key] ?? NaN));
  }
  const some = ALL_BUILDS.map((row) => row[key]).filter((value) => value > 0);
  const scale = amountScale([0, ...quantileBreaks(some).slice(1)], brief);
  drawLegend(title, { ...scale, ends: ["None", ""] });
  return (row) => scale.colour(row[key] ?? NaN);
}

const regionColumns = (colourOf) => [
  nameColumn(capitalised(REGIONS.noun.slice(0, -1)), colourOf, () => ""),
  { key: TOTAL, label: "All", unit: "MW", value: newMw, cell: (row) => unlessZero(newMw(row)) },
  ...BUILT.map(({ key, label, unit }) => ({
    key,
    label,
    unit,
    value: (row) => row[key] ?? NaN,
    cell: (row) => unlessZero(row[key]),
  })),
];

const builtFacts = (row) =>
  BUILT.map(({ key, label, unit }) => [
    `New ${label.toLowerCase()}`,
    `${amount(row[key])} ${unit}`,
  ]);

function regionTooltip(plan, region) {
  const row = plan.builds[region];
  return el(
    "div",
    {},
    el("strong", {}, REGIONS.names[region]),
    factList([
      ["Area", areaOf(region)],
      ...(row ? [["Average demand", inMw(row.demand_mw)], ...builtFacts(row)] : []),
    ]),
  );
}

function technologyFact(row, name) {
  const cut = row[`${name}_cost_cut_needed`];
  if (row[`${name}_mw`] > 0)
    return [`${capitalised(name)}’s capacity factor`, percent(row[`${name}_capacity_factor`])];
  const when = cut < 1 ? `if ${percent(cut)} cheaper` : "at no price";
  return Number.isFinite(cut) && [`${capitalised(name)} would be built`, when];
}

function drawRegionPanel(plan, region) {
  byId("panel").hidden = !(region in REGIONS.names);
  if (byId("panel").hidden) return;
  const row = plan.builds[region];
  byId("panel-name").textContent = REGIONS.names[region];
  byId("panel-where").textContent = `Area: ${areaOf(region)}`;
  byId("panel-note").hidden = !row;
  const groups = row && {
    "In this plan": [
      ...builtFacts(row),
      ...DATA.technologies.map(({ name }) => technologyFact(row, name)),
    ],
    "It starts from": [
      ["Average demand", inMw(row.demand_mw)],
      ["Existing gas, installed", inMw(row.existing_gas_mw)],
      ["Existing hydro, installed", inMw(row.existing_hydro_mw)],
    ],
  };
  byId("panel-facts").replaceChildren(
    ...Object.entries(groups ?? {}).map(([title, facts]) =>
      el("div", {}, el("h3", {}, title), factList(facts)),
    ),
  );
}
