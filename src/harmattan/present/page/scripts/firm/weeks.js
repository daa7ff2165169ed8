// A design's dullest and typical week. Mirrors hourly/dispatch.py from Python's opening charge.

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
  const served = 1 - sum(hours.map((hour) => hour.short)) / sum(hours.map((hour) => hour.wanted));
  byId(`week-${week}-title`).textContent = `${WEEK_NAMES[week]}: ${percent(served)} served`;
  drawWeekChart(byId(`week-${week}`), {
    parts: DATA.weeks.parts.map(([label, colour], part) => ({
      label,
      colour,
      mw: hours.map((hour) => hour.parts[part]),
    })),
    load: hours.map((hour) => hour.wanted),
    firstDay: DATA.weeks.first_day[2 * design.index + week],
    isLeap: DATA.weeks.is_leap,
  });
}

function drawWeeks(design, shareLabel) {
  byId("weeks").hidden = !(design?.pvEnergy > 0);
  if (byId("weeks").hidden) return;
  byId("weeks-title").textContent = `${design.name}: serving ${shareLabel}, hour by hour`;
  byId("weeks-note").textContent = DATA.weeks.note;
  for (const week of WEEK_NAMES.keys()) drawWeek(design, week);
}
