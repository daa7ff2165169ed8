// The land layer: every cell coloured by its worth at the sliders' settings.

const LAND_METRICS = ["npv_usd_per_kw", "lcoe_usd_per_kwh"];
const MERCATOR = L.CRS.EPSG3857;

// A rectangle of pixels on the Web Mercator map. `corner` is its top left at that zoom.
class Frame {
  constructor(corner, width, height, zoom) {
    this.corner = corner;
    this.width = width;
    this.height = height;
    this.zoom = zoom;
    const centre = (x, y) => MERCATOR.pointToLatLng(corner.add([x + 0.5, y + 0.5]), zoom);
    this.lons = indices(width).map((x) => centre(x, 0).lng);
    this.lats = indices(height).map((y) => centre(0, y).lat);
  }

  pixelOf(lat, lon) {
    return MERCATOR.latLngToPoint(L.latLng(lat, lon), this.zoom).subtract(this.corner);
  }

  // The region that holds each pixel, or -1. Each row is filled between an outline's crossings.
  owners() {
    const { width, height, lons, lats } = this;
    const owner = new Int32Array(width * height).fill(-1);
    const box = L.latLngBounds([lats[0], lons[0]], [lats.at(-1), lons.at(-1)]);
    const within = (pixel, most) => Math.min(Math.max(Math.ceil(pixel - 0.5), 0), most);
    for (const [region, outline] of OUTLINES.entries()) {
      if (!outline.box.intersects(box)) continue;
      const crossings = new Map();
      for (const ring of outline.rings) {
        const corners = ring.map(([lon, lat]) => this.pixelOf(lat, lon));
        for (let corner = 1; corner < corners.length; corner++) {
          const [a, b] = [corners[corner - 1], corners[corner]];
          const end = within(Math.max(a.y, b.y), height);
          for (let y = within(Math.min(a.y, b.y), height); y < end; y++) {
            if (!crossings.has(y)) crossings.set(y, []);
            crossings
              .get(y)
              .push(within(a.x + ((y + 0.5 - a.y) / (b.y - a.y)) * (b.x - a.x), width));
          }
        }
      }
      for (const [y, xs] of crossings) {
        xs.sort((a, b) => a - b);
        for (let pair = 1; pair < xs.length; pair += 2)
          owner.fill(region, y * width + xs[pair - 1], y * width + xs[pair]);
      }
    }
    // Simplified outlines leave specks between neighbours.
    for (let pixel = width; pixel < owner.length - width; pixel++) {
      if (owner[pixel] >= 0) continue;
      if (owner[pixel - 1] >= 0 && owner[pixel + 1] >= 0) owner[pixel] = owner[pixel - 1];
      else if (owner[pixel + width] >= 0) owner[pixel] = owner[pixel - width];
    }
    return owner;
  }

  // The row of a grid under each row of pixels, and likewise its columns.
  over(lattice) {
    return {
      lattice,
      rows: Int32Array.from(this.lats, (lat) => rowAt(lattice, lat)),
      columns: Int32Array.from(this.lons, (lon) => columnAt(lattice, lon)),
    };
  }
}

// The red, green and blue of a colour such as "#1766a3".
const channelsOf = (colour) =>
  [1, 3, 5].map((start) => Number.parseInt(colour.slice(start, start + 2), 16));
// A colour as the four bytes of a canvas's pixel.
const pixelValue = (colour) => new Uint32Array(Uint8Array.of(...channelsOf(colour), 255).buffer)[0];

