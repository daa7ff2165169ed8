// Each place's plant and its worth at the sliders' settings. Mirrors studies/screen/results.py.

const TECHNOLOGIES = Object.keys(DATA.technologies);
// Tax, debt and the tariff's path are the same for every technology.
const SCHEDULE = DATA.technologies[TECHNOLOGIES[0]].schedule;
const TAX_BASIS = SCHEDULE.tax ? "after tax" : "before tax";
// The view keeps each technology's cost slider, in $/kW, under this key.
const capexKey = (technology) => `${technology}_capex`;
const PRICES = [
  "tariff",
  "paid",
  "depreciation",
  "indexation",
  "prices",
  ...TECHNOLOGIES.map(capexKey),
];

const technologiesIn = (view) => (view.technology === "best" ? TECHNOLOGIES : [view.technology]);

// What the plant that most regions get costs under a set of prices, in $/kW.
function usualCapex(technology, priceSet) {
  const { prices, usual_plant: plant } = DATA.technologies[technology];
  return prices[priceSet].capex[plant];
}

// One technology at one setting of the sliders. `view.paid` is the currency of the slider's tariff.
class Case {
  constructor(level, technology, view) {
    this.technology = technology;
    this.view = view;
    this.rate = view.rate;
    this.places = DATA[level];
    this.data = this.places.technologies[technology];
    this.terms = DATA.technologies[technology];
    this.priceSet = this.terms.prices[view.prices];
    // Other plants, and places with a price of their own, move in proportion to the slider.
    const usual = usualCapex(technology, view.prices);
    this.capexFactor = usual ? view[capexKey(technology)] / usual : DATA.capex_factor;
    this.schedule = withNairaTerms(this.terms.schedule, view);
    this.pv = discounted(this.schedule, view.rate);
  }

  // With no size given, the plant is taken as large, so a line's minimum cost does not apply.
  // `kind` is one of the plants on offer.
  value(place, capacityFactor, km, capacityMw = NaN, kind = at(this.data.plant, place)) {
    const own = (values, usual) => (Number.isNaN(at(values, place)) ? usual : at(values, place));
    const { prices } = this.data;
    const ownTariff = at(this.places.own_tariff, place);
    const isOwn = !Number.isNaN(ownTariff);
    const leastLine = ratio(this.terms.least_connection, 1000 * capacityMw) || 0;
    const plant = {
      capacityFactor,
      // A place's own tariff moves in proportion to the slider, and keeps its currency.
      tariff: isOwn
        ? ownTariff * (DATA.base_tariff ? this.view.tariff / DATA.base_tariff : 1)
        : this.view.tariff,
      inNaira: isOwn ? at(this.places.in_naira, place) === 1 : this.view.paid === "ngn",
      capex: own(prices.own_capex, this.priceSet.capex[kind]) * this.capexFactor,
      connection: Math.max(this.terms.connection, leastLine) * km,
      fixedOm: own(prices.own_fixed_om, this.priceSet.fixed_om),
      omShare: at(prices.om_share, place),
      variableOm: at(prices.variable_om, place),
      carbonFactor: at(prices.carbon_factor, place),
    };
    return new Valuation(plant, this.schedule, this.pv, this.rate);
  }

