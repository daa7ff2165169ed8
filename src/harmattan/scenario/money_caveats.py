"""Notices about a run's tariffs and inflation, and about finance settings with no effect."""

import pandas as pd

from harmattan.core.errors import Mend
from harmattan.core.notices import Notes
from harmattan.nigeria.finance_settings import Finance
from harmattan.nigeria.inflation import warn_of_dollar_inflation
from harmattan.scenario.abroad_caveats import warn_of_places_abroad
from harmattan.scenario.price_caveats import (
    warn_of_former_defaults,
    warn_of_one_price_for_all_turbines,
)
from harmattan.scenario.settings import Scenario
from harmattan.scenario.uncertainty import are_local
from harmattan.settings.idle import Condition, warn_of_idle
from harmattan.survey.economics import tariffs_in_naira
from harmattan.technology.registry import TECHNOLOGY_NAMES

_TARIFFS = ["tariff_usd_per_kwh", "tariff_ngn_per_kwh"]
_LEAST_LIKELY_NGN_PER_KWH = 1
_MOST_REAL_GAIN = 0.01  # a year; a naira tariff that gains more in real dollars gets a warning


def warn_of_money(
    scenario: Scenario,
    regions: pd.DataFrame,
    sites: pd.DataFrame | None,
    log: Notes,
    *,
    has_break_evens: bool = False,
) -> None:
    """Add the notices about money. `has_break_evens` is true for `screen` and false for `firm`."""
    finance = scenario.finance
    groups = {"regions": regions} if sites is None else {"regions": regions, "sites": sites}
    in_naira = [tariffs_in_naira(finance, places) for places in groups.values()]
    any_naira = any(naira.any() for naira in in_naira)
    any_dollars = not all(naira.all() for naira in in_naira)

    warn_of_places_abroad(scenario, list(groups.values()), log, is_firm=not has_break_evens)
    warn_of_former_defaults(scenario, log)
    warn_of_one_price_for_all_turbines(scenario, groups.items(), log)
    mend = "set finance.naira_inflation_pct instead"
    warn_of_dollar_inflation(finance.inflation_pct, mend, log)
    _warn_of_dollars_as_naira(finance, log)
    if any_naira:
        _warn_of_naira_tariff(finance, has_break_evens, log)
    for noun, places in groups.items():
        own = places[_TARIFFS].notna().any(axis=1)
        if own.any():
            log.warn(
                "own-tariffs-kept",
                f"{own.sum():,} of {len(own):,} {noun} keep the table's own tariff, whatever the "
                "scenario's. finance.tariff_factor moves them all.",
                Mend("finance.tariff_factor"),
            )
    if any_naira and any_dollars:
        log.infer(
            "mixed-tariff-currencies",
            "Some tariffs are in dollars and some in naira. Each keeps its own currency's terms: "
            "see the column tariff_currency.",
        )
        is_unusual = finance.tariff_follows_inflation is False or not finance.naira_inflation_pct
        if finance.tariff_follows_inflation is not None and finance.inflation_pct and is_unusual:
            log.warn(
                "indexation-of-both-currencies",
                "finance.tariff_follows_inflation applies to dollar and naira tariffs alike.",
                Mend("finance.tariff_follows_inflation"),
            )
    if finance.tax_pct and finance.depreciation_years > finance.years:
        log.warn(
            "write-off-shortened",
            f"finance.depreciation_years is longer than the plant's life, so capital is written "
            f"off over {finance.years} years.",
            Mend("finance.depreciation_years"),
        )

    needs = _finance_needs(finance, any_naira)
    needs += _spread_needs(scenario, regions, sites is not None, any_naira)
    warn_of_idle(scenario, needs, log)


def _warn_of_dollars_as_naira(finance: Finance, log: Notes) -> None:
    naira = finance.tariff_ngn_per_kwh
    if naira and naira < _LEAST_LIKELY_NGN_PER_KWH:
        log.warn(
            "tariff-unlikely",
            f"A tariff of {naira:g} naira/kWh is used as given, but it looks like dollars. "
            "If it is, set finance.tariff_usd_per_kwh instead.",
            Mend("finance.tariff_ngn_per_kwh"),
        )


