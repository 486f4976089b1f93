"""Names the place and the time of a violation."""

from collections.abc import Sequence

import numpy as np

from repro._support.readable import readable
from repro.flows.problem import Network

# A time shows so many digits, and more if it needs them for three decimal places.
_TIME_DIGITS, _TIME_PLACES, _FLOAT_DIGITS = 6, 3, 15


def arc_name(network: Network, arc: int) -> str:
    row = network.arcs[network.arc_rows[arc][0]]
    return f"arc {row['from']} to {row['to']}" + f" ({row['name']})" * bool(row["name"])


def during(network: Network, ends: Sequence[float]) -> str:
    """A stretch of time in which flow enters an arc, given its start and its end."""
    unit, first, last = "step" if network.discrete else "time", ends[0], ends[1] - network.discrete
    if _time(first) == _time(last):
        return f"at {unit} {_time(first)}"
    return f"from {unit} {_time(first)} to {_time(last)}"


def moment(network: Network, time: float) -> str:
    """A time at which a node's storage is measured."""
    return f"after step {_time(time - 1)}" if network.discrete else f"at time {_time(time)}"


def size(amount: float) -> str:
    return readable(float(amount), _TIME_DIGITS)


def _time(time: float) -> str:
    digits = np.clip(len(f"{abs(time):.0f}") + _TIME_PLACES, _TIME_DIGITS, _FLOAT_DIGITS)
    return f"{time:z.{digits}g}"
