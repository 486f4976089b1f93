"""What the recorded experiments must show, beyond the paper's claims."""

import re

import pytest

from repro.papers.containers import tables
from repro.papers.containers.cluster import cluster_estimate
from repro.papers.containers.experiments import DISTRIBUTIONS, NETWORKS
from repro.papers.containers.outcomes import recorded, seed_trials
from repro.papers.containers.two_ports import best_shipment, expected_cost
from repro.papers.evidence import Evidence


@pytest.fixture(scope="module")
def evidence():
    return Evidence("full")


def test_two_ports_by_hand():
    assert best_shipment() == 35
    assert [expected_cost(shipped) for shipped in (0, 28, 35)] == [2240, 1400, 1330]


def test_refined_spell_is_near_the_sampled_optimum_on_five_seeds(evidence):
    assert len(seed_trials(evidence)) == 5
    assert tables.worst_seed(evidence, "spell-refined") <= 0.1


@pytest.mark.parametrize("distribution", DISTRIBUTIONS)
@pytest.mark.parametrize("network", NETWORKS)
def test_no_recorded_plan_beats_the_posterior_bound(evidence, network, distribution):
    plans = recorded(evidence, network, distribution)
    assert len(plans.costs) >= 8
    for checkpoints in plans.costs.values():
        assert all((costs >= plans["posterior"]).all() for costs in checkpoints.values())


def test_the_shared_model_takes_a_cluster_longer_than_the_split_one(evidence):
    found = re.search(r"about ([\d,]+) processor hours, or ([\d,]+)", cluster_estimate(evidence))
    exact, split = (int(hours.replace(",", "")) for hours in found.groups())
    assert exact > split > 0
