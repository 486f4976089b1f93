import numpy as np
import pandas as pd
import pytest

from repro import InputError, flows
from repro.flows.instances import example, random_network
from tests.flows.networks import KINDS, edited, odd_network, one_arc


def rows(*cells):
    return pd.DataFrame(cells, columns=["from", "to", "name", "start", "end", "rate"])


def mixture(network, seed):
    """A third of the way from one feasible flow to another, and what that costs."""
    rng = np.random.default_rng(seed)
    shuffled = {name: rng.permutation(network.arcs[name]) for name in ("cost", "cost_slope")}
    plans = flows.solve(network, iterations=2), flows.solve(edited(network, shuffled), iterations=1)
    tables = [plan.tables["flows"] for plan in plans]
    shares = 1 / 3, 2 / 3
    mixed = pd.concat(
        t.assign(rate=t.rate * share) for t, share in zip(tables, shares, strict=True)
    )
    return mixed, np.dot(shares, [flows.check(network, plan).objective for plan in plans])


def assert_purifies(network, seed):
    mixed, before = mixture(network, seed)
    pure = flows.purify(network, mixed)
    report, steps = flows.check(network, pure), pure.tables["purification"]
    noise = 1e-8 * abs(before)
    assert report
    assert flows.is_extreme(network, pure)
    assert flows.is_extreme(network, mixed) == steps.empty
    assert (steps.cost_change <= noise).all()
    assert report.objective == pytest.approx(before + steps.cost_change.sum(), abs=noise)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kind", KINDS)
def test_it_keeps_feasibility_never_costs_more_and_ends_at_an_extreme_point(kind, seed):
    assert_purifies(odd_network(kind, seed), seed)


@pytest.mark.parametrize("seed", range(8))
def test_the_same_holds_for_polynomial_costs(seed):
    assert_purifies(random_network(8, 24, seed, varying=seed > 3, degree=2 + seed % 2), seed)


def test_a_cycle_turns_round_where_its_cost_changes_sign():
    # The second arc costs t², so it is the cheaper until t = √2.
    arcs = {"name": ["flat", "curved"], "transit_time": 0, "cost": [2, 0], "cost_t2": [0, 1]}
    nodes = {"node": ["a", "b"], "start": 0, "initial_storage": 0, "supply_rate": [1, -1]}
    network = one_arc(arcs, nodes, horizon=3)
    even = rows(("a", "b", "flat", 0, 3, 0.5), ("a", "b", "curved", 0, 3, 0.5))
    pure = flows.purify(network, even)
    assert not flows.is_extreme(network, even)
    assert set(pure.tables["purification"].kind) == {"cycle"}
    assert pure.breakpoints == pytest.approx([0, 2**0.5, 3])
    assert pure.objective == pytest.approx(2**1.5 / 3 + 2 * (3 - 2**0.5))


def test_a_path_is_held_back_by_the_store_at_its_end():
    nodes = {"node": ["a", "b"], "start": 0, "initial_storage": [4, 0], "supply_rate": [0, -1]}
    arcs = {"transit_time": 0, "capacity": 3, "cost": 0, "cost_slope": 1}
    network = one_arc(arcs, nodes | {"storage_capacity": [4, 1]})
    pure = flows.purify(network, rows(("a", "b", "", 0, 2, 1.25), ("a", "b", "", 2, 4, 0.75)))
    assert pure.tables["flows"][["start", "end", "rate"]].to_numpy() == pytest.approx(
        np.array([[0, 0.5, 3], [0.5, 3, 1]])
    )


def test_example_4_1_reaches_the_optimum_and_keeps_its_bound():
    network = example("3.1")
    start = flows.solve(network, "uniform", iterations=1)
    asked = flows.solve(network, "uniform", iterations=1, purify=True)
    for pure in (flows.purify(network, start), asked):
        assert pure.tables["purification"].cost_change.tolist() == pytest.approx([-32 / 75, -0.12])
        assert (pure.objective, pure.bound) == pytest.approx((9271 / 75, 123.36))
        assert flows.check(network, pure)


def test_a_time_limit_leaves_the_flow_feasible():
    network = example("3.1")
    pure = flows.purify(network, flows.solve(network, iterations=1), time_limit=1e-9)
    assert "cut purification short" in pure.message
    assert flows.check(network, pure)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (("a", "b", "", 0, 1, 2), "more than its capacity"),
        (("a", "b", "", 0, 1, 1), "node b has sent or used more"),
        (("a", "c", "", 0, 2, 1), "column from: the network has no such arc"),
        (("a", "b", "", 0, 9, 1), "column end: is after the horizon"),
    ],
)
def test_a_flow_that_is_not_feasible_is_refused(row, message):
    with pytest.raises(InputError, match=message):
        flows.purify(one_arc(), rows(row))
