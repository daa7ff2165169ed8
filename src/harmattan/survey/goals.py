"""What each region's plant is sited for: its demand, its land limit and its distance weights."""

from collections.abc import Sequence
from dataclasses import replace

import geopandas as gpd
import numpy as np

from harmattan.core.arrays import Array, ratio
from harmattan.core.earth import inner_points
from harmattan.core.engine import Engine
from harmattan.nigeria.finance_settings import Finance
from harmattan.settings.siting import Siting
from harmattan.survey.assessment import from_table
from harmattan.survey.economics import Economics
from harmattan.survey.jobs import Goal, SurveyJob
from harmattan.survey.merit_order import Need, ladder_over
from harmattan.survey.task_graph import cells_at
from harmattan.technology.interface import YieldModel

# The page's sliders. Plants are sited for every setting within them.
SLIDER_RATES = (0.0, 0.30)
SLIDER_CAPEX_FACTORS = (0.25, 2.0)
# Supply curves are ordered at this fixed rate, so that the page's agree with a new run's.
_CURVE_RATE = 0.12
_AREA_MARGIN = 1.05  # so that the land limit before the pass is surely above the final one


def siting_job(
    model: YieldModel,
    economics: Economics,
    rivals: Sequence[Economics],
    places: gpd.GeoDataFrame,
    siting: Siting,
    finance: Finance,
    engine: Engine,
) -> SurveyJob:
    """Return the job that sites this model's plant in every region.

    `rivals` are the prices of every plant on offer for the same technology, this one included.
    """
    lon, lat = inner_points(places.geometry.to_numpy()).T
    by_region, density = from_table(model, places, lon, lat), model.settings.density_mw_per_km2
    land_share = siting.max_land_share if siting.limit_land else 1.0
    need = Need(
        energy_km2=places["demand_mw"].to_numpy(float) / density,
        limit_km2=places["area_km2"].to_numpy() * land_share * _AREA_MARGIN,
    )
    rate, ones = finance.middle_rate, np.ones(len(places))
    ladder, typical, factor = np.zeros(1), economics.distance_weight(rate) * ones, ones
    if economics.line_usd_per_kw_km(1.0):  # there is a network, and its lines cost something
        # A small plant pays more per kW for its line. Its size is not known until it is sited, so
        # it is estimated from the output of the region's central cell.
        least_mw = np.fmin(need.energy_km2, need.limit_km2) * density
        is_small = economics.line_usd_per_kw_km(least_mw) > economics.connection_usd_per_kw_km
        central = by_region or cells_at(model, np.where(is_small, lon, np.nan), lat, engine)
        plant_km2 = np.fmin(ratio(need.energy_km2, central.output), need.limit_km2)
        own_weight = economics.distance_weight(rate, plant_km2 * density) * ones
        if economics.connection_usd_per_kw_km:
            ladder = _ladder(finance.rates, rivals)
        else:  # a line has only its minimum cost, and one plant serves every rate
            ladder = np.full(1, own_weight[own_weight > 0].min(initial=1.0))
            typical = ladder * ones
        factor = np.maximum(own_weight / typical, 1)
    at_curve_rate = replace(economics, capex_factor=1.0).distance_weight(_CURVE_RATE, 1.0)
    to_curve_rate = np.nan_to_num(ratio(at_curve_rate, economics.distance_weight(rate, 1.0)))
    goal = Goal(
        most_needed=need,
        land_share=land_share,
        distance_weights=ladder,
        typical_weight=typical,
        curve_weight=typical * to_curve_rate,
        distance_factor=factor,
        locations=siting.best_locations,
    )
    return SurveyJob(model, goal, by_region)


def _ladder(run_rates: Sequence[float], rivals: Sequence[Economics]) -> Array:
    """Rival plants share one ladder, so that each place can take its own from it."""
    rates = np.array([*SLIDER_RATES, *run_rates])[:, None]
    weights = [
        np.ravel(replace(economics, capex_factor=factor).distance_weight(rates))
        for economics in rivals
        for factor in (*SLIDER_CAPEX_FACTORS, economics.capex_factor)
    ]
    return ladder_over(np.concatenate(weights))
