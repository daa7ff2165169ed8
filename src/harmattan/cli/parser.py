"""The command line's grammar. It imports nothing heavy, so that `--help` is instant."""

import argparse
from pathlib import Path
from typing import Any, NoReturn

from harmattan._version import __version__
from harmattan.core.errors import HarmattanError, nearest
from harmattan.nigeria.price_book import DEFAULT_PRICES, PRICE_SETS
from harmattan.studies.catalogue import EXAMPLES
from harmattan.technology.registry import TECHNOLOGY_NAMES

_IN_WORDS = " and ".join([", ".join(TECHNOLOGY_NAMES[:-1]), TECHNOLOGY_NAMES[-1]])


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # No abbreviations: a later flag would change what an old script's abbreviation means.
        super().__init__(allow_abbrev=False, **options)

    def error(self, message: str) -> NoReturn:
        raise HarmattanError(f"{message}. See: {self.prog} --help")


def parse(argv: list[str] | None) -> argparse.Namespace:
    parser = _Parser(
        prog="harmattan",
        description=f"Where in Nigeria {_IN_WORDS} pay. Start with: harmattan screen",
    )
    parser.add_argument("--version", action="version", version=f"harmattan {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", parser_class=_Parser)

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=summary, description=summary)

    screen = command("screen", f"Rank regions for {_IN_WORDS}, and write the report.")
    _scenario_options(screen)
    screen.add_argument(
        "--out", type=Path, default=Path("outputs"), metavar="DIR", help="default: outputs"
    )
    screen.add_argument(
        "--rasters", action="store_true", help="also write per-cell GeoTIFF and NetCDF"
    )
    screen.add_argument(
        "--tables", choices=("csv", "parquet", "both"), default="csv", help="default: csv"
    )
    screen.add_argument("--json", action="store_true", help="print JSON")

    _firm_options(command("firm", "The cost of serving a share of the load, hour by hour."))

    explain = command("explain", "One region's cash flow, break-evens and sensitivities.")
    explain.add_argument("region", metavar="REGION", help="name or code, such as Kano or NG-KN")
    _scenario_options(explain)
    explain.add_argument(
        "--technology", type=str.lower, choices=TECHNOLOGY_NAMES, help="default: the best one"
    )
    _report_options(explain)
    explain.add_argument(
        "--xlsx", type=Path, metavar="FILE", help="write the cash flow as a workbook"
    )

    compare = command(
        "compare", "What differs between two runs, and which verdicts and ranks change."
    )
    for name in ("run_a", "run_b"):
        compare.add_argument(
            name, type=Path, metavar=name.upper(), help="an output folder, or its run.json"
        )
    compare.add_argument("--json", action="store_true", help="print JSON")

    init = command("init", "Write a scenario with every setting, its unit and its source.")
    init.add_argument("file", nargs="?", type=Path, default=Path("scenario.toml"), metavar="FILE")
    init.add_argument(
        "--example",
        type=str.lower,
        choices=[n for names in EXAMPLES.values() for n in names],
        metavar="NAME",
        help="copy a village, pump or appraise example instead",
    )

    inspect = command("inspect", "Say how a file would be read.")
    inspect.add_argument("file", type=Path, metavar="FILE")
    inspect.add_argument(
        "--part", metavar="NAME", help="the variable, layer or sheet, if it has several"
    )

    turbines = command("turbines", "List the bundled turbines.")
    _prices_option(turbines)
    turbines.add_argument("--json", action="store_true", help="print JSON")

    fetch = command(
        "fetch", "Download a finer grid or the LGAs, and print the command that uses it."
    )
    fetch.add_argument(
        "provider",
        type=str.lower,
        choices=["gwa", "gsa", "power", "lgas"],
        help="Global Wind Atlas, Global Solar Atlas, NASA POWER, or LGAs from geoBoundaries",
    )
    fetch.add_argument(
        "--height",
        type=int,
        default=100,
        choices=[10, 50, 100, 150, 200],
        help="for gwa, in m; default: 100",
    )
    fetch.add_argument(
        "--hourly", action="store_true", help="for power: a year of hours for each state, for firm"
    )
    fetch.add_argument("--out", type=Path, metavar="DIR", help="default: your cache folder")
    fetch.add_argument("--mirror", metavar="URL", help="a server that stands in for the provider's")

    _study_commands(command)
    args, unknown = parser.parse_known_args(argv)
    if args.command is None and not unknown:
        parser.print_help()
        parser.exit()
    if unknown:
        used = commands.choices.get(args.command, parser)
        if (
            len(unknown) == 1
            and not unknown[0].startswith("-")
            and getattr(args, "file", "") is None
        ):
            args.file = Path(unknown[0])  # before Python 3.12, argparse misses it after a flag
        else:
            close = nearest(unknown[0].partition("=")[0], used._option_string_actions)
            used.error(
                f"unknown argument {unknown[0]}" + (f" (did you mean {close}?)" if close else "")
            )
    return args


def _set_option(parser: argparse.ArgumentParser, example: str) -> None:
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help=f"any setting, such as {example}",
    )


