"""The one warning that names what a run outside Nigeria still takes from Nigeria."""

from harmattan.core.notices import Notes

NIGERIA = "NG"  # its ISO 3166 code


def warn_still_nigerian(notes: Notes, default: str) -> None:
    """Add a default to the warning of Nigerian defaults. Name the setting that replaces it."""
    notes.warn_together(
        "nigerian-defaults-abroad",
        "Places outside Nigeria still get these Nigerian defaults:",
        default,
    )


def warn_of_prices_abroad(unpriced_fuel: str | None, notes: Notes) -> None:
    """Warn that a village or pump abroad has Nigerian prices, for `unpriced_fuel` too."""
    warn_still_nigerian(notes, "money in naira, and any price of equipment that you did not set")
    if unpriced_fuel:
        warn_still_nigerian(notes, f"the states' mean price of {unpriced_fuel}")
