// Regions, their labels and any sites on one of folium's Leaflet maps.

const LEVELS = DATA.sites ? ["regions", "sites"] : ["regions"];
const BORDER = { color: "#2b343d", weight: 0.8, opacity: 0.75, fill: false };

class Choropleth {
  // `describe(level, index, latLng)` gives a tooltip's content, and `choose` with the same
  // arguments answers a click. `onMiss(latLng)` answers a click on no place.
  constructor(map, regions, describe, choose, onMiss = null) {
    this.map = map;
    this.shapes = [];
    this.colours = [];
    this.opacity = null;
    this.level = LEVELS.at(-1);
    this.labels = L.layerGroup().addTo(map);
    this.marks = L.layerGroup().addTo(map);
    this.tip = L.tooltip({ direction: "top", offset: [0, -8], opacity: 1 });
    this.sites = DATA.map.sites && new SiteLayer(map, DATA.map.sites);
    this.towns = new TownLayer(map, () => this.labelBoxes());
    map.setMaxZoom(16);
    map.attributionControl.setPrefix(false);
    for (const [name, zIndex] of [
      ["backdrop", 300],
      ["grids", 350],
      ["borders", 455],
      ["marks", 460],
    ]) {
      Object.assign(map.createPane(name).style, { zIndex, pointerEvents: "none" });
    }
    this.markRenderer = L.svg({ pane: "marks" });
    this.drawStates(regions);
    regions.eachLayer((shape) => {
      this.shapes[shape.feature.properties.index] = shape;
    });

    let region = -1;
    regions.on("mouseover click", (event) => {
      region = event.propagatedFrom.feature.properties.index;
    });
    regions.on("mouseout", () => {
      region = -1;
    });
    const under = (event) => {
      const site = this.sites ? this.sites.near(event.containerPoint) : -1;
      return site >= 0 ? ["sites", site] : region >= 0 ? ["regions", region] : null;
    };
    map.on("mousemove", (event) => {
      const place = under(event);
      if (place)
        this.tip
          .setLatLng(event.latlng)
          .setContent(describe(...place, event.latlng))
          .addTo(map);
      else this.tip.remove();
    });
    map.on("mouseout", () => this.tip.remove());
    map.on("click", (event) => {
      const place = under(event);
      if (place) choose(...place, event.latlng);
      else onMiss?.(event.latlng);
    });
    map.on("zoomend", () => this.drawLabels());
  }

  // Nigeria's states lie behind a part of the country, and their borders over districts and sites.
  drawStates(regions) {
    const add = (layer, pane, style) => {
      const options = { pane, interactive: false, style: { ...style, renderer: L.svg({ pane }) } };
      L.geoJSON(layer.toGeoJSON(), options).addTo(this.map);
    };
    const behind = { color: "#cfccc4", weight: 0.6, fillColor: PALETTE.backdrop, fillOpacity: 0.5 };
    if (DATA.map.has_backdrop) add(FOLIUM.states, "backdrop", behind);
    if (DATA.map.has_districts) add(FOLIUM.states, "borders", BORDER);
    else if (DATA.map.sites) add(regions, "borders", BORDER);
  }

  // Whether the map still shows what `fit` last showed.
  get isFitted() {
    if (!this.fitted) return true;
    const [now, then] = [this.map.getCenter(), this.fitted.centre].map((at) =>
      this.map.project(at),
    );
    return this.map.getZoom() === this.fitted.zoom && now.distanceTo(then) < 3;
  }

  fit() {
    this.map.invalidateSize({ animate: false });
    this.map.fitBounds(DATA.map.bounds[this.level], { animate: false, padding: [6, 6] });
    this.fitted = { zoom: this.map.getZoom(), centre: this.map.getCenter() };
    this.drawLabels();
    this.towns.draw();
  }

  // Colour the regions, or the sites over plain regions.
  show(level, colours, opacity = 1) {
    const onSites = level === "sites";
    this.towns.zoomDelay = onSites ? 1.5 : 0;
    this.paint(onSites ? this.shapes.map(() => PALETTE.backdrop) : colours, opacity, onSites);
    this.sites?.paint(onSites ? colours : []);
    if (level !== this.level) {
      this.level = level;
      if (this.map.getContainer().clientWidth) this.fit();
    }
  }

  paint(colours, opacity, isPlain) {
    const isFine = DATA.map.has_districts || !DATA.map.labels.length;
    const outline = {
      color: !opacity ? BORDER.color : isPlain ? "#aaa69b" : "#ffffff",
      weight: isFine ? 0.4 : BORDER.weight,
      opacity: opacity ? 1 : isFine ? 0.35 : BORDER.opacity,
    };
    colours.forEach((fillColor, index) => {
      // Restyling redraws the whole layer, which is wasted on a fill that cannot be seen.
      if ((opacity && fillColor !== this.colours[index]) || opacity !== this.opacity) {
        this.shapes[index].setStyle({ ...outline, fillColor, fillOpacity: opacity });
      }
    });
    const isUnchanged = !opacity && this.opacity === 0;
    this.colours = colours;
    this.opacity = opacity;
    this.tip.remove();
    if (!isUnchanged) this.drawLabels();
  }

