// A mini-grid's accounts, in naira of the day. It restates studies/village/business/cash_flow.py.

const UNIT = DATA.per_unit;
const YEARS = UNIT.sales.length;

// The zero of a rising function between two points, by false position (the Illinois method).
function zeroBetween(rising, low, high) {
  let [a, b, atA, atB] = [low, high, rising(low), rising(high)];
  for (let step = 0; step < 60 && Math.abs(atB) > 1e-7; step++) {
    const next = b - (atB * (b - a)) / (atB - atA);
    const atNext = rising(next);
    [a, atA] = atNext * atB < 0 ? [b, atB] : [a, atA / 2];
    [b, atB] = [next, atNext];
  }
  return Number.isNaN(atB) ? NaN : b;
}

// The least amount, from zero up, at which a rising NPV is not negative.
function leastEnough(npvAt) {
  if (npvAt(0) >= 0) return 0;
  let high = 1000;
  while (npvAt(high) < 0 && high < 1e12) high *= 4;
  return zeroBetween(npvAt, 0, high);
}

// From -99.9% to 100,000%, closest together at realistic rates, as the workbook's are.
const TRIAL_RATES = [
  ...indices(39).map((step) => 0.001 * 500 ** (step / 39)),
  ...indices(150).map((step) => 0.5 + step / 100),
  ...indices(40).map((step) => 2 * 500.5 ** (step / 39)),
].map((growth) => growth - 1);

// The IRR. If the flows start with a gain or several rates fit, the modified IRR at the hurdle, but
// NaN unless one of those rates is positive.
function rateOfReturn(flows) {
  const pays = TRIAL_RATES.map((rate) => presentValue(flows, rate) > 0);
  const turns = indices(pays.length - 1).filter((step) => pays[step] !== pays[step + 1]);
  if (flows[0] < 0 && turns.length === 1) {
    const loss = (rate) => -presentValue(flows, rate);
    return zeroBetween(loss, TRIAL_RATES[turns[0]], TRIAL_RATES[turns[0] + 1]);
  }
  if (!turns.some((step) => TRIAL_RATES[step] >= 0)) return NaN;
  const [gains, outlays] = [1, -1].map((sign) => flows.map((flow) => Math.max(sign * flow, 0)));
  const growth = presentValue(gains, DATA.hurdle) / presentValue(outlays, DATA.hurdle);
  return (1 + DATA.hurdle) * growth ** (1 / (YEARS - 1)) - 1;
}

function yearlySum(streams, place) {
  const sum = new Float64Array(YEARS);
  for (const stream of streams) {
    const [size, flows] = [at(stream.amount, place), stream.flows[at(stream.row, place)]];
    for (let year = 0; year < YEARS; year++) sum[year] += size * flows[year];
  }
  return sum;
}

// One place's mini-grid at one level of use. Tariffs are in naira a kWh, and grants and results in
// dollars a connection.
class Venture {
  constructor(costs, place, connections) {
    this.dollarEach = connections * DATA.ngn_per_usd;
    this.capital = at(costs.capital_ngn, place);
    this.soldKwh = at(costs.sold_kwh, place);
    this.running = yearlySum(costs.running, place);
    this.replacements = yearlySum(costs.replacements, place);
  }

  get capex() {
    return this.capital / this.dollarEach;
  }

  // The capital that the grant leaves to be borrowed against and written off.
  own(grant) {
    return Math.max(this.capital - grant * this.dollarEach, 0);
  }

  // The owner's cash flow, in the owner's currency.
  equity(tariff, grant) {
    const [own, flows] = [this.own(grant), new Array(YEARS)];
    const taxOn = taxBooks({ tax: DATA.tax, carry_forward: true });
    for (let year = 0; year < YEARS; year++) {
      const sales = this.soldKwh * tariff * UNIT.sales[year];
      const margin = sales - this.running[year] - this.replacements[year];
      const tax = taxOn(margin - own * (UNIT.allowance[year] + UNIT.interest[year]), 1);
      const financing =
        grant * this.dollarEach * UNIT.grant[year] +
        own * (UNIT.loan[year] - UNIT.debt_service[year]);
      const left = margin - tax + financing - (year ? 0 : this.capital);
      flows[year] = left / UNIT.equity_money[year] / this.dollarEach;
    }
    return flows;
  }

  npv(tariff, grant) {
    return presentValue(this.equity(tariff, grant), DATA.hurdle);
  }

  grantNeeded(tariff) {
    return leastEnough((grant) => this.npv(tariff, grant));
  }

  tariffNeeded(grant) {
    return leastEnough((tariff) => this.npv(tariff, grant));
  }

  leastCover(tariff, grant) {
    const covers = indices(YEARS).map((year) =>
      ratio(
        this.soldKwh * tariff * UNIT.sales[year] - this.running[year],
        this.own(grant) * UNIT.debt_service[year],
      ),
    );
    return sortedKnown(covers)[0] ?? NaN;
  }
}
