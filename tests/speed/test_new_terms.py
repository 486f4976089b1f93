"""Hire, priced lateness, fuel tables, and legs that leave nothing to choose."""

import pickle
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from repro import EngineError, InfeasibleError, InputError, InputWarning, speed
from repro.papers.speed.new_terms import FUEL, beside_ipopt, mixed_route, with_prices
from repro.speed.ours import shooting

TWO_LEGS = {"earliest": 0, "latest": [0, 99, 20], "distance": 120, "max_speed": 20}
TABLE = {"speed": [8, 10, 14, 20], "consumption": [12, 18, 42, 120]}


def assert_proven(route, plan, gap=1e-9):
    assert plan.gap < gap
    assert speed.check(route, plan), speed.check(route, plan)


def test_agrees_with_ipopt():
    routes = beside_ipopt(40, seed=0)
    assert routes.error.max() < 1e-7
    assert routes.proven.all()


def test_every_plan_is_proven_optimal():
    for seed in range(200):
        route = mixed_route(seed)
        assert_proven(route, speed.solve(route))


def round_route(seed):
    """Round numbers, so that stops are met exactly at their windows' ends, and prices tie."""
    rng = np.random.default_rng(seed)
    stops = rng.integers(2, 9)

    def some(values, size=stops):
        return rng.choice(rng.choice(values, rng.integers(1, 4)), size)

    distance = some([0, 100, 200], stops - 1)
    earliest = np.append(0, np.cumsum(distance / 10)) + some([-10, -5, 0, 0, 5])
    has_table = some([True, False], stops - 1)
    return speed.Route(
        earliest=earliest + some([0, 0, -np.inf]),
        latest=earliest + some([0, 5, 10, np.inf]),
        late_cost=some([0, 1000, 2000, 4000, np.inf]),
        time_cost=rng.choice([0, 2000]),
        distance=distance,
        min_speed=some([0, 5, 10], stops - 1),
        max_speed=some([10, 20], stops - 1),
        c2=some([0, 1, 8], stops - 1) * ~has_table,
        c0=1,
        fuel=TABLE | {"name": "ship"},
        fuel_table=np.where(has_table, "ship", ""),
        fuel_price=some([1000, 2000], stops - 1),
    )


def test_routes_full_of_ties_are_proven_optimal():
    solved = 0
    for route in map(round_route, range(250)):
        with suppress(InfeasibleError, InputError):
            assert_proven(route, speed.solve(route))
            solved += 1
    assert solved > 200


@pytest.mark.parametrize("seed", range(12))
def test_cvxpy_agrees_and_passes_the_check(seed):
    route = mixed_route(seed)
    plan = speed.solve(route, "cvxpy")
    assert plan.objective == pytest.approx(speed.solve(route).objective, rel=1e-6)
    assert_proven(route, plan, gap=1e-4)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.filterwarnings("ignore:.*fuel_price is not used")
def test_python_costs_agree_with_compiled_ones(seed):
    route = mixed_route(seed)
    terms = replace(route, fuel=None, fuel_table=None)
    curves = [terms.unit_cost(leg) for leg in range(route.legs)]
    as_curves = replace(route, c2=0, c1=0, c0=0, c_inv=0, c_power=0, curve=curves)
    plan = speed.solve(as_curves)
    assert plan.objective == pytest.approx(speed.solve(route).objective, rel=1e-7)
    assert_proven(as_curves, plan, gap=1e-6)


@pytest.mark.parametrize("recipe", [speed.instances.maritime, speed.instances.road])
def test_long_routes(recipe):
    hard = recipe(5000, 1)
    assert speed.solve(hard, "shooting").objective == pytest.approx(
        speed.solve(hard).objective, rel=1e-12
    )
    for share in (1e-5, 1e-3, 0.1, 1e9):
        route = with_prices(hard, share, seed=0)
        assert_proven(route, speed.solve(route))


def test_hire_puts_off_the_departure_and_sets_the_speed():
    """An hour costs 2v³ in fuel, so hire of 2,000 gives 10 knots, and no reason to wait."""
    route = speed.Route(
        earliest=[0, 50], latest=[99, 99], distance=100, max_speed=20, c2=1, time_cost=2000
    )
    plan = speed.solve(route)
    assert (plan.method, plan.start.tolist()) == ("shooting", pytest.approx([40, 50]))
    assert plan.tables["costs"].cost.tolist() == pytest.approx([10_000, 20_000, 0])