  // A name where it fits, else its code.
  labelTexts() {
    const pixelsPerDegree = (256 * 2 ** this.map.getZoom()) / 360;
    return DATA.map.labels.map(([name, code, lat, lon, room]) => {
      const pixels = room * pixelsPerDegree;
      return [name.length * 5 < pixels ? name : pixels > 9 ? code : "", [lat, lon]];
    });
  }

  labelBoxes() {
    return this.labelTexts().map(([text, place]) => {
      const half = textWidth(text, 12) / 2;
      return boxAround(this.map.latLngToContainerPoint(place), half, half, 6);
    });
  }

  drawLabels() {
    this.labels.clearLayers();
    this.labelTexts().forEach(([text, place], index) => {
      const isOnOwnFill = this.opacity === 1 && DATA.map.labels.length === this.shapes.length;
      const onDark = isOnOwnFill && PALETTE.dark.includes(this.colours[index]);
      const html = el("span", { class: onDark ? "on-dark" : null }, text);
      const icon = L.divIcon({ className: "map-label", html, iconSize: [0, 0] });
      this.labels.addLayer(L.marker(place, { icon, interactive: false, keyboard: false }));
    });
  }

  // Outline a region. Rings and dots are lists of [latitude, longitude].
  mark(region, rings, dots = []) {
    const style = { renderer: this.markRenderer, interactive: false, color: "#111111", weight: 2 };
    this.marks.clearLayers();
    if (region >= 0)
      this.marks.addLayer(L.polygon(this.shapes[region].getLatLngs(), { ...style, fill: false }));
    const dot = { ...style, weight: 1, radius: 2.5, fillColor: "#ffd23f", fillOpacity: 1 };
    for (const place of dots) this.marks.addLayer(L.circleMarker(place, dot));
    for (const place of rings)
      this.marks.addLayer(L.circleMarker(place, { ...dot, weight: 2, radius: 5 }));
  }
}

const dotFor = (mapSize) => (mapSize.x < 450 ? 2.4 : 3.8);

// One canvas: a Leaflet layer for each of 100,000 sites would stall the page.
class SiteLayer {
  constructor(map, { lon, lat }) {
    this.map = map;
    this.colours = [];
    this.radius = 3;
    this.x = [];
    this.y = [];
    this.world = Array.from(lon, (x, index) =>
      Number.isNaN(x + lat[index]) ? { x: NaN, y: NaN } : map.project([lat[index], x], 0),
    );
    this.canvas = el("canvas", { class: "sites leaflet-zoom-hide" });
    Object.assign(map.createPane("sites").style, { zIndex: 450, pointerEvents: "none" });
    map.getPane("sites").append(this.canvas);
    map.on("moveend resize", () => this.paint(this.colours));
  }

  paint(colours) {
    const { map, canvas } = this;
    const size = map.getSize();
    const [zoom, corner] = [2 ** map.getZoom(), map.getPixelBounds().min];
    const sharpness = window.devicePixelRatio || 1;
    this.colours = colours;
    this.x = this.world.map((point) => point.x * zoom - corner.x);
    this.y = this.world.map((point) => point.y * zoom - corner.y);
    Object.assign(canvas, { width: size.x * sharpness, height: size.y * sharpness });
    Object.assign(canvas.style, { width: `${size.x}px`, height: `${size.y}px` });
    L.DomUtil.setPosition(canvas, map.containerPointToLayerPoint([0, 0]));
    const shown = indices(colours.length).filter(
      (site) =>
        this.x[site] > 0 && this.x[site] < size.x && this.y[site] > 0 && this.y[site] < size.y,
    );
    const radius =
      shown.length < 50 ? 7 : shown.length < 300 ? 5 : shown.length < 3000 ? dotFor(size) : 1.5;
    this.radius = radius;
    const pen = canvas.getContext("2d");
    pen.scale(sharpness, sharpness);
    Object.assign(pen, { lineWidth: radius < 5 ? 0.5 : 1.2, strokeStyle: BORDER.color });
    for (const site of shown) {
      pen.fillStyle = colours[site];
      if (radius < 2) {
        pen.fillRect(this.x[site] - radius, this.y[site] - radius, 2 * radius, 2 * radius);
      } else {
        pen.beginPath();
        pen.arc(this.x[site], this.y[site], radius, 0, 2 * Math.PI);
        pen.fill();
        pen.stroke();
      }
    }
  }

  near(point) {
    let [nearest, least] = [-1, (this.radius + 3) ** 2];
    for (let site = 0; site < this.colours.length; site++) {
      const squared = (this.x[site] - point.x) ** 2 + (this.y[site] - point.y) ** 2;
      if (squared < least) [nearest, least] = [site, squared];
    }
    return nearest;
  }
}

// Refit when the layout changes the map's size, unless the reader has moved the map.
function keepFitted(choropleth) {
  const container = choropleth.map.getContainer();
  const refit = () => {
    if (Math.min(container.clientWidth, container.clientHeight) < 50) return;
    if (choropleth.isFitted) choropleth.fit();
    else choropleth.map.invalidateSize({ animate: false });
  };
  new ResizeObserver(refit).observe(container);
  window.matchMedia("print").addEventListener("change", refit);
  refit();
}
