"""Population, GDP and demand for every region."""

import numpy as np
import pandas as pd

from harmattan.core.errors import HarmattanError, Mend, listing, suggestion
from harmattan.core.notices import Notes
from harmattan.core.sources import Log
from harmattan.nigeria.abroad import warn_still_nigerian
from harmattan.nigeria.demand_settings import Demand
from harmattan.nigeria.names import match_state, place_key, state_table
from harmattan.nigeria.offtake import (
    OFFTAKE_FILE,
    OFFTAKE_PERIOD,
    OFFTAKE_SOURCE,
    OFFTAKE_YEAR,
    beside_the_grid,
    offtake_mw,
)
from harmattan.nigeria.state_figures import ESTIMATED_GDP, state_figures
from harmattan.places.demand.formula import demand_index, grown
from harmattan.places.demand.population import population_by_region
from harmattan.places.demand.shares import column, growth_rates, shared_out
from harmattan.places.region_table import Figures
from harmattan.places.regions import Regions

_LABELS = {"population": "Population", "gdp": "GDP"}
_FORMULA_ONLY = ("reference_region", "reference_mw", "population_exponent", "gdp_exponent")


def region_figures(
    settings: Demand, table: str, regions: Regions, figures: Figures, log: Log
) -> pd.DataFrame:
    """Each region's population, GDP and demand, and any prices or measurements of its own."""
    own = figures.regions.reindex(regions.frame.index)
    if regions.in_nigeria:
        states, gdp_unit = _states(settings, table, figures, regions, log)
        if settings.model == "offtake":
            modelled = _by_offtake(states, settings, log)
        else:
            modelled = _by_formula(states, settings, _reference(states, settings))
        own_demand = (
            column(states, "demand_mw").notna().all() or column(own, "demand_mw").notna().all()
        )
        states = _with_demand(states, modelled, settings, log)
        out = shared_out(states, own, regions, settings, log)
        if settings.model == "formula" and not own_demand:
            log.limit(
                "demand-formula-rough",
                "The 2020 study's formula is a rough guide to demand; "
                'demand.model = "offtake" follows the grid instead.',
                Mend("demand.model", ("formula", "offtake")),
            )
        out["gdp_unit"] = np.where(column(own, "gdp").notna(), figures.gdp_unit, gdp_unit)
    else:
        out = _abroad(own, regions, settings, log)
        out["gdp_unit"] = figures.gdp_unit
    _warn_of_idle_settings(settings, figures, log)
    return out


def demand_in_proportion(places: pd.DataFrame) -> str | None:
    """A run's total demand beside what the grid delivers, in words. None outside Nigeria."""
    if not places["in_nigeria"].all():
        return None
    state = places["region"].where(places["is_state"], places["zone"])
    return beside_the_grid(places["demand_mw"].groupby(state).sum())


def _warn_of_idle_settings(settings: Demand, figures: Figures, notes: Notes) -> None:
    def changed(key: str) -> bool:
        return bool(getattr(settings, key) != Demand.model_fields[key].default)

    def given(name: str) -> bool:
        return any(column(rows, name).notna().any() for rows in (figures.states, figures.regions))

    idle: dict[str, str] = {}
    if settings.target_year is None:
        idle["base_year"] = "without demand.target_year"
    if not settings.population_file:
        idle["population_unit"] = "without demand.population_file"
    if column(figures.regions, "population").notna().any():
        idle["population_file"] = "where the regions have populations of their own"
    if settings.national_total_mw is not None and not given("demand_mw"):
        scaled = ("reference_region", "reference_mw", "gdp_growth_pct")
        idle |= dict.fromkeys(scaled, "on demand with demand.national_total_mw")
        if settings.target_year is not None:
            notes.infer(
                "total-is-for-target-year",
                f"demand.national_total_mw is taken as the total in {settings.target_year}: "
                "growth only moves demand between regions.",
            )
    if settings.model == "offtake":
        why = 'on demand with demand.model = "offtake"'
        idle |= dict.fromkeys((*_FORMULA_ONLY, "gdp_growth_pct"), why)
        if given("gdp"):
            notes.warn(
                "column-has-no-effect",
                f"The table's GDP has no effect {why}.",
                Mend("demand.model"),
            )
    for key in filter(changed, idle):
        notes.warn(
            "setting-has-no-effect",
            f"demand.{key} has no effect {idle[key]}.",
            Mend(f"demand.{key}"),
        )
    if settings.years_ahead and changed("population_growth_pct") and given("growth_pct"):
        notes.warn(
            "setting-overrides-file",
            "demand.population_growth_pct is used in place of the table's growth_pct.",
            Mend("demand.population_growth_pct"),
        )


