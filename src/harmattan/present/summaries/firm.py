"""What `firm` prints: the cost of each share of the load, and how firm the supply is."""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from harmattan.nigeria.prices import RETAIL_CAUTION, is_retail
from harmattan.present.documents.document import Table, number
from harmattan.present.summaries import MOST_ROWS, Summary
from harmattan.present.wording.firm import supply_hours_shown
from harmattan.present.wording.screen import tax_basis
from harmattan.studies.firm.results import FirmRun

Row = Mapping[Hashable, Any]


def firm_summary(run: FirmRun) -> Summary:
    """One place's designs at every rate, or every place's costs at the middle rate."""
    finance, rows = run.scenario.finance, run.results
    parts: Summary
    if len(run.profiles) == 1:
        parts = [f"{rows['region'].iloc[0]}. {run.mix}\n", _designs(rows, run.generators)]
    else:
        rows = rows[rows["discount_rate"] == finance.middle_rate]
        parts = [
            f"$/kWh served, by share of the load, at {_percent(finance.middle_rate)} "
            f"{finance.basis}. {run.mix}\n",
            _costs(rows),
        ]
        if len(run.profiles) > MOST_ROWS:
            parts.append(f"These are the cheapest {MOST_ROWS}. results.csv has all.")
    tariff = f"${finance.scaled_tariff:.3f}/kWh, or a place's own"
    parts.append(f"\n* pays at the tariff ({tariff}), {tax_basis(finance)}.")
    if is_retail(finance.tariff_ngn_per_kwh):
        parts.append(RETAIL_CAUTION)
    if len(designed := rows[rows["served_share"].notna()]):
        ranges = " From the lowest place to the highest." * (len(run.profiles) > 1)
        parts.append(f"\nHow firm it is in the first year, and its share in the worst.{ranges}\n")
        parts.append(_firmness(designed))
        if (designed["demand_met"] < 0.995).any():
            parts.append("Where land is short, these are of the part of the load that fits.")
        parts.append("")
    return [*parts, *run.assumptions]


def _percent(share: float) -> str:
    return "" if pd.isna(share) else f"{round(share * 100, 2):g}%"


def _cost(row: Row) -> str:
    return number(row["lcoe_usd_per_kwh"], 3) + ("*" if row["npv_usd"] > 0 else " ")


def _backup(row: Row) -> dict[str, str]:
    if "least_cost_share" not in row:
        return {}
    return {
        "Least-cost\nshare": _percent(round(row["least_cost_share"], 3)),
        "Its $/kWh\nwith backup": number(row["least_cost_usd_per_kwh"], 3),
    }


def _table(rows: list[dict[str, str]]) -> Table:
    return Table(list(rows[0]), [list(row.values()) for row in rows])


def _costs(rows: pd.DataFrame) -> Table:
    """A row for each place, the cheapest at the highest share first."""
    records, count = rows.to_dict("records"), rows.index.nunique()
    places = [records[place::count] for place in range(count)]
    places.sort(key=lambda own: np.nan_to_num(own[-1]["lcoe_usd_per_kwh"], nan=np.inf))
    return _table(
        [
            {
                "Region": own[0]["region"],
                **{_percent(row["target_share"]): _cost(row) for row in own},
                f"Demand met\nat {_percent(own[-1]['target_share'])}": _percent(
                    round(own[-1]["demand_met"], 2)
                ),
                **_backup(own[-1]),
            }
            for own in places[:MOST_ROWS]
        ]
    )


def _mw_digits(rows: pd.DataFrame) -> int:
    return 0 if rows["demand_mw"].median() > 50 else 3


def _firmness(rows: pd.DataFrame) -> Table:
    """A row for each rate and share, with the range of its places."""

    def span(values: pd.Series, digits: int = 0, after: str = "") -> str:
        ends = (number(end, digits, after=after) for end in (values.min(), values.max()))
        return " to ".join(dict.fromkeys(ends))

    several_rates = rows["discount_rate"].nunique() > 1
    return _table(
        [
            {
                **({"Rate": _percent(own["discount_rate"].iloc[0])} if several_rates else {}),
                "Share": _percent(own["target_share"].iloc[0]),
                "Supply,\nhours a day": span(supply_hours_shown(own), 1),
                "Hours short\na year": span(own["hours_short_per_year"]),
                "Days short\na year": span(own["days_short_per_year"]),
                "Backup\nMW": span(own["backup_mw"], _mw_digits(rows)),
                "Served in\nworst year": span(100 * own["served_share_worst_year"], 1, "%"),
            }
            for _, own in rows.groupby(["discount_rate", "target_share"], sort=False)
        ]
    )


def _designs(rows: pd.DataFrame, generators: list[str]) -> Table:
    digits = _mw_digits(rows)
    return _table(
        [
            {
                "Rate": _percent(row["discount_rate"]),
                "Share": _percent(row["target_share"]),
                "Demand\nmet": _percent(round(row["demand_met"], 2)),
                **{f"{n.capitalize()}\nMW": number(row[f"{n}_mw"], digits) for n in generators},
                "Battery\nMWh": number(row["battery_mwh"], digits),
                "Curtailed": _percent(round(row["curtailed_share"], 2)),
                "$/kWh": _cost(row),
                "NPV\n$M": number(row["npv_usd"] / 1e6, digits),
                **_backup(row),
            }
            for row in rows.to_dict("records")
        ]
    )
