"""What a reader must know before relying on a run of `firm`."""

from collections.abc import Collection, Iterable

import pandas as pd

from harmattan.core.errors import HarmattanError, Mend, listing
from harmattan.core.notices import Notes
from harmattan.hourly.place_hours import MODELLED
from harmattan.scenario.settings import Scenario
from harmattan.settings.firm import TableReading
from harmattan.technology.registry import TECHNOLOGY_NAMES

_LUCKY_SHARE = 0.95  # above this, a design depends on the few worst days of the modelled year


def _warn(keys: Iterable[str], why: str, log: Notes) -> None:
    if idle := list(keys):
        log.warn("setting-has-no-effect", f"{listing(idle, 4)}: no effect, since {why}.")


def warn_of_unused(scenario: Scenario, generators: Collection[str], log: Notes) -> None:
    """Name the settings that were changed but cannot matter to this run."""
    scenario.warn_of_given_prices([*generators, "battery"], log)
    changed = [key for key in scenario.changed_keys() if key != "prices"]
    absent = tuple(f"{name}." for name in TECHNOLOGY_NAMES if name not in generators)
    reasons = {
        ("sites.",): "firm serves regions, not --sites",
        ("plan.",): "it is for harmattan plan",
        ("uncertainty.",): "firm makes no random draws",
        ("finance.debt_",): "firm's NPV is before financing",
        absent: "that technology has no hourly data",
    }
    firm = scenario.firm
    if not (firm.load_file or firm.profiles_file):
        reasons[("firm.load.",)] = "no --load is given"
    if not firm.weather_file:
        reasons[("firm.weather.", "firm.wind_height_m")] = "no --weather is given"
    if firm.backup_capex_usd_per_kw and not firm.backup_usd_per_kwh:
        reasons[("firm.backup_capex_",)] = "firm.backup_usd_per_kwh is not set"
    for prefixes, why in reasons.items():
        _warn((key for key in changed if key.startswith(prefixes)), why, log)
        changed = [key for key in changed if not key.startswith(prefixes)]
    if scenario.firm.profiles_file:
        used: tuple[str, ...]
        used = ("finance.", "battery.", "firm.shares", "firm.backup", "firm.profiles", "title")
        used += tuple(f"firm.load.{key}" for key in ("unit", *TableReading.model_fields))
        used += tuple(
            f"{name}.{key}"
            for name in TECHNOLOGY_NAMES
            for key in scenario.generator(name).price_keys()
        )
        # Stored runs are given these, whether or not they had weather.
        used += ("firm.modelled_wind", "firm.correct_low_wind", "firm.same_sun_everywhere")
        idle = (key for key in changed if not key.startswith(used))
        _warn(idle, "--profiles gives the hours, and has no place or land", log)


def nothing_to_build(scenario: Scenario, notes: Iterable[str]) -> HarmattanError:
    """Return the error for a run in which no place has a design. `notes` are the places' own."""
    causes = listing(dict.fromkeys(notes), 3)
    remedy = "Choose other regions, or check their demand and the [siting] limits."
    for name in (name for name in TECHNOLOGY_NAMES if f"No {name} data" in causes):
        remedy = (
            f"Give --{name} a map that covers the regions, or leave it out for the bundled one."
        )
        if scenario.generator(name).from_table:
            remedy = (
                f"The table has no {name} data for these regions. To use the bundled map, give "
                f"--set {name}.from_table=false."
            )
    return HarmattanError(f"Nothing can be built: {causes}. {remedy}")


def warn_of_results(scenario: Scenario, results: pd.DataFrame, log: Notes) -> None:
    """Name the places that lack land, a technology or a design."""
    highest = results[results["target_share"] == results["target_share"].max()]
    rows = highest[highest["discount_rate"] == scenario.finance.middle_rate]
    short = rows[rows["demand_met"] < 0.995].sort_values("demand_met")
    if len(short):
        parts = (f"{name} {met:.0%}" for name, met in short[["region", "demand_met"]].to_numpy())
        log.caution(
            "land-is-short",
            f"Land is short, so at {rows['target_share'].iloc[0] * 100:g}% the system is sized for "
            f"part of the load (demand_met) in {listing(parts, 4)}.",
            Mend("siting.max_land_share"),
        )
    if rows["target_share"].iloc[0] > _LUCKY_SHARE and (rows["weather"] == MODELLED).any():
        log.limit(
            "high-share-rests-on-few-days",
            f"Above {_LUCKY_SHARE:.0%}, a few dull or calm days set the design, so another "
            "firm.seed can move its cost by several percent.",
            Mend("firm.seed"),
        )
    built = rows[rows["lcoe_usd_per_kwh"].notna() & (rows["note"] != "")]
    for note, places in built.groupby("note")["region"]:
        log.caution(
            "technology-missing", f"Part of the mix is missing in {listing(places, 4)}: {note}."
        )
    if len(empty := results["region"][results["lcoe_usd_per_kwh"].isna()].unique()):
        log.caution(
            "no-design",
            f"Some shares have no design in {listing(empty, 4)}. The note column says why.",
        )


def assumptions(scenario: Scenario, built: list[str]) -> list[str]:
    """Return the sentences that are shown under the results."""
    battery, firm = scenario.battery, scenario.firm
    price = battery.capex_usd_per_kwh * scenario.finance.capex_factor
    end = "credited" if battery.salvage else "not credited"
    said = [
        "Only energy served is sold, and the cost is per kWh served. The load does not grow.",
        f"The battery costs ${price:g} per usable kWh, holds {battery.hours:g} "
        f"hours, returns {battery.round_trip:.0%}, and is replaced at the same cost after "
        f"{battery.life_years:g} years. Its unused life at the end is {end}.",
    ]
    if battery.fade_pct:
        said.append(f"Each battery loses {battery.fade_pct:g}% of its capacity a year.")
    if battery.fade_pct or any(scenario.generator(n).degradation_pct for n in TECHNOLOGY_NAMES):
        said.append(
            "A design meets its share in its first year. As it ages, it serves and sells less: "
            "see served_share_worst_year."
        )
    if not firm.profiles_file:
        shape = firm.load_file.name if firm.load_file else "Nigeria's day in 2016 (reported)"
        said.append(f"Each place stands alone, and its load has the shape of {shape}.")
        if len(built) > 1:
            said.append(
                f"The land limit holds for each of {' and '.join(built)}, which may share land."
            )
        said += [
            f"Each place has one kind of {name} plant: that whose firm power costs least at the "
            "middle rate, on average over the shares."
            for name in built
            if len(scenario.generator(name).variants()) > 1
        ]
    if firm.backup_usd_per_kwh:
        capex = firm.backup_capex_usd_per_kw * scenario.finance.capex_factor
        said.append(
            f"A backup serves the rest at ${firm.backup_usd_per_kwh:g}/kWh, and costs "
            f"${capex:,g} per kW of the largest shortfall. LCOE, NPV and rank leave it out."
        )
    return said
