"""Solar, as the registry sees it."""

from harmattan.core.earth import Bounds
from harmattan.core.sources import Log
from harmattan.technology.interface import Technology
from harmattan.technology.solar.hourly import SolarHours
from harmattan.technology.solar.resource import open_solar
from harmattan.technology.solar.settings import Solar
from harmattan.technology.solar.tracker import check_mount
from harmattan.technology.solar.yields import SolarYield


def _open(settings: Solar, bounds: Bounds, log: Log) -> list[SolarYield]:
    resource = open_solar(settings, bounds, log)
    check_mount(settings, resource, log)
    return [SolarYield(resource, settings)]


TECHNOLOGY = Technology(
    name="solar",
    settings=Solar,
    open=_open,
    spreads={
        "shared": (
            4.8,
            "Irradiation error common to all places. NASA GLDAS against the solar atlas.",
        ),
        "own": (2.7, "Each place's own irradiation error. The same two, by state."),
        "local": (
            1.2,
            "Added for sites and regions smaller than states. Grid cells against the solar atlas.",
        ),
        "measured": (3, "Replaces all three at a measured site. Assumption."),
    },
    resource_name="Irradiation",
    grid_name="Irradiation grid",
    colour="#c4610f",
    # ColorBrewer's YlOrBr, by Cynthia Brewer.
    grid_colours=(
        "#ffffe5",
        "#fff7bc",
        "#fee391",
        "#fec44f",
        "#fe9929",
        "#ec7014",
        "#cc4c02",
        "#8c2d04",
    ),
    header_names="solar|pv|solar pv|photovoltaics?",
    is_dark_at_night=True,
    hours=SolarHours(),
    table_column="irradiation_kwh_m2_day",
    file_keys=("unit", "layer"),
)
