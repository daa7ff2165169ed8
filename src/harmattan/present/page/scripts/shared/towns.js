// Towns: their names on the map as one zooms, and finding them by name.

const TOWNS = DATA.map.towns; // largest first
const EVERY_TOWN_ZOOM = 8.5;
const MOST_TOWNS_LISTED = 8;

// So that "oyo" finds "Ọ̀yọ́", and "ile ife" finds "Ile-Ife".
const folded = (text) =>
  text
    .normalize("NFD")
    .replace(/[\p{M}'’]/gu, "")
    .replace(/[\s-]+/g, " ")
    .trim()
    .toLowerCase();

// Whole names first, then those that start with the words, then the rest.
function townsMatching(search) {
  const words = folded(search);
  if (words.length < 2) return [];
  TOWNS.folded ??= TOWNS.name.map(folded);
  const names = TOWNS.folded;
  const fit = (town) => (names[town] === words) + names[town].startsWith(words);
  return indices(names.length)
    .filter((town) => names[town].includes(words))
    .sort((a, b) => fit(b) - fit(a));
}

const townPoint = (town) => [TOWNS.lat[town], TOWNS.lon[town]];

function listTowns(towns, regionName, goTo) {
  const exact = towns.filter((town) => TOWNS.folded[town] === TOWNS.folded[towns[0]]).length;
  const listed = towns.slice(0, Math.max(MOST_TOWNS_LISTED, exact));
  const chip = (town) =>
    el(
      "li",
      {},
      el(
        "button",
        { type: "button", onclick: () => goTo(town) },
        TOWNS.name[town],
        TOWNS.region[town] >= 0 && el("small", {}, regionName(TOWNS.region[town])),
      ),
    );
  const note = (text) => el("li", { class: "small" }, text);
  byId("towns").hidden = !towns.length;
  byId("towns").replaceChildren(
    note("Towns"),
    ...listed.map(chip),
    towns.length > listed.length ? note(`and ${fixed(towns.length - listed.length)} more`) : "",
  );
}

const LABEL_PEN = document.createElement("canvas").getContext("2d");
const LABEL_FONT = getComputedStyle(document.body).fontFamily;

function textWidth(text, pixels) {
  LABEL_PEN.font = `${pixels}px ${LABEL_FONT}`;
  return LABEL_PEN.measureText(text).width;
}

const boxAround = ({ x, y }, left, right, half) => [x - left, y - half, x + right, y + half];
const overlap = (a, b) => a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];

class TownLayer {
  // `taken()` gives the boxes of the map's other labels, which towns keep clear of. Among
  // sites, whose dots they resemble, towns appear `zoomDelay` steps later.
  constructor(map, taken) {
    this.map = map;
    this.taken = taken;
    this.found = -1;
    this.zoomDelay = 0;
    this.pane = map.createPane("towns");
    this.pane.classList.add("leaflet-zoom-hide");
    Object.assign(this.pane.style, { zIndex: 610, pointerEvents: "none" });
    map.on("moveend resize", () => this.draw());
  }

  goTo(town) {
    this.found = town;
    this.map.setView(townPoint(town), Math.max(this.map.getZoom(), 8), { animate: false });
    this.draw();
  }

  draw() {
    const { map, found } = this;
    const [size, zoom, taken] = [map.getSize(), map.getZoom(), this.taken()];
    const leastPopulation = zoom >= EVERY_TOWN_ZOOM ? 0 : 10 ** (12 - zoom + this.zoomDelay);
    const large = indices(TOWNS.name.length).filter(
      (town) => town !== found && TOWNS.population[town] >= leastPopulation,
    );
    const labels = [];
    for (const town of found >= 0 ? [found, ...large] : large) {
      const point = map.latLngToContainerPoint(townPoint(town));
      if (point.x < 0 || point.y < 0 || point.x > size.x || point.y > size.y) continue;
      const reach = 13 + textWidth(TOWNS.name[town], town === found ? 15 : 11);
      const sides = [boxAround(point, 6, reach, 9), boxAround(point, reach, 6, 9)];
      const isFree = (box) =>
        box[0] >= 0 && box[2] <= size.x && !taken.some((other) => overlap(box, other));
      const side = Math.max(sides.findIndex(isFree), town === found ? 0 : -1);
      if (side < 0) continue;
      taken.push(sides[side]);
      const { x, y } = map.containerPointToLayerPoint(point);
      const kind = `town${side ? " west" : ""}${town === found ? " found" : ""}`;
      labels.push(
        el("div", { class: kind, style: `left:${x}px;top:${y}px` }, el("b", {}, TOWNS.name[town])),
      );
    }
    this.pane.replaceChildren(...labels);
  }
}
