"""Wind, as the registry sees it."""

from harmattan.core.earth import Bounds
from harmattan.core.sources import Log
from harmattan.technology.interface import Technology
from harmattan.technology.wind.caveats import check_towers, warn_of_costs
from harmattan.technology.wind.hourly import WindHours
from harmattan.technology.wind.resource import open_wind, table_speeds
from harmattan.technology.wind.settings import Wind
from harmattan.technology.wind.turbines import read_power_curve
from harmattan.technology.wind.yields import WindYield


def _open(settings: Wind, bounds: Bounds, log: Log) -> list[WindYield]:
    check_towers(settings, log)
    warn_of_costs(settings, log)
    if settings.model == "linear":
        resource = open_wind(settings, bounds, log)
        return [WindYield(resource, settings, read_power_curve(Wind(), Log()))]
    # A file may hold several heights. Turbines that are nearest the same one share its reads.
    turbines, models = settings.variants(), []
    by_hub = {one.hub_m: one for one in turbines}
    opened = {hub: open_wind(one, bounds, log) for hub, one in by_hub.items()}
    by_height = {resource.height_m: resource for resource in opened.values()}
    for one in turbines:
        resource = by_height[opened[one.hub_m].height_m]
        models.append(WindYield(resource, one, read_power_curve(one, log)))
    return models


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
    hours=WindHours(),
    table_column="wind_speed_m_s",
    from_table=table_speeds,
    file_keys=("unit", "height_m", "weibull_k_file"),
)