@pytest.mark.parametrize(("price", "late"), [(2000, 2), (5000, 0), (None, 0), (np.nan, 0)])
def test_lateness_is_bought_while_it_is_cheaper_than_speed(price, late):
    """Arriving on time takes 12.5 knots, at which an hour is worth 3,906."""
    route = speed.Route(
        earliest=0, latest=[0, 8], distance=100, max_speed=20, c2=1, late_cost=[None, price]
    )
    plan = speed.solve(route)
    assert plan.start[1] == pytest.approx(8 + late)
    assert plan.shadow_price[1] == pytest.approx(2000 if late else 2 * 12.5**3)


def test_a_huge_price_for_lateness_that_cannot_be_helped_spoils_no_other_leg():
    route = speed.Route(**TWO_LEGS | {"latest": [0, 1, 18]}, c2=1, late_cost=[None, 1e15, None])
    assert speed.solve(route).speed == pytest.approx([20, 10], rel=1e-9)


def test_only_a_hard_window_can_be_out_of_reach():
    route = speed.Route(**TWO_LEGS | {"latest": [0, 1, 11]}, c2=1, late_cost=[None, 5, None])
    with pytest.raises(InfeasibleError, match="number 3"):
        speed.solve(route)


def test_lateness_for_nothing_is_no_deadline():
    with pytest.raises(InputError, match="row 3, column latest"):
        speed.solve(speed.Route(**TWO_LEGS, c2=1, late_cost=0))


def test_legs_on_one_step_of_a_table_sail_alike():
    """Twelve knots lie halfway between two rows: 30 tonnes a day, for 20 hours."""
    route = speed.Route(**TWO_LEGS, fuel=TABLE, fuel_price=600)
    plan = speed.solve(route)
    assert plan.speed == pytest.approx([12, 12])
    assert plan.tables["legs"].fuel.sum() == pytest.approx(25)
    assert plan.objective == pytest.approx(25 * 600)
    assert speed.solve(pickle.loads(pickle.dumps(route))).objective == plan.objective
    in_minutes = replace(route, latest=route.latest * 60, day_length=1440)
    in_minutes = replace(in_minutes, fuel=TABLE | {"speed": np.array(TABLE["speed"]) / 60})
    assert speed.solve(in_minutes).objective == pytest.approx(plan.objective)


def test_a_small_bump_in_a_table_is_left_out_with_a_note():
    bumpy = {"speed": [14, 12, 10], "consumption": [42, 30.5, 18]}
    with pytest.warns(InputWarning, match="left out the speeds 12"):
        route = speed.Route(**TWO_LEGS, fuel=bumpy)
    assert speed.solve(route).objective == pytest.approx(25)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"late_cost": [1, -1, 1]}, "row 2, column late_cost"),
        ({"c1": [0, -500], "c_power": 900, "exponent": 0.5}, "row 2.*not convex"),
        ({"time_cost": -1}, "time_cost"),
        ({"c2": 0}, "no leg has a cost"),
        ({"c2": 0, "c_inv": -1}, "column min_speed: must be positive"),
        ({"fuel": FUEL, "fuel_table": ["laden", "lade"]}, "row 2.*did you mean 'laden'"),
        ({"fuel": TABLE, "max_speed": 7}, "no speed within"),
        ({"fuel": TABLE | {"speed": [8, 10, 10, 20]}}, "fuel, row 3, column speed"),
        ({"fuel": TABLE | {"consumption": [12, 81, 42, 120]}}, "fuel, row 2.*not convex"),
    ],
)
def test_bad_data_is_refused_by_row(change, message):
    with pytest.raises(InputError, match=message):
        speed.Route(**TWO_LEGS | {"c2": 1} | change)


def test_fuel_tables_from_files(tmp_path):
    (tmp_path / "route.csv").write_text(
        "stop,earliest,latest,distance,max_speed,fuel_table,fuel_price\n"
        "A,0,0,120,25,laden,600\nB,0,99,120,20,laden,600\nC,0,20,,,,\n"
    )
    rows = "".join(f"laden,{v},{t}\n" for v, t in zip(*TABLE.values(), strict=True))
    (tmp_path / "fuel.csv").write_text(f"name,speed (kn),consumption (t/day)\n{rows}spare,9,9\n")
    with pytest.warns(InputWarning) as notes:
        route = speed.read(tmp_path, time_cost=10)
    assert "no leg names this table" in str(notes[0].message)
    assert "lowered to the highest speed" in str(notes[1].message)
    assert speed.solve(route).objective == pytest.approx(25 * 600 + 200)


