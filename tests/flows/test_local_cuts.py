"""Networks on which one partition for all arcs would be too large."""

import pickle
from dataclasses import replace

import numpy as np
import pytest

from repro import InputError, flows
from repro.flows.instances import random_network, road_grid
from tests.flows.networks import KINDS, edited, odd_network
from tests.flows.reference import bound_on

pytestmark = pytest.mark.filterwarnings("ignore:PULP_CBC_CMD:DeprecationWarning")
NETWORK = random_network(40, 120, 0)
ARRAYS = {"rate", "storage", "price"}


@pytest.fixture
def plan():
    return flows.solve(NETWORK)


def test_nothing_copies_the_cuts_to_every_arc_until_asked(plan):
    assert plan.gap <= 1e-9
    assert flows.check(NETWORK, pickle.loads(pickle.dumps(plan)))
    assert flows.plot(NETWORK, plan).axes
    assert len(plan.tables["flows"]) > 10
    assert len(plan.breakpoints) > 10
    assert not ARRAYS & vars(plan).keys()


def test_the_arrays_tell_the_same_story_as_the_pieces(plan):
    tables, middles = plan.tables, (plan.price_times[:-1] + plan.price_times[1:]) / 2
    prices = plan.price_at(NETWORK.node_names[7], middles)
    assert plan.price[7].mean(axis=1) == pytest.approx(prices)
    assert (plan.rate * np.diff(plan.times)).sum() == pytest.approx(tables["flows"].amount.sum())
    for name, corners in tables["storage"].groupby("node"):
        stored = plan.storage[NETWORK.node_names.tolist().index(name)]
        assert np.interp(plan.times, corners.time, corners.amount) == pytest.approx(
            stored, abs=1e-6
        )
    assert vars(plan).keys() >= ARRAYS
    assert flows.check(NETWORK, plan)


def test_the_check_sees_a_change_to_a_plan_in_pieces(plan):
    assert not flows.check(NETWORK, replace(plan, bound=plan.objective * (1 + 1e-6)))
    assert not flows.check(NETWORK, replace(plan, price=plan.price * 1.001))
    dearer = edited(NETWORK, {"cost": NETWORK.arcs["cost"] + 1e-4})
    assert not flows.check(dearer, flows.solve(NETWORK))
    plan.rate[plan.rate.sum(axis=1).argmax()] *= 0.999
    assert not flows.check(NETWORK, plan)


def test_prices_are_given_only_where_they_exist(plan):
    for node, time, cause in (("nowhere", 0, "unknown node"), ("1", 11, "between 0 and 10")):
        with pytest.raises(InputError, match=cause):
            plan.price_at(node, [time])


@pytest.mark.parametrize("kind", KINDS)
def test_the_simplex_method_and_sharpening_leave_the_optimum_alone(kind, monkeypatch):
    network = odd_network(kind, 4)
    usual = flows.solve(network)
    monkeypatch.setattr("repro.flows.ours.warm_solver.TRIES", 0)
    monkeypatch.setattr("repro.flows.answer.finishing.MOST_SHARPENED", 0)
    plan = flows.solve(network)
    assert plan.objective == pytest.approx(usual.objective, rel=2e-9)
    assert flows.check(network, plan)


def test_an_evacuation_lies_between_independent_bounds():
    network = road_grid(3, 1)
    plan, times = flows.solve(network), np.arange(0, network.horizon + 0.1, 0.5)
    assert bound_on(network, times, True) - 1e-3 <= plan.objective
    assert plan.objective <= bound_on(network, times, False) + 1e-3
    assert flows.check(network, plan)


def test_it_stops_before_it_outgrows_the_memory(monkeypatch):
    monkeypatch.setattr("repro.flows.ours.exact.MOST_ARCS", 5000)
    plan = flows.solve(NETWORK)
    assert (plan.status, "5,000 arcs" in plan.message) == ("feasible", True)
    assert flows.check(NETWORK, plan)


def test_a_gap_of_zero_ends_with_a_checked_plan():
    network = random_network(12, 36, 2)
    plan = flows.solve(network, gap=0)
    assert plan.gap <= 1e-11
    assert flows.check(network, plan)
