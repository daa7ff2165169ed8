"""Nigeria's national grid: its plants and lines, what new lines cost, and the demand forecast."""

import numpy as np

from harmattan.nigeria import BUNDLED

PLANTS_FILE = BUNDLED / "grid-plants.csv"
PLANTS_SOURCE = "NERC, first quarter of 2026 (reported)"
LINKS_FILE = BUNDLED / "state-links.csv"
LINKS_SOURCE = "OpenStreetMap contributors (ODbL), about 2021"
# Assumed ratings in MW, from this voltage in kV. West African links at 330 kV carry 430 to 650 MW.
LINE_RATINGS_MW = {132: 100.0, 330: 500.0}

FORECAST_SOURCE = "the World Bank's Electricity Planning Model"
FORECAST_TWH = {2025: 36.6, 2030: 51.5, 2045: 96.2}
# Two companies share Lagos, which is one area.
AREA_NAMES = {"Eko+Ikeja": "Lagos"}


def forecast_twh(year: int) -> float:
    """Return the World Bank's forecast of a year's demand, with steady growth between its years."""
    return float(np.exp(np.interp(year, list(FORECAST_TWH), np.log(list(FORECAST_TWH.values())))))
