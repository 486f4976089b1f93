"""Checking the speeds of any method, and the routes on which to try one."""

import json
from contextlib import suppress
from dataclasses import replace
from fnmatch import fnmatch

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linprog

from repro import InfeasibleError, InputError, speed, tables
from repro.cli.summary import as_object
from repro.papers.speed.case_study import asia_europe
from repro.papers.speed.experiments import OBJECTIVES, TIMING, routes_of
from repro.papers.speed.new_terms import mixed_route
from repro.papers.speed.tables import listed_route
from repro.papers.speed.testbed import TESTBED
from repro.runner.fits import watching_fits
from repro.speed import instances
from repro.speed.peers.conic import solve_model
from tests.speed.test_new_terms import TABLE, round_route

pytestmark = pytest.mark.filterwarnings("error::repro.errors.InputWarning")

ROUTE = speed.Route(
    stop=["Hull", "Kiel", "Riga", "Oslo"],
    earliest=0,
    latest=[0, 10, 30, 40],
    distance=100,
    min_speed=4,
    max_speed=20,
    c2=1,
)


def check(route, speeds, tolerance=None, **columns):
    return speed.check(route, {"legs": {"speed": speeds, **columns}}, tolerance=tolerance)


def shifted(route, by):
    return replace(route, earliest=route.earliest + by, latest=route.latest + by)


def assert_passes(route, plan, answer, tolerance=None):
    report = speed.check(route, answer, tolerance=tolerance)
    assert report, report
    assert report.objective == pytest.approx(plan.objective, rel=1e-8, abs=1e-8)
    return report


@pytest.mark.parametrize("draw", [mixed_route, round_route, lambda s: shifted(round_route(s), 2e9)])
@pytest.mark.filterwarnings("ignore:.*fuel_price is not used")
def test_our_plans_pass_at_their_own_cost_with_no_tolerance(draw):
    solved = []
    for seed in range(30):
        with suppress(InfeasibleError, InputError):
            solved.append((route := draw(seed), speed.solve(route)))
    assert len(solved) > 20
    for route, plan in solved:
        assert_passes(route, plan, {"legs": {"speed": plan.speed}}, tolerance=0)


@pytest.mark.parametrize("method", speed.METHODS)
@pytest.mark.parametrize("recipe", [instances.maritime, instances.road])
def test_every_method_passes_and_does_so_when_rounded(recipe, method):
    route = recipe(200, 1)
    plan = speed.solve(route, method)
    assert_passes(route, plan, plan.tables)
    assert check(route, [float(f"{v:.3g}") for v in plan.speed], tolerance=0.005)


@pytest.mark.slow
@pytest.mark.parametrize("recipe", [instances.maritime, instances.road])
def test_the_unrepaired_speeds_of_clarabel_pass(recipe):
    route = recipe(1000, 2)
    assert check(route, solve_model(route).speed)


@pytest.mark.parametrize("form", ["folder", "plan.xlsx", "plan.json", "legs.csv"])
def test_every_written_form_passes(form, tmp_path):
    hours = pd.to_timedelta([0, 0, 20, 20, 30, 50, 50, 50], unit="h")
    opens = pd.Timestamp("2027-03-01") + hours
    route = speed.Route(
        stop=["=A1", "007", "1.50", "Total", "007", "-", "n/a", "The last berth of all"],
        earliest=opens,
        latest=opens + pd.Timedelta(hours=4),
        distance=[0, 200, 0, 100, 300, 0, 0],
        max_speed=20,
        c2=1,
        time_cost=500,
    )
    plan, path = speed.solve(route), tmp_path / form
    if form == "plan.json":
        path.write_text(json.dumps(as_object(plan)))
    elif form == "legs.csv":
        plan.tables["legs"][["speed"]].to_csv(path, index=False)
    else:
        tables.write(plan.tables, path)
    (note,) = assert_passes(route, plan, path).notes
    assert "first stop at 2027-03-01 " in note


def test_a_route_that_goes_nowhere_needs_no_speed():
    route = speed.Route(earliest=[0, 5], latest=[2, 9], distance=0, max_speed=1, time_cost=7)
    assert check(route, [np.nan]).objective == 21


