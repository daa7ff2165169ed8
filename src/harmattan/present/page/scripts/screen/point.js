// Any point on the map: reading its coordinates, and saying what a plant there is worth.

const PARK_NEARBY_KM = 25;
const ANGLE = String.raw`([-−]?)(\d+(?:\.\d+)?)\s*(?:°\s*(?:(\d+(?:\.\d+)?)\s*['′’]\s*(?:(\d+(?:\.\d+)?)\s*["″”])?)?)?\s*([NSEW]?)`;
const COORDINATES = new RegExp(String.raw`^\s*${ANGLE}(?:\s*[,;]\s*|\s+)${ANGLE}\s*$`, "i");

// [latitude, longitude] from "9.93, 8.89" or "9°56'N 8°53'E", or null if the text is neither.
function parsePoint(text) {
  const parts = COORDINATES.exec(text)?.slice(1);
  if (!parts) return null;
  const angles = [parts.slice(0, 5), parts.slice(5)].map(
    ([sign, whole, minutes, seconds, side]) => {
      const [m, s] = [minutes, seconds].map((part) => Number(part ?? 0));
      const size = m < 60 && s < 60 ? Number(whole) + m / 60 + s / 3600 : NaN;
      return { value: sign || /[SW]/i.test(side) ? -size : size, side };
    },
  );
  if (/[EW]/i.test(angles[0].side) || /[NS]/i.test(angles[1].side)) angles.reverse();
  const [lat, lon] = angles;
  const isOnEarth = Math.abs(lat.value) <= 90 && Math.abs(lon.value) <= 180;
  return isOnEarth && !/[EW]/i.test(lat.side) && !/[NS]/i.test(lon.side)
    ? [lat.value, lon.value]
    : null;
}

// As the view keeps it, to about a metre.
const pointText = (point) => point.map((angle) => Number(angle.toFixed(5))).join(",");

function inDegrees(point) {
  const angle = (value, sides) => `${fixed(Math.abs(value), 3)}°${sides[Number(value < 0)]}`;
  return `${angle(point[0], "NS")} ${angle(point[1], "EW")}`;
}

function regionInWords(region, point) {
  const name = at(DATA.regions.name, region);
  return holds(OUTLINES[region].rings, point) ? name : `just outside ${name} as drawn`;
}

function pointVerdict(plants, view, money) {
  const { technology, value, capacityFactor } = plantInView(plants, view);
  if (Number.isNaN(capacityFactor)) return `This page has no ${technology} data here.`;
  if (!capacityFactor) return `${capitalised(technology)} gives no output here.`;
  const terms = `at ${ratePercent(view.rate)} ${TAX_BASIS}`;
  const needed = `${money.perKwh(value.breakEvenTariff)}/kWh`;
  // A small plant pays more per kW for its line, so it can lose money on land that is drawn blue.
  const subject = LAND.network
    ? `A ${technology} plant of ${plain(view.mw)} MW`
    : capitalised(technology);
  return value.npv > 0
    ? `${subject} pays here ${terms}, and would at any tariff above ${needed}.`
    : `${subject} does not pay here ${terms}. It needs a tariff of ${needed}.`;
}

// A column for each technology.
function pointTable(plants, money) {
  const risks = plants.map((one) => one.risk);
  const line = (key, label, cell) =>
    el(
      "tr",
      {},
      el("th", { scope: "row", class: "text" }, label),
      plants.map((one, index) =>
        el("td", { id: `point-${one.technology}-${key}` }, cell(one, risks[index])),
      ),
    );
  const exact = (value, text) => el("data", { value: Number.isFinite(value) ? value : "" }, text);
  const range = (key, write) =>
    risks.some(Boolean) &&
    line(`${key}-range`, el("small", {}, "low to high"), (_, risk) =>
      el("small", {}, risk ? risk[key].map(write).join(" to ") : "–"),
    );
  const resource = (one) => {
    const { resource_name: name, resource_unit: unit } = DATA.technologies[one.technology];
    return [exact(one.resource, fixed(one.resource, 2)), el("small", { title: name }, unit)];
  };
  const heading = ({ technology }) => el("th", { scope: "col" }, capitalised(technology));
  return el(
    "table",
    { "aria-label": "A plant at this point" },
    el("thead", {}, el("tr", {}, el("td"), plants.map(heading))),
    el(
      "tbody",
      {},
      line("resource", "Resource", resource),
      line("output", "Capacity factor", (one) =>
        exact(one.capacityFactor, percent(one.capacityFactor)),
      ),
      line("lcoe", "LCOE per kWh", ({ value }) => exact(value.lcoe, money.perKwh(value.lcoe))),
      range("lcoe", (cost) => brief(cost * money.perUnit)),
      line("npv", "NPV per kW", ({ value }) => exact(value.npv, money.perKw(value.npv))),
      range("npv", (npv) => brief(npv * money.perUnit)),
      risks.some(Boolean) && line("chance", "Chance it pays", (_, risk) => chance(risk?.chance)),
    ),
  );
}