def local_prices(regions: Regions, figures: Figures) -> pd.DataFrame:
    """Each region's own figures, else its main state's, for studies that need no demand."""
    bundled = state_figures("", Log())[0]
    states = figures.states.combine_first(bundled).loc[bundled.index]
    shares = regions.state_shares
    home = states.iloc[shares.argmax(axis=1)].set_axis(regions.frame.index)
    return (
        figures.regions.combine_first(home[shares.any(axis=1)])
        .reindex(home.index)
        .assign(demand_mw=0.0)
    )


def _states(
    settings: Demand, table: str, figures: Figures, regions: Regions, log: Log
) -> tuple[pd.DataFrame, str]:
    """The user's figures over the bundled ones. GDP is never left in two units."""
    bundled, gdp_unit = state_figures(table, log)
    given = figures.states.reindex(bundled.index)
    for key, label in _LABELS.items():
        known = column(given, key).notna()
        missing = bundled.index[~known & bundled[key].notna()]
        if not known.any():
            if figures.name and column(given, "demand_mw").isna().any() and len(figures.states):
                log.infer(
                    "figures-from-bundled-table",
                    f"{label} comes from the bundled table: {figures.name} has none.",
                )
            continue
        both = known & bundled[key].notna()
        scale = given[key][both].sum() / bundled[key][both].sum() if both.any() else np.nan
        how = ""
        if key == "gdp":
            bundled["gdp"] *= scale
            gdp_unit, how = figures.gdp_unit, ", scaled to your table's unit"
        elif not 0.2 < scale < 5 and len(missing):
            raise HarmattanError(
                f"{figures.name}: its populations are {scale:.2g} times the bundled ones, so the "
                f"two cannot be mixed for {listing(missing)}. Give every state, in people."
            )
        if len(missing):
            log.warn(
                "figures-partly-bundled",
                f"{figures.name} has no {label} for {listing(missing)}: "
                f"taken from the bundled table{how}.",
            )
    rough = state_table()["gdp_is_estimate"].to_numpy(bool)
    from_bundled = column(given, "gdp").isna() & column(given, "demand_mw").isna()
    estimated = rough & from_bundled & bundled["gdp"].notna() & regions.state_shares.any(axis=0)
    if estimated.any() and settings.model == "formula":
        log.limit("gdp-estimated", ESTIMATED_GDP)
    return given.combine_first(bundled).loc[bundled.index], gdp_unit


def _reference(table: pd.DataFrame, settings: Demand) -> str:
    reference = match_state(settings.reference_region)
    if reference is None:
        raise HarmattanError(
            f"demand.reference_region: '{settings.reference_region}' is no state. "
            + suggestion(settings.reference_region, table.index),
            Mend("demand.reference_region", tuple(table.index)),
        )
    return reference


def _index(table: pd.DataFrame, settings: Demand) -> pd.Series:
    index = demand_index(
        column(table, "population").to_numpy(float),
        column(table, "gdp").to_numpy(float),
        population_exponent=settings.population_exponent,
        gdp_exponent=settings.gdp_exponent,
    )
    return pd.Series(index, table.index)


def _in_target_year(table: pd.DataFrame, settings: Demand) -> pd.DataFrame:
    if settings.target_year is None:
        return table.copy()
    growth = growth_rates(table, settings)
    population = column(table, "population")
    if (np.isnan(growth) & population.notna()).any():
        raise HarmattanError(
            "demand.target_year needs a growth rate. Set demand.population_growth_pct, "
            "or add a growth_pct column to the table.",
            Mend("demand.population_growth_pct"),
        )
    return table.assign(
        population=grown(population.to_numpy(float), growth, settings.years_ahead),
        gdp=column(table, "gdp") * settings.gdp_growth_factor,
    )


def _by_formula(
    table: pd.DataFrame, settings: Demand, anchor: object, anchor_mw: float | None = None
) -> pd.Series:
    """Scale the index so that the `anchor` rows, in the base year, have the reference demand."""
    base = float(np.sum(_index(table, settings)[anchor]))
    if not base > 0 and column(table, "demand_mw").isna().any():
        raise HarmattanError(
            f"{settings.reference_region} has no population or GDP to scale demand from. "
            "Give them, or set demand.reference_region.",
            Mend("demand.reference_region"),
        )
    index = _index(_in_target_year(table, settings), settings)
    return (anchor_mw or settings.reference_mw) * index / (base or np.nan)