@pytest.mark.parametrize("speeds", [[10, 7, np.nan, 12], [10, 7, 12, np.nan]])
def test_a_missing_speed_is_not_taken_from_another_leg(speeds):
    route = speed.Route(
        earliest=0, latest=[99] * 5, distance=[100, 0, 100, 100], max_speed=20, c2=1
    )
    with pytest.raises(InputError, match=f"row {np.argmax(speeds) + 1}, .* has no speed"):
        check(route, speeds)


@pytest.mark.parametrize("rows", ["10 11 12", "10  11 12  ", "10  7  11  12"])
def test_empty_lines_move_no_speed(rows, tmp_path):
    route = speed.Route(earliest=0, latest=[99] * 5, distance=[1, 0, 2, 3], max_speed=20, c2=1)
    (tmp_path / "legs.csv").write_text(f"speed {rows} ".replace(" ", "\n"))
    assert speed.check(route, tmp_path).objective == 10**2 + 2 * 11**2 + 3 * 12**2


def test_a_last_speed_that_is_the_sum_of_the_others_is_no_total():
    route = speed.Route(earliest=0, latest=[99] * 6, distance=10, max_speed=20, c1=1)
    assert check(route, [2, 3, 4, 5, 14]).objective == 280


def cheapest_times(route, speeds):
    """The least hire and lateness, by a linear program in each stop's start and lateness."""
    n, is_hard = route.legs + 1, np.isinf(route.late_cost)
    one, has_end = np.eye(n), np.isfinite(route.latest)
    result = linprog(
        np.append(route.time_cost * (one[-1] - one[0]), np.where(is_hard, 0, route.late_cost)),
        np.vstack([np.hstack([one[:-1] - one[1:], 0 * one[1:]]), np.hstack([one, -one])[has_end]]),
        np.append(-route.service[:-1] - route.distance / speeds, route.latest[has_end]),
        bounds=[(a, None) for a in route.earliest] + [(0, 0 if h else None) for h in is_hard],
    )
    return result.fun if result.status == 0 else None


@pytest.mark.filterwarnings("ignore:.*fuel_price is not used")
def test_the_times_are_completed_at_least_cost():
    rng, outcomes = np.random.default_rng(0), []
    for seed in range(60):
        route = mixed_route(seed)
        if seed % 3 == 0:
            route = replace(route, earliest=route.earliest - 60 * (np.arange(route.legs + 1) < 2))
        if seed % 10 == 0:
            route = replace(route, earliest=-np.inf)
        low, high = route._speed_limits
        speeds = low + rng.uniform(0.6, 1, route.legs) * (high - low)
        least, report = cheapest_times(route, speeds), check(route, speeds)
        assert bool(report) == (least is not None), seed
        if report:
            sailing = sum(route.distance[i] * route.unit_cost(i)(v) for i, v in enumerate(speeds))
            assert report.objective == pytest.approx(sailing + least, rel=1e-9), seed
        outcomes.append(bool(report))
    assert 15 < sum(outcomes) < 55


def test_each_violation_has_its_place_and_size():
    report = check(ROUTE, [8, 21, 2])
    assert report.objective == 100 * (64 + 441 + 4)
    assert report.violations == (
        "leg from Kiel to Riga (number 2): its speed of 21 is 1 above the speed limit of 20",
        "leg from Riga to Oslo (number 3): its speed of 2 is 2 below the lowest speed of 4",
        "stop Kiel (number 2): served 2.5 after its window closes at 10",
        "stop Oslo (number 4): served 27.26 after its window closes at 40",
    )
    assert len(check(instances.road(100, 0), [10] * 99).violations) == 99


@pytest.mark.parametrize("bad", [0, -5, 1e-320])
def test_a_leg_that_never_ends_is_a_violation(bad):
    report = check(replace(ROUTE, min_speed=0, c_inv=1, time_cost=1), [10, bad, 10])
    assert not report
    assert np.isnan(report.objective)


