"""The L-shaped method with many cuts and a trust region. It is the default for small problems.

The paper's form learns slowly for two reasons. It averages all scenarios into one cut, which loses
most of what they say. And its next state may lie far from all earlier ones, where the cuts are
poor. So this form deals the scenarios into up to 25 groups j with a cut each, and stays in a box,
the trust region, around the best state b so far::

    minimise    cost of week 1 + Σ θ[j]
    subject to  θ[j] ≥ Q[j](ŝ) + g[j]·(s − ŝ)    at every earlier state ŝ
                |s[i] − b[i]| ≤ radius·spread[i]

Q[j] is the group's share of the mean later cost, and g[j] its subgradient. The spread is the
standard deviation of a port's weekly supply less demand. The radius doubles when a step to the edge
of the box saves at least half of what the cuts promised, and shrinks after steps that do harm.

That follows Linderoth and Wright, "Decomposition Algorithms for Stochastic Programming on a
Computational Grid" (2003). Unlike theirs, ours starts from the mean-value plan, scales each side of
the box by its port's spread, and keeps every cut.
"""

from collections.abc import Iterator

import numpy as np

from repro._support.arrays import Floats
from repro.containers.two_stage.cuts import NEGLIGIBLE_GAIN, Cuts, Tangents
from repro.containers.two_stage.stages import Iterate, Stages

_MOST_GROUPS = 25
# In spreads. The first box is so small that it only makes the mean-value plan feasible.
_STARTING_RADIUS, _FIRST_RADIUS = 1e-6, 0.5
# A step is taken if it gains this part of what the cuts promised.
_ENOUGH_GAIN = 1e-4


def many_cuts(stages: Stages, tangents: Tangents, samples: int) -> Cuts:
    """The master problem of this method, with a θ for each group of scenarios.

    Args:
        stages: The two-stage model.
        tangents: Solves every scenario of the sample at a state.
        samples: How many scenarios there are.
    """
    return Cuts(stages, tangents, min(samples, _MOST_GROUPS))


def strong_l_shaped(cuts: Cuts, centre: Floats, spread: Floats, gap: float) -> Iterator[Iterate]:
    """Yields the best state after each round of cuts.

    Args:
        cuts: What `many_cuts` gives.
        centre: The first state.
        spread: For each part of the state, the containers that a radius of 1 allows.
        gap: It ends when the cuts promise a smaller relative gain within the box.
    """

    def minimise_near(state: Floats, radius: float) -> tuple[Floats, float, float]:
        cuts.keep_near(state, radius * spread)
        return cuts.minimise()

    state, first_week, _ = minimise_near(centre, _STARTING_RADIUS)
    later, slope = cuts.add_at(state)
    least, best, radius, failures = first_week + later, Iterate(state, slope), _FIRST_RADIUS, 0
    while True:
        yield best
        state, first_week, estimate = minimise_near(best.state, radius)
        if (promised := least - estimate) <= gap * least + NEGLIGIBLE_GAIN:
            return
        later, slope = cuts.add_at(state)
        success = (least - first_week - later) / promised
        if success >= _ENOUGH_GAIN:
            at_edge = (np.abs(state - best.state) / spread).max() >= 0.99 * radius
            radius *= 2 if success >= 0.5 and at_edge else 1
            least, best, failures = first_week + later, Iterate(state, slope), 0
        else:
            failures += 1
            if success < -3 or (failures >= 3 and success < -1):
                radius, failures = radius / min(-success, 4), 0
