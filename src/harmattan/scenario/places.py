"""Settings for where plants may go and whom they serve."""

from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import model_validator

from harmattan.scenario.fields import Listed, OneOrMany, Percent, Section, Share, TableFile, setting


class MapFile(Section):
    """A map layer, and how to read it where it is ambiguous."""

    layer: str | None = setting(None, "Layer, band or zip member, if several fit.", "adm1")
    crs: str | None = setting(None, "Coordinate system, if the file has none.", "EPSG:32632")


class Regions(MapFile):
    """The areas to compare. Unset: Nigeria's 36 states and the FCT."""

    file: Path | None = setting(None, "Any polygon file.", "lgas.gpkg")
    name_column: str | None = setting(None, "Column of names, if not a usual one.", "LGA")
    code_column: str | None = setting(None, "Column of codes.", "PCODE")
    parent_column: str | None = setting(None, "Column of each region's state.", "STATE")
    select: Annotated[tuple[str, ...], Listed] = setting(
        (), "Keep only these regions, states or zones.", ["North West", "Lagos"]
    )


class Sites(TableFile):
    """Candidate sites: a table with coordinates, or a point file."""

    layer: str | None = setting(None, "Layer of a point file, if several fit.", "sites")
    crs: str | None = setting(None, "Coordinate system, if not longitude/latitude.", "EPSG:32632")
    wind_height_m: float | None = setting(None, "Height of measured wind, m.", 10, ge=1, le=500)
    use_measured: bool = setting(True, "Prefer a site's own wind or irradiation to the grid's.")
    capacity_mw: float = setting(1.0, "MW at a site with no demand or capacity of its own.", gt=0)


class Demand(Section):
    """Average load: reference_mw x (population ratio)^a x (GDP ratio)^b.
    A demand_mw column in the table overrides it."""

    reference_region: str = setting("Rivers", "The region whose demand is known. The 2020 study.")
    reference_mw: float = setting(1035.5, "Its average load, MW. The 2020 study.", gt=0)
    population_exponent: float = setting(1.0, "a. The 2020 study.", ge=0, le=3)
    gdp_exponent: float = setting(1.0, "b. The 2020 study.", ge=0, le=3)
    national_total_mw: float | None = setting(
        None, "Scale all demand to this sum, MW.", 20000, gt=0
    )
    base_year: int = setting(2022, "Year of the population figures.", ge=1950, le=2100)
    target_year: int | None = setting(None, "Grow demand to this year.", 2030, ge=1950, le=2100)
    population_growth_pct: Percent | None = setting(
        None, "Percent a year. Unset: each state's own.", 2.5, gt=-20, le=20
    )
    gdp_growth_pct: Percent = setting(0, "Real growth, percent a year.", gt=-20, le=30)
    population_file: Path | None = setting(
        None, "Population grid that shares a state's demand among smaller regions.", "people.tif"
    )
    population_unit: Literal["count", "density"] | None = setting(
        None, 'People per cell ("count") or per km² ("density"), if unclear.', "density"
    )


class Exclusion(MapFile):
    """Land where nothing may be built: shapes, or cells that meet a rule."""

    file: Path
    name: str | None = None
    buffer_m: float = setting(0, "Also exclude land this near.", ge=0, le=100_000)
    column: str | None = setting(None, "For shapes: the column that the rule tests.")
    values: Annotated[tuple[float | str, ...], Listed] = setting((), "Exclude these classes.")
    above: float | None = setting(None, "Exclude values above this.")
    below: float | None = setting(None, "Exclude values below this.")

    @model_validator(mode="before")
    @classmethod
    def _bare_path(cls, value: Any) -> Any:
        return {"file": value} if isinstance(value, str | Path) else value

    @property
    def has_rule(self) -> bool:
        return bool(self.values) or self.above is not None or self.below is not None


class Siting(Section):
    """Where in each region the plant stands."""

    method: Literal["best", "mean", "capital"] = setting(
        "best", 'Cheapest land first ("best"), the area "mean", or at the "capital".'
    )
    max_land_share: Share = setting(
        0.1, "Most of a region's eligible land that a plant may take. Assumption.", gt=0, le=1
    )
    limit_land: bool = setting(True, "false builds whatever demand needs, as the 2020 study does.")
    exclude: Annotated[tuple[Exclusion, ...], OneOrMany] = setting(
        (),
        "Layers of unusable land, each with any of: buffer_m, values, above, below, column, name.",
        [{"file": "parks.gpkg", "buffer_m": 500}, {"file": "slope.tif", "above": 15}],
    )
    grid_file: Path | None = setting(None, "Transmission lines or substations.", "lines.geojson")
    grid_layer: str | None = setting(None, "Its layer, if several fit.", "lines")
    grid_crs: str | None = setting(None, "Its coordinate system, if it has none.", "EPSG:32632")
    connection_usd_per_mw_km: float = setting(1000, "Spur line, $ per MW-km. Assumption.", ge=0)
    resolution_m: float = setting(
        250, "With exclusions or a grid, coarser cells are split to about this size, m.", ge=30
    )
    best_locations: int = setting(3, "Locations listed per region and technology.", ge=1, le=50)
