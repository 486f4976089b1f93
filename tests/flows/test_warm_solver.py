import numpy as np
import pytest

from repro import flows
from repro.flows.instances import random_network, road_grid
from repro.flows.ours import warm_solver


@pytest.fixture
def simplex_calls(monkeypatch):
    calls, simplex = [], warm_solver.nearly_cheapest
    monkeypatch.setattr(warm_solver, "nearly_cheapest", lambda *a: calls.append(1) or simplex(*a))
    return calls


@pytest.mark.parametrize("seed", range(6))
def test_the_simplex_method_draws_no_more_cuts_than_the_searches(seed, monkeypatch):
    """Without its tie-break, the first of these networks takes a hundred times as many."""
    network = random_network(10, 30, seed)
    monkeypatch.setattr(warm_solver, "_PATIENCE", np.inf)
    searched = flows.solve(network, certify=False)
    monkeypatch.setattr(warm_solver, "TRIES", 0)
    pivoted = flows.solve(network, certify=False)
    assert pivoted.gap <= 1e-9
    assert pivoted.objective == pytest.approx(searched.objective, rel=2e-9)
    assert flows.check(network, pivoted)
    most = 1.5 * searched.tables["iterations"].intervals.max()
    assert pivoted.tables["iterations"].intervals.max() <= most


def test_a_large_network_goes_to_the_simplex_method(simplex_calls):
    network = random_network(100, 300, 0)
    plan, papers = flows.solve(network), flows.solve(network, "uniform", gap=1e-4)
    assert len(simplex_calls) > 10
    assert plan.gap <= 1e-9
    assert papers.bound <= plan.objective <= papers.objective
    assert flows.check(network, plan)


def test_an_evacuation_stays_with_the_searches(simplex_calls):
    flows.solve(road_grid(6, 0), certify=False)
    assert not simplex_calls
