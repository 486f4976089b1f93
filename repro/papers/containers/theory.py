"""Searches for counterexamples to §3 and the appendix, on the two-port problem."""

from itertools import islice, pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from repro.containers import instances
from repro.containers.methods.catalogue import learn
from repro.containers.methods.options import Options
from repro.containers.model import scenarios
from repro.containers.published.figure_3_spell import spell
from repro.containers.two_stage.stages import Stages
from repro.papers.containers import one_variable
from repro.papers.containers.one_variable import SHIPPING, SHORTAGE, Reading, Step, best_shipment
from repro.runner import Experiment, Tables, Task, grid, remembered
from repro.runner.experiment import Key, Settings

# Containers. A plan this near rounds to the optimum.
NEAR = 0.5
# The constants of the assumptions, where c = 1 and δ = 2. No subgradient is larger than c₁ of
# (A.3). Each breakpoint adds 4 to the slope, and two points more than δ apart have one between
# them for every 4 containers at least, so (A.6) holds with b = 1.
LARGEST_SUBGRADIENT, B = max(SHIPPING, SHORTAGE - SHIPPING), 1.0
SEARCH_RUNS, SEARCH_ITERATIONS = 2, 400
_FLOAT_NOISE = 1e-7


class Variant(NamedTuple):
    """One way to read Steps 5 and 6 of Figure 3."""

    description: str
    slope: Reading
    holds_subgradient: bool


# With the slope above, SPELL never projects in this problem, so Step 6 makes no difference.
VARIANTS = {
    "held": Variant("either slope at a breakpoint, and the subgradient held", "appendix", True),
    "redrawn": Variant("either slope at a breakpoint, and a new subgradient", "appendix", False),
    "above": Variant("the slope above a breakpoint", "above", False),
}


class Sides(NamedTuple):
    """An inequality that should say left ≤ right, between the starts of two passes."""

    left: float
    right: float
    first: Step
    second: Step

    @property
    def holds(self) -> bool:
        return self.left <= self.right + _FLOAT_NOISE


def run(variant: str, iterations: int, seed: int) -> list[Step]:
    """SPELL on the problem with one variable.

    Args:
        variant: One of `VARIANTS`.
        iterations: How many.
        seed: Decides the demands.
    """
    _, slope, holds = VARIANTS[variant]
    return one_variable.run_spell(iterations, seed, slope, holds_subgradient=holds)


@remembered
def short_runs(variant: str, seed: int) -> list[list[Step]]:
    """Those in which the lemmas and Proposition 1 are tried."""
    seeds = range(SEARCH_RUNS * seed, SEARCH_RUNS * (seed + 1))
    return [run(variant, SEARCH_ITERATIONS, each) for each in seeds]


def _shipments_on_network(variant: Variant, options: Options) -> list[float]:
    stages = Stages(instances.two_ports())
    (start,) = learn(stages, "mean-value", options)
    drawn = scenarios.draw(stages.liner, options.seed, scenarios.LEARNING)
    iterates = spell(
        *(stages, islice(drawn, options.iterations), start.state),
        *(options.curvature, options.delta, options.slope_change),
        projects=True,
        either_side=variant.slope == "appendix",
        holds_subgradient=variant.holds_subgradient,
    )
    is_at_sea = np.isin(stages.state_arcs, stages.first.legs)
    return [float(iterate.state[is_at_sea].sum()) for iterate in iterates]


def _limit(task: Task) -> Tables:
    variant, iterations = task.key["variant"], task.settings["iterations"]
    seed = task.shared_seed("two ports", task.key["run"])
    if task.key["form"] == "network":
        shipped = _shipments_on_network(VARIANTS[variant], Options(seed, iterations))
    else:
        shipped = [step.x for step in run(variant, iterations, seed)]
    distance = max(abs(x - best_shipment()) for x in shipped[-iterations // 10 :])
    return {"ends": pd.DataFrame([{"last": shipped[-1], "distance": distance}]).round(3)}


def _keys(settings: Settings) -> list[Key]:
    return grid(form=("one variable", "network"), variant=VARIANTS, run=range(settings["runs"]))


LIMIT = Experiment(
    "containers.limit",
    "Where SPELL ends on the two-port problem, under each reading of Steps 5 and 6",
    _limit,
    _keys,
    quick={"runs": 1, "iterations": 40},
    full={"runs": 10, "iterations": 4000},
)


def _passes(steps: list[Step]) -> list[tuple[Step, Step]]:
    return list(pairwise(step for step in steps if step.begins_pass))


def lemma_1(steps: list[Step]) -> list[Sides]:
    """Inequality (A.4), in the case that (A.23) uses."""
    return [
        Sides(a.alpha * a.subgradient * (a.x - b.x), (a.alpha * LARGEST_SUBGRADIENT) ** 2 / B, a, b)
        for a, b in _passes(steps)
    ]


def lemma_3(steps: list[Step]) -> list[Sides]:
    """Inequality (A.15), in the case that (A.24) uses. Its two terms add up to α·g·(x* − xʲ)."""
    best = best_shipment()

    def excess(step: Step) -> float:
        at_best, at_plan = one_variable.approximation(step, np.array([best, step.x]))
        return at_best - at_plan

    return [
        Sides(excess(b) - excess(a), a.alpha * a.subgradient * (best - b.x), a, b)
        for a, b in _passes(steps)
    ]


def tilt_checks(steps: list[Step]) -> tuple[bool, bool]:
    """Whether Qᵏ is always Q⁰ plus the tilt of equation 24, and that tilt within (A.14)'s bound."""
    initial, tilt, bound, follows, bounded = steps[0].slopes, 0.0, 0.0, True, True
    for step, following in _passes(steps):
        news = step.subgradient - one_variable.slope_at(step.x, initial)
        tilt, bound = (1 - step.alpha) * tilt + step.alpha * news, max(bound, abs(news))
        change = following.slopes - initial
        follows &= bool(np.abs(change - tilt).max() < _FLOAT_NOISE)
        bounded &= bool(abs(change[0]) <= bound + _FLOAT_NOISE)
    return follows, bounded
