"""The assumptions behind `firm`, in plain words."""

import pandas as pd

from harmattan.nigeria.prices import NAIRA
from harmattan.nigeria.service_bands import SERVICE_BANDS
from harmattan.present.documents.document import number, percent
from harmattan.present.wording import screen
from harmattan.present.wording.prices import price_sources
from harmattan.present.wording.statement import Statement
from harmattan.studies.firm.results import FirmRun

_USUAL_SHARE = 0.9
_METHOD = "The mix of least present cost that serves the share of the load, hour by hour."
_BANDS = ", ".join(f"{band} {hours}" for band, hours in SERVICE_BANDS.items())
_FIRMNESS = (
    "An hour is short if any of its load is not served, and a day if any of its hours is. The "
    "other hours are hours of supply. These figures and the backup's size are of the first year, "
    "and of the load that the system is sized for. Nigeria's service bands need at least these "
    f"hours of supply a day: {_BANDS}."
)


def shares(run: FirmRun) -> list[float]:
    return list(run.results["target_share"].unique())


def supply_hours_shown(rows: pd.DataFrame) -> pd.Series:
    """Hours of supply a day, rounded down so that no design seems to reach a band it misses."""
    return (10 * rows["supply_hours_per_day"] + 1e-9) // 1 / 10


def opening_share(run: FirmRun) -> float:
    return min(shares(run), key=lambda share: abs(share - _USUAL_SHARE))


def opening_rows(run: FirmRun) -> pd.DataFrame:
    """The rows that the page and the figure show first: the middle rate and a share near 90%."""
    results, rate = run.results, run.scenario.finance.middle_rate
    at = (results["discount_rate"] == rate) & (results["target_share"] == opening_share(run))
    return results[at]


def charted_places(rows: pd.DataFrame) -> list[int]:
    """The positions of the cheapest, the median and the dearest place."""
    order = rows["lcoe_usd_per_kwh"].dropna().sort_values().index
    return list(dict.fromkeys(int(order[at]) for at in (0, len(order) // 2, -1) if len(order)))


def title(run: FirmRun) -> str:
    if run.scenario.title or run.places is None:
        return run.scenario.title or "The cost of firm power"
    return f"The cost of firm power: {screen.whole_name(run.places, run.scenario.regions.select)}"


def headline(run: FirmRun) -> str:
    costs = opening_rows(run)["lcoe_usd_per_kwh"]
    ends = dict.fromkeys(number(cost, 4, before="$") for cost in (costs.min(), costs.max()))
    return (
        f"Serving {percent(opening_share(run))} of the load costs {' to '.join(ends)}/kWh at "
        f"{percent(run.scenario.finance.middle_rate)}"
    )


def caveats(run: FirmRun) -> list[str]:
    """The assumptions that could reverse a verdict, to be shown beside it."""
    battery = run.scenario.battery.capex_usd_per_kwh * run.scenario.finance.capex_factor
    said = [run.mix, f"Batteries cost ${battery:,.0f}/kWh."]
    in_naira = bool((run.results["tariff_currency"] == NAIRA).any())
    if in_naira:
        said.append(screen.naira_terms(run.scenario.finance))
    return said


def _costs(run: FirmRun, generator: str) -> str:
    settings, finance = run.scenario.generator(generator), run.scenario.finance
    variants = settings.variants()
    if len(variants) > 1 and run.places is None:
        variants = [settings]  # a user's own profile names no turbine
    costs = [screen.costs(one, finance) for one in variants]
    if len(set(costs)) == 1:
        return costs[0]
    # A variant is named by the text that sets it apart, such as its turbine.
    names = (
        ", ".join(own for key, own in one if isinstance(own, str) and own != getattr(settings, key))
        for one in variants
    )
    return "\n".join(f"{name}: {cost}" for name, cost in zip(names, costs, strict=True))


def assumptions(run: FirmRun) -> list[Statement]:
    scenario, finance = run.scenario, run.scenario.finance
    entries = [
        Statement("Design", "\n".join([_METHOD, run.mix, *run.assumptions])),
        Statement("Firmness", _FIRMNESS),
        Statement("Money", screen.money(finance)),
        Statement("Tariff", screen.tariff(finance)),
        Statement("Prices", price_sources(scenario, [*run.generators, "battery"])),
        *(Statement(n.capitalize(), _costs(run, n)) for n in run.generators),
        Statement("Battery upkeep", f"{scenario.battery.om_pct_of_capex:g}% of its cost a year."),
    ]
    if run.places is not None:
        use = "Where land is short, the system is sized for the part of the load that fits."
        entries += [
            Statement("Demand", screen.demand_basis(scenario.demand, run.places, use)),
            Statement("Siting", screen.siting_rules(scenario.siting)),
        ]
    return entries
