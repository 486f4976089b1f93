from dataclasses import replace
from itertools import islice

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

from repro import containers
from repro.containers import instances
from repro.containers.methods.catalogue import learn
from repro.containers.methods.options import Options
from repro.containers.model import scenarios
from repro.containers.peers.extensive_form import extensive_form
from repro.containers.published import l_shaped
from repro.containers.two_stage.cuts import tangents_of
from repro.containers.two_stage.separable import Parabolas
from repro.containers.two_stage.stages import Stages
from repro.errors import InputError, TimeLimitError

NEAR = (34, 35, 36)
QUICK = {"iterations": 15, "samples": 3, "scenarios": 4}


def sample_of(liner, count):
    return list(islice(scenarios.draw(liner, 0, scenarios.LEARNING), count))


def sampled_cost(stages, state, sample):
    model = stages.first_week()
    model.set_bounds(stages.state_columns, np.maximum(state - 1e-9, 0), state + 1e-9)
    later = [stages.recourse(stages.second.case(scenario), state)[0] for scenario in sample]
    return model.solve().objective + np.mean(later)


@pytest.mark.parametrize(
    ("method", "shipped"),
    [("myopic", 0), ("extensive", 35), ("l-shaped", 35), ("l-shaped-strong", 35), ("auto", 35)],
)
def test_two_ports_by_hand(two_ports, method, shipped):
    """Shipping costs 30 and a shortage 80, so ship until the chance of one is under 3/8."""
    plan = containers.solve(two_ports, method)
    demand = np.sort(plan.posterior / 30)
    assert demand == pytest.approx([7, 21, 35, 49])
    assert plan.load.tolist() == [[shipped, 0]]
    assert np.sort(plan.costs) == pytest.approx(30 * shipped + 80 * np.maximum(demand - shipped, 0))
    assert (plan.margin, plan.status == "optimal") == (0, method == "auto")
    short = plan.tables["ports"].set_index("port").expected_short_later["Qingdao"]
    assert short == pytest.approx(np.maximum(demand - shipped, 0).mean(), abs=0.05)


@pytest.mark.parametrize(
    ("method", "shipped"),
    [("spell", (34, 36)), ("spell-non", (34, 36)), ("shape", NEAR), ("spell-refined", NEAR)],
)
def test_learning_ends_next_to_the_optimum_of_two_ports(two_ports, method, shipped):
    assert containers.solve(two_ports, method, iterations=600, scenarios=2).load[0, 0] in shipped


@pytest.mark.parametrize("seed", range(5))
def test_l_shaped_equals_the_extensive_form(random_liner, reference, seed):
    liner = random_liner(seed)
    stages, sample = Stages(liner), sample_of(liner, 3)
    optimum, solved = extensive_form(stages, sample)
    assert optimum == pytest.approx(reference(liner, sample), rel=1e-7)
    *_, textbook = learn(stages, "l-shaped", Options(samples=3, gap=1e-8))
    *_, strong = learn(stages, "l-shaped-strong", Options(samples=3, gap=1e-9))
    for iterate in (solved, textbook, strong):
        assert sampled_cost(stages, iterate.state, sample) == pytest.approx(optimum, rel=1e-6)


@settings(max_examples=40, deadline=None, derandomize=True, database=None)
@given(st.integers(0, 10**6), st.sampled_from(containers.METHODS[2:]), st.booleans())
def test_plans_pass_their_check_and_never_beat_hindsight(random_liner, seed, method, split):
    liner = random_liner(seed, distribution=("normal", "exponential", "uniform")[seed % 3])
    plan = containers.solve(liner, method, split_slots=split, **QUICK)
    assert containers.check(liner, plan), containers.check(liner, plan)
    assert (plan.costs >= plan.posterior * (1 - 1e-7)).all()
    assert plan.bound is None
    assert ("fixed share" in plan.message) == (split and len(liner.index.sizes) > 1)


@pytest.mark.parametrize("delta", [0.5, 2.0, 7.0])
def test_moving_breakpoints_find_the_minimum_over_all_of_them(example, delta):
    stages, random = Stages(example), np.random.default_rng(0)
    count = len(stages.state_columns)
    centre = stages.hindsight(scenarios.whole(scenarios.forecast(example)))[1].state
    moving, points = Parabolas(stages, centre, 0.7, delta), np.arange(0, 500, delta)
    values = 0.7 * (points - centre[:, None]) ** 2
    slopes = np.diff(values) / delta
    every = stages.first_week()
    every.add_columns(slopes.ravel(), sparse.csc_array((every.shape[0], slopes.size)), 0, delta)
    sums = sparse.kron(sparse.eye_array(count), np.ones((1, slopes.shape[1])))
    every.add_rows(sparse.hstack([stages.state_of, -sums]), 0, 0)
    for linear in random.uniform(-300, 50, (3, count)):
        flows = moving.minimise(linear)
        state = flows[stages.state_columns]
        bent = sum(np.interp(x, points, row) - row[0] for x, row in zip(state, values, strict=True))
        every.set_costs(stages.state_columns, stages.cost[stages.state_columns] + linear)
        assert stages.cost @ flows + linear @ state + bent == pytest.approx(every.solve().objective)


