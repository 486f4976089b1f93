"""What the recorded experiments must show, beyond the paper's claims."""

import re
import runpy
from dataclasses import replace
from itertools import count, pairwise
from pathlib import Path

import numpy as np
import pytest

from repro import InputError, containers
from repro.containers import instances
from repro.containers.evaluation import out_of_sample
from repro.containers.linerlib.files import LOGS
from repro.containers.methods.first_week import plan_first_week
from repro.containers.methods.options import Options
from repro.containers.model.scenarios import futures
from repro.containers.two_stage.stages import Stages
from repro.engines.highs import Model
from repro.ledger import holds, published
from repro.papers.containers import cluster, equal_time, one_variable, replanning, tables, theory
from repro.papers.containers.experiments import (
    CURVATURE,
    DISTRIBUTIONS,
    NETWORKS,
    effort_under,
    run_method,
)
from repro.papers.containers.fair_tests import PILOT
from repro.papers.containers.one_variable import (
    OneDecision,
    best_shipment,
    expected_cost,
    run_spell,
)
from repro.papers.containers.outcomes import Stopped, if_decided, recorded, seed_trials
from repro.papers.containers.readings import myopic_every_week
from repro.papers.containers.savings import Policy, saving
from repro.papers.evidence import Evidence


@pytest.fixture(scope="module")
def evidence():
    return Evidence("full")


def test_two_ports_by_hand():
    assert best_shipment() == 35
    assert [expected_cost(shipped) for shipped in (0, 28, 35)] == [2240, 1400, 1330]


def test_the_problem_of_one_variable_is_that_of_two_ports():
    liner = instances.two_ports()
    plan = containers.solve(liner)
    assert (plan.load[0, 0], plan.objective) == (best_shipment(), expected_cost(35))


def test_the_counterexample_meets_the_assumptions_of_the_lemmas():
    steps = theory.short_runs("held", 0)[0]
    assert max(abs(step.subgradient) for step in steps) == theory.LARGEST_SUBGRADIENT
    assert all(0 < step.alpha < 1 for step in steps)
    slopes = run_spell(1, 0)[0].slopes
    # Points of segments i < j are at most 2·(j − i + 1) apart.
    i, j = np.triu_indices(len(slopes), 1)
    assert (slopes[j] - slopes[i] >= theory.B * 2 * (j - i + 1)).all()


def test_each_curvature_is_the_smallest_that_the_pilot_cannot_tell_from_the_best(evidence):
    costs = evidence.full(PILOT)["costs"].groupby(["curvature", "network"]).cost.mean().unstack()
    assert (costs <= 1.0001 * costs.min()).idxmax().to_dict() == CURVATURE


