"""Settings that take their defaults from the price book.

Such a setting always holds its value. It is *derived* if the user left it out, and then follows the
set of prices and the equipment. pydantic's `model_fields_set` tells it from one that was given.
"""

from collections.abc import Collection, Iterator, Mapping
from operator import attrgetter
from typing import Annotated, Any, Self

from pydantic import AfterValidator, model_validator

from harmattan.core.errors import Mend
from harmattan.core.notices import Notes
from harmattan.nigeria.price_book import DEFAULT_PRICES, PRICE_SETS, PriceSet
from harmattan.settings.fields import Section, SettingsFile, setting

_DERIVED = {"derived": True}
_UNLIKELY_RATIO = 100  # naira for dollars, or MW for kW, is out by 1,000 or more
_SET_NAMES = " or ".join(PRICE_SETS)


def derived(default: Any, description: str, example: Any = None, **limits: Any) -> Any:
    """A field that `Priced.derive` fills if it is left out. `harmattan init` comments it out."""
    shown = default if example is None else example
    return setting(default, description, shown, json_schema_extra=_DERIVED, **limits)


class _Deriving(Section):
    @classmethod
    def _derivable(cls) -> list[str]:
        return [key for key, one in cls.model_fields.items() if one.json_schema_extra == _DERIVED]

    @model_validator(mode="before")
    @classmethod
    def _empty_means_left_out(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        empty = [key for key in cls._derivable() if _is_empty(given.get(key))]
        return {key: value for key, value in given.items() if key not in empty}

    def is_given(self, key: str) -> bool:
        """Whether the user, a preset or a stored run set this key."""
        return key in self.model_fields_set

    def derived_keys(self) -> list[str]:
        return [key for key in self._derivable() if not self.is_given(key)]


def _is_empty(value: Any) -> bool:
    return value is None or (isinstance(value, list | tuple) and not value)


class Priced(_Deriving):
    """A section with derived settings. On its own it has the default set of prices."""

    def derive(self, prices: PriceSet) -> Mapping[str, float | tuple[float, ...] | None]:
        """Return, by key, the value that each derived setting takes if it is left out."""
        raise NotImplementedError

    def at_prices(self, prices: PriceSet) -> Self:
        """A copy whose derived settings come from that set."""
        copy = self.model_copy()
        copy._fill(prices)
        return copy

    def model_post_init(self, context: Any, /) -> None:
        self._fill(DEFAULT_PRICES)

    def _fill(self, prices: PriceSet) -> None:
        values = self.derive(prices)
        # Not by assignment, which would mark them as given.
        vars(self).update({key: values[key] for key in self.derived_keys()})


def _known_set(name: str) -> str:
    spelt = name.strip().lower()
    if spelt not in PRICE_SETS:
        raise ValueError(f"no set of prices has that name. Choose {_SET_NAMES}")
    return spelt


class PricedSettingsFile(SettingsFile, _Deriving):
    """A settings file whose `Priced` sections follow one set of prices."""

    prices: Annotated[str, AfterValidator(_known_set)] = derived(
        DEFAULT_PRICES.name,
        f"The set for every price that is left out: {_SET_NAMES}. Unset: {DEFAULT_PRICES.name}.",
    )

    def model_post_init(self, context: Any, /) -> None:
        vars(self).update({name: one.at_prices(self.price_set) for name, one in self._priced()})

    @property
    def price_set(self) -> PriceSet:
        return PRICE_SETS[self.prices]

    def _priced(self) -> Iterator[tuple[str, Priced]]:
        return ((name, one) for name, one in vars(self).items() if isinstance(one, Priced))

    def derived_keys(self) -> list[str]:
        """Return the dotted key of each derived setting that was left out."""
        inner = (f"{name}.{key}" for name, one in self._priced() for key in one.derived_keys())
        return [*super().derived_keys(), *inner]

    def given_prices(self) -> list[str]:
        """Dotted keys of the prices that were given in place of the set's."""
        return [
            f"{name}.{key}"
            for name, section in self._priced()
            for key in section._derivable()
            if section.is_given(key) and any(word in key for word in ("usd", "ngn", "capex"))
        ]

    def warn_of_given_prices(self, sections: Collection[str], notes: Notes) -> None:
        """Warn of prices in these sections that override a chosen set, or are far from it."""
        kept = [key for key in self.given_prices() if key.partition(".")[0] in sections]
        for key in kept:
            self._warn_if_unlikely(key, notes)
        if self.is_given("prices") and kept:
            values = ", ".join(f"{key} = {_shown(attrgetter(key)(self))}" for key in kept)
            notes.warn(
                "given-prices-kept",
                f"These prices are used as given, in place of those of {self.prices}: {values}. "
                f"To take the set's price, delete the setting, or add --set {kept[0]}=none.",
                Mend(kept[0], ("none",)),
            )

    def _warn_if_unlikely(self, key: str, notes: Notes) -> None:
        section, _, name = key.partition(".")
        given, usual = attrgetter(key)(self), getattr(self, section).derive(self.price_set)[name]
        # A price of 0 is meant, and a list of prices has no one value to compare.
        if not all(isinstance(one, int | float) and one > 0 for one in (given, usual)):
            return
        if max(given / usual, usual / given) > _UNLIKELY_RATIO:
            notes.warn(
                "price-unlikely",
                f"{key} = {_shown(given)} is used as given, but the price in {self.prices} is "
                f"{_shown(float(f'{usual:.4g}'))}. Check its currency and its unit.",
                Mend(key),
            )


def with_prices(settings: Mapping[str, Any] | None, prices: str | None) -> dict[str, Any]:
    """Overrides by dotted key, with a public function's `prices` argument among them."""
    return {**(settings or {}), **({} if prices is None else {"prices": prices})}


def _shown(value: float | tuple[float, ...]) -> str:
    return "/".join(f"{one:.10g}" for one in (value if isinstance(value, tuple) else (value,)))
