"""The mini-grid business case: 10,000 sites of different sizes, against designing each alone."""

from pathlib import Path

import numpy as np
import pandas as pd

import harmattan
from benchmarks import synthetic
from benchmarks.commands import in_turns, screen
from benchmarks.measure import Scoreboard, process

SITES, CHECKED = 10_000, 200
ANSWERS = (
    "capex_usd_per_connection",
    "tariff_needed_ngn_per_kwh",
    "grant_needed_usd_per_connection",
)


def villages(out: Path) -> Path:
    """Synthetic sites across Nigeria, of 30 to 3,000 connections."""
    sites = pd.read_csv(synthetic.sites(SITES)).drop(columns="demand_kw")
    sizes = np.exp(np.random.default_rng(2).uniform(np.log(30), np.log(3000), SITES))
    sites.assign(connections=sizes.round()).to_csv(out / "villages.csv", index=False)
    return out / "villages.csv"


def gaps_to_alone(results: Path, count: int) -> pd.DataFrame:
    """How far each answer is from that of `village --at`, in percent, for a sample of the sites."""
    sample = pd.read_csv(results).sample(count, random_state=0)
    alone = [
        harmattan.village(
            settings={
                "site.latitude": site.latitude,
                "site.longitude": site.longitude,
                "business.connections": site.connections,
            }
        ).values["business"]
        for site in sample.itertuples()
    ]
    return 100 * (sample[list(ANSWERS)] / pd.DataFrame(alone, sample.index, ANSWERS) - 1).abs()


def business(board: Scoreboard, out: Path) -> None:
    flags = ("--sites", villages(out), "--budget-usd", 2e8, "--out", out / "case")
    work = {
        "screen": screen(out / "screen"),
        "case": lambda: process("village", *flags, repeats=1)[0],
    }
    took = in_turns(work, 3)
    board.add("Business cases of 10,000 sites with a budget, whole command", took["case"], "s")
    board.add("Over the default `screen`", took["case"] / took["screen"], "x", 15)
    for name, gaps in gaps_to_alone(out / "case" / "site_results.csv", CHECKED).items():
        board.add(f"`{name}` against designing alone: median of {CHECKED}", gaps.median(), "%")
        board.add("Its largest gap", gaps.max(skipna=False), "%", 2)
