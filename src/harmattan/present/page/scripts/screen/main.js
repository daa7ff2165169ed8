// The screening page: one function draws everything from the view.

const baselines = {};
let shown = null;

// The results at the run's own settings. Colour scales take their range from these.
function baselineOf({ level, technology }) {
  return () => (baselines[level + technology] ??= outcomes(level, technology, DATA.start));
}

const allMetrics = metricsFor({ ...DATA.start, level: "regions" }, CURRENCIES.usd, null);
const view = new View(
  {
    ...DATA.start,
    technology: DATA.technology,
    metric: "npv_usd_per_kw",
    currency: "usd",
    tab: "map",
    level: LEVELS.at(-1),
    place: -1,
    overlay: "",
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
    overlay: ["", ...Object.keys(DATA.overlays)],
    place: { min: -1, max: Infinity },
  },
  draw,
);

function choose(level, place) {
  view.change({ level, place });
  revealPanel();
}

const chooseRow = (row) => choose(view.state.level, row.index);

// Many sites share a name, so each is given with its region.
function placed(row) {
  const where = row.study.places === DATA.sites ? [row.region, row.label("caution")] : [];
  return where.some(Boolean) ? `${row.name} (${where.filter(Boolean).join("; ")})` : row.name;
}

function tooltipAt(rateKey) {
  return (level, place) => {
    const { state } = view;
    const [row] = outcomes(level, state.technology, { ...state, rate: state[rateKey] }, [place]);
    const lines = [...new Set([state.metric, "npv_usd_per_kw", "lcoe_usd_per_kwh"])].map(
      (key) => shown.metrics[key],
    );
    const verdict = Number.isNaN(row.viable)
      ? row.note
      : `${capitalised(row.technology)} ${row.viable ? "pays" : "does not pay"} ${TAX_BASIS}`;
    return el(
      "div",
      {},
      el("strong", {}, placed(row)),
      row.whereabouts && el("div", { class: "small" }, row.whereabouts),
      el("div", {}, verdict),
      factList(lines.map((metric) => [`${metric.short}, ${metric.unit}`, metric.cell(row)])),
    );
  };
}

const secondRegions = L.geoJSON(FOLIUM.regions.toGeoJSON(), FOLIUM.regions.options);
secondRegions.addTo(FOLIUM.maps[1]);
const maps = [
  new Choropleth(FOLIUM.maps[0], FOLIUM.regions, tooltipAt("rate"), choose),
  new Choropleth(FOLIUM.maps[1], secondRegions, tooltipAt("rate2"), choose),
];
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
      `${placed(cheapest)} is cheapest${lcoeIsBreakEven(state) ? ", at" : ". It needs"} ` +
        `${money.perKwh(cheapest.break_even_tariff_usd_per_kwh)}/kWh against a tariff of ${money.perKwh(cheapest.tariff_usd_per_kwh)}.`,
    isRough(state.technology) && `${capitalised(subject)} figures are indicative.`,
    ...others,
    lacking && `No result for ${fixed(lacking)} more.`,
  ]
    .filter(Boolean)
    .join(" ");
  say("caveat", nairaCaveat(state, cheapest));
}

function drawMap(choropleth, rows, state, colourOf, overlaid) {
  const onSites = state.level === "sites";
  const opacity = overlaid ? 0 : control("basemap")?.checked ? 0.7 : 1;
  choropleth.show(state.level, rows.map(colourOf), opacity);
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
  const scale = metric.scale(rows.concat(second));
  const colourOf = (row) => scale.colour(metric.shade(row));
  const overlay = comparing ? null : DATA.overlays[state.overlay];
  const showsExcluded = state.exclusions && !comparing;

  showControls(state, money, metrics);
  drawHeadline(rows, state, money);
  for (const [name, layer] of Object.entries(FOLIUM.overlays)) {
    const isOn = name === "excluded" ? showsExcluded : overlay && name === state.overlay;
    if (isOn) layer.addTo(maps[0].map);
    else layer.remove();
  }
  drawExcludedKeys(showsExcluded && DATA.excluded);
  drawMap(maps[0], rows, state, colourOf, overlay);
  const caption = (rate, list) =>
    `At ${ratePercent(metric.isRisk ? nearestRunRate(rate) : rate)}${metric.isRisk ? "" : `: ${fixed(list.filter((row) => row.viable === true).length)} pay`}`;
  if (overlay) drawLegend(overlay.title, scaleOf(overlay.breaks, overlay.colours, plain));
  else drawLegend(metric.legend, scale, metric.isRisk ? riskCaption(state, money) : metric.note);
  shown = { metrics, rows: drawRanking(rows, state, metrics, colourOf) };
  if (comparing) {
    drawMap(maps[1], second, state, colourOf, null);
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
  drawPanel(rows[state.place], state, money);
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
if (DATA.basemap.url) offerBasemap(FOLIUM.maps, () => view.change({}));
for (const [name, layer] of Object.entries(FOLIUM.overlays))
  layer.options.pane = name === "excluded" ? name : "grids";
draw(view.state);
maps.forEach(keepFitted);
synchronise(...FOLIUM.maps);
redrawOnResize(() => draw(view.state));
