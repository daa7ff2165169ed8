"""Print the figures of "Hourly weather" and "Modelled wind" in docs/method/validation.md.

python -m benchmarks.modelled_weather [wind] [cities] [costs] [sun]

With no argument it prints all four. `cities` and `sun` read the folder in HARMATTAN_REAL_DATA.
"""

import os
import sys
from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np
import pandas as pd

import harmattan
from benchmarks import measured_years
from benchmarks import weather_statistics as statistics
from harmattan.core.arrays import Array
from harmattan.technology.wind.weather_model import modelled_wind

SEEDS, SUN_SEEDS = range(10), range(20)
SHARES_PCT = (50, 90, 99)


def span(values: object, style: str = ".2f") -> str:
    return f"{np.min(values):{style}} to {np.max(values):{style}}"


def show(by_seed: list[dict[str, object]]) -> None:
    for name in by_seed[0]:
        print(f"{name}: {span([figures[name] for figures in by_seed])}")


def real_data() -> Path:
    return Path(os.environ["HARMATTAN_REAL_DATA"])


def wind() -> None:
    """At the 37 capitals. Ranges are over seeds, and over places where each has a figure."""
    plants = statistics.northern_speeds_m_s(harmattan.screen().results)
    show([wind_figures(seed, plants) for seed in SEEDS])


def wind_figures(seed: int, speeds_m_s: pd.Series) -> dict[str, object]:
    capitals = statistics.capitals()
    hours, sun = statistics.wind_at(capitals, seed), statistics.sun_at(capitals, seed)
    output = statistics.output_by_band(hours, speeds_m_s)
    days, sunny_days = statistics.daily_anomalies(hours), statistics.daily_anomalies(sun)
    hourly, pairs = statistics.hourly_anomalies(hours), statistics.pairs(days, capitals)
    reach, cloud = statistics.reach(pairs), statistics.reach(statistics.pairs(sunny_days, capitals))
    figures: dict[str, object] = {}
    for band in output:
        figures[f"{band}: night over day"] = statistics.night_over_day(output)[band]
        for season, level in enumerate(statistics.seasons(output)[band], 1):
            figures[f"{band}: season {season}"] = level
    return figures | {
        "Spread of daily means": days.std(),
        "Day to day": statistics.persistence(days),
        "Hour to hour": statistics.persistence(hourly),
        "Daily reach, east-west, km": reach.east_west_km,
        "Daily reach, north-south, km": reach.north_south_km,
        "Hourly reach, km": statistics.reach_km(statistics.pairs(hourly, capitals)),
        "800 km apart in the north": statistics.far_apart_in_the_north(pairs),
        "Against sun, about the month's mean": days.corrwith(sunny_days),
        "Against sun, seasons included": statistics.daily_means(hours).corrwith(
            statistics.daily_means(sun)
        ),
        "Cloud's reach, east-west, km": cloud.east_west_km,
        "Cloud's reach, north-south, km": cloud.north_south_km,
    }


def cities() -> None:
    """Against Open-Meteo's wind at 10 m."""
    print("Open-Meteo")
    show([city_figures(statistics.six_cities(real_data()))])
    print("Modelled")
    show([city_figures(statistics.wind_at(statistics.CITIES, seed)) for seed in SEEDS])


def city_figures(hours: pd.DataFrame) -> dict[str, object]:
    days, hourly = statistics.daily_anomalies(hours), statistics.hourly_anomalies(hours)
    figures = {
        "Spread of daily means": days.std(),
        "Day to day": statistics.persistence(days),
        "Hour to hour": statistics.persistence(hourly),
    }
    for step, anomalies in (("Daily", days), ("Hourly", hourly)):
        pairs = statistics.pairs(anomalies, statistics.CITIES)
        for apart, mean in statistics.by_distance(pairs).items():
            figures[f"{step} correlation, {apart} km apart"] = mean
    return figures


def firm_costs(seed: int) -> pd.DataFrame:
    """$/kWh at 12%, by state and share."""
    settings = {"firm.seed": seed, "finance.discount_rates_pct": [12]}
    rows = harmattan.firm(share=SHARES_PCT, settings=settings).results
    return rows.pivot(index="region", columns="target_share", values="lcoe_usd_per_kwh")


def with_no_daily_cycle(*arguments: Any, daily_cycle: bool) -> Array:
    return modelled_wind(*arguments, daily_cycle=False)


def costs() -> None:
    """How far `firm`'s cost moves with the seed, and with no daily cycle in the wind."""
    by_seed = [firm_costs(seed) for seed in SEEDS]
    by_state = pd.concat(by_seed).groupby("region")
    moved = by_state.max() / by_state.min() - 1
    with mock.patch("harmattan.technology.wind.hourly.modelled_wind", with_no_daily_cycle):
        flat = firm_costs(SEEDS[0])
    north = statistics.capitals().query("lat >= 9").index
    for share, usual in by_seed[0].items():
        change = (flat[share] / usual - 1)[north]
        print(
            f"{share:.0%}: dearest seed over cheapest: median {moved[share].median():.1%}, worst "
            f"{moved[share].max():.1%} ({moved[share].idxmax()}). With no daily cycle, north of "
            f"9°N: median {change.median():+.1%}, {span(change, '+.1%')}; Sokoto "
            f"${usual['Sokoto']:.3f} to ${flat[share]['Sokoto']:.3f}"
        )


def sun() -> None:
    """Designs for 99% of the load, in other years."""
    by_seed = [measured_years.outcomes(real_data(), seed) for seed in SUN_SEEDS]
    for name in by_seed[0]:
        served = span([outcomes[name].served_share for outcomes in by_seed], ".1%")
        extra = span([outcomes[name].extra_cost for outcomes in by_seed], "+.1%")
        print(f"{name}: served {served}; cost {extra}")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (wind, cities, costs, sun)}
    for name in sys.argv[1:] or parts:
        print(f"\n{name}: {parts[name].__doc__}")
        parts[name]()
