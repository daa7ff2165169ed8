// What the map can show. `shade` is the value that picks the colour, where it is not the column's.

const AROUND_ONE = [0.6, 0.8, 0.9, 1, 1.1, 1.25, 1.6];
const signedPoints = (value) => (value > 0 ? "+" : "") + fixed(100 * value);
// Where a plant exists but the figure does not, it takes the worst colour and not "no data".
const orWorst = (row, value, worst) =>
  Number.isNaN(value) && !Number.isNaN(row.value.npv) ? worst : value;

// The run's own steps for NPV per kW (npv_scale.py). They hold still as the sliders move, and
// widen only when the best places, or most of the others, would run off the end.
function npvSteps(level, technology, rows) {
  const names = technology === "best" ? TECHNOLOGIES : [technology];
  const stored = names.map((name) => DATA[level].technologies[name].npv_steps);
  const losses = Math.min(...stored.map(([loss]) => loss));
  const gains = Math.max(...stored.map(([, gain]) => gain));
  const npv = sortedKnown(rows.map((row) => row.value.npv));
  const quantile = (share) => npv[Math.round(share * (npv.length - 1))] ?? 0;
  const widened = (step, classes, reach) =>
    (step / 2) * Math.max(Math.ceil((2 * reach) / (step * (classes + 0.5))), 2);
  return {
    loss: widened(losses, PALETTE.losses.length, -quantile(0.5)),
    gain: widened(gains, PALETTE.gains.length, quantile(0.98)),
  };
}

