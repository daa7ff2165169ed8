// Two A4 pages on one region, which are printed in place of the page when a region is chosen.

const MOST_BRIEF_RATES = 5;
const MOST_BRIEF_NOTICES = 10;
// These notices list regions. The brief gives its own region's share of demand and of filled data.
const NOTICES_OF_REGIONS = ["land-limits-demand", "coast-filled", "gdp-estimated"];
const SHEET_HEIGHT_PX = (268 / 25.4) * 96;

const briefPart = (title, ...parts) => el("section", {}, el("h2", {}, title), ...parts);
const bullets = (texts) =>
  el(
    "ul",
    {},
    texts.filter(Boolean).map((text) => el("li", {}, text)),
  );

// The slider's rate, and the run's own, thinned evenly if they are many.
function briefRates(rate) {
  const count = Math.min(DATA.rates.length, MOST_BRIEF_RATES - 1);
  const stride = (DATA.rates.length - 1) / Math.max(count - 1, 1);
  const own = indices(count).map((step) => DATA.rates[Math.round(step * stride)]);
  return [...new Set([...own, rate])].sort((a, b) => a - b);
}

function verdictInWords(row, money) {
  const name = capitalised(row.technology);
  if (!(row.capacity_factor > 0)) return `${name}: ${row.note || "no output"}.`;
  const cost = `${money.perKwh(row.lcoe_usd_per_kwh)}/kWh`;
  const land =
    row.viable_area_share > 0 && `on ${landShare(row.viable_area_share)} of the eligible land`;
  const needs = lcoeIsBreakEven(row.study.view)
    ? ""
    : ` and needs ${money.perKwh(row.break_even_tariff_usd_per_kwh)}`;
  return row.viable
    ? [el("b", {}, `${name} pays`), `${land ? ` ${land}` : ""}. The plant’s energy costs ${cost}.`]
    : [
        el("b", {}, `${name} does not pay.`),
        ` The plant’s energy costs ${cost}${needs}.${land ? ` It would pay ${land}.` : ""}`,
      ];
}

function verdictsByRate(region, view, money) {
  const line = (rate) =>
    el(
      "tr",
      { class: rate === view.rate ? "chosen" : null },
      el("th", { scope: "row" }, `At ${ratePercent(rate)}`),
      TECHNOLOGIES.map((name) =>
        el(
          "td",
          { class: "text" },
          verdictInWords(outcomes("regions", name, { ...view, rate }, [region])[0], money),
        ),
      ),
    );
  return el("table", { id: "brief-verdicts" }, el("tbody", {}, briefRates(view.rate).map(line)));
}

// The best locations of the leading technology, and then a few of each other one.
function briefLocations(rows, view) {
  const shown = rows.filter((row) => technologiesIn(view).includes(row.technology));
  return shown.flatMap((row, order) =>
    bestLocations(row)
      .slice(0, order ? 2 : 5)
      .map((one) => ({
        ...one,
        technology: row.technology,
        value: row.study.value(row.index, one.capacityFactor, one.km, row.capacity_mw),
      })),
  );
}

function locationTable(locations, money) {
  if (!locations.length) return el("p", {}, "The data do not say where in it is best.");
  const cells = (tag, texts) =>
    texts.map((text, column) => el(tag, { class: column < 4 ? "text" : null }, text));
  const line = ({ point, whereabouts, technology, capacityFactor, value }, index) => [
    index + 1,
    capitalised(technology),
    whereabouts,
    inDegrees(point),
    percent(capacityFactor),
    money.perKwh(value.lcoe),
    money.perKw(value.npv),
  ];
  const heading = [
    "No.",
    "For",
    "Where",
    "Coordinates",
    "Capacity factor",
    "Cost per kWh",
    "NPV per kW",
  ];
  return el(
    "table",
    { id: "brief-locations" },
    el("thead", {}, el("tr", {}, cells("th", heading))),
    el(
      "tbody",
      {},
      locations.map((one, index) => el("tr", {}, cells("td", line(one, index)))),
    ),
  );
}

function whatWouldChange(row, view, money) {
  if (!(row.capacity_factor > 0)) return [verdictOf(row, money)];
  const name = capitalised(row.technology);
  const [turn, better, worse] = row.viable
    ? ["stops paying", "above", "below"]
    : ["would pay", "below", "above"];
  const limit = (value, text) => value >= 0 && `${name} ${turn} ${text}.`;
  const { break_even_discount_rate: rate, break_even_capex_usd_per_kw: capex } = row;
  const tariff = row.break_even_tariff_usd_per_kwh;
  const odds = row.risk("chance_viable");
  return [
    limit(
      tariff,
      `at a tariff ${worse} ${money.perKwh(tariff)}/kWh. This brief takes ${money.perKwh(row.tariff_usd_per_kwh)}`,
    ),
    limit(rate, `at a discount rate ${better} ${percent(rate)}`),
    limit(
      capex,
      `if it costs ${better} ${money.perKw(capex)}/kW to build. This brief takes ${money.perKw(row.value.plant.capex)}`,
    ),
    !row.viable &&
      `A grant of ${money.perKw(row.grant_needed_usd_per_kw)}/kW, or ${money.total(row.grant_needed_usd)} for the plant, would close the gap.`,
    nairaLimit(row, name).trim(),
    windLeadSentence(row.index, view, money),
    odds >= 0 && [
      `Allowing for errors in the data and prices, its chance of paying is ${chance(odds)}. `,
      riskCaption(view, money, row),
    ],
  ];
}