def _by_offtake(states: pd.DataFrame, settings: Demand, log: Log) -> pd.Series:
    """Offtake per person is held, so it grows with people from the year that it was metered."""
    log.read("grid offtake", OFFTAKE_FILE, source=OFFTAKE_SOURCE, period=OFFTAKE_PERIOD, unit="GWh")
    metered = offtake_mw(states["population"])
    if metered.isna().any():
        raise HarmattanError(
            "The table gives no people to any state of one distribution company, so its offtake "
            "cannot be shared. Correct their populations."
        )
    log.limit(
        "offtake-omits-unmet-demand",
        "Demand follows what the grid delivers, which leaves out unmet demand and private "
        "generators. Each company's offtake is shared among its states by population, which "
        "understates cities such as Abuja.",
    )
    if settings.target_year is None:
        return metered
    log.infer(
        "offtake-per-person-held",
        f"Offtake per person is held at its {OFFTAKE_YEAR} level to {settings.target_year}.",
    )
    return metered * (1 + growth_rates(states, settings)) ** (settings.target_year - OFFTAKE_YEAR)


def _with_demand(
    table: pd.DataFrame, modelled: pd.Series, settings: Demand, notes: Notes
) -> pd.DataFrame:
    """The table in the target year, with its own demand or else the model's."""
    out = _in_target_year(table, settings)
    given = column(table, "demand_mw")
    out["demand_mw"] = given.fillna(modelled)
    if given.notna().any() and (given.isna() & modelled.notna()).any():
        notes.infer(
            "demand-partly-modelled",
            f"Demand is modelled where the table has none: {listing(given.index[given.isna()])}.",
        )
    if given.notna().any() and settings.target_year is not None:
        notes.warn(
            "given-demand-not-grown",
            "The table's demand_mw is used as it stands, not grown to the target year.",
            Mend("demand.target_year"),
        )
    if settings.national_total_mw is not None:
        if given.notna().any():
            notes.warn(
                "given-demand-scaled",
                "The table's demand_mw is scaled with the rest to demand.national_total_mw.",
                Mend("demand.national_total_mw"),
            )
        out["demand_mw"] *= settings.national_total_mw / out["demand_mw"].sum()
    return out


def _abroad(own: pd.DataFrame, regions: Regions, settings: Demand, log: Log) -> pd.DataFrame:
    names = regions.frame["region"]
    if settings.model == "offtake":
        raise HarmattanError(
            f'{regions.path}: these regions are outside Nigeria, and demand.model = "offtake" has '
            "only Nigeria's companies. Remove that setting, and give demand_mw in --table.",
            Mend("demand.model", ("formula",)),
        )
    if settings.population_file and column(own, "population").isna().all():
        shapes = regions.frame.geometry.to_numpy()
        own = own.assign(population=population_by_region(settings, shapes, None, log))
    modelled = column(own, "demand_mw").isna()
    if modelled.any() and column(own, "gdp").isna().all():
        settings = settings.model_copy(update={"gdp_exponent": 0.0})
        log.infer(
            "demand-by-population-alone", "With no GDP given, demand follows population alone."
        )
    lacking = modelled & _index(own, settings).isna()
    if lacking.any():
        raise HarmattanError(
            f"{regions.path}: outside Nigeria, demand needs your own figures, and there are none "
            f"for {listing(names[lacking])}. Give --table with their population and GDP, or "
            "demand_mw.",
            Mend("table.file"),
        )
    own = own.assign(**{key: column(own, key) for key in _LABELS}).set_axis(names)
    anchor = (names.map(place_key) == place_key(settings.reference_region)).to_numpy()
    anchor_mw = None
    if not anchor.any():
        if settings.reference_region != Demand.model_fields["reference_region"].default:
            raise HarmattanError(
                f"demand.reference_region: no region is '{settings.reference_region}'. "
                + suggestion(settings.reference_region, names),
                Mend("demand.reference_region", tuple(names)),
            )
        anchor, anchor_mw = ~anchor, _nigerian_mw_per_person() * own["population"].sum()
        if settings.reference_mw != Demand.model_fields["reference_mw"].default:
            log.warn(
                "setting-has-no-effect",
                "demand.reference_mw has no effect without demand.reference_region.",
                Mend("demand.reference_mw"),
            )
        if modelled.any() and settings.national_total_mw is None:
            warn_still_nigerian(log, "demand per person (demand.national_total_mw)")
    by_formula = _by_formula(own, settings, anchor, anchor_mw)
    return _with_demand(own, by_formula, settings, log).set_axis(names.index)


def _nigerian_mw_per_person() -> float:
    settings, states = Demand(), state_figures("", Log())[0]
    demand_mw = _by_formula(states, settings, settings.reference_region)
    return float(demand_mw.sum() / states["population"].sum())
