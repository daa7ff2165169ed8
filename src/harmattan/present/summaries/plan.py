"""What `plan` prints: the cost of each plan, and where the featured one builds."""

from harmattan.present.documents.document import Table, number, percent, share
from harmattan.present.summaries import MOST_ROWS, Summary
from harmattan.present.wording import plan as wording
from harmattan.studies.plan.outcome import TECHNOLOGIES
from harmattan.studies.plan.results import PlanRun

_SIZES = {
    **{f"{name.capitalize()}\nMW": f"{name}_mw" for name in TECHNOLOGIES},
    "Battery\nMWh": "battery_mwh",
    "Gas\nMW": "gas_mw",
}


def plan_summary(run: PlanRun) -> Summary:
    parts: Summary = [wording.headline(run) + "\n"]
    if run.reached:
        parts += [_plans(run), f"Sizes and capital are of what is new. {wording.BREAK_EVEN}"]
    for row in run.results[run.results["note"] != ""].to_dict("records"):
        parts.append(
            f"{percent(row['target_share'])} at {percent(row['discount_rate'])}: {row['note']}"
        )
    if run.reached:
        parts += _featured(run)
    return [*parts, "", *wording.caveats(run)]


def _digits(run: PlanRun) -> int:
    return 0 if run.demand_twh > 0.5 else 2


def _plans(run: PlanRun) -> Table:
    rows = [
        {
            "Rate": percent(row["discount_rate"]),
            "Share": share(row["renewable_share"], 0),
            "$/kWh": number(row["lcoe_usd_per_kwh"], 3),
            "Capital\n$M": number(row["capex_usd"] / 1e6, _digits(run)),
            **{title: number(row[name], _digits(run)) for title, name in _SIZES.items()},
            "Break-even\nCO₂ $/t": number(row["break_even_carbon_usd_per_t"]),
            "or gas\n$/MMBtu": number(row["break_even_gas_usd_per_mmbtu"], 2),
        }
        for row in run.results[run.results["note"] == ""].to_dict("records")
    ]
    return Table(list(rows[0]), [list(row.values()) for row in rows])


def _featured(run: PlanRun) -> Summary:
    """The regions where the featured plan builds, the most first, and its near ties."""
    name, builds = wording.plan_name(run.featured), run.rows_of(run.builds, run.featured)
    sizes = builds.set_index("region")[list(_SIZES.values())].round(_digits(run))
    total = sizes.sum(axis=1)
    built = sizes.iloc[(-total).argsort()[: (total > 0).sum()]]
    if built.empty:
        return [f"\nNo new plant is needed in {name}."]
    rows = [
        [str(region), *(number(size, _digits(run)) if size else "" for size in row)]
        for region, row in built[:MOST_ROWS].iterrows()
    ]
    return [
        f"\nWhat is built in {name}:\n",
        Table(["Region", *_SIZES], rows),
        "Batteries and gas are chosen by area, and listed in its region of most load or gas.",
        *wording.near_ties(run, run.featured),
        *filter(None, [wording.wind_caveat(run, run.featured)]),
    ]
