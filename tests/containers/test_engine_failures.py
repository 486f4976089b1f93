"""A solver library that fails must never give a plan, unless another sound route does."""

from dataclasses import replace

import numpy as np
import pytest

from repro import EngineError, containers
from repro.containers import instances
from repro.containers.evaluation import out_of_sample
from repro.containers.model.contraction import Contracted
from repro.containers.recourse import pricing
from repro.containers.recourse.first_order import Estimate, FirstOrder
from repro.containers.recourse.simplex import Simplex
from repro.containers.two_stage.stages import Stages
from repro.engines.highs import Model
from repro.engines.min_cost_flow import MinCostFlow

ENDS = ("error", "infeasible", "unbounded", "stopped")


def ending_as(end):
    real = Model.solve

    def solve(model, time_limit=None):
        if end == "error":
            raise EngineError("injected")
        return replace(real(model), status=end)

    return solve


@pytest.fixture
def crowded(example):
    """A network and a scenario in which the sizes compete for slots."""
    network, scenario = Stages(example).whole, next(out_of_sample.unseen(example, 0, 1))
    case = network.case(scenario._replace(slots=np.full_like(scenario.slots, 30)))
    return Contracted(network), Contracted(network).case(case)


@pytest.mark.parametrize("end", ENDS)
@pytest.mark.parametrize("method", containers.METHODS)
def test_no_method_answers_when_highs_fails(two_ports, monkeypatch, method, end):
    monkeypatch.setattr(Model, "solve", ending_as(end))
    with pytest.raises(EngineError):
        containers.solve(two_ports, method, iterations=2, samples=2, scenarios=2)


def test_a_flow_that_is_called_infeasible_is_an_error(two_ports, monkeypatch):
    monkeypatch.setattr(MinCostFlow, "solve", lambda *_: None)
    with pytest.raises(EngineError):
        containers.solve(two_ports, "myopic")


@pytest.mark.parametrize("end", ENDS)
def test_pricing_falls_back_on_the_simplex_method_and_no_further(crowded, monkeypatch, end):
    network, case = crowded
    expected, solve = Simplex(network).solve(case).cost, ending_as(end)
    shape = network.cost.shape
    nonsense = Estimate(np.full(shape, np.nan), np.full(shape, np.nan), np.nan * case.slots)
    monkeypatch.setattr(FirstOrder, "on_arcs", lambda *_: nonsense)
    assert pricing.Pricing(network).solve(case).cost == pytest.approx(expected)
    monkeypatch.setattr(pricing, "Model", type("Failing", (Model,), {"solve": solve}))
    assert pricing.Pricing(network).solve(case).cost == pytest.approx(expected)
    monkeypatch.setattr(Model, "solve", solve)
    with pytest.raises(EngineError):
        pricing.Pricing(network).solve(case)


@pytest.mark.parametrize("end", ENDS)
def test_a_failed_projection_leaves_the_plan_of_spell_non(monkeypatch, end):
    liner, solve, calls = instances.synthetic("P1", 100), ending_as(end), []

    def spoil(model, _):
        model.solve = lambda *_: calls.append(end) or solve(model)

    monkeypatch.setattr(Model, "set_hessian", spoil)
    spell, plain = (
        containers.solve(liner, method, iterations=150, scenarios=2)
        for method in ("spell", "spell-non")
    )
    assert calls
    assert spell.load.tolist() == plain.load.tolist()
