"""A state's population, GDP and demand, shared among regions that are not states."""

import numpy as np
import pandas as pd

from harmattan.core.arrays import Array, first, ratio
from harmattan.core.errors import HarmattanError, Mend, listing
from harmattan.core.notices import Notes
from harmattan.core.sources import Log
from harmattan.nigeria.demand_settings import Demand
from harmattan.nigeria.lgas import record_lga_shares
from harmattan.nigeria.names import state_table
from harmattan.nigeria.state_figures import state_population
from harmattan.nigeria.states import state_areas_km2
from harmattan.places.demand.coverage import WHOLE_STATE, covered_fraction, land_km2
from harmattan.places.demand.formula import grown
from harmattan.places.demand.lga_shares import KnownLgas
from harmattan.places.demand.population import population_by_region
from harmattan.places.demand.tables import column, growth_rates
from harmattan.places.regions import Regions

# A warning is given if regions' shares of a state's people and of its demand differ by this much.
_DISAGREEMENT = 0.2


def shared_out(
    states: pd.DataFrame, own: pd.DataFrame, regions: Regions, settings: Demand, log: Log
) -> pd.DataFrame:
    """Return each region's figures in the target year.

    A state keeps its own. Any other region gets its share of the states that it lies in, unless
    `own` has the figure. `states` is in the target year already, and `own` in the base year.
    """
    frame, shares = regions.frame, regions.state_shares
    is_state = frame["is_state"].to_numpy(bool)
    # Each region starts from the row of the state that holds most of it.
    home = states.iloc[shares.argmax(axis=1)].set_axis(frame.index)
    if is_state.all():
        return home
    modelled = column(own, "demand_mw").isna() & ~is_state
    stranded = ~shares.any(axis=1) & modelled
    if stranded.any():
        raise HarmattanError(
            f"{regions.path}: {listing(frame['region'][stranded])} lie outside Nigeria, so no "
            "state's demand reaches them. Remove them, or give their demand_mw in --table."
        )
    land = land_km2(regions)
    state_growth = grown(np.ones(len(states)), growth_rates(states, settings), settings.years_ahead)
    state_people = states["population"].fillna(state_population() * state_growth)
    # The people that each region (row) would have in each state (column), at the state's density.
    typical = land / state_areas_km2() * (state_people.to_numpy(float) / state_growth)
    # The share of each region's people that lives in each state.
    spread = np.nan_to_num(ratio(typical, typical.sum(axis=1, keepdims=True)))
    growth = grown(np.ones(len(own)), growth_rates(own, settings), settings.years_ahead)
    growth = np.where(np.isnan(growth), spread @ state_growth, growth)

    people = _people(own, regions, float(typical.sum()), settings, log, needed=modelled.any())
    notes = log if modelled.any() else Notes()  # the sharing is not worth a notice if it is unused
    if people is None:
        claims = _without_populations(frame, land, settings, log, notes)
        together = claims.sum(axis=0).round(12)
    else:
        claims = spread * (people * growth)[:, None] / state_people.to_numpy(float).clip(1)
        # A grid counts everyone on the land; given figures may leave people out.
        given = column(own, "population")[~is_state].notna().any()
        together = covered_fraction(claims.sum(axis=0), frame[~is_state], land, given=given)
    parts = _parts(claims, together, land, notes, by_people=people is not None)
    parts = np.where(is_state[:, None], shares, parts)

    # A region that lies wholly in one state takes that state's prices.
    out = home.where(pd.Series(shares.max(axis=1) == 1), axis=0)
    out.loc[~is_state, ["capital_lon", "capital_lat"]] = np.nan
    for name in ("population", "gdp", "demand_mw"):
        values = states[name].to_numpy(float)
        unknown = (shares > 0) @ np.isnan(values) | ~shares.any(axis=1)
        out[name] = np.where(unknown, np.nan, parts @ np.nan_to_num(values))
    _note_figures_not_used(own, modelled, settings, log)
    return own.assign(
        population=column(own, "population") * np.where(growth > 0, growth, np.nan),
        gdp=column(own, "gdp") * settings.gdp_growth_factor,
    ).combine_first(out)


def _people(
    own: pd.DataFrame,
    regions: Regions,
    expected: float,
    settings: Demand,
    log: Log,
    *,
    needed: bool,
) -> Array | None:
    """Each region's population in the base year, from the table or a grid; None with neither.

    `expected` is a rough total. `needed` says that some region's demand depends on the answer.
    """
    frame = regions.frame
    smaller = ~frame["is_state"]
    population = column(own, "population")
    if settings.population_file and population[smaller].isna().all():
        shapes = frame.geometry.to_numpy()
        population = pd.Series(population_by_region(settings, shapes, expected, log))
    lacking = smaller & population.isna()
    if not lacking.any():
        if needed:
            log.infer(
                "demand-shared-by-population",
                "Each state's demand is shared among its regions by population.",
            )
        return np.asarray(population.fillna(0).to_numpy(float))
    if needed and population[smaller].notna().any():
        raise HarmattanError(
            f"The table has no population for {listing(frame['region'][lacking])}. "
            "Add it, so that their states' demand can be shared out."
        )
    return None


