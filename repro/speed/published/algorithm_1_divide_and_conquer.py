"""Algorithm 1: ignore the windows, pin the stop that misses its own by most, and split there.

Source: Q. He, X. Zhang and K. Nip, "Speed optimization over a path with heterogeneous arc costs",
preprint, 2017, §4. With the times of stops s and e fixed, it solves SOP(s, e)::

    minimise    Σ dᵢ hᵢ(dᵢ / (tᵢ₊₁ − tᵢ))
    subject to  tᵢ₊₁ − tᵢ ≥ dᵢ / uᵢ,   aᵢ ≤ tᵢ ≤ bᵢ

Here hᵢ is the cost cᵢ above its cheapest speed, and constant below it, where the vehicle waits.
Each relaxation pins at most one stop, so n legs take fewer than n relaxations.

Departures from the paper:

- Stops are numbered from 0.
- The vehicle leaves when the first window opens and has until the last closes. The paper gets the
  same effect from an artificial customer at each end.
"""

from dataclasses import dataclass

import numpy as np

from repro._support.arrays import Floats
from repro.errors import InputError
from repro.speed.problem import Route
from repro.speed.published.section_5_relaxation import sopr
from repro.speed.sailing.legs import pack_route
from repro.speed.sailing.schedule import require_reachable

# As a share of the time between s and e. A smaller violation is the error of the bisections.
_SMALLEST_VIOLATION = 1e-9


@dataclass(frozen=True)
class Step:
    """One relaxation SOPR(first, last): its times for those stops, and the stop that it pins."""

    first: int
    last: int
    times: Floats
    pinned: int | None


def algorithm_1(route: Route) -> tuple[Floats, list[Step]]:
    """The optimal time of service at each stop, and the relaxations that led to it.

    Example:
        >>> route = Route(earliest=[0, 0, 20], latest=[0, 8, 20], distance=100, max_speed=20, c2=1)
        >>> times, steps = algorithm_1(route)
        >>> times.tolist(), steps[0].times.round(6).tolist(), steps[0].pinned
        ([0.0, 8.0, 20.0], [0.0, 10.0, 20.0], 1)
    """
    a, b = route.earliest.copy(), route.latest.copy()
    b[0], a[-1] = a[0], b[-1]
    is_extended = route.curve or route.service.any() or not route._suits_algorithm_1
    if is_extended or not np.isfinite([a[0], b[-1]]).all():
        raise InputError(
            "the paper's model has a first and a last time, and no service times, hire, priced "
            "lateness, fuel tables or Python costs; use speed.solve"
        )
    require_reachable(route, pack_route(route), a[0])
    steps: list[Step] = []
    return np.array(sop(route, 0, route.legs, a, b, steps)), steps


def sop(route: Route, s: int, e: int, a: Floats, b: Floats, steps: list[Step]) -> list[float]:
    """The optimal times of stops s to e, between the fixed times of those two.

    Args:
        route: The legs, with their costs and speed limits.
        s: The first stop, which is served at ``a[s]``.
        e: The last stop, which is served at ``a[e]``.
        a: When each window opens. Pinning a stop narrows its window here and in ``b``.
        b: When each window closes.
        steps: Receives each relaxation that is solved.
    """
    if e - s == 1:  # line 2
        return [a[s], a[e]]
    t = sopr(route, s, e, a[s], a[e])  # line 4
    violation = np.maximum(a[s : e + 1] - t, t - b[s : e + 1])
    if violation.max() <= _SMALLEST_VIOLATION * (a[e] - a[s]):  # line 5
        steps.append(Step(s, e, t, pinned=None))
        return list(t)
    k = s + int(violation.argmax())  # line 6
    steps.append(Step(s, e, t, pinned=k))
    a[k] = b[k] = max(a[k], min(t[k - s], b[k]))  # line 7
    before = sop(route, s, k, a, b, steps)  # line 8
    after = sop(route, k, e, a, b, steps)  # line 9
    return before + after[1:]  # line 10
