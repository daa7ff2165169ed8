"""`firm` against PyPSA, and the hourly commands against `screen`."""

import logging
import time
from pathlib import Path

import numpy as np
import pandas as pd

import harmattan
from benchmarks.measure import Scoreboard, medians, process
from harmattan.hourly.battery import Battery
from harmattan.hourly.profiles import Profiles
from harmattan.hourly.sizing import least_cost

SHARE, BATTERY = 0.92, Battery(0.9, 4)
COSTS = np.array([1213e3, 1700e3, 256e3])  # about the default present costs at 12%


def a_year() -> pd.DataFrame:
    """Kano's modelled sun and load, with a made-up wind."""
    hours = harmattan.firm(share=50, settings={"regions.select": "Kano"}).profiles()[:8760]
    gusts = np.convolve(np.random.default_rng(0).normal(size=8771), np.ones(12) / 12, "valid")
    return hours.assign(wind=(0.25 + gusts).clip(0, 1)).rename_axis("snapshot")


def by_harmattan(hours: pd.DataFrame) -> float:
    per_unit = {name: hours[name].to_numpy() for name in ("solar", "wind")}
    profiles = Profiles.checked("year", hours["load_mw"].to_numpy(), per_unit)
    return float(least_cost(profiles, BATTERY, COSTS, SHARE).cost)


def by_pypsa(hours: pd.DataFrame) -> tuple[float, float]:
    """The least cost, and the seconds to build and solve for it."""
    import pypsa

    logging.disable(logging.WARNING)
    start, network, load = time.perf_counter(), pypsa.Network(), hours["load_mw"]
    network.set_snapshots(hours.index)
    network.add("Bus", "bus")
    network.add("Load", "load", bus="bus", p_set=load)
    built = {"bus": "bus", "p_nom_extendable": True}
    for name, cost in zip(("solar", "wind"), COSTS, strict=False):
        network.add("Generator", name, p_max_pu=hours[name], capital_cost=cost, **built)
    unserved = (1 - SHARE) * load.sum()
    network.add("Generator", "unserved", bus="bus", p_nom=load.max(), e_sum_max=unserved)
    network.add(
        "StorageUnit",
        "battery",
        max_hours=BATTERY.hours,
        capital_cost=COSTS[-1] * BATTERY.hours,
        efficiency_store=BATTERY.one_way,
        efficiency_dispatch=BATTERY.one_way,
        cyclic_state_of_charge=True,
        **built,
    )
    network.optimize(
        solver_name="highs", log_to_console=False, progress=False, include_objective_constant=False
    )
    return float(network.objective), time.perf_counter() - start


def against_pypsa(board: Scoreboard) -> None:
    hours = a_year()
    least, seconds = by_pypsa(hours)
    ours = medians({"design": lambda: by_harmattan(hours)})["design"]
    board.add("One design by PyPSA and HiGHS", seconds, "s")
    board.add("The same by harmattan", 1000 * ours, "ms")
    board.check(f"That is {seconds / ours:,.0f} times as fast; at least 500", seconds >= 500 * ours)
    board.add("Its cost against PyPSA's", 100 * abs(by_harmattan(hours) / least - 1), "%", 0.5)


def against_screen(board: Scoreboard, out: Path) -> None:
    screen = process("screen", "--out", out / "screen")[0]
    seconds, peak_mb = process("firm", "--out", out / "firm")
    village = process("village", "--all-regions", "--out", out / "village")[0]
    board.add("`firm`: 37 states, 3 rates, 6 shares", seconds, "s")
    board.add("That over `screen`", seconds / screen, "x", 4)
    board.add("Its peak memory", peak_mb, "MB", 1000)
    board.add("`village --all-regions` over `screen`", village / screen, "x", 3)


def firm(board: Scoreboard, out: Path) -> None:
    against_pypsa(board)
    against_screen(board, out)
