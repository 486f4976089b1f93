"""Limits on the cycles and on the workshop, against an enumeration that lists every period."""

from contextlib import suppress
from dataclasses import replace
from itertools import product
from math import lcm
from pathlib import Path

import numpy as np
import pytest

from repro import InfeasibleError, InputError
from repro._support.style import png
from repro.maintenance import METHODS, Fleet, check, plot, read, solve, solve_many
from repro.maintenance.checking.load import heaviest_period
from repro.maintenance.instances import random_fleet
from repro.maintenance.workshop.peak import peak_load

CASES = Path(__file__).parents[1] / "cases/maintenance"
PLAIN = {"running_cost": 5, "cost_growth": 2, "maintenance_cost": 100, "setup_cost": 88}


def listed_peak(vehicles, multiplier, offset):
    periods = np.arange(lcm(*multiplier))[:, None]
    return (((periods - offset) % multiplier == 0) @ vehicles).max()


def least_peak(vehicles, multiplier):
    """Over every choice of offsets. A shift in time puts the first group's at zero."""
    periods = np.arange(lcm(*multiplier))
    loads = vehicles[0] * (periods % multiplier[0] == 0)[None]
    for size, k in zip(vehicles[1:], multiplier[1:], strict=True):
        own = size * (periods % k == np.arange(k)[:, None])
        loads = (loads[:, None] + own).reshape(-1, len(periods))
    return loads.max(axis=1).min()


def enumerated(fleet, largest):
    """The least cost of model (1) that keeps every limit, with multipliers up to ``largest``."""
    k = np.array(list(product(range(1, largest + 1), repeat=fleet.groups)))

    def cost(period):
        cycle = k * np.reshape(period, (-1, 1))
        road = fleet.utilization * (cycle - fleet.downtime)
        each = fleet.maintenance_cost + fleet.running_cost * road + fleet.cost_growth * road**2 / 2
        total = fleet.setup_cost / period + (fleet.vehicles * each / cycle).sum(axis=1)
        return total, (cycle <= fleet.max_cycle * (1 + 1e-12)).all(axis=1)

    # T times the cost is a parabola in T, which three values fix.
    one, two, three = (period * cost(period)[0] for period in (1.0, 2.0, 3.0))
    period = np.sqrt(np.maximum(3 * one - 3 * two + three, 0) / ((one - 2 * two + three) / 2))
    periods = [np.minimum(period, (fleet.max_cycle / k).min(axis=1))]
    if unit := fleet.period_unit:
        periods = [unit * np.maximum(np.floor(periods[0] / unit) + more, 1) for more in (0, 1)]
    costs = np.min([np.where(kept, total, np.inf) for total, kept in map(cost, periods)], axis=0)
    room = fleet.workshop_capacity
    costs[(fleet.vehicles / k).sum(axis=1) > room + 1e-9] = np.inf
    for row in np.argsort(costs)[: np.isfinite(costs).sum()]:
        if room == np.inf or least_peak(fleet.vehicles, k[row]) <= room:
            return costs[row]
    return np.inf


def small_fleet(seed, groups, with_capacity):
    random = np.random.default_rng(seed)
    vehicles = random.integers(1, 20, groups)
    limits = random.choice([4, 7, 9.5, 12, 14, 21, 30], groups)
    return Fleet(
        vehicles=vehicles,
        downtime=random.choice([0, 0.1, 0.4], groups),
        utilization=random.uniform(0.6, 1, groups),
        running_cost=random.integers(0, 40, groups),
        cost_growth=random.uniform(0.5, 3, groups),
        maintenance_cost=random.integers(10, 300, groups),
        setup_cost=random.integers(150, 2000),
        period_unit=random.choice([0, 0, 0.3, 1, 3.5]),
        max_cycle=np.where(random.random(groups) < random.choice([0, 0.5, 1]), limits, np.inf),
        workshop_capacity=random.integers(vehicles.max(), vehicles.sum())
        if with_capacity
        else None,
    )


