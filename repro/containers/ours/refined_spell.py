"""Refined SPELL: the paper's idea, with settings that follow from the data.

Like SPELL, it replaces the expected cost of the later weeks by a parabola for each part i of the
state s, plus a linear term l·s, the tilt, which it learns from one subgradient g an iteration::

    s[k]     = argmin  cost of week 1 + Σ c[i]·(s[i] − centre[i])² + l[k]·s
    l[k + 1] = l[k] + (g[k] − 2·c·(s[k] − centre) − l[k]) / √k

SPELL's plans depend on its curvature c and grid δ, which the user must tune. We change four things.

- The curvature is c[i] = shortage cost / (4·spread[i]), where the spread is the standard deviation
  of the port's weekly supply less demand. The true slope rises from about minus the shortage cost
  to about zero over two such deviations, and so does the parabola's.
- The grid is one container, and the update uses the parabola's exact slope. The plan is then no
  longer held at multiples of δ, and needs no projection.
- The step is 1/√k. It shrinks more slowly than 1/k, which forgives a poor curvature.
- The answer is the mean of the last half of the states, which averages away the noise of those
  longer steps.

Where sizes share the slots of all but a small network, each of the first 40 iterations takes the
mean subgradient of four scenarios. A mean is less noisy, so the parabolas are a third as curved, on
a grid of a tenth of the median spread. The later iterations have the fine grid and a third of the
step.
"""

from collections import deque
from collections.abc import Iterator, Sequence
from itertools import islice
from math import sqrt

import numpy as np

from repro._support.arrays import Floats
from repro.containers.model.scenarios import Scenario
from repro.containers.model.time_space import TimeSpace
from repro.containers.two_stage.separable import Parabolas
from repro.containers.two_stage.stages import Iterate, Stages

# The slope of a parabola changes by the cost of a shortage over this many standard deviations.
_DEVIATIONS = 2.0
_GRID = 1.0
_BATCHED_FROM_NODES, _BATCHED_ITERATIONS, _BATCH, _FLATTENING = 1000, 40, 4, 3.0
# As a part of the median spread.
_COARSE_GRID = 0.1


def spreads(stages: Stages, sample: Sequence[Scenario]) -> Floats:
    """For each state, the standard deviation of its port's weekly balance, or one container."""
    balances = np.array([scenario.supply[1:] - scenario.demand[1:] for scenario in sample])
    deviation = np.sqrt(balances.var(axis=0).mean(axis=0))
    return np.maximum(deviation[:, stages.state_ports].ravel(), 1.0)


def _starts_in_batches(network: TimeSpace) -> bool:
    return network.is_shared and len(network.teu) * network.outside > _BATCHED_FROM_NODES


def scenarios_used(network: TimeSpace, iterations: int) -> int:
    batched = _starts_in_batches(network) * min(iterations, _BATCHED_ITERATIONS)
    return iterations + (_BATCH - 1) * batched


def refined_spell(
    stages: Stages, scenarios: Iterator[Scenario], centre: Floats, spread: Floats
) -> Iterator[Iterate]:
    """Yields the mean of the last half of the states, after each iteration.

    Args:
        stages: The two-stage model.
        scenarios: One for each iteration, or four for each that takes a batch.
        centre: The state of the mean-value plan.
        spread: For each part of the state, what `spreads` gives.
    """
    shortage = stages.liner.by_port("shortage_cost")[:, stages.state_ports].ravel()
    worth = np.maximum(shortage, np.median(shortage) or stages.cost.max() or 1.0)
    batched, flattening, grid = 0, 1.0, _GRID
    if _starts_in_batches(stages.second):
        batched, flattening = _BATCHED_ITERATIONS, _FLATTENING
        grid = max(_GRID, float(np.rint(_COARSE_GRID * np.median(spread))))
    curvature = worth / (2 * flattening * _DEVIATIONS * spread)
    initial, cases = Parabolas(stages, centre, curvature, grid), map(stages.second.case, scenarios)
    state, tilt = centre, np.zeros(len(centre))
    recent: deque[Floats] = deque()
    total = np.zeros((2, len(centre)))
    for k, case in enumerate(cases, start=1):
        if batched and k == batched + 1:
            initial = Parabolas(stages, centre, curvature, _GRID)
        if k <= batched:
            batch = [case, *islice(cases, _BATCH - 1)]
            subgradient = np.mean([stages.recourse(each, state)[1] for each in batch], axis=0)
            damping = sqrt(k)
        else:
            _, subgradient = stages.recourse(case, state)
            damping = flattening * sqrt(k)
        tilt = tilt + (subgradient - initial.smooth_slope(state) - tilt) / damping
        state = initial.minimise(tilt)[stages.state_columns]
        recent.append(np.array([state, initial.smooth_slope(state) + tilt]))
        total += recent[-1]
        if k % 2 == 0:
            total -= recent.popleft()
        yield Iterate(np.maximum(total[0], 0.0) / len(recent), total[1] / len(recent))
