from contextlib import nullcontext
from dataclasses import replace

import casadi
import numpy as np
import pytest

from repro import EngineError, InfeasibleError, InputError, speed
from repro.papers.speed.new_terms import mixed_route
from repro.speed import instances
from repro.speed.schema import LEG_COLUMNS, STOP_COLUMNS


def random_route(seed):
    """Feasible by construction, with every kind of cost, limit and window mixed."""
    rng = np.random.default_rng(seed)
    legs = rng.integers(1, 14)

    def some(share, size=legs):
        return rng.random(size) < share

    kind = rng.integers(0, 5, legs)
    distance, limit = rng.uniform(20, 400, legs), rng.uniform(14, 28, legs)
    lowest = np.where(some(0.1), limit, some(0.5) * rng.uniform(2, 13, legs))
    service = some(0.5, legs + 1) * rng.uniform(0, 8, legs + 1)
    pace = np.where(some(0.2), limit, rng.uniform(0.3, 1, legs) * limit)
    times = rng.uniform(-50, 50) + np.append(0, np.cumsum(distance / pace + service[:-1]))
    earliest, latest = (
        times + sign * some(0.8, legs + 1) * rng.exponential(6, legs + 1) for sign in (-1, 1)
    )
    earliest[1:][some(0.15)], latest[:-1][some(0.15)] = -np.inf, np.inf
    exponent = rng.choice([-0.7, 1.3, 2.5, 4.0], legs)
    return speed.Route(
        earliest=earliest,
        latest=latest,
        service=service,
        distance=distance,
        min_speed=lowest,
        max_speed=limit,
        c2=((kind != 3) | (exponent < 0)) * rng.uniform(0.002, 0.006, legs),
        c1=np.isin(kind, (1, 4)) * -rng.uniform(0.02, 0.2, legs),
        c0=3.0,
        c_inv=np.isin(kind, (2, 4)) * rng.uniform(1, 60, legs),
        c_power=(kind >= 3) * rng.uniform(0.5, 2, legs) / 15**exponent,
        exponent=exponent,
    )


def changed(route, **columns):
    given = {name: getattr(route, name) for name in STOP_COLUMNS + LEG_COLUMNS}
    return speed.Route(**given | columns)


def ipopt_objective(route):
    """Model (1) as the paper writes it."""
    v, t = casadi.SX.sym("v", route.legs), casadi.SX.sym("t", route.legs + 1)
    unit = route.c2 * v**2 + route.c1 * v + route.c0 + route.c_inv / v
    model = {
        "x": casadi.vertcat(v, t),
        "f": casadi.dot(route.distance, unit + route.c_power * v**route.exponent),
        "g": t[1:] - t[:-1] - route.service[:-1] - route.distance / v,
    }
    options = {"tol": 1e-11, "bound_relax_factor": 1e-12, "print_level": 0, "sb": "yes"}
    solver = casadi.nlpsol("reference", "ipopt", model, {"ipopt": options, "print_time": False})
    found = solver(
        x0=[*route.max_speed, *np.zeros(route.legs + 1)],
        lbx=[*np.maximum(route.min_speed, 1e-3), *route.earliest],
        ubx=[*route.max_speed, *route.latest],
        lbg=0,
    )
    return float(found["f"])


@pytest.mark.parametrize("seed", range(60))
def test_agrees_with_ipopt(seed):
    route = random_route(seed)
    assert speed.solve(route).objective == pytest.approx(ipopt_objective(route), rel=1e-7)


def test_every_plan_is_proven_optimal():
    for seed in range(600):
        route = random_route(seed)
        plan = speed.solve(route)
        assert plan.gap < 1e-10, seed
        assert speed.check(route, plan), seed


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("method", ["cvxpy", "algorithm-1"])
def test_the_other_methods_agree_and_pass_the_check(method, seed):
    route = random_route(seed)
    plan = speed.solve(route, method)
    assert plan.objective == pytest.approx(speed.solve(route).objective, rel=1e-6)
    assert speed.check(route, plan)


@pytest.mark.parametrize("seed", range(25))
def test_python_costs_agree_with_compiled_ones(seed):
    route = random_route(seed)
    curves = [route.unit_cost(leg) for leg in range(route.legs)]
    as_curves = changed(route, c2=0, c1=0, c0=0, c_inv=0, c_power=0, curve=curves)
    plan = speed.solve(as_curves)
    assert plan.objective == pytest.approx(speed.solve(route).objective, rel=1e-8)
    assert plan.status == "optimal"
    assert speed.check(as_curves, plan)


def test_a_cost_with_kinks():
    route = speed.Route(
        earliest=[0, 0, 0],
        latest=[0, 99, 20],
        distance=[100, 150],
        max_speed=20,
        curve=[lambda v: max(v, 3 * v - 20), lambda v: max(v, 2 * v - 15)],
    )
    plan = speed.solve(route)
    assert plan.speed == pytest.approx([10, 15], rel=1e-6)
    assert speed.check(route, plan)


@pytest.mark.parametrize("seed", range(30))
@pytest.mark.parametrize("draw", [random_route, mixed_route])
def test_shadow_prices_are_the_saving_from_a_wider_window(draw, seed):
    route, step = draw(seed), 1e-5
    plan = speed.solve(route)
    for stop, widen in enumerate(step * np.eye(route.legs + 1)):
        later = speed.solve(replace(route, latest=route.latest + widen))
        earlier = speed.solve(replace(route, earliest=route.earliest - widen))
        saving = (earlier.objective - later.objective) / step
        assert plan.shadow_price[stop] == pytest.approx(saving, rel=1e-3, abs=1e-3)


