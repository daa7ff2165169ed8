// The corridors between areas, on the map and in a table.

const MOST_LINE_MW = largestOf(ALL_LINES.map((line) => line.existing_mw + line.new_mw));
const WIDEST_PX = 12;
const widthOf = (mw) => Math.max((WIDEST_PX * mw) / MOST_LINE_MW, 1.2);
const centreOf = (area) => AREAS.centres[AREAS.names.indexOf(area)];

// A plan's corridors that have lines, each turned to run the way that most energy flows.
function corridorsOf(plan) {
  return plan.lines
    .filter((line) => line.existing_mw + line.new_mw > 0)
    .map((line) =>
      line.sent_gwh >= line.returned_gwh
        ? line
        : {
            ...line,
            from_area: line.to_area,
            to_area: line.from_area,
            sent_gwh: line.returned_gwh,
            returned_gwh: line.sent_gwh,
          },
    )
    .sort((a, b) => b.new_mw - a.new_mw || b.sent_gwh - a.sent_gwh);
}

const corridorName = (line) => `${line.from_area} to ${line.to_area}`;
const CORRIDOR_FIGURES = [
  { label: "Existing", unit: "MW", cell: (line) => amount(line.existing_mw) },
  { label: "New", unit: "MW", cell: (line) => amount(line.new_mw) },
  { label: "Sent", unit: "GWh a year", cell: (line) => amount(line.sent_gwh) },
  { label: "Sent back", unit: "GWh a year", cell: (line) => amount(line.returned_gwh) },
  { label: "Mean use", unit: "of capacity", cell: (line) => percent(line.utilisation, 0) },
  { label: "Length", unit: "km", cell: (line) => fixed(line.km) },
  { label: "Capital", unit: "$", cell: (line) => DOLLARS.total(line.capex_usd) },
];

const ARROW = "M-4 -4.5L5 0L-4 4.5Z";
const arrowShape = (transform) =>
  svg("path", { d: ARROW, transform, fill: "#1c2530", stroke: "#ffffff" });

function flowArrow(map, ends) {
  const [from, to] = ends.map((end) => map.project(end, 0));
  const degrees = (Math.atan2(to.y - from.y, to.x - from.x) * 180) / Math.PI;
  const middle = map.unproject(from.add(to).divideBy(2), 0);
  return drawingAt(middle, "arrow", [arrowShape(`rotate(${degrees})`)]);
}

// The whole capacity is drawn in the colour of new lines, and what exists is drawn over it.
function drawCorridors(layer, map, renderer, plan) {
  for (const line of corridorsOf(plan).reverse()) {
    const ends = [centreOf(line.from_area), centreOf(line.to_area)];
    const stroke = (weight, style) =>
      L.polyline(ends, { renderer, weight, lineCap: "butt", interactive: false, ...style }).addTo(
        layer,
      );
    const whole = widthOf(line.existing_mw + line.new_mw);
    if (line.new_mw > 0) stroke(whole, { color: COLOURS.newLine, className: "new-line" });
    if (line.existing_mw > 0) stroke(widthOf(line.existing_mw), { color: COLOURS.oldLine });
    if (line.sent_gwh > 0) layer.addLayer(flowArrow(map, ends));
    const facts = CORRIDOR_FIGURES.map(({ label, unit, cell }) => [
      `${label}, ${unit}`,
      cell(line),
    ]);
    const tip = el("div", {}, el("strong", {}, corridorName(line)), factList(facts));
    stroke(Math.max(whole, 8), {
      opacity: 0,
      interactive: true,
      className: "corridor",
    }).bindTooltip(tip, { sticky: true, opacity: 1 });
  }
}

const NODE = { radius: 4, color: "#1c2530", weight: 1.5, fillColor: "#ffffff", fillOpacity: 1 };

// The ends of the corridors.
function drawAreaCentres(layer, renderer, plan) {
  for (const area of new Set(corridorsOf(plan).flatMap((line) => [line.from_area, line.to_area]))) {
    const tip = el("strong", {}, `${area}: the area’s centre of demand`);
    L.circleMarker(centreOf(area), { ...NODE, renderer })
      .bindTooltip(tip)
      .addTo(layer);
  }
}

function corridorKeys(plan) {
  const lines = corridorsOf(plan);
  if (!lines.length) return [];
  const mw = Number((MOST_LINE_MW / 3).toPrecision(1));
  const bar = (fill, label) => {
    const size = { width: 18, height: widthOf(mw) };
    return drawnKey(size.width, size.height, svg("rect", { ...size, fill }), label);
  };
  return [
    lines.some((line) => line.existing_mw > 0) &&
      bar(COLOURS.oldLine, `Existing lines, ${plain(mw)} MW`),
    lines.some((line) => line.new_mw > 0) && bar(COLOURS.newLine, `New lines, ${plain(mw)} MW`),
    drawnKey(10, 10, arrowShape("translate(5 5)"), "Net flow"),
  ].filter(Boolean);
}

function drawCorridorTable(plan) {
  const columns = [{ label: "Corridor", unit: "", cell: corridorName }, ...CORRIDOR_FIGURES];
  const rows = corridorsOf(plan).map((line) => el("tr", {}, cellsOf(columns, line)));
  byId("corridors").hidden = !rows.length;
  byId("corridor-table").replaceChildren(tableOf(columns, rows));
}
