"""The Lagrangian bound that prices of time give, for any method's plan.

Price the constraint tᵢ₊₁ ≥ tᵢ + sᵢ + dᵢ/vᵢ of each leg at λᵢ ≥ 0. What is left falls apart: each
leg picks the speed that is best at its price, and each stop picks the end of its window that the
fall in price across it, λᵢ₋₁ − λᵢ, favours. The cost of that choice is a lower bound on the
optimum. A plan with the same speeds exceeds it by the *duality gap*::

    Σ λᵢ · (the wait after leg i)  +  Σ (λᵢ₋₁ − λᵢ) · (that end of window i − tᵢ)
"""

import numpy as np

from repro._support.arrays import Floats
from repro._support.compiled import vector_kernel
from repro.speed.sailing.schedule import Windows

# A relative duality gap this small is rounding, and better prices would not close it.
NEGLIGIBLE_GAP = 1e-11
# A fall in price that passes its limit by this share of the prices is rounding.
_PRICE_ROUNDING = 1e-9


@vector_kernel
def duality_gap(
    distance: Floats,
    windows: Windows,
    speeds: Floats,
    starts: Floats,
    prices: Floats,
    late_cost: Floats | None,
    time_cost: float,
) -> float:
    """The cost of a plan less the Lagrangian bound, if each speed is the best at its leg's price.

    Args:
        distance: (legs,) The length of each leg.
        windows: The windows and service times of the stops.
        speeds: (legs,) The speed on each leg.
        starts: (stops,) When service starts.
        prices: (legs,) The price of time on each leg, none negative.
        late_cost: (stops,) The price of lateness. None if every window is hard.
        time_cost: The price of time before the first stop and after the last.
    """
    earliest, latest, service = windows
    gap, legs = 0.0, len(speeds)
    for leg in range(legs):
        wait = starts[leg + 1] - starts[leg] - service[leg] - distance[leg] / speeds[leg]
        gap += prices[leg] * wait
    if late_cost is not None:
        for stop in range(legs + 1):
            before = prices[stop - 1] if stop else time_cost
            after = prices[stop] if stop < legs else time_cost
            window = earliest[stop], latest[stop], late_cost[stop]
            gap += _unused_at_a_price(before, after, window, starts[stop])
        return gap
    for leg in range(legs - 1):
        stop = leg + 1
        gap += _unused(prices[leg] - prices[stop], earliest[stop], latest[stop], starts[stop])
    gap += _unused(time_cost - prices[0], earliest[0], latest[0], starts[0])
    return gap + _unused(prices[-1] - time_cost, earliest[-1], latest[-1], starts[-1])


@vector_kernel
def _unused(fall: float, earliest: float, latest: float, start: float) -> float:
    """The worth of the part of a window that the plan leaves unused.

    Args:
        fall: The fall in price across the stop. A fall favours ``latest``, and a rise ``earliest``.
        earliest: When the window opens.
        latest: When it closes.
        start: When the plan serves the stop.
    """
    return fall * ((latest if fall > 0 else earliest) - start) if fall != 0 else 0.0


@vector_kernel
def _unused_at_a_price(
    before: float, after: float, window: tuple[float, float, float], start: float
) -> float:
    """As `_unused`, with what lateness costs. The price may fall by no more than that.

    Args:
        before: The price of time on the leg that arrives.
        after: The price on the leg that leaves.
        window: The stop's ``earliest``, ``latest`` and ``late_cost``.
        start: When the plan serves the stop.
    """
    earliest, latest, late_cost = window
    least = -np.inf if earliest > -np.inf else 0.0
    fall = min(max(before - after, least), late_cost if latest < np.inf else 0.0)
    if abs(before - after - fall) > _PRICE_ROUNDING * max(before, after):
        return np.inf
    paid = late_cost * (start - latest) if start > latest else 0.0
    return paid + _unused(fall, earliest, latest, start)
