"""`firm`."""

import json
from argparse import Namespace
from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from harmattan.api.firm import own_settings, run_from
from harmattan.cli.printing import print_json, print_notes, print_table, print_written, progress_bar
from harmattan.cli.screening import scenario_from
from harmattan.core.engine import open_engine
from harmattan.nigeria.prices import RETAIL_CAUTION, is_retail
from harmattan.present.documents.document import Table, number
from harmattan.present.wording.firm import supply_hours_shown
from harmattan.present.wording.screen import tax_basis
from harmattan.scenario.loading import load_scenario
from harmattan.studies.firm.results import FirmRun

Row = Mapping[Hashable, Any]
_MOST_PLACES = 40


def firm(args: Namespace) -> None:
    own = own_settings(args.share, args.load, args.weather, args.profiles)
    shared = scenario_from(Namespace(**vars(args) | {"weather": None}))
    scenario = load_scenario(shared, settings=own) if own else shared
    with progress_bar() as progress, open_engine(args.scheduler, progress) as engine:
        run = run_from(args.file, scenario, engine)
        if progress:
            progress("Writing the report", 0, 0)
        from harmattan.present.firm_outputs import write_firm  # only once the input proves good

        names = write_firm(run, args.out)
    if args.json:
        print_json(json.loads(run.results.to_json(orient="records", double_precision=15)))
    else:
        _print_run(run)
    print_notes(run.log.warnings, run.log.inferred)
    print_written(names, args.out, "results.csv", beside_json=args.json)


def _print_run(run: FirmRun) -> None:
    finance, rows = run.scenario.finance, run.results
    if len(run.profiles) == 1:
        print(f"{rows['region'].iloc[0]}. {run.mix}\n")
        print_table(_designs(rows, run.generators))
    else:
        rows = rows[rows["discount_rate"] == finance.middle_rate]
        print(
            f"$/kWh served, by share of the load, at {_percent(finance.middle_rate)} "
            f"{finance.basis}. {run.mix}\n"
        )
        print_table(_costs(rows))
        if len(run.profiles) > _MOST_PLACES:
            print(f"These are the cheapest {_MOST_PLACES}. results.csv has all.")
    tariff = f"${finance.scaled_tariff:.3f}/kWh, or a place's own"
    print(f"\n* pays at the tariff ({tariff}), {tax_basis(finance)}.")
    if is_retail(finance.tariff_ngn_per_kwh):
        print(RETAIL_CAUTION)
    if len(designed := rows[rows["served_share"].notna()]):
        ranges = " From the lowest place to the highest." * (len(run.profiles) > 1)
        print(f"\nHow firm it is in the first year, and its share in the worst.{ranges}\n")
        print_table(_firmness(designed))
        if (designed["demand_met"] < 0.995).any():
            print("Where land is short, these are of the part of the load that fits.")
        print()
    print("\n".join(run.assumptions))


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
            for own in places[:_MOST_PLACES]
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