// A frame's land, cut into pieces that each lie in one region and in one cell of every grid. The
// cutting is done once, so a slider's step only has to value the pieces.
class LandPicture {
  constructor(frame) {
    const { width, height } = frame;
    const owner = frame.owners();
    const grids = [...Object.values(LAND.technologies), LAND.network]
      .filter((grid) => grid?.lattice)
      .map(({ lattice }) => frame.over(lattice));
    const repeats = (count, side) =>
      indices(count).map(
        (step) => step > 0 && grids.every((grid) => grid[side][step] === grid[side][step - 1]),
      );
    const [asLeft, asAbove] = [repeats(width, "columns"), repeats(height, "rows")];
    const excluded = frame.over(LAND.excluded.lattice);
    const piece = new Int32Array(owner.length).fill(-1);
    const isExcluded = new Uint8Array(owner.length);
    const firstPixels = [];
    for (let y = 0, pixel = 0; y < height; y++) {
      for (let x = 0; x < width; x++, pixel++) {
        const region = owner[pixel];
        if (region < 0) continue;
        if (asLeft[x] && owner[pixel - 1] === region) piece[pixel] = piece[pixel - 1];
        else if (asAbove[y] && owner[pixel - width] === region) piece[pixel] = piece[pixel - width];
        else piece[pixel] = firstPixels.push(pixel) - 1;
        const cell = cellOf(excluded.lattice, excluded.rows[y], excluded.columns[x]);
        if (cell >= 0) isExcluded[pixel] = LAND.excluded.index[cell];
      }
    }
    this.frame = frame;
    this.piece = piece;
    this.isExcluded = isExcluded;
    this.firstPixels = Int32Array.from(firstPixels);
    this.region = this.firstPixels.map((pixel) => owner[pixel]);
    this.km = LAND.network
      ? this.valuesOf(LAND.network, "km")
      : new Float64Array(firstPixels.length);
    this.image = new ImageData(width, height);
    this.gathered = {};
  }

  // One of a grid's values in each piece.
  valuesOf(grid, key) {
    if (!grid.lattice) return Float64Array.from(this.region, (region) => at(grid[key], region));
    const { lattice, rows, columns } = this.frame.over(grid.lattice);
    const { width } = this.frame;
    return Float64Array.from(this.firstPixels, (pixel) => {
      const cell = cellOf(lattice, rows[Math.floor(pixel / width)], columns[pixel % width]);
      return cell < 0 ? NaN : at(grid[key], cell);
    });
  }

  cells(technology, key) {
    this.gathered[technology + key] ??= this.valuesOf(LAND.technologies[technology], key);
    return this.gathered[technology + key];
  }

  // Each piece's NPV per kW, or its LCOE over its tariff, for the technology in view.
  worth(view, metric) {
    const { region, km } = this;
    const shade = new Float64Array(region.length).fill(NaN);
    const leastNeeded = new Float64Array(region.length).fill(Infinity);
    const isNpv = metric === "npv_usd_per_kw";
    for (const technology of technologiesIn(view)) {
      const study = new Case("regions", technology, view);
      const [output, kind] = ["capacity_factor", "plant"].map((key) => this.cells(technology, key));
      const plants = study.terms.plants.map(() => []);
      for (let piece = 0; piece < region.length; piece++) {
        if (Number.isNaN(output[piece])) continue;
        plants[kind[piece]][region[piece]] ??= study.value(
          region[piece],
          0,
          0,
          NaN,
          kind[piece],
        ).plant;
        const plant = plants[kind[piece]][region[piece]];
        plant.capacityFactor = output[piece];
        plant.connection = study.terms.connection * km[piece];
        const value = new Valuation(plant, study.schedule, study.pv, study.rate);
        const needed = output[piece] > 0 ? value.roughBreakEvenTariff : Number.MAX_VALUE;
        if (needed > leastNeeded[piece]) continue;
        leastNeeded[piece] = needed;
        shade[piece] = isNpv ? value.npv : output[piece] > 0 ? value.lcoe / plant.tariff : Infinity;
      }
    }
    return shade;
  }

  // With no `values`, only the excluded land is drawn.
  paint(canvas, values, scale, showsExcluded) {
    const { piece, isExcluded, image } = this;
    const colours = new Uint32Array(this.region.length);
    if (values) {
      const [classes, missing] = [scale.colours.map(pixelValue), pixelValue(PALETTE.missing)];
      for (let one = 0; one < values.length; one++)
        colours[one] = Number.isNaN(values[one]) ? missing : classes[scale.classOf(values[one])];
    }
    const [pixels, muted] = [new Uint32Array(image.data.buffer), pixelValue(PALETTE.excluded)];
    for (let pixel = 0; pixel < pixels.length; pixel++) {
      if (piece[pixel] >= 0)
        pixels[pixel] = showsExcluded && isExcluded[pixel] ? muted : colours[piece[pixel]];
    }
    if (canvas.width !== image.width || canvas.height !== image.height)
      Object.assign(canvas, { width: image.width, height: image.height });
    canvas.getContext("2d").putImageData(image, 0, 0);
  }
}

