"""Each method against an enumeration of the multipliers, and against the others."""

from importlib import import_module
from itertools import product

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq, minimize_scalar

from repro import InputError, maintenance
from repro.maintenance import METHODS, Fleet, check, solve, solve_many
from repro.maintenance.cost_curve.batch import curve_in, curve_of
from repro.maintenance.cost_curve.curve import cost_at, costs_at
from repro.maintenance.cost_curve.relaxation import relaxed_cost_at, relaxed_period
from repro.maintenance.instances import random_batch, random_fleet, wide_batch
from repro.maintenance.published.search_range import search_limits, upper_crossing
from repro.maintenance.searching.dispatch import LIPSCHITZ_METHODS, SearchOptions, search_batch

seeded = settings(max_examples=120, deadline=None, derandomize=True, database=None)
LARGEST_MULTIPLIER = 30


@st.composite
def fleets(draw, units=(0.0,)):
    groups = draw(st.integers(1, 3))

    def column(values):
        return draw(st.lists(values, min_size=groups, max_size=groups))

    return Fleet(
        vehicles=column(st.integers(1, 30)),
        downtime=column(st.sampled_from([0, 0.05, 0.2])),
        utilization=column(st.floats(0.6, 1)),
        running_cost=column(st.integers(0, 20)),
        cost_growth=column(st.floats(0.3, 3)),
        maintenance_cost=column(st.integers(10, 300)),
        setup_cost=draw(st.integers(30, 2000)),
        period_unit=draw(st.sampled_from(units)),
    )


def enumerate_multipliers(fleet):
    """The least cost of model (1), over every choice of multipliers up to a limit."""
    k = np.array(list(product(range(1, LARGEST_MULTIPLIER + 1), repeat=fleet.groups)))

    def cost(period):
        cycle = k * np.reshape(period, (-1, 1))
        road = fleet.utilization * (cycle - fleet.downtime)
        each = fleet.maintenance_cost + fleet.running_cost * road + fleet.cost_growth * road**2 / 2
        return fleet.setup_cost / period + (fleet.vehicles * each / cycle).sum(axis=1)

    # T times the cost is a parabola in T, which three values fix.
    one, two, three = (period * cost(period) for period in (1.0, 2.0, 3.0))
    period = np.sqrt((3 * one - 3 * two + three) / ((one - 2 * two + three) / 2))
    if unit := fleet.period_unit:
        below = unit * np.maximum(np.floor(period / unit), 1)
        return min(cost(below).min(), cost(below + unit).min())
    return cost(period).min()


@seeded
@given(fleets(units=(0.0, 0.3, 1.0, 7.0, 100.0)))
def test_junction_agrees_with_enumeration(fleet):
    schedule = solve(fleet)
    assume(schedule.multiplier.max() <= LARGEST_MULTIPLIER)
    assert schedule.objective == pytest.approx(enumerate_multipliers(fleet), rel=1e-10)
    assert schedule.status == "optimal"
    assert check(fleet, schedule)


@seeded
@given(fleets())
def test_every_method_keeps_its_promise(fleet):
    best, constant = solve(fleet).objective, fleet.coefficients[2].sum()
    for method in METHODS:
        schedule = solve(fleet, method)
        assert check(fleet, schedule)
        assert schedule.bound <= best * (1 + 1e-12)
        allowed = 1e-4 if method in LIPSCHITZ_METHODS else 1e-10
        if method != "goyal-gunasekaran":
            assert schedule.objective - best <= allowed * (best - constant)


@pytest.mark.parametrize("groups", [1, 2, 7, 40])
def test_the_two_exact_searches_agree_on_wide_ranges(groups):
    batch = wide_batch(300, groups, seed=groups)
    ours, swept = (search_batch(batch, method, SearchOptions()).cost for method in METHODS[:2])
    assert ours == pytest.approx(swept, rel=1e-11)


@pytest.mark.parametrize("method", METHODS[:-1])
def test_negative_fixed_cost_gets_a_multiplier_of_one(method):
    fleet = Fleet(
        vehicles=[5, 24, 30],
        downtime=[0.8, 0.6, 0.4],
        running_cost=[90, 50, 20],
        cost_growth=[3, 2, 0.2],
        maintenance_cost=[40, 192, 400],
        setup_cost=600,
    )
    schedule = solve(fleet, method)
    assert fleet.coefficients[0][0] < 0
    assert schedule.multiplier[0] == 1
    assert schedule.objective == pytest.approx(enumerate_multipliers(fleet), rel=1e-6)
    assert check(fleet, schedule)


def test_a_jump_onto_the_upper_end_is_not_lost():
    batch = random_batch(2000, 3, 750, seed=1)
    best = search_batch(batch, "junction", SearchOptions())
    improved = search_batch(batch, "improved-lipschitz", SearchOptions())
    short = search_batch(batch, "improved-lipschitz", SearchOptions(upper_end_factor=1 - 1e-9))
    searched = improved.steps > 0
    assert improved.cost[searched] == pytest.approx(best.cost[searched], rel=1e-12)
    assert (short.cost / best.cost - 1).max() > 1e-4


@pytest.mark.parametrize("seed", range(5))
def test_relaxation_and_range_agree_with_scipy(seed):
    curve = curve_of(random_fleet(8, 20, seed))

    def relaxed(period):
        cycle = np.maximum(np.sqrt(curve.own_cycle_squared), period)
        return curve.setup / period + (curve.fixed / cycle + curve.wear * cycle).sum()

    period = relaxed_period(curve)
    level = cost_at(curve, period)
    low, high = search_limits(curve, level)
    assert period == pytest.approx(minimize_scalar(relaxed, bounds=(0.1, 20)).x, rel=1e-4)
    assert relaxed_cost_at(curve, period) == pytest.approx(relaxed(period))
    assert low == pytest.approx(brentq(lambda t: relaxed(t) - level, 1e-3, period))
    uncut = brentq(lambda t: relaxed(t) - level, period, 1e3)
    assert upper_crossing(curve, level) == pytest.approx(uncut)
    periods = np.linspace(low, high, 2000)
    slopes = np.diff(costs_at(curve, periods)) / np.diff(periods)
    assert (np.abs(slopes) <= curve.setup / periods[:-1] ** 2 + curve.wear.sum()).all()


