"""Shutting a process off from the network and from other folders. Nothing heavy is imported."""

import os
import subprocess
import sys
from pathlib import Path

CACHE_NAME = ".cache"
# GDAL's formats that hold their own data. Others, such as VRT, may name any file or address.
_DRIVERS = {
    "GTiff", "COG", "AAIGrid", "GRIB", "JP2OpenJPEG", "PNG", "MEM", "Memory", "ESRI Shapefile",
    "GPKG", "GeoJSON", "GeoJSONSeq", "TopoJSON", "ESRIJSON", "FlatGeobuf", "OpenFileGDB", "KML",
    "LIBKML", "GPX",
}  # fmt: skip
_LIST_DRIVERS = """
import pyogrio, rasterio
with rasterio.Env() as env:
    print(*env.drivers(), *pyogrio.list_drivers(), sep="\\n")
"""
_NO_SUCH_PROXY = "offline://harmattan"  # curl refuses the scheme before it looks up any name
_NETWORK_EVENTS = ("socket.connect", "socket.getaddrinfo", "socket.gethostbyname", "socket.sendto")


def seal(folder: Path) -> None:
    """Make `folder` this process's working folder and cache. Call it before GDAL is imported."""
    # GDAL drops drivers only as it starts, so their names must come from another process.
    listed = subprocess.run(
        [sys.executable, "-P", "-c", _LIST_DRIVERS], capture_output=True, text=True, check=True
    )
    cache = folder / CACHE_NAME
    (cache / "temporary").mkdir(parents=True, exist_ok=True)
    for name in ("no_proxy", "NO_PROXY", "OGR_SKIP"):
        os.environ.pop(name, None)
    os.environ |= {
        "GDAL_SKIP": ",".join(sorted(set(listed.stdout.splitlines()) - _DRIVERS)),
        **dict.fromkeys(("GDAL_HTTP_PROXY", "GDAL_HTTPS_PROXY"), _NO_SUCH_PROXY),
        "CPL_LOG": os.devnull,  # each of the two GDALs lacks some of those drivers, and says so
        "PROJ_NETWORK": "OFF",
        "HARMATTAN_CACHE": str(cache),
        "MPLCONFIGDIR": str(cache / "matplotlib"),
        **dict.fromkeys(("TMPDIR", "TEMP", "TMP", "CPL_TMPDIR"), str(cache / "temporary")),
    }
    sys.path[:] = [str(Path(entry).absolute()) for entry in sys.path]
    os.chdir(folder)
    sys.addaudithook(_refuse_network)


def _refuse_network(event: str, arguments: object) -> None:
    if event in _NETWORK_EVENTS:
        raise PermissionError("the app contacts no other computer")
