"""The command line's grammar. It imports nothing heavy, so that `--help` is instant."""

import argparse
from pathlib import Path
from typing import Any, NoReturn

from harmattan._version import __version__
from harmattan.api import flags
from harmattan.api.entry import Flag, StudyEntry
from harmattan.api.registry import STUDIES, TECHNOLOGIES_IN_WORDS
from harmattan.core.errors import HarmattanError, nearest


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # No abbreviations: a later flag would change what an old script's abbreviation means.
        super().__init__(allow_abbrev=False, **options)

    def error(self, message: str) -> NoReturn:
        raise HarmattanError(f"{message}. See: {self.prog} --help")


def _grammar() -> tuple[argparse.ArgumentParser, dict[str, argparse.ArgumentParser]]:
    """The main parser, and each command's own by its name."""
    parser = _Parser(
        prog="harmattan",
        description=f"Where in Nigeria {TECHNOLOGIES_IN_WORDS} pay. Start with: harmattan app",
    )
    parser.add_argument("--version", action="version", version=f"harmattan {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", parser_class=_Parser)

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=summary, description=summary)

    app = command("app", "Open every study in your browser, with forms in place of flags.")
    app.add_argument(
        "--folder",
        type=Path,
        default=Path("runs"),
        metavar="DIR",
        help="where runs and dropped files are kept; default: runs",
    )
    app.add_argument(
        "--port", type=int, default=8642, help="a busy port gets another; default: 8642"
    )
    app.add_argument("--no-browser", action="store_true", help="only print the address")

    for entry in STUDIES.values():
        _add_study(command(entry.name, entry.summary), entry)

    compare = command(
        "compare", "What differs between two runs, and which verdicts and ranks change."
    )
    for name in ("run_a", "run_b"):
        compare.add_argument(
            name, type=Path, metavar=name.upper(), help="an output folder, or its run.json"
        )
    _add_flag(compare, flags.JSON)

    init = command("init", "Write a scenario with every setting, its unit and its source.")
    init.add_argument("file", nargs="?", type=Path, default=Path("scenario.toml"), metavar="FILE")
    init.add_argument(
        "--example",
        type=str.lower,
        choices=[name for entry in STUDIES.values() for name in entry.examples],
        metavar="NAME",
        help="copy a village, pump or appraise example instead",
    )

    inspect = command("inspect", "Say how a file would be read.")
    inspect.add_argument("file", type=Path, metavar="FILE")
    inspect.add_argument(
        "--part", metavar="NAME", help="the variable, layer or sheet, if it has several"
    )

    turbines = command("turbines", "List the bundled turbines.")
    _add_flag(turbines, flags.PRICES)
    _add_flag(turbines, flags.JSON)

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
    return parser, dict(commands.choices)


def command_parsers() -> dict[str, argparse.ArgumentParser]:
    """Each command's parser, by its name. The manual's list of commands is made from these."""
    return _grammar()[1]


def parse(argv: list[str] | None) -> argparse.Namespace:
    parser, commands = _grammar()
    args, unknown = parser.parse_known_args(argv)
    if args.command is None and not unknown:
        parser.print_help()
        parser.exit()
    if unknown:
        used = commands.get(args.command, parser)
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


def _add_flag(parser: argparse.ArgumentParser, flag: Flag) -> None:
    text = flag.help.replace("%", "%%")
    if flag.kind is bool:
        parser.add_argument(flag.name, action="store_true", help=text)
        return
    parser.add_argument(
        flag.name,
        action="append" if flag.repeats else "store",
        type=flag.kind,
        choices=flag.choices or None,
        metavar=flag.metavar,
        help=text,
    )


def _add_study(parser: argparse.ArgumentParser, entry: StudyEntry) -> None:
    for flag in entry.flags:
        _add_flag(parser, flag)
    parser.add_argument("file", nargs="?", type=Path, metavar="FILE", help=entry.file_help)
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="any setting, such as finance.years=25",
    )
    parser.add_argument("--verbose", action="store_true", help="print every warning")
