"""Prices that are used as given, but which their user may not have meant so."""

from collections.abc import Iterable
from operator import attrgetter

import pandas as pd

from harmattan.core.notices import Notes
from harmattan.scenario.settings import Scenario
from harmattan.settings.former_defaults import was_default
from harmattan.technology.registry import TECHNOLOGY_NAMES


def warn_of_former_defaults(scenario: Scenario, notes: Notes) -> None:
    """Warn of a file from release 0.2 or earlier, which spells out that release's defaults."""

    def is_former(key: str) -> bool:
        return was_default(key, attrgetter(key)(scenario))

    # Either value alone may be the user's choice; together they mark such a file.
    if not any(
        is_former(f"{name}.capex_usd_per_kw") and is_former(f"{name}.degradation_pct")
        for name in TECHNOLOGY_NAMES
    ):
        return
    ageing = [f"{name}.degradation_pct" for name in TECHNOLOGY_NAMES]
    prices = [key for key in scenario.given_prices() if key.partition(".")[0] in TECHNOLOGY_NAMES]
    notes.warn(
        "former-defaults",
        "This scenario keeps the default prices of an earlier harmattan, and its plants do not "
        "age. Either can change a verdict. For today's defaults, delete these settings from the "
        f"scenario: {', '.join(filter(is_former, [*prices, *ageing]))}.",
    )


def warn_of_one_price_for_all_turbines(
    scenario: Scenario, groups: Iterable[tuple[str, pd.DataFrame]], notes: Notes
) -> None:
    """Warn where a place's own wind price makes towers and rotors free. Groups are named."""
    if len(scenario.wind.turbines) < 2:
        return
    for noun, places in groups:
        own = places["wind_capex_usd_per_kw"].notna()
        if own.any():
            notes.warn(
                "one-price-for-all-turbines",
                f"{own.sum():,} of {len(own):,} {noun} have their own wind price, which is used "
                "for every turbine. There the one with most rotor and tower for its rating wins, "
                "though it would cost more. Set wind.turbine to the one that was quoted.",
            )