def test_a_leg_of_no_length_needs_no_speed_limit_and_a_free_leg_gets_a_note():
    table = pd.DataFrame({"stop": list("ABCD"), "earliest": 0, "latest": [0, 99, 99, 15]})
    table = table.assign(distance=[100, 0, 50, None], max_speed=[20, None, 10, None])
    with pytest.warns(InputWarning, match="row 3.*no cost"):
        plan = speed.solve(speed.read(table.assign(c2=[1, None, None, None])))
    assert plan.tables["legs"].speed.tolist() == pytest.approx([10, np.nan, 10], nan_ok=True)


@pytest.mark.parametrize("cost", [{"c_inv": -5, "c0": 9}, {"c_power": -5, "exponent": -1, "c0": 9}])
def test_a_cost_that_is_linear_in_sailing_time(cost):
    route = speed.Route(**TWO_LEGS, min_speed=2, **cost)
    plan = speed.solve(route)
    assert plan.objective == pytest.approx(9 * 240 - 5 * 20)
    assert_proven(route, plan)


@pytest.mark.parametrize("flat_is_first", [True, False])
def test_a_python_cost_that_is_flat_on_a_leg_with_open_time(flat_is_first):
    curves = [lambda v: 3.0, lambda v: v * v][:: 1 if flat_is_first else -1]
    route = speed.Route(**TWO_LEGS | {"latest": [0, 99, 18]}, curve=curves)
    plan = speed.solve(route)
    assert plan.objective == pytest.approx(120 * 3 + 120 * 10**2)
    assert_proven(route, plan)


@pytest.mark.parametrize("method", ["divide-and-conquer", "shooting"])
def test_unix_seconds_with_very_short_legs(method):
    for seed in range(150):
        rng = np.random.default_rng(seed)
        distance = 10 ** rng.uniform(-3, 4, 6)
        times = np.append(0, np.cumsum(distance / rng.uniform(5, 20, 6)))
        slack = rng.choice([0, 1e-3, 1, 30], (2, 7))
        windows = 1.8e9 + times - slack[0], 1.8e9 + times + slack[1]
        legs = {"distance": distance, "max_speed": 25, "c2": rng.uniform(1, 2, 6)}
        route = speed.Route(earliest=windows[0], latest=windows[1], **legs)
        near_zero = replace(route, earliest=windows[0] - 1.8e9, latest=windows[1] - 1.8e9)
        plan = speed.solve(route, method)
        assert plan.objective == pytest.approx(speed.solve(near_zero).objective, rel=1e-6), seed
        assert_proven(route, plan, gap=1e-6)


def test_shooting_stops_with_a_feasible_plan(monkeypatch):
    monkeypatch.setattr(shooting, "LEGS_BETWEEN_CLOCKS", 1)
    for seed in range(30):
        route = mixed_route(seed)
        plan = speed.solve(route, "shooting", time_limit=1e-9)
        assert "time limit" in plan.message
        assert speed.check(route, plan), seed


def test_speeds_that_do_not_fit_their_times_are_no_answer(monkeypatch):
    advance = shooting.advance

    def too_slowly(*arguments):
        stop = advance(*arguments)
        arguments[-1].speed[:] *= 0.99
        return stop

    monkeypatch.setattr(shooting, "advance", too_slowly)
    with pytest.raises(EngineError):
        speed.solve(speed.Route(**TWO_LEGS, c2=1), "shooting")


def test_the_check_finds_a_plan_for_other_prices():
    terms = {"late_cost": [None, 50, None], "time_cost": 100, "fuel": TABLE, "fuel_price": 600}
    route = speed.Route(**TWO_LEGS | {"latest": [0, 5, 99]}, **terms)
    for change in ({"late_cost": [None, 5000, None]}, {"time_cost": 5000}, {"fuel_price": 6}):
        wrong = speed.solve(replace(route, **change))
        report = speed.check(route, wrong)
        assert "the speeds cost" in str(report)
        repriced = replace(wrong, objective=report.objective, bound=report.objective)
        assert "prove a bound" in str(speed.check(route, repriced))


def test_the_diagram_follows_the_plan_and_marks_lateness():
    route = speed.Route(**TWO_LEGS | {"latest": [0, 5, 22]}, c2=1, service=2, late_cost=1e9)
    diagram = speed.plot(route, speed.solve(route)).axes[0]
    line = next(line for line in diagram.lines if line.get_label() == "plan")
    corners = [[0, 0], [2, 0], [8, 120], [10, 120], [22, 240], [24, 240]]
    assert line.get_xydata() == pytest.approx(np.array(corners))
    assert "late" in diagram.get_legend_handles_labels()[1]
