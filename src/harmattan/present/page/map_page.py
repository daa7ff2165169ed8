"""What every map page shares: folium's maps and layers, with Leaflet inlined to work offline.

Only geometry goes through folium, which renders its output as a template a second time and
would run a name such as `{{x}}`. Names travel in the page's data block.
"""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, TypedDict

import folium
import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from xstatic.pkg import leaflet

from harmattan.core.arrays import Array
from harmattan.core.earth import shapes_holding
from harmattan.core.notices import Notice
from harmattan.nigeria.names import state_table
from harmattan.nigeria.states import state_shapes
from harmattan.nigeria.towns import TOWNS_CREDIT, towns_within
from harmattan.places.sites import Sites
from harmattan.present import html
from harmattan.present.page.payload import Bytes, as_array, embedded
from harmattan.present.style import outlines, palette

_SCRIPTS = Path(__file__).with_name("scripts")
_SHARED = ("dom", "payload", "format", "scales", "table", "fragment", "layout")
_PALETTE = {
    "diverging": palette.EVEN_DIVERGING,
    "losses": palette.LOSSES,
    "gains": palette.GAINS,
    "dark": palette.DARK,
    "sequential": palette.SEQUENTIAL,
    "series": palette.SERIES,
    "missing": palette.MISSING,
    "backdrop": palette.BACKDROP,
    "excluded": palette.EXCLUDED,
}
_SENTENCE_END = re.compile(r"(?<=\.) ")
_CANVAS_ABOVE = 100
_DISTRICT_KM2 = 5000
_AROUND_SITES_DEGREES = 0.4
_ROUGH_BORDER_DEGREES = 0.05


class Towns(TypedDict):
    name: list[str]
    lon: Bytes
    lat: Bytes
    population: Bytes
    region: Bytes  # the position of the region that holds each, or -1


def render_map_page(
    template: str,
    scripts: Sequence[str],
    places: gpd.GeoDataFrame,
    shapes: Array,
    data: Mapping[str, object],
    *,
    sites: Sites | None = None,
    map_count: int = 1,
    **values: Any,
) -> str:
    """Return a page with a map of `shapes`. `values` go to the template, `data` to the scripts."""
    has_backdrop = outlines.backdrop(places) is not None
    has_districts = _are_districts(places)
    states = state_shapes() if has_backdrop or has_districts else None
    map_ids, script = _folium_script(shapes, states, map_count)
    bounds = {"regions": _corners(shapely.total_bounds(shapes), 0)}
    if sites:
        bounds["sites"] = _corners(np.array(sites.bounds), _AROUND_SITES_DEGREES)
    drawn = {
        "bounds": bounds,
        "has_backdrop": has_backdrop,
        "has_districts": has_districts,
        "labels": outlines.label_points(places, shapes)
        or (_state_labels() if has_districts else []),
        "towns": _towns(places, sites),
        "sites": sites and {"lon": as_array(sites.lon, "f4"), "lat": as_array(sites.lat, "f4")},
    }
    return render_page(
        template,
        ["shared/towns", "shared/choropleth", *scripts],
        {**data, "map": drawn},
        map_styles=_leaflet("leaflet.css"),
        leaflet=_leaflet("leaflet.js"),
        folium=script,
        map_ids=map_ids,
        has_sites=sites is not None,
        towns_credit=TOWNS_CREDIT,
        **values,
    )


def render_page(
    template: str,
    scripts: Sequence[str],
    data: Mapping[str, object],
    map_styles: str = "",
    **values: Any,
) -> str:
    """Return a page with no map. `scripts` are named from the scripts folder, without `.js`."""
    names = [*(f"shared/{name}" for name in _SHARED), *scripts]
    if "notices" in values:
        values["assumptions"] = _not_yet_said(values["assumptions"], values["notices"])
    return html.render(
        template,
        styles=map_styles + html.styles("base", "controls", "map", "layout"),
        scripts=html.joined(_SCRIPTS / f"{name}.js" for name in names),
        data=embedded({**data, "palette": _PALETTE}),
        **values,
    )


