// A week of stacked supply under its load, hour by hour.

const WEEK_HOURS = 168;

// A part is {label, colour, mw, isBelow}, with a value for each hour. Parts are stacked in order,
// upwards from zero, or downwards if `isBelow`. The first day of the year is 0.
function drawWeekChart(chart, { parts, load, firstDay, isLeap = false, height = 230 }) {
  const steps = (values) => values.flatMap((mw, hour) => [hour, hour + 1].map((x) => [x, mw]));
  const edges = { above: load.map(() => 0), below: load.map(() => 0) };
  const areas = parts.map(({ label, colour, mw, isBelow }) => {
    const side = isBelow ? "below" : "above";
    const base = edges[side];
    edges[side] = base.map((edge, hour) => edge + (isBelow ? -mw[hour] : mw[hour]));
    const points = [...steps(edges[side]), ...steps(base).reverse()];
    return { kind: "area", label, colour, points };
  });
  const [year, days] = isLeap ? [2024, 366] : [2025, 365];
  const date = (hour) =>
    new Date(Date.UTC(year, 0, 1 + ((firstDay + hour / 24) % days))).toLocaleDateString("en-GB", {
      day: "numeric",
      month: "short",
      timeZone: "UTC",
    });
  drawChart(chart, {
    lines: [...areas, { kind: "load", label: "Load", points: steps(load) }],
    x: {
      label: "Hour by hour, from each midnight",
      ticks: stepsOf(24, 8),
      write: (hour) => (chart.clientWidth < 520 && hour % 48 ? "" : date(hour)),
    },
    y: { label: "MW" },
    height,
  });
}
