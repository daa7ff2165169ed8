"""Seeded Monte Carlo on the plants as sited. No cell is read again."""

import zlib
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from harmattan.core.arrays import Array, ratio
from harmattan.core.errors import HarmattanError, Mend
from harmattan.core.notices import Notes
from harmattan.finance.plant import Valuation
from harmattan.scenario.uncertainty import Spread, Uncertainty, are_local
from harmattan.survey.assessment import Assessment

PERCENTILES = (10, 50, 90)
RISK_COLUMNS = (
    *(
        f"{name}_p{p}"
        for name in ("npv_usd", "npv_usd_per_kw", "lcoe_usd_per_kwh")
        for p in PERCENTILES
    ),
    "chance_viable",
    "chance_top_five",
)
_DEFAULT_DRAWS, _MOST_PLACES_BY_DEFAULT = 2000, 2000
_MAX_OUTCOMES = 5 * 10**7
_LEAST_FACTOR = 0.01  # a normal distribution's tail must not make a price or a wind negative


def draw_count(settings: Uncertainty, places: int, notes: Notes) -> int:
    """The number of draws to make for this many places. 0 turns the Monte Carlo off."""
    if settings.draws is None:
        if places <= _MOST_PLACES_BY_DEFAULT:
            return _DEFAULT_DRAWS
        notes.infer(
            "uncertainty-left-out",
            f"Uncertainty is left out for {places:,} places. Set uncertainty.draws to have it.",
            Mend("uncertainty.draws"),
        )
        return 0
    if settings.draws * places > _MAX_OUTCOMES:
        raise HarmattanError(
            f"uncertainty.draws: {settings.draws:,} draws for {places:,} places is too many. "
            f"Use at most {_MAX_OUTCOMES // places:,}.",
            Mend("uncertainty.draws"),
        )
    return settings.draws


def factors(spread: Spread, seed: int, stream: str, draws: int) -> Array:
    """Random multipliers around 1, shaped (draws,).

    Each `stream` name has its own random numbers, so adding a region changes no other region.
    """
    random = np.random.default_rng([seed, zlib.crc32(stream.encode())])
    sd, low, high = (
        (value or 0) / 100 for value in (spread.sd_pct, spread.low_pct, spread.high_pct)
    )
    if spread.distribution == "normal":
        out = random.normal(1, sd, draws)
    elif spread.distribution == "lognormal":
        variance = np.log1p(sd**2)
        out = random.lognormal(-variance / 2, np.sqrt(variance), draws)
    elif spread.distribution == "uniform":
        out = random.uniform(1 + low, 1 + high, draws)
    else:
        out = random.triangular(1 + low, 1, 1 + high, draws)
    return np.asarray(np.maximum(out, _LEAST_FACTOR))


def resource_factors(
    settings: Uncertainty, assessment: Assessment, names: Sequence[str], local: Array, draws: int
) -> Array:
    """Return multipliers of each place's wind speed or irradiation, shaped (places, draws)."""

    def drawn(kind: str, stream: str = "") -> Array:
        name = f"{assessment.technology}_{kind}"
        return factors(getattr(settings, name), settings.seed, f"{name} {stream}", draws)

    resource = drawn("shared") * np.array([drawn("own", name) for name in names])
    if not settings.same_for_all_places:
        for place in np.flatnonzero(local).tolist():
            resource[place] *= drawn("local", names[place])
        if assessment.measured is not None:
            for place in np.flatnonzero(assessment.measured).tolist():
                resource[place] = drawn("measured", names[place])
        if hasattr(settings, f"{assessment.technology}_adjustment"):
            # The further a wind speed was extrapolated to the hub, the less certain it is.
            adjustment = ratio(assessment.resource_adjusted, assessment.resource_mean)
            for place in np.flatnonzero(np.abs(adjustment - 1) > 1e-6).tolist():
                resource[place] *= adjustment[place] ** (drawn("adjustment", names[place]) - 1)
    return np.asarray(resource)


def risk_columns(
    settings: Uncertainty,
    rates: Sequence[float],
    assessment: Assessment,
    places: pd.DataFrame,
    names: Sequence[str],
    draws: int,
) -> dict[str, Array]:
    """Each of `RISK_COLUMNS`, shaped (rates, places). P10 is the low value of each quantity."""
    if not draws:
        return dict.fromkeys(RISK_COLUMNS, np.broadcast_to(np.nan, (len(rates), len(names))))
    out = {name: np.full((len(rates), len(names)), np.nan) for name in RISK_COLUMNS}
    technology = assessment.technology

    def drawn(name: str, stream: str = "") -> Array:
        return factors(getattr(settings, name), settings.seed, f"{name} {stream}", draws)

    resource = resource_factors(settings, assessment, names, are_local(places), draws)
    capex, om = drawn("capex", technology), drawn("om", technology)
    economics = assessment.economics.of(np.s_[:, None])
    tariff = drawn("tariff") / np.where(economics.prices.tariff_is_local, drawn("exchange_rate"), 1)

    sited = None
    for at, rate in enumerate(rates):
        if (now := assessment.sited(np.array([[rate]]))) is not sited:
            sited = now
            known = np.isfinite(sited.capacity_factor[0])
            output = assessment.with_resource_off_by(
                np.nan_to_num(sited.capacity_factor.T), resource, np.s_[:, None]
            )
            base = economics.plant(output, sited.grid_km.T, sited.capacity_mw.T)
            plant = replace(
                base,
                tariff_usd_per_kwh=base.tariff_usd_per_kwh * tariff,
                capex_usd_per_kw=base.capex_usd_per_kw * capex,
                fixed_om_usd_per_kw_year=base.fixed_om_usd_per_kw_year * om,
                om_share_of_capex=base.om_share_of_capex * om,
                om_usd_per_kwh=base.om_usd_per_kwh * om,
            )
        value = Valuation(plant, economics.schedule, rate)
        lcoe = value.lcoe
        lcoe[np.isnan(lcoe)] = np.inf
        fifth = np.partition(lcoe, 4, axis=0)[4] if len(names) > 5 else np.inf
        row = {
            "chance_viable": (value.npv > 0).mean(axis=1),
            "chance_top_five": ((lcoe <= fifth) & np.isfinite(lcoe)).mean(axis=1),
        }
        for p, npv, cost in zip(
            PERCENTILES, _percentiles(value.npv), _percentiles(lcoe), strict=True
        ):
            row[f"npv_usd_per_kw_p{p}"] = npv
            row[f"npv_usd_p{p}"] = npv * sited.capacity_mw[0] * 1000
            row[f"lcoe_usd_per_kwh_p{p}"] = np.where(np.isfinite(cost), cost, np.nan)
        for name, values in row.items():
            out[name][at, known] = values[known]
    return out


def _percentiles(outcomes: Array) -> Array:
    """The draw nearest to each percentile. Interpolating would fail on infinite costs."""
    at = np.rint(np.array(PERCENTILES) / 100 * (outcomes.shape[1] - 1)).astype(int)
    return np.sort(outcomes, axis=1)[:, at].T
