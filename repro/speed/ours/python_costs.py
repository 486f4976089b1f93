"""How the compiled methods solve a route whose costs are Python functions.

The methods need the costs in one place each: `divide_and_conquer` to solve a relaxation, and
`shooting` to sail some legs at given prices of time. There a kernel calls `ask_python`, which runs
the function that the method has handed to `answering`. All else stays compiled.

The relaxation is that of `repro.speed.published.section_5_relaxation`, with Brent's method in place
of both bisections.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import numba
import numpy as np

from repro._support.arrays import Floats
from repro.speed.ours.relaxation import Sailing
from repro.speed.sailing.legs import AT_LIMIT
from repro.speed.sailing.python_costs import PythonCosts, root

# From the first stop, the last stop and a budget of time, to one number.
Answer = Callable[[int, int, float], float]

# Each thread has its own, so several may solve at once.
_ANSWER: ContextVar[Answer] = ContextVar("answer")
# The relative error left in a price of time.
_PRICE_TOLERANCE = 1e-10
# A price below this share of the highest is as good as zero.
_LOWEST_PRICE = 1e-18


@contextmanager
def answering(answer: Answer) -> Iterator[None]:
    """Within this block, `ask_python` calls ``answer``."""
    token = _ANSWER.set(answer)
    try:
        with np.errstate(all="ignore"):
            yield
    finally:
        _ANSWER.reset(token)


def _current_answer() -> Answer:
    return _ANSWER.get()


def _ask_python(first: int, last: int, budget: float) -> float:
    """Leave compiled code for `relax` or `sail`, and return what it returns.

    Args:
        first: The stop at which the legs start.
        last: The stop at which they end.
        budget: The time that they share, if this is a relaxation.
    """
    with numba.objmode(found="float64"):
        found = float(_current_answer()(first, last, budget))
    return found  # noqa: RET504 (Numba cannot return from within the block.)


# Unlike the other kernels it takes the interpreter's lock, so it has none of their settings.
ask_python: Any = numba.njit(_ask_python)


def sail(costs: PythonCosts, sailing: Sailing, first: int, last: int, _budget: float) -> float:
    """As `repro.speed.ours.shots.sail`. Returns the time that the legs take.

    Args:
        costs: The route's Python costs.
        sailing: Holds each leg's price of time, and receives its speed and duration.
        first: The stop from which to sail.
        last: The stop to sail to.
        _budget: Not used, since the prices are given.
    """
    for leg in range(first, last):
        price = sailing.price[leg]
        sailing.speed[leg] = costs.speed_at_price(leg, price) if price else costs.legs.cheapest[leg]
    here = slice(first, last)
    sailing.duration[here] = costs.legs.distance[here] / sailing.speed[here]
    # A difference quotient is too noisy to say how a speed responds to the price.
    sailing.response[here] = 0.0
    return sailing.duration[here].sum()


def relax(costs: PythonCosts, sailing: Sailing, first: int, last: int, budget: float) -> float:
    """As `repro.speed.ours.relaxation.relax`. Returns the price of time.

    Args:
        costs: The route's Python costs.
        sailing: Receives the speeds and durations.
        first: The stop at which the subproblem starts.
        last: The stop at which it ends.
        budget: The time that its legs share.
    """
    costs.watch_clock()
    here = slice(first, last)
    price, sailing.speed[here] = _share(costs, here, budget)
    sailing.duration[here] = costs.legs.distance[here] / sailing.speed[here]
    return price


def _share(costs: PythonCosts, here: slice, budget: float) -> tuple[float, Floats]:
    """The price of time, and the speeds, at which some legs fit their budget.

    Args:
        costs: The route's Python costs.
        here: The legs of the subproblem.
        budget: The time that they share.
    """
    legs, numbers = costs.legs, range(here.start, here.stop)
    distance, cheapest, limit = legs.distance[here], legs.cheapest[here], legs.limit[here]
    if legs.slowest[here].sum() <= budget:
        return 0.0, cheapest
    highest = max(0.0, *(costs.price(leg, legs.limit[leg]) for leg in numbers))
    if legs.fastest[here].sum() >= budget:
        return highest, limit
    too_slow, too_fast = distance / np.maximum(cheapest, costs.lowest[here]), legs.fastest[here]

    def excess(price: float) -> float:
        nonlocal too_slow, too_fast
        if not 0 < price < highest:
            return (too_slow if price <= 0 else too_fast).sum() - budget
        durations = distance / [costs.speed_at_price(leg, price) for leg in numbers]
        if durations.sum() > budget:
            too_slow = durations
        else:
            too_fast = durations
        return durations.sum() - budget

    # Where no leg's cost rises with its speed, hurrying is free and there is no root to find.
    lowest = _LOWEST_PRICE * highest
    price = root(excess, 0.0, highest, lowest, _PRICE_TOLERANCE) if highest else 0.0
    # Differences are noisy, so blend the two sides of the root to meet the budget exactly.
    share = (budget - too_fast.sum()) / (too_slow.sum() - too_fast.sum())
    durations = too_fast + share * (too_slow - too_fast)
    speeds = np.divide(distance, durations, out=limit.copy(), where=distance > 0)
    for end in (cheapest, limit):
        # Undo the rounding of d / (d / v) on the legs that sail at either end of their range.
        is_at_end = (too_fast == too_slow) & np.isclose(speeds, end, rtol=AT_LIMIT, atol=0)
        speeds = np.where(is_at_end, end, speeds)
    return price, speeds
