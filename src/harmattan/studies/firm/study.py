"""A whole run of `firm`, from a scenario to its table."""

from dataclasses import replace

import pandas as pd

from harmattan.core.engine import Engine
from harmattan.core.sources import Log
from harmattan.scenario.opening import open_regions
from harmattan.scenario.settings import Scenario
from harmattan.scenario.weather_caveats import mix_of
from harmattan.studies.firm import caveats
from harmattan.studies.firm.answers import answers_of
from harmattan.studies.firm.candidates import from_profiles, from_regions
from harmattan.studies.firm.results import GENERATORS, FirmRun
from harmattan.studies.firm.table import tabled


def run_firm(scenario: Scenario, engine: Engine) -> FirmRun:
    """Return the least-cost design of every place, for each rate and share."""
    log, engine = Log(), replace(engine, chunk_cells=scenario.run.chunk_cells)
    if scenario.firm.profiles_file:
        places, unsized = None, iter([from_profiles(scenario, scenario.firm.profiles_file, log)])
    else:
        _, places = open_regions(scenario, log)
        unsized = from_regions(scenario, places, engine, log)

    candidates, answers = [], []
    for done, candidate in enumerate(unsized):
        if engine.progress:
            count = 1 if places is None else len(places)
            engine.progress(f"Sizing {candidate.labels['region']}", done, count)
        candidates.append(candidate)
        answers.append(answers_of(candidate.system, scenario) if candidate.system else {})

    facts = pd.DataFrame([candidate.labels for candidate in candidates])
    systems = [candidate.system for candidate in candidates if candidate.system]
    if not systems:
        raise caveats.nothing_to_build(scenario, facts["note"])
    schedule = next(iter(systems[0].offers.values())).economics.schedule
    table = tabled(scenario, facts, answers, schedule)

    built = [name for name in GENERATORS if any(name in system.offers for system in systems)]
    modelled = [name for name in GENERATORS if any(name in one.modelled for one in candidates)]
    caveats.warn_of_unused(scenario, built, log)
    caveats.warn_of_results(scenario, table.results, log)
    return FirmRun(
        scenario=scenario,
        places=places,
        results=table.results,
        profiles=[one.system.profiles if one.system else None for one in candidates],
        sizes=table.sizes,
        books=table.books,
        battery=systems[0].battery,
        log=log,
        assumptions=caveats.assumptions(scenario, built),
        mix=mix_of(built, modelled),
        is_modelled=bool(modelled),
    )
