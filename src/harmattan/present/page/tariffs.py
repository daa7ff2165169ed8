"""The tariffs that a page offers."""

from typing import NotRequired, TypedDict

import numpy as np
import pandas as pd

from harmattan.core.arrays import Array
from harmattan.nigeria.finance_settings import Finance
from harmattan.nigeria.prices import KNOWN_TARIFFS, NAIRA, RETAIL_CAUTION, is_retail


class Tariff(TypedDict):
    tariff: float  # $/kWh
    paid: NotRequired[str]


class TariffPreset(TypedDict):
    label: str
    settings: Tariff  # what it sets in the page's view
    caution: str  # shown beside it, unless empty


def paid_in(naira: bool) -> str:
    """Return the page's name for the currency in which a tariff is paid."""
    return "ngn" if naira else "usd"


def has_own_tariff(places: pd.DataFrame) -> Array:
    """Return whether each place's table gives it a tariff of its own."""
    return np.asarray(places[["tariff_usd_per_kwh", "tariff_ngn_per_kwh"]].notna().any(axis=1))


def tariff_presets(finance: Finance, *, with_currency: bool = True) -> list[TariffPreset]:
    """Return the known tariffs, after the run's own if that is not one of them."""

    def settings(dollars: float, naira: bool) -> Tariff:
        return {"tariff": dollars, "paid": paid_in(naira)} if with_currency else {"tariff": dollars}

    presets = {
        label: settings(price / (finance.ngn_per_usd if unit == NAIRA else 1), unit == NAIRA)
        for label, price, unit in KNOWN_TARIFFS
    }
    own = settings(finance.scaled_tariff, finance.in_naira)
    if own not in presets.values():
        presets = {"This run's tariff": own, **presets}
    retail = {label for label, price, unit in KNOWN_TARIFFS if unit == NAIRA and is_retail(price)}
    return [
        {"label": label, "settings": one, "caution": RETAIL_CAUTION if label in retail else ""}
        for label, one in presets.items()
    ]
