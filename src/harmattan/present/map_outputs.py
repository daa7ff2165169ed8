"""The page and files of a village or pump study across the map."""

from pathlib import Path
from typing import Any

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
from harmattan.studies.local.mapping import MapRun

# Column, label, unit, number format and colour scale. The first is shown first.
METRICS = {
    "village": (
        ("saving_ngn_per_kwh", "Saving on diesel", "₦/kWh", "amount", "amount"),
        ("lcoe_ngn_per_kwh", "Mini-grid LCOE", "₦/kWh", "amount", "amount"),
        ("diesel_lcoe_ngn_per_kwh", "Diesel LCOE", "₦/kWh", "amount", "amount"),
        ("solar_only_lcoe_ngn_per_kwh", "Solar-only LCOE", "₦/kWh", "amount", "amount"),
        ("saving_share", "Share saved", "%", "percent", "amount"),
        ("npv_ngn", "Life-cycle saving", "₦", "brief", "gain"),
        ("capital_ngn", "Capital", "₦", "brief", "amount"),
        ("solar_share", "Solar share", "%", "percent", "amount"),
        ("pv_kw", "PV", "kW", "amount", "amount"),
        ("battery_kwh", "Battery", "kWh", "amount", "amount"),
        ("generator_kw", "Generator", "kW", "amount", "amount"),
        ("fuel_l_per_year", "Fuel", "litres a year", "whole", "amount"),
        ("fuel_ngn_per_l", "Diesel price", "₦/litre", "whole", "amount"),
        ("ghi_kwh_m2_day", "Irradiation", "kWh/m²/day", "amount", "amount"),
    ),
    "pump": (
        ("subsidy_share", "Subsidy needed", "% of cost", "percent", "subsidy"),
        ("npv_ngn", "NPV", "₦", "brief", "gain"),
        ("water_m3_per_day", "Water", "m³ a day", "amount", "amount"),
        ("petrol_subsidy_share", "Subsidy against petrol", "% of cost", "percent", "subsidy"),
        ("diesel_subsidy_share", "Subsidy against diesel", "% of cost", "percent", "subsidy"),
        ("useful_kwh_per_year", "Useful energy", "kWh a year", "whole", "amount"),
        ("hub_wind_m_s", "Mean wind at the hub", "m/s", "amount", "amount"),
        ("landed_cost_ngn", "Landed cost", "₦", "brief", "amount"),
    ),
}
_WORDS = {
    "village": (
        "Solar mini-grids against diesel",
        "A solar mini-grid beats diesel in",
        "The least-cost mix of PV, battery and generator for one typical village, against diesel "
        "alone.",
    ),
    "pump": (
        "Wind pumps against engines",
        "A wind pump pays unaided in",
        "One pump, against whichever of petrol and diesel is cheaper to run.",
    ),
}


def map_headline(run: MapRun, results: pd.DataFrame, rate: float, noun: str) -> str:
    viable = results.loc[results["discount_rate"] == rate, "viable"]
    return (
        f"{_WORDS[run.tool][1]} {viable.sum():,} of {viable.count():,} {noun} at {percent(rate)} "
        f"{run.settings.finance.basis}, before tax"
    )


def study_map_page(run: MapRun) -> str:
    finance = run.settings.finance

    def level(results: pd.DataFrame, noun: str) -> dict[str, Any]:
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
        "metrics": [
            dict(zip(("key", "label", "unit", "format", "scale"), metric, strict=True))
            for metric in METRICS[run.tool]
        ],
        "regions": level(run.results, run.noun),
        "sites": None if run.site_results is None else level(run.site_results, "sites"),
    }
    title, _, lede = _WORDS[run.tool]
    return render_map_page(
        "study_map.html",
        ["study_map"],
        run.places,
        outlines.simplified(run.places.geometry.to_numpy()),
        data,
        sites=run.sites,
        title=run.settings.title or title,
        headline=map_headline(run, run.results, finance.middle_rate, run.noun),
        lede=lede,
        noun=run.noun,
        basis=finance.basis,
        warnings=run.log.warnings,
        inferred=run.log.inferred,
        assumptions=study_assumptions(run.settings),
        sources=[
            *wording.sources(run.log.sources),
            ("Fuel prices", f"{FUEL_SOURCE}, unless your table gives them."),
        ],
    )


def write_map(run: MapRun, folder: Path) -> list[str]:
    with staged(folder, (source.path for source in run.log.sources)) as scratch:
        write_csv(run.results, scratch / "results.csv")
        if run.sites and run.site_results is not None:
            write_csv(
                with_own_columns(run.site_results, run.sites.own), scratch / "site_results.csv"
            )
        with drawing("index.html", run.log):
            (scratch / "index.html").write_text(study_map_page(run), encoding="utf-8")
        settings = {"tool": run.tool, "settings": run.settings.model_dump(mode="json")}
        return write_record(scratch, folder / "study.json", run.log, settings)
