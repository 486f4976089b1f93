"""Algorithm 2: tightens a node's bounds until its hottest scheme is feasible, or refutes it.

From Yang, Huang, Dai and Li (2019), "Solving heated oil pipeline problems via mixed integer
nonlinear programming approach", §4.2. From the last section to the first, it heats the oil as far
as allowed, lifts the heads over the worst peak, and cools the oil until they fit in every valley.

It departs from the paper in two ways. Equation (22) is solved for the outlet temperature itself,
between its bounds, which does step 14 too and needs neither φ nor ψ. And step 6 has a tolerance,
since the point that (22) has just mended lies on its limit.

The paper's furnaces are unlimited. One that is not passes a cap downstream, so the sweep is
repeated if it leaves a station hotter than its furnace can make it.
"""

from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from repro._support.arrays import Floats
from repro.pipeline.hydraulics.plant import ARRIVAL_SLACK_C, Plant
from repro.pipeline.hydraulics.sections import Sections

# A root of (22) may leave a head in metres, or a temperature in °C, this far past its limit.
_ROOT_SLACK = 1e-8


class CoolingStep(NamedTuple):
    """The heads of a section after line 5, at one outlet temperature."""

    section: int
    outlet_temp: float
    heads: Floats


class Tightened(NamedTuple):
    """A node's bounds, and s̃, the scheme of Theorem 4, which is hottest and has the lowest heads.

    Attributes:
        max_outlet_temp: (sections,) The caps.
        min_head: (points,) The lower limits, raised to what the pumps allowed must be handed.
        heads: (points,) Those of s̃.
        steps: Every pass through line 5, in order.
    """

    max_outlet_temp: Floats
    min_head: Floats
    heads: Floats
    steps: list[CoolingStep]


def preprocess(plant: Plant, most_pumps: Floats) -> Tightened | None:
    """The bounds of a node with at most these pumps (x, then y), or None if it is infeasible."""
    floor, cap = plant.outlet_limits()
    _limit_to_furnaces(plant, cap)
    tightened = _sweep(plant, most_pumps, floor, cap)
    while tightened and _limit_to_furnaces(plant, cap):
        tightened = _sweep(plant, most_pumps, floor, cap)
    return tightened


def _limit_to_furnaces(plant: Plant, cap: Floats) -> bool:
    """Lower the caps to what the furnaces can reach. False if they could reach them all."""
    lowered = False
    for j in np.flatnonzero(plant.most_rise < np.inf):
        arriving = plant.kept[j - 1] * cap[j - 1] + plant.drift[j - 1] if j else plant.inlet_temp
        lowered |= cap[j] > arriving + plant.most_rise[j] + _ROOT_SLACK
        cap[j] = min(cap[j], arriving + plant.most_rise[j])
    return lowered


def _sweep(plant: Plant, most_pumps: Floats, floor: Floats, cap: Floats) -> Tightened | None:
    """The algorithm as printed. None if it finds the node infeasible.

    Args:
        plant: The line.
        most_pumps: The pumps that the node allows: x at each station, and then y.
        floor, cap: (sections,) The lowest and highest outlet temperatures. ``cap`` is lowered in
            place.
    """
    pipe = plant.sections
    most_fixed, most_variable = most_pumps.reshape(2, -1)
    reach = most_fixed * plant.fixed_head + most_variable * plant.most_head
    tightened = Tightened(cap, pipe.min_head.copy(), np.empty(len(pipe.rise)), [])
    for j in reversed(range(len(cap))):  # Line 1
        if j + 1 < len(cap):  # Line 2
            cap[j] = min(cap[j], (cap[j + 1] + ARRIVAL_SLACK_C - plant.drift[j]) / plant.kept[j])
        if cap[j] < floor[j] - _ROOT_SLACK:
            return None
        cap[j] = max(cap[j], floor[j])
        if not cool_section(pipe, j, floor[j], tightened):
            return None
        outlet = pipe.first[j]  # Lines 16 to 19
        tightened.min_head[outlet] = min(tightened.heads[outlet], pipe.max_head[outlet])
        needed = tightened.heads[outlet] - reach[j]
        if needed > (pipe.max_head[outlet - 1] if j else plant.inlet_head) + _ROOT_SLACK:
            return None
        if j:
            needed = min(needed, pipe.max_head[outlet - 1])
            tightened.min_head[outlet - 1] = max(tightened.min_head[outlet - 1], needed)
    return tightened


def cool_section(pipe: Sections, j: int, floor: float, tightened: Tightened) -> bool:
    """Lines 3 to 15: cool a section until its lowest heads fit. False if they never do.

    Args:
        pipe: The line.
        j: The section.
        floor: Its lowest outlet temperature.
        tightened: Holds its cap, which is lowered in place, and receives its heads.
    """
    cap, points = tightened.max_outlet_temp, pipe.points(j)
    low, high = tightened.min_head[points], pipe.max_head[points]

    def excess(outlet_temp: float, r0: int, r1: int) -> float:
        """Equation (22): how far the valley is over its limit, with the peak on its own."""
        loss = pipe.loss(j, outlet_temp)
        return low[r0] - (loss[r1] - loss[r0]) - high[r1]

    while True:
        loss = pipe.loss(j, cap[j])  # Lines 3 and 4
        r0 = int((low + loss).argmax())  # Line 5: the peak
        heads = low[r0] + loss[r0] - loss
        tightened.steps.append(CoolingStep(j, cap[j], heads))
        r1 = int((heads - high).argmax())  # Line 6: the valley
        if heads[r1] <= high[r1] + _ROOT_SLACK:
            tightened.heads[points] = heads
            return True
        if r1 <= r0 or (coldest := excess(floor, r0, r1)) > _ROOT_SLACK:
            return False  # Lines 8 and 12
        # Lines 10 and 14. The ends differ in sign, so the root is always found.
        cap[j] = brentq(excess, floor, cap[j], (r0, r1), xtol=1e-13) if coldest < 0 else floor
