"""A failing engine must give an error or a sound answer, and never a wrong one."""

from itertools import count

import numpy as np
import pytest

from repro import EngineError, flows
from repro.engines.min_cost_flow import MinCostFlow
from repro.flows.instances import example


def fail_on(calls, monkeypatch, failure):
    solve, number = MinCostFlow.solve, count()
    monkeypatch.setattr(
        MinCostFlow, "solve", lambda *given: failure() if next(number) in calls else solve(*given)
    )


def crash():
    raise EngineError("injected")


@pytest.mark.parametrize("method", flows.METHODS)
def test_a_crash_reaches_the_user(method, monkeypatch):
    fail_on({0}, monkeypatch, crash)
    with pytest.raises(EngineError, match="injected"):
        flows.solve(example("3.1"), method)


@pytest.mark.parametrize("calls", [{0, 1}, {0, 1, 2}])
def test_a_false_report_of_infeasibility_is_not_passed_on(calls, monkeypatch):
    fail_on(calls, monkeypatch, lambda: None)
    with pytest.raises(EngineError, match="neither a flow nor a shortfall"):
        flows.solve(example("3.1"))


def test_a_warm_solve_that_finds_no_circulation_is_an_error(monkeypatch):
    monkeypatch.setattr("repro.flows.discretisation.static_network.reoptimise", lambda *_: None)
    fail_on({1}, monkeypatch, lambda: None)
    with pytest.raises(EngineError, match="no circulation"):
        flows.solve(example("3.1"), "uniform")


def test_a_local_solve_that_gives_up_is_an_error(monkeypatch):
    monkeypatch.setattr("repro.flows.ours.warm_solver.reoptimise", lambda *_: None)
    with pytest.raises(EngineError, match="gave up"):
        flows.solve(example("3.1"))


@pytest.mark.parametrize("error", [RuntimeError, np.linalg.LinAlgError])
def test_the_default_goes_on_by_refinement_if_least_squares_fails(error, monkeypatch):
    def fail(*_, **__):
        raise error

    monkeypatch.setattr("repro.flows.ours.breakpoints.nnls", fail)
    network = example("3.2")
    plan = flows.solve(network, gap=1e-6)
    assert plan.bound <= 141516 / 1375 <= plan.objective * (1 + 1e-12)
    assert plan.status == "optimal"
    assert flows.check(network, plan)
