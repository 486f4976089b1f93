"""Our methods beside HiGHS and the paper's SPELL, and our solver of one scenario beside linprog."""

from functools import partial
from time import process_time

import numpy as np
import pandas as pd
from scipy.optimize import linprog

from repro._support.arrays import Floats
from repro.containers import instances
from repro.containers.evaluation import out_of_sample
from repro.containers.methods.catalogue import learn
from repro.containers.methods.options import Options
from repro.containers.model.network import Case
from repro.containers.recourse.pricing import CLOSE, EXACT
from repro.containers.two_stage.stages import Stages
from repro.papers.benchmark import Baseline, Benchmark, Growth, Measurement, SpeedUp
from repro.papers.containers.equal_cost import on_p1, on_p2
from repro.runner import Experiment, Results, Tables, Task, Whole, measure
from repro.runner.experiment import Key, Settings

_HIGHS = Baseline("HiGHS on the extensive form", "a general linear solver")
_PLAIN = Baseline("HiGHS on the plain extensive form", "a general linear solver")
_LINPROG = Baseline("SciPy's linprog", "a general linear solver")
_INTERIOR = Baseline("linprog's interior-point method", "a general linear solver")
_L_SHAPED = Baseline("strong L-shaped", "our best form of the classical method")
_SPELL = Baseline("SPELL", "the paper's method", of_paper=True)
_SHORT_WEEKS, _LONG_WEEKS = 4, 31


def _linprog(stages: Stages, case: Case, state: Floats, method: str) -> measure.Call:
    """A call that solves one scenario by linprog, whose matrices are built beforehand.

    Args:
        stages: The two-stage model.
        case: The scenario. With one size, its slots are bounds and need no rows.
        state: The containers that week 1 leaves.
        method: linprog's own.
    """
    network = stages.second
    nodes = case.balance[:, :-1].size
    bounds = np.column_stack([np.zeros(network.cost.size), network.upper(case)])
    right = network.row_bounds(case)[1] + stages.entry_of @ state
    slots = (network.matrix[nodes:], right[nodes:]) if network.is_shared else (None, None)
    rows = *slots, network.matrix[:nodes], right[:nodes]
    return lambda: linprog(network.cost.ravel(), *rows, bounds, method).fun


def _prepared(name: str, seed: int, count: int, weeks: int | None = None) -> tuple:
    """A synthetic network's model, some of its scenarios, and the state of its myopic plan.

    Args:
        name: P1, P2 or P3.
        seed: Draws the network and the scenarios.
        count: How many scenarios.
        weeks: The horizon, in place of the paper's.
    """
    stages = Stages(instances.synthetic(name, seed, weeks=weeks))
    (myopic,) = learn(stages, "myopic", Options())
    cases = [stages.second.case(drawn) for drawn in out_of_sample.unseen(stages.liner, seed, count)]
    return stages, cases, myopic.state


def _small_recourse(task: Task) -> Tables:
    stages, cases, _ = _prepared("P1", task.seed, task.settings["small_scenarios"])
    (start,) = learn(stages, "mean-value", Options())
    peers = [_linprog(stages, case, start.state, "highs") for case in cases]
    rivals: dict[str, measure.Call] = {
        "our": lambda: [stages.recourse(case, start.state)[0] for case in cases],
        "linprog": lambda: [solve() for solve in peers],
    }
    _assert_equal(rivals["our"](), rivals["linprog"]())
    return {"small": measure.race(rivals, task.settings["rounds"])}


def _large_recourse(task: Task) -> Tables:
    stages, (other, case), state = _prepared("P3", task.seed, 2, task.settings["large_weeks"])
    # The engine is laid out beforehand, as are linprog's matrices. A twin meets the same scenario.
    twin = Stages(stages.liner)
    for each in (stages, twin):
        each.recourse(other, state)
    rivals = {
        "our": lambda: stages.continuation(case, state, CLOSE).cost,
        "exact": lambda: twin.continuation(case, state, EXACT).cost,
        "interior": _linprog(stages, case, state, "highs-ipm"),
    }
    row: dict[str, float] = {}
    costs: list[object] = []
    for name, call in rivals.items():
        began = process_time()
        row[f"{name}_bytes"] = measure.peak_bytes(lambda call=call: costs.append(call()))  # type: ignore[misc]
        row[f"{name}_seconds"] = process_time() - began
    _assert_equal(costs[0], costs[2], CLOSE)
    _assert_equal(costs[1], costs[2])
    return {"large": pd.DataFrame([row])}


