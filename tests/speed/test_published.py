from dataclasses import replace

import numpy as np
import pytest

from repro import InfeasibleError, InputError, speed
from repro.speed.published.algorithm_1_compiled import compiled_algorithm_1
from repro.speed.published.algorithm_1_divide_and_conquer import algorithm_1
from repro.speed.schema import LEG_COLUMNS


def with_fixed_end(route, **columns):
    """The last window shrinks to an instant, as the paper assumes."""
    legs = {name: getattr(route, name) for name in LEG_COLUMNS}
    earliest = np.append(route.earliest[:-1], route.latest[-1])
    return speed.Route(earliest=earliest, latest=route.latest, **legs | columns)


ROUTES = {
    "maritime": lambda: with_fixed_end(speed.instances.maritime(150, 1)),
    "road": lambda: with_fixed_end(speed.instances.road(25, 2)),
    "at the speed limit": lambda: with_fixed_end(speed.instances.road(12, 3), max_speed=49),
    "waiting": lambda: with_fixed_end(speed.instances.road(12, 4), min_speed=50),
    "powers": lambda: with_fixed_end(speed.instances.road(12, 5), c_power=1e-8, exponent=2.7),
}


@pytest.mark.parametrize("name", ROUTES)
def test_the_plain_and_the_compiled_algorithm_take_the_same_steps(name):
    route = ROUTES[name]()
    times, steps = algorithm_1(route)
    plan = speed.solve(route)
    trace = plan.tables["trace"]
    assert len(steps) > 1
    assert [
        (step.first + 1, step.last + 1, "" if step.pinned is None else str(step.pinned + 1))
        for step in steps
    ] == list(zip(trace["first"], trace["last"], trace["pinned"], strict=True))
    assert [step.times[0] for step in steps] == pytest.approx(trace["departure"].tolist())
    assert [step.times[-1] for step in steps] == pytest.approx(trace["deadline"].tolist())
    assert times == pytest.approx(plan.start, rel=1e-9)


@pytest.mark.parametrize("name", ROUTES)
def test_the_papers_compiled_method_takes_those_steps_too(name):
    route = ROUTES[name]()
    times, steps = algorithm_1(route)
    found = compiled_algorithm_1(route, accuracy=1e-12)
    expected = [(s.first, s.last, -1 if s.pinned is None else s.pinned) for s in steps]
    assert found.trace[["first", "last", "pinned"]].tolist() == expected
    assert found.times == pytest.approx(times, rel=1e-8)


@pytest.mark.parametrize("name", ROUTES)
def test_the_papers_accuracy_gives_the_cost_to_five_digits(name):
    route = ROUTES[name]()
    plan = speed.solve(route, "algorithm-1")
    assert plan.objective == pytest.approx(speed.solve(route).objective, rel=5e-6)
    assert plan.objective == pytest.approx(compiled_algorithm_1(route).objective, rel=1e-12)
    assert speed.check(route, plan)


def test_where_the_papers_accuracy_is_too_coarse_the_plan_says_so():
    road = speed.instances.road(40, 1)
    in_tiny_units = replace(road, c2=road.c2 * 1e-4, c_inv=road.c_inv * 1e-4)
    plan = speed.solve(in_tiny_units, "algorithm-1")
    assert (plan.status, "too coarse" in plan.message) == ("feasible", True)
    assert speed.check(in_tiny_units, plan)


@pytest.mark.parametrize("change", [{"curve": abs}, {"late_cost": 1}, {"time_cost": 1}])
def test_the_papers_compiled_method_refuses_what_the_paper_lacks(change):
    route = speed.Route(earliest=0, latest=[0, 9], distance=10, max_speed=5, c2=1, **change)
    with pytest.raises(InputError, match="use the default"):
        speed.solve(route, "algorithm-1")


@pytest.mark.parametrize(
    ("change", "error"),
    [
        ({"service": 1}, InputError),
        ({"curve": abs}, InputError),
        ({"late_cost": 1}, InputError),
        ({"latest": [0, np.inf]}, InputError),
        ({"max_speed": 1}, InfeasibleError),
    ],
)
def test_the_plain_algorithm_refuses_what_the_paper_assumes_away(change, error):
    route = {"earliest": 0, "latest": [0, 9], "distance": 10, "max_speed": 5, "c2": 1}
    with pytest.raises(error):
        algorithm_1(speed.Route(**route | change))
