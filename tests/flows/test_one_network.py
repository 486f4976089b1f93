"""The benchmark's peer must solve the same problem as DP(P), with the longest step that will do."""

import pytest

from repro import flows
from repro.flows.discretisation.bounds import solve_dp
from repro.flows.discretisation.interval_data import IntervalData
from repro.flows.instances import random_network
from repro.papers.flows.one_network import OneNetwork, equal_steps, fewest_steps

pytest.importorskip("ortools")


@pytest.mark.parametrize("steps", [1, 3, 7])
@pytest.mark.parametrize("seed", range(3))
def test_or_tools_finds_the_optimum_of_dp(seed, steps):
    data = IntervalData(random_network(10, 30, seed))
    flow = OneNetwork(data, steps).solve()
    assert flow.cost == pytest.approx(solve_dp(equal_steps(data, steps)).cost, rel=1e-12)
    assert flow.violation < 1e-9


def test_no_fewer_steps_reach_the_gap():
    network = random_network(10, 30, 0)
    data, optimum = IntervalData(network), flows.solve(network, certify=False).objective
    found = fewest_steps(data, optimum, [1e-3, 1e-4])
    assert 1 < found[1e-3] < found[1e-4]
    for gap, steps in found.items():
        *fewer, own = (OneNetwork(data, each + 1).solve().cost for each in range(steps))
        assert 1 - optimum / own <= gap < 1 - optimum / min(fewer)
