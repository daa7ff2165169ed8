"""Options against doing nothing: worth, ranking, sweeps and break-even values."""

import math

from harmattan.core.arrays import Array, ratio
from harmattan.core.errors import Mend
from harmattan.core.notices import Notes
from harmattan.finance.discounting import present_value
from harmattan.finance.ledger import Ledger
from harmattan.finance.returns import irr_roots, payback_years
from harmattan.nigeria.inflation import warn_of_dollar_inflation
from harmattan.settings.merging import validated
from harmattan.studies.appraise.option_flows import VIEWS, OptionFlows, hydro_size, survey_mean
from harmattan.studies.appraise.results import (
    AppraisalResult,
    AppraisedOption,
    CommunityLoad,
    OptionView,
    Worth,
)
from harmattan.studies.appraise.sensitivity import break_evens, swept
from harmattan.studies.appraise.settings import Appraisal, Needs, Option
from harmattan.studies.appraise.tables import read_survey
from harmattan.studies.local.books import warn_of_idle_inflation
from harmattan.studies.local.water import lifting_kwh

DO_NOTHING = "Do nothing"
_DOLLAR_WORDS = ("usd", "$", "us$", "dollar", "dollars")


def worth(costs: Array, benefits: Array, rate: float) -> Worth:
    """Return the measures of yearly flows from year 0. With several roots, the IRR is None."""
    net = benefits - costs
    cost, benefit = (float(present_value(flows, rate)) for flows in (costs, benefits))
    roots, payback = irr_roots(net), float(payback_years(net, rate))
    return {
        "npv": benefit - cost,
        "bcr": float(ratio(benefit, cost)),
        "irr": roots[0] if len(roots) == 1 else None,
        "irr_roots": list(roots),
        "payback_years": payback,
        "payback_year": None if math.isnan(payback) else math.ceil(payback),
        "pv_cost": cost,
        "pv_benefit": benefit,
        "costs": costs,
        "benefits": benefits,
    }


def warn_of_several_roots(name: str, measures: Worth, notes: Notes) -> None:
    if len(roots := measures["irr_roots"]) > 1:
        listed = " and ".join(f"{root:.2%}" for root in roots)
        notes.caution(
            "several-irrs",
            f"{name} has several rates of return ({listed}), so none is its IRR. Judge it by NPV.",
        )


def study_options(settings: Appraisal, notes: Notes) -> AppraisalResult:
    """Return each option's measures and rank, with any sweeps and break-even values."""
    settings = _with_surveys(settings, notes)
    options = [_appraised(settings, option, notes) for option in settings.options]
    for option in options:
        option["rank"] = 1 + sum(other["npv"] > option["npv"] for other in options)
        option["economic"]["rank"] = 1 + sum(
            other["economic"]["npv"] > option["economic"]["npv"] for other in options
        )
    ranked = sorted(options, key=lambda option: option["rank"])
    if len({settings.last_year_of(option) for option in settings.options}) > 1:
        notes.caution(
            "lives-differ",
            "The options' lives differ. If each can be repeated, compare equivalent_annual_value "
            "and not NPV.",
        )
    _warn_of_inflation(settings, notes)
    layer = settings.model_dump(mode="json")
    return {
        "currency": settings.currency,
        "discount_rate": settings.finance.discount_rate_pct / 100,
        "rate_basis": settings.finance.basis,
        "timing": f"Capital in year 0; yearly flows from year {settings.finance.first_year}; year "
        "0 is not discounted.",
        "load": _needs(settings.load),
        "options": options,
        "ranking": [option["name"] for option in ranked],
        "recommended": next(
            (o["name"] for o in ranked if o["npv"] > 0 and not o["veto"]), DO_NOTHING
        ),
        "sweeps": [swept(layer, sweep.key, sweep.values) for sweep in settings.sweeps],
        "break_even": [found for key in settings.break_even for found in break_evens(layer, key)],
    }


