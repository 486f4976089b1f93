"""The instances, baselines, bound and linear programs that the container paper offers."""

from dataclasses import replace
from itertools import islice

import highspy
import numpy as np
import pandas as pd
import pytest

from repro import containers
from repro.containers import instances
from repro.containers.evaluation import common_scenarios
from repro.containers.methods.options import Options
from repro.containers.model import scenarios
from repro.containers.ours.gap_bound import least_cost
from repro.containers.peers.extensive_form import extensive_form
from repro.containers.two_stage.stages import Stages
from repro.papers.containers import experiments
from repro.papers.containers.outcomes import recorded
from repro.papers.containers.testbed import TESTBED, table_settings
from repro.papers.evidence import Evidence
from repro.report import DEFAULT_TOLERANCE


class AskedError(Exception):
    pass


@pytest.mark.parametrize("experiment", TESTBED.drawn, ids=lambda experiment: experiment.name)
def test_each_task_draws_the_network_that_is_offered_for_it(experiment, monkeypatch):
    def stop(*arguments):
        raise AskedError(*arguments)

    monkeypatch.setattr(instances, "synthetic", stop)
    for task in experiment.job("full", seed=3).tasks:
        (instance,) = TESTBED.drawn[experiment](task)
        with pytest.raises(AskedError) as by_task:
            experiment.run(task)
        with pytest.raises(AskedError) as by_testbed:
            instance.build()
        network, seed, distribution = by_task.value.args
        assert by_testbed.value.args == by_task.value.args
        assert (instance.name, instance.seed) == (f"{network.lower()}-{distribution}", seed)
        assert instance.size == {"P1": 9, "P2": 30, "P3": 56}[network]


def test_an_instance_has_the_cost_that_table_5_shows():
    task = next(t for t in experiments.P1.job("full").tasks if "exponential" in t.key.values())
    (instance,) = TESTBED.drawn[experiments.P1](task)
    seed = task.shared_seed("scenarios")
    plan = containers.solve(instance.build(), "myopic", seed=seed, scenarios=100)
    first_batch = recorded(Evidence("full"), "P1", "exponential")["myopic"][0]
    assert plan.objective == pytest.approx(first_batch, abs=0.01)


@pytest.mark.parametrize("network", experiments.NETWORKS)
@pytest.mark.parametrize("distribution", experiments.DISTRIBUTIONS[:2])
def test_the_papers_methods_have_the_settings_of_our_tables(network, distribution):
    liner = instances.synthetic(network, distribution=distribution)
    plans = recorded(Evidence("full"), network, distribution)
    settings = table_settings(liner, "l-shaped")
    assert settings["samples"] == plans.stop("l-shaped").samples
    assert settings["iterations"] == min(plans.most_cuts["l-shaped"], experiments.SAMPLES)
    assert table_settings(liner, "spell") == {"iterations": 2000, "curvature": 0.1}
    assert table_settings(liner, "auto") == {}


def test_few_futures_give_a_proven_bound():
    assert TESTBED.reference(instances.two_ports(), None, 0)[:3] == (1330, 1330, False)


@pytest.fixture
def small(monkeypatch):
    monkeypatch.setattr(common_scenarios, "count_scenarios", lambda _: 12)
    return replace(instances.four_ports(), weeks=2)


@pytest.mark.slow
def test_our_default_is_the_reference_and_no_plan_undercuts_the_bound(small):
    reference = TESTBED.reference(small, None, seed=5)
    answer = TESTBED.solve(small, "auto", None)
    moves = containers.solve(small, scenarios=2).tables["moves"]
    pd.testing.assert_frame_equal(answer["moves"], moves.drop(columns=["aboard", "bound_for"]))
    assert TESTBED.check(small, answer, DEFAULT_TOLERANCE, 5).objective == reference.objective
    assert TESTBED.check(small, answer, DEFAULT_TOLERANCE, 6).objective != reference.objective
    # The plan that knows the scenarios which will price it.
    least, _ = extensive_form(Stages(small), list(common_scenarios.common_scenarios(small, 5)))
    assert 0.999 * least <= reference.bound <= least * (1 + 1e-9) < reference.objective
    assert reference.is_statistical
    assert "statistical" in reference.note


def test_without_time_the_bound_is_the_posterior_one(small):
    reference = TESTBED.reference(small, 1e-6, seed=5)
    assert "posterior bound" in reference.note
    assert 0 < reference.bound < reference.objective


@pytest.mark.parametrize("name", ["two-ports", "four-ports"])
def test_highs_solves_the_written_program_to_our_value(name, tmp_path):
    liner = next(instance for instance in TESTBED.printed if instance.name == name).build()
    (program,) = TESTBED.programs(liner, 4, 7)
    program.model.write_mps(tmp_path / "program.mps", [program.about])
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(tmp_path / "program.mps"))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(program.objective, rel=1e-9)
    if name == "two-ports":
        assert program.objective == pytest.approx(1330)
        return
    # Decomposition, on the sample that the file states, reaches that value too.
    assert "samples=4 and seed=7" in program.about
    stages, sample = Stages(liner), list(islice(scenarios.draw(liner, 7, scenarios.LEARNING), 4))
    stop = experiments.run_method(stages, "l-shaped-strong", Options(7, samples=4))[-1]
    assert least_cost(stages, sample, stop.flows, np.inf) == pytest.approx(program.objective, 1e-3)


@pytest.mark.parametrize("target", ["containers", "containers.p1", "containers.p3"])
def test_a_run_refuses_a_method_that_is_not_ours(cli, target, tmp_path):
    ran = cli("run", target, "--set", "methods=my-method", "--out", tmp_path / "run")
    assert (ran.code, "'my-method'" in ran.err) == (2, True)
    assert not (tmp_path / "run").exists()
