"""An unrelated part, other units and a later clock must leave the answer as it is."""

import numpy as np
import pytest

from repro import InfeasibleError, flows
from tests.flows.networks import (
    KINDS,
    appended,
    edited,
    odd_network,
    one_arc,
    with_rows,
    with_shipment,
)

AMOUNTS = ("initial_storage", "supply_rate", "storage_capacity", "storage_capacity_slope")


def assert_costs(network, cost, method="exact", **options):
    plan = flows.solve(network, method, **options)
    assert plan.status == "optimal", plan.message
    assert plan.objective == pytest.approx(cost, rel=1e-8)
    assert (report := flows.check(network, plan)), str(report)
    return plan


@pytest.mark.parametrize("amount", [1e7 / 3, 1e11, np.pi * 1e15])
@pytest.mark.parametrize("kind", KINDS)
def test_an_unrelated_shipment_changes_nothing(kind, amount):
    network = odd_network(kind, int(amount) % 97)
    alone = flows.solve(network, certify=False)
    assert_costs(with_shipment(network, amount), alone.objective, certify=False)


@pytest.mark.parametrize("method", flows.METHODS[1:])
def test_nor_does_it_move_the_bounds_of_the_papers_methods(method):
    network = odd_network("many digits", 5)
    both = with_shipment(network, 1e12 / 7)
    alone, plan = (flows.solve(each, method, iterations=1) for each in (network, both))
    assert plan.objective == pytest.approx(alone.objective, rel=1e-9)
    assert plan.bound == pytest.approx(alone.bound, rel=1e-9)
    assert flows.check(both, flows.solve(both, method, iterations=3, purify=True))


@pytest.mark.parametrize("size", [1e12 / 3, 1e-12 / 3])
@pytest.mark.parametrize("seed", range(3))
def test_nor_does_a_part_whose_amounts_and_costs_are_in_other_units(seed, size):
    first, second = odd_network("many digits", seed), odd_network("many digits", seed + 3)
    arcs, nodes = second.arcs.copy(), second.nodes.copy()
    for table, name in ((arcs, "from"), (arcs, "to"), (nodes, "node")):
        table[name] = [f"other {node}" for node in table[name]]
    for table, name in ((arcs, "capacity"), *((nodes, name) for name in AMOUNTS)):
        table[name] *= size
    for table, name in ((arcs, "cost"), (arcs, "cost_slope"), (nodes, "storage_cost")):
        table[name] /= size
    both = flows.Network(
        arcs=np.append(first.arcs, arcs), nodes=np.append(first.nodes, nodes), horizon=first.horizon
    )
    assert_costs(both, flows.solve(first).objective + flows.solve(second).objective)


def test_nor_in_discrete_time():
    network = one_arc({"cost_slope": 1 / 3}, {"supply_rate": [0, 0, -1 / 7]}, time="discrete")
    assert_costs(with_shipment(network, 1e14), flows.solve(network).objective)


def test_it_hides_no_shortfall():
    with pytest.raises(InfeasibleError, match=r"node b falls short of its demand by 0\.002 "):
        flows.solve(with_shipment(one_arc({"capacity": 0.666}), 1e15))


@pytest.mark.parametrize("amount", [1e6, 1e9, 1e13, 1e17])
@pytest.mark.parametrize("seed", range(3))
def test_a_shipment_that_shares_a_node_gives_the_right_cost_or_says_that_it_cannot(seed, amount):
    network = odd_network("many digits", seed)
    link = {"from": "S", "to": "0", "transit_time": 1, "capacity": 1 / 3, "cost": -1}
    small, huge = (
        with_rows(
            with_shipment(network, each, links=[link]),
            [],
            [{"node": "S", "start": 1, "supply_rate": 1}],
        )
        for each in (100, amount)
    )
    best, plan = flows.solve(small).objective, flows.solve(huge)
    assert flows.check(huge, plan)
    assert plan.bound <= best + 1e-8 * abs(best)
    assert len(plan.tables["iterations"]) < 10, "it went on refining when only rounding was left"
    if plan.status == "optimal":
        assert plan.objective == pytest.approx(best, rel=1e-6)
    else:
        assert amount > 1e6
        assert "Floating point cannot decide" in plan.message


def test_huge_costs_that_cancel_do_not_pass_a_gap_off_as_rounding():
    network = odd_network("many digits", 0)
    arcs = [{"from": "y", "to": "z", "capacity": 1e14, "cost": -1}]
    nodes = [{"node": "y", "initial_storage": 1e14}, {"node": "z"}]
    both = with_rows(with_shipment(network, 1e14, cost=1), arcs, nodes)
    plan = flows.solve(both)
    assert plan.status == "feasible"
    assert "Floating point cannot decide" in plan.message
    assert plan.bound <= flows.solve(network).objective
    assert flows.check(both, plan)


@pytest.mark.parametrize("seed", range(6))
def test_other_units_scale_the_cost(seed):
    network, rng = odd_network(KINDS[seed], seed), np.random.default_rng(seed)
    amount, money = 10 ** rng.uniform(-9, 12, 2)
    time = float(rng.choice([0.25, 60, 3600]))
    arcs, nodes = network.arcs, network.nodes
    by_arc = {"start": time, "transit_time": time, "capacity": amount / time}
    by_arc |= {"cost": money / amount, "cost_slope": money / amount / time}
    by_node = dict(zip(AMOUNTS, [amount, amount / time] * 2, strict=True))
    by_node |= {"start": time, "storage_cost": money / amount / time}
    other = edited(
        network,
        {name: arcs[name] * factor for name, factor in by_arc.items()},
        {name: nodes[name] * factor for name, factor in by_node.items()},
        horizon=network.horizon * time,
    )
    assert_costs(other, flows.solve(network).objective * money)


@pytest.mark.parametrize("delay", [1, 1000, 1_700_000])
@pytest.mark.parametrize("seed", range(2))
def test_a_later_clock_changes_nothing(seed, delay):
    network = odd_network("no transit", seed)
    arcs, nodes = network.arcs.copy(), network.nodes.copy()
    closed = [{name: arc[name] for name in ("from", "to", "name")} for arc in network.arc_names]
    waiting = [
        {"node": row["node"], "initial_storage": row["initial_storage"]}
        for row in nodes
        if row["start"] == 0
    ]
    arcs["cost"] -= arcs["cost_slope"] * delay
    nodes["storage_capacity"] -= nodes["storage_capacity_slope"] * delay
    nodes["initial_storage"] = 0
    for table in (arcs, nodes):
        table["start"] += delay
    later = flows.Network(
        arcs=appended(arcs, closed), nodes=appended(nodes, waiting), horizon=6 + delay
    )
    assert_costs(later, flows.solve(network).objective)


def test_a_proof_in_fractions_may_rest_on_a_tiny_price_of_a_huge_amount():
    plan = assert_costs(with_shipment(one_arc({"cost": 5}), 1e12, cost=1e-12), 11)
    assert plan.fraction is not None
