"""The L-shaped method on a fixed sample of scenarios, with which §4.2 compares SPELL.

Each iteration solves every scenario at one state ŝ, and adds one cut θ ≥ Q(ŝ) + g·(s − ŝ) for their
mean to the model of week 1. It is the method of Van Slyke and Wets, "L-Shaped Linear Programs with
Applications to Optimal Control and Stochastic Programming" (1969). Leasing makes every state
feasible, so their feasibility cuts are not needed.
"""

from collections.abc import Iterator

import numpy as np

from repro._support.arrays import Floats
from repro.containers.two_stage.cut_pool import CutPool
from repro.containers.two_stage.cuts import NEGLIGIBLE_GAIN, Tangents
from repro.containers.two_stage.stages import Iterate, Stages

# Containers. The slack lets a start that is feasible but for rounding stand.
_START_WITHIN = 1e-6


def l_shaped(stages: Stages, tangents: Tangents, start: Floats, gap: float) -> Iterator[Iterate]:
    """Yields the best state after each cut.

    Args:
        stages: The two-stage model.
        tangents: Solves the whole sample, for every cut.
        start: The state of the first cut. We give it that of the mean-value plan, as for SPELL.
        gap: It ends when the best state is within this part of the sample's optimum.
    """
    cuts, least = CutPool(stages, tangents), np.inf
    cuts.keep_near(start, _START_WITHIN)
    state, first_week, _ = cuts.minimise()
    cuts.keep_near(start, np.inf)
    while True:
        later, slope = cuts.add_at(state)
        if first_week + later < least:
            least, best = first_week + later, Iterate(state, slope)
        yield best
        state, first_week, bound = cuts.minimise()
        if least - bound <= gap * least + NEGLIGIBLE_GAIN:
            return