def test_no_table_or_function_is_used_beyond_the_limits():
    def curve(v):
        assert v <= 20
        return v * v

    for costs in ({"fuel": TABLE}, {"curve": curve}):
        route = replace(ROUTE, c2=0, **costs)
        at_limit = check(route, [20, 20, 20]).objective
        assert check(route, [20.00001, 20, 20]).objective == at_limit
        assert np.isnan(check(route, [21, 20, 20]).objective)


@pytest.mark.parametrize("zero", [0, 2e9, -2e9])
def test_a_small_cheat_is_found_on_any_clock_and_far_along_a_route(zero):
    assert check(shifted(ROUTE, zero), [10 * (1 - 5e-7), 10, 10])
    assert not check(shifted(ROUTE, zero), [10 * (1 - 5e-6), 10, 10])
    stops = 5 * np.arange(20_001.0) + zero
    route = speed.Route(earliest=stops, latest=stops, distance=50, max_speed=20, c2=1)
    assert len(check(route, [11] * 19_999 + [9.9999]).violations) == 1


def test_the_tolerance_does_not_lend_a_speed_beyond_the_limit():
    assert not check(replace(ROUTE, latest=[0, 4.99, 30, 40]), [20, 10, 10], tolerance=0.01)


def test_the_printed_speeds_keep_every_window_at_nearly_the_least_cost():
    report = check(asia_europe(), [10.7, 11.4, 12.3, 13.6, 14.7, 16.3])
    assert report
    assert 1 < report.objective / speed.solve(asia_europe()).objective < 1.005


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"speed": [10, 10]}, "2 rows, but the route has 3 legs"),
        ({"speed": [10] * 4}, "4 rows, but the route has 3 legs"),
        ({"speed": [10, "fast", 10]}, "row 2, column speed"),
        ({"speed": [10, np.inf, 10]}, "row 2, column speed"),
        ({"speed": [10, None, 10], "from": ROUTE.stop[:-1]}, "row 2, .* to Riga .* no speed"),
        ({"knots": [10, 10, 10]}, "speed"),
        ({"speed": [10] * 3, "from": ["Hull", "Riga", "Kiel"]}, "row 3, column from.*out of place"),
        ({"speed": [10] * 3, "to": ["Oslo", "Riga", "Kiel"]}, "row 2, column to.*out of place"),
    ],
)
def test_bad_input_is_refused_with_its_place(columns, words):
    with pytest.raises(InputError, match=words):
        speed.check(ROUTE, {"legs": columns})


def test_names_that_show_no_other_order_are_only_noted():
    report = check(replace(ROUTE, stop=None), [10] * 3, **{"from": [0, 1, 2], "to": [1, 2, 3]})
    assert report
    assert "No leg of the route leads from 0" in report.notes[0]


def instances_of(experiment, profile):
    tasks = experiment.job(profile).tasks
    return {i.name: i for task in tasks for i in TESTBED.drawn[experiment](task)}


def test_the_instances_are_the_routes_of_the_tables():
    quick, full = instances_of(TIMING, "quick"), instances_of(TIMING, "full")
    assert all(full[name].seed == instance.seed for name, instance in quick.items())
    for family in ("maritime", "road"):
        ours, listed = quick[f"{family}-100-07"].build(), listed_route(family, 100, 7)
        assert speed.solve(ours).objective == speed.solve(listed).objective
    assert sum(any(fnmatch(name, p) for p in TESTBED.raced) for name in full) == 40


def test_the_fitted_routes_are_those_of_their_experiment_and_say_so():
    key = {"family": "road-fitted", "nodes": 10}
    (task,) = (task for task in OBJECTIVES.job("quick").tasks if task.key == key)
    with watching_fits() as fits:
        route = instances_of(OBJECTIVES, "quick")["road-fitted-10-100"].build()
    assert fits == {"speed.road-limit"}
    assert np.array_equal(route.latest, routes_of(task)[-1].latest)


def test_the_case_study_and_its_changes_cost_what_the_paper_says():
    routes = [instance.build() for instance in TESTBED.printed]
    assert [route.legs + 1 for route in routes] == [instance.size for instance in TESTBED.printed]
    usual, *changed = (speed.solve(route).objective for route in routes)
    assert [round(100 * (cost / usual - 1), 2) for cost in changed] == [-0.24, 0.14]