def _warn_of_inflation(settings: Appraisal, notes: Notes) -> None:
    finance = settings.finance
    if finance.basis == "nominal" and settings.books_inflation_pct is None:
        notes.warn(
            "inflation-unset",
            "The rate is nominal and finance.inflation_pct is unset, so amounts are taken as money "
            "of the day: each rises only by its own escalation_pct.",
            Mend("finance.inflation_pct"),
        )
    warn_of_idle_inflation(finance.basis, "inflation_pct", finance.inflation_pct, notes)
    if settings.in_naira:
        naira_pct = finance.naira_inflation_pct
        warn_of_idle_inflation(finance.basis, "naira_inflation_pct", naira_pct, notes)
    elif finance.naira_inflation_pct is not None:
        notes.warn(
            "inflation-unused",
            f"finance.naira_inflation_pct has no effect: every amount is in {settings.currency}. "
            'If they are in naira, set currency = "NGN".',
            Mend("currency"),
        )
    if settings.currency.strip().casefold() in _DOLLAR_WORDS:
        mend = 'give the amounts in naira and set currency = "NGN"'
        warn_of_dollar_inflation(finance.inflation_pct, mend, notes)


def _with_surveys(settings: Appraisal, notes: Notes) -> Appraisal:
    """Survey files are read once, here, and not at every step of a sweep."""
    layer = settings.model_dump(mode="json")
    for option, raw in zip(settings.options, layer["options"], strict=True):
        if option.willingness_to_pay and option.willingness_to_pay.survey_file:
            bands, counts = read_survey(option.willingness_to_pay.survey_file, notes)
            raw["willingness_to_pay"] |= {"bands": bands, "counts": counts, "survey_file": None}
    return validated(Appraisal, layer, "The survey")


def _appraised(settings: Appraisal, option: Option, notes: Notes) -> AppraisedOption:
    rate = settings.finance.discount_rate_pct / 100
    kw, hydro_kwh = hydro_size(option)
    output = (option.output_per_year or hydro_kwh) * option.use_rate
    views: dict[str, OptionView] = {}
    for view in VIEWS:
        flows = OptionFlows(settings, option, view)
        ledger = flows.ledger
        measures = worth(ledger.flows(*flows.costs), ledger.flows(*flows.benefits), rate)
        # LeBel's capital recovery factor pays from year 1, even where output starts in year 0.
        terms = Ledger(years=int(flows.running.sum()))
        recovery = 1 / present_value(terms.yearly(), rate)
        production = measures["pv_cost"] - ledger.present_value(rate, flows.storage)
        yearly_cost = production * recovery + option.storage_cost_per_year
        views[view] = {
            **measures,
            "levelised_cost": float(ledger.levelised(rate, output * flows.running, *flows.costs)),
            "annualised_unit_cost": float(ratio(yearly_cost, output)),
            "equivalent_annual_value": float(measures["npv"] * recovery),
        }
    warn_of_several_roots(option.name, views["financial"], notes)
    pay = option.willingness_to_pay
    surveyed = survey_mean(pay) if pay else None
    if (
        pay
        and surveyed
        and pay.mean_per_month is not None
        and not math.isclose(surveyed, pay.mean_per_month, rel_tol=1e-3)
    ):
        notes.warn(
            "survey-mean-unused",
            f"{option.name}: the stated mean of {pay.mean_per_month:,.2f} a month is used, but its "
            f"survey gives {surveyed:,.2f}.",
        )
    return {
        "name": option.name,
        "note": option.note,
        "veto": option.veto,
        "capital": flows.capital,
        "yearly_benefits": {name: amount for name, (_, amount) in flows.yearly_benefits().items()},
        "survey_mean_per_month": surveyed,
        "hydro_kw": kw or None,
        "output_per_year": output or None,
        "output_unit": option.output_unit,
        **views["financial"],
        "economic": views["economic"],
    }


def _needs(load: Needs) -> CommunityLoad | None:
    if not (load.appliances or load.water_pump):
        return None
    pump, pump_w = load.water_pump, None
    if pump:
        pump_w = float(
            1000
            * lifting_kwh(pump.flow_m3_per_hour, pump.head_m)
            / (pump.pump_efficiency * pump.motor_efficiency)
        )
    return {
        "daily_wh": sum(a.watts * a.count * a.hours for a in load.appliances),
        "connected_w": sum(a.watts * a.count for a in load.appliances),
        "water_pump_w": pump_w,
    }
