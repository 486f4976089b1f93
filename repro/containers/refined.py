"""SPELL with settings that follow from the data. It is not in the paper.

- Each parabola's curvature is the port's shortage cost over the spread of its weekly balance.
- The grid is one container, and the update takes the exact slope of the parabola. Together they
  remove the floor that δ sets.
- The step is 1/√k. It shrinks more slowly than 1/k, which forgives a poor curvature.
- The answer is the mean of the last half of the states. There is no projection.
"""

from collections import deque
from collections.abc import Iterator, Sequence
from math import sqrt

import numpy as np

from repro.arrays import Floats
from repro.containers.scenarios import Scenario
from repro.containers.separable import Parabolas
from repro.containers.stages import Iterate, Stages

# The slope of a parabola changes by the cost of a shortage over this many standard deviations.
_DEVIATIONS = 2.0
_GRID = 1.0


def spreads(stages: Stages, sample: Sequence[Scenario]) -> Floats:
    """For each state, the standard deviation of its port's weekly balance, or one container."""
    balances = np.array([scenario.supply[1:] - scenario.demand[1:] for scenario in sample])
    deviation = np.sqrt(balances.var(axis=0).mean(axis=0))
    return np.maximum(deviation[:, stages.state_ports].ravel(), 1.0)


def refined(
    stages: Stages, scenarios: Iterator[Scenario], centre: Floats, spread: Floats
) -> Iterator[Iterate]:
    shortage = stages.liner.by_port("shortage_cost")[:, stages.state_ports].ravel()
    worth = np.maximum(shortage, np.median(shortage) or stages.cost.max() or 1.0)
    initial = Parabolas(stages, centre, worth / (2 * _DEVIATIONS * spread), _GRID)
    state, linear = centre, np.zeros(len(centre))
    recent: deque[Floats] = deque()
    total = np.zeros((2, len(centre)))
    for k, scenario in enumerate(scenarios, start=1):
        _, subgradient = stages.recourse(stages.second.case(scenario), state)
        linear = linear + (subgradient - initial.smooth_slope(state) - linear) / sqrt(k)
        state = initial.minimise(linear)[stages.state_columns]
        recent.append(np.array([state, initial.smooth_slope(state) + linear]))
        total += recent[-1]
        if k % 2 == 0:
            total -= recent.popleft()
        yield Iterate(np.maximum(total[0], 0.0) / len(recent), total[1] / len(recent))
