// Mirrors finance/plant.py, returns.py and roots.py; a browser test holds them together.
// Python's ledger supplies the yearly schedules, so debt and inflation need no rules here.

const HOURS_PER_YEAR = 8760;
const ifPossible = (price) => (price >= 0 ? price : NaN);

// The present value of each of a schedule's multipliers.
function discounted(schedule, rate) {
  const yearly = Object.entries(schedule).filter(([, values]) => Array.isArray(values));
  return Object.fromEntries(yearly.map(([name, values]) => [name, presentValue(values, rate)]));
}

// The schedule at another depreciation, and with another inflation in the naira tariff.
function withNairaTerms(schedule, { depreciation, indexation }) {
  const rise = (1 + indexation) / (1 + schedule.local_indexation);
  const fall = (1 + schedule.devaluation) / (1 + depreciation);
  const eroded = (values) => values.map((value, year) => value * fall ** year);
  const books = schedule.allowances_are_local ? eroded : (values) => values;
  return {
    ...schedule,
    revenue_local: eroded(schedule.revenue_local).map((value, year) => value * rise ** year),
    depreciation: books(schedule.depreciation),
    loss_value: books(schedule.loss_value),
    devaluation: depreciation,
    local_indexation: indexation,
  };
}

// By Ridders' method; NaN where the ends have the same sign.
function zeroBetween(curve, a, b) {
  let [atA, atB] = [curve(a), curve(b)];
  if (!(atA * atB <= 0)) return NaN;
  for (let step = 0; step < 60 && Math.abs(b - a) > 1e-13; step++) {
    const middle = (a + b) / 2;
    const atMiddle = curve(middle);
    const reach = ratio(atMiddle, Math.sqrt(atMiddle ** 2 - atA * atB)) || 0;
    const guess = middle + (middle - a) * Math.sign(atA - atB) * reach;
    const atGuess = curve(guess);
    if (Math.abs(atGuess) <= 1e-9) return guess;
    if (atGuess * atMiddle < 0) [a, atA] = [middle, atMiddle];
    else if (!(atGuess * atA < 0)) [a, atA] = [b, atB];
    [b, atB] = [guess, atGuess];
  }
  return b;
}

// Every zero-NPV rate, lowest first. Weighting the flows by their distance from a change of sign
// removes that change, and the weighted flows' roots lie between the original ones.
function zeroNpvRates(flows) {
  let [changes, lastChange, lastSign] = [0, 0, 0];
  flows.forEach((flow, year) => {
    if (flow * lastSign < 0) [changes, lastChange] = [changes + 1, year];
    lastSign = Math.sign(flow) || lastSign;
  });
  if (!changes) return [];
  const weighted = (flow, year) => (flow * (year - lastChange + 0.5)) / flows.length;
  const turns = changes > 1 ? zeroNpvRates(flows.map(weighted)) : [];
  const edges = [DATA.rate_range[0], ...turns, DATA.rate_range[1]];
  const pays = (rate) => presentValue(flows, rate) > 0;
  return indices(edges.length - 1).flatMap((index) => {
    let [low, high] = [edges[index], edges[index + 1]];
    const paysAtLow = pays(low);
    if (paysAtLow === pays(high)) return [];
    while (high - low > 1e-12) {
      const middle = (low + high) / 2;
      if (pays(middle) === paysAtLow) low = middle;
      else high = middle;
    }
    return [(low + high) / 2];
  });
}

function ratesOfReturn(flows) {
  const roots = zeroNpvRates(flows);
  return { irr: roots.length === 1 ? roots[0] : NaN, highest: roots.at(-1) ?? NaN };
}

// NPV year by year, for where it has no closed form. `fall` multiplies the naira's value each year,
// on top of the schedule's own depreciation.
function yearlyNpv(plant, schedule, rate, fall = 1) {
  const energy = plant.capacityFactor * HOURS_PER_YEAR;
  const capital = plant.capex + plant.connection;
  const fixedOm = plant.fixedOm + plant.omShare * plant.capex;
  const taxOn = taxBooks(schedule);
  let [npv, factor, naira] = [-capital, 1, 1];
  for (let year = 0; year < schedule.energy.length; year++) {
    const revenue = plant.inNaira ? schedule.revenue_local[year] * naira : schedule.revenue[year];
    const margin =
      plant.tariff * revenue +
      plant.carbonFactor * schedule.carbon[year] -
      plant.variableOm * schedule.variable_om[year];
    const cash = energy * margin - fixedOm * schedule.fixed_om[year];
    const books = schedule.allowances_are_local ? naira : 1;
    const profit = cash - capital * schedule.depreciation[year] * books;
    npv += factor * (cash - taxOn(profit, schedule.loss_value[year] * books));
    factor /= 1 + rate;
    naira *= fall;
  }
  return npv;
}