function metricsFor(view, money, baseline) {
  const unit = (per) => `${money.symbol}/${per}`;
  const fixedAmounts = (key, write, digits) => () =>
    amountScale(
      quantileBreaks(
        baseline().map((row) => row[key]),
        digits,
      ),
      write,
    );
  const againstTariff = (key, label, short, ends) => ({
    label,
    short,
    unit: unit("kWh"),
    write: (v) => money.perKwh(v),
    shade: (row) => orWorst(row, row[key] / row.tariff_usd_per_kwh, Infinity),
    scale: () =>
      costScale(
        AROUND_ONE,
        DATA.has_own_tariffs
          ? (step) => `×${step}`
          : (step) => brief(step * view.tariff * money.perUnit),
        ends,
      ),
    note: DATA.has_own_tariffs
      ? "Colours show multiples of each place’s own tariff."
      : "The middle of the scale is the tariff.",
  });
  const againstRate = (key, label, short) => ({
    label,
    short,
    unit: "%",
    legend: `${short} less the discount rate, percentage points`,
    write: percent,
    shade: (row) =>
      orWorst(
        row,
        row[key] - row.discount_rate,
        Number.isNaN(row.break_even_discount_rate) ? -Infinity : NaN,
      ),
    scale: () => gainScale([-0.1, -0.05, -0.02, 0, 0.02, 0.05, 0.1], signedPoints),
  });
  const wholePercent = (v) => percent(v, 0);
  const chanceOf = (key, label, short) => ({
    label,
    short,
    unit: "%",
    write: chance,
    scale: () =>
      gainScale([0.05, 0.2, 0.35, 0.5, 0.65, 0.8, 0.95], wholePercent, ["Unlikely", "Likely"]),
    value: (row) => row.risk(key),
    isRisk: true,
  });
  const metrics = {
    npv_usd_per_kw: {
      label: "NPV per kW",
      short: "NPV",
      unit: unit("kW"),
      write: (v) => money.perKw(v),
      scale: (rows) =>
        npvScale(npvSteps(view.level, view.technology, rows), (v) => brief(v * money.perUnit)),
    },
    npv_usd: {
      label: "Total NPV",
      unit: money.symbol,
      write: (v) => money.total(v),
      scale: () =>
        gainScale(symmetricBreaks(baseline().map((row) => row.npv_usd)), (v) =>
          brief(v * money.perUnit),
        ),
    },
    lcoe_usd_per_kwh: againstTariff("lcoe_usd_per_kwh", "Cost of energy (LCOE)", "LCOE", [
      "Below the tariff",
      "Above the tariff",
    ]),
    irr: againstRate("irr", "Rate of return (IRR)", "IRR"),
    payback_years: {
      label: "Discounted payback",
      short: "Payback",
      unit: "years",
      cell: (row) => (row.viable === false ? "never" : fixed(row.payback_years, 1)),
      shade: (row) => orWorst(row, row.payback_years, Infinity),
      scale: () =>
        scaleOf(
          [0.25, 0.5, 0.75, 1].map((part) => part * DATA.years),
          [7, 6, 5, 4, 2].map((step) => PALETTE.diverging[step]),
          plain,
          ["Sooner", "Never"],
        ),
    },
    capacity_factor: {
      label: "Capacity factor",
      unit: "%",
      write: percent,
      scale: fixedAmounts("capacity_factor", percent, 3),
    },
    capacity_mw: {
      label: "Capacity",
      unit: "MW",
      write: amount,
      scale: fixedAmounts("capacity_mw", brief),
    },
    demand_mw: {
      label: "Average demand",
      short: "Demand",
      unit: "MW",
      write: amount,
      scale: fixedAmounts("demand_mw", brief),
    },
    viable_area_share: {
      label: "Viable share of land",
      short: "Viable land",
      unit: "%",
      write: wholePercent,
      scale: () => amountScale([0, 0.1, 0.25, 0.5, 0.75, 0.9], wholePercent),
    },
    break_even_tariff_usd_per_kwh: againstTariff(
      "break_even_tariff_usd_per_kwh",
      "Break-even tariff",
      "Tariff needed",
    ),
    break_even_capex_usd_per_kw: {
      label: "Break-even capital cost",
      short: "Capital limit",
      unit: unit("kW"),
      write: (v) => money.perKw(v),
      legend: "Break-even capital cost, as a multiple of the assumed cost",
      shade: (row) => orWorst(row, row.break_even_capex_usd_per_kw / row.value.plant.capex, 0),
      scale: () => gainScale(AROUND_ONE, (step) => `×${step}`),
    },
    break_even_om_usd_per_kwh: {
      label: "Break-even O&M",
      short: "O&M limit",
      unit: unit("kWh"),
      write: (v) => money.perKwh(v),
      legend: `Room for more variable O&M, ${unit("kWh")}`,
      shade: (row) =>
        orWorst(
          row,
          ratio(
            row.value.npv,
            row.value.energy * row.value.pv.variable_om * (1 - row.value.schedule.tax),
          ),
          -Infinity,
        ),
      scale: () =>
        gainScale([-0.04, -0.02, -0.01, 0, 0.01, 0.02, 0.04], (v) => brief(v * money.perUnit)),
    },
    break_even_discount_rate: againstRate(
      "break_even_discount_rate",
      "Break-even discount rate",
      "Break-even rate",
    ),
    grant_needed_usd_per_kw: {
      label: "Capital grant needed",
      short: "Grant",
      unit: unit("kW"),
      write: (v) => money.perKw(v),
      scale: (rows) =>
        scaleOf(
          stepsOf(npvSteps(view.level, view.technology, rows).loss, 4),
          [5, 3, 2, 1, 0].map((step) => PALETTE.diverging[step]),
          (v) => brief(v * money.perUnit),
          ["None needed", "Most"],
        ),
    },
  };
  if (SCHEDULE.debt_share)
    metrics.equity_irr = againstRate("equity_irr", "Equity IRR", "Equity IRR");
  if (nairaMatters(view)) {
    const limit = (row) => row.break_even_naira_depreciation;
    metrics.break_even_naira_depreciation = {
      label: "Break-even depreciation",
      legend: "Naira depreciation at which it stops paying, % a year",
      short: "Naira limit",
      unit: "% a year",
      write: percent,
      shade: (row) => orWorst(row, limit(row), row.viable ? Infinity : -Infinity),
      scale: () =>
        gainScale(
          [-0.05, -0.025, -0.01, 0, 0.025, 0.05, 0.1].map((step) => view.depreciation + step),
          ratePercent,
        ),
      note: "The middle of the scale is the slider’s. Below 0%, the naira would have to strengthen.",
    };
  }
  if (DATA.draws) {
    metrics.chance_viable = chanceOf("chance_viable", "Chance that it pays", "Chance");
    metrics.chance_top_five = chanceOf("chance_top_five", "Chance of a top-five rank", "Top five");
  }
  for (const [key, metric] of Object.entries(metrics)) {
    metric.key = key;
    metric.short ??= metric.label;
    metric.legend ??= `${metric.label}, ${metric.unit}`;
    metric.value ??= (row) => row[key];
    metric.shade ??= metric.value;
    metric.cell ??= (row) => metric.write(metric.value(row));
  }
  return metrics;
}

// Says which settings the Monte Carlo figures belong to, loudly once the sliders have left them.
// With a `row`, it gives that place's tariff.
function riskCaption(view, money, row = null) {
  const rate = nearestRunRate(view.rate);
  const moved = rate !== view.rate || PRICES.some((name) => view[name] !== DATA.start[name]);
  const terms = !nairaMatters(view)
    ? ""
    : nairaMatters({ ...view, ...DATA.start })
      ? ` The naira depreciates ${ratePercent(DATA.start.depreciation)} a year in them, and inflation raises its tariff ${ratePercent(DATA.start.indexation)}.`
      : " Their tariff is in dollars.";
  const [asRun] = row ? outcomes(view.level, row.technology, DATA.start, [row.index]) : [];
  const tariff = money.perKwh(asRun?.tariff_usd_per_kwh ?? DATA.start.tariff);
  const orOwn = !row && DATA.has_own_tariffs ? " or a place’s own tariff," : "";
  const text =
    `${fixed(DATA.draws)} draws at ${ratePercent(rate)}, ${tariff}/kWh${orOwn} ` +
    `and the run’s own plant costs.${terms}`;
  return moved
    ? el("span", { class: "stale" }, `Not at your slider settings: ${text}`)
    : el("span", {}, text);
}
