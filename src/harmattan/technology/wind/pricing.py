"""What a turbine costs, for its tower and rotor."""

import math

from harmattan.nigeria.price_book import PRICED_HUB_HEIGHT_M, PRICED_SPECIFIC_POWER_W_M2, PriceSet
from harmattan.technology.wind.catalogue import Turbine, TurbineRow, catalogue, listed

# The cost model is not trusted beyond these limits, so it is clamped. The hub's is an assumption.
SPECIFIC_POWER_RANGE_W_M2, LOWEST_HUB_M = (180.0, 400.0), 60.0


def cost_ratio(hub_height_m: float, specific_power_w_m2: float) -> float:
    """Return a large turbine's cost per kW, over that of the price book's turbine.

    Rinne et al. 2018 (reported) give the cost as `620 ln(hub) - 1.68 x specific power - 1005`.
    """

    def cost(hub_m: float, w_m2: float) -> float:
        return 620 * math.log(hub_m) - 1.68 * w_m2 - 1005

    least, most = SPECIFIC_POWER_RANGE_W_M2
    own = cost(max(hub_height_m, LOWEST_HUB_M), min(max(specific_power_w_m2, least), most))
    return own / cost(PRICED_HUB_HEIGHT_M, PRICED_SPECIFIC_POWER_W_M2)


def is_modelled(turbine: Turbine, hub_m: float) -> bool:
    """Return whether `cost_ratio` holds for this turbine on this tower."""
    least, most = SPECIFIC_POWER_RANGE_W_M2
    in_range = least <= (turbine.specific_power_w_m2 or 0) <= most
    return in_range and hub_m >= LOWEST_HUB_M and not turbine.is_small


def turbine_usd_per_kw(book_usd_per_kw: float, turbine: Turbine | None, hub_m: float) -> float:
    """Return the price book's $/kW scaled to a turbine, in whole dollars.

    A `turbine` of None is the user's own power curve.

    A small turbine is beyond the model, and keeps the book's price. One of unknown rotor may be
    small too, so it pays for a taller tower but saves nothing on a lower one.
    """
    if turbine and turbine.is_small:
        ratio = 1.0
    elif turbine and turbine.specific_power_w_m2:
        ratio = cost_ratio(hub_m, turbine.specific_power_w_m2)
    else:
        ratio = cost_ratio(max(hub_m, PRICED_HUB_HEIGHT_M), PRICED_SPECIFIC_POWER_W_M2)
    return float(round(book_usd_per_kw * ratio))


def listed_with_prices(prices: PriceSet) -> list[TurbineRow]:
    """Return `listed` with each turbine's $/kW, which is None beyond the cost model's range."""

    def price(turbine: Turbine) -> float | None:
        if not is_modelled(turbine, turbine.hub_height_m):
            return None
        return turbine_usd_per_kw(prices.wind.capex_usd_per_kw, turbine, turbine.hub_height_m)

    return [{**row, "capex_usd_per_kw": price(catalogue()[row["name"]])} for row in listed()]