function plantInWords(row, money) {
  if (!(row.capacity_factor > 0)) return "";
  const demand =
    row.demand_mw > 0 ? `, which is ${percent(row.demand_met, 0)} of the estimated demand` : "";
  return (
    `A ${row.technology} plant of ${amount(row.capacity_mw)} MW would cost ${money.total(row.capex_usd)} and give ` +
    `${amount(row.energy_gwh)} GWh a year${demand}. Its net present value (NPV) is ${money.total(row.npv_usd)}.`
  );
}

// The page's own notices and sources, less the notices that are only about other regions.
function briefNotes(name) {
  const isOfOthers = (item) =>
    NOTICES_OF_REGIONS.includes(item.getAttribute("data-code")) && !item.textContent.includes(name);
  const notices = [...document.querySelectorAll("#about .notices:not(.inferred) li")].filter(
    (item) => !isOfOthers(item),
  );
  const more = notices.length - MOST_BRIEF_NOTICES;
  const entry = (term) =>
    el("p", {}, el("b", {}, `${term.textContent}. `), term.nextElementSibling.textContent);
  const terms = (list) => [...document.querySelectorAll(`#${list} dt`)];
  const prices = terms("assumptions").filter((term) => term.textContent === "Prices");
  return el(
    "div",
    { class: "brief-notes" },
    briefPart(
      "Read before you rely on it",
      bullets([
        ...notices.slice(0, MOST_BRIEF_NOTICES).map((item) => item.textContent),
        more > 0 && `The interactive page has ${more} more.`,
      ]),
    ),
    briefPart("Sources", [...prices, ...terms("sources")].map(entry)),
  );
}

// What could reverse the verdict, to stand beside it.
function verdictCaveats(row, view) {
  const filled = 1 - row.data_coverage;
  return [
    row.study.terms.is_indicative &&
      `The ${row.technology} figures are indicative: measure before you build.`,
    filled > 0.005 &&
      filled <= 1 &&
      row.capacity_factor > 0 &&
      `${percent(filled, 0)} of the area has no ${row.technology} data of its own.`,
    nairaCaveat(view, null),
  ]
    .filter(Boolean)
    .join(" ");
}

function drawBrief(view, money, scale) {
  const region = view.place;
  const [lead] = outcomes("regions", view.technology, view, [region]);
  const others = TECHNOLOGIES.filter((name) => name !== lead.technology);
  const rows = [lead, ...others.map((name) => outcomes("regions", name, view, [region])[0])];
  const locations = briefLocations(rows, view);
  const subject =
    view.technology === "best" ? `the better of ${inWords(TECHNOLOGIES)}` : view.technology;
  const caveat = verdictCaveats(lead, view);
  const sheet = (page, ...parts) =>
    el(
      "div",
      { class: "sheet" },
      ...parts,
      el(
        "p",
        { class: "foot" },
        `${lead.name}, page ${page} of 2. ${document.querySelector("footer").textContent}`,
      ),
    );
  const sheets = [
    sheet(
      1,
      el("h1", {}, `${capitalised(inWords(TECHNOLOGIES))} in ${lead.name}`),
      el("p", { class: "terms" }, `${termsInWords(view, money, rows)}.`),
      el("p", { class: "verdict" }, verdictOf(lead, money)),
      el("p", {}, plantInWords(lead, money)),
      caveat && el("p", { class: "caveat" }, caveat),
      briefMap(
        region,
        locations.map(({ point }) => point),
        view,
        scale,
      ),
      el(
        "div",
        {},
        legendParts(
          `NPV of ${subject}, ${money.symbol}/kW`,
          scale,
          cellSizes(technologiesIn(view)),
        ),
      ),
      el(
        "div",
        { class: "keys" },
        locations.length > 0 && colourKey("Best locations: see page 2", "#ffd23f"),
        excludedKeys(),
      ),
      briefPart(
        `The verdict at each discount rate, ${TAX_BASIS}`,
        verdictsByRate(region, view, money),
      ),
    ),
    sheet(
      2,
      briefPart(
        "The best locations",
        locationTable(locations, money),
        el("p", { class: "terms" }, DATA.locations_note),
      ),
      briefPart("What would change the verdict", bullets(whatWouldChange(lead, view, money))),
      briefNotes(lead.name),
    ),
  ];
  byId("brief").replaceChildren(...sheets);
  // A run with many notices or sources gets smaller type, rather than a third page.
  for (const one of sheets) {
    for (let points = 10.5; points >= 6.5; points -= 0.5) {
      one.style.fontSize = `${points}pt`;
      if (one.offsetHeight <= SHEET_HEIGHT_PX) break;
    }
  }
}

// The brief is drawn only for printing. `draw()` is called if a region is chosen.
function connectBrief(draw) {
  const prepare = () => document.body.classList.contains("has-brief") && draw();
  window.addEventListener("beforeprint", prepare);
  window.addEventListener("afterprint", () => byId("brief").replaceChildren());
  // Some browsers print without that event.
  window.matchMedia("print").addEventListener("change", ({ matches }) => {
    if (matches && !byId("brief").firstChild) prepare();
  });
  byId("print-brief").addEventListener("click", () => window.print());
}
