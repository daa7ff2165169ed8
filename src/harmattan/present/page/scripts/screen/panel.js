// One place in detail.

const CHART_RATES = indices(31).map((step) => step / 100);

const landShare = (share) => (share < 0.005 ? "under 1%" : share === 1 ? "all" : percent(share, 0));

function verdictOf(row, money) {
  if (Number.isNaN(row.value.npv)) return `${row.note || "No result"}.`;
  const name = capitalised(row.technology);
  if (!(row.capacity_factor > 0)) return `${name} gives no output here.`;
  const needed = `${money.perKwh(row.break_even_tariff_usd_per_kwh)}/kWh`;
  const terms = `at ${ratePercent(row.discount_rate)} ${TAX_BASIS}`;
  const land =
    row.viable_area_share > 0 ? `${landShare(row.viable_area_share)} of the eligible land` : "";
  return row.viable
    ? `${name} pays ${terms}, and would at any tariff above ${needed}.${land && ` It pays on ${land}.`}`
    : `${name} does not pay ${terms}. It needs a tariff of ${needed}, ` +
        `or a grant of ${money.perKw(row.grant_needed_usd_per_kw)}/kW.${land && ` It would pay on ${land}.`}`;
}

function plantDetails(row) {
  return Object.entries(row.study.data.details).map(([column, { wording }]) => {
    const [[label, unit, digits], value] = [wording, row.detail(column)];
    if (typeof value === "string") return value && [label, value];
    return Number.isFinite(value) && [label, fixed(value, digits) + unit];
  });
}

const tariffFact = ({ inNaira, tariff }, money) => [
  `Tariff, paid in ${inNaira ? "naira" : "dollars"}`,
  `${money.perKwh(tariff)}/kWh`,
];

function panelFacts(row, money) {
  const when = (value, term, text) => Number.isFinite(value) && [term, text];
  const resource = (value) => `${fixed(value, 2)} ${row.fact("unit")}`;
  const coverage =
    row.data_coverage < 0.995 ? ` (${percent(row.data_coverage, 0)} original data)` : "";
  return {
    "Demand and plant": [
      when(row.population, "Population", brief(row.population)),
      when(row.demand_mw, "Average demand", `${amount(row.demand_mw)} MW`),
      ["Resource at the plant", resource(row.resource_sited) + coverage],
      row.study.places !== DATA.sites && ["Mean of the whole area", resource(row.resource_mean)],
      ...plantDetails(row),
      [
        "Plant",
        `${amount(row.capacity_mw)} MW${row.turbines > 0 ? `, ${fixed(row.turbines)} turbines` : ""}`,
      ],
      ["Capacity factor", percent(row.capacity_factor)],
      ["Energy", `${amount(row.energy_gwh)} GWh a year`],
      when(row.demand_met, "Demand met", percent(row.demand_met, 0)),
      ["Land", `${amount(row.land_km2)} km²`],
      when(row.grid_km, "Distance to the grid", `${amount(row.grid_km)} km`),
      when(row.grid_km, "Connection", money.total(row.value.plant.connection * row.kw)),
    ],
    Money: [
      ["Capital", money.total(row.capex_usd)],
      ["NPV", money.total(row.npv_usd)],
      ["LCOE", `${money.perKwh(row.lcoe_usd_per_kwh)}/kWh`],
      DATA.has_own_tariffs && tariffFact(row.value.plant, money),
      ["IRR", percent(row.irr)],
      [
        "Discounted payback",
        row.viable === false ? "never" : `${fixed(row.payback_years, 1)} years`,
      ],
      when(row.equity_irr, "Equity IRR", percent(row.equity_irr)),
      when(row.min_debt_cover, "Lowest debt cover", `${fixed(row.min_debt_cover, 2)}×`),
      row.value.schedule.tax > 0 &&
        when(
          row.min_debt_cover_after_tax,
          "Lowest debt cover after tax",
          `${fixed(row.min_debt_cover_after_tax, 2)}×`,
        ),
      ["CO₂ avoided", `${amount(row.avoided_co2_t_per_year / 1000)} kt a year`],
    ],
    "It breaks even at": [
      ["Tariff", `${money.perKwh(row.break_even_tariff_usd_per_kwh)}/kWh`],
      ["Capital cost", `${money.perKw(row.break_even_capex_usd_per_kw)}/kW`],
      [
        "Variable O&M",
        row.break_even_om_usd_per_kwh >= 0
          ? `${money.perKwh(row.break_even_om_usd_per_kwh)}/kWh`
          : "not even at zero",
      ],
      ["Discount rate", percent(row.break_even_discount_rate)],
      when(
        row.break_even_naira_depreciation,
        "Naira depreciation",
        `${percent(row.break_even_naira_depreciation)} a year`,
      ),
      ["Capital grant", row.viable ? "none needed" : money.total(row.grant_needed_usd)],
    ],
  };
}

