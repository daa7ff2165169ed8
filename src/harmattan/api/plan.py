"""`plan` and its result."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from harmattan.api.request import Request
from harmattan.api.result import FolderResult, Written, notes_as_json, rows_as_json
from harmattan.api.scenarios import record_path, scenario_of
from harmattan.core.engine import Engine, open_engine
from harmattan.core.errors import HarmattanError, listing
from harmattan.present.summaries import Summary
from harmattan.present.summaries.plan import plan_summary
from harmattan.present.wording import plan as wording
from harmattan.scenario.loading import load_scenario
from harmattan.scenario.repeats import warn_of_changed_inputs
from harmattan.scenario.settings import Scenario
from harmattan.settings.loading import PathLike
from harmattan.settings.run_record import read_record
from harmattan.studies.plan.outcome import CostedPlan
from harmattan.studies.plan.results import PlanRun
from harmattan.studies.plan.study import run_plan


class NationalPlan(FolderResult):
    """The result of `plan`. In a notebook it displays as the interactive report."""

    folder = Path("outputs", "plan")

    def __init__(self, run: PlanRun) -> None:
        super().__init__(run.log)
        self._run = run

    @property
    def scenario(self) -> Scenario:
        """The settings that were run."""
        return self._run.scenario

    @property
    def results(self) -> pd.DataFrame:
        """The rows of `results.csv`: one for each rate and share."""
        return self._run.results.copy()

    @property
    def builds(self) -> pd.DataFrame:
        """The rows of `builds.csv`: one for each plan and region."""
        return self._run.builds.copy()

    @property
    def lines(self) -> pd.DataFrame:
        """The rows of `lines.csv`: one for each plan and corridor."""
        return self._run.lines.copy()

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        return {"results": self.results, "builds": self.builds, "lines": self.lines}

    def dispatch(
        self, *, renewables: float | None = None, rate: float | None = None
    ) -> pd.DataFrame:
        """A row for each hour of one plan, with national totals in MW.

        `renewables` and `rate` are in percent. They default to those of the headline's plan.
        """
        return self._plan(renewables, rate).hours()

    def save_pypsa(
        self, folder: PathLike, *, renewables: float | None = None, rate: float | None = None
    ) -> None:
        """Write one plan as a folder that `pypsa.Network(folder)` imports. See `dispatch`."""
        from harmattan.present.exports.pypsa_folder import write_pypsa

        write_pypsa(self._plan(renewables, rate), Path(folder))

    def report(self) -> str:
        from harmattan.present.page.plan_page import plan_page

        return plan_page(self._run)

    def headline(self) -> str:
        return wording.headline(self._run)

    def summary(self) -> Summary:
        return plan_summary(self._run)

    def as_json(self, written: Written) -> object:
        tables = {name: rows_as_json(table) for name, table in self.tables.items()}
        return {"headline": self.headline(), **tables, **notes_as_json(self._run.log)}

    def _write_files(self, folder: Path, request: Request) -> list[str]:
        from harmattan.present.plan_outputs import write_plan

        return write_plan(self._run, folder, with_pypsa=bool(request.flags.get("pypsa")))

    def _plan(self, renewables: float | None, rate: float | None) -> CostedPlan:
        usual = self._run.featured
        share = usual.plan.target_share if renewables is None else renewables / 100
        wanted = usual.prices.rate if rate is None else rate / 100
        for one in self._run.reached:
            if np.allclose([one.plan.target_share, one.prices.rate], [share, wanted]):
                return one
        found = (
            f"{100 * one.plan.target_share:g}% at {100 * one.prices.rate:g}%"
            for one in self._run.reached
        )
        raise HarmattanError(
            f"There is no plan for {100 * share:g}% at a rate of {100 * wanted:g}%. "
            f"Plans: {listing(found) or 'none was reached'}."
        )


def plan(
    scenario: Scenario | PathLike | None = None,
    *,
    year: int | None = None,
    renewables: float | Sequence[float] | None = None,
    rates: float | Sequence[float] | None = None,
    gas_price: float | None = None,
    plants: PathLike | None = None,
    links: PathLike | None = None,
    preset: str | None = None,
    prices: str | None = None,
    settings: Mapping[str, object] | None = None,
    scheduler: object = None,
) -> NationalPlan:
    """The cheapest plants, batteries and lines that reach each share of renewables.

    Args:
        year: The year whose demand is served.
        renewables: The least share of renewables in percent, hydro included, or several.
        rates: The discount rate in percent, or several.
        gas_price: In $/MMBtu at the plant.
        plants: A table of existing plants, in place of the bundled one.
        links: A table of existing lines, in place of the bundled one.

    The other arguments are those of `screen`.

    Raises:
        HarmattanError: For any bad input.
    """
    own = {
        "plan.year": year,
        "plan.renewables_pct": renewables,
        "finance.discount_rates_pct": rates,
        "plan.gas_usd_per_mmbtu": gas_price,
        "plan.plants.file": plants,
        "plan.links.file": links,
    }
    given = {**(settings or {}), **{key: value for key, value in own.items() if value is not None}}
    resolved = load_scenario(scenario, preset=preset, prices=prices, settings=given)
    with open_engine(scheduler) as engine:
        return _run(resolved, record_path(scenario), engine)


def run_request(request: Request) -> NationalPlan:
    """Return the result of `harmattan plan`."""
    scenario = scenario_of(request)
    with open_engine(request.flags.get("scheduler"), request.progress) as engine:
        return _run(scenario, record_path(request.file), engine)


def _run(scenario: Scenario, repeats: Path | None, engine: Engine) -> NationalPlan:
    """Run a scenario. If it `repeats` an earlier run's record, check the inputs against that."""
    run = run_plan(scenario, engine)
    if repeats:
        warn_of_changed_inputs(read_record(repeats), run.log.sources, run.log)
    return NationalPlan(run)
