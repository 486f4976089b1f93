"""The checker and the rational certificate must each refuse what is wrong."""

import re
from dataclasses import replace
from math import inf

import numpy as np
import pytest

from repro import flows
from repro.flows.discretisation.bounds import solve_dp
from repro.flows.discretisation.interval_data import IntervalData
from repro.flows.discretisation.partition import Partition
from repro.flows.instances import example
from repro.flows.ours.certificate import certified
from tests.flows.networks import KINDS, edited, odd_network, one_arc, with_shipment

NETWORK = one_arc({"cost_slope": 1})


@pytest.mark.parametrize(
    ("network", "message"),
    [
        (edited(NETWORK, {"capacity": 0.9}), "arc a to b carries more than its capacity"),
        (edited(NETWORK, {"transit_time": 2.5}), "arrives after the horizon"),
        (edited(NETWORK, {"cost": 1.001}), "the flow costs"),
        (edited(NETWORK, nodes={"storage_cost": 0.001}), "the flow costs"),
        (edited(NETWORK, nodes={"initial_storage": [1.9, 0, 0]}), "node a has sent or used more"),
        (edited(NETWORK, nodes={"storage_capacity": [2, 1.9, 2]}), "node b stores more .* time 3"),
        (edited(NETWORK, {"capacity": 2}), "the prices prove a bound of"),
        (edited(NETWORK, horizon=5), "lacks a rate"),
    ],
)
def test_a_plan_fails_on_other_data(network, message):
    assert re.search(message, str(flows.check(network, flows.solve(NETWORK))))


def test_a_tampered_plan_fails():
    plan = flows.solve(NETWORK)
    assert "negative flow" in str(flows.check(NETWORK, replace(plan, rate=-plan.rate)))
    assert "does not store" in str(flows.check(NETWORK, replace(plan, storage=plan.storage + 0.1)))
    assert not flows.check(NETWORK, replace(plan, rate=plan.rate * np.nan))
    assert not flows.check(NETWORK, replace(plan, price=None))


@pytest.mark.parametrize("kind", KINDS)
def test_a_bound_above_the_optimum_fails(kind):
    network = odd_network(kind, 0)
    plan = flows.solve(network, certify=False)
    too_high = plan.objective + (1e-2 if kind == "limitless" else 1e-4) * abs(plan.objective)
    assert not flows.check(network, replace(plan, bound=too_high))


def test_a_bound_above_the_optimum_fails_in_discrete_time():
    network = one_arc(
        {"cost_slope": 1}, {"supply_rate": [0, 0, -1], "storage_cost": 1}, time="discrete"
    )
    plan = flows.solve(network)
    assert flows.check(network, plan)
    assert not flows.check(network, replace(plan, bound=plan.objective + 1e-4))


def test_no_fraction_is_claimed_for_a_flow_that_is_not_optimal():
    assert certified(solve_dp(Partition.coarsest(IntervalData(example("3.2")))), inf) is None


def test_a_cost_that_cancels_to_nothing_passes():
    nodes = {"initial_storage": 0, "supply_rate": [0.7, -0.7, -0.7]}
    arcs = {"transit_time": 0, "capacity": 0.7, "cost": -0.6, "cost_slope": 0.3}
    network = one_arc(arcs, nodes)
    plan = flows.solve(network)
    assert plan.objective == 0
    assert flows.check(network, plan)


@pytest.mark.parametrize(
    ("title", "changes", "message"),
    [
        ("flows", {"rate": 0.999, "amount": 0.999}, "node b has sent or used more"),
        ("flows", {"amount": 0.999}, "row 1 of the table flows has an amount that is not"),
        ("flows", {"end": 3}, "row 1 of the table flows lies outside the horizon"),
        ("storage", {"amount": 0.999}, "node a does not store what the flows leave there"),
    ],
)
def test_the_check_reads_the_tables_whatever_else_is_in_the_network(title, changes, message):
    network = with_shipment(NETWORK, 1e13)
    plan = flows.solve(network)
    assert flows.check(network, plan)
    for column, factor in changes.items():
        plan.tables[title].loc[0, column] *= factor
    assert message in str(flows.check(network, plan))


def test_the_table_keeps_small_rates_apart_beside_a_huge_one():
    nodes = {"node": list("abbb"), "start": [0, 0, 1, 3], "initial_storage": [10, 0, 0, 0]}
    nodes |= {"supply_rate": [0, 0, -1, -0.85], "storage_capacity": [10, 0, 0, 0]}
    plan = flows.solve(with_shipment(one_arc({"capacity": 2}, nodes, horizon=5), 1e9))
    rows = plan.tables["flows"].query("to == 'b'")[["start", "end", "rate"]]
    assert rows.to_numpy() == pytest.approx(np.array([[0, 2, 1], [2, 4, 0.85]]))