function riskFacts(row, view, money) {
  if (Number.isNaN(row.risk("chance_viable"))) return null;
  const range = (name, write) =>
    [10, 50, 90].map((p) => write(row.risk(`${name}_p${p}`))).join(" · ");
  return el(
    "div",
    { id: "panel-risk" },
    el("h3", {}, "How sure"),
    factList([
      ["Chance that it pays", chance(row.risk("chance_viable"))],
      ["Chance of top five", chance(row.risk("chance_top_five"))],
      ["NPV per kW: low · middle · high", range("npv_usd_per_kw", (v) => money.perKw(v))],
      ["LCOE per kWh: low · middle · high", range("lcoe_usd_per_kwh", (v) => money.perKwh(v))],
    ]),
    el("p", { class: "small" }, "One draw in ten is below the low figure, and one above the high."),
    el("p", { class: "small" }, riskCaption(view, money, row)),
  );
}

function bestLocations(row) {
  const all = DATA.locations[row.technology];
  const first = all.first[row.index];
  return indices(all.first[row.index + 1] - first).map((rank) => {
    const get = (name) => at(all[name], first + rank);
    return {
      point: [get("lat"), get("lon")],
      capacityFactor: get("capacity_factor"),
      km: get("km"),
      whereabouts: nearTown(get("town"), get("town_km"), get("town_side")),
    };
  });
}

function locationFacts(row) {
  const found = bestLocations(row);
  return (
    found.length &&
    el(
      "div",
      { id: "panel-locations" },
      el("h3", {}, "Best locations"),
      factList(
        found.map(({ point, capacityFactor, whereabouts }) => [
          [whereabouts, el("small", {}, inDegrees(point))],
          percent(capacityFactor),
        ]),
      ),
      el(
        "p",
        { class: "small" },
        `Capacity factors, from ${DATA.locations[row.technology].cell_km} km cells. Yellow on the map.`,
      ),
      el("p", { class: "small" }, DATA.locations_note),
    )
  );
}

function drawPanel(row, view, money) {
  byId("panel").hidden = !row;
  if (!row) return;
  const isSite = view.level === "sites";
  byId("panel-name").textContent = row.name;
  byId("panel-where").textContent = [
    row.whereabouts,
    isSite && row.region,
    row.zone,
    !Number.isNaN(row.value.npv) && row.note,
  ]
    .filter(Boolean)
    .join(" · ");
  byId("panel-verdict").textContent = verdictOf(row, money);
  say("panel-caveat", nairaLimit(row, "It").trim());
  byId("print-brief").hidden = isSite;
  const hasPlant = row.capacity_factor > 0;
  byId("panel-charts").hidden = !hasPlant;
  const groups = Object.entries(hasPlant ? panelFacts(row, money) : {});
  byId("panel-facts").replaceChildren(
    ...[
      !isSite && locationFacts(row),
      ...groups.map(([title, facts]) => el("div", {}, el("h3", {}, title), factList(facts))),
      riskFacts(row, view, money),
    ].filter(Boolean),
  );
  if (!hasPlant) return;

  drawChart(byId("cash-chart"), {
    lines: [
      {
        colour: row.study.terms.colour,
        points: Array.from(row.value.balance, (total, year) => [
          year,
          total * row.kw * money.perUnit,
        ]),
      },
    ],
    x: { label: "Year" },
    y: { label: `Cumulative discounted cash flow, ${money.symbol}` },
  });
  const npvAt = (technology, rate) =>
    outcomes(view.level, technology, { ...view, rate }, [row.index])[0].value.npv;
  drawChart(byId("rate-chart"), {
    lines: TECHNOLOGIES.map((name) => ({
      colour: DATA.technologies[name].colour,
      label: capitalised(name),
      points: CHART_RATES.map((rate) => [100 * rate, npvAt(name, rate) * money.perUnit]),
    })),
    rules: [{ x: 100 * view.rate, label: ratePercent(view.rate) }],
    x: { label: "Discount rate, %" },
    y: { label: `NPV, ${money.symbol}/kW` },
  });
}
