"""Run every benchmark, or the groups named. Exits with 1 if a target is missed."""

import shutil
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import harmattan
from benchmarks import baselines, synthetic
from benchmarks.measure import Scoreboard, medians, process

RATES = list(range(4, 25))


def screening(wind: Path, solar: Path, **more: object) -> Callable[[], object]:
    settings = {
        "wind.files": wind,
        "solar.files": solar,
        "finance.discount_rates_pct": RATES,
        "uncertainty.draws": 0,
    }
    settings |= {key.replace("__", "."): value for key, value in more.items()}
    return lambda: harmattan.screen(settings=settings).results


def both(**options: object) -> tuple[Path, Path]:
    return synthetic.grid("wind", **options), synthetic.grid("solar", **options)


def flags(wind: Path, solar: Path) -> list[object]:
    return ["--wind", wind, "--solar", solar]


def default(board: Scoreboard, out: Path) -> None:
    seconds, peak = process("screen", "--out", out)
    board.add("`harmattan screen`", seconds, "s", 5)
    board.add("Its peak memory", peak, "MB", 500)
    board.add("Its page", (out / "index.html").stat().st_size / 1e6, "MB", 1.5)
    board.add("`harmattan --help`", process("--help")[0], "s", 0.5)
    took = medians(
        {
            str(n): lambda n=n: harmattan.screen(settings={"uncertainty.draws": n})
            for n in (0, 10_000)
        }
    )
    board.add("Added by 10,000 draws", took["10000"] - took["0"], "s", 1)


def grids(board: Scoreboard, _out: Path) -> None:
    files = both()
    took = medians(
        {
            "states": screening(*files),
            "one rate": screening(*files, finance__discount_rates_pct=12),
            "districts": screening(*files, regions__file=synthetic.districts()),
            "draws": screening(*files, uncertainty__draws=None),
            "read": lambda: baselines.plain_read(*files),
            "exactextract": lambda: baselines.zonal_means(*files),
            "script": lambda: baselines.planners_script(*files, RATES),
        }
    )
    board.add("Both grids to results, 37 states, 21 rates", took["states"], "s")
    board.add("The same with the default 2,000 draws", took["draws"], "s")
    board.add(
        "Over exactextract's two zonal means", took["states"] / took["exactextract"], "x", 0.5
    )
    board.add("Over a plain read of both files", took["states"] / took["read"], "x", 2)
    board.add("Over a planner's own script", took["states"] / took["script"], "x")
    board.add("21 rates over 1", took["states"] / took["one rate"], "x", 1.1)
    board.add("774 districts over 37 states", took["districts"] / took["states"], "x", 1.5)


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


def siting(board: Scoreboard, out: Path) -> None:
    layers = ["--exclude", f"{synthetic.reserves()},buffer_m=500"]
    for name, more in {
        "Whole command on both grids": [],
        "With 1,000 buffered exclusions": layers,
        "With those and a network": [*layers, "--grid", synthetic.network()],
        "With `--rasters` alone": ["--rasters"],
    }.items():
        seconds, peak = process("screen", *flags(*both()), *more, "--out", out, repeats=1)
        board.add(f"{name} (peak {peak:.0f} MB)", seconds, "s")


def sites(board: Scoreboard, out: Path) -> None:
    seconds, _ = process("screen", "--sites", synthetic.sites(), "--out", out, repeats=3)
    board.add("100,000 sites, whole command with every file written", seconds, "s", 10)
    took = medians(
        {"sites": lambda: harmattan.screen(settings={"sites.file": synthetic.sites()}).sites}, 3
    )
    board.add("The same in process, to results", took["sites"], "s", 10)


def page(board: Scoreboard, out: Path) -> None:
    from playwright.sync_api import sync_playwright

    # From the input event until the frame that shows it has been painted.
    step = """async (value) => {
        const slider = document.getElementById("rate"), start = performance.now();
        slider.value = value;
        slider.dispatchEvent(new Event("input"));
        await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
        return performance.now() - start;
    }"""
    regions = ["--regions", synthetic.districts()]
    process(
        "screen", *flags(*both()), *regions, "--grid", synthetic.network(), "--out", out, repeats=1
    )
    board.add(
        "Page of 774 districts at 250 m with a network",
        (out / "index.html").stat().st_size / 1e6,
        "MB",
        5,
    )
    process("screen", *flags(*both()), *regions, "--out", out, repeats=1)
    board.add("The same without one", (out / "index.html").stat().st_size / 1e6, "MB", 5)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for name, fragment in (
            ("opening view", ""),
            ("viable land", "metric=viable_area_share"),
            ("compare view", "tab=compare"),
        ):
            tab = browser.new_page(viewport={"width": 1440, "height": 900})
            tab.goto(f"{(out / 'index.html').as_uri()}#{fragment}")
            times = sorted(tab.evaluate(step, 6 + n / 2) for n in range(21))
            board.add(f"A slider step on it, {name}", times[10], "ms", 100)
            tab.close()


def community(board: Scoreboard, out: Path) -> None:
    board.add("`village` at one site", process("village", "--at", "10.3,9.8", "--json")[0], "s", 2)
    board.add(
        "`village --all-regions`",
        process("village", "--all-regions", "--out", out, repeats=1)[0],
        "s",
        30,
    )
    board.add(
        "`pump --all-regions`", process("pump", "--all-regions", "--out", out, repeats=1)[0], "s"
    )


if __name__ == "__main__":
    groups = {
        group.__name__: group for group in (default, grids, scale, siting, sites, page, community)
    }
    synthetic.FOLDER.mkdir(exist_ok=True)
    scoreboard = Scoreboard()
    for chosen in sys.argv[1:] or groups:
        with tempfile.TemporaryDirectory() as folder:
            groups[chosen](scoreboard, Path(folder))
    sys.exit(scoreboard.missed > 0)