def _prices_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--prices",
        type=str.lower,
        choices=PRICE_SETS,
        help=f"the set for every price that you leave out; default: {DEFAULT_PRICES.name}",
    )


def _place_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--rates", metavar="8,12,16", help="discount rates in percent")
    parser.add_argument(
        "--regions",
        metavar="FILE",
        help="polygons, in a shape file or table; default: Nigeria's states",
    )
    parser.add_argument(
        "--table", metavar="FILE", help="population, GDP, demand or prices by region"
    )
    parser.add_argument(
        "--sites",
        metavar="FILE",
        help="candidate sites: a table, a point file, or the bundled nigeria-lgas",
    )


def _grid_options(parser: argparse.ArgumentParser, *technologies: str) -> None:
    for name in technologies:
        parser.add_argument(
            f"--{name}",
            action="append",
            metavar="FILE",
            help=f"{name} resource grid; repeat for tiles",
        )
    if "wind" in technologies:
        parser.add_argument(
            "--wind-height", type=float, metavar="M", help="height of that wind data"
        )


def _scenario_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        nargs="?",
        type=Path,
        metavar="SCENARIO",
        help="a scenario TOML file, or an earlier run.json",
    )
    parser.add_argument("--preset", metavar="NAME", help="study-2020")
    _prices_option(parser)
    parser.add_argument("--tariff", type=float, metavar="USD_PER_KWH", help="default: 0.097")
    parser.add_argument(
        "--siting", type=str.lower, choices=["best", "mean", "capital"], help="default: best"
    )
    _grid_options(parser, *TECHNOLOGY_NAMES)
    _place_options(parser)
    parser.add_argument(
        "--exclude",
        action="append",
        metavar="FILE",
        help="unusable land; rules may follow, as in parks.gpkg,buffer_m=500 or "
        "dem.tif,slope_above=15",
    )
    parser.add_argument(
        "--grid",
        metavar="FILE",
        help="transmission lines or substations; a rule may pick the rows to use, as in "
        "lines.shp,column=status,values=Existing",
    )
    parser.add_argument(
        "--scheduler", metavar="ADDRESS", help="a dask scheduler, such as tcp://host:8786"
    )
    _set_option(parser, f"{TECHNOLOGY_NAMES[0]}.capex_usd_per_kw=1200")


def _firm_options(parser: argparse.ArgumentParser) -> None:
    _scenario_options(parser)
    parser.add_argument(
        "--share", metavar="50,70,80,90,95,99", help="shares of the load to serve, in percent"
    )
    parser.add_argument("--load", metavar="FILE", help="the load's shape, over a day or a year")
    parser.add_argument(
        "--weather",
        action="append",
        metavar="FILE",
        help="hourly weather: a cube, or a series for each place; default: modelled years",
    )
    parser.add_argument(
        "--profiles",
        metavar="FILE",
        help="one place's year: columns solar and wind (per unit), and load_mw",
    )
    parser.add_argument(
        "--out",
        type=Path,
        default=Path("outputs", "firm"),
        metavar="DIR",
        help="default: outputs/firm",
    )
    parser.add_argument("--json", action="store_true", help="print JSON")


def _report_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON")
    parser.add_argument("--html", type=Path, metavar="FILE", help="write a report with charts")
    parser.add_argument(
        "--out",
        type=Path,
        metavar="DIR",
        help="write the report, or a map's files, into this folder",
    )


def _study_commands(command: Any) -> None:
    summaries = {
        "village": "PV and battery against diesel, for one village or every state.",
        "pump": "A wind pump against an engine pump, for one site or every state.",
        "appraise": "Costs and benefits of any options against doing nothing.",
    }
    for tool, summary in summaries.items():
        parser = command(tool, summary)
        parser.add_argument("file", nargs="?", type=Path, metavar="FILE", help="settings in TOML")
        parser.add_argument(
            "--example", type=str.lower, metavar="NAME", help=", ".join(EXAMPLES[tool])
        )
        parser.add_argument("--rate", metavar="PERCENT", help="discount rate")
        if tool == "appraise":
            parser.add_argument(
                "--cash-flows",
                type=Path,
                metavar="FILE",
                help="rows of year, cost and benefit; needs --rate",
            )
        else:
            parser.add_argument("--at", metavar="LAT,LON", help="where the site is, in degrees")
            parser.add_argument(
                "--all-regions", action="store_true", help="map it over every region"
            )
            _place_options(parser)
        if tool == "village":
            parser.add_argument(
                "--weather", metavar="FILE", help="an hourly year; default: a modelled one"
            )
            _grid_options(parser, "solar")
            _prices_option(parser)
        elif tool == "pump":
            parser.add_argument("--records", metavar="FILE", help="a station's wind records")
            _grid_options(parser, "wind")
        _set_option(parser, "finance.discount_rate_pct=10")
        _report_options(parser)


def asks_for_map(args: argparse.Namespace) -> bool:
    """Whether `village` or `pump` is to cover many places."""
    return bool(args.all_regions or args.sites or args.regions)
