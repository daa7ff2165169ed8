// The screening page: one function draws everything from the view.

const baselines = {};
let shown = null;

// The results at the run's own settings. Colour scales take their range from these.
function baselineOf({ level, technology }) {
  return () => (baselines[level + technology] ??= outcomes(level, technology, DATA.start));
}

const opensOnLand = !DATA.sites && TECHNOLOGIES.every((name) => LAND.technologies[name].lattice);
const allMetrics = metricsFor({ ...DATA.start, level: "regions" }, CURRENCIES.usd, null);
const view = new View(
  {
    ...DATA.start,
    technology: "best",
    metric: "npv_usd_per_kw",
    currency: "usd",
    tab: "map",
    level: LEVELS.at(-1),
    place: -1,
    overlay: opensOnLand ? "land" : "",
    at: "",
    pins: "",
    mw: DATA.site_mw,
    locations: "",
    exclusions: "on",
    sort: "rank",
    search: "",
  },
  {
    ...SLIDERS,
    technology: [...TECHNOLOGIES, "best"],
    metric: [...Object.keys(allMetrics), "break_even_naira_depreciation"],
    level: LEVELS,
    currency: Object.keys(CURRENCIES),
    paid: Object.keys(CURRENCIES),
    tab: ["map", "compare", "supply"],
    overlay: ["land", "", ...TECHNOLOGIES.filter((name) => LAND.technologies[name].legend)],
    prices: Object.keys(DATA.technologies[TECHNOLOGIES[0]].prices),
    mw: { min: Number.MIN_VALUE, max: Number.MAX_VALUE },
    place: { min: -1, max: Infinity },
  },
  draw,
);

function choose(level, place) {
  view.change({ level, place, at: "" });
  if (view.state.tab !== "supply") revealPanel();
}

// Opens a point, and under it the region that holds it.
function openPoint(point) {
  const place = view.state.level === "regions" ? regionAt(point) : -1;
  view.change({ at: pointText(point), place });
  revealPanel("point-name");
}

function bringIntoView(point) {
  if (point && regionAt(point) >= 0) maps[0].map.panInside(point, { animate: false });
}

function goToPoint(point) {
  openPoint(point);
  bringIntoView(point);
}

function onMapClick(level, place, { lat, lng }) {
  if (level === "sites" || view.state.tab === "supply") choose(level, place);
  else openPoint([lat, lng]);
}

// Otherwise the last point's figures would stay open, and be read as this one's.
function onClickOutside(latLng) {
  const { lat, lng } = latLng.wrap();
  if (view.state.tab !== "supply") openPoint([lat, lng]);
}

const chooseRow = (row) => choose(view.state.level, row.index);

// Many sites share a name, so each is given with its region.
function placed(row) {
  const where = row.study.places === DATA.sites ? [row.region, row.label("caution")] : [];
  return where.some(Boolean) ? `${row.name} (${where.filter(Boolean).join("; ")})` : row.name;
}

const paysInWords = (technology, npv) =>
  `${capitalised(technology)} ${npv > 0 ? "pays" : "does not pay"} ${TAX_BASIS}`;

function cellTooltip(region, point, state) {
  const money = CURRENCIES[state.currency];
  const { technology, value } = plantInView(plantsAt(point, region, { ...state, mw: NaN }), state);
  return el(
    "div",
    {},
    el("strong", {}, `This point in ${at(DATA.regions.name, region)}`),
    el("div", {}, Number.isNaN(value.npv) ? "No data" : paysInWords(technology, value.npv)),
    factList([
      [`NPV, ${money.symbol}/kW`, money.perKw(value.npv)],
      [`LCOE, ${money.symbol}/kWh`, money.perKwh(value.lcoe)],
    ]),
  );
}

function tooltipAt(rateKey) {
  return (level, place, { lat, lng }) => {
    const state = { ...view.state, rate: view.state[rateKey] };
    if (level === "regions" && layerOf(state)) return cellTooltip(place, [lat, lng], state);
    const [row] = outcomes(level, state.technology, state, [place]);
    const lines = [...new Set([state.metric, ...LAND_METRICS])].map((key) => shown.metrics[key]);
    return el(
      "div",
      {},
      el("strong", {}, placed(row)),
      row.whereabouts && el("div", { class: "small" }, row.whereabouts),
      el(
        "div",
        {},
        Number.isNaN(row.viable) ? row.note : paysInWords(row.technology, row.value.npv),
      ),
      factList(lines.map((metric) => [`${metric.short}, ${metric.unit}`, metric.cell(row)])),
    );
  };
}

