// Line charts in SVG, drawn at their container's width so that text stays one size.

const Y_TICKS = 6;

function roundTicks(low, high, most) {
  const rough = (high - low || 1) / most;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = [1, 2, 5, 10].map((factor) => factor * power).find((size) => size >= rough);
  const first = Math.floor(low / step + 1e-9);
  const count = Math.max(Math.ceil(high / step - 1e-9) - first, 1) + 1;
  return indices(count).map((index) => Number(((first + index) * step).toPrecision(12)));
}

// A line is {points, kind or colour, title, label, dots, onclick}; a rule is {x or y, label, kind};
// an axis is {label, min, max}, and starts from zero unless it has a `min`. An axis may give its own
// `ticks`, and how to `write` them.
function drawChart(container, { lines, rules = [], x, y, height = 230 }) {
  const width = Math.max(container.clientWidth, 260);
  const box = { left: 54, right: width - 22, top: 26, bottom: height - 38 };
  const ticksFor = (axis, which, most) => {
    let [low, high] = [0, 0];
    const ruled = rules.map((rule) => rule["xy"[which]]);
    for (const value of lines
      .flatMap((line) => line.points.map((point) => point[which]))
      .concat(ruled)) {
      if (Number.isFinite(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
    }
    return axis.ticks ?? roundTicks(axis.min ?? low, Math.min(high, axis.max ?? Infinity), most);
  };
  const [xTicks, yTicks] = [ticksFor(x, 0, width < 420 ? 4 : 7), ticksFor(y, 1, Y_TICKS)];
  const along = (ticks, from, to) => (value) =>
    Number((from + ((value - ticks[0]) / (ticks.at(-1) - ticks[0])) * (to - from)).toFixed(1));
  const [toX, toY] = [along(xTicks, box.left, box.right), along(yTicks, box.bottom, box.top)];
  const path = (points) =>
    points
      .filter((point) => point.every(Number.isFinite))
      .map(([a, b], index) => `${index ? "L" : "M"}${toX(a)} ${Math.max(toY(b), -1e4)}`)
      .join("");
  const across = (value, kind) =>
    svg("line", { class: kind, x1: box.left, x2: box.right, y1: toY(value), y2: toY(value) });
  // A lone rule's label hangs below it. Several stand above theirs, pushed clear of each other.
  const levels = rules.map((one) => one.y).filter(Number.isFinite);
  const labelY = (level) =>
    levels.length === 1
      ? toY(level) + (level ? 15 : -5)
      : levels
          .filter((other) => other <= level)
          .sort((a, b) => a - b)
          .reduce((below, other) => Math.min(toY(other) - 4, below - 13), Infinity);
  const rule = ({ x: atX, y: atY, label, kind = "" }) =>
    atX === undefined
      ? [
          across(atY, `rule ${kind}`),
          svg("text", { class: "rule-label end", x: box.right, y: labelY(atY) }, label),
        ]
      : [
          svg("line", { class: "marker", x1: toX(atX), x2: toX(atX), y1: box.top, y2: box.bottom }),
          svg(
            "text",
            {
              class: `rule-label ${toX(atX) > width - 60 ? "end" : ""}`,
              x: toX(atX) + 4,
              y: box.top + 12,
            },
            label,
          ),
        ];
  const plot = {
    x: box.left,
    y: box.top,
    width: box.right - box.left,
    height: box.bottom - box.top,
  };

  container.replaceChildren(
    svg(
      "svg",
      {
        viewBox: `0 0 ${width} ${height}`,
        role: "img",
        "aria-label": `${y.label} against ${x.label}`,
      },
      yTicks.flatMap((tick) => [
        across(tick, tick ? "grid" : "axis"),
        svg("text", { class: "end", x: box.left - 6, y: toY(tick) + 4 }, brief(tick)),
      ]),
      xTicks.map((tick) =>
        svg(
          "text",
          { class: "middle", x: toX(tick), y: box.bottom + 16 },
          (x.write ?? brief)(tick),
        ),
      ),
      svg("text", { class: "middle", x: (box.left + box.right) / 2, y: height - 4 }, x.label),
      svg("text", { x: 0, y: 12 }, y.label),
      svg(
        "svg",
        { ...plot, viewBox: Object.values(plot).join(" ") },
        lines.map(({ points, kind = "", colour, title, onclick }) =>
          svg(
            "path",
            { class: `line ${kind}`, color: colour, d: path(points), ...(onclick && { onclick }) },
            title && svg("title", {}, title),
          ),
        ),
      ),
      lines
        .filter((line) => line.dots)
        .flatMap(({ points, colour, title }) =>
          points
            .filter((point) => point.every(Number.isFinite))
            .map(([a, b]) =>
              svg(
                "circle",
                { cx: toX(a), cy: toY(b), r: 3.5, fill: colour },
                svg("title", {}, `${title}: ${brief(b)} at ${brief(a)}`),
              ),
            ),
        ),
      // Labels come last, so that no rule strikes through one.
      [0, 1].flatMap((part) => rules.map((one) => rule(one)[part])),
    ),
    el(
      "div",
      { class: "keys" },
      [...new Map(lines.filter((line) => line.label).map((line) => [line.label, line]))].map(
        ([label, { kind = "", colour }]) => {
          const style = colour && `color:${colour}`;
          return el("span", { class: "key" }, el("i", { class: `stroke ${kind}`, style }), label);
        },
      ),
    ),
  );
}
