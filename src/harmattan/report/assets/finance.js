// Mirrors finance/plant.py and finance/returns.py; a browser test holds the two together.
// Python supplies the yearly schedules, so tax, debt and inflation need no rules here.

const HOURS_PER_YEAR = 8760;
const ratio = (top, bottom) => (bottom > 0 ? top / bottom : NaN);
const ifPossible = (price) => (price >= 0 ? price : NaN);

function presentValue(flows, rate) {
  const factor = 1 / (1 + rate);
  let total = 0;
  for (let year = flows.length - 1; year >= 0; year--) total = total * factor + flows[year];
  return total;
}

// The present value of each of a schedule's multipliers.
function discounted(schedule, rate) {
  const names = ["energy", "revenue", "carbon", "variable_om", "fixed_om", "depreciation"];
  return Object.fromEntries(names.map((name) => [name, presentValue(schedule[name], rate)]));
}

// Every zero-NPV rate found between the probe rates: how many, and the highest.
function ratesOfReturn(flows) {
  const signs = flows.filter((flow) => flow !== 0).map(Math.sign);
  const changes = signs.filter((sign, index) => sign === -signs[index - 1]).length;
  const probes = changes > 1 ? DATA.probe_rates : [DATA.probe_rates[0], DATA.probe_rates.at(-1)];
  const pays = (rate) => presentValue(flows, rate) > 0;
  const paying = Array.from(probes, pays);
  const crossings = indices(probes.length - 1).filter(
    (index) => paying[index] !== paying[index + 1],
  );
  if (!changes || !crossings.length) return { irr: NaN, highest: NaN };
  const last = crossings.at(-1);
  let [low, high] = [probes[last], probes[last + 1]];
  for (let step = 0; step < 50; step++) {
    const middle = (low + high) / 2;
    if (pays(middle) === paying[last]) low = middle;
    else high = middle;
  }
  return { irr: crossings.length === 1 ? (low + high) / 2 : NaN, highest: (low + high) / 2 };
}

// One kW of plant at one discount rate.
class Valuation {
  constructor(plant, schedule, pv, rate) {
    this.plant = plant;
    this.schedule = schedule;
    this.pv = pv;
    this.rate = rate;
    this.energy = plant.capacityFactor * HOURS_PER_YEAR;
    this.capital = plant.capex + plant.connection;
    this.fixedOm = plant.fixedOm + plant.omShare * plant.capex;
    this.pvEnergy = this.energy * pv.energy;
    this.pvIncome = this.energy * (plant.tariff * pv.revenue + pv.carbon);
    const pvOm = this.energy * plant.variableOm * pv.variable_om + this.fixedOm * pv.fixed_om;
    this.pvCost = this.capital + pvOm;
    const tax = schedule.tax * (this.pvIncome - pvOm - this.capital * pv.depreciation);
    this.npv = this.pvIncome - this.pvCost - tax;
    this.lcoe = ratio(this.pvCost, this.pvEnergy);
  }

  get lcoeUndiscounted() {
    return ratio(this.pvCost, this.energy * presentValue(this.schedule.energy, 0));
  }

  get bcr() {
    return ratio(this.pvIncome, this.pvIncome - this.npv);
  }

  get breakEvenTariff() {
    const slope = this.energy * this.pv.revenue * (1 - this.schedule.tax);
    return Math.max(this.plant.tariff - ratio(this.npv, slope), 0);
  }

  get breakEvenCapex() {
    const { tax } = this.schedule;
    const slope =
      1 + this.plant.omShare * this.pv.fixed_om * (1 - tax) - tax * this.pv.depreciation;
    return ifPossible(this.plant.capex + ratio(this.npv, slope));
  }

  get breakEvenOm() {
    const slope = this.energy * this.pv.variable_om * (1 - this.schedule.tax);
    return ifPossible(this.plant.variableOm + ratio(this.npv, slope));
  }

  get operating() {
    const { plant, schedule, energy } = this;
    return schedule.revenue.map(
      (revenue, year) =>
        energy *
          (plant.tariff * revenue +
            schedule.carbon[year] -
            plant.variableOm * schedule.variable_om[year]) -
        this.fixedOm * schedule.fixed_om[year],
    );
  }

  get flows() {
    const { schedule, capital } = this;
    return this.operating.map(
      (cash, year) =>
        cash - schedule.tax * (cash - capital * schedule.depreciation[year]) - (year ? 0 : capital),
    );
  }

  // Cumulative discounted cash flow.
  get balance() {
    let [total, factor] = [0, 1 + this.rate];
    return this.flows.map((flow) => (total += flow * (factor /= 1 + this.rate)));
  }

  get payback() {
    const { balance } = this;
    if (!(balance.at(-1) >= 0)) return NaN;
    const year = balance.findLastIndex((total) => total < 0);
    return year < 0 ? 0 : year + balance[year] / (balance[year] - balance[year + 1]);
  }

  get returns() {
    return (this.knownReturns ??= ratesOfReturn(this.flows));
  }

  get equityIrr() {
    const { schedule, capital } = this;
    if (!schedule.debt_share) return NaN;
    const loan = (year) =>
      (year ? 0 : schedule.debt_share) -
      schedule.debt_service[year] +
      schedule.tax * schedule.interest[year];
    return ratesOfReturn(this.flows.map((flow, year) => flow + capital * loan(year))).irr;
  }

  get debtCover() {
    const service = this.schedule.debt_service;
    const covers = this.operating.map((cash, year) => cash / (this.capital * service[year]));
    return this.schedule.debt_share
      ? Math.min(...covers.filter((_, year) => service[year] > 0))
      : NaN;
  }
}
