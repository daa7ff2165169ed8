// The page of `harmattan plan`: one function draws everything from the view.

const SWITCHES = ["rate", "share"];
let listedRows = [];

const view = new View(
  {
    ...DATA.start,
    metric: BY_AREA,
    level: "regions",
    place: -1,
    sort: `-${TOTAL}`,
    search: "",
  },
  {
    rate: PLANS.map((plan) => plan.rate),
    share: PLANS.map((plan) => plan.share),
    metric: [BY_AREA, ...METRICS.map(({ key }) => key)],
    level: ["regions"],
    place: { min: -1, max: REGIONS.names.length - 1 },
  },
  draw,
);

function choose(_level, place) {
  view.change({ place });
  revealPanel();
}

const planMap = FOLIUM.maps[0];
const tooltip = (_level, region) => regionTooltip(planOf(view.state), region);
const choropleth = new Choropleth(planMap, FOLIUM.regions, tooltip, choose);
const table = new RankTable(
  (changes) => view.change(changes),
  (row) => choose("regions", row.index),
  choropleth,
  (region) => REGIONS.names[region],
);
planMap.createPane("corridors").style.zIndex = "470";
planMap.createPane("symbols").style.zIndex = "480";
const corridorRenderer = L.svg({ pane: "corridors" });
const overlay = L.layerGroup().addTo(planMap);

function drawOverlay(state) {
  const plan = planOf(state);
  overlay.clearLayers();
  drawCorridors(overlay, planMap, corridorRenderer, plan);
  drawAreaCentres(overlay, corridorRenderer, plan);
  drawSymbols(overlay, planMap, plan);
  const tints = state.metric === BY_AREA && AREAS.names.length > 1;
  byId("excluded-keys").replaceChildren(
    ...symbolKeys(planMap, plan),
    ...corridorKeys(plan),
    tints ? colourKey("Each tint is an area, within which power moves freely") : "",
  );
}

function drawRegions(plan, state) {
  const [rows, colourOf] = [regionRows(plan), colouring(state.metric)];
  choropleth.show("regions", rows.map(colourOf));
  choropleth.mark(rows[state.place] ? state.place : -1, []);
  control("metric").value = state.metric;
  listedRows = table.draw(rows, regionColumns(colourOf), state, (row) => row.index === state.place);
  control("download").disabled = !plan.isReached;
  drawRegionPanel(plan, state.place);
}

function draw(state) {
  const plan = planOf(state);
  showSliders(state, {}, SWITCHES, {});
  byId("headline").textContent = plan.verdict;
  byId("settings-line").textContent = `${plan.name}, ${DATA.basis}`;
  say("caveat", plan.result.note || plan.caveat);
  drawPlan(plan);
  drawRegions(plan, state);
  drawOverlay(state);
  drawCostCurve(plan);
  markChosenPlan(plan);
  drawWeeks(plan);
  drawCorridorTable(plan);
}

byId("metric").append(
  el("option", { value: BY_AREA }, "Area"),
  ...METRICS.map(({ key, label }) => el("option", { value: key }, label)),
);
byId("download").addEventListener("click", () => {
  const columns = Object.keys(DATA.builds.columns);
  const cells = listedRows.map((row) => columns.map((column) => row[column]));
  downloadCsv("harmattan-builds.csv", columns, cells);
});
buildPlanTable(({ rate, share }) => view.change({ rate, share }));
connectLayout(view);
connectSliders(view, {}, SWITCHES);
// Symbols stand above their regions' names, so the northmost need room.
const [southWest, northEast] = DATA.map.bounds.regions;
northEast[0] += 0.05 * (northEast[0] - southWest[0]);
keepFitted(choropleth);
draw(view.state);
redrawOnResize(() => draw(view.state));
