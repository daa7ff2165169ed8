"""index.html of `firm`: each design with its yearly cash, which the page values at any setting."""

import re
from typing import Any

import numpy as np

from harmattan.nigeria.service_bands import SERVICE_BANDS
from harmattan.present.documents.document import percent
from harmattan.present.page.firm_weeks import weeks_data
from harmattan.present.page.map_page import render_map_page, render_page
from harmattan.present.page.payload import Numbers, labels, packed
from harmattan.present.page.tariffs import has_own_tariff, tariff_presets
from harmattan.present.style import outlines
from harmattan.present.wording import firm as wording
from harmattan.present.wording.screen import sources
from harmattan.studies.firm.results import FirmRun

_SCRIPTS = (
    "shared/charts", "shared/discounting", "shared/sliders", "shared/week_chart",
    "firm/designs", "firm/weeks", "firm/curve", "firm/main",
)  # fmt: skip
# Columns that hold at any rate and tariff. The page works out `_REVALUED`, and leaves out the rest.
_OF_THE_DESIGN = (
    "region|code|zone|discount_rate|(target|served|curtailed)_share|demand_met|.*_mwh?|served_gwh"
    "|capex_usd|note|.*_short_per_year|served_share_worst_year|supply_hours_per_day"
)
_NOT_OF_THE_PLANT = ("region", "code", "zone", "note", "tariff_currency", "rate_basis")
_REVALUED = ("tariff_usd_per_kwh", "lcoe_usd_per_kwh", "npv_usd", "viable", "rank")


def firm_page(run: FirmRun) -> str:
    """Return the page as HTML."""
    finance, results, books = run.scenario.finance, run.results, run.books
    first = wording.opening_rows(run)
    own = np.zeros(1, bool) if run.places is None else has_own_tariff(run.places)
    shares = [(f"{round(100 * share, 6):g}", percent(share)) for share in wording.shares(run)]
    data = {
        "start": {"rate": finance.middle_rate, "tariff": finance.scaled_tariff},
        "start_share": shares[wording.shares(run).index(wording.opening_share(run))][0],
        "start_lines": wording.charted_places(first),
        "rates": finance.rates,
        "shares": [{"key": key, "label": f"{label} of the load"} for key, label in shares],
        "basis": finance.basis,
        "years": finance.years,
        "ngn_per_usd": finance.ngn_per_usd,
        "presets": tariff_presets(finance, with_currency=False),
        "caveat": " ".join(wording.caveats(run)),
        "generators": run.generators,
        "plant_labels": _plant_labels(run),
        "bands": list(SERVICE_BANDS.items()),
        "round_trip": run.battery.round_trip,
        "regions": {
            "count": len(first),
            "noun": run.noun,
            "own_tariff": packed(np.where(own, first["tariff_usd_per_kwh"], np.nan)),
        },
        "columns": {
            name: labels(column.fillna(""))
            if column.dtype.kind == "O"
            else packed(column.astype(float))
            for name, column in results.items()
            if re.fullmatch(_OF_THE_DESIGN, str(name)) or name in _plant_labels(run)
        },
        "revalued": _REVALUED,
        "backup": _backup(run),
        "tax": {"tax": float(books.tax), "carry_forward": bool(books.carry_forward)},
        "loss_value": packed(books.schedule.loss_value),
        "cash": {
            "energy": packed(books.energy_kwh, "f4"),
            "cost": packed(books.capital_usd + books.om_usd, "f4"),
            "sales": packed(books.sales, "f4"),
            "carbon": packed(books.carbon_usd, "f4"),
            "deducted": packed(books.om_usd + books.allowances_usd, "f4") if books.tax else 0,
        },
        "weeks": weeks_data(run),
    }
    paid = "Paid in naira" if finance.in_naira else "Held in dollars"
    values: dict[str, Any] = {
        "title": wording.title(run),
        "headline": wording.headline(run),
        "shares": shares,
        "tariff_terms": f"{paid}, whichever you pick."
        + " A place’s own tariff moves in proportion." * bool(own.any()),
        "notices": run.log.notices,
        "assumptions": wording.assumptions(run),
        "sources": sources(run.log.sources),
    }
    if run.places is None:
        return render_page("firm.html", _SCRIPTS, data, **values)
    shapes = outlines.simplified(run.places.geometry.to_numpy())
    return render_map_page("firm.html", _SCRIPTS, run.places, shapes, data, **values)


def _plant_labels(run: FirmRun) -> list[str]:
    """The columns of text that describe the plants and their weather, such as `turbine`."""
    texts = (name for name in run.results.columns if run.results[name].dtype.kind == "O")
    return [name for name in texts if name not in _NOT_OF_THE_PLANT]


def _backup(run: FirmRun) -> dict[str, Numbers] | None:
    """The costs with a backup, if there is one. They hold at the rate each design was sized for."""
    names = ["least_cost_share", "least_cost_usd_per_kwh", "lcoe_with_backup_usd_per_kwh"]
    return {name: packed(run.results[name]) for name in names} if names[0] in run.results else None
