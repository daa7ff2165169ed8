"""Demand in regions outside Nigeria, which have no bundled figures."""

import pandas as pd

from harmattan.core.errors import HarmattanError, Mend, listing, suggestion
from harmattan.core.sources import Log
from harmattan.nigeria.abroad import warn_still_nigerian
from harmattan.nigeria.demand_settings import Demand
from harmattan.nigeria.names import place_key
from harmattan.nigeria.state_figures import state_figures
from harmattan.places.demand.models import by_formula, formula_index, with_demand
from harmattan.places.demand.population import population_by_region
from harmattan.places.demand.tables import LABELS, column
from harmattan.places.regions import Regions


def figures_abroad(own: pd.DataFrame, regions: Regions, settings: Demand, log: Log) -> pd.DataFrame:
    """Return each region's figures in the target year, with `demand_mw` given or modelled."""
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
    lacking = modelled & formula_index(own, settings).isna()
    if lacking.any():
        raise HarmattanError(
            f"{regions.path}: outside Nigeria, demand needs your own figures, and there are none "
            f"for {listing(names[lacking])}. Give --table with their population and GDP, or "
            "demand_mw.",
            Mend("table.file"),
        )
    own = own.assign(**{key: column(own, key) for key in LABELS}).set_axis(names)
    anchor = (names.map(place_key) == place_key(settings.reference_region)).to_numpy()
    anchor_mw = None
    if not anchor.any():
        if settings.reference_region != Demand.model_fields["reference_region"].default:
            raise HarmattanError(
                f"demand.reference_region: no region is '{settings.reference_region}'. "
                + suggestion(settings.reference_region, names),
                Mend("demand.reference_region", tuple(names)),
            )
        # With no reference region, all the regions together get Nigeria's demand per person.
        anchor, anchor_mw = ~anchor, _nigerian_mw_per_person() * own["population"].sum()
        if settings.reference_mw != Demand.model_fields["reference_mw"].default:
            log.warn(
                "setting-has-no-effect",
                "demand.reference_mw has no effect without demand.reference_region.",
                Mend("demand.reference_mw"),
            )
        if modelled.any() and settings.national_total_mw is None:
            warn_still_nigerian(log, "demand per person (demand.national_total_mw)")
    modelled_mw = by_formula(own, settings, anchor, anchor_mw)
    return with_demand(own, modelled_mw, settings, log).set_axis(names.index)


def _nigerian_mw_per_person() -> float:
    """Nigeria's average demand per person, by the formula at its default settings."""
    settings, states = Demand(), state_figures("", Log()).table
    demand_mw = by_formula(states, settings, settings.reference_region)
    return float(demand_mw.sum() / states["population"].sum())