const secondRegions = L.geoJSON(FOLIUM.regions.toGeoJSON(), FOLIUM.regions.options);
secondRegions.addTo(FOLIUM.maps[1]);
const maps = [
  new Choropleth(FOLIUM.maps[0], FOLIUM.regions, tooltipAt("rate"), onMapClick, onClickOutside),
  new Choropleth(FOLIUM.maps[1], secondRegions, tooltipAt("rate2"), onMapClick, onClickOutside),
];
const lands = FOLIUM.maps.map((map) => new LandLayer(map));
const pinMarks = L.layerGroup().addTo(FOLIUM.maps[0]);
const table = new RankTable(
  (changes) => view.change(changes),
  chooseRow,
  maps[0],
  (region) => at(DATA.regions.name, region),
);

function drawHeadline(rows, state, money) {
  const { noun } = DATA[state.level];
  const paying = (list) => fixed(list.filter((row) => row.viable === true).length);
  const assessed = (list) => fixed(list.filter((row) => !Number.isNaN(row.viable)).length);
  const subject = state.technology === "best" ? inWords(TECHNOLOGIES, "or") : state.technology;
  const isRough = (name) => DATA.technologies[name]?.is_indicative;
  byId("headline").textContent =
    `${capitalised(subject)} pays in ${paying(rows)} of ${assessed(rows)} ${noun} at ${ratePercent(state.rate)}, ${TAX_BASIS}`;
  const cheapest = rows.find((row) => row.rank === 1);
  const others = TECHNOLOGIES.filter((name) => name !== state.technology).map(
    (name) =>
      `${capitalised(name)} pays in ${paying(outcomes(state.level, name, state))}${isRough(name) ? " (indicative)" : ""}.`,
  );
  const lacking = rows.filter((row) => Number.isNaN(row.viable)).length;
  byId("lede").textContent = [
    cheapest &&
      `${placed(cheapest)} is cheapest${state.technology === "best" ? `, with ${cheapest.technology}` : ""}${lcoeIsBreakEven(state) ? ", at" : ". It needs"} ` +
        `${money.perKwh(cheapest.break_even_tariff_usd_per_kwh)}/kWh against a tariff of ${money.perKwh(cheapest.tariff_usd_per_kwh)}.`,
    isRough(state.technology) && `${capitalised(subject)} figures are indicative.`,
    ...others,
    lacking && `No result for ${fixed(lacking)} more.`,
  ]
    .filter(Boolean)
    .join(" ");
  say("caveat", nairaCaveat(state, cheapest));
}

// `which` is the first map or the second. `scale` is that of the layer in view.
function drawMap(which, rows, state, colourOf, scale) {
  const [choropleth, layer, onSites] = [maps[which], layerOf(state), state.level === "sites"];
  const opacity = control("basemap")?.checked ? 0.7 : 1;
  const settings = { ...state, rate: which ? state.rate2 : state.rate };
  const valuesIn = (picture) =>
    layer === "land" ? picture.worth(settings, state.metric) : picture.cells(layer, "resource");
  lands[which].show({
    valuesIn: layer ? valuesIn : null,
    scale,
    showsExcluded: state.exclusions,
    opacity,
  });
  choropleth.show(state.level, rows.map(colourOf), layer ? 0 : opacity);
  const chosen = rows[state.place];
  const pointsOf = (row) => bestLocations(row).map(({ point }) => point);
  const firsts =
    state.locations && !onSites ? rows.flatMap((row) => pointsOf(row).slice(0, 1)) : [];
  if (onSites) {
    const { lat, lon } = DATA.map.sites;
    choropleth.mark(
      -1,
      chosen && !Number.isNaN(lat[state.place] + lon[state.place])
        ? [[lat[state.place], lon[state.place]]]
        : [],
    );
  } else {
    choropleth.mark(chosen ? state.place : -1, chosen ? pointsOf(chosen) : [], firsts);
  }
}

function drawPinMarks(state) {
  const mark = (point, kind, text) => {
    const icon = L.divIcon({
      className: `pin ${kind}`,
      html: el("span", {}, text),
      iconSize: [18, 18],
    });
    pinMarks.addLayer(
      L.marker(point, { icon, interactive: false, keyboard: false, pane: "tooltipPane" }),
    );
  };
  pinMarks.clearLayers();
  for (const [index, text] of pinsOf(state).entries()) mark(parsePoint(text), "", index + 1);
  if (parsePoint(state.at)) mark(parsePoint(state.at), "open", "");
}

function legendNote(state, metric, money) {
  if (metric.isRisk) return riskCaption(state, money);
  const size = DATA.has_network ? "For a large plant." : "";
  const cells = layerOf(state) === "land" ? [cellSizes(technologiesIn(state)), size] : [];
  return [...cells, metric.note].filter(Boolean).join(" ");
}

