"""Warnings about a list of sites: columns that are not used, and doubtful funded sites."""

import re
from collections.abc import Iterable

import pandas as pd

from harmattan.core.errors import Mend, listing
from harmattan.core.notices import Notes
from harmattan.places.sites import Sites
from harmattan.readers.tables.columns import unit_words

# Words of a header that suggest a term which every site shares, and the setting that gives it.
_SHARED_TERMS = {
    r"grants?|subsidy|subsidies|pbg": "business.grant_usd_per_connection",
    r"kwh (per )?(customer|connection|household|hh|home|month)|consumption|monthly use": (
        "business.homes.kwh_per_month"
    ),
    r"hurdle|equity|irr": "business.equity_return_pct",
    r"debt|loan|interest": "business.debt_interest_pct",
    r"(cost|capex|usd|ngn) per connection|connection cost": "business.connection_usd",
    r"(site|land|fixed) costs?": "business.site_usd",
    r"staff|salary|salaries": "business.staff_ngn_per_year",
    r"collection|uncollected": "business.uncollected_pct",
    r"businesses|shops|smes?|commercial": "business.businesses.count",
    r"productive|pue": "business.productive.count",
}


def warn_of_own_terms(sites: Sites, chosen: Iterable[str], notes: Notes) -> None:
    """Warn of each column that seems to give a site its own grant, use, costs or customer mix.

    `chosen` holds the headers that the user named in `sites.columns`, which are used.
    """
    used = set(map(unit_words, chosen))
    left = {one: unit_words(one) for one in sites.own.columns if unit_words(one) not in used}
    for pattern, key in _SHARED_TERMS.items():
        headers = [one for one, words in left.items() if re.search(rf"\b({pattern})\b", words)]
        left = {one: words for one, words in left.items() if one not in headers}
        if headers:
            named = listing((f"'{header}'" for header in headers), 3)
            notes.warn(
                "own-terms-unused",
                f"{sites.path.name}: the business case does not use {named}. Every site has the "
                f"same {key}. To vary it, split the list.",
                Mend(key),
            )


def caution_about_funded(
    funded: pd.DataFrame, regions: pd.Series, offered_usd: float, notes: Notes
) -> None:
    """Name the funded sites that a programme may not want to pay for.

    `regions` names the run's regions, and `offered_usd` is the given grant for a connection.
    """
    doubts = [
        (
            "funded-twice",
            funded.duplicated(["longitude", "latitude"]),
            "have the coordinates of another funded site",
            "Remove any village that is listed twice.",
        ),
        (
            "funded-outside-regions",
            ~funded["region"].isin(regions),
            "lie outside the regions of this run",
            "The budget chooses from the whole list, so remove those that may not be funded.",
        ),
        (
            "funded-above-grant",
            funded["grant_needed_usd_per_connection"].round(2) > offered_usd,
            f"get more than the given grant of ${offered_usd:,.6g} a connection",
            "If that is the most that you may pay, remove the sites that are not viable.",
        ),
    ]
    for code, is_doubtful, what, mend in doubts:
        if is_doubtful.any():
            names = listing(funded["site"][is_doubtful], 4)
            notes.caution(
                code,
                f"{is_doubtful.sum():,} of {len(funded):,} funded sites {what}: {names}. {mend}",
            )
