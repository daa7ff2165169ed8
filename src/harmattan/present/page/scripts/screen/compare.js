// Two rates side by side: who changes verdict, and every place's cost against the rate.

const MOST_LINES = 130; // more make a slider lag, and only thicken the band
const MOST_NAMES = 60;

function drawVerdictChanges(first, second, view, choose) {
  const changed = first.filter(
    (row, index) => (row.viable === true) !== (second[index].viable === true),
  );
  const [low, high] = [view.rate, view.rate2].sort((a, b) => a - b).map(ratePercent);
  const noun = DATA[view.level].noun;
  const paysAtLow = (row) => (row.viable === true) === view.rate < view.rate2;
  const direction = changed.every(paysAtLow)
    ? `: they pay at ${low} but not at ${high}`
    : ` between ${low} and ${high}`;
  byId("changes-title").textContent = changed.length
    ? `${fixed(changed.length)} of ${fixed(first.length)} ${noun} change verdict${direction}`
    : `No verdict changes between ${low} and ${high}`;
  const chip = (row) =>
    el(
      "li",
      {},
      el(
        "button",
        { type: "button", onclick: () => choose(row) },
        placed(row),
        el("small", {}, `breaks even at ${percent(row.break_even_discount_rate)}`),
      ),
    );
  const more =
    changed.length > MOST_NAMES && el("li", {}, `and ${fixed(changed.length - MOST_NAMES)} more`);
  byId("changes").replaceChildren(...changed.slice(0, MOST_NAMES).map(chip), more || "");
  return new Set(changed.map((row) => row.index));
}

const costCurves = { key: "", byRate: [] };

function drawCostChart(rows, changed, chosen, view, money, choose) {
  // Where tax, carbon or a drifting tariff come between them, LCOE is not the tariff needed.
  const [column, label] = lcoeIsBreakEven(view)
    ? ["lcoe_usd_per_kwh", "LCOE"]
    : ["break_even_tariff_usd_per_kwh", "Break-even tariff"];
  const stride = Math.ceil(rows.length / MOST_LINES);
  const places = indices(rows.length).filter((index) => index % stride === 0 || index === chosen);
  const rates = CHART_RATES.filter((_, step) => step % (places.length > 100 ? 5 : 2) === 0);
  const key = ["level", "technology", "place", ...PRICES].map((name) => view[name]).join();
  if (costCurves.key !== key) {
    const costsAt = (rate) =>
      outcomes(view.level, view.technology, { ...view, rate }, places).map((row) => row[column]);
    Object.assign(costCurves, { key, byRate: rates.map(costsAt) });
  }
  const noun = DATA[view.level].noun;
  const lines = places.map((place, index) => {
    const [order, kind, name] =
      place === chosen
        ? [2, "chosen", rows[place].name]
        : changed.has(place)
          ? [1, "changed", "Changes verdict"]
          : [0, "quiet", `Other ${noun}`];
    const points = rates.map((rate, step) => [
      100 * rate,
      costCurves.byRate[step][index] * money.perUnit,
    ]);
    return {
      order,
      kind,
      label: name,
      points,
      title: rows[place].name,
      onclick: () => choose(rows[place]),
    };
  });
  const typical = sortedKnown(rows.map((row) => row[column]));
  const top = Math.max(2 * view.tariff, 1.6 * (typical[Math.floor(typical.length / 2)] || 0));
  byId("cost-title").textContent =
    `${label} against the discount rate${stride > 1 ? `, for one in ${stride} ${noun}` : ""}`;
  drawChart(byId("cost-chart"), {
    lines: lines.sort((a, b) => a.order - b.order),
    rules: [
      { y: view.tariff * money.perUnit, label: `Tariff ${money.perKwh(view.tariff)}` },
      ...[view.rate, view.rate2].map((rate) => ({ x: 100 * rate, label: ratePercent(rate) })),
    ],
    x: { label: "Discount rate, %" },
    y: { label: `${label}, ${money.symbol}/kWh`, max: top * money.perUnit },
    height: 220,
  });
}

function synchronise(first, second) {
  let moving = false;
  for (const [from, to] of [
    [first, second],
    [second, first],
  ]) {
    from.on("move", () => {
      if (moving || !from.getContainer().clientWidth) return;
      moving = true;
      to.setView(from.getCenter(), from.getZoom(), { animate: false });
      moving = false;
    });
  }
}
