"""The mean-value plan with a buffer at each port, as a planner might keep without any sampling.

A plan for the forecast alone runs every yard down to zero, and so is caught out by every second
surprise. This one solves the same deterministic problem, but also keeps in hand, t weeks after the
first, a safety stock of::

    deviations · σ · t^growth

where σ is the standard deviation of the port's weekly supply less demand.
"""

from typing import NamedTuple

import numpy as np

from repro.containers.model import scenarios
from repro.containers.two_stage.stages import Iterate, Stages


class Buffer(NamedTuple):
    """The stock that a port should have in hand from week 2 on, beyond its forecast needs.

    Attributes:
        deviations: Its size, in standard deviations of the port's weekly balance.
        growth: It grows with this power of the weeks ahead. At ½, it grows as the uncertainty does.
        exporters_only: Whether only the ports that need more than they get back keep one.
    """

    deviations: float
    growth: float
    exporters_only: bool


def safety_stock(stages: Stages, buffer: Buffer) -> Iterate:
    """Plan for the forecast, with each rise of the buffer as a further demand."""
    liner = stages.liner
    mean = scenarios.forecast(liner)
    supply, demand = liner.by_port("supply"), liner.by_port("demand")
    deviation = liner.variation * np.hypot(supply, demand)
    deviation *= (demand > supply) | (not buffer.exporters_only)
    target = np.append(0.0, buffer.deviations * np.arange(1.0, liner.weeks) ** buffer.growth)
    rise = np.diff(target, prepend=0.0)[:, None, None] * deviation
    return stages.hindsight(mean._replace(demand=mean.demand + rise))[1]
