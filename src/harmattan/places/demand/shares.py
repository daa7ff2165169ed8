"""A state's population, GDP and demand, shared among regions that are not states."""

import numpy as np
import pandas as pd

from harmattan.core.arrays import Array, first, ratio
from harmattan.core.errors import HarmattanError, Mend, listing
from harmattan.core.notices import Notes
from harmattan.core.sources import Log
from harmattan.nigeria.demand_settings import Demand
from harmattan.nigeria.lgas import lga_counts, lgas_left_out, record_lga_shares
from harmattan.nigeria.names import state_table
from harmattan.nigeria.state_figures import state_population
from harmattan.nigeria.states import overlaps_km2, state_areas_km2
from harmattan.places.demand.formula import grown, share_of_whole
from harmattan.places.demand.lga_shares import KnownLgas
from harmattan.places.demand.population import population_by_region
from harmattan.places.regions import Regions

# The bundled borders are rough: OCHA's complete sets of LGAs measure 93% to 121% of their states.
_WHOLE_STATE = 0.9
# What is left out may be a city, with this many times its share of the state's people.
_MOST_CROWDING = 8
# As regions come to fill the country, a state's shortfall can only be a neighbour's surplus.
_WHOLE_COUNTRY = (0.9, 0.98)
# Counts of a whole state may fall this short of its own; between the two, they are stretched.
_CENSUS_ERROR = (0.7, 0.9)
_ONLY_WEIGHTS = 0.01  # regions that fill a state with so few of its people count in another unit
_LARGER_THAN_AN_LGA = 0.35  # of its state
_DISAGREEMENT = 0.2


def column(frame: pd.DataFrame, name: str) -> pd.Series:
    return frame[name] if name in frame else pd.Series(np.nan, frame.index)


def growth_rates(table: pd.DataFrame, settings: Demand) -> Array:
    """Each row's yearly growth in people, as a fraction; NaN where none is known."""
    if settings.population_growth_pct is not None:
        return np.full(len(table), settings.population_growth_pct / 100)
    return np.asarray(column(table, "growth_pct").to_numpy(float) / 100)


def shared_out(
    states: pd.DataFrame, own: pd.DataFrame, regions: Regions, settings: Demand, log: Log
) -> pd.DataFrame:
    """A state keeps its figures; other regions get their share of the states that they lie in.

    `states` is in the target year already, and `own` in the base year.
    """
    frame, shares = regions.frame, regions.state_shares
    is_state = frame["is_state"].to_numpy(bool)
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
    land = _land_km2(regions)
    state_growth = grown(np.ones(len(states)), growth_rates(states, settings), settings.years_ahead)
    state_people = states["population"].fillna(state_population() * state_growth)
    # The people that each region (row) would have in each state (column), at the state's density.
    typical = land / state_areas_km2() * (state_people.to_numpy(float) / state_growth)
    spread = np.nan_to_num(ratio(typical, typical.sum(axis=1, keepdims=True)))
    growth = grown(np.ones(len(own)), growth_rates(own, settings), settings.years_ahead)
    growth = np.where(np.isnan(growth), spread @ state_growth, growth)

    people = _people(own, regions, float(typical.sum()), settings, log, needed=modelled.any())
    notes = log if modelled.any() else Notes()
    if people is None:
        claims = _without_populations(frame, land, settings, log, notes)
        together = claims.sum(axis=0).round(12)
    else:
        claims = spread * (people * growth)[:, None] / state_people.to_numpy(float).clip(1)
        # A grid counts everyone on the land; given figures may leave people out.
        given = column(own, "population")[~is_state].notna().any()
        together = _together(claims.sum(axis=0), frame[~is_state], land, given=given)
    parts = _parts(claims, together, land, notes, by_people=people is not None)
    parts = np.where(is_state[:, None], shares, parts)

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
    """Each region's people in the base year, or None if none are given."""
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
    """The fraction of each state (column) that each region (row) stands for.

    An LGA has its bundled share of the people, and any other region goes by its area.
    """
    smaller, lgas = ~frame["is_state"].to_numpy(bool), KnownLgas.among(frame)
    mend = "Give their populations in --table, or --set demand.population_file=GRID."
    if not (settings.lga_shares and lgas.is_lga.any()):
        if lgas.is_lga.any():
            mend = "For each LGA's share of the people, use --set demand.lga_shares=true."
        notes.caution(
            "demand-shared-by-area",
            "Each state's demand is shared among its regions by area, which understates towns. "
            + mend,
            Mend("demand.population_file"),
        )
        by_area = land / state_areas_km2()
        together = _together(by_area.sum(axis=0), frame[smaller], land, given=False)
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
    least = _together(lgas.shares.sum(axis=0), frame[smaller], land, given=False)
    return lgas.with_the_rest_by_area(land, state_areas_km2(), least)


def _land_km2(regions: Regions) -> Array:
    """The land of each region (row) in each state (column). A state itself counts for none."""
    frame, shares = regions.frame, regions.state_shares
    land = shares * (frame["area_km2"].to_numpy() * ~frame["is_state"].to_numpy(bool))[:, None]
    # A large region that is given to one state may still spill over its border.
    large = (land > _LARGER_THAN_AN_LGA * state_areas_km2()).any(axis=1)
    land[large] = np.minimum(land[large], overlaps_km2(frame.geometry.to_numpy()[large]))
    return np.asarray(land)


def _together(claimed: Array, frame: pd.DataFrame, land: Array, *, given: bool) -> Array:
    """The fraction of each state that its regions stand for, from what they claim of it."""
    areas = state_areas_km2()
    left_out = np.maximum(_WHOLE_STATE - land.sum(axis=0) / areas, 0)
    left_out *= np.interp(land.sum() / areas.sum(), _WHOLE_COUNTRY, (1, 0))
    # A city's LGAs are too small for their land to be missed.
    lgas = lgas_left_out(frame["region"], frame["zone"])
    room = _MOST_CROWDING * np.fmax(left_out, lgas)
    if given:  # land says nothing of people, unless the regions are the state's LGAs or finer
        are_lgas = ~np.isnan(lgas) | ((land > 0).sum(axis=0) >= lga_counts())
        room = np.where(are_lgas | ((claimed < _ONLY_WEIGHTS) & (left_out == 0)), room, 1)
        low, high = _CENSUS_ERROR
        stretched = np.interp(claimed, (0, low, high), (0, low, 1))
        claimed = np.where(lgas > 0, claimed, stretched)
    return share_of_whole(claimed, room)


def _parts(claims: Array, together: Array, land: Array, notes: Notes, *, by_people: bool) -> Array:
    """The fraction of each state (column) that each region (row) stands for.

    `claims` are those fractions by people or land alone, before they are made to add up.
    """
    names, touched, claimed = state_table().index, land.any(axis=0), claims.sum(axis=0)
    fills = land.sum(axis=0) >= _WHOLE_STATE * state_areas_km2()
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
