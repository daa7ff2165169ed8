// Totals by zone and for all. LCOE is total cost over total energy, never a mean of LCOEs.

function totalOf(rows) {
  const sum = (value) => {
    const given = rows.map(value).filter(Number.isFinite);
    return given.length ? given.reduce((total, one) => total + one) : NaN;
  };
  return {
    count: rows.length,
    paying: rows.filter((row) => row.viable).length,
    demand: sum((row) => row.demand_mw),
    met: ratio(
      sum((row) => row.demand_mw * row.demand_met),
      sum((row) => row.demand_mw),
    ),
    capacity: sum((row) => row.capacity_mw),
    energy: sum((row) => row.energy_gwh),
    capital: sum((row) => row.capex_usd),
    npv: sum((row) => row.npv_usd),
    lcoe: ratio(
      sum((row) => row.value.pvCost * row.kw),
      sum((row) => row.value.pvEnergy * row.kw),
    ),
  };
}

function drawTotals(rows, view, money) {
  const zones = new Map();
  for (const row of rows) {
    const zone = row.label("group") || "Other";
    if (!zones.has(zone)) zones.set(zone, []);
    zones.get(zone).push(row);
  }
  const line = (name, members) => {
    const total = totalOf(members);
    const cells = [
      `${fixed(total.paying)} of ${fixed(total.count)}`,
      amount(total.demand),
      percent(total.met, 0),
      amount(total.capacity),
      amount(total.energy),
      money.total(total.capital),
      money.total(total.npv),
      money.perKwh(total.lcoe),
    ];
    return el(
      "tr",
      {},
      el("th", { scope: "row", class: "text" }, name),
      cells.map((cell) => el("td", {}, cell)),
    );
  };
  const { group_noun: groupNoun, noun } = DATA[view.level];
  byId("totals-title").textContent = `Totals by ${groupNoun}`;
  byId("totals-group").textContent = capitalised(groupNoun);
  const names = zones.size > 1 ? [...zones.keys()].sort() : [];
  byId("zones").replaceChildren(...names.map((name) => line(name, zones.get(name))));
  byId("nation").replaceChildren(line(view.level === "sites" ? `All ${noun}` : DATA.whole, rows));
}