  // The cheapest plant of a place at these settings. With a network it depends on how much
  // distance weighs, and is a blend of two stored plants, as in merit_order.py.
  sited(place) {
    const {
      first,
      rung,
      capacity_factor: output,
      km,
      resource,
      capacity_mw: size,
    } = this.data.options;
    const stored = (index) => ({
      output: at(output, index),
      km: at(km, index),
      resource: at(resource, index),
    });
    if (!first) return { ...stored(place), mw: at(size, place) };
    const bare = this.value(place, 0, 0);
    const weight = this.terms.connection / (bare.plant.capex + bare.fixedOm * this.pv.fixed_om);
    const wanted = Math.floor(Math.log(weight) / Math.log(DATA.rung_ratio) + 0.5);
    const below = Math.floor(wanted / DATA.sorted_every) * DATA.sorted_every;
    const [low, high] = [below, below + DATA.sorted_every].map((step) => {
      let index = first[place];
      while (index + 1 < first[place + 1] && rung[index + 1] <= step) index++;
      return stored(index);
    });
    const mwFor = (factor) =>
      Math.min(ratio(at(this.places.demand_mw, place), factor), at(size, place));
    // Each counts by its land, which is in proportion to its capacity.
    const beyond = (wanted - below) / DATA.sorted_every || 0;
    const [lowLand, highLand] = [low, high].map(
      (one) => mwFor(one.output) || 1 / (one.output || 1),
    );
    const share = (beyond * highLand) / (beyond * highLand + (1 - beyond) * lowLand);
    const blend = (key) => low[key] + share * (high[key] - low[key]);
    return {
      output: blend("output"),
      km: blend("km"),
      resource: blend("resource"),
      mw: mwFor(blend("output")),
    };
  }

  // Calls `visit(area, valuation)` for each step of a region's supply curve.
  eachStep(place, visit) {
    const { curve } = this.data;
    for (let step = curve.first[place]; step < curve.first[place + 1]; step++) {
      visit(
        at(curve.area, step),
        this.value(place, at(curve.capacity_factor, step), at(curve.km, step)),
      );
    }
  }
}

// Getters carry the names of results.csv's columns.
class Outcome {
  constructor(study, index) {
    const { output, mw, km, resource } = study.sited(index);
    this.study = study;
    this.index = index;
    this.capacity_factor = output;
    this.capacity_mw = mw;
    this.km = km;
    this.resource_sited = resource;
    this.value = study.value(index, this.capacity_factor, this.km, this.capacity_mw);
    this.rank = NaN;
  }

  label(name) {
    return at(this.study.places[name], this.index);
  }
  fact(name) {
    return at(this.study.data[name], this.index);
  }
  detail(column) {
    return at(this.study.data.details[column]?.values ?? "", this.index);
  }

