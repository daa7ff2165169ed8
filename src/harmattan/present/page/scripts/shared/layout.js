// The parts of map.html that every page has.

// Wires Print, Close, Escape and the switch between regions and sites. The view must have `place`.
function connectLayout(view) {
  const close = () => {
    const { place } = view.state;
    view.change({ place: -1 });
    rowButton(place)?.focus();
  };
  byId("print").addEventListener("click", () => window.print());
  byId("doubts")?.addEventListener("click", () => byId("notices").focus());
  for (const input of controlsNamed("level")) {
    input.addEventListener("change", () => view.change({ level: input.value, place: -1 }));
  }
  if (byId("close")) {
    byId("close").addEventListener("click", close);
    byId("panel").addEventListener("keydown", (event) => event.key === "Escape" && close());
  }
}

// Scrolls the side column to a heading and gives it the focus. The map stays in view.
function revealPanel(heading = "panel-name") {
  const roomForTabs = 45;
  byId("side").scrollTop = byId(heading).closest("section").offsetTop - roomForTabs;
  document.querySelector(".stage").scrollIntoView({ block: "nearest" });
  byId(heading).focus({ preventScroll: true });
}
