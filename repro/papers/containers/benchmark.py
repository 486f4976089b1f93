"""Our solver of one scenario beside SciPy's linprog, and refined SPELL beside L-shaped."""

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
from repro.papers.benchmark import Benchmark, Measurement
from repro.papers.containers.experiments import run_method
from repro.runner import Experiment, Results, Tables, Task, Whole, measure
from repro.runner.experiment import Key, Settings

_CHECKPOINTS = (10, 20, 30, 40, 60, 80, 120, 160, 240)
_MOST_CUTS = 1000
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


def _to_equal_quality(task: Task) -> Tables:
    """If refined SPELL never gets there, its time is infinite."""
    liner, settings = instances.synthetic("P2", task.seed), task.settings
    options = Options(task.seed, _MOST_CUTS, settings["samples"])
    (cuts,) = run_method(Stages(liner), "l-shaped-strong", options)
    stages = Stages(liner)
    options = Options(task.seed, settings["iterations"])
    stops = run_method(stages, "spell-refined", options, _CHECKPOINTS)
    sample = out_of_sample.unseen(liner, task.seed, settings["scenarios"])
    target, *costs = out_of_sample.costs_of(stages, [s.flows for s in (cuts, *stops)], sample).mean(
        axis=1
    )
    stays_as_good = np.maximum.accumulate(costs[::-1])[::-1] <= target
    seconds = [stop.seconds for stop, good in zip(stops, stays_as_good, strict=True) if good]
    row = {"l_shaped_seconds": cuts.seconds, "our_seconds": min(seconds, default=np.inf)}
    return {"quality": pd.DataFrame([row | {"cost": target}])}


_PARTS = {
    "small": _small_recourse,
    "large": _large_recourse,
    "quality": _to_equal_quality,
    "growth": _growth,
}


def _measure(task: Task) -> Tables:
    return _PARTS[task.key["part"]](task)


def _keys(settings: Settings) -> list[Key]:
    return [{"part": part, "instance": n} for part in _PARTS for n in range(settings[part])]


def _measurements(results: Results) -> list[Measurement]:
    small, large, quality, growth = (results[part] for part in _PARTS)
    close, exact = (f"a P3 scenario with shared slots, to {gap}" for gap in ("1e-4", "1e-7"))
    return [
        Measurement.of(
            f"Speed-up over linprog's interior-point method: {close}",
            "×",
            large.interior_seconds / large.our_seconds,
            at_least=8,
            rival="peer",
        ),
        Measurement.of(
            "Speed-up over linprog: a P1 recourse",
            "×",
            small.linprog_seconds / small.our_seconds,
            at_least=30,
            rival="peer",
        ),
        Measurement.of(
            f"Speed-up over linprog's interior-point method: {exact}",
            "×",
            large.interior_seconds / large.exact_seconds,
            at_least=3,
        ),
        Measurement.of(
            "Speed-up over the strong L-shaped method: refined SPELL to the same quality on P2",
            "×",
            quality.l_shaped_seconds / quality.our_seconds,
            at_least=3,
            rival="peer",
        ),
        Measurement.of(f"Our time: {close}", "s", large.our_seconds),
        Measurement.of(f"Our peak memory: {close}", "MB", large.our_bytes / 1e6),
        Measurement.of("The interior-point method's peak memory", "MB", large.interior_bytes / 1e6),
        Measurement.of(
            "Growth in time: a P2 recourse, from 3 to 30 weeks",
            "×",
            growth.long_seconds / growth.short_seconds,
        ),
    ]


BENCHMARK = Benchmark(
    Experiment(
        "containers.benchmark",
        "The recourse engines beside linprog, and refined SPELL beside L-shaped",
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
        },
        full={
            **{"small": 5, "large": 3, "quality": 3, "growth": 1},
            "rounds": 3,
            "large_weeks": 12,
            "samples": 25,
            "iterations": _CHECKPOINTS[-1],
            "scenarios": 60,
        },
        timed=True,
        allowed={
            **dict.fromkeys(_PARTS, Whole(0)),
            "large_weeks": Whole(2),
            "scenarios": Whole(2),
        },
    ),
    _measurements,
    method="Every method spends most of its time on one task: to find the cost of the weeks after "
    "the first in a given scenario (the recourse cost), and its subgradient. We time that task on "
    "a scenario that differs from the last one solved. The peer, SciPy's `linprog`, gets the same "
    "model, with its matrices built beforehand and no warm start. The two costs must agree to the "
    "relative gap that the row names, which our solver proves.\n\n"
    "One row compares whole methods. Refined SPELL is our form of the paper's method, which learns "
    "from scenarios as they are drawn. The strong L-shaped method is our best form of the "
    "classical cutting-plane method. It has a sample of 25 scenarios, keeps a simplex basis for "
    "each, and stops at a gap of 1e-4. We save refined SPELL's plan at several checkpoints, up to "
    "240 iterations, and find the mean cost of every plan on 60 new scenarios. SPELL's time is "
    "that of the first checkpoint at which its plan, and every later one, is as cheap as the "
    "L-shaped method's. If there were no such checkpoint, the speed-up would count as 0.",
    limit="Solving the scenarios takes most of the time. On P3, over half of that goes to the "
    "first-order method that finds a price (a Lagrange multiplier) for the shared slots, and the "
    "minimum-cost flows of the separate sizes take most of the rest. The linear program of week 1 "
    "takes a fifth of an iteration there, and most of an iteration on a small network with one "
    "container size. A long horizon with few free slots is the worst case, because the first-order "
    "method needs more steps for each week. Refined SPELL's lead varies widely with the luck of "
    "the L-shaped method's sample.",
)
