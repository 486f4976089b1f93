"""Changes to a fleet that must not change its schedule."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from repro.maintenance import METHODS, check, solve
from repro.maintenance.instances import random_fleet
from repro.maintenance.problem import COLUMNS

LIMITS = ({}, {"period_unit": 0.7}, {"max_cycle": 5.5}, {"max_cycle": 6.5, "period_unit": 0.3})


def fleet_of(seed):
    return replace(random_fleet(2 + seed % 7, 10 ** (1 + seed % 3), seed), **LIMITS[seed % 4])


def in_units(fleet, time, money):
    """The same fleet, with every time and every sum of money multiplied by a factor."""
    return replace(
        fleet,
        downtime=fleet.downtime * time,
        max_cycle=fleet.max_cycle * time,
        period_unit=fleet.period_unit * time,
        running_cost=fleet.running_cost * money / time,
        cost_growth=fleet.cost_growth * money / time**2,
        maintenance_cost=fleet.maintenance_cost * money,
        setup_cost=fleet.setup_cost * money,
    )


def assert_same_in_other_units(fleet, method, time, money):
    other = in_units(fleet, time, money)
    before, after = solve(fleet, method), solve(other, method)
    assert after.status == before.status
    assert after.multiplier.tolist() == before.multiplier.tolist()
    assert after.period == pytest.approx(before.period * time, rel=1e-9)
    assert after.objective == pytest.approx(before.objective * money / time, rel=1e-9)
    assert check(other, after)


@pytest.mark.parametrize("seed", range(24))
def test_a_change_of_units_changes_nothing(seed):
    time, money = 10 ** np.random.default_rng(seed).uniform(-7, 9, 2)
    for method in METHODS[:1] if LIMITS[seed % 4] else METHODS:
        assert_same_in_other_units(fleet_of(seed), method, time, money)


@pytest.mark.parametrize(("time", "money"), [(86_400, 1e-6), (1e-4, 1e9)])
def test_a_change_of_units_changes_nothing_in_a_small_workshop(example, time, money):
    assert_same_in_other_units(replace(example, workshop_capacity=62), "junction", time, money)


@pytest.mark.parametrize("seed", range(24))
def test_a_group_that_already_suits_the_period_changes_nothing(seed):
    """It is at its own least cost there, so the old optimum stays one, however large the group."""
    fleet, random = fleet_of(seed), np.random.default_rng(seed)
    before = solve(fleet)
    k, vehicles = int(random.integers(1, 6)), 10 ** int(random.integers(0, 5))
    cycle = k * before.period
    added = dict(zip(COLUMNS, (vehicles, 0, 1, 0, 2, cycle**2), strict=True), max_cycle=np.inf)
    columns = {name: np.append(getattr(fleet, name), value) for name, value in added.items()}
    larger = replace(fleet, **columns, group=None)
    after = solve(larger)
    assert after.objective - 2 * vehicles * cycle == pytest.approx(before.objective, rel=1e-8)
    assert after.multiplier.tolist() == [*before.multiplier, k]
    assert after.status == "optimal"
    assert check(larger, after)


@pytest.mark.parametrize("seed", range(8))
def test_another_start_date_only_moves_the_dates(seed):
    shift = pd.Timedelta(days=int(np.random.default_rng(seed).integers(-20_000, 20_000)))
    start = pd.Timestamp("2027-03-01")
    before, after = (solve(replace(fleet_of(seed), start_date=d)) for d in (start, start + shift))
    assert after.objective == before.objective == solve(fleet_of(seed)).objective
    assert (after.tables["calendar"].date - before.tables["calendar"].date == shift).all()