function pointFacts(point, plants, money) {
  const [{ km, value }] = plants;
  const park = nearestPark(point);
  const kinds = plants
    .filter((one) => DATA.technologies[one.technology].plants.length > 1)
    .map((one) => [
      `${capitalised(one.technology)} plant`,
      DATA.technologies[one.technology].plants[one.plant],
    ]);
  return factList([
    DATA.has_own_tariffs && tariffFact(value.plant, money),
    [`Land cover, ${inKm(LAND.cover.lattice.cell_km)} cell`, classAt(LAND.cover, point) || "–"],
    park.km > 0 &&
      park.km < PARK_NEARBY_KM && ["Park nearby", `${park.name}, about ${fixed(park.km)} km`],
    LAND.network && km >= 0 && ["Distance to the grid", `about ${fixed(km)} km`],
    ...kinds,
  ]);
}

// Reasons that nothing may be built at a point.
function pointCautions(point) {
  const [excluded, park] = [classAt(LAND.excluded, point), nearestPark(point)];
  return [
    excluded && `Excluded land: ${excluded}`,
    park.km === 0 && `In or near ${park.name}`,
  ].filter(Boolean);
}

function pointNote(plants) {
  return [
    cellSizes(TECHNOLOGIES),
    TECHNOLOGIES.some((name) => LAND.technologies[name].source_km) &&
      "For the point’s own cell, pin it and give the file to --sites.",
    LAND.network &&
      `The distance to the grid is estimated from ${inKm(LAND.network.lattice.cell_km)} cells; --sites measures it.`,
    plants.some((one) => one.isFilled) && "This cell has no data, and takes the nearest land’s.",
    LAND.undrawn.length && `It was not checked against ${inWords(LAND.undrawn)}.`,
    DATA.point_draws && "One draw in ten is below the low figure, and one above the high.",
  ]
    .filter(Boolean)
    .join(" ");
}

function drawPoint(view, money) {
  const point = parsePoint(view.at);
  byId("point").hidden = !point;
  if (!point) return;
  const region = regionAt(point);
  byId("point-name").textContent = inDegrees(point);
  byId("point-figures").hidden = region < 0;
  byId("pin").hidden = region < 0;
  if (region < 0) {
    const swapped = regionAt([point[1], point[0]]) >= 0 ? " Give the latitude first." : "";
    say("point-where", "");
    say("point-caveat", "");
    say("point-verdict", `This point lies outside the ${DATA.regions.noun} of this run.${swapped}`);
    return;
  }
  const plants = plantsAt(point, region, view);
  say(
    "point-where",
    [nearestTown(point), regionInWords(region, point)].filter(Boolean).join(" · "),
  );
  say("point-verdict", pointVerdict(plants, view, money));
  say(
    "point-caveat",
    pointCautions(point)
      .map((text) => `${text}.`)
      .join(" "),
  );
  say("point-note", pointNote(plants));
  byId("point-table").replaceChildren(pointTable(plants, money), pointFacts(point, plants, money));
  byId("pin").textContent = pinsOf(view).includes(pointText(point)) ? "Unpin" : "Pin";
  if (byId("mw") && document.activeElement !== byId("mw")) control("mw").value = String(view.mw);
}

// `goTo(point)` opens a point and brings it into view.
function connectPoint(view, goTo) {
  const close = () => {
    view.change({ at: "" });
    byId("side").focus({ preventScroll: true });
  };
  byId("point-close").addEventListener("click", close);
  byId("point").addEventListener("keydown", (event) => event.key === "Escape" && close());
  onChange("mw", (mw) => view.change(Number(mw) > 0 ? { mw: Number(mw) } : {}), "input");
  byId("find").addEventListener("submit", (event) => {
    event.preventDefault();
    const point = parsePoint(control("coordinates").value);
    say("find-fault", point ? "" : "Give the latitude and then the longitude, as in 9.93, 8.89.");
    if (point) goTo(point);
  });
}
