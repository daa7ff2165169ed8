"""The `harmattan` command."""

import gc
import os
import signal
import sys
from importlib import import_module

from harmattan.cli.parser import parse
from harmattan.errors import HarmattanError

# Each command's module is imported only when it runs.
_HANDLERS = {
    "screen": ("screening", "screen"),
    "explain": ("screening", "explain"),
    "compare": ("screening", "compare"),
    "init": ("files", "init"),
    "inspect": ("files", "inspect"),
    "fetch": ("files", "fetch"),
    "village": ("studies", "placed_study"),
    "pump": ("studies", "placed_study"),
    "appraise": ("studies", "appraise"),
}


def run() -> int:
    """The process's entry point."""
    # Importing the scientific stack makes millions of lasting objects. Collecting them at the
    # default pace, and again on exit, would take a fifth of a default run.
    gc.set_threshold(500_000)
    # A job that is killed or runs out of time tidies up as it does after Ctrl-C.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    status = main()
    gc.freeze()
    return status


def main(argv: list[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # a Windows pipe has no naira sign
            stream.reconfigure(errors="replace")
    try:
        args = parse(argv)
        module, function = _HANDLERS[args.command]
        getattr(import_module(f"harmattan.cli.{module}"), function)(args)
    except HarmattanError as error:
        return _failed(str(error), 2)
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        return _failed(
            f"{error.filename or 'A file'}: {error.strerror or error}. Check the path and its "
            "permissions.",
            2,
        )
    except KeyboardInterrupt:
        return _failed("interrupted; earlier outputs are as they were.", 130)
    return 0


def _failed(message: str, status: int) -> int:
    print(f"harmattan: {message}", file=sys.stderr)
    return status
