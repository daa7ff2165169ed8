// Classed colour scales. Fixed breaks keep one outlier from flattening the rest.

const PALETTE = DATA.palette;

// A value must be above a break to pass it, so exactly breaking even does not count as paying.
function scaleOf(breaks, colours, label, ends = []) {
  const edges = Float64Array.from(breaks);
  const classOf = (value) => {
    let passed = 0;
    while (passed < edges.length && value > edges[passed]) passed++;
    return passed;
  };
  const colour = (value) => (Number.isNaN(value) ? PALETTE.missing : colours[classOf(value)]);
  return { colours, ticks: breaks.map((edge) => label(edge)), ends, colour, classOf };
}

const gainScale = (breaks, label, ends = ["Loses money", "Pays"]) =>
  scaleOf(breaks, PALETTE.diverging, label, ends);

const costScale = (breaks, label, ends = ["Pays", "Loses money"]) =>
  scaleOf(breaks, [...PALETTE.diverging].reverse(), label, ends);

const stepsOf = (size, count) => indices(count).map((step) => size * step);

function npvScale({ loss, gain }, label) {
  const losses = stepsOf(-loss, PALETTE.losses.length).slice(1);
  const gains = stepsOf(gain, PALETTE.gains.length);
  const colours = [...PALETTE.losses, ...PALETTE.gains];
  return scaleOf([...losses.reverse(), ...gains], colours, label, ["Loses money", "Pays"]);
}

function amountScale(breaks, label) {
  const last = PALETTE.sequential.length - 1;
  const pick = (step) => PALETTE.sequential[Math.round((step * last) / Math.max(breaks.length, 1))];
  return scaleOf(breaks, indices(breaks.length + 1).map(pick), label);
}

function sortedKnown(values) {
  return Float64Array.from(values).filter(Number.isFinite).sort();
}

function quantileBreaks(values, digits = 2) {
  const sorted = sortedKnown(values);
  const classes = PALETTE.sequential.length;
  const edges = indices(classes - 1).map(
    (step) => sorted[Math.floor(((step + 1) * sorted.length) / classes)],
  );
  return [
    ...new Set(edges.filter(Number.isFinite).map((edge) => Number(edge.toPrecision(digits)))),
  ];
}

// Powers of ten around the typical size, on both sides of zero.
function symmetricBreaks(values) {
  const sizes = sortedKnown(values.map(Math.abs));
  const middle = 10 ** Math.round(Math.log10(sizes[Math.floor(sizes.length / 2)] || 1));
  return [-10, -1, -0.1, 0, 0.1, 1, 10].map((step) => step * middle);
}

const colourKey = (label, colour) =>
  el("span", { class: "key" }, colour && el("i", { style: `background:${colour}` }), label);

function legendParts(title, scale, note = "") {
  const step = 100 / (scale.ticks.length + 1);
  const tick = (text, index) => el("span", { style: `left:${(index + 1) * step}%` }, text);
  const crowded =
    (scale.ticks.length + 1) * Math.max(...scale.ticks.map((text) => text.length)) > 52;
  return [
    el(
      "div",
      { class: "legend-head" },
      el("strong", {}, title),
      colourKey("No result", PALETTE.missing),
    ),
    el(
      "div",
      { class: scale.colours.length > scale.ticks.length + 1 ? "ramp shaded" : "ramp" },
      scale.colours.map((colour) => el("i", { style: `background:${colour}` })),
    ),
    el("div", { class: crowded ? "ticks crowded" : "ticks" }, scale.ticks.map(tick)),
    el(
      "div",
      { class: "ends" },
      el("span", {}, scale.ends[0]),
      el("p", { class: "legend-note" }, note),
      el("span", {}, scale.ends[1]),
    ),
  ];
}

function drawLegend(title, scale, note = "") {
  byId("legend").replaceChildren(...legendParts(title, scale, note));
}
