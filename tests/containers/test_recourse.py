"""The engines that solve one scenario."""

from dataclasses import replace
from itertools import islice

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from repro import containers
from repro.containers import instances
from repro.containers.evaluation import out_of_sample
from repro.containers.methods.options import count_arcs
from repro.containers.model import noise, scenarios
from repro.containers.model.contraction import Contracted
from repro.containers.recourse import by_size, engine, pricing, simplex
from repro.containers.recourse.by_size import BySize
from repro.containers.recourse.first_order import FirstOrder
from repro.containers.two_stage.stages import Stages

seeded = settings(max_examples=20, deadline=None, derandomize=True, database=None)
seeds = st.integers(0, 10**6)


def a_scenario(liner):
    return next(out_of_sample.unseen(liner, 0, 1))


@pytest.mark.parametrize("seed", range(8))
def test_hindsight_costs_what_the_plain_model_does(random_liner, reference, seed):
    liner = random_liner(seed)
    scenario = a_scenario(liner)
    assert Stages(liner).hindsight(scenario)[0] == pytest.approx(reference(liner, [scenario]), 1e-7)


def contracted(liner):
    full = Stages(liner).whole
    network, case = Contracted(full), full.case(a_scenario(liner))
    return network, network.case(case), case


@pytest.fixture
def as_if_large(monkeypatch):
    monkeypatch.setattr(by_size, "COMPILED_FROM_NODES", 0)
    for name in ("CONTRACTED_FROM_NODES", "TANGENTS_PRICED_FROM", "PRICED_FROM"):
        monkeypatch.setattr(engine, name, 1)


@seeded
@given(seeds, st.booleans())
def test_engines_agree_after_contraction_and_their_flows_are_feasible(random_liner, seed, dear):
    """Where storage is dear, a port gains by being rid of containers."""
    liner = random_liner(seed)
    holding = liner.ports["holding_cost"] * (40 if dear else 1)
    network, own, case = contracted(replace(liner, ports={**liner.ports, "holding_cost": holding}))
    full = network.full
    optimum, (lower, upper) = simplex.Simplex(full).solve(case).cost, full.row_bounds(case)
    for kind in [simplex.Simplex, pricing.Pricing, *[BySize] * (not network.is_shared)]:
        cost, flow, _, bound = kind(network).solve(own)
        flow = network.expanded(flow, case.balance)
        rows = full.matrix @ flow.ravel()
        assert [cost, bound, (full.cost * flow).sum()] == pytest.approx([optimum] * 3, rel=2e-7)
        assert (flow >= -1e-6).all()
        assert ((lower - 1e-5 <= rows) & (rows <= upper + 1e-5)).all()


@pytest.mark.parametrize("seed", range(15))
def test_our_network_simplex_agrees_with_lemon_from_any_earlier_tree(
    random_liner, monkeypatch, seed
):
    liner, random = random_liner(seed, variation=1.0), np.random.default_rng(seed)
    network = Contracted(Stages(liner).whole)
    lemon = BySize(network)
    monkeypatch.setattr(by_size, "COMPILED_FROM_NODES", 0)
    ours = BySize(network)
    for scenario in out_of_sample.unseen(liner, 0, 8):
        case, prices = network.case(network.full.case(scenario)), random.integers(0, 99, 1)
        prices = prices * random.integers(0, 2, len(case.slots))
        found, expected = (each.solve(case, prices=prices) for each in (ours, lemon))
        priced = [f.cost + prices @ network.teu_on_legs(f.flow) for f in (found, expected)]
        assert priced[0] == pytest.approx(priced[1], rel=1e-9)
        rows = (network.matrix @ found.flow.ravel())[: -len(prices)]
        assert rows == pytest.approx(case.balance[:, :-1].ravel(), abs=1e-6)
        assert (found.flow.ravel() <= network.upper(case) + 1e-6).all()


@pytest.mark.parametrize("is_large", [False, True])
@pytest.mark.parametrize("sizes", [1, 2])
@pytest.mark.parametrize("seed", range(4))
def test_tangents_lie_under_the_cost_and_near_it(random_liner, request, is_large, sizes, seed):
    liner, random = random_liner(seed, sizes), np.random.default_rng(seed)
    exact = Stages(liner)
    count = len(exact.state_columns)
    states = 40 * random.random((4, count)) * (random.random((4, count)) > 0.3)
    costs = [exact.continuation(exact.second.case(a_scenario(liner)), s).cost for s in states]
    if is_large:
        request.getfixturevalue("as_if_large")
    stages = Stages(liner)
    case = stages.second.case(a_scenario(liner))
    for state, cost in zip(states, costs, strict=True):
        height, slope = stages.recourse(case, state, recurs=seed % 2)
        assert height == pytest.approx(cost, rel=2e-3 if is_large and sizes > 1 else 1e-7)
        assert (height + (states - state) @ slope <= np.multiply(costs, 1 + 2e-7)).all()


