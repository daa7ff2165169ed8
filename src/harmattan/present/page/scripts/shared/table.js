// The sortable, searchable ranking, and its CSV.

const PAGE_ROWS = 50;

const rowButton = (place) =>
  /** @type {HTMLElement} */ (byId("rows")?.querySelector(`[data-place="${place}"]`));

class RankTable {
  // A column is {key, label, unit, value(row), cell(row), text}.
  constructor(changeView, choose, choropleth, regionName) {
    this.changeView = changeView;
    this.choose = choose;
    this.choropleth = choropleth;
    this.regionName = regionName;
    this.limit = PAGE_ROWS;
    this.heading = "";
    this.searchTexts = {};
    onChange("search", (search) => changeView({ search }), "input");
    byId("more").addEventListener("click", () => {
      this.limit *= 4;
      changeView({});
    });
  }

  // The rows that match the search. If none does, the regions of the towns that match it.
  search(rows, { search, level }) {
    const [words, towns] = [folded(search), townsMatching(search)];
    listTowns(towns, this.regionName, (town) => {
      if (level === "regions") this.changeView({ place: TOWNS.region[town] });
      this.choropleth.towns.goTo(town);
      this.choropleth.map.getContainer().scrollIntoView({ block: "nearest" });
    });
    if (!words) return rows;
    this.searchTexts[level] ??= rows.map((row) => folded(row.searchText));
    const texts = this.searchTexts[level];
    const named = rows.filter((row) => texts[row.index].includes(words));
    if (named.length || level !== "regions") return named;
    const homes = new Set(towns.map((town) => TOWNS.region[town]));
    return rows.filter((row) => homes.has(row.index));
  }

  // Returns every matching row in order, including those not yet shown.
  draw(rows, columns, view, isChosen) {
    const descending = view.sort.startsWith("-");
    const column = columns.find(({ key }) => key === view.sort.replace("-", "")) ?? columns[0];
    const order = this.search(rows, view)
      .map((row) => [column.value(row), row])
      .sort(([a], [b]) => {
        if (column.text) return (descending ? -1 : 1) * (a < b ? -1 : a > b ? 1 : 0);
        const unknownLast = Number(Number.isNaN(a)) - Number(Number.isNaN(b));
        return unknownLast || (descending ? b - a : a - b) || 0;
      })
      .map(([, row]) => row);

    this.drawHeading(columns, column, descending);
    const focused = document.activeElement?.getAttribute("data-place");
    const line = (row) =>
      el(
        "tr",
        { class: isChosen(row) ? "chosen" : null, onclick: () => this.choose(row) },
        columns.map(({ cell, text, key }) =>
          el(
            key === "name" ? "th" : "td",
            { class: text ? "text" : null, scope: key === "name" ? "row" : null },
            cell(row),
          ),
        ),
      );
    byId("rows").replaceChildren(...order.slice(0, this.limit).map(line));
    if (focused) rowButton(focused)?.focus({ preventScroll: true });
    byId("nothing").hidden = order.length > 0 || !byId("towns").hidden;
    byId("more").hidden = order.length <= this.limit;
    byId("more").textContent = `Showing ${fixed(this.limit)} of ${fixed(order.length)}. Show more`;
    if (control("search").value !== view.search) control("search").value = view.search;
    return order;
  }

  drawHeading(columns, sorted, descending) {
    const heading = columns.map(({ label, unit }) => label + unit).join();
    if (heading !== this.heading) {
      const sortBy = (key) => (event) => {
        const ascending = event.target.closest("th").getAttribute("aria-sort") === "ascending";
        this.changeView({ sort: ascending ? `-${key}` : key });
      };
      byId("heading").replaceChildren(
        ...columns.map(({ key, label, unit, text }) =>
          el(
            "th",
            { scope: "col", class: text ? "text" : null },
            el(
              "button",
              { type: "button", "data-sort": key, onclick: sortBy(key) },
              label,
              unit && el("small", {}, unit),
            ),
          ),
        ),
      );
      this.heading = heading;
    }
    columns.forEach((column, index) => {
      byId("heading").children[index].setAttribute(
        "aria-sort",
        column !== sorted ? "none" : descending ? "descending" : "ascending",
      );
    });
  }
}

function nameColumn(label, colourOf, detailOf) {
  const cell = (row) => [
    el("i", { class: "swatch", style: `background:${colourOf(row)}` }),
    el("button", { type: "button", "data-place": row.index }, row.name),
    detailOf(row) && el("small", {}, detailOf(row)),
  ];
  return { key: "name", label, unit: "", text: true, value: (row) => row.name.toLowerCase(), cell };
}

// A leading apostrophe stops a spreadsheet from running a name as a formula.
function csvCell(value) {
  if (typeof value === "number") return Number.isFinite(value) ? String(value) : "";
  if (typeof value === "boolean") return value ? "True" : "False";
  const text = /^\s*[=+\-@]|^[\t\r]/.test(value) ? `'${value}` : value;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function downloadCsv(name, header, rows) {
  // Seven digits, but for whole numbers and coordinates, as in csv_file.py.
  const isExact = (value, column) => Number.isInteger(value) || /^l\w+itude$/.test(header[column]);
  const short = (value, column) =>
    typeof value !== "number" || isExact(value, column) ? value : Number(value.toPrecision(7));
  const lines = [header, ...rows.map((row) => row.map(short))];
  const text = lines.map((row) => row.map(csvCell).join(",")).join("\r\n");
  // Excel needs the byte-order mark to read accents, and nothing else needs it.
  const mark = /\P{ASCII}/u.test(text) ? "\ufeff" : "";
  const href = URL.createObjectURL(new Blob([mark, text, "\r\n"], { type: "text/csv" }));
  el("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}