def test_the_heuristic_stops_at_the_common_cycle_on_the_example(example):
    schedule = solve(example, "goyal-gunasekaran")
    assert (schedule.period, schedule.steps) == (pytest.approx(14.9888, abs=5e-5), 1)
    assert schedule.status == "feasible"


@pytest.mark.parametrize("method", METHODS)
def test_the_trace_has_a_row_for_each_period_tried(example, method):
    schedule = solve(example, method)
    trace = schedule.tables["trace"]
    assert len(trace) == schedule.steps - (method in LIPSCHITZ_METHODS)
    assert trace.move[0] == "start"
    assert trace.cost.min() >= solve(example).bound


@pytest.mark.parametrize("method", METHODS)
def test_a_batch_of_mixed_sizes_matches_single_solves(method):
    many = [random_fleet(groups, 30, groups) for groups in (4, 1, 17, 2)]
    for fleet, row in zip(many, solve_many(many, method).itertuples(), strict=True):
        schedule = solve(fleet, method)
        assert (row.objective, row.bound) == pytest.approx((schedule.objective, schedule.bound))
        assert (row.steps, list(row.multiplier)) == (schedule.steps, list(schedule.multiplier))


def test_a_fleet_of_a_batch_has_only_its_own_groups():
    curve = curve_in(random_batch(5, 3, 10, seed=2), 0)
    assert curve.own_cycle_squared == pytest.approx(
        curve_of(random_fleet(3, 10, seed=2)).own_cycle_squared
    )


def test_ten_thousand_groups_are_solved_exactly():
    fleet = random_fleet(10_000, 10, seed=0)
    schedule = solve(fleet)
    assert schedule.status == "optimal"
    assert schedule.objective == pytest.approx(solve(fleet, "junction-sweep").objective, rel=1e-11)
    assert check(fleet, schedule)


def test_identical_groups_share_their_junction_points():
    costs = {"running_cost": 5, "cost_growth": 1, "setup_cost": 10}
    split = Fleet(vehicles=1, maintenance_cost=np.repeat([30, 500], 200), **costs)
    joined = Fleet(vehicles=200, maintenance_cost=[30, 500], **costs)
    assert solve(split).objective == pytest.approx(solve(joined).objective, rel=1e-12)


@pytest.mark.parametrize("method", METHODS[:-1])
def test_a_time_limit_returns_a_checked_schedule(method):
    fleet = random_fleet(2000, 0.01, seed=0)
    schedule = solve(fleet, method, time_limit=1e-9, gap=1e-8)
    assert "stopped after" in schedule.message
    assert schedule.status == "feasible"
    assert check(fleet, schedule)


@pytest.mark.parametrize("method", METHODS[:-1])
def test_a_time_limit_is_kept_and_is_not_spent_on_compiling(method, monkeypatch):
    """On a false clock, the first call takes a minute and each step a second."""
    module, spent = import_module("repro.maintenance.searching.one_fleet"), []

    def clocked(*arguments):
        answers = search_batch(*arguments)
        spent.append(int(answers.steps[0]) if spent else 60)
        return answers

    monkeypatch.setattr(module, "search_batch", clocked)
    monkeypatch.setattr(module, "perf_counter", lambda: sum(spent))
    schedule = solve(random_fleet(100_000, 0.001, seed=0), method, time_limit=50, gap=1e-10)
    assert "stopped after" in schedule.message
    assert 50 / 4 <= schedule.steps <= sum(spent[1:]) <= 50


def test_a_calendar_too_large_to_hold_is_refused():
    with pytest.raises(InputError, match="horizon of at most 3,000"):
        solve(random_fleet(10_000, 10, seed=0), horizon=10_000)


@pytest.mark.parametrize(
    ("groups", "seed", "words"),
    [(10**12, 0, "at most 20,000,000"), (0, 0, "groups"), (2.5, 0, "groups"), (3, -1, "seed")],
)
def test_absurd_random_fleets_are_refused(groups, seed, words):
    with pytest.raises(InputError, match=words):
        random_fleet(groups, 10, seed)


def test_tolerance_is_the_older_name_of_gap(example):
    steps = [
        (solve(example, "evtushenko", **given).steps, solve_many([example], "evtushenko", **given))
        for given in ({"gap": 1e-3}, {"tolerance": 1e-3}, {})
    ]
    assert all(single == many.steps[0] for single, many in steps)
    assert steps[0][0] == steps[1][0] < steps[2][0]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"method": "junctoin"}, "did you mean 'junction'"),
        ({"tolerance": 0}, "tolerance"),
        ({"gap": float("nan")}, "gap"),
        ({"gap": 0.01, "tolerance": 0.02}, "older name"),
        ({"gap": "small"}, "gap"),
        ({"horizon": 10**9}, "horizon"),
        ({"horizon": "5"}, "not '5'"),
        ({"horizon": 0}, "horizon"),
        ({"horizon": 2.5}, "horizon"),
        ({"time_limit": -1}, "time limit"),
    ],
)
def test_bad_options_are_refused(example, options, words):
    with pytest.raises(InputError, match=words):
        maintenance.solve(example, **options)