def agrees_with_enumeration(fleet, largest):
    """Asserts it, and says whether the enumeration reached our multipliers."""
    best = enumerated(fleet, largest)
    with suppress(InfeasibleError):
        schedule = solve(fleet)
        assert check(fleet, schedule)
        assert schedule.status == "optimal"
        assert schedule.objective <= best * (1 + 1e-8)
        assert schedule.bound <= best * (1 + 1e-12)
        assert schedule.peak_vehicles == listed_peak(
            fleet.vehicles, schedule.multiplier, schedule.first_slot
        )
        if reached := schedule.multiplier.max() <= largest:
            assert schedule.objective == pytest.approx(best, rel=1e-8)
        return reached
    assert best == np.inf
    return False


def test_max_cycle_agrees_with_enumeration():
    fleets = (small_fleet(seed, 1 + seed % 3, with_capacity=False) for seed in range(120))
    assert sum(agrees_with_enumeration(fleet, 20) for fleet in fleets) > 100


def test_capacity_agrees_with_enumeration():
    # In the last two, a limit holds one group to every period unless the period is short.
    seeds = (*range(22), 1001, 1303)
    fleets = (small_fleet(seed, 2 + seed % 3, with_capacity=True) for seed in seeds)
    assert sum(agrees_with_enumeration(fleet, 8) for fleet in fleets) > 18


@pytest.mark.parametrize("seed", range(3))
def test_limits_that_do_not_bind_change_nothing(seed):
    fleet = random_fleet(200, 10**seed, seed)
    loose = replace(fleet, max_cycle=1000, workshop_capacity=fleet.vehicles.sum())
    assert solve(loose).objective == pytest.approx(solve(fleet).objective, rel=1e-11)


def test_a_large_fleet_keeps_its_limits_exactly():
    fleet = replace(random_fleet(500, 10, 0), max_cycle=np.linspace(3, 9, 500))
    schedule, hurried = solve(fleet), solve(fleet, time_limit=1e-9)
    assert (schedule.status, hurried.status) == ("optimal", "feasible")
    assert (schedule.cycle <= fleet.max_cycle).all()
    assert check(fleet, schedule)
    assert check(fleet, hurried)


def test_limits_can_make_a_fleet_with_no_set_up_solvable():
    fleet = Fleet(**PLAIN | {"setup_cost": 0}, vehicles=[1, 1], max_cycle=[3, 9])
    assert (solve(fleet).cycle.tolist(), bool(check(fleet, solve(fleet)))) == ([3, 9], True)
    with pytest.raises(InputError, match="add to the workshop_capacity for nothing"):
        replace(fleet, workshop_capacity=1)


def test_both_ways_to_the_peak_agree_with_a_listing():
    random = np.random.default_rng(0)
    for groups in random.integers(1, 9, 100):
        multiplier = random.choice([1, 2, 3, 4, 5, 6, 8, 9, 10, 12, 14, 15, 21], groups)
        given = random.integers(1, 30, groups) * 1.0, multiplier, random.integers(multiplier)
        assert peak_load(*given) == heaviest_period(*given) == listed_peak(*given)


@pytest.mark.parametrize("seed", range(25))
def test_staggering_gives_the_least_peak_at_no_cost(seed):
    random = np.random.default_rng(seed)
    multiplier = np.append(1, random.choice([2, 2, 3, 4, 4, 6], 6))
    costs = {"maintenance_cost": 100 * multiplier**2, "setup_cost": 20}
    fleet = Fleet(**PLAIN | costs, vehicles=random.integers(1, 30, 7), period_unit=10)
    schedule = solve(fleet, stagger=True)
    assert schedule.objective == solve(fleet).objective
    assert schedule.peak_vehicles == schedule.peak_bound == least_peak(fleet.vehicles, multiplier)
    assert check(fleet, schedule)


def test_the_load_is_levelled_in_the_tables_and_the_plot():
    fleet = read(CASES / "level-the-workshop")
    assert solve(fleet).tables["load"].vehicles.tolist() == [10, 34, 10, 66]
    for method in METHODS[:2]:
        schedule = solve(fleet, method, stagger=True)
        assert schedule.tables["load"].vehicles.tolist() == [30] * 4
        assert schedule.tables["calendar"].groupby("slot").vehicles.sum().tolist() == [30] * 4
    figure = plot(replace(fleet, workshop_capacity=30), schedule)
    assert {bar.get_height() for bar in figure.axes[1].patches} == {30}
    assert png(figure).startswith(b"\x89PNG")