function drawRanking(rows, state, metrics, colourOf) {
  const keys = new Set(["lcoe_usd_per_kwh", "npv_usd_per_kw", state.metric]);
  if (keys.size < 3) keys.add(nairaMatters(state) ? "break_even_naira_depreciation" : "irr");
  const detail = (row) =>
    [
      (state.level === "sites" || DATA.regions.noun !== "states") &&
        (state.level === "sites" ? row.region : row.zone),
      row.label("caution"),
      state.technology === "best" && row.technology,
    ]
      .filter(Boolean)
      .join(" · ");
  const columns = [
    { key: "rank", label: "#", unit: "", value: (row) => row.rank, cell: (row) => fixed(row.rank) },
    nameColumn(capitalised(DATA[state.level].noun.slice(0, -1)), colourOf, detail),
    ...[...keys].map((key) => ({ ...metrics[key], label: metrics[key].short })),
  ];
  return table.draw(rows, columns, state, (row) => row.index === state.place);
}

function draw(state) {
  const money = CURRENCIES[state.currency];
  const metrics = metricsFor(state, money, baselineOf(state));
  if (!metrics[state.metric]) state.metric = "npv_usd_per_kw";
  const metric = metrics[state.metric];
  const rowsAt = (rate) => ranked(outcomes(state.level, state.technology, { ...state, rate }));
  const comparing = state.tab === "compare";
  const [rows, second] = [rowsAt(state.rate), comparing ? rowsAt(state.rate2) : []];
  const [layer, both] = [layerOf(state), rows.concat(second)];
  const isLandNpv = layer === "land" && state.metric === "npv_usd_per_kw";
  const scale = isLandNpv ? landNpvScale(both, money) : metric.scale(both);
  const colourOf = (row) => scale.colour(metric.shade(row));
  const grid = LAND.technologies[layer]?.legend;
  const layerScale = grid ? scaleOf(grid.breaks, grid.colours, plain) : scale;

  showControls(state, money, metrics);
  drawHeadline(rows, state, money);
  byId("excluded-keys").replaceChildren(...(state.exclusions ? excludedKeys() : []));
  if (grid) drawLegend(grid.title, layerScale, cellSizes([layer]));
  else drawLegend(metric.legend, scale, legendNote(state, metric, money));
  drawMap(0, rows, state, colourOf, layerScale);
  drawPinMarks(state);
  const caption = (rate, list) =>
    `At ${ratePercent(metric.isRisk ? nearestRunRate(rate) : rate)}${metric.isRisk ? "" : `: ${fixed(list.filter((row) => row.viable === true).length)} pay`}`;
  shown = { metrics, rows: drawRanking(rows, state, metrics, colourOf) };
  if (comparing) {
    drawMap(1, second, state, colourOf, layerScale);
    byId("first-caption").textContent = caption(state.rate, rows);
    byId("second-caption").textContent = caption(state.rate2, second);
    drawCostChart(
      rows,
      drawVerdictChanges(rows, second, state, chooseRow),
      state.place,
      state,
      money,
      chooseRow,
    );
    shown.rows = [...shown.rows, ...shown.rows.map((row) => second[row.index])];
  }
  if (state.tab === "supply")
    drawSupply(state.level === "regions" && rows[state.place] ? state.place : -1, state, money);
  drawPoint(state, money);
  drawPins(view, money, goToPoint);
  drawPanel(rows[state.place], state, money);
  document.body.classList.toggle("has-brief", state.level === "regions" && state.place in rows);
  say("panel-rival", rows[state.place] ? windLeadSentence(state.place, state, money) : "");
  drawTotals(rows, state, money);
}

byId("download").addEventListener("click", () => {
  const columns =
    view.state.level === "sites" ? ["site", ...DATA.columns, ...DATA.site_columns] : DATA.columns;
  downloadCsv(
    "harmattan-view.csv",
    [...columns, ...DATA.label_columns],
    shown.rows.map((row) => [
      ...columns.map((name) => row[name]),
      ...DATA.label_columns.map((name) => row.detail(name)),
    ]),
  );
});
connectLayout(view);
connectControls(view);
connectPoint(view, goToPoint);
connectPins(view);
connectBrief(() => {
  const { state } = view;
  const money = CURRENCIES[state.currency];
  drawBrief(state, money, landNpvScale(outcomes("regions", state.technology, state), money));
});
window.addEventListener("hashchange", () => bringIntoView(parsePoint(view.state.at)));
if (DATA.basemap.url) offerBasemap(FOLIUM.maps, () => view.change({}));
draw(view.state);
maps.forEach(keepFitted);
synchronise(...FOLIUM.maps);
redrawOnResize(() => draw(view.state));
