"""Wind, as the registry sees it."""

from harmattan.core.earth import Bounds
from harmattan.core.errors import listing
from harmattan.core.sources import Log
from harmattan.technology.interface import Technology
from harmattan.technology.wind.catalogue import catalogue
from harmattan.technology.wind.resource import open_wind, table_speeds
from harmattan.technology.wind.settings import Wind
from harmattan.technology.wind.turbines import read_power_curve
from harmattan.technology.wind.yields import WindYield


def _open(settings: Wind, bounds: Bounds, log: Log) -> list[WindYield]:
    if settings.model == "linear":
        resource = open_wind(settings, bounds, log)
        return [WindYield(resource, settings, read_power_curve(Wind(), Log()))]
    # A file may hold several heights. Turbines that are nearest the same one share its reads.
    turbines, models = settings.by_turbine(), []
    by_hub = {one.hub_m: one for one in turbines}
    opened = {hub: open_wind(one, bounds, log) for hub, one in by_hub.items()}
    by_height = {resource.height_m: resource for resource in opened.values()}
    if not settings.power_curve_file:
        _warn_of_costs(settings, turbines, log)
    for one in turbines:
        resource = by_height[opened[one.hub_m].height_m]
        models.append(WindYield(resource, one, read_power_curve(one, log)))
    return models


def _warn_of_costs(settings: Wind, turbines: list[Wind], log: Log) -> None:
    is_usual = settings.capex_usd_per_kw == Wind().capex_usd_per_kw
    if settings.turbine_capex_usd_per_kw:
        if not is_usual:
            log.warn("wind.capex_usd_per_kw has no effect beside wind.turbine_capex_usd_per_kw.")
        return
    cost = f"${settings.capex_usd_per_kw:,g}/kW"
    real = [one.turbine for one in turbines if not catalogue()[str(one.turbine)].is_generic]
    if len(turbines) > 1:
        log.warn(
            f"Every turbine is priced at {cost}, so the one with most rotor and tower for its "
            "rating wins, though it would cost more. Set wind.turbine_capex_usd_per_kw."
        )
    if real and is_usual:
        log.warn(
            f"{listing(real, 4)}: priced at {cost}, the usual cost of a large generic turbine. A "
            "small one costs several times as much. Set wind.turbine_capex_usd_per_kw to a quote."
        )


TECHNOLOGY = Technology(
    name="wind",
    settings=Wind,
    open=_open,
    spreads={
        "shared": (
            6.5,
            "Wind speed error common to all places. With the next, the gap between two atlases.",
        ),
        "own": (8.8, "Each place's own wind speed error."),
        "local": (
            8,
            "Added for sites and regions smaller than states. Grid cells against the wind atlas.",
        ),
        "measured": (5, "Replaces all three at a site with a mast. Assumption."),
        "adjustment": (40, "Of the shear exponent, where wind is carried to the hub. Assumption."),
    },
    resource_name="Wind speed",
    grid_name="Wind grid",
    adjusted="at the hub",
    colour="#1766a3",
    # ColorBrewer's YlGnBu, by Cynthia Brewer.
    grid_colours=(
        "#ffffd9",
        "#edf8b1",
        "#c7e9b4",
        "#7fcdbb",
        "#41b6c4",
        "#1d91c0",
        "#225ea8",
        "#0c2c84",
    ),
    header_names="wind|onwind|onshore wind|wind onshore",
    table_column="wind_speed_m_s",
    from_table=table_speeds,
    file_keys=("unit", "height_m", "weibull_k_file"),
)
