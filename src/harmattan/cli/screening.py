"""`screen`, `explain` and `compare`."""

import sys
from argparse import Namespace

from harmattan.api.screening import Explanation, run_from
from harmattan.cli.flags import settings_from
from harmattan.cli.printing import (
    print_document,
    print_json,
    print_notes,
    print_written,
    progress_bar,
    show_study,
)
from harmattan.cli.screen_summary import print_run, run_values
from harmattan.core.engine import open_engine
from harmattan.present.documents.explanation import compare_document
from harmattan.scenario.loading import load_scenario
from harmattan.scenario.settings import Scenario
from harmattan.studies.screen.comparison import compare_runs


def scenario_from(args: Namespace) -> Scenario:
    settings = settings_from(args)
    if "wind.height_m" in settings and not args.wind:
        height = settings.pop("wind.height_m")
        without = load_scenario(args.file, preset=args.preset, settings=settings)
        # With no wind grid of the user's, the height can only be that of the sites' masts.
        for_sites = without.sites.file and not (without.wind.files or without.wind.from_table)
        settings["sites.wind_height_m" if for_sites else "wind.height_m"] = height
    return load_scenario(args.file, preset=args.preset, settings=settings)


def screen(args: Namespace) -> None:
    scenario = scenario_from(args)
    with progress_bar() as progress, open_engine(args.scheduler, progress) as engine:
        run = run_from(args.file, scenario, engine)
        if progress:
            progress("Writing the report", 0, 0)
        from harmattan.present.screen_outputs import (
            write_outputs,  # only once the input proves good
        )

        names = write_outputs(run, args.out, engine, rasters=args.rasters, tables=args.tables)
    if args.json:
        print_json(run_values(run, names))
    else:
        print_run(run)
    print_notes(run.log.warnings, run.log.inferred)
    print_written(names, args.out, "results.xlsx", beside_json=args.json)


def explain(args: Namespace) -> None:
    scenario = scenario_from(args)
    with progress_bar() as progress, open_engine(args.scheduler, progress) as engine:
        run = run_from(args.file, scenario, engine)
    study = Explanation(run, args.region, args.technology)
    if args.xlsx:
        study.save_workbook(args.xlsx)
    show_study(study, args, "explain.html")
    if args.xlsx:
        print(f"Wrote {args.xlsx}", file=sys.stderr)


def compare(args: Namespace) -> None:
    found = compare_runs(args.run_a, args.run_b)
    print_json(found) if args.json else print_document(compare_document(found))
    print_notes(found["warnings"])
