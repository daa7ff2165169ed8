"""What the two figures of `screen` share: their rates, their values and their heading."""

import numpy as np
from matplotlib.figure import Figure

from harmattan.core.arrays import Array
from harmattan.nigeria.finance_settings import Finance
from harmattan.present.style import palette
from harmattan.present.wording import screen as wording
from harmattan.studies.screen.study import ScreenRun

_MOST_RATES = 4


def shown_rates(finance: Finance) -> Array:
    """Up to four rates, evenly spread, and always the middle one that everything ranks by."""
    rates = np.array(finance.rates)
    shown = np.unique(np.linspace(0, len(rates) - 1, _MOST_RATES).round().astype(int))
    middle = finance.rates.index(finance.middle_rate)
    shown[np.abs(shown - middle).argmin()] = middle
    return np.asarray(rates[shown])


def by_place(run: ScreenRun, technology: str, rates: Array, column: str) -> Array:
    """One column of a technology's results, shaped (rates, places)."""
    results, out = run.results, np.full((len(rates), len(run.places)), np.nan)
    own = results["technology"].to_numpy() == technology
    for row, rate in zip(out, rates, strict=True):
        wanted = own & (results["discount_rate"].to_numpy() == rate)
        row[results.index[wanted]] = results[column].to_numpy()[wanted]
    return out


def add_heading(figure: Figure, title: str, run: ScreenRun) -> None:
    """Write the title, the run's terms, and any caveat about the naira."""
    finance = run.scenario.finance
    terms = (
        f"Tariff ${finance.scaled_tariff:.3f}/kWh; {finance.basis} rates; "
        f"{finance.years} years; all energy sold; NPV {wording.tax_basis(finance)}."
    )
    rough = (name for name, one in run.assessments.items() if one.model.is_indicative)
    terms += "".join(f" {name.capitalize()} is indicative." for name in rough)
    width, height = figure.get_size_inches()
    figure.text(0.25 / width, 1 - 0.36 / height, title, size=15, weight="bold")
    figure.text(0.25 / width, 1 - 0.58 / height, terms, color=palette.SOFT)
    if caveat := wording.naira_caveat(run):
        figure.text(0.25 / width, 1 - 0.76 / height, caveat, weight="bold")
