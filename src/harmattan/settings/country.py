"""The words of the country that the package is made for, from its `bundled/country.toml`.

They are read as data, so that the readers need not import the country's package.
"""

import tomllib
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Country:
    """The country's name, currency, time zone and words for regions. Words are in lower case."""

    name: str
    currency: str  # its ISO code
    currency_sign: str
    currency_words: list[str]
    hundredth: str  # the name of its cent
    time_zone: str
    utc_offset_h: int
    region_words: list[str]  # its own names for a kind of region
    site_lists: list[str]  # names of bundled lists, which a user may give in place of a path


(_FILE,) = Path(__file__).parents[1].glob("*/bundled/country.toml")
COUNTRY = Country(**tomllib.loads(_FILE.read_text(encoding="utf-8")))
