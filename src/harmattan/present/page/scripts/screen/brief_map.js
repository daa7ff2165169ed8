// The brief's map of one region: its land, towns and best locations, with a scale bar.

const BRIEF_MAP = { width: 700, height: 480, margin: 22, sharpness: 2, mostTowns: 14 };

function frameAround(box) {
  const { width, height, margin, sharpness } = BRIEF_MAP;
  const [from, to] = [box.getNorthWest(), box.getSouthEast()].map((one) =>
    MERCATOR.latLngToPoint(one, 0),
  );
  const fit = Math.min(
    (width - 2 * margin) / (to.x - from.x),
    (height - 2 * margin) / (to.y - from.y),
  );
  const size = L.point(width, height).multiplyBy(sharpness);
  const corner = from
    .add(to)
    .multiplyBy((fit * sharpness) / 2)
    .subtract(size.divideBy(2));
  return new Frame(corner, size.x, size.y, Math.log2(fit * sharpness));
}

function scaleBar(frame) {
  const { width, height } = BRIEF_MAP;
  const lat = frame.lats[frame.height / 2];
  const kmAcross = bearing([lat, frame.lons[0]], [lat, frame.lons.at(-1)]).km;
  const km = roundTicks(0, kmAcross, 10)[1];
  return [
    svg("path", { class: "bar", d: `M12 ${height - 16}v5h${(km / kmAcross) * width}v-5` }),
    svg("text", { x: 16, y: height - 17 }, `${plain(km)} km`),
  ];
}

// The region's largest towns, less those whose names would cover something in `taken`.
function townLabels(region, place, taken) {
  const labels = [];
  for (const town of indices(TOWNS.name.length).filter((one) => TOWNS.region[one] === region)) {
    const { x, y } = place(townPoint(town));
    const reach = 10 + textWidth(TOWNS.name[town], 12);
    const sides = [boxAround({ x, y }, 4, reach, 8), boxAround({ x, y }, reach, 4, 8)];
    const side = sides.findIndex((box) => !taken.some((other) => overlap(box, other)));
    if (side < 0 || labels.length === BRIEF_MAP.mostTowns) continue;
    taken.push(sides[side]);
    labels.push([
      svg("circle", { class: "dot", cx: x, cy: y, r: 2.5 }),
      svg(
        "text",
        { x: x + (side ? -6 : 6), y: y + 4, "text-anchor": side ? "end" : "start" },
        TOWNS.name[town],
      ),
    ]);
  }
  return labels.flat();
}

// `points` are numbered from 1.
function briefMap(region, points, view, scale) {
  const { width, height, sharpness } = BRIEF_MAP;
  const frame = frameAround(OUTLINES[region].box);
  const [picture, canvas] = [new LandPicture(frame), el("canvas")];
  picture.paint(canvas, picture.worth(view, "npv_usd_per_kw"), scale, true);
  const place = ([lat, lon]) => frame.pixelOf(lat, lon).divideBy(sharpness);
  const traced = ({ rings }) =>
    rings
      .map((ring) => ring.map(([lon, lat]) => place([lat, lon])))
      .map((ring) => `M${ring.map(({ x, y }) => `${x.toFixed(1)} ${y.toFixed(1)}`).join("L")}Z`)
      .join("");
  const inView = L.latLngBounds(
    [frame.lats[0], frame.lons[0]],
    [frame.lats.at(-1), frame.lons.at(-1)],
  );
  const neighbours = OUTLINES.filter(({ box }) => box.intersects(inView));
  // Wind and solar may share a best location. The later number then stands beside the first.
  const marks = [];
  for (const mark of points.map(place)) {
    while (marks.some((other) => other.distanceTo(mark) < 12)) mark.x += 16;
    marks.push(mark);
  }
  const taken = marks.map((mark) => boxAround(mark, 9, 9, 9));
  const names = DATA.map.labels
    .map(([name, , lat, lon]) => ({ name, point: [lat, lon] }))
    .filter(
      ({ point }) => inView.pad(-0.06).contains(point) && !holds(OUTLINES[region].rings, point),
    )
    .map(({ name, point }) =>
      svg("text", { class: "neighbour", x: place(point).x, y: place(point).y }, name),
    );
  const drawn = svg(
    "svg",
    { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": "Map of NPV per kW" },
    svg("path", { class: "veil", d: `M0 0H${width}V${height}H0Z${traced(OUTLINES[region])}` }),
    svg("path", { class: "border", d: neighbours.map(traced).join("") }),
    svg("path", { class: "border own", d: traced(OUTLINES[region]) }),
    names,
    townLabels(region, place, taken),
    marks.flatMap(({ x, y }, index) => [
      svg("circle", { class: "best", cx: x, cy: y, r: 8 }),
      svg("text", { class: "number", x, y: y + 4 }, index + 1),
    ]),
    scaleBar(frame),
  );
  return el("div", { class: "brief-map" }, canvas, drawn);
}
