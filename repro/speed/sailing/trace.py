"""The steps of Algorithm 1, which the paper's form and ours record alike."""

import numpy as np

from repro._support.compiled import vector_kernel
from repro.speed.sailing.records import Records, record_type

# The subproblem SOP(first, last): stop `first` is served at `start`, and stop `last` at `end`.
# While it waits to be solved, `price` is the price of time of the subproblem that it was split
# from. Once it is solved, `price` is its own, and `pinned` is the stop that missed its window by
# most, or
# -1 if none did. That stop's `violation` is positive if it was late, and negative if it was early.
SUBPROBLEM = record_type(
    first=np.int64,
    last=np.int64,
    start=float,
    end=float,
    price=float,
    pinned=np.int64,
    violation=float,
)
# The trace of a method that solves no relaxation.
NO_TRACE = np.empty(0, SUBPROBLEM)


@vector_kernel
def push(
    subproblems: Records, used: int, first: int, last: int, start: float, end: float, price: float
) -> int:
    """Add a subproblem to a stack or a trace, and return the number of rows then in use.

    Args:
        subproblems: Records of the type `SUBPROBLEM`, with room for one more.
        used: How many of them are in use.
        first: The stop at which the subproblem starts.
        last: The stop at which it ends.
        start: The time of service at ``first``.
        end: The time of service at ``last``.
        price: Its price of time, or its parent's.
    """
    row = subproblems[used]
    row.first, row.last, row.start, row.end, row.price = first, last, start, end, price
    return used + 1