def _without_populations(
    frame: pd.DataFrame, land: Array, settings: Demand, log: Log, notes: Notes
) -> Array:
    """Each region's (row) claim on each state (column), when no populations are given.

    An LGA has its bundled share of the people, and any other region goes by its area.
    """
    smaller, lgas = ~frame["is_state"].to_numpy(bool), KnownLgas.among(frame)
    mend = "Give their populations in --table, or --set demand.population_file=GRID."
    if not (settings.lga_shares and lgas.is_lga.any()):
        if lgas.is_lga.any():
            mend = "For each LGA's share of the people, use --set demand.lga_shares=true."
        notes.warn(
            "demand-shared-by-area",
            "Each state's demand is shared among its regions by area, which understates towns. "
            + mend,
            Mend("demand.population_file"),
        )
        by_area = land / state_areas_km2()
        together = covered_fraction(by_area.sum(axis=0), frame[smaller], land, given=False)
        return np.nan_to_num(ratio(by_area * together, by_area.sum(axis=0)))
    record_lga_shares(log)
    notes.infer(
        "demand-shared-by-lga",
        f"{lgas.is_lga.sum():,} regions are LGAs, and share their state's demand by their people "
        "in 2020 (UNFPA and OCHA).",
    )
    if (others := smaller & ~lgas.is_lga).any():
        notes.warn(
            "lgas-not-matched",
            f"No LGA matches {listing(frame['region'][others], 4)}. They share the rest of their "
            f"state's demand by area, which understates towns. {mend}",
            Mend("demand.population_file"),
        )
    land = lgas.land_km2(land)
    least = covered_fraction(lgas.shares.sum(axis=0), frame[smaller], land, given=False)
    return lgas.with_the_rest_by_area(land, state_areas_km2(), least)


def _parts(claims: Array, together: Array, land: Array, notes: Notes, *, by_people: bool) -> Array:
    """The claims, scaled so that those on each state add up to its value in `together`.

    It also gives notice of states that are partly covered, or whose regions' populations look
    wrong.
    """
    names, touched, claimed = state_table().index, land.any(axis=0), claims.sum(axis=0)
    fills = land.sum(axis=0) >= WHOLE_STATE * state_areas_km2()
    if (empty := first(touched & (fills | (together == 1)) & (claimed == 0))) is not None:
        raise HarmattanError(
            f"The regions of {names[empty]} have no population to share its demand by."
        )

    partial = touched & (together < 1)
    if partial.any():
        got = (
            f"{name} ({share:.0%})"
            for name, share in zip(names[partial], together[partial], strict=True)
        )
        notes.infer(
            "state-partly-covered",
            f"The regions cover only part of {listing(got)}, and get that part's demand.",
        )
    odd = touched & (np.abs(claimed - together) > _DISAGREEMENT * together)
    odd |= fills & (together < 1 - _DISAGREEMENT)
    if by_people and odd.any():
        found = (
            f"{name} ({people:.0%} of its people, {share:.0%} of its demand)"
            for name, people, share in zip(names[odd], claimed[odd], together[odd], strict=True)
        )
        notes.warn(
            "populations-do-not-fit-land",
            f"The regions' populations do not fit the land that they cover in {listing(found, 4)}. "
            "Check their year and unit, and that no town is left out.",
        )
    return np.asarray(np.nan_to_num(ratio(claims * together, claimed)))


def _note_figures_not_used(
    own: pd.DataFrame, modelled: pd.Series, settings: Demand, notes: Notes
) -> None:
    if column(own, "gdp")[modelled].notna().any():
        notes.infer(
            "own-gdp-not-used",
            "The regions' own GDP is reported, but does not decide their share of demand.",
        )
    if column(own, "demand_mw").notna().any():
        if settings.national_total_mw is not None:
            notes.warn(
                "given-demand-not-scaled",
                "The table's demand_mw is used as it stands, not scaled to national_total_mw.",
                Mend("demand.national_total_mw"),
            )
        if settings.target_year is not None:
            notes.warn(
                "given-demand-not-grown",
                "The table's demand_mw is used as it stands, not grown to the target year.",
                Mend("demand.target_year"),
            )
