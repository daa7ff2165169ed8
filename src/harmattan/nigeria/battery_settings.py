"""Settings for a utility's battery, at the price book's prices."""

from harmattan.nigeria.price_book import DEFAULT_PRICES, PriceSet
from harmattan.nigeria.priced_settings import Priced, derived
from harmattan.settings.fields import Percent, Share, setting


class Storage(Priced):
    """The battery of `harmattan firm`. Its energy is usable capacity."""

    capex_usd_per_kwh: float = derived(
        DEFAULT_PRICES.battery.capex_usd_per_kwh, "$/kWh, installed. Unset: from prices.", gt=0
    )
    hours: float = setting(4, "Energy over power. Assumption.", gt=0)
    round_trip: Share = setting(0.9, "Energy out over energy in. Assumption.", gt=0, le=1)
    life_years: float = setting(15, "It is then replaced at the same cost. Assumption.", ge=1)
    fade_pct: Percent = setting(
        2, "Yearly loss of capacity after each battery's first year. Assumption.", ge=0, lt=50
    )
    om_pct_of_capex: Percent = derived(
        DEFAULT_PRICES.battery.om_pct_of_capex,
        "Percent of its cost a year. Unset: from prices.",
        ge=0,
        le=100,
    )
    salvage: bool = setting(False, "true credits the last battery's unused life at the end.")

    def derive(self, prices: PriceSet) -> dict[str, float]:
        """Return the battery's costs in a set of prices."""
        return {
            "capex_usd_per_kwh": float(prices.battery.capex_usd_per_kwh),
            "om_pct_of_capex": prices.battery.om_pct_of_capex,
        }
