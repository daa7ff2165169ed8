// The grids that land.py packs, and what lies at a point.

const LAND = DATA.land;
// As in site_homes.py: the bundled shore is rough, so a point this near a region counts as in it.
const COAST_DEGREES = 0.225;
const KM_PER_DEGREE = { east: 111.32, north: 110.6 };
const SIDES = "north north-east east south-east south south-west west north-west".split(" ");

// -1 beyond the grid. The nudge settles a point on a cell's edge as geometry.py does.
function stepAt(value, first, step, count) {
  const index = Math.floor((value - first) / step + 1e-7);
  return index >= 0 && index < count ? index : -1;
}

const columnAt = (lattice, lon) => stepAt(lon, lattice.lon, lattice.lon_step, lattice.width);
const rowAt = (lattice, lat) => stepAt(lat, lattice.lat, lattice.lat_step, lattice.height);
const cellOf = (lattice, row, column) =>
  row < 0 || column < 0 ? -1 : row * lattice.width + column;
const cellAt = (lattice, [lat, lon]) =>
  cellOf(lattice, rowAt(lattice, lat), columnAt(lattice, lon));
const classAt = ({ lattice, names, index }, point) => names[index[cellAt(lattice, point)] ?? 0];

// Bilinear, in a table of `width` columns. Beyond its edges, the edge's values hold.
function interpolated(values, width, height, row, column) {
  const [y, x] = [Math.min(Math.max(row, 0), height - 1), Math.min(Math.max(column, 0), width - 1)];
  const along = (line) => {
    const [left, right] = [Math.floor(x), Math.ceil(x)].map((step) =>
      at(values, line * width + step),
    );
    return left + (right - left) * (x % 1);
  };
  return along(Math.floor(y)) * (1 - (y % 1)) + along(Math.ceil(y)) * (y % 1);
}

// NaN beyond the grid of distances.
function networkKm([lat, lon]) {
  if (!LAND.network) return 0;
  const { lattice, km } = LAND.network;
  if (cellAt(lattice, [lat, lon]) < 0) return NaN;
  const row = (lat - lattice.lat) / lattice.lat_step - 0.5;
  const column = (lon - lattice.lon) / lattice.lon_step - 0.5;
  return interpolated(km, lattice.width, lattice.height, row, column);
}

const ringsOf = ({ type, coordinates }) => (type === "Polygon" ? coordinates : coordinates.flat());

// Each region's rings, as [longitude, latitude], and its box.
const OUTLINES = [];
FOLIUM.regions.eachLayer((layer) => {
  const shape = /** @type {L.Polygon} */ (layer);
  OUTLINES[shape.feature.properties.index] = {
    rings: ringsOf(shape.feature.geometry),
    box: shape.getBounds(),
  };
});

function holds(rings, [lat, lon]) {
  let isInside = false;
  for (const ring of rings) {
    for (let corner = 1; corner < ring.length; corner++) {
      const [[x0, y0], [x1, y1]] = [ring[corner - 1], ring[corner]];
      if (y0 > lat !== y1 > lat && lon < x0 + ((lat - y0) / (y1 - y0)) * (x1 - x0))
        isInside = !isInside;
    }
  }
  return isInside;
}

function degreesTo(rings, [lat, lon]) {
  const edges = rings.flatMap((ring) => ring.slice(1).map((end, index) => [ring[index], end]));
  return edges.reduce((least, ends) => {
    const [from, to] = ends.map(([x, y]) => L.point(x, y));
    return Math.min(least, L.LineUtil.pointToSegmentDistance(L.point(lon, lat), from, to));
  }, Infinity);
}

// Land beside a selection may belong to a region that was left out, which has its own prices.
function mayBeLeftOut(point) {
  if (!DATA.is_selection) return false;
  const states = /** @type {L.Polygon[]} */ (FOLIUM.states?.getLayers());
  return !states || states.some(({ feature }) => holds(ringsOf(feature.geometry), point));
}

// The region that holds a point, or else the nearest if it is just offshore, or else -1.
function regionAt(point) {
  const inside = OUTLINES.findIndex(({ rings, box }) => box.contains(point) && holds(rings, point));
  if (inside >= 0 || mayBeLeftOut(point)) return inside;
  const reach = L.latLng(point).toBounds(3 * COAST_DEGREES * 111e3);
  const gaps = OUTLINES.map(({ rings, box }) =>
    box.intersects(reach) ? degreesTo(rings, point) : Infinity,
  );
  const least = Math.min(...gaps);
  return least <= COAST_DEGREES ? gaps.indexOf(least) : -1;
}

