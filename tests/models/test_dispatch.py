import numpy as np
import pytest
from pytest import approx

from harmattan.models.dispatch import run_generator, run_solar


@pytest.mark.parametrize("seed", range(8))
def test_dispatch_matches_an_hour_by_hour_loop(seed):
    random = np.random.default_rng(seed)
    hours = 24 * 30
    load = random.uniform(0, 10, hours)
    pv = np.maximum(np.sin(np.arange(hours) * np.pi / 12), 0) * random.uniform(0, 30, (3, hours))
    capacity = np.array([0, random.uniform(5, 60), 5000])
    got = run_solar(load, pv, capacity, 0.81)
    for design in range(3):
        charge, short = got.stored[design, -1], []  # the year must end as it began
        for surplus in pv[design] - load:
            drawn = min(max(-surplus, 0), charge * 0.9)
            charge = min(charge + max(surplus, 0) * 0.9 - drawn / 0.9, capacity[design])
            short.append(max(-surplus, 0) - drawn)
        assert got.shortfall[design] == approx(short, abs=1e-7)
        assert charge == approx(got.stored[design, -1], abs=1e-7)
    assert got.pv + got.discharged + got.shortfall == approx(
        load + got.charged + got.spilled, abs=1e-7
    )
    assert got.discharged.sum(axis=1) == approx(0.81 * got.charged.sum(axis=1))
    assert got.spilled.min() > -1e-9


def test_the_generator_keeps_to_its_limits():
    got = run_generator(np.array([0.0, 1, 5, 14]), 10, 0.3)
    assert got.output.tolist() == [0, 3, 5, 10]
    assert got.unmet.tolist() == [0, 0, 0, 4]
