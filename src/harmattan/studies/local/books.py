"""The ledger of a village or pump study, and warnings about its inflation."""

from harmattan.core.errors import Mend
from harmattan.core.notices import Notes
from harmattan.finance.ledger import LOCAL, Ledger
from harmattan.studies.local.settings import Discounting


def ledger_of(finance: Discounting) -> Ledger:
    """Return a ledger in naira, on the study's real or nominal basis."""
    return Ledger(
        years=finance.years,
        currency=LOCAL,
        nominal=finance.basis == "nominal",
        inflation=(finance.books_inflation_pct or 0) / 100,
    )


def warn_of_idle_inflation(basis: str, key: str, inflation_pct: float | None, notes: Notes) -> None:
    """Warn that `finance.<key>` has no effect on a real basis."""
    if basis == "real" and inflation_pct:
        notes.warn(
            "inflation-unused",
            f"finance.{key} has no effect on a real basis. If your rate includes "
            'inflation, set finance.basis = "nominal".',
            Mend("finance.basis", ("real", "nominal")),
        )


def warn_of_basis(finance: Discounting, notes: Notes) -> None:
    """Warn where the inflation settings do not suit the real or nominal basis."""
    for key in ("inflation_pct", "naira_inflation_pct"):
        warn_of_idle_inflation(finance.basis, key, getattr(finance, key), notes)
    if finance.basis == "nominal" and finance.books_inflation_pct is None:
        notes.warn(
            "inflation-unset",
            "The rate is nominal and finance.naira_inflation_pct is unset, so prices rise only by "
            f"their escalation: fuel {finance.fuel_escalation_pct:g}% a year and others "
            f"{finance.price_escalation_pct:g}%. If that is below the inflation in the rate, fuel "
            "looks too cheap.",
            Mend("finance.naira_inflation_pct"),
        )
