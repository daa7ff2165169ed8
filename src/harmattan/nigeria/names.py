"""Matching place names. A near miss is suggested, never joined."""

import re
import unicodedata
from collections.abc import Iterable
from functools import cache

import pandas as pd

from harmattan.core.errors import listing, nearest
from harmattan.nigeria import BUNDLED

STATE_TABLE_FILE = BUNDLED / "nigeria-states.csv"
_ALIASES = {
    "Federal Capital Territory": (
        "FCT", "Abuja", "FCT Abuja", "Abuja FCT", "Abuja Federal Capital Territory",
        "Federal Capital Territory Abuja", "Federal Capital Territory FCT", "Federal Capital",
    ),
    "Nasarawa": ("Nassarawa",),
    "Borno": ("Bornu",),
    "Cross River": ("Cross Rivers",),
}  # fmt: skip
_WATER = re.compile(
    r"(lake|lac) ?(t?chad|kainji)|(t?chad|kainji) lake|(inland )?water( ?bod(y|ies))?",
    re.IGNORECASE,
)
_WATER_WORD = re.compile(r"\b(lakes?|lac|lagoons?|reservoirs?|waters?|ocean|sea)\b", re.IGNORECASE)


def name_key(name: object) -> str:
    """A name without case, accents, spacing, punctuation or a trailing "State" or "LGA"."""
    text = unicodedata.normalize("NFKD", str(name)).casefold().strip()
    text = re.sub(r"[\s_-]+(state|lga)$", "", text)
    # "Ward 1.1" is not "Ward 11".
    return (
        re.sub(r"(?<=\d)([\W_]+)(?=\d)|[\W_]+", lambda gap: "_" * bool(gap.lastindex), text) or text
    )


def is_country(name: str) -> bool:
    """Return whether the name is Nigeria's."""
    return name_key(name) == "nigeria"


def is_water(name: str) -> bool:
    """Return whether a name can only mean water, as "Lake Chad" does."""
    return bool(_WATER.fullmatch(" ".join(name.replace("_", " ").split())))


def may_be_water(name: str) -> bool:
    """Return whether a name has a word for water. It may still be land, as Lake County is."""
    return is_water(name) or bool(_WATER_WORD.search(name.replace("_", " ")))


@cache
def state_table() -> pd.DataFrame:
    """Return the bundled table of the 36 states and the FCT, indexed by name."""
    return pd.read_csv(STATE_TABLE_FILE, index_col="state")


@cache
def _states_by_key() -> dict[str, str]:
    table = state_table()
    return {
        name_key(label): state
        for state, iso, pcode in zip(table.index, table["iso_code"], table["pcode"], strict=True)
        for label in (state, iso, pcode, *_ALIASES.get(state, ()))
    }


def match_state(label: object) -> str | None:
    """The Nigerian state with this name, alias, ISO code or P-code."""
    return _states_by_key().get(name_key(label))


def place_key(label: object) -> str:
    """Return a key for matching names. All spellings and codes of one state share a key."""
    return name_key(match_state(label) or label)


def unmatched(strangers: Iterable[str], missing: Iterable[str], other_side: str) -> str:
    """Return sentences that list unknown names, with suggestions, and the places left missing."""
    missing = list(missing)
    offers = [
        f"'{name}'" + (f" (did you mean '{close}'?)" if (close := nearest(name, missing)) else "")
        for name in strangers
    ]
    return f"Not recognised: {listing(offers)}. {other_side}: {listing(missing)}."
