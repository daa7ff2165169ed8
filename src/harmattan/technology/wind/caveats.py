"""Towers that cannot be built, and turbines whose price needs a quote."""

from harmattan.core.errors import HarmattanError, Mend, listing
from harmattan.core.notices import Notes
from harmattan.settings.former_defaults import was_default
from harmattan.technology.wind.catalogue import Turbine
from harmattan.technology.wind.pricing import LOWEST_HUB_M, SPECIFIC_POWER_RANGE_W_M2, is_modelled
from harmattan.technology.wind.settings import Wind

_TOO_TALL = 2  # times the tower of similar turbines
_LEAST_CLEARANCE_M = 10  # under a blade longer than this; an assumption


def _offers(settings: Wind) -> list[tuple[Turbine, Wind]]:
    return [(turbine, own) for own in settings.variants() for turbine in own.turbines]


def check_towers(settings: Wind, notes: Notes) -> None:
    """Refuse a hub at which the blades would strike the ground, and warn of one too tall."""
    if settings.model == "linear":
        _check_clearance("The linear model", settings.linear_rotor_diameter_m, settings, notes)
    for turbine, own in _offers(settings):
        if turbine.rotor_diameter_m:
            _check_clearance(turbine.name, turbine.rotor_diameter_m, own, notes)
        has_no_tower = turbine.is_small and not turbine.hub_heights_m
        if has_no_tower and own.hub_m > _TOO_TALL * turbine.hub_height_m:
            notes.warn(
                "tower-too-tall",
                f"{turbine.name} stands at {own.hub_m:g} m, but turbines of its size stand at "
                f"about {turbine.hub_height_m:g} m. Set wind.hub_height_m to its real tower.",
                Mend("wind.hub_height_m"),
            )


def _check_clearance(name: str, rotor_diameter_m: float, settings: Wind, notes: Notes) -> None:
    blade_m = rotor_diameter_m / 2
    clearance_m = settings.hub_m - blade_m
    if clearance_m > 0:
        if clearance_m < _LEAST_CLEARANCE_M < blade_m:
            notes.warn(
                "blades-near-ground",
                f"{name} has blades of {blade_m:g} m, which pass only {clearance_m:.1f} m above "
                f"the ground from a hub at {settings.hub_m:g} m. Raise wind.hub_height_m.",
                Mend("wind.hub_height_m"),
            )
        return
    fault = (
        f"{name} has blades of {blade_m:g} m, which would strike the ground from a hub at "
        f"{settings.hub_m:g} m. Raise wind.hub_height_m, or choose a smaller rotor from "
        "`harmattan turbines`."
    )
    if settings.realistic_towers:
        raise HarmattanError(
            f"{fault} To run it anyway, set wind.realistic_towers = false.",
            Mend("wind.hub_height_m"),
        )
    notes.warn("blades-strike-ground", fault, Mend("wind.hub_height_m"))


def warn_of_costs(settings: Wind, notes: Notes) -> None:
    """Give notice where a turbine's price is unused, shared with others or only a rough guess."""
    one_price = settings.is_given("capex_usd_per_kw")
    is_quote = one_price and not was_default("wind.capex_usd_per_kw", settings.capex_usd_per_kw)
    if settings.turbines and settings.is_given("turbine_capex_usd_per_kw"):
        if is_quote:
            notes.warn(
                "setting-has-no-effect",
                "wind.capex_usd_per_kw has no effect beside wind.turbine_capex_usd_per_kw.",
                Mend("wind.capex_usd_per_kw"),
            )
        return
    several = len(settings.turbines) > 1
    key = "wind.turbine_capex_usd_per_kw" if several else "wind.capex_usd_per_kw"
    if several and one_price:
        notes.warn(
            "turbines-share-one-price",
            f"Every turbine is priced at ${settings.capex_usd_per_kw:,g}/kW, so the one with most "
            f"rotor and tower for its rating wins, though it would cost more. Set {key}, or set "
            "wind.capex_usd_per_kw to none for a price that follows each tower and rotor.",
            Mend(key),
        )
    small = [own for turbine, own in _offers(settings) if turbine.is_small]
    if small and not is_quote:
        notes.warn(
            "small-turbine-price",
            f"{listing((str(own.turbine) for own in small), 4)}: priced at "
            f"${small[0].capex_usd_per_kw:,g}/kW, the usual cost of a large generic turbine. A "
            f"small one can cost several times as much. Set {key} to a quote.",
            Mend(key),
        )
    if not one_price:
        _warn_of_rough_scaling(settings, key, notes)


def _warn_of_rough_scaling(settings: Wind, key: str, notes: Notes) -> None:
    least, most = SPECIFIC_POWER_RANGE_W_M2
    beyond = [
        turbine.name
        for turbine, own in _offers(settings)
        if not (turbine.is_small or is_modelled(turbine, own.hub_m))
    ]
    if beyond:
        notes.warn(
            "turbine-price-out-of-range",
            f"{listing(beyond, 4)}: the default price follows only rotors of {least:g} to {most:g} "
            f"W/m² and hubs from {LOWEST_HUB_M:g} m, so it may be wrong here. "
            f"Set {key} to a quote.",
            Mend(key),
        )
    if not settings.turbines:
        notes.warn(
            "own-turbine-price",
            f"Your turbine is priced at ${settings.capex_usd_per_kw:,g}/kW, as a large one with a "
            "medium rotor. A small turbine can cost several times as much, and a larger rotor "
            f"costs more. Set {key} to a quote.",
            Mend(key),
        )
