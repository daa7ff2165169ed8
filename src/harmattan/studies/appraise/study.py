"""Options against doing nothing: worth, ranking, sweeps and break-even values."""

import math
from typing import Any

import numpy as np

from harmattan.core.arrays import Array, ratio
from harmattan.core.errors import HarmattanError
from harmattan.core.notices import Notes
from harmattan.finance.discounting import present_value
from harmattan.finance.ledger import Ledger
from harmattan.finance.returns import irr_roots, payback_years
from harmattan.nigeria.inflation import warn_of_dollar_inflation
from harmattan.settings.merging import Layer, assigned, validated, value_at
from harmattan.studies.appraise.option_flows import OptionFlows, hydro_size, survey_mean
from harmattan.studies.appraise.settings import Appraisal, Needs, Option
from harmattan.studies.appraise.tables import read_survey
from harmattan.studies.local.books import warn_of_idle_inflation
from harmattan.studies.local.water import lifting_kwh

DO_NOTHING = "Do nothing"
_DOLLAR_WORDS = ("usd", "$", "us$", "dollar", "dollars")
VIEWS = ("financial", "economic")


def worth(costs: Array, benefits: Array, rate: float) -> dict[str, Any]:
    """Measures of any yearly flows from year 0. With several roots, no one of them is the IRR."""
    net = benefits - costs
    cost, benefit = (float(present_value(flows, rate)) for flows in (costs, benefits))
    roots, payback = irr_roots(net), float(payback_years(net, rate))
    return {
        "npv": benefit - cost,
        "bcr": ratio(benefit, cost),
        "irr": roots[0] if len(roots) == 1 else None,
        "irr_roots": roots,
        "payback_years": payback,
        "payback_year": None if math.isnan(payback) else math.ceil(payback),
        "pv_cost": cost,
        "pv_benefit": benefit,
        "costs": costs,
        "benefits": benefits,
    }


def warn_of_several_roots(name: str, measures: dict[str, Any], notes: Notes) -> None:
    if len(roots := measures["irr_roots"]) > 1:
        listed = " and ".join(f"{root:.2%}" for root in roots)
        notes.warn(
            f"{name} has several rates of return ({listed}), so none is its IRR. Judge it by NPV."
        )


def study_options(settings: Appraisal, notes: Notes) -> dict[str, Any]:
    settings = _with_surveys(settings, notes)
    options = [_appraised(settings, option, notes) for option in settings.options]
    for option in options:
        option["rank"] = 1 + sum(other["npv"] > option["npv"] for other in options)
        option["economic"]["rank"] = 1 + sum(
            other["economic"]["npv"] > option["economic"]["npv"] for other in options
        )
    ranked = sorted(options, key=lambda option: option["rank"])
    if len({settings.last_year_of(option) for option in settings.options}) > 1:
        notes.warn(
            "The options' lives differ. If each can be repeated, compare equivalent_annual_value "
            "and not NPV."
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
        "sweeps": [_swept(layer, sweep.key, sweep.values) for sweep in settings.sweeps],
        "break_even": [found for key in settings.break_even for found in _break_evens(layer, key)],
    }


