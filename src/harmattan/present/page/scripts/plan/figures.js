// The chosen plan's figures, and all plans side by side.

const perKwh = (value) => `$${fixed(value, 3)}`;
const carbonPrice = (result) => `$${fixed(result.break_even_carbon_usd_per_t)}`;
const gasPrice = (result) => `$${fixed(result.break_even_gas_usd_per_mmbtu, 2)}`;

function planFacts(result) {
  const pairs = [GENERATORS.slice(0, -1), [GENERATORS.at(-1), BATTERY]].map((kinds) => [
    `New ${kinds.map(({ label }) => label.toLowerCase()).join("; ")}`,
    kinds.map(({ key, unit }) => `${amount(result[key])} ${unit}`).join("; "),
  ]);
  return [
    [
      "Cost",
      `${perKwh(result.lcoe_usd_per_kwh)}/kWh; ${DOLLARS.total(result.cost_usd_per_year)} a year`,
    ],
    ["New capital", DOLLARS.total(result.capex_usd)],
    ...pairs,
    ["New lines", inMw(result.line_mw)],
    [
      "Renewables; unserved",
      `${percent(result.renewable_share)}; ${percent(result.unserved_share, 3)}`,
    ],
    ["CO₂", `${brief(result.co2_t_per_year)} tonnes a year`],
    ["Break-even price of CO₂", `${carbonPrice(result)} a tonne`],
    ["Or of gas", `${gasPrice(result)}/MMBtu`],
  ];
}

function drawPlan(plan) {
  byId("plan-name").textContent = plan.name;
  say("plan-note", plan.result.note);
  byId("plan-facts").replaceChildren(plan.isReached ? factList(planFacts(plan.result)) : "");
  byId("break-even").hidden = !plan.isReached;
  say("near-ties", plan.near_ties.join(" "));
}

function drawCostCurve(chosen) {
  const reached = PLANS.filter((plan) => plan.isReached);
  byId("curve").hidden = !reached.length;
  if (!reached.length) return;
  const lines = [...new Set(reached.map((plan) => plan.rate))].map((rate, order) => ({
    label: `${rate}% ${DATA.basis}`,
    title: `At a rate of ${rate}%`,
    colour: PALETTE.series[order % PALETTE.series.length],
    dots: true,
    points: reached
      .filter((plan) => plan.rate === rate)
      .map(({ result }) => [100 * result.renewable_share, result.lcoe_usd_per_kwh])
      .sort(([a], [b]) => a - b),
  }));
  drawChart(byId("curve"), {
    lines,
    rules: chosen.isReached ? [{ x: 100 * chosen.result.renewable_share, label: "This plan" }] : [],
    x: { label: "Share of renewables reached, with hydro, %", ticks: stepsOf(20, 6) },
    y: { label: "Cost per kWh served, $" },
    height: 300,
  });
}

const PLAN_FIGURES = [
  { label: "Reached", unit: "", cell: (result) => percent(result.renewable_share) },
  { label: "Cost", unit: "$/kWh", cell: (result) => fixed(result.lcoe_usd_per_kwh, 4) },
  { label: "Capital", unit: "$", cell: (result) => DOLLARS.total(result.capex_usd) },
  ...[...BUILT, { key: "line_mw", label: "Lines", unit: "MW" }].map(({ key, label, unit }) => ({
    label,
    unit,
    cell: (result) => amount(result[key]),
  })),
  { label: "Curtailed", unit: "", cell: (result) => percent(result.curtailed_share, 0) },
  { label: "CO₂", unit: "tonnes a year", cell: (result) => brief(result.co2_t_per_year) },
  { label: "Break-even CO₂", unit: "$/t", cell: carbonPrice },
  { label: "Or gas", unit: "$/MMBtu", cell: gasPrice },
];

// Built once, so that a button keeps the focus when it is pressed.
function buildPlanTable(choose) {
  const name = ({ rate, share }) => `${share === "0" ? "Least cost" : `${share}%`} at ${rate}%`;
  const button = (plan) => el("button", { type: "button", class: "link" }, name(plan));
  const row = (plan) =>
    el(
      "tr",
      { onclick: () => choose(plan) },
      el("th", { scope: "row", class: "text" }, button(plan)),
      plan.isReached
        ? PLAN_FIGURES.map(({ cell }) => el("td", {}, cell(plan.result)))
        : el("td", { class: "text", colspan: PLAN_FIGURES.length }, plan.result.note),
    );
  const columns = [{ label: "Target and rate", unit: "" }, ...PLAN_FIGURES];
  byId("plans").replaceChildren(tableOf(columns, PLANS.map(row)));
}

function markChosenPlan(chosen) {
  byId("plans")
    .querySelectorAll("tbody tr")
    .forEach((row, index) => {
      row.classList.toggle("chosen", PLANS[index] === chosen);
    });
}
