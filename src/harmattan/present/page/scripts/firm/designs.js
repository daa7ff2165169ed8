// Python's designs, valued at the sliders' settings from their yearly cash flows.

const PLACES = DATA.regions;
const YEARS = DATA.years + 1;

// Getters carry the names of results.csv's columns.
class Design {
  // `row` is one of Python's results.
  constructor(row, index, { rate, tariff }) {
    const yearly = (name) => indices(YEARS).map((year) => at(DATA.cash[name], row * YEARS + year));
    const [cost, sales, carbon, deducted] = ["cost", "sales", "carbon", "deducted"].map(yearly);
    const own = at(PLACES.own_tariff, index);
    const moved = DATA.start.tariff ? tariff / DATA.start.tariff : 1;
    const price = Number.isNaN(own) ? tariff : own * moved;
    const taxOn = taxBooks(DATA.tax);
    const net = cost.map((spent, year) => {
      const income = price * sales[year] + carbon[year];
      return income - spent - taxOn(income - deducted[year], at(DATA.loss_value, year));
    });
    this.row = row;
    this.index = index;
    this.discount_rate = rate;
    this.tariff_usd_per_kwh = price;
    this.rank = NaN;
    this.pvCost = presentValue(cost, rate);
    this.pvEnergy = presentValue(yearly("energy"), rate);
    this.lcoe_usd_per_kwh = ratio(this.pvCost, this.pvEnergy);
    this.npv_usd = this.pvEnergy > 0 ? presentValue(net, rate) : NaN;
    this.viable = Number.isNaN(this.npv_usd) ? NaN : this.npv_usd > 0;
  }

  get(column) {
    return column in this
      ? this[column]
      : at(DATA.columns[column] ?? DATA.backup?.[column] ?? null, this.row);
  }
  get name() {
    return this.get("region");
  }
  get searchText() {
    return ["region", "code", "zone"].map((column) => this.get(column) || "").join(" ");
  }
  get sized_at_rate() {
    return at(DATA.columns.discount_rate, this.row);
  }
  get margin_usd_per_kwh() {
    return ratio(this.npv_usd, this.pvEnergy);
  }
}

const rowOf = (rate, share, place) => (rate * DATA.shares.length + share) * PLACES.count + place;

// At a rate of the run, that rate's design. At any other, the cheapest of them there.
function designAt(place, share, settings) {
  const exact = DATA.rates.indexOf(settings.rate);
  return (exact < 0 ? indices(DATA.rates.length) : [exact])
    .map((rate) => new Design(rowOf(rate, share, place), place, settings))
    .reduce((best, other) => (other.lcoe_usd_per_kwh < best.lcoe_usd_per_kwh ? other : best));
}

const designsAt = (share, settings) =>
  ranked(indices(PLACES.count).map((place) => designAt(place, share, settings)));