def test_myopia_in_every_week_is_the_optimum_with_later_weeks_discounted_away():
    liner = instances.synthetic("P1", weeks=4)
    stages = Stages(liner)
    whole, (scenario,) = stages.whole, out_of_sample.unseen(liner, 0, 1)
    cost, case = whole.cost.ravel(), whole.case(scenario)
    weight = np.repeat(1000.0 ** np.arange(3, -1, -1), len(cost) // 4)
    model = Model(weight * cost, whole.matrix, *whole.row_bounds(case), upper=whole.upper(case))
    expected = cost @ model.solve().values
    assert myopic_every_week(liner, 1, 0)[0] == pytest.approx(expected, rel=1e-3)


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


@pytest.mark.parametrize("distribution", DISTRIBUTIONS)
@pytest.mark.parametrize("network", NETWORKS)
def test_spell_is_recorded_at_the_papers_size_with_shared_slots(evidence, network, distribution):
    plans = recorded(evidence, network, distribution)
    size = 4000 if distribution == "normal" else 2000
    assert [plans.stop(method).samples for method in ("spell", "spell-non")] == [size, size]
    assert not plans.settings["split"]


def test_the_command_for_a_cluster_gives_every_distribution_the_papers_effort(evidence):
    given = re.findall(r"--set (\w+)=(\d+)", cluster.cluster_estimate(evidence))
    settings = NETWORKS["P3"].job("full").settings
    assert {name for name, _ in given} <= set(settings)
    settings = {**settings, **{name: int(value) for name, value in given}}
    for distribution in DISTRIBUTIONS:
        effort = effort_under(distribution, settings)
        names = "iterations", "textbook_samples", "textbook_cuts", "scenarios"
        assert min(effort[name] for name in names) == 2000


def test_a_rival_finishes_the_round_in_which_its_time_ends(monkeypatch):
    """Each round takes 3 seconds, and the method ends after four."""
    monkeypatch.setattr(equal_time, "thread_time", count(step=3).__next__)
    reached = equal_time.reached_after(iter("abcd"), [1, 2, 7, 99])
    assert reached == [(1, 3, "a"), (1, 3, "a"), (3, 9, "c"), (4, 12, "d")]


def test_a_recorded_rival_that_never_converges_had_all_of_spells_time(evidence):
    rivals = evidence.full(equal_time.EQUAL_TIME)["rivals"]
    textbook = rivals.query("rival == 'l-shaped' and network == 'P3'")
    assert len(textbook) == 6
    assert (textbook.rival_seconds >= textbook.spell_seconds).all()


def test_a_wide_interval_decides_nothing_unless_another_refutes_the_claim():
    printed = published("containers", "text")["effect of the projection"]
    mixed = [holds(printed, "", agrees) for agrees in (True, False)]
    assert [cell.agrees for cell in if_decided(mixed, False)] == [None, None]
    assert (if_decided(mixed, True), if_decided(mixed[:1], False)) == (mixed, mixed[:1])


def test_the_search_for_a_buffer_walks_to_the_cheapest():
    def cost(buffer):
        return (buffer.deviations - 3.4) ** 2 + buffer.growth + (not buffer.exporters_only)

    assert replanning.best_buffer(cost) == (3.375, 0.0, True)


def test_an_estimate_scales_the_time_of_the_scenarios_and_not_of_the_master():
    assert Stopped(iterations=7, samples=100, seconds=13, scenario_seconds=10).at_full_sample == 203


def test_the_cluster_estimate_scales_a_run_to_the_papers_sample(evidence):
    stop = recorded(evidence, "P2").stop("l-shaped")
    hours = stop.seconds * 2000 / stop.samples / 3600
    assert 0.95 * hours < cluster.work(evidence, "P2", "normal").l_shaped < hours


@pytest.mark.parametrize("network", ["P2", "P3"])
def test_the_long_l_shaped_run_is_used_only_beside_plans_of_its_own_seed(evidence, network):
    usual = evidence.full(NETWORKS[network])
    reseeded = Evidence("full", {NETWORKS[network].id: replace(usual, identity={**usual.identity})})
    reseeded.own[NETWORKS[network].id].identity["seed"] = 1
    long, short = (recorded(each, network).stop("l-shaped") for each in (evidence, reseeded))
    assert short.samples == usual.settings["textbook_samples"] < long.samples


def test_only_estimated_times_are_marked(evidence):
    shown = tables.times(evidence, "normal").set_index("P")["L-shaped"]
    assert shown.str.startswith("about").to_dict() == {"P1": False, "P2": True, "P3": True}


def test_one_variable_has_the_recourse_cost_of_the_network():
    network, own = Stages(instances.two_ports()), OneDecision()
    at_sea = np.isin(network.state_arcs, network.first.legs)
    for scenario in futures(own.liner):
        for shipped in (0.0, 20.5, 40.0):
            state = np.where(at_sea, shipped, 0.0)
            cost, _ = own.recourse(own.second.case(scenario), np.array([shipped]))
            # The network pays the last 10 of the 30 dollars in week 2, to unload.
            expected, _ = network.recourse(network.second.case(scenario), state)
            assert cost + 10 * shipped == pytest.approx(expected)


@pytest.mark.parametrize("name", ["step-sizes", "lemmas-1-and-3"])
def test_the_proofs_use_the_two_port_problem(name):
    proof = runpy.run_path(str(Path(__file__).parents[2] / f"book/proofs/containers.{name}.py"))
    for constant in ("DEMANDS", "SHIPPING", "SHORTAGE", "SLOTS"):
        assert proof[constant] == getattr(one_variable, constant)
    assert tuple(instances.two_ports().history["demand"]) == one_variable.DEMANDS


def test_a_held_subgradient_stays_the_same_through_a_pass():
    for is_held in (True, False):
        steps = run_spell(200, 0, "appendix", holds_subgradient=is_held)
        projecting = [a.demand == b.demand for a, b in pairwise(steps) if not b.begins_pass]
        assert len(projecting) > 20
        assert all(projecting) == is_held


def cuts_in_blocks(block):
    options = Options(iterations=4, samples=7)
    stages = Stages(instances.synthetic("P1"))
    return run_method(stages, "l-shaped", options, block=block)[-1].flows


def test_a_cut_is_the_same_in_blocks_and_on_a_cluster_of_one_worker():
    distributed = pytest.importorskip("distributed")
    whole = cuts_in_blocks(0)
    assert (cuts_in_blocks(3) == whole).all()
    alone = {"n_workers": 1, "threads_per_worker": 1, "dashboard_address": None}
    with distributed.Client(processes=False, **alone) as client:
        assert (client.submit(cuts_in_blocks, 3).result(timeout=60) == whole).all()
        (worker,) = client.cluster.workers.values()
        assert worker.state.executed_count == 1 + 4 * 3


def test_a_negative_block_is_refused():
    with pytest.raises(InputError, match="block must be"):
        cuts_in_blocks(-1)


def test_an_emptied_yard_is_charged_afterwards():
    liner = instances.four_ports()
    runs = [
        replanning.half_year(liner, lambda s, _, m=m: plan_first_week(s, m, Options()).flows, 2, 0)
        for m in ("myopic", "mean-value")
    ]
    assert runs[0]["afterwards"] > runs[1]["afterwards"]


@pytest.mark.parametrize("network", LOGS)
def test_with_a_long_horizon_spell_beats_the_safety_stock_and_that_the_mean_value(
    evidence, network
):
    ranked = [Policy(name, "long") for name in ("spell-refined", "safety-stock", "mean-value")]
    for pair in pairwise(ranked):
        saved, margin = saving(evidence, network, *pair)
        assert saved > margin


def test_without_linerlib_its_experiments_say_what_they_need(monkeypatch):
    monkeypatch.delenv(replanning.LINERLIB_VARIABLE, raising=False)
    assert replanning.REPLANNING.lacks_data
    assert replanning.REPLANNING_ASSUMPTIONS.lacks_data
    with pytest.raises(InputError, match=replanning.LINERLIB_VARIABLE):
        replanning.network("Baltic")
