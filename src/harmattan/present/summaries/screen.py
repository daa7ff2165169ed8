"""What `screen` prints: rankings and verdicts."""

import pandas as pd

from harmattan.nigeria.prices import RETAIL_CAUTION, is_retail
from harmattan.places.demand.by_region import demand_in_proportion
from harmattan.present.documents.document import Table, number, percent, share
from harmattan.present.summaries import MOST_ROWS, Summary
from harmattan.present.wording import rivals
from harmattan.present.wording import screen as wording
from harmattan.studies.screen.gas_power import gas_power
from harmattan.studies.screen.study import ScreenRun
from harmattan.studies.screen.wind_lead import wind_lead

_SHORT_NAMES = {"Federal Capital Territory": "FCT"}
_PRINTED = [
    "technology",
    "discount_rate",
    "capacity_factor",
    "lcoe_usd_per_kwh",
    "npv_usd_per_kw",
    "viable",
]


def screen_summary(run: ScreenRun) -> Summary:
    """The regions and any sites ranked at the middle rate, with how many pay at each rate."""
    finance, rate = run.scenario.finance, run.scenario.finance.middle_rate
    rows, names = run.results[_PRINTED], run.places["region"]
    lead = rivals.wind_lead_line(wind_lead(run.assessments, rate), names, rate, run.noun)
    parts: Summary = [
        f"Ranked by cost of energy at {percent(rate)} {finance.basis}; tariff "
        f"${finance.scaled_tariff:.4f}/kWh\n",
        _ranking(rows[rows["discount_rate"] == rate], names, run.noun),
        *_verdicts(run, rows, run.noun, lead),
    ]
    parts += _sites(run)
    cautions = [RETAIL_CAUTION * is_retail(finance.tariff_ngn_per_kwh), wording.naira_caveat(run)]
    if any(cautions):
        parts[-1:] = [*filter(None, cautions), ""]
    if powers := gas_power(finance, run.places):
        parts += [rivals.gas_line(powers, rate), ""]
    if note := demand_in_proportion(run.places):
        parts += [note, ""]
    if excluded := wording.excluded_rows(run.excluded_land):
        header = ["Excluded land", "Covers, km²", "Newly removed, km²", "Share"]
        parts += [Table(header, excluded), ""]
    return parts


def _sites(run: ScreenRun) -> Summary:
    if not run.candidates or run.site_results is None:
        return []
    rate = run.scenario.finance.middle_rate
    places, noun = run.candidates.places, wording.sites_noun(run)
    cautions = wording.site_cautions(run)
    names, marked = places["site"].to_numpy(object).copy(), cautions != ""
    names[marked] += " (" + cautions[marked] + ")"
    places = places.assign(site=names)
    rows = run.site_results[_PRINTED]
    at_rate = rows[rows["discount_rate"] == rate]
    if wording.sites_are_lgas(run):
        table = _by_region(at_rate, places, run.noun)
    else:
        table = _ranking(at_rate, places["site"], noun, places)
    lead = wind_lead(run.candidates.assessments, rate)
    lead_line = rivals.wind_lead_line(lead, places["site"], rate, noun)
    return [table, *_verdicts(run, rows, noun, lead_line)]


def _verdicts(run: ScreenRun, results: pd.DataFrame, noun: str, lead_line: str) -> list[str]:
    """A line for each technology and one for where wind leads, between blank lines."""
    finance, lines = run.scenario.finance, []
    first, *others = finance.rates
    for technology in wording.SHOWN_ORDER:
        counts = [
            f"{wording.verdicts(results, technology, rate).sum():,} at {percent(rate)}"
            for rate in others
        ]
        verdict = "; ".join([wording.headline(results, technology, first, noun), *counts])
        lines.append(f"{verdict}, {wording.tax_basis(finance)}.")
    if lead_line:
        lines.append(lead_line)
    return ["", *lines, ""]


def _singular(noun: str) -> str:
    return wording.capitalised(noun.removesuffix("s"))


def _ranking(
    rows: pd.DataFrame, names: pd.Series, noun: str, towns: pd.DataFrame | None = None
) -> Table:
    """The technologies side by side, ordered by the cheapest."""
    order = rows["lcoe_usd_per_kwh"].groupby(level=0).min().sort_values(kind="stable").index
    rows = rows[rows.index.isin(order[:MOST_ROWS])]
    tables = [rows[rows["technology"] == technology] for technology in wording.SHOWN_ORDER]
    lines = []
    for position, place in enumerate(order[:MOST_ROWS], 1):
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
    if len(order) > MOST_ROWS:
        lines.append(["", f"and {len(order) - MOST_ROWS:,} more"])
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
    if len(lines) > MOST_ROWS:
        lines[MOST_ROWS:] = [[f"and {len(lines) - MOST_ROWS:,} more"]]
    header = [
        text
        for technology in wording.SHOWN_ORDER
        for text in (f"{technology.capitalize()}\npays", "\nCheapest LGA", "\n$/kWh")
    ]
    return Table([_singular(noun), *header], lines, (0, *range(2, len(header), 3)))
