// What each region builds: a pie of its new MW, and a square for its batteries.
// Their areas are on one scale for all plans, so that plans can be compared by eye.

const MOST_MW = largestOf(ALL_BUILDS.map(newMw));
const MOST_MWH = largestOf(ALL_BUILDS.map((row) => row.battery_mwh));
const ABOVE_NAME_PX = 6;

const largestRadius = (map) => Math.min(Math.max(map.getSize().x / 24, 16), 30);
const radiusOf = (mw, map) =>
  mw > 0 ? Math.max(largestRadius(map) * Math.sqrt(mw / MOST_MW), 2) : 0;
const sideOf = (mwh, map) =>
  mwh > 0 ? Math.max(largestRadius(map) * Math.sqrt(mwh / MOST_MWH), 3) : 0;

function pieSlices(row, radius) {
  const rim = (turn) =>
    `${radius * Math.sin(2 * Math.PI * turn)} ${-radius * Math.cos(2 * Math.PI * turn)}`;
  let start = 0;
  return GENERATORS.filter(({ key }) => row[key] > 0).map(({ key, colour }) => {
    const [from, part] = [start, row[key] / newMw(row)];
    start += part;
    if (part > 0.999) return svg("circle", { r: radius, fill: colour });
    const arc = `A${radius} ${radius} 0 ${part > 0.5 ? 1 : 0} 1 ${rim(start)}`;
    return svg("path", { d: `M0 0L${rim(from)}${arc}Z`, fill: colour });
  });
}

// A drawing whose origin lies at a point of the map. It lets the pointer through.
function drawingAt(point, className, parts) {
  const html = el("div", {}, svg("svg", { "aria-hidden": "true" }, parts));
  const icon = L.divIcon({ className, html, iconSize: [0, 0] });
  return L.marker(point, { icon, pane: "symbols", interactive: false, keyboard: false });
}

// Where the region's name is written, if the map names the regions.
function pointOf(region) {
  const [name, , lat, lon] = DATA.map.labels[region] ?? [];
  return name && DATA.map.labels.length === REGIONS.names.length
    ? [lat, lon]
    : REGIONS.points[region];
}

function drawSymbols(layer, map, plan) {
  plan.builds.forEach((row, region) => {
    const [radius, side] = [radiusOf(newMw(row), map), sideOf(row.battery_mwh, map)];
    if (!radius && !side) return;
    const pie = svg(
      "g",
      { transform: `translate(${-side / 2} ${-radius - ABOVE_NAME_PX})` },
      pieSlices(row, radius),
    );
    const corner = { x: radius - side / 2, y: -side - ABOVE_NAME_PX };
    const square = svg("rect", { ...corner, width: side, height: side, fill: BATTERY.colour });
    layer.addLayer(drawingAt(pointOf(region), "symbol", side ? [pie, square] : [pie]));
  });
}

const drawnKey = (width, height, shape, label) =>
  el("span", { class: "key" }, svg("svg", { width, height, "aria-hidden": "true" }, shape), label);

// A round size for the legend, whose symbol is about a third as wide as the largest.
const sampleOf = (most) => Number((most / 8).toPrecision(1));

function symbolKeys(map, plan) {
  const keys = GENERATORS.filter(({ key }) => plan.result[key] > 0).map(({ label, colour }) =>
    colourKey(`New ${label.toLowerCase()}`, colour),
  );
  if (keys.length) {
    const r = radiusOf(sampleOf(MOST_MW), map);
    const ring = svg("circle", { cx: r, cy: r, r, fill: "none", stroke: COLOURS.gas });
    keys.push(drawnKey(2 * r, 2 * r, ring, `${plain(sampleOf(MOST_MW))} MW`));
  }
  if (plan.result.battery_mwh > 0) {
    const side = sideOf(sampleOf(MOST_MWH), map);
    const square = svg("rect", { width: side, height: side, fill: BATTERY.colour });
    keys.push(drawnKey(side, side, square, `Batteries, ${plain(sampleOf(MOST_MWH))} MWh`));
  }
  return keys;
}
