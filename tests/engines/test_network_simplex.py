import numpy as np
import pytest

from repro.engines.min_cost_flow import MinCostFlow
from repro.engines.network_simplex import nearly_cheapest
from repro.engines.out_of_kilter import reoptimise
from tests.engines.test_out_of_kilter import random_flow, supplies


def improved(tails, heads, cost, capacity, start, guess, tie_break=0.0, **options):
    numbers = (np.asarray(values, float) for values in (cost, capacity, start, guess))
    dust, tie_break = np.full(len(cost), 1e-12), np.zeros(len(cost)) + tie_break
    return nearly_cheapest(tails, heads, *numbers, 1e-12, dust, tie_break, **options)


@pytest.mark.parametrize("unit", [1.0, 1 / 7])
@pytest.mark.parametrize("seed", range(20))
def test_if_left_to_finish_it_agrees_with_lemon(seed, unit, monkeypatch):
    monkeypatch.setattr("repro.engines.network_simplex._QUIET_SWEEPS", 100)
    nodes = 2 + 10 * seed
    tails, heads, cost, capacity, start, guess = random_flow(seed, nodes, 4 * nodes)
    supply = supplies(tails, heads, start, nodes)
    best = MinCostFlow(nodes, tails, heads).solve(cost, capacity, supply.astype(np.int64))
    flow, _ = improved(tails, heads, cost * unit, capacity * unit, start * unit, guess * unit)
    assert cost @ flow == pytest.approx(cost @ best * unit)
    assert supplies(tails, heads, flow, nodes) == pytest.approx(supply * unit, abs=1e-9)
    assert ((flow >= 0) & (flow <= capacity * unit + 1e-9)).all()


@pytest.mark.parametrize("seed", range(10))
def test_it_leaves_little_to_do_and_moves_only_the_potentials_that_it_must(seed):
    nodes, rng = 300, np.random.default_rng(seed)
    tails, heads, cost, capacity, start, guess = random_flow(seed, nodes, 3 * nodes)
    cost = cost + rng.random(len(cost))
    flow, potential = improved(tails, heads, cost, capacity, start, guess, 1e-9 * cost[::-1])
    best, _ = reoptimise(tails, heads, cost, 1.0 * capacity, flow, potential, 1e-12, 1e-12)
    assert cost @ (flow - best) <= 0.01 * cost @ (start - best)
    partly = (flow > 0) & (flow < capacity)
    assert (cost + potential[tails] - potential[heads])[partly] == pytest.approx(0, abs=1e-11)
    alone = np.setdiff1d(np.arange(nodes), [tails[partly], heads[partly]])
    assert len(alone)
    assert (potential[alone] == guess[alone]).all()


@pytest.mark.parametrize("favoured", range(3))
def test_the_tie_break_chooses_among_equally_cheap_flows(favoured):
    chosen, arcs = np.arange(3) == favoured, (np.zeros(3, int), np.ones(3, int))
    flow, potential = improved(*arcs, [5] * 3, [4] * 3, [1] * 3, [0, 5], -1e-6 * chosen)
    assert flow.tolist() == (3 * chosen).tolist()
    assert potential[1] - potential[0] == 5


def test_it_stops_at_the_deadline():
    with pytest.raises(TimeoutError):
        improved(*random_flow(0, 10, 40), deadline=-np.inf)
