"""The commands that are not studies: `app`, `init`, `inspect`, `turbines` and `fetch`."""

from argparse import Namespace
from pathlib import Path
from typing import Any

from harmattan.api.entry import shell_command
from harmattan.cli.notices import print_lines, print_notices
from harmattan.cli.printing import print_json, print_table, progress_bar
from harmattan.core.errors import HarmattanError
from harmattan.core.sources import Log
from harmattan.nigeria.price_book import DEFAULT_PRICES, PRICE_SETS
from harmattan.present.documents.document import Table, facts, number
from harmattan.present.exports.staging import write_whole
from harmattan.readers.archives import cache_folder
from harmattan.settings.template import scenario_template
from harmattan.studies.catalogue import EXAMPLES, example_file


def app(args: Namespace) -> None:
    from harmattan.app.server import serve

    serve(args.folder, args.port, browser=not args.no_browser)


def init(args: Namespace) -> None:
    from harmattan.scenario.settings import Scenario  # it imports every technology

    if args.file.exists():
        raise HarmattanError(f"{args.file}: it already exists. Name another file.")
    tool = next((tool for tool, names in EXAMPLES.items() if args.example in names), None)
    write_whole(
        args.file,
        example_file(tool, args.example).read_text("utf-8")
        if tool
        else scenario_template(Scenario),
    )
    print(f"Wrote {args.file}. Edit it, then run: {shell_command(tool or 'screen', args.file)}")


def inspect(args: Namespace) -> None:
    from harmattan.studies.inspection import inspect_file

    log = Log()
    try:
        found = inspect_file(args.file, args.part, log)
    except HarmattanError as fault:
        if "--set " not in str(fault):
            raise
        raise HarmattanError(
            f"{fault} inspect takes no --set, so give it to the command that uses the file.",
            fault.mend,
        ) from None
    print_table(facts(*found))
    print_notices(log.notices, verbose=True)


def turbines(args: Namespace) -> None:
    from harmattan.technology.wind.catalogue import REAL_CREDIT
    from harmattan.technology.wind.pricing import listed_with_prices

    credit = f"All but the generic turbines are from {REAL_CREDIT}."
    listed = listed_with_prices(PRICE_SETS[args.prices or DEFAULT_PRICES.name])
    if args.json:
        print_json(listed)
        print_lines("note", [credit])
        return
    columns = {
        "rated_kw": "Rating\nkW",
        "rotor_diameter_m": "Rotor\nm",
        "specific_power_w_m2": "Specific power\nW/m²",
        "hub_height_m": "Hub height\nm",
        "capex_usd_per_kw": "Price\n$/kW",
    }
    rows = [
        [str(row["name"]), str(row["group"]), *(_figure(row.get(key)) for key in columns)]
        for row in listed
    ]
    print_table(Table(["Name", "Group", *columns.values()], rows, (0, 1)))
    print("\nPrices follow the tower and rotor. A turbine that shows none needs your own quote.")
    print(f"{credit}\nUse one, or several: harmattan screen --set wind.turbine=NAME,NAME")


def _figure(value: Any) -> str:
    return number(value, int(value is not None and value < 100 and value % 1 > 0))


def fetch(args: Namespace) -> None:
    from harmattan.nigeria import downloads

    folder, flags = args.out or cache_folder(), []
    if args.hourly:
        _fetch_hourly(args, folder)
        return
    wanted = downloads.downloads_of(args.provider, args.height)
    with progress_bar() as progress:
        for download in wanted:
            path = downloads.fetch(download, folder, progress or (lambda *_: None), args.mirror)
            flags += [f"--{download.role}", str(path)]
    print(shell_command("screen", *flags))
    print_lines("note", [download.credit for download in wanted if download.credit])


def _fetch_hourly(args: Namespace, folder: Path) -> None:
    from harmattan.nigeria.downloads import HOURLY_CREDIT, fetch_hourly

    if args.provider != "power":
        raise HarmattanError(f"--hourly: {args.provider} has no hours. Use: fetch power --hourly")
    with progress_bar() as progress:
        path = fetch_hourly(folder, progress or (lambda *_: None), args.mirror)
    print(shell_command("firm", "--weather", path))
    print_lines("note", [HOURLY_CREDIT])
