"""`village`, `pump` and `appraise`."""

import sys
from argparse import Namespace
from pathlib import Path
from typing import Any

from harmattan.api import studies
from harmattan.cli.flags import percent_flag, settings_from
from harmattan.cli.parser import asks_for_map
from harmattan.cli.printing import print_json, print_notes, print_table, progress_bar, show_study
from harmattan.core.errors import HarmattanError
from harmattan.core.json_values import plain
from harmattan.present.documents.document import Table, number, share
from harmattan.settings.fields import parse_percent

_MOST_ROWS = 40


def placed_study(args: Namespace) -> None:
    settings = settings_from(args)
    if asks_for_map(args):
        _across_the_map(args, settings)
        return
    if args.rates or args.table:
        raise HarmattanError(
            "--rates and --table are for a map: add --all-regions. For one site, use --rate."
        )
    tool = studies.village if args.command == "village" else studies.pump
    show_study(tool(args.file, example=args.example, settings=settings), args)


def _across_the_map(args: Namespace, settings: dict[str, Any]) -> None:
    from harmattan.api.maps import run_map
    from harmattan.core.engine import Engine
    from harmattan.present import map_outputs as outputs

    if args.at or args.html:
        raise HarmattanError(
            "--at and --html are for one site. A map's files go in the folder given by --out."
        )
    if args.rate and not args.rates:
        settings["finance.discount_rates_pct"] = [settings["finance.discount_rate_pct"]]
    folder = args.out or Path("outputs", args.command)
    with progress_bar() as progress:
        run = run_map(args.command, args.file, args.example, settings, Engine(progress=progress))
        names = outputs.write_map(run, folder)
    results, name, noun = run.results, "region", run.noun
    if run.site_results is not None:
        results, name, noun = run.site_results, "site", "sites"
    if args.json:
        print_json(plain({"results": results.to_dict("records"), "warnings": run.log.warnings}))
    else:
        rate, metrics = run.settings.finance.middle_rate, outputs.METRICS[run.tool][:3]
        rows = (
            results[results["discount_rate"] == rate]
            .sort_values("rank")
            .head(_MOST_ROWS)
            .to_dict("records")
        )
        lines = [
            [
                number(row["rank"]),
                row[name],
                *(
                    share(row[m[0]])
                    if m[3] == "percent"
                    else number(row[m[0]], int(m[3] == "amount"))
                    for m in metrics
                ),
            ]
            for row in rows
        ]
        print(f"{outputs.map_headline(run, results, rate, noun)}\n")
        print_table(
            Table(["#", name.capitalize(), *(f"{m[1]}\n{m[2]}" for m in metrics)], lines, (1,))
        )
    print_notes(run.log.warnings, run.log.inferred)
    first = "index.html" if "index.html" in names else "results.csv"
    print(f"Open {folder / first}", file=sys.stderr)


def appraise(args: Namespace) -> None:
    if args.cash_flows is None:
        show_study(
            studies.appraise(args.file, example=args.example, settings=settings_from(args)), args
        )
    elif args.rate is None or args.file or args.example or args.set:
        raise HarmattanError("--cash-flows takes --rate, such as --rate 6, and no other settings.")
    else:
        rate = parse_percent(percent_flag("--rate", args.rate)) / 100
        show_study(studies.appraise_cash_flows(args.cash_flows, rate), args)
