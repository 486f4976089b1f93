"""Work of order n log n on every route: the two guards, and the method of refinement."""

from collections import Counter
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from repro import InfeasibleError, InputError, speed
from repro.papers.speed.awkward import SHAPES, TERMS, awkward_route
from repro.papers.speed.new_terms import mixed_route, with_prices
from repro.speed.ours import divide_and_conquer, refinement, shooting
from tests.speed.test_new_terms import assert_proven, round_route


@pytest.fixture
def work(monkeypatch):
    """Counts the legs that shooting sails, and the rounds of refinement."""
    counts, advance, solve_model = Counter(), shooting.advance, refinement.solve_model

    def counted_advance(course, shots, *others):
        stop = advance(course, shots, *others)
        counts["legs"] = shots.memory["legs_sailed"]
        return stop

    def counted_round(*arguments):
        counts["rounds"] += 1
        solve_model(*arguments)

    monkeypatch.setattr(shooting, "advance", counted_advance)
    monkeypatch.setattr(refinement, "solve_model", counted_round)
    return counts


def legs_relaxed(plan):
    trace = plan.tables["trace"]
    return (trace["last"] - trace["first"]).sum()


@pytest.mark.parametrize("terms", TERMS)
@pytest.mark.parametrize("shape", SHAPES)
def test_the_work_for_each_stop_is_bounded(work, shape, terms):
    route = awkward_route(shape, 2000, terms)
    plan = speed.solve(route)
    assert_proven(route, plan)
    assert legs_relaxed(plan) < 5 * route.legs * np.log2(route.legs)
    assert work["legs"] < 300 * route.legs
    assert work["rounds"] < (50 if route.fuel else 20)


@pytest.mark.slow
@pytest.mark.parametrize("terms", TERMS)
@pytest.mark.parametrize("shape", ["zigzag", "mixture", "bend with a fuel table"])
def test_cvxpy_agrees_on_awkward_routes(shape, terms):
    route = awkward_route(shape, 120, terms)
    expected = pytest.approx(speed.solve(route, "cvxpy").objective, rel=1e-6)
    assert speed.solve(route).objective == expected
    assert speed.solve(route, "refinement").objective == expected


@pytest.mark.parametrize("draw", [mixed_route, pytest.param(round_route, marks=pytest.mark.slow)])
def test_refinement_agrees_with_the_other_methods(draw):
    solved = 0
    for route in map(draw, [*range(30, 70), 366, 598]):
        with suppress(InfeasibleError, InputError):
            plan = speed.solve(route, "refinement")
            assert plan.objective == pytest.approx(speed.solve(route).objective, rel=1e-9, abs=1e-9)
            assert_proven(route, plan)
            solved += 1
    assert solved > 30


@pytest.mark.parametrize("recipe", [speed.instances.maritime, speed.instances.road])
def test_ordinary_routes_are_not_handed_over(recipe):
    hard = recipe(5000, 2)
    assert legs_relaxed(speed.solve(hard)) < divide_and_conquer.allowance(hard.legs) / 2
    for share in (1e-4, 1e-3, 0.1, 1e9):
        route = with_prices(hard, share, seed=0)
        plan = speed.solve(route)
        assert plan.method == "shooting"
        assert speed.solve(route, "refinement").speed == pytest.approx(plan.speed, rel=1e-7)


def test_pinning_many_stops_at_once_is_safe():
    """A zigzag spends the allowance, and a random route with limits and free legs follows it."""
    zigzag = awkward_route("zigzag", 400)
    for seed in range(40):
        rng = np.random.default_rng(seed)
        times = zigzag.latest[-1] + np.cumsum(rng.uniform(6, 9, 100))
        before, after = rng.exponential(2, (2, 100)) * (rng.random((2, 100)) < 0.8)
        route = speed.Route(
            earliest=np.append(zigzag.earliest, times - before),
            latest=np.append(zigzag.latest, times + after),
            distance=100,
            min_speed=np.append(np.zeros(399), rng.choice([0, 15], 100, p=[0.8, 0.2])),
            max_speed=17,
            c2=np.append(np.ones(399), rng.uniform(0.5, 2, 100) * (rng.random(100) < 0.9)),
        )
        plan = speed.solve(route)
        assert legs_relaxed(plan) > divide_and_conquer.allowance(route.legs)
        assert plan.objective == pytest.approx(speed.solve(route, "shooting").objective, rel=1e-10)
        assert_proven(route, plan)


def test_divide_and_conquer_hands_over_when_it_stalls(monkeypatch):
    route = awkward_route("zigzag", 500)
    expected = speed.solve(route).objective
    monkeypatch.setattr(divide_and_conquer, "allowance", lambda legs: 1)
    plan = speed.solve(route)
    assert (plan.method, plan.objective) == ("shooting", pytest.approx(expected, rel=1e-11))


@pytest.mark.parametrize("time_cost", [0, 1])
def test_awkward_routes_among_many(time_cost):
    routes = [awkward_route(*kind) for kind in (("bend", 9), ("bend", 1500), ("zigzag", 900))]
    table = pd.concat(
        pd.DataFrame({"route": number, "earliest": route.earliest, "latest": route.latest}).assign(
            distance=np.append(route.distance, np.nan), max_speed=20, c2=1
        )
        for number, route in enumerate(routes)
    )
    plans = speed.solve_many(table, time_cost=time_cost)
    alone = [speed.solve(replace(route, time_cost=time_cost)).objective for route in routes]
    assert plans.objective.tolist() == pytest.approx(alone, rel=1e-10)
    assert set(plans.routes.status) == {"optimal"}


def test_refinement_takes_python_costs():
    route = awkward_route("mixture", 12, "priced lateness")
    as_curve = replace(route, c2=0, curve=lambda v: v * v)
    plan = speed.solve(as_curve, "refinement")
    assert plan.objective == pytest.approx(speed.solve(route).objective, rel=1e-7)
    assert_proven(as_curve, plan, gap=1e-6)


def test_refinement_stops_with_a_feasible_plan():
    for route in map(mixed_route, range(20)):
        plan = speed.solve(route, "refinement", time_limit=1e-9)
        assert "time limit" in plan.message
        assert speed.check(route, plan)


@pytest.mark.parametrize("method", ["divide-and-conquer", "refinement"])
@pytest.mark.parametrize("long_ago", [-1e15, -1e30, -1e300])
@pytest.mark.parametrize("stops", [slice(1), slice(None)])
def test_under_hire_a_huge_number_may_stand_for_an_open_end(method, long_ago, stops):
    for latest in ([5, 9, 30], [np.inf, np.inf, 30], np.inf):
        earliest = np.array([0.0, 2, 25])
        legs = {"latest": latest, "distance": 100, "max_speed": 20, "c2": 1, "time_cost": 700}
        earliest[stops] = -np.inf
        expected = speed.solve(speed.Route(earliest=earliest, **legs)).objective
        earliest[stops] = long_ago
        route = speed.Route(earliest=earliest, **legs)
        plan = speed.solve(route, method)
        assert plan.objective == pytest.approx(expected, rel=1e-9)
        assert_proven(route, plan)
