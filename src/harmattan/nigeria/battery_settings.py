"""Settings for a utility's battery, at the price book's prices."""

from typing import Any

from harmattan.nigeria.price_book import DEFAULT_PRICES, PriceSet
from harmattan.nigeria.priced_settings import Priced, derived
from harmattan.settings.fields import Percent
from harmattan.settings.firm import Storage


class PricedStorage(Storage, Priced):
    """The battery of `harmattan firm`. Its energy is usable capacity."""

    capex_usd_per_kwh: float = derived(
        DEFAULT_PRICES.battery.capex_usd_per_kwh, "$/kWh, installed. Unset: from prices.", gt=0
    )
    om_pct_of_capex: Percent = derived(
        DEFAULT_PRICES.battery.om_pct_of_capex,
        "Percent of its cost a year. Unset: from prices.",
        ge=0,
        le=100,
    )

    def derive(self, prices: PriceSet) -> dict[str, Any]:
        return {
            "capex_usd_per_kwh": float(prices.battery.capex_usd_per_kwh),
            "om_pct_of_capex": prices.battery.om_pct_of_capex,
        }