// Each colour as three shades, which lean towards the colours on either side of it.
const shadesOf = (colours) =>
  colours.flatMap((colour, index) =>
    [-1, 0, 1].map((side) => {
      const [own, other] = [colour, colours[index + side] ?? colour].map(channelsOf);
      const mixed = own.map((part, channel) => Math.round((2 * part + other[channel]) / 3));
      return `#${mixed.map((part) => part.toString(16).padStart(2, "0")).join("")}`;
    }),
  );

// Steps that double each way from break-even, so that land near it is told apart, and so is the
// best. They hold still until the best places, or most of the others, would run off the end.
function landNpvScale(rows, money) {
  const npv = sortedKnown(rows.map((row) => row.value.npv));
  const quantile = (share) => npv[Math.round(share * (npv.length - 1))] ?? 0;
  const doubling = (first, count, reach) => {
    const widening = Math.max(Math.ceil(Math.log2(Math.max(reach, 1) / first)) + 1 - count, 0);
    return indices(count).map((step) => first * 2 ** (widening + step));
  };
  const losses = doubling(50, PALETTE.losses.length, -quantile(0.5)).map((loss) => -loss);
  const ends = [...losses.reverse(), 0, ...doubling(25, PALETTE.gains.length, quantile(0.98))];
  const thirds = ends
    .slice(1)
    .flatMap((end, step) =>
      [0, 1, 2].map((third) => ends[step] + (third * (end - ends[step])) / 3),
    );
  const label = (value) => brief(value * money.perUnit);
  const colours = [...shadesOf(PALETTE.losses), ...shadesOf(PALETTE.gains)];
  const scale = scaleOf(thirds.slice(1), colours, label, ["Loses money", "Pays"]);
  return { ...scale, ticks: ends.slice(1, -1).map(label) };
}

// One canvas under the borders and names, painted again whenever the map moves.
class LandLayer {
  constructor(map) {
    this.map = map;
    this.canvas = el("canvas", { class: "land leaflet-zoom-hide" });
    this.picture = null;
    this.layer = null;
    map.getPane("grids").append(this.canvas);
    map.on("moveend resize", () => this.draw());
  }

  // `valuesIn(picture)` gives each piece's value on the `scale`. Without it, the regions' own
  // colours show, and the excluded land lies over them.
  show({ valuesIn, scale, showsExcluded, opacity }) {
    this.layer = { valuesIn, scale, showsExcluded };
    Object.assign(this.map.getPane("grids").style, { zIndex: valuesIn ? 350 : 420, opacity });
    this.draw();
  }

  draw() {
    const { map, canvas } = this;
    const { valuesIn, scale, showsExcluded } = this.layer ?? {};
    const [size, zoom] = [map.getSize(), map.getZoom()];
    canvas.hidden = !(valuesIn || showsExcluded) || !(size.x > 0 && size.y > 0);
    if (canvas.hidden) return;
    const origin = map.containerPointToLayerPoint([0, 0]).round();
    const corner = origin.add(map.getPixelOrigin());
    const key = [corner, size, zoom].join();
    if (key !== this.key) this.picture = new LandPicture(new Frame(corner, size.x, size.y, zoom));
    this.key = key;
    L.DomUtil.setPosition(canvas, origin);
    this.picture.paint(canvas, valuesIn?.(this.picture), scale, showsExcluded);
  }
}

function excludedKeys() {
  const names = LAND.excluded.names.slice(1);
  return [
    ...(names.length ? [colourKey(`Excluded: ${names.join(", ")}`, PALETTE.excluded)] : []),
    ...LAND.undrawn.map((name) => el("small", {}, `${name} is excluded, but not drawn.`)),
  ];
}
