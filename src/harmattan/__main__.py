import sys

from harmattan.cli.main import run

sys.exit(run())
