// Supply curves: what all the eligible land could give, cheapest first.

const CURVE_POINTS = 400;
const TAIL_FROM = 1.4;
const LCOE_CAUTION =
  "LCOE leaves out tax, carbon income and changes in the tariff, so it alone does not show what pays.";

function supplyOf(technology, places, view) {
  const study = new Case("regions", technology, view);
  const [costs, sizes, energies] = [[], [], []];
  const paying = { gw: 0, twh: 0 };
  for (const place of places) {
    study.eachStep(place, (area, value) => {
      const gw = (area * study.terms.density) / 1000;
      const twh = (gw * value.energy) / 1000;
      if (value.npv > 0) Object.assign(paying, { gw: paying.gw + gw, twh: paying.twh + twh });
      if (value.lcoe >= 0) {
        costs.push(value.lcoe);
        sizes.push(gw);
        energies.push(twh);
      }
    });
  }
  const order = Uint32Array.from(costs.keys()).sort((a, b) => costs[a] - costs[b]);
  const stride = Math.ceil(order.length / CURVE_POINTS);
  const steps = [];
  let [gw, twh] = [0, 0];
  order.forEach((step, index) => {
    gw += sizes[step];
    twh += energies[step];
    if (index % stride === 0 || index === order.length - 1)
      steps.push({ gw, twh, lcoe: costs[step] });
  });
  return { technology, steps, paying };
}

// The costs worth the chart's height: from the cheapest land to a little past the tariff, or past
// the cheapest land where that is dearer. The poorest land would otherwise flatten the rest.
function costRange(curves, tariff, gasCosts) {
  const drawn = curves.filter(({ steps }) => steps.length);
  const firsts = drawn.map(({ steps }) => steps[0].lcoe);
  const dearest = Math.max(tariff, ...drawn.map(({ steps }) => steps.at(-1).lcoe));
  const top = Math.min(dearest, TAIL_FROM * Math.max(tariff, ...firsts));
  return [Math.min(tariff, ...firsts, ...gasCosts), Math.max(top, ...gasCosts)];
}

function drawSupply(chosen, view, money) {
  const places = chosen >= 0 ? [chosen] : indices(DATA.regions.count);
  const where = chosen >= 0 ? at(DATA.regions.name, chosen) : DATA.whole;
  const shown = technologiesIn(view);
  const curves = shown.map((technology) => supplyOf(technology, places, view));
  const isBreakEven = lcoeIsBreakEven(view);
  byId("supply-title").textContent = `Supply curve: ${where}`;
  byId("supply-summary").textContent = curves
    .map(({ technology, paying }) =>
      paying.gw
        ? `${capitalised(technology)} pays ${TAX_BASIS} on land that could hold ${amount(paying.gw)} GW, giving ${amount(paying.twh)} TWh a year.`
        : `${capitalised(technology)} pays on none of the land, ${TAX_BASIS}.`,
    )
    .concat(isBreakEven ? [] : LCOE_CAUTION)
    .join(" ");

  say("supply-gas", gasSentence(view.rate, money));
  const gasCosts = DATA.gas.map((one) => gasCost(one, view.rate));
  const gasRules = gasCosts.map((cost, index) => ({
    y: cost * money.perUnit,
    label: `${DATA.gas[index].label} ${money.perKwh(cost)}`,
    kind: "gas",
  }));
  const tariffRule = {
    y: view.tariff * money.perUnit,
    label: `Tariff ${money.perKwh(view.tariff)}`,
  };

  const [min, max] = costRange(curves, view.tariff, gasCosts).map((cost) => cost * money.perUnit);
  const top = roundTicks(min, max, Y_TICKS).at(-1) / money.perUnit;
  const tails = [];
  for (const curve of curves) {
    const { steps, technology } = curve;
    curve.steps = steps.filter((step) => step.lcoe <= top);
    if (curve.steps.length === steps.length) continue;
    const last = curve.steps.at(-1);
    tails.push(`${amount(steps.at(-1).gw - last.gw)} GW of ${technology}`);
    curve.steps.push({ ...last, lcoe: steps[curve.steps.length].lcoe });
  }
  byId("supply-tail").textContent = tails.length
    ? `Not drawn: ${inWords(tails)} dearer than ${money.perKwh(top)}/kWh.`
    : "";
  for (const [size, label] of [
    ["gw", "Cumulative capacity, GW"],
    ["twh", "Cumulative energy, TWh a year"],
  ]) {
    const stairs = (steps) =>
      steps.flatMap((step, index) =>
        [steps[index - 1]?.[size] ?? 0, step[size]].map((x) => [x, step.lcoe * money.perUnit]),
      );
    drawChart(byId(`supply-${size}`), {
      lines: curves.map(({ technology, steps }) => ({
        colour: DATA.technologies[technology].colour,
        label: size === "twh" && capitalised(technology),
        points: stairs(steps),
      })),
      rules: isBreakEven ? [tariffRule, ...gasRules] : gasRules,
      x: { label },
      y: { label: `LCOE, ${money.symbol}/kWh`, min, max },
    });
  }
}
