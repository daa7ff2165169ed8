"""The tariffs that a page offers."""

from typing import Any

import numpy as np
import pandas as pd

from harmattan.core.arrays import Array
from harmattan.nigeria.finance_settings import Finance
from harmattan.nigeria.prices import KNOWN_TARIFFS, NAIRA, RETAIL_CAUTION, is_retail


def paid_in(naira: bool) -> str:
    return "ngn" if naira else "usd"


def has_own_tariff(places: pd.DataFrame) -> Array:
    return np.asarray(places[["tariff_usd_per_kwh", "tariff_ngn_per_kwh"]].notna().any(axis=1))


def tariff_presets(finance: Finance, *, with_currency: bool = True) -> list[dict[str, Any]]:
    """Each a label, what it sets in the page's view, and a caution to show beside it, or none."""

    def settings(dollars: float, naira: bool) -> dict[str, Any]:
        return {"tariff": dollars} | ({"paid": paid_in(naira)} if with_currency else {})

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