def test_spell_is_spell_non_until_it_projects():
    liner, options = instances.synthetic("P1", 100), Options(iterations=150)
    spell, plain = (
        list(learn(Stages(liner), method, options)) for method in ("spell", "spell-non")
    )
    first = next(k for k, iterate in enumerate(spell) if iterate.projections)
    same = [np.array_equal(a.state, b.state) for a, b in zip(spell, plain, strict=True)]
    assert all(same[:first])
    assert not same[first]
    assert plain[-1].projections == 0
    model, stages = Stages(liner).first_week(), Stages(liner)
    model.set_bounds(stages.state_columns, spell[first].state - 1e-6, spell[first].state + 1e-6)
    assert model.solve().status == "optimal"


def test_the_first_cut_is_at_the_start(example):
    stages, sample = Stages(example), sample_of(example, 3)
    (start,) = learn(stages, "mean-value", Options())
    first, *_, last = l_shaped.l_shaped(stages, tangents_of(stages, sample), start.state, 1e-8)
    assert first.state == pytest.approx(start.state, abs=1e-5)
    optimum, _ = extensive_form(stages, sample)
    assert sampled_cost(stages, last.state, sample) == pytest.approx(optimum, rel=1e-6)


@pytest.mark.parametrize(
    ("one", "other", "above", "either_side"),
    [(34, 35, True, True), (34, 36, False, True), (33, 34, False, True), (33, 35, False, False)],
)
def test_the_two_readings_of_the_slope_at_a_breakpoint(two_ports, one, other, above, either_side):
    stages = Stages(two_ports)
    ones = np.ones(len(stages.state_columns))
    parabolas = Parabolas(stages, 0 * ones, 1.0, 2.0)
    found = [parabolas.has_same_slopes(one * ones, other * ones, side) for side in (False, True)]
    assert found == [above, either_side]


def test_spell_stops_when_its_slopes_settle(two_ports):
    options = Options(iterations=1000, slope_change=20.0)
    assert 50 < len(list(learn(Stages(two_ports), "spell", options))) < 1000


@pytest.mark.parametrize(
    ("method", "name", "loose"), [("l-shaped", "gap", 0.9), ("spell", "slope_change", 1e6)]
)
def test_tolerance_is_the_older_name_of_both_stopping_rules(example, method, name, loose):
    new, old, unset = (
        containers.solve(example, method, scenarios=2, samples=5, **rule).load.tolist()
        for rule in ({name: loose}, {"tolerance": loose}, {})
    )
    assert new == old != unset
    with pytest.raises(InputError, match="older name"):
        containers.solve(example, method, tolerance=0.1, **{name: loose})


def test_a_certain_problem_is_solved_with_a_bound(random_liner, reference):
    liner = random_liner(3, sizes=1, variation=0)
    liner = replace(liner, sizes={**liner.sizes, "teu": 1.0})
    plan = containers.solve(liner)
    assert (plan.method, plan.status) == ("exact", "optimal")
    assert plan.objective == pytest.approx(reference(liner, sample_of(liner, 1)))


def test_a_time_limit_still_gives_a_checked_plan(example):
    plan = containers.solve(example, "spell", iterations=10**9, scenarios=10**9, time_limit=1e-9)
    assert len(plan.costs) == 2
    assert "time limit" in plan.message
    assert containers.check(example, plan)
    with pytest.raises(TimeLimitError):
        containers.solve(example, "extensive", time_limit=1e-9)


def test_comparison_is_paired(example):
    plans = [containers.solve(example, m, iterations=40, scenarios=20) for m in ("myopic", "spell")]
    myopic, spell = containers.compare(plans).itertuples()
    assert (spell.above_best, spell.best_margin) == (0, 0)
    assert myopic.above_best == pytest.approx(100 * (plans[0].objective / plans[1].objective - 1))
    assert 0 < spell.bound_margin < spell.above_bound < myopic.above_bound
    with pytest.raises(InputError, match="different scenarios"):
        containers.compare([plans[0], containers.solve(example, "myopic", seed=1, scenarios=20)])


@pytest.mark.parametrize("seed", range(6))
def test_the_rolling_horizon_conserves_containers(random_liner, seed):
    liner = random_liner(seed)
    weeks = containers.simulate(liner, 5, "spell-refined", iterations=5)
    at_first = liner.ports["stock"].sum() + liner.aboard["containers"].sum()
    gained = (weeks.supply - weeks.demand + weeks.short).cumsum()
    assert (weeks.in_stock + weeks.at_sea).tolist() == (at_first + gained).tolist()


def test_replanning_beats_myopia_on_the_same_weeks(example):
    myopic, ahead = (containers.simulate(example, 6, m, samples=20) for m in ("myopic", "auto"))
    assert myopic.demand.tolist() == ahead.demand.tolist()
    assert ahead.cost.sum() < myopic.cost.sum()


def test_cuts_that_have_not_converged_say_so(two_ports):
    stopped, ended = (containers.solve(two_ports, "l-shaped", iterations=n) for n in (2, 50))
    assert "not converged" in stopped.message
    assert "not converged" not in ended.message
