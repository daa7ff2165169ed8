"""The page and files of a village or pump study across the map."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from harmattan.nigeria.prices import FUEL_SOURCE
from harmattan.present.documents.document import percent
from harmattan.present.exports.csv_file import with_own_columns, write_csv
from harmattan.present.exports.run_record import write_record
from harmattan.present.exports.staging import drawing, staged
from harmattan.present.page.map_page import render_map_page
from harmattan.present.page.payload import labels, packed
from harmattan.present.style import outlines
from harmattan.present.wording import screen as wording
from harmattan.present.wording.maps import study_assumptions
from harmattan.present.wording.statement import Statement
from harmattan.studies.local.mapping import MapRun


class MapMetric(NamedTuple):
    """A column that the page can map, with its number format and colour scale."""

    key: str
    label: str
    unit: str
    format: str
    scale: str


class _Words(NamedTuple):
    title: str
    verdict: str  # followed by "N of M places"
    lede: str


# Each study's page opens on its first metric.
METRICS = {
    "village": (
        MapMetric("saving_ngn_per_kwh", "Saving on diesel", "₦/kWh", "amount", "amount"),
        MapMetric("lcoe_ngn_per_kwh", "Mini-grid LCOE", "₦/kWh", "amount", "amount"),
        MapMetric("diesel_lcoe_ngn_per_kwh", "Diesel LCOE", "₦/kWh", "amount", "amount"),
        MapMetric("solar_only_lcoe_ngn_per_kwh", "Solar-only LCOE", "₦/kWh", "amount", "amount"),
        MapMetric("saving_share", "Share saved", "%", "percent", "amount"),
        MapMetric("npv_ngn", "Life-cycle saving", "₦", "brief", "gain"),
        MapMetric("capital_ngn", "Capital", "₦", "brief", "amount"),
        MapMetric("solar_share", "Solar share", "%", "percent", "amount"),
        MapMetric("pv_kw", "PV", "kW", "amount", "amount"),
        MapMetric("battery_kwh", "Battery", "kWh", "amount", "amount"),
        MapMetric("generator_kw", "Generator", "kW", "amount", "amount"),
        MapMetric("fuel_l_per_year", "Fuel", "litres a year", "whole", "amount"),
        MapMetric("fuel_ngn_per_l", "Diesel price", "₦/litre", "whole", "amount"),
        MapMetric("ghi_kwh_m2_day", "Irradiation", "kWh/m²/day", "amount", "amount"),
    ),
    "pump": (
        MapMetric("subsidy_share", "Subsidy needed", "% of cost", "percent", "subsidy"),
        MapMetric("npv_ngn", "NPV", "₦", "brief", "gain"),
        MapMetric("water_m3_per_day", "Water", "m³ a day", "amount", "amount"),
        MapMetric(
            "petrol_subsidy_share", "Subsidy against petrol", "% of cost", "percent", "subsidy"
        ),
        MapMetric(
            "diesel_subsidy_share", "Subsidy against diesel", "% of cost", "percent", "subsidy"
        ),
        MapMetric("useful_kwh_per_year", "Useful energy", "kWh a year", "whole", "amount"),
        MapMetric("hub_wind_m_s", "Mean wind at the hub", "m/s", "amount", "amount"),
        MapMetric("landed_cost_ngn", "Landed cost", "₦", "brief", "amount"),
    ),
}
_WORDS = {
    "village": _Words(
        "Solar mini-grids against diesel",
        "A solar mini-grid beats diesel in",
        "The least-cost mix of PV, battery and generator for one typical village, against diesel "
        "alone.",
    ),
    "pump": _Words(
        "Wind pumps against engines",
        "A wind pump pays unaided in",
        "One pump, against whichever of petrol and diesel is cheaper to run.",
    ),
}


def map_headline(run: MapRun, results: pd.DataFrame, rate: float, noun: str) -> str:
    """Return a sentence that counts the places where the study pays at one rate."""
    viable = results.loc[results["discount_rate"] == rate, "viable"]
    return (
        f"{_WORDS[run.tool].verdict} {viable.sum():,} of {viable.count():,} {noun} at "
        f"{percent(rate)} {run.settings.finance.basis}, before tax"
    )


def study_map_page(run: MapRun) -> str:
    """Return the map as one HTML page."""
    finance = run.settings.finance

    def level(results: pd.DataFrame, noun: str) -> dict[str, object]:
        numeric = results.select_dtypes(["number", "boolean"]).columns
        return {
            "count": len(results) // len(finance.rates),
            "noun": noun,
            "headlines": [map_headline(run, results, rate, noun) for rate in finance.rates],
            "columns": {
                n: packed(results[n].astype(float)) if n in numeric else labels(results[n])
                for n in results
            },
        }

    data = {
        "rates": finance.rates,
        "start_rate": finance.middle_rate,
        "metrics": [metric._asdict() for metric in METRICS[run.tool]],
        "regions": level(run.results, run.noun),
        "sites": None if run.site_results is None else level(run.site_results, "sites"),
    }
    title, _, lede = _WORDS[run.tool]
    return render_map_page(
        "study_map.html",
        ["study_map/main"],
        run.places,
        outlines.simplified(run.places.geometry.to_numpy()),
        data,
        sites=run.sites,
        title=run.settings.title or title,
        headline=map_headline(run, run.results, finance.middle_rate, run.noun),
        lede=lede,
        noun=run.noun,
        basis=finance.basis,
        notices=run.log.notices,
        assumptions=study_assumptions(run.settings),
        sources=map_sources(run),
    )


def map_sources(run: MapRun) -> list[Statement]:
    """Return where the map's data came from."""
    fuel = Statement("Fuel prices", f"{FUEL_SOURCE}, unless your table gives them.")
    return [*wording.sources(run.log.sources), fuel]


def write_map(run: MapRun, folder: Path, page: Callable[[], str]) -> list[str]:
    """Write the tables, the `page` and the run's record, and return the files' names."""
    with staged(folder, (source.path for source in run.log.sources)) as scratch:
        write_csv(run.results, scratch / "results.csv")
        if run.sites and run.site_results is not None:
            sites = with_own_columns(run.site_results, run.sites.own)
            write_csv(sites, scratch / "site_results.csv")
            if "funded" in run.site_results:
                write_csv(sites[sites["funded"]].sort_values("rank"), scratch / "funded_sites.csv")
        with drawing("index.html", run.log):
            (scratch / "index.html").write_text(page(), encoding="utf-8")
        settings = {"tool": run.tool, "settings": run.settings.model_dump(mode="json")}
        return write_record(scratch, folder / "study.json", run.log, settings)