def _warn_of_inflation(settings: Appraisal, notes: Notes) -> None:
    finance = settings.finance
    if finance.basis == "nominal" and settings.books_inflation_pct is None:
        notes.warn(
            "The rate is nominal and finance.inflation_pct is unset, so amounts are taken as money "
            "of the day: each rises only by its own escalation_pct."
        )
    warn_of_idle_inflation(finance.basis, "inflation_pct", finance.inflation_pct, notes)
    if settings.in_naira:
        naira_pct = finance.naira_inflation_pct
        warn_of_idle_inflation(finance.basis, "naira_inflation_pct", naira_pct, notes)
    elif finance.naira_inflation_pct is not None:
        notes.warn(
            f"finance.naira_inflation_pct has no effect: every amount is in {settings.currency}. "
            'If they are in naira, set currency = "NGN".'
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


def _appraised(settings: Appraisal, option: Option, notes: Notes) -> dict[str, Any]:
    rate = settings.finance.discount_rate_pct / 100
    kw, hydro_kwh = hydro_size(option)
    output = (option.output_per_year or hydro_kwh) * option.use_rate
    views = {}
    for view in VIEWS:
        flows = OptionFlows(settings, option, view)
        ledger = flows.ledger
        measures = worth(ledger.flows(*flows.costs), ledger.flows(*flows.benefits), rate)
        # LeBel's capital recovery factor pays from year 1, even where output starts in year 0.
        terms = Ledger(years=int(flows.running.sum()))
        recovery = 1 / present_value(terms.yearly(), rate)
        production = measures["pv_cost"] - ledger.present_value(rate, flows.storage)
        views[view] = measures | {
            "levelised_cost": ledger.levelised(rate, output * flows.running, *flows.costs),
            "annualised_unit_cost": ratio(
                production * recovery + option.storage_cost_per_year, output
            ),
            "equivalent_annual_value": measures["npv"] * recovery,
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
            f"{option.name}: the stated mean of {pay.mean_per_month:,.2f} a month is used, but its "
            f"survey gives {surveyed:,.2f}."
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


def _needs(load: Needs) -> dict[str, float | None] | None:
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


def _keys(layer: Layer, key: str) -> list[str]:
    """`options.*.x` stands for every option that has an `x`. Each key must hold a number."""
    keys, faults = [], []
    for candidate in dict.fromkeys(
        key.replace("*", str(n), 1) for n in range(1, len(layer["options"]) + 1)
    ):
        try:
            float(str(value_at(layer, candidate)).removesuffix("%"))
            keys.append(candidate)
        except HarmattanError as fault:
            faults.append(fault)
        except ValueError:
            faults.append(
                HarmattanError(f"'{key}' holds no number to vary. Give it a value first.")
            )
    if not keys:
        raise faults[0]
    return keys


def _npvs(layer: Layer, keys: list[str], value: float) -> Array:
    """Shaped (options, views), with the keys set to a value."""
    for key in keys:
        layer = assigned(layer, key, f"{value}%" if "pct" in key.rpartition(".")[2] else value)
    settings = validated(Appraisal, layer, "A sweep")
    rate = settings.finance.discount_rate_pct / 100
    flows = [[OptionFlows(settings, option, view) for view in VIEWS] for option in settings.options]
    return np.array([[one.npv(rate) for one in views] for views in flows])


def _swept(layer: Layer, key: str, values: tuple[float, ...]) -> dict[str, Any]:
    keys = _keys(layer, key)
    if "pct" in key and all(abs(value) < 1 for value in values):
        raise HarmattanError(
            f"The sweep of {key} is in percent, but its values look like fractions. Write 8 for 8%."
        )
    npvs = np.array([_npvs(layer, keys, value) for value in values])
    names = [option["name"] for option in layer["options"]]
    return {
        "key": key,
        "values": values,
        "npv": dict(zip(names, npvs[..., 0].T, strict=True)),
        "economic_npv": dict(zip(names, npvs[..., 1].T, strict=True)),
    }


def _break_evens(layer: Layer, key: str) -> list[dict[str, Any]]:
    """For each option that the key moves, the value nearest today's that gives zero NPV."""
    from scipy.optimize import brentq  # slow to import, and few appraisals need it

    found = []
    for one in _keys(layer, key):
        now = float(str(value_at(layer, one)).removesuffix("%"))
        reach = (abs(now) or 1.0) * np.geomspace(0.01, 1e4, 25)
        trials = {}
        for value in sorted({0.0, 1.0, 100.0, now, *(now + reach), *(now - reach)}):
            try:
                trials[value] = _npvs(layer, [one], float(value))[:, 0]
            except HarmattanError:
                continue  # beyond what the setting allows
        if isinstance(value_at(layer, one), int) and one.rpartition(".")[2].endswith(
            ("year", "years")
        ):
            raise HarmattanError(
                f"'{key}' counts whole years, so it has no break-even. Sweep it instead."
            )
        values, npvs = np.array(list(trials)), np.array(list(trials.values()))
        for at, option in enumerate(layer["options"]):
            if np.ptp(npvs[:, at]) == 0:
                continue
            crossings = np.flatnonzero(np.diff(npvs[:, at] > 0))
            root = None
            if len(crossings):
                nearest = crossings[np.abs(values[crossings] - now).argmin()]
                root = brentq(
                    lambda v, k=one, i=at: _npvs(layer, [k], v)[i, 0],
                    *values[nearest : nearest + 2],
                    xtol=1e-12,
                )
            found.append({"key": key, "option": option["name"], "now": now, "value": root})
    return found
