"""Changes to a route that must not change its answer, and windows that meet exactly."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from repro import InfeasibleError, speed
from repro.papers.speed.new_terms import mixed_route
from repro.speed.schema import STOP_COLUMNS

UNIX = 1.8e9


def proven(route, method="divide-and-conquer"):
    plan = speed.solve(route, method)
    assert plan.status == "optimal"
    assert speed.check(route, plan), speed.check(route, plan)
    return plan


def together(routes, **settings):
    columns = (*STOP_COLUMNS, "late_cost", "distance", "min_speed", "max_speed", "c2")
    tables = (pd.DataFrame({c: pd.Series(getattr(r, c)) for c in columns}) for r in routes)
    table = pd.concat([t.assign(route=k) for k, t in enumerate(tables)], ignore_index=True)
    return speed.solve_many(table, **settings)


def in_tenths(seed, time_cost):
    """Decimal times, legs of length 0, and windows that the service before them meets exactly."""
    rng = np.random.default_rng(seed)
    stops = rng.integers(2, 7)
    distance = rng.choice([0, 0, 60, 120, 210], stops - 1)
    service = rng.choice([0, 0.1, 0.5, 1.3], stops)
    taken = service[:-1] + distance / rng.choice([10, 15, 20], stops - 1)
    times = rng.integers(0, 100) / 10 + np.append(0, np.cumsum(taken))
    before, after = rng.choice([0, 0, 1], (2, stops)) * rng.integers(0, 80, (2, stops)) / 10
    # The ship may leave sooner, so its latest departure is what meets the next window.
    before[0], after[0] = rng.integers(0, 80) / 10, 0
    return speed.Route(
        earliest=np.round(times - before, 1),
        latest=np.round(times + after, 1),
        service=service,
        late_cost=rng.choice([np.inf, np.inf, np.inf, 50], stops),
        time_cost=time_cost,
        distance=distance,
        min_speed=8,
        max_speed=21,
        c2=0.01,
    )


def in_unix_seconds(seed, time_cost):
    """Legs that last from less than the clock's last digit to a few hours."""
    rng = np.random.default_rng(seed)
    stops = rng.integers(2, 7)
    distance, service = 10 ** rng.uniform(-6, 5, stops - 1), rng.choice([0, 0, 60.1], stops)
    times = UNIX + np.append(0, np.cumsum(service[:-1] + distance / rng.uniform(5, 20, stops - 1)))
    before, after = rng.choice([0, 1e-3, 1, 30], (2, stops))
    return speed.Route(
        earliest=times - before,
        latest=times + after,
        service=service,
        time_cost=time_cost,
        distance=distance,
        min_speed=rng.choice([0, 4]),
        max_speed=25,
        c2=rng.uniform(1, 2, stops - 1),
    )


@pytest.mark.parametrize("time_cost", [0, 700])
@pytest.mark.parametrize("draw", [in_tenths, in_unix_seconds])
def test_awkward_times_are_proven_optimal_alone_and_together(draw, time_cost):
    routes = [draw(seed, time_cost) for seed in range(150)]
    costs = [proven(route).objective for route in routes]
    plans = together(routes, time_cost=time_cost)
    assert plans.objective.tolist() == pytest.approx(costs, rel=1e-8, abs=1e-9)
    assert (plans.routes.status[plans.objective > 1e-9] == "optimal").all()


def test_hire_and_two_berths_together():
    table = {"route": ["a"] * 3, "earliest": [1.4, 7.8, 0], "latest": [7.3, 7.8, 19.8]}
    table |= {"service": [0.5, 0, 0], "distance": [0, 120, None], "max_speed": 21, "c2": 0.01}
    routes = speed.solve_many(table, time_cost=700).routes
    assert (routes.status["a"], routes.objective["a"]) == ("optimal", pytest.approx(4879.2))


@pytest.mark.parametrize("time_cost", [0, 2000])
def test_a_shift_of_the_clock_changes_nothing(time_cost):
    compared = 0
    for seed in range(120):
        far = in_unix_seconds(seed, time_cost)
        near = replace(far, earliest=far.earliest - UNIX, latest=far.latest - UNIX)
        # The far clock cannot resolve a shorter leg, so its rounding may put a stop out of reach.
        if (near.distance / near.max_speed).min() > 1e-6:
            assert proven(far).objective == pytest.approx(proven(near).objective, rel=1e-8), seed
            compared += 1
    assert compared > 60


def test_a_stop_that_is_a_millisecond_out_of_reach_is_refused_on_any_clock():
    for zero in (0, UNIX):
        route = speed.Route(
            earliest=zero, latest=[zero, zero + 9.999], distance=200, max_speed=20, c2=1
        )
        with pytest.raises(InfeasibleError, match=f"arrival is at {zero + 10:.0f}"):
            speed.solve(route)


@pytest.mark.parametrize(("hour", "mile", "dollar"), [(3600, 1852, 1e-6), (1 / 24, 1e-3, 1e9)])
def test_a_change_of_units_changes_nothing(hour, mile, dollar):
    knot = mile / hour
    for seed in range(40):
        route = mixed_route(seed)
        terms = {"c2": 2, "c1": 1, "c0": 0, "c_inv": -1, "c_power": route.exponent}
        changes = {c: getattr(route, c) * dollar / mile / knot**n for c, n in terms.items()}
        changes |= {c: getattr(route, c) * hour for c in (*STOP_COLUMNS, "day_length")}
        changes |= {c: getattr(route, c) * knot for c in ("min_speed", "max_speed")}
        changes |= {c: getattr(route, c) * dollar / hour for c in ("late_cost", "time_cost")}
        if route.fuel is not None:
            changes["fuel"] = {**route.fuel, "speed": route.fuel["speed"] * knot}
            changes["fuel_price"] = route.fuel_price * dollar
        changed = replace(route, distance=route.distance * mile, **changes)
        expected = speed.solve(route).objective * dollar
        assert proven(changed).objective == pytest.approx(expected, rel=1e-9), seed


@pytest.mark.parametrize("method", ["divide-and-conquer", "shooting"])
def test_an_unrelated_leg_of_a_far_larger_cost_changes_no_speed(method):
    for seed in range(30):
        road = speed.instances.road(12, seed)
        route = replace(road, earliest=np.append(road.earliest[:-1], road.latest[-1]))
        end = route.latest[-1] + 1e4
        longer = speed.Route(
            earliest=[*route.earliest, end],
            latest=[*route.latest, end],
            distance=[*route.distance, 4e5],
            max_speed=60,
            c2=[*route.c2, 1e3],
            c_inv=[*route.c_inv, 0],
        )
        assert proven(longer, method).speed[:-1] == pytest.approx(proven(route).speed, rel=1e-8)


@pytest.mark.parametrize(("zero", "long_ago"), [(UNIX, 0), (0, -1e9), (0, -1e12)])
def test_under_hire_a_number_may_stand_for_an_open_departure(zero, long_ago):
    for distance in (1e-3, 10, 1000):
        leg = {"distance": distance, "max_speed": 20, "c2": 1.58, "time_cost": 700}
        route = speed.Route(earliest=[long_ago, zero + 1], latest=[zero + 1, np.inf], **leg)
        best = (700 / 2 / 1.58) ** (1 / 3)
        expected = pytest.approx(distance * (1.58 * best**2 + 700 / best), rel=1e-9)
        assert proven(route).objective == expected
        assert together([route], time_cost=700).objective[0] == expected
