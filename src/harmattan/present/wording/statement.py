"""One line of a report's assumptions or sources."""

from typing import NamedTuple


class Statement(NamedTuple):
    topic: str
    text: str
