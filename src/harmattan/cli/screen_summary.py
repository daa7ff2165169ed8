"""What `screen` prints: rankings and verdicts, or the same results as JSON."""

from typing import Any

import pandas as pd

from harmattan.cli.printing import print_table
from harmattan.core.json_values import plain
from harmattan.nigeria.prices import RETAIL_CAUTION, is_retail
from harmattan.places.demand.by_region import demand_in_proportion
from harmattan.present.documents.document import Table, number, percent, share
from harmattan.present.exports.csv_file import with_own_columns
from harmattan.present.wording import rivals
from harmattan.present.wording import screen as wording
from harmattan.studies.screen.gas_power import gas_power
from harmattan.studies.screen.study import ScreenRun
from harmattan.studies.screen.wind_lead import wind_lead

_MOST_ROWS = 40
_SHORT_NAMES = {"Federal Capital Territory": "FCT"}
_PRINTED = [
    "technology",
    "discount_rate",
    "capacity_factor",
    "lcoe_usd_per_kwh",
    "npv_usd_per_kw",
    "viable",
]


def run_values(run: ScreenRun, outputs: list[str]) -> dict[str, Any]:
    """Each table as rows, under the name of its CSV."""
    tables = {
        "results": run.results,
        "totals": run.totals,
        "best_locations": run.best_locations.drop(columns="geometry"),
        "exclusions": run.excluded_land,
    }
    if run.candidates and run.site_results is not None:
        tables["site_results"] = with_own_columns(run.site_results, run.candidates.sites.own)
    return {name: _records(table) for name, table in tables.items()} | {
        "outputs": outputs,
        "warnings": run.log.warnings,
        "inferred": run.log.inferred,
    }


def _records(table: pd.DataFrame) -> Any:
    def cell(value: Any) -> Any:
        """A user's own column may hold dates, which JSON does not."""
        value = plain(value)
        return value if isinstance(value, str | float | int | None) else str(value)

    rows = table.astype(object).where(table.notna(), None).to_numpy().tolist()
    return [dict(zip(map(str, table.columns), map(cell, row), strict=True)) for row in rows]


def print_run(run: ScreenRun) -> None:
    finance, rate = run.scenario.finance, run.scenario.finance.middle_rate
    print(
        f"Ranked by cost of energy at {percent(finance.middle_rate)} {finance.basis}; tariff "
        f"${finance.scaled_tariff:.4f}/kWh\n"
    )
    rows = run.results[_PRINTED]
    at_rate = rows[rows["discount_rate"] == finance.middle_rate]
    print_table(_ranking(at_rate, run.places["region"], run.noun))
    lead = wind_lead(run.assessments, rate)
    _print_verdicts(
        run, rows, run.noun, rivals.wind_lead_line(lead, run.places["region"], rate, run.noun)
    )
    if run.candidates and run.site_results is not None:
        places, noun = run.candidates.places, wording.sites_noun(run)
        cautions = wording.site_cautions(run)
        names, marked = places["site"].to_numpy(object).copy(), cautions != ""
        names[marked] += " (" + cautions[marked] + ")"
        places = places.assign(site=names)
        rows = run.site_results[_PRINTED]
        at_rate = rows[rows["discount_rate"] == finance.middle_rate]
        if wording.sites_are_lgas(run):
            print_table(_by_region(at_rate, places, run.noun))
        else:
            print_table(_ranking(at_rate, places["site"], noun, places))
        lead = wind_lead(run.candidates.assessments, rate)
        _print_verdicts(run, rows, noun, rivals.wind_lead_line(lead, places["site"], rate, noun))
    if powers := gas_power(finance, run.places):
        print(f"{rivals.gas_line(powers, rate)}\n")
    if note := demand_in_proportion(run.places):
        print(f"{note}\n")
    if excluded := wording.excluded_rows(run.excluded_land):
        header = ["Excluded land", "Covers, km²", "Newly removed, km²", "Share"]
        print_table(Table(header, excluded))
        print()


def _print_verdicts(run: ScreenRun, results: pd.DataFrame, noun: str, lead_line: str) -> None:
    print()
    finance = run.scenario.finance
    first, *others = finance.rates
    for technology in wording.SHOWN_ORDER:
        counts = [
            f"{wording.verdicts(results, technology, rate).sum():,} at {percent(rate)}"
            for rate in others
        ]
        verdict = "; ".join([wording.headline(results, technology, first, noun), *counts])
        print(f"{verdict}, {wording.tax_basis(finance)}.")
    if lead_line:
        print(lead_line)
    if is_retail(finance.tariff_ngn_per_kwh):
        print(RETAIL_CAUTION)
    if caveat := wording.naira_caveat(run):
        print(caveat)
    print()


def _singular(noun: str) -> str:
    return wording.capitalised(noun.removesuffix("s"))


def _ranking(
    rows: pd.DataFrame, names: pd.Series, noun: str, towns: pd.DataFrame | None = None
) -> Table:
    """The technologies side by side, ordered by the cheapest."""
    order = rows["lcoe_usd_per_kwh"].groupby(level=0).min().sort_values(kind="stable").index
    rows = rows[rows.index.isin(order[:_MOST_ROWS])]
    tables = [rows[rows["technology"] == technology] for technology in wording.SHOWN_ORDER]
    lines = []
    for position, place in enumerate(order[:_MOST_ROWS], 1):
        name = _SHORT_NAMES.get(names.iloc[place], names.iloc[place])
        if towns is not None:
            where = wording.near(*towns.iloc[place][["town", "town_km", "town_side"]])
            name += f", {where}" if where else ""
        cells = [str(position), name]
        for table in tables:
            row = table.loc[place] if place in table.index else {}
            cells += [
                share(row.get("capacity_factor")),
                number(row.get("lcoe_usd_per_kwh"), 4),
                number(row.get("npv_usd_per_kw")),
            ]
        lines.append(cells)
    if len(order) > _MOST_ROWS:
        lines.append(["", f"and {len(order) - _MOST_ROWS:,} more"])
    header = [
        f"{technology.capitalize()}\n{what}"
        for technology in wording.SHOWN_ORDER
        for what in ("cap. f.", "$/kWh", "NPV $/kW")
    ]
    return Table(["#", _singular(noun), *header], lines, (1,))


def _by_region(rows: pd.DataFrame, places: pd.DataFrame, noun: str) -> Table:
    """For each region, how many of its LGAs pay and which is cheapest; cheapest region first."""
    rows = rows.join(places[["site", "region"]]).sort_values("lcoe_usd_per_kwh", kind="stable")
    rows["region"] = rows["region"].replace(_SHORT_NAMES | {"": "Elsewhere"})
    lines = []
    for region, own in rows.groupby("region", sort=False):
        cells = [str(region)]
        for technology in wording.SHOWN_ORDER:
            lgas = own[own["technology"] == technology]
            best = lgas.iloc[0]
            cells += [
                f"{lgas['viable'].sum()}/{len(lgas)}",
                best["site"] if pd.notna(best["lcoe_usd_per_kwh"]) else "–",
                number(best["lcoe_usd_per_kwh"], 4),
            ]
        lines.append(cells)
    if len(lines) > _MOST_ROWS:
        lines[_MOST_ROWS:] = [[f"and {len(lines) - _MOST_ROWS:,} more"]]
    header = [
        text
        for technology in wording.SHOWN_ORDER
        for text in (f"{technology.capitalize()}\npays", "\nCheapest LGA", "\n$/kWh")
    ]
    return Table([_singular(noun), *header], lines, (0, *range(2, len(header), 3)))
