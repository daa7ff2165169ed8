// Pinned points, side by side, and as a file that `--sites` reads.

// The view keeps them as "9.93,8.89;12,8.5".
const pinsOf = (view) => [
  ...new Set(view.pins.split(";").map(parsePoint).filter(Boolean).map(pointText)),
];

function togglePin(view, text) {
  const pins = pinsOf(view.state);
  const kept = pins.includes(text) ? pins.filter((other) => other !== text) : [...pins, text];
  view.change({ pins: kept.join(";") });
}

function pinRow(text, number, view, money, goTo) {
  const point = parsePoint(text);
  const region = regionAt(point);
  const plants = region < 0 ? [] : plantsAt(point, region, view.state);
  const better = plants.length && plants.reduce(betterOf);
  const figures = (one) =>
    el(
      "td",
      { class: one === better ? "better" : null },
      money.perKwh(one.value.lcoe),
      el("small", {}, money.perKw(one.value.npv)),
    );
  const remove = () => {
    togglePin(view, text);
    byId("side").focus({ preventScroll: true });
  };
  return el(
    "tr",
    {},
    el(
      "th",
      { scope: "row", class: "text" },
      el(
        "button",
        { class: "link", type: "button", onclick: () => goTo(point) },
        el("b", { class: "pin" }, number),
        nearestTown(point) || inDegrees(point),
      ),
      el(
        "small",
        {},
        [region >= 0 && at(DATA.regions.name, region), ...pointCautions(point)]
          .filter(Boolean)
          .join(" · "),
      ),
    ),
    plants.length ? plants.map(figures) : TECHNOLOGIES.map(() => el("td", {}, "–")),
    el(
      "td",
      {},
      el(
        "button",
        { class: "unpin", type: "button", "aria-label": `Unpin point ${number}`, onclick: remove },
        "×",
      ),
    ),
  );
}

function drawPins(view, money, goTo) {
  const pins = pinsOf(view.state);
  byId("pins").hidden = !pins.length;
  byId("pin-rows").replaceChildren(
    ...pins.map((text, index) => pinRow(text, index + 1, view, money, goTo)),
  );
}

function connectPins(view) {
  byId("pin").addEventListener("click", () =>
    togglePin(view, pointText(parsePoint(view.state.at))),
  );
  byId("pin-heading").firstElementChild.after(
    ...TECHNOLOGIES.map((name) => el("th", { scope: "col" }, capitalised(name))),
  );
  byId("download-pins").addEventListener("click", () => {
    const rows = pinsOf(view.state)
      .map(parsePoint)
      .map((point, index) => [
        [`Point ${index + 1}`, nearestTown(point)].filter(Boolean).join(", "),
        ...point,
        view.state.mw,
      ]);
    downloadCsv("harmattan-points.csv", ["name", "latitude", "longitude", "capacity_mw"], rows);
  });
}