@pytest.mark.parametrize("seconds", [1e-9, 1])
def test_fifty_groups_get_a_schedule_that_fits_and_its_gap(seconds):
    fleet = replace(random_fleet(50, 1000, 0), workshop_capacity=100)
    schedule = solve(fleet, time_limit=seconds, stagger=True)
    assert check(fleet, schedule)
    assert schedule.tables["load"].vehicles.max() <= schedule.peak_vehicles <= 100
    assert schedule.bound >= solve(replace(fleet, workshop_capacity=None)).bound
    assert "No schedule that fits is more than" in schedule.message


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"workshop_capacity": 9}, "group 3 has 12 vehicles.*1 more"),
        ({"max_cycle": [5, 70, 70]}, "group 1 has a max_cycle of 5.*period_unit of 7"),
        ({"max_cycle": 14, "workshop_capacity": 14}, "15 vehicles must come in on average"),
        ({"max_cycle": 14, "workshop_capacity": 17}, "keeps the max_cycle of 1, 2, 3"),
        ({"max_cycle": [7, None, None], "workshop_capacity": 19}, "leaves room for group 3"),
        # Periods of 2 and 3 leave no gap, however long the third group can wait.
        ({"max_cycle": [14, 21, 7000], "workshop_capacity": 12}, "leaves room for group 3"),
    ],
)
def test_it_says_why_nothing_fits(changes, words):
    with pytest.raises(InfeasibleError, match=words):
        solve(Fleet(**PLAIN, vehicles=[8, 10, 12], period_unit=7, **changes))


@pytest.mark.parametrize("limit", ["max_cycle", "workshop_capacity"])
def test_the_other_methods_refuse_a_limit(example, limit):
    for method in METHODS[1:]:
        with pytest.raises(InputError, match=f"{method} cannot keep to a {limit}"):
            solve(replace(example, **{limit: 50}), method)


def test_many_fleets_keep_their_limits(example):
    fleets = [example, replace(example, max_cycle=11), replace(example, workshop_capacity=50)]
    for fleet, row in zip(fleets, solve_many(fleets).itertuples(), strict=True):
        schedule = solve(fleet)
        assert row.objective == pytest.approx(schedule.objective, rel=1e-12)
        assert row.first_slot.tolist() == schedule.first_slot.tolist()
    with pytest.raises(InfeasibleError, match="fleet 2: group G3"):
        solve_many([example, replace(example, workshop_capacity=29)])


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"max_cycle": [9, 0, 9, 9, 9]}, "row 2, column max_cycle: must be positive"),
        ({"max_cycle": 0.7}, "row 1, column max_cycle: .* longer than the downtime"),
        ({"workshop_capacity": -1}, "workshop_capacity: must be positive"),
    ],
)
def test_bad_limits_are_refused(example, changes, words):
    with pytest.raises(InputError, match=words):
        replace(example, **changes)


def test_the_checker_knows_every_limit(example):
    free, limited = solve(example), replace(example, max_cycle=20)
    assert "G3: its cycle of 25.5" in str(check(limited, free))
    assert "costs less than the bound" in str(check(example, solve(limited)))
    false = replace(solve(replace(example, max_cycle=10)), bound=solve(limited).objective + 0.01)
    assert "costs less than the bound" in str(check(limited, false))

    small = replace(example, workshop_capacity=62)
    fitted = solve(small)
    assert "92 vehicles come in at once" in str(check(small, free))
    assert "92 vehicles" in str(check(small, replace(fitted, advance=0 * fitted.advance)))
    assert "first visit" in str(check(small, replace(fitted, advance=fitted.multiplier)))
    assert "not 50" in str(check(small, replace(fitted, peak_vehicles=50)))
    assert "above the schedule's own peak" in str(check(small, replace(fitted, peak_bound=63)))
    cramped = solve(replace(example, workshop_capacity=30))
    assert "also fits" in str(check(replace(example, workshop_capacity=91), cramped))