@pytest.mark.parametrize("seed", range(6))
def test_a_priced_plan_passes_its_check_with_or_without_threads(
    random_liner, as_if_large, monkeypatch, seed
):
    monkeypatch.setattr("repro.containers.two_stage.trial.THREADED_FROM_ARCS", 0)
    liner, effort = random_liner(seed, 2), {"iterations": 3, "scenarios": 3}
    one, two = (containers.solve(liner, "spell-refined", threads=n, **effort) for n in (1, 2))
    assert containers.check(liner, two)
    assert (*one.costs, *one.posterior) == (*two.costs, *two.posterior)


def test_pricing_proves_its_gap_on_p2(monkeypatch):
    network, case, _ = contracted(instances.synthetic("P2", 1, "exponential"))
    optimum = simplex.Simplex(network).solve(case).cost
    assert BySize(network).solve(case).cost < optimum
    # Pricing must close each gap itself, and the wider one with no linear program.
    monkeypatch.setattr(pricing, "Simplex", None)
    assert pricing.Pricing(network).solve(case).cost == pytest.approx(optimum, rel=pricing.EXACT)
    monkeypatch.setattr(pricing, "Model", None)
    cost, _, _, bound = pricing.Pricing(network).solve(case, gap=pricing.CLOSE)
    assert cost * (1 - pricing.CLOSE) <= bound <= optimum * (1 + 1e-9) <= cost * (1 + 2e-9)


@pytest.mark.parametrize("seed", range(20))
def test_the_first_order_method_alone_nears_the_optimum(random_liner, seed):
    # Pricing would mend a wrong estimate, and only be slower.
    network, case, _ = contracted(random_liner(seed))
    method = FirstOrder(network)
    flow, _, prices = method.on_arcs(method.approach(case, 0.0, 1000))
    optimum = simplex.Simplex(network).solve(case).cost
    cost, apart, *_ = BySize(network).solve(case, prices=np.maximum(prices, 0))
    bound = cost + prices @ (network.teu_on_legs(apart) - case.slots)
    assert bound == pytest.approx(optimum, rel=1e-3)
    assert (network.teu_on_legs(flow) <= case.slots + 0.5).all()


def test_pricing_needs_no_linear_program_where_no_leg_fills(monkeypatch):
    network, case, _ = contracted(instances.synthetic("P2", 1, weeks=2))
    limits = case.limits.copy()
    limits[:, : len(case.slots)] = 1e6 / network.teu[:, None]
    roomy = replace(case, slots=0 * case.slots + 1e6, limits=limits)
    expected = simplex.Simplex(network).solve(roomy).cost
    monkeypatch.setattr(pricing, "Model", None)
    assert pricing.Pricing(network).solve(roomy).cost == pytest.approx(expected)


def test_pricing_falls_back_on_the_simplex_method(monkeypatch):
    network, case, _ = contracted(instances.synthetic("P2", 1, weeks=2))
    monkeypatch.setattr(pricing, "ROUNDS", 0)
    monkeypatch.setattr(pricing, "PROOF_STEPS", (1,))
    expected = simplex.Simplex(network).solve(case).cost
    assert pricing.Pricing(network).solve(case).cost == pytest.approx(expected)


def test_split_slots_are_feasible_and_dearer(example):
    scenario, split = a_scenario(example), Stages(example, split=True).whole
    case = split.case(scenario)
    cost, flow, *_ = engine.Engine(split).solve(case)
    assert (split.teu_on_legs(flow) <= case.slots).all()
    assert cost > Stages(example).hindsight(scenario)[0]


@pytest.mark.parametrize(
    ("name", "shape"), {"P1": (9, 5, 1, 2), "P2": (30, 17, 2, 6), "P3": (56, 34, 4, 12)}.items()
)
def test_instances_have_the_sizes_of_table_2(name, shape):
    liner = instances.synthetic(name)
    index = liner.index
    assert (len(index.ports), len(index.services), len(index.sizes), liner.weeks) == shape
    assert count_arcs(liner) == Stages(liner).whole.cost.size
    printed = instances.rotations().weeks.head(shape[1])
    assert ((printed == liner.services["weeks"]) | printed.isna()).all()


@pytest.mark.parametrize("distribution", ["normal", "exponential", "uniform"])
def test_distributions_share_their_mean_and_variation(distribution):
    liner = instances.synthetic("P1", distribution=distribution, variation=0.2)
    demand = np.array([s.demand for s in islice(scenarios.draw(liner, 0, 0), 500)])
    ratio = demand / liner.by_port("demand")
    assert (ratio[:, 0] == 1).all()
    assert (ratio[:, 1].mean(), ratio[:, 1].std()) == pytest.approx((1, 0.2), abs=0.015)


@pytest.mark.parametrize("variation", [0.05, 0.6, 1, 2, 10])
@pytest.mark.parametrize("distribution", ["normal", "exponential", "uniform"])
def test_a_large_variation_keeps_the_mean_and_the_deviation(distribution, variation):
    drawn = noise.factors(distribution, variation, np.random.default_rng(0), (400_000,))
    assert drawn.min() >= 0
    assert drawn.mean() == pytest.approx(1, abs=0.006 * variation)
    assert drawn.std() == pytest.approx(variation, rel=0.03)


def test_plans_are_judged_on_other_scenarios_than_they_learn_from(example):
    learnt = next(scenarios.draw(example, 0, scenarios.LEARNING))
    assert (learnt.demand[1:] != a_scenario(example).demand[1:]).any()
