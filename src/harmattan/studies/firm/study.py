"""A whole run of `firm`, from a scenario to its table."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd

from harmattan.core.arrays import Array
from harmattan.core.earth import inner_points
from harmattan.core.engine import Engine
from harmattan.core.errors import listing
from harmattan.core.sources import Log
from harmattan.hourly.profiles import Profiles
from harmattan.places.ground.ground import read_ground
from harmattan.places.prices import PRICE_COLUMNS
from harmattan.readers.grids.formats.cube_files import is_cube
from harmattan.readers.series.place_weather import LONGEST_STEP_H
from harmattan.studies.firm import caveats, place_hours
from harmattan.studies.firm.design import Offer, System
from harmattan.studies.firm.given_weather import Year, by_the_sun, given_weather
from harmattan.studies.firm.land import Plot, plots_of
from harmattan.studies.firm.own_profiles import read_own_profiles
from harmattan.studies.firm.results import GENERATORS, FirmRun, designed, questions, tabled
from harmattan.studies.screen.caveats import warn_of_limits
from harmattan.studies.screen.money_caveats import warn_of_money
from harmattan.studies.screen.settings import Scenario
from harmattan.studies.screen.study import files_for_workers, open_models, open_regions
from harmattan.survey.assessment import Assessment
from harmattan.survey.economics import economics_of
from harmattan.survey.region_plants import assess_regions
from harmattan.technology.interface import YieldModel
from harmattan.technology.solar.weather_model import MODELLED_WEATHER
from harmattan.technology.wind.hourly import hourly_yield
from harmattan.technology.wind.yields import WindYield

_NO_DESIGN_USD_PER_KWH = 1e3
Candidate = tuple[dict[str, Any], System | None]  # a place's labels, and what it could build


def run_firm(scenario: Scenario, engine: Engine) -> FirmRun:
    log, places = Log(), None
    if scenario.firm.profiles_file:
        candidates = iter([_own_profiles(scenario, scenario.firm.profiles_file, log)])
    else:
        places, candidates = _regions(scenario, engine, log)
    labels: list[dict[str, Any]] = []
    systems, answers = [], []
    for label, system in candidates:
        if engine.progress:
            count = 1 if places is None else len(places)
            engine.progress(f"Sizing {label['region']}", len(labels), count)
        labels.append(label)
        systems.append(system)
        answers.append(designed(system, scenario) if system else {})
    facts, built = pd.DataFrame(labels), [system for system in systems if system]
    if not built:
        raise caveats.nothing_to_build(scenario, facts["note"])
    schedule = next(iter(built[0].offers.values())).economics.schedule
    results, sizes, books = tabled(scenario, facts, answers, schedule)
    generators = [name for name in GENERATORS if any(name in one.offers for one in built)]
    mix = caveats.mix_of(generators)
    is_modelled = bool((facts["weather"] == place_hours.MODELLED).any())
    if "wind" not in generators:
        log.warn(mix + ("" if places is None else " For some, run: harmattan fetch power --hourly"))
    if is_modelled:
        log.warn(MODELLED_WEATHER)
        mix += " The sunshine is modelled."
    caveats.warn_of_unused(scenario, generators, log)
    caveats.warn_of_results(scenario, results, log)
    return FirmRun(
        scenario,
        places,
        results,
        [system.profiles if system else None for system in systems],
        sizes,
        books,
        built[0].battery,
        log,
        caveats.assumptions(scenario, "wind" in generators),
        mix,
        is_modelled,
    )


def _system(scenario: Scenario, profiles: Profiles, offers: dict[str, Offer]) -> System:
    return System(profiles, offers, scenario.battery, scenario.finance)


def _own_profiles(scenario: Scenario, path: Path, log: Log) -> Candidate:
    profiles = read_own_profiles(path, scenario.firm.load, log)
    generators = {name: scenario.generator(name) for name in profiles.per_unit}
    if len(turbines := scenario.wind.by_turbine()) == 1:
        generators["wind"] = turbines[0]
    no_prices = pd.DataFrame(np.nan, [0], list(PRICE_COLUMNS)).assign(
        region=path.stem, is_state=False, area_km2=np.inf
    )
    offers = {
        name: Offer(
            float(output.mean()),
            Plot.boundless(),
            economics_of(scenario.finance, scenario.siting, name, generators[name], no_prices),
        )
        for name, output in profiles.per_unit.items()
    }
    warn_of_money(scenario, no_prices, None, log)
    label = {"region": path.stem, "code": "", "zone": "", "demand_mw": profiles.load.mean()}
    return label | {"weather": place_hours.GIVEN, "note": ""}, _system(scenario, profiles, offers)


def _regions(
    scenario: Scenario, engine: Engine, log: Log
) -> tuple[gpd.GeoDataFrame, Iterator[Candidate]]:
    engine = replace(engine, chunk_cells=scenario.run.chunk_cells)
    _, places = open_regions(scenario, log)
    bounds = tuple(places.total_bounds)
    firm, shape = scenario.firm, place_hours.load_shape(scenario.firm, log)
    given = given_weather(firm.weather_file, firm.weather, places, log)
    models, turbines = open_models({"solar": scenario.solar}, bounds, log), []
    if scenario.wind.files or any("wind" in one for one in given):
        turbines = open_models({"wind": scenario.wind}, bounds, log)
        if _is_hourly(turbines[0]) and all(map(is_cube, scenario.wind.files)):
            log.infer("The hourly --wind is also the map. To scale it to an atlas, use --weather.")
            of_map = given_weather(scenario.wind.files, firm.weather, places, log)
            given = [cube | one for cube, one in zip(of_map, given, strict=True)]
    turbines = turbines if any("wind" in one for one in given) else []
    longitudes = inner_points(places.geometry.to_numpy())[:, 0]
    years = [by_the_sun(one, lon, log) for one, lon in zip(given, longitudes, strict=True)]
    if _is_hourly(models[0]) and not any("ghi" in year for year in years):
        log.warn("--solar gives only a map. To use its hours, give it as --weather too.")
    ground, finance = read_ground(scenario.siting, bounds, log), scenario.finance
    engine.check_workers_see(files_for_workers(models + turbines, ground))
    warn_of_money(scenario, places, None, log)
    rivals = []
    for plants in [[*models, turbine] for turbine in turbines] or [models]:
        surveyed = assess_regions(plants, places, ground, scenario.siting, finance, engine, log)
        warn_of_limits(scenario, places, surveyed, log)
        assessments = {name: one.assessment for name, one in surveyed.items()}
        rivals.append(_candidates(scenario, places, assessments, shape, years))
    _warn_of_weather(scenario, places, years, log)
    return places, (_cheapest(scenario, options) for options in zip(*rivals, strict=True))


def _cheapest(scenario: Scenario, options: tuple[Candidate, ...]) -> Candidate:
    """Of one place's turbines. The cheapest energy need not make the cheapest firm power."""
    rates, shares = questions(scenario)
    middle = np.isclose(rates, scenario.finance.middle_rate)

    def cost(option: Candidate) -> float:
        if (system := option[1]) is None:
            return np.inf
        lcoe = system.lcoe(system.least_cost(rates[middle], shares[middle]), rates[middle])
        return float(np.nan_to_num(lcoe, nan=_NO_DESIGN_USD_PER_KWH).mean())

    return min(options, key=cost) if len(options) > 1 else options[0]


