"""`plan` against `screen`, and against PyPSA on the same network for the whole year."""

import multiprocessing
import time
from multiprocessing.synchronize import Event
from pathlib import Path

import pandas as pd

import harmattan
from benchmarks.measure import Scoreboard, process
from harmattan.core.engine import open_engine
from harmattan.studies.plan.planning import find_plan
from harmattan.studies.plan.study import run_plan
from harmattan.studies.plan.system import NationalSystem

SHARE_PCT, RATE_PCT, TIMES_AS_FAST = 50, 12, 20


def by_pypsa(system: NationalSystem, started: Event) -> None:
    from benchmarks.pypsa_plan import least_cost_usd_per_year

    started.set()
    least_cost_usd_per_year(system, SHARE_PCT / 100)


def against_pypsa(board: Scoreboard) -> None:
    """Both start from the same loads, weather and prices. PyPSA is stopped once it has lost."""
    one = {"plan.renewables_pct": SHARE_PCT, "finance.discount_rates_pct": RATE_PCT}
    with open_engine(None) as engine:
        system = run_plan(harmattan.load_scenario(settings=one), engine).featured.system
    start = time.perf_counter()
    find_plan(system, SHARE_PCT / 100)
    ours = time.perf_counter() - start
    board.add(f"Finding the plan for {SHARE_PCT}%, from its loads and weather", ours, "s")

    context = multiprocessing.get_context("spawn")
    peer = context.Process(target=by_pypsa, args=(system, started := context.Event()))
    peer.start()
    started.wait()
    peer.join(TIMES_AS_FAST * ours)
    is_running = peer.is_alive()  # a PyPSA that failed has not been beaten
    peer.kill()
    board.check(f"PyPSA is still running after {TIMES_AS_FAST} times as long", is_running)


def plan(board: Scoreboard, out: Path) -> None:
    screen = process("screen", "--out", out / "screen")[0]
    for share in (SHARE_PCT, 90):
        flags = ("--renewables", share, "--rates", RATE_PCT)
        seconds = process("plan", *flags, "--out", out / "plan", repeats=1)[0]
        board.add(f"`plan`: one plan, for {share}%", seconds, "s")
        board.add("That over `screen`", seconds / screen, "x", 10)
    seconds, peak_mb = process("plan", "--out", out / "plan", repeats=1)
    board.add("All 15 plans", seconds, "s")
    board.add("That over `screen`", seconds / screen, "x", 80)
    board.add("Its peak memory", peak_mb, "MB", 2000)
    rows = pd.read_csv(out / "plan" / "results.csv")
    missed = (rows["renewable_share"] - rows["target_share"])[rows["target_share"] > 0].abs()
    board.add("Their worst miss of a share", 100 * missed.max(skipna=False), "points", 0.5)
    board.add(
        "The most that one leaves unserved",
        100 * rows["unserved_share"].max(skipna=False),
        "%",
        0.1,
    )
    against_pypsa(board)
