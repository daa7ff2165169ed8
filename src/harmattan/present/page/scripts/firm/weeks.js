// A design's dullest and typical week. Mirrors hourly/dispatch.py from Python's opening charge.

const WEEK_HOURS = 168;
const WEEK_NAMES = ["The dullest week", "A typical week"];

function hoursOf(design, week) {
  const { output, sizes, load, opening } = DATA.weeks;
  const [oneWay, first] = [Math.sqrt(DATA.round_trip), (2 * design.index + week) * WEEK_HOURS];
  const [size, power] = [design.get("battery_mwh"), design.get("battery_mw")];
  let stored = at(opening, 2 * design.row + week);
  return indices(WEEK_HOURS).map((hour) => {
    const wanted = at(load, first + hour) * design.get("demand_met");
    const made = Object.entries(output).map(
      ([name, perUnit]) => at(sizes[name], design.row) * at(perUnit, first + hour),
    );
    const generated = made.reduce((total, one) => total + one, 0);
    const used = Math.min(generated, wanted);
    const charged = Math.min(generated - used, power, (size - stored) / oneWay);
    const discharged = Math.min(wanted - used, power, stored * oneWay);
    stored += charged * oneWay - discharged / oneWay;
    const direct = made.map((one) => (generated ? (one * used) / generated : 0));
    const [short, curtailed] = [wanted - used - discharged, generated - used - charged];
    return { wanted, short, parts: [...direct, discharged, short, charged, curtailed] };
  });
}

function drawWeek(design, week) {
  const hours = hoursOf(design, week);
  const sum = (values) => values.reduce((total, one) => total + one, 0);
  const steps = (value) =>
    hours.flatMap((hour, time) => [time, time + 1].map((x) => [x, value(hour)]));
  const areas = DATA.weeks.parts.map(([label, colour], part) => ({
    kind: "area",
    label,
    colour,
    points: [
      ...steps((hour) => sum(hour.parts.slice(0, part + 1))),
      ...steps((hour) => sum(hour.parts.slice(0, part))).reverse(),
    ],
  }));
  const firstDay = DATA.weeks.first_day[2 * design.index + week];
  const [year, days] = DATA.weeks.is_leap ? [2024, 366] : [2025, 365];
  const date = (hour) =>
    new Date(Date.UTC(year, 0, 1 + ((firstDay + hour / 24) % days))).toLocaleDateString("en-GB", {
      day: "numeric",
      month: "short",
      timeZone: "UTC",
    });
  const served = 1 - sum(hours.map((hour) => hour.short)) / sum(hours.map((hour) => hour.wanted));
  const chart = byId(`week-${week}`);
  byId(`week-${week}-title`).textContent = `${WEEK_NAMES[week]}: ${percent(served)} served`;
  drawChart(chart, {
    lines: [...areas, { kind: "load", label: "Load", points: steps((hour) => hour.wanted) }],
    x: {
      label: "Hour by hour, from each midnight",
      ticks: stepsOf(24, 8),
      write: (hour) => (chart.clientWidth < 520 && hour % 48 ? "" : date(hour)),
    },
    y: { label: "MW" },
  });
}

function drawWeeks(design, shareLabel) {
  byId("weeks").hidden = !(design?.pvEnergy > 0);
  if (byId("weeks").hidden) return;
  byId("weeks-title").textContent = `${design.name}: serving ${shareLabel}, hour by hour`;
  byId("weeks-note").textContent = DATA.weeks.note;
  for (const week of WEEK_NAMES.keys()) drawWeek(design, week);
}
