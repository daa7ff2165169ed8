// What the naira does to a verdict, said beside it.

// The currencies of the tariffs in view: the slider's, and those of places with their own.
function tariffCurrencies(view) {
  const { own_currencies: own, all_own: allOwn } = DATA[view.level];
  return allOwn ? own : [view.paid, ...own];
}

const nairaMatters = (view) =>
  tariffCurrencies(view).includes("ngn") || SCHEDULE.allowances_are_local;

// Whether a plant pays exactly when its LCOE is below the starting tariff.
function lcoeIsBreakEven(view) {
  const schedule = withNairaTerms(SCHEDULE, view);
  const followsCosts = (currency) =>
    schedule[currency === "ngn" ? "revenue_local" : "revenue"].every(
      (revenue, year) => Math.abs(revenue - schedule.energy[year]) < 1e-9,
    );
  return !schedule.tax && !schedule.carbon[1] && tariffCurrencies(view).every(followsCosts);
}

function nairaAssumption(currencies, { depreciation, indexation }) {
  const [subject, is] = currencies.includes("usd")
    ? ["Naira tariffs", "are"]
    : ["The naira tariff", "is"];
  if (indexation && currencies.includes("ngn"))
    return `${subject} ${is} raised by inflation of ${ratePercent(indexation)} a year, and depreciation is ${ratePercent(depreciation)} a year.`;
  if (depreciation && currencies.includes("ngn"))
    return `${subject} ${is} not indexed to the dollar or to inflation, and depreciation is ${ratePercent(depreciation)} a year.`;
  if (currencies.includes("ngn"))
    return `With no depreciation, ${subject.toLowerCase()} ${is} taken as fully indexed to the dollar.`;
  return `Tax allowances are in naira, and depreciation is ${ratePercent(depreciation)} a year.`;
}

function nairaLimit(row, subject) {
  const limit = row.break_even_naira_depreciation;
  if (!(limit >= 0)) return "";
  return row.viable
    ? ` ${subject} stops paying at a depreciation of ${percent(limit)} a year.`
    : ` ${subject} would pay at a depreciation below ${percent(limit)} a year.`;
}

// For the whole map, with the limit of the `cheapest` place.
function nairaCaveat(view, cheapest) {
  if (!nairaMatters(view)) return "";
  const limit = cheapest ? nairaLimit(cheapest, cheapest.name) : "";
  return nairaAssumption(tariffCurrencies(view), view) + limit;
}
