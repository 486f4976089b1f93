import runpy
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from repro import speed
from repro.papers.evidence import Evidence
from repro.papers.speed import case_study, routing
from repro.papers.speed.costs import log10_chance_of, steady_cost
from repro.papers.speed.experiments import NEW_TERMS, ROAD_FORMULA, ROUTING, TIMING, routes_of
from repro.papers.speed.paper import PAPER
from repro.speed import instances
from repro.speed.published.algorithm_1_compiled import compiled_algorithm_1

NODES, STEADY = 30, 48


@pytest.fixture(scope="module")
def routes():
    return [speed.instances.road(NODES, seed) for seed in range(1500)]


@pytest.fixture(scope="module")
def costs(routes):
    return np.array([r.distance @ (r.c2 * STEADY**2 + r.c_inv / STEADY) for r in routes])


def test_a_steady_lorry_keeps_every_window(routes):
    for route in routes:
        times = np.append(0, np.cumsum(route.distance / STEADY))
        assert (route.earliest <= times).all()
        assert (times <= route.latest).all()


def test_the_steady_cost_is_that_of_drawn_routes(costs):
    mean, spread = steady_cost(NODES, 60)
    assert costs.mean() == pytest.approx(mean, abs=4 * spread / len(costs) ** 0.5)
    assert costs.std() == pytest.approx(spread, rel=0.06)


@pytest.mark.parametrize("share", [0.5, 0.1, 0.01])
def test_the_chance_of_a_dear_route_is_bounded_from_above(costs, share):
    bound = 10 ** log10_chance_of(np.quantile(costs, 1 - share), NODES, 60)
    assert share <= bound <= 10 * share


def test_the_record_of_the_new_terms_agrees_with_ipopt():
    routes = Evidence("full")[NEW_TERMS]["routes"]
    assert len(routes) == 2000
    assert routes.error.max() < 1e-7
    assert routes.proven.all()


def test_pyvrps_plans_visit_each_port_once_and_can_be_sailed():
    fresh = {"coast": [1], "windows": "tight"}
    fresh["calls"] = routing.shortest_plan(routing.coast(1, "tight"), 0, 20, knots=12)
    plans = pd.concat([Evidence()[ROUTING]["plans"][:32], pd.DataFrame(fresh)], ignore_index=True)
    for calls in plans.calls:
        assert sorted(int(port) for port in calls.split() if port != "0") == list(range(1, 51))
    table = routing.voyages(plans).drop(columns="plan")
    priced = speed.solve_many(table.assign(max_speed=routing.FULL_SPEED, c2=1))
    assert (priced.routes.status == "optimal").all()
    assert len(priced.routes) == sum(calls.split().count("0") + 1 for calls in plans.calls)


def test_a_plan_for_the_slowest_speed_is_sailed_at_that_speed():
    plans = routing.priced(Evidence()[ROUTING]["plans"][:64])
    slow, fast = (plans[plans.knots == knots] for knots in (10, 16))
    assert slow.fuel.tolist() == pytest.approx((100 * slow.miles).tolist())
    assert ((100 * fast.miles < fast.fuel) & (fast.fuel < 256 * fast.miles)).all()


@pytest.mark.parametrize(
    ("family", "names"), [("maritime", ("table-7", "table-3")), ("road", ("table-8", "table-5"))]
)
def test_every_recorded_cost_in_the_tables_is_found_again(family, names):
    shown = pd.concat(PAPER.exhibit(name).make(Evidence()) for name in names)
    tasks = {t.key["nodes"]: t for t in TIMING.job("full").tasks if t.key["family"] == family}
    routes = [route for nodes in (10, 100, 1000, 5000) for route in routes_of(tasks[nodes])[:10]]
    again = [compiled_algorithm_1(route).objective for route in routes]
    assert shown["Algorithm 1 objective"].tolist() == pytest.approx(again, rel=1e-6)
    assert shown["CVX objective"].tolist() == pytest.approx(again, rel=5e-6)


def test_table_2_says_which_relaxations_were_not_needed():
    route = case_study.with_window(case_study.asia_europe(), "Suez", latest=570)
    table = case_study.table_2(route).set_index("Row")
    assert table.Shanghai.tolist()[:3] == [0, "not needed", "not needed"]


def test_the_proof_about_the_road_costs_has_the_recipe():
    proof = runpy.run_path(Path(__file__).parents[2] / "book/proofs/speed.road-objectives.py")
    assert tuple(map(float, proof["B1"])) == instances.ROAD_C2
    assert tuple(map(float, proof["B2"])) == instances.ROAD_C_INV
    assert (proof["MILES"][0], proof["MILES"][-1]) == instances.ROAD_MILES
    mean, spread = steady_cost(proof["LEGS"] + 1, instances.ROAD_SPEED_LIMIT)
    assert (float(proof["mean"]), float(proof["variance"])) == pytest.approx((mean, spread**2))


def test_the_road_formula_finds_the_costs_that_the_bisection_finds():
    race = Evidence("full")[ROAD_FORMULA]["instances"]
    assert (race.formula_objective / race.paper_objective - 1).abs().max() < 1e-7
