"""Which kind of plant each row of a planner's table is."""

import re

from harmattan.core.errors import listing
from harmattan.nigeria.gas import COMBINED_CYCLE, OPEN_CYCLE
from harmattan.readers.tables.columns import Vocabulary, header_words
from harmattan.readers.tables.table import RawTable
from harmattan.technology.registry import technologies

HYDRO = "hydro"
KIND_COLUMNS: Vocabulary = {
    "fuel": (r"(primary )?fuel( ?type)?|carrier", r"technology", r"(plant )?type", r"source"),
    "technology": (r"technology", r"cycle", r"(plant |turbine )?type"),
}
_KINDS = {
    COMBINED_CYCLE.name: r"ccgt|combined(?! heat)",
    OPEN_CYCLE.name: r"ocgt|scgt|open cycle|simple cycle",
    HYDRO: r"hydro\w*|water|reservoir|dam|ror|run of river",
}
_CYCLES = {COMBINED_CYCLE.name, OPEN_CYCLE.name}
_GAS, _THERMAL = r"gas|lng", r"thermal|steam"
_NOT_MODELLED = (
    r"pumped|(?<!hydro )storage|battery|bio\w*|landfill|waste|oil|diesel|[hl]p?fo|coal|lignite"
    r"|nuclear|geothermal|hydrogen|csp|solar thermal|offshore"
)


def plant_kinds(table: RawTable) -> list[str]:
    """Return each row's cycle of gas, `HYDRO` or technology, from its fuel and its technology.

    Gas of no stated cycle is open cycle. So is a steam plant, which burns about as much.
    """
    patterns = _KINDS | {one.name: one.header_names or one.name for one in technologies()}
    keys = [key for key in KIND_COLUMNS if key in table]
    kinds, assumed = [], []
    for row, cells in enumerate(zip(*map(table.text, keys), strict=True)):
        words = header_words(" ".join(cells))
        found = {kind for kind, pattern in patterns.items() if _has(pattern, words)}
        if _has(_GAS, words) and not found & _CYCLES:
            found.add(OPEN_CYCLE.name)
        if not found and _has(_THERMAL, words):
            found.add(OPEN_CYCLE.name)
            assumed.append(table.lines[row])
        also = f"with '{cells[1]}' " if any(cells[1:]) else ""
        if not found or _has(_NOT_MODELLED, words):
            cause = f"is not a kind of plant that the plan runs. Use {listing(patterns)}"
            raise table.fault("fuel", row, also + cause)
        if len(found) > 1:
            cause = f"names {' and '.join(sorted(found))}. Give each its own row"
            raise table.fault("fuel", row, also + cause)
        kinds.append(found.pop())
    if assumed:
        table.notes.warn(
            "fuel-assumed",
            f"{table.path.name}: the thermal or steam plants on lines {listing(assumed)} name no "
            "fuel, and are taken as open-cycle gas.",
        )
    return kinds


def _has(pattern: str, words: str) -> bool:
    return bool(re.search(rf"\b({pattern})\b", words))
