"""Whole commands as new processes: the default run, many sites, and `--rasters`."""

import statistics
import time
from collections.abc import Callable
from pathlib import Path

import netCDF4
import numpy as np
import rasterio
import xarray as xr
from affine import Affine

import harmattan
from benchmarks import synthetic
from benchmarks.measure import REPEATS, Scoreboard, medians, process
from harmattan.present.exports.rasters import lay_out, write_cog


def in_turns(work: dict[str, Callable[[], float]], repeats: int) -> dict[str, float]:
    """The median of the seconds that each reports, after a warm-up that also caches bytecode."""
    turns = [{name: run() for name, run in work.items()} for _ in range(repeats + 1)][1:]
    return {name: statistics.median(turn[name] for turn in turns) for name in work}


def screen(out: Path, *flags: object) -> Callable[[], float]:
    return lambda: process("screen", *flags, "--out", out, repeats=1)[0]


def default(board: Scoreboard, out: Path) -> None:
    seconds, peak_mb = process("screen", "--out", out / "now", repeats=REPEATS)
    board.add("`harmattan screen`", seconds, "s", 5)
    board.add("Its peak memory", peak_mb, "MB", 500)
    board.add("Its page", (out / "now" / "index.html").stat().st_size / 1e6, "MB", 1)
    board.add("`harmattan --help`", process("--help")[0], "s", 0.5)
    drawn = medians(
        {
            str(n): lambda n=n: harmattan.screen(settings={"uncertainty.draws": n})
            for n in (0, 10_000)
        }
    )
    board.add("Added by 10,000 draws", drawn["10000"] - drawn["0"], "s", 1)


def sites(board: Scoreboard, out: Path) -> None:
    flags = ("--sites", synthetic.sites())
    work = {
        "default": screen(out / "default"),
        "csv": screen(out / "csv", *flags),
        "parquet": screen(out / "parquet", *flags, "--tables", "parquet"),
    }
    took = in_turns(work, 5)
    board.add("100,000 sites, whole command with every file written", took["csv"], "s")
    board.add("Over the default run", took["csv"] / took["default"], "x", 3.5)
    board.add("The same with `--tables parquet`", took["parquet"], "s")
    for kind in ("csv", "parquet"):
        size = (out / kind / f"site_results.{kind}").stat().st_size
        board.add(f"`site_results.{kind}`", size / 1e6, "MB")


def write_from_memory(datasets: list[xr.Dataset], folder: Path) -> float:
    """The files of `--rasters`, with its own options, one after another. Only writing is timed."""
    folder.mkdir(exist_ok=True)
    seconds = 0.0
    for cells in datasets:
        technology, mapping = cells.attrs["technology"], cells["spatial_ref"].attrs
        height, width = cells.sizes["y"], cells.sizes["x"]
        transform = Affine.from_gdal(*map(float, mapping["GeoTransform"].split()))
        profile = (width, height, 1, mapping["spatial_ref"], transform, "float32", np.nan)
        for name, variable in cells.data_vars.items():
            for at, layer in enumerate(variable.to_numpy().reshape(-1, 1, height, width)):
                with rasterio.open("", "w+", "MEM", *profile) as source:
                    source.write(layer)
                    start = time.perf_counter()
                    write_cog(source, folder / f"{technology}_{name}_{at}.tif")
                    seconds += time.perf_counter() - start
        start = time.perf_counter()
        with netCDF4.Dataset(folder / f"{technology}.nc", "w") as cube:
            lay_out(cube, cells)
            for name, variable in cells.data_vars.items():
                cube[name][...] = variable.to_numpy()
        seconds += time.perf_counter() - start
    return seconds


def rasters(board: Scoreboard, out: Path) -> None:
    wind, solar = synthetic.grid("wind"), synthetic.grid("solar")
    result = harmattan.screen(settings={"wind.files": wind, "solar.files": solar})
    datasets = [result.cells(technology).compute() for technology in ("wind", "solar")]
    flags = ("--wind", wind, "--solar", solar)
    work = {
        "with": screen(out / "with", *flags, "--rasters"),
        "without": screen(out / "without", *flags),
        "gdal": lambda: write_from_memory(datasets, out / "gdal"),
    }
    took = in_turns(work, 3)
    added = took["with"] - took["without"]
    board.add("Added by `--rasters` on both grids", added, "s")
    board.add("Over GDAL writing the same files from memory", added / took["gdal"], "x", 1.3)
    peak = process("screen", *flags, "--rasters", "--out", out / "with", repeats=1)[1]
    board.add("Its peak memory, as a whole command", peak, "MB", 800)
