"""Out-of-sample costs: those of plans in common scenarios, which their methods never saw."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from math import sqrt

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from repro._support.arrays import Floats
from repro.containers.model import scenarios
from repro.containers.model.scenarios import Scenario
from repro.containers.problem import Liner
from repro.containers.recourse.pricing import CLOSE
from repro.containers.two_stage.stages import Stages

CONFIDENCE = 0.95


def unseen(liner: Liner, seed: int, count: int, first: int = 0) -> Iterator[Scenario]:
    """Scenarios for evaluating plans, independent of those from which the methods learn.

    Args:
        liner: The problem.
        seed: Decides them, so that plans with one seed meet the same ones.
        count: How many to give.
        first: How many to skip before them.
    """
    return islice(scenarios.draw(liner, seed, scenarios.JUDGING), first, first + count)


def costs_of(
    stages: Stages, plans: Sequence[Floats], sample: Iterable[Scenario], gap: float = CLOSE
) -> Floats:
    """The whole cost by plan and scenario.

    Args:
        stages: The two-stage model.
        plans: The flows of week 1 in each plan, by size and arc.
        sample: The scenarios.
        gap: Each is solved to this relative gap, or better.
    """
    first_week = np.array([(stages.first.cost * flows).sum() for flows in plans])
    states = [flows.ravel()[stages.state_columns] for flows in plans]
    # The plans are the inner loop, because each starts from the basis of the one before.
    cases = map(stages.second.case, sample)
    later = [[stages.continuation(case, state, gap).cost for state in states] for case in cases]
    return first_week[:, None] + np.array(later).T


def posterior(stages: Stages, sample: Iterable[Scenario]) -> Floats:
    """The cost with hindsight in each scenario. Its mean is the paper's posterior bound."""
    return np.array([stages.hindsight(scenario)[0] for scenario in sample])


def margin(values: ArrayLike, confidence: float = CONFIDENCE) -> float:
    """Half the width of Student's interval for the mean."""
    sample = np.asarray(values, float)
    if len(sample) < 2:
        return np.nan
    quantile = stdtrit(len(sample) - 1, (1 + confidence) / 2)
    return float(quantile * sample.std(ddof=1) / sqrt(len(sample)))


def is_too_skewed(values: ArrayLike) -> bool:
    """Whether a few values weigh so much that Student's interval is too narrow.

    It is Cochran's rule that a sample should exceed 25 times its squared skewness ("Sampling
    Techniques", 1977).
    """
    sample = np.asarray(values, float)
    away = sample - sample.mean()
    variance = float((away**2).mean())
    return bool(25 * (away**3).mean() ** 2 > len(sample) * variance**3)


def upper_limit(values: ArrayLike) -> float:
    """What the true mean does not exceed, with 95% confidence."""
    return max(float(np.mean(np.asarray(values))) + margin(values, 2 * CONFIDENCE - 1), 0.0)


def percent_above(
    costs: ArrayLike, reference: ArrayLike, confidence: float = CONFIDENCE
) -> tuple[float, float]:
    """The mean paired difference and its margin, as percentages of the reference's mean.

    Args:
        costs: A plan's cost in each scenario.
        reference: The cost to compare with, in the same scenarios.
        confidence: That of the margin.
    """
    base = np.asarray(reference, float)
    difference, scale = np.asarray(costs, float) - base, 100 / (float(base.mean()) or np.nan)
    return scale * float(difference.mean()), scale * margin(difference, confidence)