// One kW of plant at one discount rate.
class Valuation {
  constructor(plant, schedule, pv, rate) {
    this.plant = plant;
    this.schedule = schedule;
    this.pv = pv;
    this.rate = rate;
    this.knownReturns = null;
    this.energy = plant.capacityFactor * HOURS_PER_YEAR;
    this.capital = plant.capex + plant.connection;
    this.fixedOm = plant.fixedOm + plant.omShare * plant.capex;
    this.pvEnergy = this.energy * pv.energy;
    this.pvRevenue = plant.inNaira ? pv.revenue_local : pv.revenue;
    this.pvIncome = this.energy * (plant.tariff * this.pvRevenue + plant.carbonFactor * pv.carbon);
    const pvOm = this.energy * plant.variableOm * pv.variable_om + this.fixedOm * pv.fixed_om;
    this.pvCost = this.capital + pvOm;
    const tax = schedule.tax * (this.pvIncome - pvOm - this.capital * pv.depreciation);
    this.npv = schedule.carry_forward
      ? yearlyNpv(plant, schedule, rate)
      : this.pvIncome - this.pvCost - tax;
    this.lcoe = ratio(this.pvCost, this.pvEnergy);
  }

  get lcoeUndiscounted() {
    return ratio(this.pvCost, this.energy * presentValue(this.schedule.energy, 0));
  }

  get bcr() {
    return ratio(this.pvIncome, this.pvIncome - this.npv);
  }

  // The price with zero NPV; negative or NaN where there is none.
  breakEven(price, slope) {
    const { plant, schedule, rate } = this;
    if (!schedule.carry_forward)
      return plant[price] - ratio(this.npv, Math.abs(slope)) * Math.sign(slope);
    const trial = { ...plant };
    const npv = (level) => {
      trial[price] = level;
      return yearlyNpv(trial, schedule, rate);
    };
    const beyond = ratio(2 * (this.pvIncome + this.pvCost), Math.abs(slope));
    return npv(0) * slope > 0 ? -1 : zeroBetween(npv, 0, beyond);
  }

  get breakEvenTariff() {
    const slope = this.energy * this.pvRevenue * (1 - this.schedule.tax);
    return Math.max(this.breakEven("tariff", slope), 0);
  }

  // Quick, and exact unless losses are carried forward. Even then it is on the right side of the tariff.
  get roughBreakEvenTariff() {
    return this.plant.tariff - this.npv / (this.energy * this.pvRevenue * (1 - this.schedule.tax));
  }

  get breakEvenCapex() {
    const { tax, carry_forward: carryForward } = this.schedule;
    const upkeep = this.plant.omShare * this.pv.fixed_om * (1 - tax);
    const relief = carryForward ? 0 : tax * this.pv.depreciation;
    return ifPossible(this.breakEven("capex", -Math.max(1 + upkeep - relief, 0)));
  }

  get breakEvenOm() {
    const slope = this.energy * this.pv.variable_om * (1 - this.schedule.tax);
    return ifPossible(this.breakEven("variableOm", -slope));
  }

  get feelsTheNaira() {
    return this.plant.inNaira || this.schedule.allowances_are_local;
  }

  // Negative where the naira would have to strengthen.
  get breakEvenDepreciation() {
    if (!this.feelsTheNaira) return NaN;
    const { plant, schedule, rate } = this;
    const npv = (logGrowth) =>
      yearlyNpv(plant, schedule, rate, (1 + schedule.devaluation) / Math.exp(logGrowth));
    const end = Math.log1p(DATA.depreciation_range[Number(npv(0) > 0)]);
    return Math.expm1(zeroBetween(npv, 0, end));
  }

  get operating() {
    const { plant, schedule, energy } = this;
    return schedule[plant.inNaira ? "revenue_local" : "revenue"].map(
      (revenue, year) =>
        energy *
          (plant.tariff * revenue +
            plant.carbonFactor * schedule.carbon[year] -
            plant.variableOm * schedule.variable_om[year]) -
        this.fixedOm * schedule.fixed_om[year],
    );
  }

  // Operating cash less tax, from which an owner with debt deducts interest too.
  afterTax(withDebt) {
    const { schedule, capital } = this;
    const taxOn = taxBooks(schedule);
    return this.operating.map((cash, year) => {
      const deducted = schedule.depreciation[year] + (withDebt ? schedule.interest[year] : 0);
      return cash - taxOn(cash - capital * deducted, schedule.loss_value[year]);
    });
  }

  get flows() {
    return this.afterTax(false).map((cash, year) => cash - (year ? 0 : this.capital));
  }

  // Cumulative discounted cash flow.
  get balance() {
    let total = 0;
    return this.flows.map((flow, year) => {
      total += flow / (1 + this.rate) ** year;
      return total;
    });
  }

  get payback() {
    const { balance } = this;
    if (!(balance.at(-1) >= 0)) return NaN;
    const year = balance.findLastIndex((total) => total < 0);
    return year < 0 ? 0 : year + balance[year] / (balance[year] - balance[year + 1]);
  }

  get returns() {
    this.knownReturns ??= ratesOfReturn(this.flows);
    return this.knownReturns;
  }

  get equityIrr() {
    const { schedule, capital } = this;
    if (!schedule.debt_share) return NaN;
    const paid = (year) => schedule.debt_service[year] + (year ? 0 : 1 - schedule.debt_share);
    return ratesOfReturn(this.afterTax(true).map((cash, year) => cash - capital * paid(year))).irr;
  }

  lowestCover(cashByYear) {
    const service = this.schedule.debt_service;
    const covers = cashByYear.map((cash, year) => cash / (this.capital * service[year]));
    return Math.min(...covers.filter((_, year) => service[year] > 0));
  }

  get debtCover() {
    return this.schedule.debt_share ? this.lowestCover(this.operating) : NaN;
  }

  get debtCoverAfterTax() {
    return this.schedule.debt_share ? this.lowestCover(this.afterTax(true)) : NaN;
  }
}
