"""Run every benchmark, or the groups named; `africa` runs only if named.

Exits with 1 if a target is missed.
"""

import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import harmattan
from benchmarks import baselines, commands, synthetic
from benchmarks.africa import africa
from benchmarks.business import business
from benchmarks.firm import firm
from benchmarks.measure import Scoreboard, medians, process
from benchmarks.page import page
from benchmarks.plan import plan

RATES = list(range(4, 25))


def screening(wind: Path, solar: Path, **more: object) -> Callable[[], object]:
    settings = {
        "wind.files": wind,
        "solar.files": solar,
        "finance.discount_rates_pct": RATES,
        "regions.file": synthetic.detailed_states(),
    }
    settings |= {key.replace("__", "."): value for key, value in more.items()}
    return lambda: harmattan.screen(settings=settings).results


def both(**options: object) -> tuple[Path, Path]:
    return synthetic.grid("wind", **options), synthetic.grid("solar", **options)


def flags(wind: Path, solar: Path) -> list[object]:
    return ["--wind", wind, "--solar", solar]


def grids(board: Scoreboard, _out: Path) -> None:
    files, states = both(), synthetic.detailed_states()
    took = medians(
        {
            "states": screening(*files),
            "no draws": screening(*files, uncertainty__draws=0),
            "one rate": screening(*files, uncertainty__draws=0, finance__discount_rates_pct=12),
            "districts": screening(
                *files, uncertainty__draws=0, regions__file=synthetic.districts()
            ),
            "read": lambda: baselines.plain_read(*files),
            "exactextract": lambda: baselines.zonal_means(states, *files),
            "script": lambda: baselines.planners_script(*files, RATES),
        }
    )
    board.add("Two 250 m grids to results, 37 states, 21 rates", took["states"], "s")
    board.add(
        "Over exactextract's two zonal means", took["states"] / took["exactextract"], "x", 0.4
    )
    board.add("Over a planner's own script", took["states"] / took["script"], "x")
    board.add("The same with no draws", took["no draws"], "s")
    board.add("That over a plain read of both files", took["no draws"] / took["read"], "x", 2)
    board.add("21 rates over 1, with no draws", took["no draws"] / took["one rate"], "x", 1.1)
    board.add(
        "774 districts over 37 states, with no draws",
        took["districts"] / took["no draws"],
        "x",
        1.5,
    )


def cubes(board: Scoreboard, out: Path) -> None:
    def screened(cube: Path) -> Callable[[], object]:
        return lambda: harmattan.screen(settings={"wind.files": cube}).results

    for name, compressed in (("compressed", True), ("uncompressed", False)):
        cube = synthetic.wind_cube(compressed=compressed)
        took = medians({"ours": screened(cube), "atlite": lambda c=cube: baselines.atlite_wind(c)})
        board.add(f"An hourly wind cube to 37 states, {name}", took["ours"], "s")
        board.add("Over atlite's `Cutout.wind`", took["ours"] / took["atlite"], "x", 0.5)
    one, ten = synthetic.wind_cube(), synthetic.wind_cube(10)
    took = medians({"one": screened(one), "ten": screened(ten)}, 3)
    peaks = [process("screen", "--wind", cube, "--out", out, repeats=2)[1] for cube in (one, ten)]
    board.add("Ten years over one, compressed: time", took["ten"] / took["one"], "x", 11)
    board.add("Ten years over one: peak memory of the command", peaks[1] / peaks[0], "x", 1.5)


def scale(board: Scoreboard, out: Path) -> None:
    small, large, world = both(), both(times=10), both(world=True)
    took = medians(
        {"small": screening(*small), "large": screening(*large), "world": screening(*world)}, 3
    )
    board.add("Ten times the cells", took["large"], "s")
    board.add("Over the time for one times", took["large"] / took["small"], "x", 11)
    peaks = [
        process("screen", *flags(*files), "--out", out, repeats=2)[1] for files in (small, large)
    ]
    board.add("Its peak memory, as a whole command", peaks[1], "MB", 1500)
    board.add("Over the memory for one times", peaks[1] / peaks[0], "x", 1.5)
    board.add("A world-sized file over a Nigeria-sized one", took["world"] / took["small"], "x")


def siting(board: Scoreboard, _out: Path) -> None:
    files, states = both(), synthetic.detailed_states()
    parks, cover, codes = synthetic.reserves(), synthetic.land_cover(), [50, 80]
    layers = [{"file": parks, "buffer_m": 500}, {"file": cover, "values": codes}]
    cube = synthetic.wind_cube()
    took = medians(
        {
            "plain": screening(*files),
            "network": screening(*files, siting__grid_file=synthetic.network()),
            "excluded": screening(*files, siting__exclude=layers),
            "atlite": lambda: baselines.atlite_availability(cube, states, parks, cover, codes),
        },
        5,
    )
    board.add("The two grids with a network of 150 lines", took["network"], "s")
    board.add("Over the run without", took["network"] / took["plain"], "x", 2)
    board.add("With 1,000 buffered parks and a land-cover grid", took["excluded"], "s")
    board.add("Over atlite's availability matrix", took["excluded"] / took["atlite"], "x", 0.4)


def community(board: Scoreboard, out: Path) -> None:
    board.add("`village` at one site", process("village", "--at", "10.3,9.8", "--json")[0], "s", 2)
    board.add(
        "`pump --all-regions`", process("pump", "--all-regions", "--out", out, repeats=1)[0], "s"
    )


if __name__ == "__main__":
    usual = (
        commands.default,
        grids,
        siting,
        cubes,
        scale,
        commands.rasters,
        commands.sites,
        page,
        community,
        business,
        firm,
        plan,
    )
    groups = {group.__name__: group for group in (*usual, africa)}
    synthetic.FOLDER.mkdir(exist_ok=True)
    scoreboard = Scoreboard()
    for chosen in sys.argv[1:] or [group.__name__ for group in usual]:
        with tempfile.TemporaryDirectory() as folder:
            groups[chosen](scoreboard, Path(folder))
    sys.exit(scoreboard.missed > 0)
