"""Running any study of the registry, and `compare`."""

import sys
from argparse import Namespace

from harmattan.api.registry import STUDIES
from harmattan.api.result import Written
from harmattan.cli.notices import print_lines, print_notices
from harmattan.cli.printing import print_document, print_json, print_summary, progress_bar
from harmattan.present.documents.document import Document


def study(args: Namespace) -> None:
    entry = STUDIES[args.command]
    with progress_bar() as progress:
        request = entry.request(args.file, vars(args), args.set, progress)
        result = entry.run(request)
        if progress:
            progress("Writing the report", 0, 0)
        written = result.write(request)
    as_json, said = "json" in request.flags, []
    if as_json:
        print_json(result.as_json(written))
    elif isinstance(summary := result.summary(), Document):
        print_document(summary)
    else:
        print_summary(summary)
        said = [part for part in summary if isinstance(part, str)]
    print_notices(result.notices, verbose=args.verbose, report=written.report, said=said)
    _print_written(written, as_json)


def _print_written(written: Written, beside_json: bool) -> None:
    if written.folder:
        first = written.report or written.folder / "results.csv"
        stream = sys.stderr if beside_json else sys.stdout
        print(f"\nWrote {len(written.files)} files. Open {first}", file=stream)
        return
    for file in written.files:
        print(f"Wrote {file}", file=sys.stderr)
    if not written.report and not beside_json:
        print("For the charts, add: --html report.html", file=sys.stderr)


def compare(args: Namespace) -> None:
    from harmattan.present.documents.explanation import compare_document
    from harmattan.studies.screen.comparison import compare_runs

    found = compare_runs(args.run_a, args.run_b)
    if args.json:
        print_json(found)
    else:
        print_document(compare_document(found))
    print_lines("warning", found["warnings"])