def _are_districts(places: gpd.GeoDataFrame) -> bool:
    """Whether the regions lie in Nigeria and are smaller than states, as LGAs are."""
    inside = places[places["in_nigeria"] & ~places["is_state"]]
    return bool(len(inside) and inside["area_km2"].median() < _DISTRICT_KM2)


def _state_labels() -> list[outlines.MapLabel]:
    codes = state_table()["iso_code"]
    states = pd.DataFrame({"region": codes.index, "code": codes.to_numpy(), "is_state": True})
    return outlines.label_points(states, state_shapes())


def _not_yet_said(
    assumptions: Sequence[tuple[str, str]], notices: Sequence[Notice]
) -> list[tuple[str, str]]:
    """The assumptions without the sentences that a notice already gives."""
    said = [part for one in notices for part in _SENTENCE_END.split(one.text)]
    return [
        (topic, " ".join(part for part in _SENTENCE_END.split(text) if part not in said))
        for topic, text in assumptions
    ]


def _towns(places: gpd.GeoDataFrame, sites: Sites | None) -> Towns:
    """The towns around the regions and the sites."""
    boxes = np.array([places.total_bounds, *([sites.bounds] if sites else [])])
    (west, south), (east, north) = boxes[:, :2].min(axis=0), boxes[:, 2:].max(axis=0)
    towns = towns_within((west, south, east, north))
    lon, lat = towns["lon"].to_numpy(), towns["lat"].to_numpy()
    points, shapes = shapely.points(lon, lat), places.geometry.to_numpy()
    region = shapes_holding(shapes, points)
    outside = np.flatnonzero(region < 0)
    town, near = shapely.STRtree(shapes).query_nearest(
        points[outside], _ROUGH_BORDER_DEGREES, all_matches=False
    )
    region[outside[town]] = near
    return {
        "name": towns["name"].tolist(),
        "lon": as_array(lon, "f4"),
        "lat": as_array(lat, "f4"),
        "population": as_array(towns["population"].fillna(0).to_numpy(), "i4"),
        "region": as_array(region, "i4"),
    }


def _corners(bounds: Array, margin: float) -> list[list[float]]:
    west, south, east, north = bounds.tolist()
    return [[south - margin, west - margin], [north + margin, east + margin]]


def _leaflet(name: str) -> str:
    """One of Leaflet's files, without its links to images and source maps."""
    text = Path(leaflet.BASE_DIR, name).read_text(encoding="utf-8")
    return re.sub(r"//# sourceMappingURL=\S+|background-image: url\(images/[^)]*\);", "", text)


def _features(shapes: Array) -> Mapping[str, object]:
    features = [
        {"type": "Feature", "properties": {"index": index}, "geometry": shape.__geo_interface__}
        for index, shape in enumerate(shapes)
    ]
    return {"type": "FeatureCollection", "features": features}


def _folium_script(shapes: Array, states: Array | None, map_count: int) -> tuple[list[str], str]:
    """The maps' element ids, and the script that builds them and hands them over as `FOLIUM`."""
    figure = folium.Figure()
    maps = [
        folium.Map(
            tiles=None,
            prefer_canvas=len(shapes) > _CANVAS_ABOVE,
            zoom_snap=0.05,
            scroll_wheel_zoom=False,
            max_zoom=16,
        ).add_to(figure)
        for _ in range(map_count)
    ]
    country = "null"
    if states is not None:
        country = folium.GeoJson(_features(states), show=False).add_to(maps[0]).get_name()
    regions = folium.GeoJson(_features(shapes), smooth_factor=0.5).add_to(maps[0])
    for child in figure._children.values():
        child.render()
    ids = [one.get_name() for one in maps]
    script = f"""{figure.script.render()}
        const FOLIUM = {{
            maps: [{", ".join(ids)}], regions: {regions.get_name()}, states: {country},
        }};"""
    # folium names things at random; numbering them makes the same run give the same file.
    numbers: dict[str, str] = {}

    def numbered(text: str) -> str:
        return re.sub(
            r"(?<=_)[0-9a-f]{32}", lambda m: numbers.setdefault(m[0], str(len(numbers))), text
        )

    return [numbered(name) for name in ids], numbered(script).replace("], [", "],[")
