"""Telling the naira's inflation from the dollar's in a study's settings."""

from harmattan.core.errors import Mend
from harmattan.core.notices import Notes

_MOST_DOLLAR_INFLATION_PCT = 8


def warn_of_dollar_inflation(inflation_pct: float | None, mend: str, notes: Notes) -> None:
    """Warn where `finance.inflation_pct` is the dollar's, but is high enough to be the naira's."""
    if inflation_pct is not None and inflation_pct > _MOST_DOLLAR_INFLATION_PCT:
        notes.warn(
            "dollar-inflation-high",
            f"finance.inflation_pct is the dollar's inflation here, and {inflation_pct:g}% a year "
            f"is very high for the dollar. If you mean the naira's, {mend}.",
            Mend("finance.inflation_pct"),
        )


def naira_books_inflation_pct(
    inflation_pct: float | None, naira_inflation_pct: float | None
) -> float | None:
    """Return the inflation of a study in naira, which either key may give; None with neither.

    Raises ValueError if they disagree, for a settings class to report.
    """
    if naira_inflation_pct is None:
        return inflation_pct
    if inflation_pct not in (None, naira_inflation_pct):
        raise ValueError(
            f"this study is in naira, so finance.inflation_pct ({inflation_pct:g}) and "
            f"finance.naira_inflation_pct ({naira_inflation_pct:g}) are both the naira's "
            "inflation; give only finance.naira_inflation_pct"
        )
    return naira_inflation_pct