  get name() {
    return this.label("name");
  }
  get searchText() {
    return ["name", "region", "code", "zone", "group", "town"]
      .map((key) => this.label(key) || "")
      .join(" ");
  }
  get site() {
    return this.name;
  }
  get town() {
    return this.label("town");
  }
  get town_km() {
    return this.label("town_km");
  }
  get town_side() {
    return this.label("town_side");
  }
  get whereabouts() {
    return nearTown(this.town, this.town_km, this.town_side);
  }
  get region() {
    return this.label("region");
  }
  get code() {
    return this.label("code");
  }
  get zone() {
    return this.label("zone");
  }
  get technology() {
    return this.study.technology;
  }
  get discount_rate() {
    return this.study.rate;
  }
  get rate_basis() {
    return DATA.basis;
  }
  get tariff_usd_per_kwh() {
    return this.value.plant.tariff;
  }
  get tariff_currency() {
    return this.value.plant.inNaira ? "NGN" : "USD";
  }
  get naira_depreciation() {
    return this.study.view.depreciation;
  }
  get naira_indexation() {
    return this.study.view.indexation;
  }
  get capex_factor() {
    return this.study.capexFactor;
  }
  get population() {
    return this.label("population");
  }
  get demand_mw() {
    return this.label("demand_mw");
  }
  get resource_mean() {
    return this.fact("resource");
  }
  get data_coverage() {
    return this.fact("coverage");
  }
  get note() {
    return this.fact("note");
  }
  get kw() {
    return 1000 * this.capacity_mw;
  }
  get outputMw() {
    return this.capacity_factor === 0 ? 0 : this.capacity_mw * this.capacity_factor;
  }
  get turbines() {
    return Math.max(Math.round(this.kw / this.fact("machine_kw")), Number(this.kw > 0));
  }
  get land_km2() {
    return this.capacity_mw / this.study.terms.density;
  }
  get demand_met() {
    return this.demand_mw === 0 && this.outputMw === 0
      ? 1
      : Math.min(ratio(this.outputMw, this.demand_mw), 1);
  }
  get energy_gwh() {
    return (this.outputMw * HOURS_PER_YEAR) / 1000;
  }
  get grid_km() {
    return DATA.has_network && this.capacity_factor >= 0 ? this.km : NaN;
  }
  get capex_usd() {
    return this.value.capital * this.kw;
  }
  get npv_usd() {
    return this.value.npv * this.kw;
  }
  get npv_usd_per_kw() {
    return this.value.npv;
  }
  get lcoe_usd_per_kwh() {
    return this.value.lcoe;
  }
  get lcoe_undiscounted_usd_per_kwh() {
    return this.value.lcoeUndiscounted;
  }
  get irr() {
    return this.value.returns.irr;
  }
  get bcr() {
    return this.value.bcr;
  }
  get payback_years() {
    return this.value.payback;
  }
  get viable() {
    return Number.isNaN(this.value.npv) ? NaN : this.value.npv > 0;
  }
  get break_even_tariff_usd_per_kwh() {
    return this.value.breakEvenTariff;
  }
  get break_even_capex_usd_per_kw() {
    return this.value.breakEvenCapex;
  }
  get break_even_om_usd_per_kwh() {
    return this.value.breakEvenOm;
  }
  get break_even_discount_rate() {
    return this.value.returns.highest;
  }
  get break_even_naira_depreciation() {
    return this.value.breakEvenDepreciation;
  }
  get grant_needed_usd_per_kw() {
    return Math.max(-this.value.npv, 0);
  }
  get grant_needed_usd() {
    return this.grant_needed_usd_per_kw * this.kw;
  }
  get equity_irr() {
    return this.value.equityIrr;
  }
  get min_debt_cover() {
    return this.value.debtCover;
  }
  get min_debt_cover_after_tax() {
    return this.value.debtCoverAfterTax;
  }
  get avoided_co2_t_per_year() {
    return this.energy_gwh * DATA.emissions * this.value.plant.carbonFactor;
  }
  get viable_area_share() {
    return ratio(this.viableLand.paying, this.viableLand.all);
  }
  get economic_potential_gw() {
    return this.fact("eligible_km2") >= 0
      ? (this.viableLand.paying * this.study.terms.density) / 1000
      : NaN;
  }

  get viableLand() {
    if (!this.land) {
      const land = { all: 0, paying: 0 };
      this.land = land;
      if (this.study.data.curve) {
        this.study.eachStep(this.index, (area, value) => {
          land.all += area;
          if (value.npv > 0) land.paying += area;
        });
      }
    }
    return this.land;
  }

  // Monte Carlo was run in Python, at the run's own settings and its rate nearest to this one.
  risk(name) {
    const row = DATA.rates.indexOf(nearestRunRate(this.study.rate));
    const { risk } = this.study.data;
    return risk ? at(risk[name], row * this.study.places.count + this.index) : NaN;
  }
}

const nearestRunRate = (rate) =>
  DATA.rates.reduce((best, other) =>
    Math.abs(other - rate) < Math.abs(best - rate) ? other : best,
  );

// The better technology is the one that needs the lower tariff.
function betterOf(one, other) {
  const [needs, otherNeeds] = [one.value.breakEvenTariff, other.value.breakEvenTariff];
  return needs < otherNeeds || (Number.isNaN(otherNeeds) && !Number.isNaN(one.value.npv))
    ? one
    : other;
}

function outcomes(level, technology, settings, places = indices(DATA[level].count)) {
  const of = (name) => {
    const study = new Case(level, name, settings);
    return places.map((index) => new Outcome(study, index));
  };
  if (technology !== "best") return of(technology);
  return TECHNOLOGIES.map(of).reduce((best, next) =>
    best.map((outcome, index) => betterOf(outcome, next[index])),
  );
}
