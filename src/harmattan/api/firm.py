"""`firm` and its result."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from harmattan.api.request import Request
from harmattan.api.result import FolderResult, Written
from harmattan.api.scenarios import record_path, scenario_of
from harmattan.core.engine import Engine, open_engine
from harmattan.core.errors import HarmattanError, listing
from harmattan.places.selection import find_region
from harmattan.present.summaries import Summary
from harmattan.present.summaries.firm import firm_summary
from harmattan.scenario.loading import load_scenario
from harmattan.scenario.repeats import warn_of_changed_inputs
from harmattan.scenario.settings import Scenario
from harmattan.settings.loading import PathLike
from harmattan.settings.run_record import read_record
from harmattan.studies.firm.results import FirmRun
from harmattan.studies.firm.study import run_firm


class FirmPower(FolderResult):
    """The result of `firm`. In a notebook it displays as the interactive report."""

    folder = Path("outputs", "firm")

    def __init__(self, run: FirmRun) -> None:
        super().__init__(run.log)
        self._run = run

    @property
    def scenario(self) -> Scenario:
        """The settings that were run."""
        return self._run.scenario

    @property
    def results(self) -> pd.DataFrame:
        """The rows of `results.csv`."""
        return self._run.results.reset_index(drop=True)

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        return {"results": self.results}

    def profiles(self, region: str | None = None) -> pd.DataFrame:
        """A row for each hour of a place: `load_mw`, and each technology's MW per MW built."""
        found = self._run.profiles[self._place(region)]
        if found is None:
            raise HarmattanError(f"Nothing can be built in {region}. The note column says why.")
        return pd.DataFrame({**found.per_unit, "load_mw": found.load}).rename_axis("hour")

    def dispatch(
        self, region: str | None = None, *, share: float, rate: float | None = None
    ) -> pd.DataFrame:
        """A row for each hour of one design: flows in MW, and `stored` in MWh.

        `share` and `rate` are in percent. `rate` defaults to the middle one.
        """
        rows = self._run.results
        wanted = self.scenario.finance.middle_rate if rate is None else rate / 100
        asked = np.isclose(rows[["target_share", "discount_rate"]], [share / 100, wanted])
        found = (rows.index == self._place(region)) & asked.all(axis=1) & rows["npv_usd"].notna()
        if not found.any():
            shares = listing(f"{one:g}" for one in self.scenario.firm.shares_pct)
            raise HarmattanError(
                f"There is no design for {share:g}% at a rate of {wanted:.0%}. Shares: {shares}."
            )
        row = int(np.argmax(found))
        load = self.profiles(region)["load_mw"] * rows["demand_met"].iloc[row]
        return pd.DataFrame({"load": load, **vars(self._run.hours(row))})

    def report(self) -> str:
        from harmattan.present.page.firm_page import firm_page

        return firm_page(self._run)

    def headline(self) -> str:
        cost = self._run.results["lcoe_usd_per_kwh"]
        return f"${cost.min():.3f} to ${cost.max():.3f} per kWh. {self._run.mix}"

    def summary(self) -> Summary:
        return firm_summary(self._run)

    def as_json(self, written: Written) -> object:
        """A bare list of rows, as released. The notices are in `run.json`."""
        return json.loads(self._run.results.to_json(orient="records", double_precision=15))

    def _write_files(self, folder: Path, request: Request) -> list[str]:
        from harmattan.present.firm_outputs import write_firm

        return write_firm(self._run, folder)

    def _place(self, region: str | None) -> int:
        places = self._run.places
        if places is None or (region is None and len(places) == 1):
            return 0
        if region is None:
            raise HarmattanError(f"Name one of {listing(places['region'], 4)}.")
        return find_region(places, region)


def firm(
    scenario: Scenario | PathLike | None = None,
    *,
    share: float | Sequence[float] | None = None,
    load: PathLike | None = None,
    weather: PathLike | Sequence[PathLike] | None = None,
    profiles: PathLike | None = None,
    preset: str | None = None,
    prices: str | None = None,
    settings: Mapping[str, Any] | None = None,
    scheduler: Any = None,
) -> FirmPower:
    """The generators and battery of least cost that serve each share of each region's load.

    Args:
        share: Percent of the year's load, or several.
        load: A day, week or year of load, whose shape every region takes.
        weather: Hourly wind or sun: cubes, tables or a folder.
        profiles: One place's own hours, with `load_mw` and a column for each technology.

    The other arguments are those of `screen`.

    Raises:
        HarmattanError: For any bad input.
    """
    own = {
        "shares_pct": share,
        "load_file": load,
        "weather_file": weather,
        "profiles_file": profiles,
    }
    given = {**(settings or {}), **{f"firm.{k}": v for k, v in own.items() if v is not None}}
    resolved = load_scenario(scenario, preset=preset, prices=prices, settings=given)
    with open_engine(scheduler) as engine:
        return _run(resolved, record_path(scenario), engine)


def run_request(request: Request) -> FirmPower:
    """Return the result of `harmattan firm`."""
    scenario = scenario_of(request)
    with open_engine(request.flags.get("scheduler"), request.progress) as engine:
        return _run(scenario, record_path(request.file), engine)


def _run(scenario: Scenario, repeats: Path | None, engine: Engine) -> FirmPower:
    """Run a scenario. If it `repeats` an earlier run's record, check the inputs against that."""
    run = run_firm(scenario, engine)
    if repeats:
        record = read_record(repeats)
        warn_of_changed_inputs(record, run.log.sources, run.log)
        if record["format_version"] <= 2 and scenario.firm.weather_file:
            run.log.warn(
                "weather-was-misread",
                "harmattan 0.2.0 misread hourly weather in other time zones, at two heights, from "
                "ERA5's tables and zips, and from Open-Meteo. If this run had any, results differ.",
            )
    return FirmPower(run)
