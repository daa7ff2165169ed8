"""GeoParquet, as one file or as a folder of parts."""

from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from harmattan.core.errors import HarmattanError, listing
from harmattan.core.notices import Notes
from harmattan.readers.shapes.in_tables import Dimensions
from harmattan.readers.tables.limits import RowLimit
from harmattan.readers.tables.parquet import Part, checked_parts


def read_geoparquet(
    path: Path, wanted: Dimensions, limit: RowLimit, notes: Notes
) -> gpd.GeoDataFrame:
    """Return all rows, with the main geometry unless only another has the `wanted` shapes."""
    frames = [_read_part(part) for part in checked_parts(path, limit)]
    frames = [frame for frame in frames if len(frame)] or frames[:1]
    if any(frame.crs != frames[0].crs for frame in frames):
        raise HarmattanError(f"{path}: its parts differ in their coordinate systems. Use one.")
    frame = pd.concat(frames, ignore_index=True)
    fitting = [
        name
        for name, column in frame.select_dtypes("geometry").items()
        if np.isin(shapely.get_dimensions(column.to_numpy()), wanted).any()
    ]
    if fitting and frame.geometry.name not in fitting:
        if len(fitting) > 1:
            raise HarmattanError(
                f"{path}: several columns hold shapes: {listing(fitting)}. Keep only the right one."
            )
        notes.infer(
            "shape-column-chosen",
            f"{path.name}: several columns hold shapes, and '{fitting[0]}' is read.",
        )
        frame = frame.set_geometry(fitting[0])
    return frame.set_geometry(frame.force_2d().rename(frame.geometry.name))


def _read_part(part: Part) -> gpd.GeoDataFrame:
    try:
        with part.file.open("rb") as stream:
            frame = gpd.read_parquet(stream)
    except (ValueError, OSError, KeyError, shapely.errors.GEOSException) as error:
        raise HarmattanError(
            f"{part.file}: cannot be read as shapes ({str(error).strip('. ')}). Save it as "
            "GeoPackage or GeoJSON."
        ) from None
    named = [name for name in frame.index.names if name and name not in frame]
    frame = frame.reset_index(named) if named else frame
    given = {key: value or None for key, value in part.partition.items() if key not in frame}
    return frame.assign(**given)