def test_two_legs_by_hand():
    """Costs v² and 8v² give speeds in the ratio 2 : 1."""
    route = speed.Route(
        earliest=[0, 0, 0], latest=[0, 30, 30], distance=100, max_speed=50, c2=[1, 8]
    )
    plan = speed.solve(route)
    assert plan.speed == pytest.approx([10, 5])
    assert plan.objective == pytest.approx(30_000)
    assert plan.time_price == pytest.approx([2000, 2000])


def test_open_ends_let_every_leg_sail_at_its_cheapest():
    route = speed.Route(earliest=-np.inf, latest=[np.inf] * 3, distance=9, max_speed=9, c2=1, c1=-6)
    plan = speed.solve(route)
    assert plan.speed == pytest.approx([3, 3])
    assert speed.check(route, plan)


def test_a_route_that_could_crawl_for_ever_is_refused():
    with pytest.raises(InputError, match="row 2, column latest"):
        speed.solve(speed.Route(earliest=[0, 0], latest=np.inf, distance=1, max_speed=1, c2=1))


@pytest.mark.parametrize("method", speed.METHODS)
def test_the_first_stop_out_of_reach_is_named(method):
    route = speed.Route(
        stop=list("ABCD"),
        earliest=[0, 8, 0, 0],
        latest=[0, 9, 10.5, 11],
        distance=50,
        max_speed=10,
        c2=1,
    )
    with pytest.raises(InfeasibleError, match=r"stop C .* 2\.5 after"):
        speed.solve(route, method)


def test_a_route_is_refused_exactly_when_full_speed_misses_a_window():
    refused = 0
    for seed in range(400):
        route = random_route(seed)
        limit = np.maximum(0.7 * route.max_speed, route.min_speed)
        time, is_late = route.earliest[0], False
        for leg, duration in enumerate(route.service[:-1] + route.distance / limit):
            time = max(time + duration, route.earliest[leg + 1])
            is_late |= time > route.latest[leg + 1] + 1e-9
        refused += is_late
        with pytest.raises(InfeasibleError) if is_late else nullcontext():
            speed.solve(changed(route, max_speed=limit))
    assert 100 < refused < 300


@pytest.mark.parametrize("recipe", [instances.maritime, instances.road])
def test_long_routes_are_proven_optimal(recipe):
    route = recipe(30_000, 1)
    plan = speed.solve(route)
    assert plan.status == "optimal"
    assert speed.check(route, plan)


@pytest.mark.parametrize(
    ("column", "value", "message"),
    [
        ("c2", [1, -1], "row 2.*not convex"),
        ("distance", [np.nan, 1], "row 1, column distance"),
        ("latest", [0, -1, 9], "row 2, column latest.*before it opens"),
        ("min_speed", [0, 11], "row 2, column min_speed"),
        ("curve", [None, lambda v: -(v**3)], "row 2, column curve.*not convex"),
    ],
)
def test_bad_data_is_refused_by_row(column, value, message):
    good = {"earliest": 0, "latest": [0, 9, 9], "distance": 1, "max_speed": 10, "c2": 1}
    with pytest.raises(InputError, match=message):
        speed.Route(**good | {column: value}, exponent=0.5)


def test_the_tables_of_a_changed_plan_follow_the_change():
    route = speed.Route(earliest=0, latest=[0, 8, 24], distance=100, max_speed=20, c2=1)
    plan = speed.solve(route)
    assert plan.tables["stops"].binding.tolist() == ["earliest", "latest", "latest"]
    changed = replace(plan, speed=np.array([20.0, 10.0]), start=np.array([0.0, 5.0, 15.0]))
    assert changed.tables["legs"].cost.tolist() == [40_000, 10_000]
    assert changed.tables["stops"].binding.tolist() == ["earliest", "", ""]


@pytest.mark.parametrize("cost", [np.inf, -np.inf, np.nan])
def test_a_cost_that_is_not_finite_is_no_answer(cost):
    plan = speed.solve(instances.road(5, 1))
    with pytest.raises(EngineError, match="no answer"):
        replace(plan, objective=cost, bound=cost)
    assert replace(plan, bound=cost).status == "feasible"


def test_costs_that_overflow_are_no_answer():
    table = {"earliest": 0, "latest": [0, 1e10], "max_speed": 20, "c2": 1e300}
    with pytest.raises(EngineError):
        speed.solve(speed.Route(distance=1e11, **table))
    with pytest.raises(EngineError):
        speed.solve_many({"route": [1, 1], "distance": [1e11, None], **table})


def test_an_error_in_a_python_cost_reaches_the_user():
    is_broken = False

    def cost(v):
        if is_broken and 9.9 < v < 10.1:
            raise KeyError(v)
        return v * v

    route = speed.Route(earliest=0, latest=[0, 99, 20], distance=100, max_speed=23, curve=cost)
    is_broken = True
    for method in ("divide-and-conquer", "shooting"):
        with pytest.raises(KeyError):
            speed.solve(route, method)


def test_the_check_finds_a_wrong_plan():
    route = instances.road(40, 3)
    plan = speed.solve(route)
    hurried = np.minimum(plan.speed * 1.01, route.max_speed)
    cost = route.distance @ (route.c2 * hurried**2 + route.c_inv / hurried)
    for wrong, message in [
        (replace(plan, speed=plan.speed * 0.999), "before the vehicle arrives"),
        (replace(plan, start=plan.start + 0.01), "after its window closes"),
        (replace(plan, objective=plan.objective * 0.9999), "the speeds cost"),
        (replace(plan, speed=hurried, objective=cost, bound=cost), "prove a bound"),
    ]:
        assert message in str(speed.check(route, wrong))
