// A plan's hard week and typical week, as Python dispatched them.

const WEEK_NAMES = ["A hard week", "A typical week"];
const WEEK_PARTS = [
  { key: "gas", label: "Gas", colour: "#8d97a1" },
  { key: "hydro", label: "Hydro", colour: "#5bb5c4" },
  { key: "existing_renewables", label: "Existing solar and wind", colour: "#2e8b74" },
  ...DATA.technologies.map(({ name, colour }) => ({ key: name, label: capitalised(name), colour })),
  { key: "discharged", label: "From batteries", colour: COLOURS.battery },
  { key: "unserved", label: "Not served", colour: "#d0021b" },
  { key: "curtailed", label: "Curtailed", colour: "#efe3cd" },
  { key: "charged", label: "Into batteries", colour: "#d3c5ea", isBelow: true },
];

function drawWeeks(plan) {
  byId("weeks").hidden = !plan.weeks.length;
  byId("weeks-title").textContent = `${plan.name}, hour by hour`;
  plan.weeks.forEach(({ first_day: firstDay, mw }, week) => {
    const hoursOf = (key) => indices(WEEK_HOURS).map((hour) => at(mw[key] ?? 0, hour));
    const shareOf = (key) => sumOf(hoursOf(key)) / sumOf(hoursOf("load"));
    const short = mw.unserved ? `${percent(shareOf("unserved"), 2)} is not` : "all of it is";
    byId(`week-${week}-title`).textContent =
      `${WEEK_NAMES[week]}: gas makes ${percent(shareOf("gas"), 0)} of the load, and ${short} served`;
    drawWeekChart(byId(`week-${week}`), {
      parts: WEEK_PARTS.filter(({ key }) => key in mw).map((part) => ({
        ...part,
        mw: hoursOf(part.key),
      })),
      load: hoursOf("load"),
      firstDay,
      height: 260,
    });
  });
}
