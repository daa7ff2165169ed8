"""Nigeria's tariffs and fuel prices, with their dates and sources."""

from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    import pandas as pd

DOLLAR, NAIRA = "USD", "NGN"
DEFAULT_NGN_PER_USD, EXCHANGE_MONTH = 1346.0, "October 2026"
DEFAULT_TARIFF_USD_PER_KWH = 0.097
NERC_AVERAGE_NGN_PER_KWH, BAND_A_NGN_PER_KWH = 116.0, 209.5
RETAIL_CAUTION = (
    "This tariff is a retail price: it also pays for the network and its losses, so a plant that "
    "sells to the grid gets less."
)


class KnownTariff(NamedTuple):
    """A published price of electricity, which the page offers as a choice."""

    label: str
    price_per_kwh: float
    currency: str


KNOWN_TARIFFS = (
    KnownTariff(
        f"The 2020 study, ${DEFAULT_TARIFF_USD_PER_KWH}", DEFAULT_TARIFF_USD_PER_KWH, DOLLAR
    ),
    KnownTariff("NERC retail average 2025 Q3, ₦116", NERC_AVERAGE_NGN_PER_KWH, NAIRA),
    KnownTariff("Band A retail, ₦209.5 (reported)", BAND_A_NGN_PER_KWH, NAIRA),
    KnownTariff("2016 solar contracts, $0.115 (reported)", 0.115, DOLLAR),
)
FUEL_MONTHS = {"diesel": "January 2026", "petrol": "May 2026"}
FUEL_SOURCE = "National Bureau of Statistics Price Watch (reported): " + ", ".join(
    f"{fuel} {month}" for fuel, month in FUEL_MONTHS.items()
)


def is_retail(tariff_ngn_per_kwh: float | None) -> bool:
    """Whether a naira tariff is one of the known prices that customers pay."""
    return tariff_ngn_per_kwh in (NERC_AVERAGE_NGN_PER_KWH, BAND_A_NGN_PER_KWH)


def fuel_ngn_per_l(fuel: str) -> "pd.Series":
    """The pump price of diesel or petrol in each state."""
    from harmattan.nigeria.names import state_table  # the settings load without pandas

    return state_table().filter(regex=f"^{fuel}_").iloc[:, 0]
