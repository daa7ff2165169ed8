"""Settings for the map layers and site lists that users bring."""

from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field, model_validator

from harmattan.settings.fields import Listed, Section, TableFile, setting


class MapFile(Section):
    """A map layer, and how to read it where it is ambiguous."""

    layer: str | None = setting(None, "Layer, band or zip member, if several fit.", "adm1")
    crs: str | None = setting(None, "Coordinate system, if the file has none.", "EPSG:32632")


class RegionSettings(MapFile):
    """The areas to compare. Unset: Nigeria's 36 states and the FCT."""

    file: Path | None = setting(None, "Any polygon file, or a table of outlines.", "lgas.gpkg")
    name_column: str | None = setting(None, "Column of names, if not a usual one.", "LGA")
    code_column: str | None = setting(None, "Column of codes.", "PCODE")
    parent_column: str | None = setting(None, "Column of each region's state.", "STATE")
    select: Annotated[tuple[str, ...], Listed] = setting(
        (), "Keep only these regions, states or zones.", ["North West", "Lagos"]
    )


class SiteSettings(TableFile):
    """Candidate sites: a table with coordinates, or a point file."""

    layer: str | None = setting(None, "Layer of a point file, if several fit.", "sites")
    crs: str | None = setting(None, "Coordinate system, if not longitude/latitude.", "EPSG:32632")
    wind_height_m: float | None = setting(None, "Height of measured wind, m.", 10, ge=1, le=500)
    use_measured: bool = setting(True, "Prefer a site's own wind or irradiation to the grid's.")
    capacity_mw: float = setting(1.0, "MW at a site with no demand or capacity of its own.", gt=0)


class Exclusion(MapFile):
    """Land where nothing may be built: shapes, or cells that meet a rule."""

    file: Path = Field(description="Shapes, or a grid.")
    name: str | None = setting(None, "Its label in the outputs.")
    buffer_m: float = setting(0, "Also exclude land this near.", ge=0, le=100_000)
    column: str | None = setting(None, "For shapes: the column that the rule tests.")
    values: Annotated[tuple[float | str, ...], Listed] = setting((), "Exclude these classes.")
    above: float | None = setting(None, "Exclude values above this.")
    below: float | None = setting(None, "Exclude values below this.")
    slope_above: float | None = setting(
        None, "For elevation: exclude slopes above this many degrees.", gt=0, lt=90
    )

    @model_validator(mode="before")
    @classmethod
    def _bare_path(cls, value: Any) -> Any:
        return {"file": value} if isinstance(value, str | Path) else value

    @property
    def has_rule(self) -> bool:
        return bool(self.values) or self.above is not None or self.below is not None


class TableSettings(TableFile):
    """Population, GDP, demand or prices by region. What it lacks comes from the bundled table."""

    bundled: Literal["nigeria-2022", "study-2020"] = setting(
        "nigeria-2022", 'The bundled table: "nigeria-2022", or the paper\'s "study-2020".'
    )
