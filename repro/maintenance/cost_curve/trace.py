"""The record of a search.

A trace has shape (steps, 3). A row holds a period tried, its cost without u, and the number in
`MOVES` of the move that led there.
"""

from typing import NamedTuple

from repro._support.arrays import Floats
from repro._support.compiled import inner_kernel

MOVES = ("start", "step", "jump", "jump back", "restart", "descend", "split", "next piece", "round")
START, STEP, JUMP, JUMP_BACK, RESTART, DESCEND, SPLIT, NEXT_PIECE, ROUND = range(len(MOVES))


class Trial(NamedTuple):
    """A row of a trace, as the plain versions yield it, with the move by its name."""

    period: float
    cost: float
    move: str


@inner_kernel
def record_step(trace: Floats, row: int, period: float, cost: float, move: int) -> None:
    """Write one step into a trace, if the trace has room for it.

    Args:
        trace: Shape (rows, 3).
        row: The number of steps before this one.
        period: The period tried.
        cost: Its cost per unit of time, without the constant u.
        move: The number in `MOVES` of the move that led there.
    """
    if row < len(trace):
        trace[row, 0], trace[row, 1], trace[row, 2] = period, cost, move