def _warn_of_naira_tariff(finance: Finance, has_break_evens: bool, log: Notes) -> None:
    """Warn where the given inflation and depreciation are inconsistent."""
    rise, fall = finance.naira_indexation_pct, finance.naira_depreciation_pct
    dollar = finance.inflation_pct or 0
    real_gain = (1 + rise / 100) / (1 + fall / 100) / (1 + dollar / 100) - 1
    if rise and real_gain > _MOST_REAL_GAIN:
        log.warn(
            "naira-tariff-gains",
            f"The naira tariff gains {real_gain:.1%} a year in real dollars, which flatters every "
            f"plant: it follows inflation of {rise:g}%, while finance.naira_depreciation_pct is "
            f"{fall:g} and finance.inflation_pct, the dollar's, is {dollar:g}.",
            Mend("finance.naira_depreciation_pct"),
        )
    elif not fall and not (rise and finance.naira_inflation_pct):
        mend = (
            f"It loses only the dollar's inflation, which you give as {dollar:g}% a "
            "year. If it is fixed in naira, set finance.naira_depreciation_pct."
            if dollar and not finance.tariff_follows_inflation
            else "If it is fixed in naira, set finance.naira_depreciation_pct, and "
            "finance.inflation_pct to the dollar's inflation."
        )
        if has_break_evens:
            mend += (
                " The column break_even_naira_depreciation gives the yearly fall at which each "
                "place stops paying."
            )
        log.warn(
            "naira-tariff-indexed",
            "A naira tariff is taken as fully indexed to the dollar: a falling naira costs it "
            f"nothing. {mend}",
            Mend("finance.naira_depreciation_pct"),
        )
    if fall > 0 and finance.inflation_pct is None and finance.naira_inflation_pct is None:
        log.warn(
            "naira-inflation-missing",
            f"The naira depreciates {fall:g}% a year, but no inflation is given, so inflation "
            "never raises the naira tariff. If it should, set finance.naira_inflation_pct and "
            "finance.tariff_follows_inflation = true. finance.inflation_pct is the dollar's.",
            Mend("finance.naira_inflation_pct"),
        )


def _each(keys: str) -> str:
    return " ".join(map(keys.format, TECHNOLOGY_NAMES))


def _finance_needs(finance: Finance, any_naira: bool) -> list[Condition]:
    follows = finance.tariff_follows_inflation
    unindexed_tariff = any_naira if follows is None else not follows
    follows_the_naira = any_naira and finance.naira_inflation_pct is not None
    return [
        Condition(
            any_naira, "a naira tariff (finance.tariff_ngn_per_kwh)", "finance.naira_inflation_pct"
        ),
        Condition(
            follows or not finance.naira_inflation_pct,
            "finance.tariff_follows_inflation = true",
            "finance.naira_inflation_pct",
        ),
        Condition(
            finance.inflation_pct or (any_naira and finance.naira_inflation_pct),
            "finance.inflation_pct, or finance.naira_inflation_pct for a naira tariff",
            "finance.tariff_follows_inflation",
        ),
        Condition(finance.inflation_pct, "finance.inflation_pct", "finance.basis"),
        Condition(
            not finance.inflation_pct
            or finance.basis == "nominal"
            or unindexed_tariff
            or follows_the_naira
            or finance.tax_pct
            or finance.debt_share_pct,
            "a nominal basis, tax, debt or a tariff that does not follow it",
            "finance.inflation_pct",
        ),
        Condition(
            any_naira or (finance.tax_pct and finance.tax_allowances_in_naira),
            "a naira tariff (finance.tariff_ngn_per_kwh) or tax allowances in naira",
            "finance.naira_depreciation_pct",
        ),
        Condition(
            finance.tax_pct,
            "finance.tax_pct",
            "finance.depreciation_years finance.tax_losses finance.tax_allowances_in_naira",
        ),
        Condition(
            finance.naira_depreciation_pct,
            "finance.naira_depreciation_pct, except on the break-even depreciation",
            "finance.tax_allowances_in_naira",
        ),
        Condition(
            finance.debt_share_pct,
            "finance.debt_share_pct",
            "finance.debt_interest_pct finance.debt_years",
        ),
        Condition(
            finance.grid_emissions_g_per_kwh,
            "finance.grid_emissions_g_per_kwh",
            "finance.carbon_usd_per_t",
        ),
        Condition(
            finance.years > 1,
            "a life of more than one year",
            "finance.tariff_escalation_pct finance.om_escalation_pct "
            + _each("{}.degradation_pct"),
        ),
    ]


def _spread_needs(
    scenario: Scenario, regions: pd.DataFrame, has_sites: bool, any_naira: bool
) -> list[Condition]:
    settings = scenario.uncertainty
    local = _each("uncertainty.{}_local")
    measured = _each("uncertainty.{}_measured")
    return [
        Condition(
            settings.draws != 0,
            "uncertainty.draws",
            "uncertainty.seed uncertainty.capex uncertainty.om uncertainty.tariff "
            f"uncertainty.exchange_rate {local} {measured}",
        ),
        Condition(
            # Presets and older runs pin these, along with same_for_all_places.
            settings.draws != 0 or settings.same_for_all_places,
            "uncertainty.draws",
            _each("uncertainty.{0}_shared uncertainty.{0}_own"),
        ),
        Condition(any_naira, "a naira tariff", "uncertainty.exchange_rate"),
        Condition(
            not settings.same_for_all_places,
            "uncertainty.same_for_all_places = false",
            f"{local} {measured}",
        ),
        Condition(
            has_sites or are_local(regions).any(), "sites, or regions smaller than states", local
        ),
        Condition(has_sites, "--sites", measured),
    ]
