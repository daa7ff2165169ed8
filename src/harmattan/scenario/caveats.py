"""Notices about a scenario's models, its exclusions, and its settings that have no effect."""

import numpy as np
import pandas as pd

from harmattan.core.earth import inner_points
from harmattan.core.errors import Mend
from harmattan.core.notices import Notes
from harmattan.places.ground.land_cover import ExcludedCover
from harmattan.scenario.settings import Scenario
from harmattan.settings.idle import Condition, warn_of_idle
from harmattan.survey.region_plants import Surveyed


def warn_of_limits(
    scenario: Scenario, places: pd.DataFrame, surveyed: dict[str, Surveyed], log: Notes
) -> None:
    """Add each model's notices, and warn of settings and exclusions that had no effect."""
    warn_of_idle(scenario, _conditions(scenario, places), log)
    lon, lat = inner_points(places.geometry.to_numpy()).T
    for name, one in surveyed.items():
        models, stations = one.assessment.models, one.job.by_region
        # A setting is idle only if it has no effect on any of the plants on offer.
        each = zip(*(model.conditions(bool(scenario.sites.file)) for model in models), strict=True)
        needs = [next((need for need in alike if need.is_met), alike[0]) for alike in each]
        warn_of_idle(scenario.generator(name), needs, log, name)
        found = {
            "region": places["region"],
            "capacity_factor": one.assessment.options.capacity_factor[0],
            "land_km2": one.survey.areas.with_data_km2,
            "idle_km2": one.survey.areas.idle_km2,
        }
        models[0].warn_of_results(pd.DataFrame(found), log)
        if stations is None or np.isfinite(stations.resource).any():
            for model in models:
                model.warn_of_assumptions(lon, lat, log)
    for at, layer in enumerate(next(iter(surveyed.values())).plan.exclusions):
        if not isinstance(layer, ExcludedCover) and not any(
            one.survey.areas.covered_km2[at].any() for one in surveyed.values()
        ):
            log.warn(
                "exclusion-without-effect",
                f"{layer.name} excludes no land. Check its rule, its nodata value and its extent.",
                Mend("siting.exclude"),
            )
    if scenario.preset:
        log.warn(
            "preset-not-for-planning",
            "The study-2020 preset keeps that paper's weak points. Do not plan by it.",
            Mend("preset"),
        )


def _conditions(scenario: Scenario, places: pd.DataFrame) -> list[Condition]:
    siting = scenario.siting
    return [
        Condition(
            siting.grid_file,
            "--grid",
            "siting.connection_usd_per_mw_km siting.grid_column siting.grid_values "
            "siting.grid_above siting.grid_below siting.grid_layer siting.grid_crs",
        ),
        Condition(
            # Presets and older runs set it to 0.
            siting.grid_file or not siting.least_connection_usd_per_km,
            "--grid",
            "siting.least_connection_usd_per_km",
        ),
        Condition(siting.grid_file or siting.exclude, "--exclude or --grid", "siting.resolution_m"),
        *(
            Condition(
                section.file,
                f"--{name}",
                " ".join(
                    f"{name}.{key}"
                    for key in type(section).model_fields
                    if key not in ("select", "bundled")
                ),
            )
            for name in ("regions", "table", "sites")
            for section in [getattr(scenario, name)]
        ),
        Condition(siting.land_cover, "siting.land_cover", "siting.land_cover_classes"),
        Condition(siting.limit_land, "siting.limit_land", "siting.max_land_share"),
        Condition(
            scenario.demand.target_year,
            "demand.target_year",
            "demand.gdp_growth_pct demand.population_growth_pct",
        ),
        Condition(
            not places["is_state"].all(), "regions other than states", "demand.population_file"
        ),
        Condition(
            scenario.regions.file or scenario.sites.file,
            "--regions or --sites",
            "demand.lga_shares",
        ),
    ]