// How far a point is from another, and on which side of it.
function bearing(to, from) {
  const [[lat, lon], [fromLat, fromLon]] = [to, from];
  const narrowing = Math.cos(((lat + fromLat) / 2 / 180) * Math.PI);
  const east = (lon - fromLon) * KM_PER_DEGREE.east * narrowing;
  const north = (lat - fromLat) * KM_PER_DEGREE.north;
  const eighths = Math.round(Math.atan2(east, north) / (Math.PI / 4));
  return { km: Math.hypot(east, north), side: SIDES.at(eighths) };
}

function nearestTown(point) {
  const away = TOWNS.name.map((_, town) => bearing(point, townPoint(town)).km);
  const town = away.indexOf(Math.min(...away));
  return town < 0
    ? ""
    : nearTown(TOWNS.name[town], away[town], bearing(point, townPoint(town)).side);
}

// A park is known only by a point and an area, so this is how far the point is beyond its reach.
function nearestPark(point) {
  return LAND.parks
    .map(({ name, latitude, longitude, reach_km: reach }) => ({
      name,
      km: Math.max(bearing(point, [latitude, longitude]).km - reach, 0),
    }))
    .reduce((nearest, other) => (other.km < nearest.km ? other : nearest));
}

// A plant of one technology at a point, valued as `--sites` values it.
class PointPlant {
  constructor(technology, point, region, view) {
    const cells = LAND.technologies[technology];
    const cell = cells.lattice ? cellAt(cells.lattice, point) : region;
    this.technology = technology;
    this.km = networkKm(point);
    this.capacityFactor = cell < 0 || Number.isNaN(this.km) ? NaN : at(cells.capacity_factor, cell);
    this.resource = cell < 0 ? NaN : at(cells.resource, cell);
    this.isFilled = cells.is_filled[cell] === 1;
    this.plant = cells.plant[cell] ?? 0;
    const study = new Case("regions", technology, view);
    this.value = study.value(region, this.capacityFactor, this.km, view.mw, this.plant);
  }

  // The low and high of NPV and LCOE, and the chance of paying. Mirrors monte_carlo.py.
  get risk() {
    const all = DATA.point_draws;
    if (!all || !(this.capacityFactor > 0)) return null;
    const own = all.technologies[this.technology];
    const { plant, schedule, pv, rate } = this.value;
    const [[rows, columns], [least, most]] = [own.shape, own.resource_range];
    const row = (this.capacityFactor / own.most_capacity_factor) * (rows - 1);
    const outputAt = (factor) => {
      const column = ((factor - least) / (most - least)) * (columns - 1);
      return interpolated(own.output[this.plant], columns, rows, row, column);
    };
    const scale = this.capacityFactor / outputAt(1);
    const values = indices(all.count).map((draw) => {
      const om = at(own.om, draw);
      const exchange = plant.inNaira ? at(all.exchange_rate, draw) : 1;
      const drawn = {
        ...plant,
        capacityFactor: scale * outputAt(at(own.resource, draw)),
        tariff: (plant.tariff * at(all.tariff, draw)) / exchange,
        capex: plant.capex * at(own.capex, draw),
        fixedOm: plant.fixedOm * om,
        omShare: plant.omShare * om,
        variableOm: plant.variableOm * om,
      };
      return new Valuation(drawn, schedule, pv, rate);
    });
    const range = (key) => {
      const sorted = Float64Array.from(values, (value) => value[key]).sort();
      return [0.1, 0.9].map((share) => sorted[Math.round(share * (all.count - 1))]);
    };
    const paying = values.filter((value) => value.npv > 0).length;
    return { npv: range("npv"), lcoe: range("lcoe"), chance: paying / all.count };
  }
}

const plantsAt = (point, region, view) =>
  TECHNOLOGIES.map((technology) => new PointPlant(technology, point, region, view));

// The plant of the technology in view, or the better one.
const plantInView = (plants, view) =>
  plants.find((one) => one.technology === view.technology) ?? plants.reduce(betterOf);

const inKm = (size) => `${plain(Number(size.toPrecision(2)))} km`;

// Says how large the cells are, and from what size they were coarsened.
function cellSizes(technologies) {
  const sizes = technologies.map((name) => {
    const { lattice, source_km: source } = LAND.technologies[name];
    if (!lattice) return "one value a region";
    const change = source < lattice.cell_km ? "coarsened" : "resampled";
    return `${inKm(lattice.cell_km)} cells${source ? `, ${change} from ${inKm(source)}` : ""}`;
  });
  if (new Set(sizes).size === 1) return `${capitalised(sizes[0])}.`;
  return sizes.map((size, index) => `${capitalised(technologies[index])}: ${size}.`).join(" ");
}