def _is_hourly(model: YieldModel) -> bool:
    step_h = model.resource.grid.step_hours if model.resource.grid else None
    return step_h is not None and step_h <= LONGEST_STEP_H


def _warn_of_weather(scenario: Scenario, places: pd.DataFrame, years: list[Year], log: Log) -> None:
    has_wind, has_sun = (np.array([key in year for year in years]) for key in ("wind", "ghi"))
    for has, lack in ((has_wind, "wind, and so no turbines"), (has_sun, "sun, so it is modelled")):
        if has.any() and not has.all():
            log.warn(f"{listing(places['region'][~has], 4)}: no hourly {lack}.")
    if (has_wind & ~has_sun).any():
        log.warn(
            "The wind given and the modelled sun are not of the same days, so calm and dull "
            "spells meet only by chance. Give irradiance with the wind."
        )
    if (has_wind | has_sun).any():
        log.warn("The hourly data is of one year. A duller or calmer one would serve less.")
    if has_wind.any() and scenario.wind.model == "linear":
        log.warn("The linear wind model has no hours, so a generic turbine's curve gives them.")


def _candidates(
    scenario: Scenario,
    places: gpd.GeoDataFrame,
    assessments: dict[str, Assessment],
    shape: Array,
    years: list[Year],
) -> Iterator[Candidate]:
    rate, solar = scenario.finance.middle_rate, assessments["solar"]
    plots = {name: plots_of(one, scenario.siting, rate) for name, one in assessments.items()}
    points = place_hours.seats(places)
    labels = places[["region", "code", "zone", "demand_mw"]].to_dict("records")
    for place, (point, year) in enumerate(zip(points, years, strict=True)):
        label = {str(name): value for name, value in labels[place].items()}
        label["weather"] = place_hours.GIVEN if "ghi" in year else place_hours.MODELLED
        label["note"], made, offers = solar.note[place], {}, {}
        for name in GENERATORS:
            sited = plots[name][place] if name in plots else None
            if sited is None or (name == "wind" and not np.any(year.get("wind", 0))):
                continue
            (factor, plot), assessment = sited, assessments[name]
            model = assessment.model
            if isinstance(model, WindYield):
                made[name], scale = hourly_yield(model, year["wind"], factor, point)
                label |= model.labels
            else:
                made[name], scale = place_hours.sunshine(
                    solar, place, factor, point, year, scenario.firm.seed
                )
            label[f"{name}_scale"] = scale
            if name == "wind" or "ghi" in year:
                caveats.check_scale(name, scale, label["region"])
            if made[name].any():
                offers[name] = Offer(float(made[name].mean()), plot, assessment.economics.of(place))
        if not (offers and label["demand_mw"] > 0):
            yield label | {"note": label["note"] or "No demand"}, None
            continue
        hours = max(len(made[name]) for name in offers)
        per_unit = {name: np.resize(made[name], hours) for name in offers}
        profiles = Profiles(np.resize(shape, hours) * label["demand_mw"], per_unit)
        yield label, _system(scenario, profiles, offers)
