"""Everything that `plan` writes."""

from pathlib import Path

import pandas as pd

from harmattan.present.exports.csv_file import write_csv
from harmattan.present.exports.pypsa_folder import write_pypsa
from harmattan.present.exports.results_workbook import notes_sheets, write_workbook
from harmattan.present.exports.run_record import write_record
from harmattan.present.exports.staging import drawing, staged
from harmattan.present.wording import plan as wording
from harmattan.scenario.loading import scenario_record
from harmattan.settings.run_record import RECORD_NAME
from harmattan.studies.plan.results import PlanRun


def write_plan(run: PlanRun, folder: Path, *, with_pypsa: bool) -> list[str]:
    """Write the run's files, and return their names."""
    from harmattan.present.page.plan_page import plan_page

    with staged(folder, (source.path for source in run.log.sources)) as scratch:
        tables = {"Results": run.results, "Builds": run.builds, "Lines": run.lines}
        for name, table in tables.items():
            write_csv(table, scratch / f"{name.lower()}.csv")
        if with_pypsa:
            _write_featured_plan(run, scratch / "pypsa")
        with drawing("index.html", run.log):
            (scratch / "index.html").write_text(plan_page(run), encoding="utf-8")
        notes = notes_sheets(wording.assumptions(run), run.log, run.scenario)
        sheets = tables | {"Cost by share": _cost_by_share(run)} | notes
        write_workbook(sheets, scratch / "results.xlsx")
        settings = {
            "tool": "plan",
            "rate_basis": run.scenario.finance.basis,
            **scenario_record(run.scenario),
        }
        return write_record(scratch, folder / RECORD_NAME, run.log, settings)


def _write_featured_plan(run: PlanRun, folder: Path) -> None:
    if not run.reached:
        run.log.warn("nothing-to-export", "pypsa/ is not written, since no plan was reached.")
        return
    write_pypsa(run.featured, folder)
    if len(run.outcomes) > 1:
        run.log.warn(
            "pypsa-holds-one-plan",
            f"pypsa/ holds {wording.plan_name(run.featured)}. For another, give one value each to "
            "--renewables and --rates.",
        )


def _cost_by_share(run: PlanRun) -> pd.DataFrame:
    """A row for each share, and a column of cost for each rate."""
    table = run.results.pivot(
        index="target_share", columns="discount_rate", values="lcoe_usd_per_kwh"
    )
    return table.rename(columns=lambda rate: f"usd_per_kwh_at_{100 * rate:g}_pct").reset_index()
