"""Everything that `firm` writes."""

from pathlib import Path

import pandas as pd

from harmattan.present.exports.csv_file import write_csv
from harmattan.present.exports.profile_files import file_names, write_profiles
from harmattan.present.exports.results_workbook import notes_sheets, write_workbook
from harmattan.present.exports.run_record import write_record
from harmattan.present.exports.staging import drawing, staged
from harmattan.present.wording import firm as wording
from harmattan.scenario.loading import scenario_record
from harmattan.settings.run_record import RECORD_NAME
from harmattan.studies.firm.results import FirmRun


def write_firm(run: FirmRun, folder: Path) -> list[str]:
    """Write the run's files, and return their names."""
    from harmattan.present.figures.canvas import write_png
    from harmattan.present.figures.firm import firm_costs
    from harmattan.present.page.firm_page import firm_page

    with staged(folder, (source.path for source in run.log.sources)) as scratch:
        write_csv(run.results, scratch / "results.csv")
        files = _write_profiles(run, scratch)
        with drawing("index.html", run.log):
            (scratch / "index.html").write_text(firm_page(run), encoding="utf-8")
        with drawing("cost.png", run.log):
            write_png(firm_costs, run, scratch / "cost.png")
        notes = notes_sheets(wording.assumptions(run), run.log, run.scenario)
        sheets = {"Results": run.results, "Cost by share": _by_share(run), "Profiles": files}
        write_workbook(sheets | notes, scratch / "results.xlsx")
        settings = {
            "tool": "firm",
            "rate_basis": run.scenario.finance.basis,
            **scenario_record(run.scenario),
        }
        return write_record(scratch, folder / RECORD_NAME, run.log, settings)


def _write_profiles(run: FirmRun, folder: Path) -> pd.DataFrame:
    """Write a CSV for each place, and return a table of the places and their files."""
    (folder / "profiles").mkdir()
    table = wording.opening_rows(run)[["region", "weather"]]
    table = table.assign(file=[f"profiles/{name}" for name in file_names(table["region"])])
    for name, profiles in zip(table["file"], run.profiles, strict=True):
        if profiles is not None:
            write_profiles(profiles, folder / name)
    return table[[profiles is not None for profiles in run.profiles]]


def _by_share(run: FirmRun) -> pd.DataFrame:
    """A row for each rate and place, and a column of cost for each share."""
    each = dict(list(run.results.groupby("target_share")))
    table = next(iter(each.values()))[["region", "discount_rate"]].copy()
    for share, rows in each.items():
        table[f"usd_per_kwh_at_{100 * share:g}_pct"] = rows["lcoe_usd_per_kwh"].to_numpy()
    return table
