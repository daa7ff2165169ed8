"""`screen`, `explain` and `compare`."""

from argparse import Namespace

import pandas as pd

from harmattan.api.screening import explained, run_from
from harmattan.cli.flags import settings_from
from harmattan.cli.printing import (
    print_document,
    print_json,
    print_notes,
    print_table,
    progress_bar,
    show_study,
)
from harmattan.report import wording
from harmattan.report.document import Table, number, percent, share
from harmattan.report.explain_document import compare_document
from harmattan.scenario.load import load_scenario
from harmattan.scenario.screening import Scenario
from harmattan.screening.engine import open_engine
from harmattan.screening.history import compare_runs
from harmattan.screening.run import Run

_MOST_ROWS = 40
_PRINTED = (
    "technology",
    "discount_rate",
    "capacity_factor",
    "lcoe_usd_per_kwh",
    "npv_usd_per_kw",
    "viable",
)


def _scenario(args: Namespace) -> Scenario:
    settings = settings_from(args)
    if "wind.height_m" in settings and not args.wind:
        height = settings.pop("wind.height_m")
        without = load_scenario(args.file, preset=args.preset, settings=settings)
        # With no wind grid of the user's, the height can only be that of the sites' masts.
        for_sites = without.sites.file and not (without.wind.files or without.wind.from_table)
        settings["sites.wind_height_m" if for_sites else "wind.height_m"] = height
    return load_scenario(args.file, preset=args.preset, settings=settings)


def screen(args: Namespace) -> None:
    scenario = _scenario(args)
    with progress_bar() as progress, open_engine(args.scheduler, progress) as engine:
        run = run_from(args.file, scenario, engine)
        if progress:
            progress("Writing the report", 0, 0)
        from harmattan.report.outputs import write_outputs  # only once the input proves good

        names = write_outputs(run, args.out, engine, rasters=args.rasters)
    _print_run(run)
    print_notes(run.log.warnings, run.log.inferred)
    print(f"\nWrote {len(names)} files. Open {args.out / 'index.html'}")


def _print_run(run: Run) -> None:
    finance = run.scenario.finance
    rate = finance.middle_rate
    print(
        f"Ranked by cost of energy at {percent(rate)} {finance.basis}; tariff "
        f"${finance.scaled_tariff:.4f}/kWh\n"
    )
    levels = [(run.results, "region", run.noun)]
    if run.site_results is not None:
        levels.append((run.site_results, "site", "sites"))
    for table, name, noun in levels:
        results = table[[name, *_PRINTED]]
        print_table(_ranking(results[results["discount_rate"] == rate], name, noun))
        print()
        for technology in ("solar", "wind"):
            first, *others = finance.rates
            counts = [
                f"{wording.verdicts(results, technology, r).sum():,} at {percent(r)}"
                for r in others
            ]
            print("; ".join([wording.headline(results, technology, first, noun), *counts]) + ".")
        print()
    if excluded := wording.excluded_rows(run):
        print_table(
            Table(["Excluded land", "Covers, km²", "Newly removed, km²", "Share"], excluded)
        )
        print()


def _ranking(rows: pd.DataFrame, name: str, noun: str) -> Table:
    """Solar and wind side by side, ordered by the cheaper of the two."""
    order = rows["lcoe_usd_per_kwh"].groupby(level=0).min().sort_values(kind="stable").index
    rows = rows[rows.index.isin(order[:_MOST_ROWS])]
    by_technology = {
        technology: rows[rows["technology"] == technology] for technology in ("solar", "wind")
    }
    names = rows.loc[~rows.index.duplicated(), name].replace("Federal Capital Territory", "FCT")
    lines = []
    for position, place in enumerate(order[:_MOST_ROWS], 1):
        cells = [str(position), names[place]]
        for table in by_technology.values():
            row = table.loc[place] if place in table.index else {}
            cells += [
                share(row.get("capacity_factor")),
                number(row.get("lcoe_usd_per_kwh"), 4),
                number(row.get("npv_usd_per_kw")),
            ]
        lines.append(cells)
    if len(order) > _MOST_ROWS:
        lines.append(["", f"and {len(order) - _MOST_ROWS:,} more", *[""] * 6])
    header = [
        f"{t.capitalize()}\n{what}"
        for t in by_technology
        for what in ("cap. f.", "$/kWh", "NPV $/kW")
    ]
    return Table(["#", noun[:-1].capitalize(), *header], lines, (1,))


def explain(args: Namespace) -> None:
    scenario = _scenario(args)
    with progress_bar() as progress, open_engine(args.scheduler, progress) as engine:
        run = run_from(args.file, scenario, engine)
    show_study(explained(run, args.region, args.technology), args, "explain.html")


def compare(args: Namespace) -> None:
    found = compare_runs(args.run_a, args.run_b)
    print_json(found) if args.json else print_document(compare_document(found))
    print_notes(found["warnings"])
