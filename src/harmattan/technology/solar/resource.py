"""Opening the sunshine data, and finding its quantity, unit and calibration."""

from dataclasses import dataclass, replace

from harmattan.core.earth import Bounds
from harmattan.core.errors import HarmattanError, Mend
from harmattan.core.sources import Log
from harmattan.nigeria.climate import bundled_grid
from harmattan.readers.grids import unit_inference
from harmattan.readers.grids.grid import missed_regions
from harmattan.readers.grids.opening import open_grid
from harmattan.readers.grids.request import quantity_named
from harmattan.technology.resource import (
    Resource,
    checked_quantity,
    label_of,
    refuse_file_settings,
    request_for,
    typical_value,
)
from harmattan.technology.solar.settings import Solar


@dataclass(frozen=True, kw_only=True)
class SolarResource(Resource):
    """Mean daily sunshine: horizontal (GHI), on a tilted plane (GTI), or as PV yield (PVOUT)."""

    technology, noun = "solar", "sunshine"
    needs = "GHI, GTI or PVOUT"
    atlas = "Global Solar Atlas"
    limits = unit_inference.IRRADIATION_LIMITS

    quantity: str = "ghi"  # or gti or pvout

    @property
    def unit(self) -> str:
        """kWh/m²/day, or kWh/kWp/day for a yield."""
        return "kWh/kWp/day" if self.quantity == "pvout" else "kWh/m²/day"

    @property
    def title(self) -> str:
        """The title of a map of it."""
        return f"Sunshine ({self.quantity.upper()})"


def open_solar(settings: Solar, bounds: Bounds | None, log: Log) -> SolarResource:
    """Return the sunshine that the settings name: a table's, the user's grid or the bundled."""
    if settings.from_table:
        resource = SolarResource(quantity=settings.layer or "ghi")
    elif settings.files:
        resource = _users_solar(settings, bounds, log)
    else:
        resource = _bundled(settings, log)
    return replace(resource, calibration=settings.calibration_factor or 1.0)


def open_ghi(settings: Solar, bounds: Bounds, log: Log) -> SolarResource:
    """Return `open_solar`'s resource, which must be GHI, since modelled years start from that."""
    if settings.files and settings.files[0].suffix.lower() == ".zip" and not settings.layer:
        settings = settings.model_copy(update={"layer": "ghi"})
    resource = open_solar(settings, bounds, log)
    if resource.quantity != "ghi":
        source = settings.files[0] if settings.files else "The table"
        raise HarmattanError(
            f"{source}: it holds {resource.quantity.upper()}. A modelled year needs GHI."
        )
    return resource


def _bundled(settings: Solar, log: Log) -> SolarResource:
    refuse_file_settings("solar", settings, "ghi", ["layer"])
    factor = settings.calibration_factor
    if factor:
        log.warn(
            "calibration-replaced",
            "solar.calibration_factor takes the place of the bundled sunshine's fit to the Global "
            "Solar Atlas. Leave it out to keep that fit.",
            Mend("solar.calibration_factor"),
        )
    grid = bundled_grid("ghi", None if factor else "ghi_calibration")
    resource = SolarResource(grid=grid, original=bundled_grid("original"))
    resource.record_bundled(log, f"multiplied by {factor:g}" if factor else None)
    return resource


def _users_solar(settings: Solar, bounds: Bounds | None, log: Log) -> SolarResource:
    request = request_for("solar", settings, settings.unit)
    if settings.layer and not settings.variable and settings.files[0].suffix.lower() == ".zip":
        request = replace(request, variable=settings.layer)
    grid = open_grid(settings.files, request, log)
    named = checked_quantity(grid, SolarResource, settings.variable or settings.layer, log)
    quantity = settings.layer or ("pvout" if "kwp" in (grid.unit or "").lower() else named)
    area = bounds or grid.geometry.bounds()
    if (typical := typical_value(grid, bounds)) is None:
        raise missed_regions(grid, area)
    unit, factor, by_range = unit_inference.sunshine_unit(
        str(settings.files[0]),
        settings.unit or grid.unit,
        label_of(grid),
        typical,
        (area[1] + area[3]) / 2,
        "--set solar.unit=UNIT",
    )
    if quantity == "pvout":
        unit = unit.replace("m²", "kWp")
        log.infer(
            "yield-has-no-losses",
            f"{grid.path.name}: PVOUT is already a yield, so no losses are applied.",
        )
    elif not settings.layer and not quantity_named(label_of(grid)):
        log.infer(
            "solar-layer-assumed",
            f"{grid.path.name}: taken as horizontal irradiation (solar.layer).",
            Mend("solar.layer", ("ghi", "gti", "pvout")),
        )
    if by_range:
        log.infer(
            "unit-assumed",
            f"{grid.path.name}: its values fit {unit} and no other unit.",
            Mend("solar.unit"),
        )
    resource = SolarResource(quantity=quantity, grid=grid, to_standard=factor)
    resource.record_files(settings.files, unit, log)
    return resource