def _assert_equal(ours: object, peers: object, gap: float = 2 * EXACT) -> None:
    if not np.allclose(np.array(ours, float), np.array(peers, float), rtol=gap, atol=0):
        raise ArithmeticError(f"our recourse costs {ours}, and linprog's {peers}")


def _solve_each(stages: Stages, cases: list[Case], state: Floats) -> None:
    for case in cases:
        case.memory.clear()
        stages.continuation(case, state)


def _growth(task: Task) -> Tables:
    sizes = {"short": _SHORT_WEEKS, "long": _LONG_WEEKS}
    calls: dict[str, measure.Call] = {
        name: partial(_solve_each, *_prepared("P2", task.seed, 2, weeks))
        for name, weeks in sizes.items()
    }
    return {"growth": measure.race(calls, 1)}


_PARTS = {
    "small": _small_recourse,
    "large": _large_recourse,
    "p1": on_p1,
    "quality": on_p2,
    "growth": _growth,
}


def _measure(task: Task) -> Tables:
    return _PARTS[task.key["part"]](task)


def _keys(settings: Settings) -> list[Key]:
    return [{"part": part, "instance": n} for part in _PARTS for n in range(settings[part])]


def _of_plans(
    network: str, races: pd.DataFrame, ours: pd.Series, headline: bool
) -> list[Measurement]:
    """The speed-ups over HiGHS and SPELL, to the cost of the plan for one size of sample.

    Args:
        network: Its name in words.
        races: A row for each network that was drawn.
        ours: The time of our default method in each.
        headline: Whether the README shows them.
    """
    at = f"{network}, to the cost of the best plan for {races.samples.iloc[0]:,} scenarios"
    over_spell = races.spell_seconds / ours
    # A run that was cut short matters only if a longer one could have raised the median.
    is_cut_short = bool((over_spell[~races.spell_reached] <= over_spell.median()).any())
    return [
        SpeedUp.over(_HIGHS, at, races.extensive_seconds / ours, headline=headline),
        SpeedUp.over(_SPELL, at, over_spell, lower_bound=is_cut_short),
    ]


def _of_whole_methods(p1: pd.DataFrame, p2: pd.DataFrame) -> list[Measurement]:
    found: list[Measurement] = []
    for size, races in p1.groupby("samples"):
        is_largest = size == p1.samples.max()
        found += _of_plans("the small network P1", races, races.l_shaped_seconds, is_largest)
        if is_largest:
            over_plain = races.plain_seconds / races.l_shaped_seconds
            found.append(SpeedUp.over(_PLAIN, found[-1].problem, over_plain))
    ours = p2.refined_seconds.where(p2.refined_reached, np.inf)
    found += _of_plans("the middle network P2", p2, ours, headline=True)
    at = found[-1].problem
    return [*found, SpeedUp.over(_L_SHAPED, at, p2.l_shaped_seconds / ours, at_least=3)]


def _of_one_scenario(results: Results) -> list[Measurement]:
    small, large, growth = (results[part] for part in ("small", "large", "growth"))
    close, exact = (f"one scenario of P3, to a gap of {gap}" for gap in ("1e-4", "1e-7"))
    short, long = _SHORT_WEEKS - 1, _LONG_WEEKS - 1
    over_linprog = small.linprog_seconds / small.our_seconds
    return [
        SpeedUp.over(_LINPROG, "one scenario of P1", over_linprog, at_least=30),
        SpeedUp.over(_INTERIOR, close, large.interior_seconds / large.our_seconds, at_least=8),
        SpeedUp.over(_INTERIOR, exact, large.interior_seconds / large.exact_seconds, at_least=3),
        Growth.between(
            f"scenarios of P2, from {short} to {long} weeks",
            long / short,
            growth.long_seconds / growth.short_seconds,
        ),
        Measurement.of(f"Our time: {close}", "s", large.our_seconds),
        Measurement.of(f"Our peak memory: {close}", "MB", large.our_bytes / 1e6),
        Measurement.of(f"Peak memory of linprog: {close}", "MB", large.interior_bytes / 1e6),
    ]


