"""Where a run's prices come from, in plain words."""

from collections.abc import Collection

from harmattan.nigeria.price_book import PRICED_HUB_HEIGHT_M, PRICED_SPECIFIC_POWER_W_M2
from harmattan.scenario.settings import Scenario


def price_sources(scenario: Scenario, sections: Collection[str]) -> str:
    """Sentences on which prices in `sections` the user gave, and the source of the others."""
    prices, wind = scenario.price_set, scenario.wind
    given = [key for key in scenario.given_prices() if key.partition(".")[0] in sections]
    book = f"the set {prices.name}: {prices.source}."
    text = f"Prices are from {book}"
    if given:
        text = f"The scenario gives {', '.join(given)}. Any other price is from {book}"
    if "wind" in sections and wind.has_book_price:
        text += (
            f" Its wind price of ${prices.wind.capex_usd_per_kw:,g}/kW is taken to buy "
            f"{PRICED_SPECIFIC_POWER_W_M2:g} W/m² of rotor at {PRICED_HUB_HEIGHT_M:g} m."
        )
        if wind.turbines and not any(turbine.is_small for turbine in wind.turbines):
            return f"{text} It is scaled to each tower and rotor (Rinne et al. 2018, reported)."
        text += " A small turbine can cost several times as much."
    return text
