import numpy as np
import pytest
from cvxpy.reductions.solvers.conic_solvers.clarabel_conif import CLARABEL

from repro import InfeasibleError, InputError, speed
from repro.speed.peers import conic
from repro.speed.sailing import python_costs

AT_ONCE = 1e-9


def zigzag(stops, **changes):
    """The stop that misses its window by most is always next to the end of its subproblem."""
    stop = np.arange(stops)
    times = 10.0 * stop + (-1) ** stop * 2 * stop / stops
    route = {"earliest": times, "latest": times, "distance": 100, "max_speed": 20, "c2": 1}
    return speed.Route(**route | changes)


@pytest.mark.parametrize(("method", "stops"), [("divide-and-conquer", 4000), ("algorithm-1", 1600)])
def test_algorithm_1_stops_with_a_feasible_plan(method, stops):
    route = zigzag(stops)
    stopped, whole = (speed.solve(route, method, time_limit=limit) for limit in (AT_ONCE, 1e6))
    assert len(stopped.tables["trace"]) < len(whole.tables["trace"])
    assert (stopped.status, whole.status) == ("feasible", "optimal")
    assert "time limit" in stopped.message
    assert speed.check(route, stopped)


def test_the_stack_grows_with_the_depth_of_the_recursion():
    route = zigzag(3000)
    plan = speed.solve(route)
    assert plan.speed == pytest.approx(100 / np.diff(route.latest))
    assert plan.status == "optimal"


def test_a_stopped_search_still_finds_a_stop_out_of_reach():
    with pytest.raises(InfeasibleError):
        speed.solve(zigzag(4000, max_speed=15), time_limit=AT_ONCE)


@pytest.mark.parametrize("slopes", [0, 8000])
def test_python_costs_stop_within_a_relaxation(monkeypatch, slopes):
    monkeypatch.setattr(python_costs, "SLOPES_ALWAYS_TAKEN", slopes)
    route = zigzag(20, c2=0, curve=lambda v: v**3)
    plan = speed.solve(route, time_limit=AT_ONCE)
    assert "time limit" in plan.message
    assert bool(len(plan.tables["trace"])) == bool(slopes)
    assert speed.check(route, plan)


@pytest.mark.parametrize("curve", [None, np.cosh])
def test_a_small_route_is_solved_whatever_the_limit(curve):
    assert speed.solve(zigzag(5, curve=curve), time_limit=AT_ONCE).status == "optimal"


def test_clarabel_gets_only_the_time_that_is_left(monkeypatch):
    solve, limits = CLARABEL.solve_via_data, []

    def watched(self, data, warm_start, verbose, options, *others):
        limits.append(options["time_limit"])
        return solve(self, data, warm_start, verbose, options, *others)

    monkeypatch.setattr(CLARABEL, "solve_via_data", watched)
    monkeypatch.setattr(conic, "perf_counter", lambda: 7)
    conic.solve_model(zigzag(5), deadline=100)
    assert limits == [93]


def test_cvxpy_stops_with_a_feasible_plan():
    route = speed.instances.road(50, 1)
    plan = speed.solve(route, "cvxpy", time_limit=AT_ONCE)
    assert "limit" in plan.message
    assert plan.status == "feasible"
    assert speed.check(route, plan)


@pytest.mark.parametrize("time_limit", [0, -1, np.nan, "2"])
def test_an_absurd_time_limit_is_refused(time_limit):
    with pytest.raises(InputError, match="time limit"):
        speed.solve(zigzag(3), time_limit=time_limit)


@pytest.mark.parametrize(
    ("name", "value"),
    [("stops", 10**9), ("stops", 1), ("stops", 2.5), ("seed", -1), ("speed_limit", 0)],
)
def test_an_absurd_instance_is_refused(name, value):
    with pytest.raises(InputError, match=f"^{name} must"):
        speed.instances.road(**{"stops": 5, "seed": 1, name: value})