def _measurements(results: Results) -> list[Measurement]:
    return [*_of_whole_methods(results["p1"], results["quality"]), *_of_one_scenario(results)]


BENCHMARK = Benchmark(
    Experiment(
        "containers.benchmark",
        "Our methods beside HiGHS and SPELL, and the recourse engines beside linprog",
        _measure,
        _keys,
        quick={
            **dict.fromkeys(_PARTS, 1),
            "small_scenarios": 20,
            "rounds": 1,
            "large_weeks": 4,
            "samples": 5,
            "iterations": 20,
            "scenarios": 10,
            "spell_iterations": 20,
            "p1_samples": (25,),
            "p1_spell_iterations": 40,
            "p1_scenarios": 50,
        },
        full={
            **{"small": 5, "large": 3, "p1": 3, "quality": 3, "growth": 1},
            "rounds": 3,
            "large_weeks": 12,
            "samples": 25,
            "iterations": 160,
            "scenarios": 60,
            "spell_iterations": 320,
            "p1_samples": (25, 200),
            "p1_spell_iterations": 2000,
            "p1_scenarios": 500,
        },
        timed=True,
        allowed={
            **dict.fromkeys(_PARTS, Whole(0)),
            "large_weeks": Whole(2),
            "scenarios": Whole(2),
            "p1_scenarios": Whole(2),
        },
    ),
    _measurements,
    method="**Whole methods.** A fast method has not won if its plan is poor, so we time each "
    "method until its plan is equally good. The peer is the *extensive form*: one large linear "
    "program that holds week 1 and a copy of the later weeks for each scenario of a sample. Its "
    "solution is the best plan for that sample. The cost to reach is that plan's *out-of-sample* "
    "cost, its mean over new scenarios (500 on P1, and 60 on P2). We draw three networks of each "
    "size. The samples of 200 on P1 and of 25 on P2 are those that `solve` takes by default.\n\n"
    "HiGHS gets the best formulation that we found. Like our own methods, it leaves out the days "
    "on which no vessel calls at a port, and it runs the dual simplex method without presolving "
    "on P1, and the interior-point method without crossover on P2. Its first-order method is "
    "faster on P2 only at tolerances that spoil the plan. One row shows the *plain* extensive form "
    "instead, with every day of the paper's model and HiGHS's default settings, as "
    "`--method extensive` solves it.\n\n"
    "On P1 our default is the strong L-shaped method, our best form of the classical "
    "cutting-plane method. It solves the same sample as HiGHS, to a gap of 1e-4, so the two plans "
    "differ very little, and we take the dearer one's cost as the cost to reach. On P2 our default "
    "is refined SPELL, our form of the paper's method, which learns from scenarios as they are "
    "drawn. The paper's own SPELL gets the curvature that we tuned for the chapter. We save the "
    "plans of both at checkpoints. The time of each is that of the first checkpoint at which its "
    "plan, and every later one, is cheap enough. That is known only in hindsight, which favours "
    "both forms of SPELL. The paper's form is stopped after 2,000 iterations on P1 and 320 on P2, "
    "and if it has not reached the cost by then, our speed-up is a lower bound. If refined SPELL "
    "had not reached it in 160 iterations, our speed-up would count as 0.\n\n"
    "**One scenario.** Every method but the extensive form spends most of its time on one task: "
    "to find the cost of the weeks after the first in a given scenario, and its subgradient. We "
    "time that task on a scenario that differs from the last one solved. SciPy's `linprog` gets "
    "the plain model, with its matrices built beforehand and no warm start. The two costs must "
    "agree to the relative gap that the row names, which our solver proves.",
    limit="On a network as small as P1 the extensive form is a small linear program, and there is "
    "little or nothing to gain by splitting it into scenarios. Its time grows faster than its "
    "sample, however, and it must hold the whole sample in memory.\n\n"
    "Our methods spend most of their time on solving the scenarios. On P3, over half of that goes "
    "to the first-order method that finds a price (a Lagrange multiplier) for the shared slots, "
    "and the minimum-cost flows of the separate sizes take most of the rest. The linear program of "
    "week 1 takes a fifth of an iteration there, and most of an iteration on a small network with "
    "one container size. A long horizon with few free slots is the worst case, because the "
    "first-order method needs more steps for each week. The speed-ups on P2 vary widely with the "
    "luck of the sample, since a poor sample sets a cost that is easy to reach.",
)
