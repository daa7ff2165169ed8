"""The `harmattan` command."""

import gc
import os
import signal
import sys
import time
import traceback
from pkgutil import resolve_name

from harmattan._version import __version__
from harmattan.api.registry import STUDIES
from harmattan.cli.encoding import spell_out_on_streams
from harmattan.cli.parser import parse
from harmattan.core.errors import HarmattanError

# Each command's module is imported only when it runs.
_HANDLERS = {
    **dict.fromkeys(STUDIES, "harmattan.cli.studies:study"),
    "app": "harmattan.cli.files:app",
    "compare": "harmattan.cli.studies:compare",
    "init": "harmattan.cli.files:init",
    "inspect": "harmattan.cli.files:inspect",
    "turbines": "harmattan.cli.files:turbines",
    "fetch": "harmattan.cli.files:fetch",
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
    spell_out_on_streams()
    try:
        args = parse(argv)
        resolve_name(_HANDLERS[args.command])(args)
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
    except Exception as error:
        return _failed(_unforeseen(error, sys.argv[1:] if argv is None else argv), 1)
    return 0


def _unforeseen(error: Exception, arguments: list[str]) -> str:
    """A short message. The traceback goes to a log, or follows if no log can be written."""
    from harmattan.readers.archives import cache_folder

    cause = f"{type(error).__name__}: {' '.join(str(error).split())[:200]}".rstrip(": ")
    start = f"stopped on an unforeseen error ({cause}); earlier outputs are as they were."
    details = (
        f"harmattan {__version__}, Python {sys.version.split()[0]}, {sys.platform}\n"
        f"Arguments: {arguments}\n\n{''.join(traceback.format_exception(error))}"
    )
    log = cache_folder() / "logs" / f"error-{time.strftime('%Y%m%d-%H%M%S')}-{os.getpid()}.log"
    try:
        log.parent.mkdir(parents=True, exist_ok=True)
        log.write_text(details, encoding="utf-8", errors="backslashreplace")
    except OSError:
        return f"{start} Please report it with these details:\n{details}"
    return f"{start} Please report it with this log: {log}"


def _failed(message: str, status: int) -> int:
    print(f"harmattan: {message}", file=sys.stderr)
    return status
