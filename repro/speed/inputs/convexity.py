"""Tests whether a leg's cost is convex between its speed limits, in speed or in sailing time.

The methods need the second, and only above the cheapest speed, where the first implies it.
"""

from collections.abc import Callable

import numpy as np

from repro._support.arrays import Bools, Floats

# A speed of zero never arrives, so costs are evaluated no lower than this share of the limit.
CRAWL = 1e-9
_SAMPLES = 65
# A curvature this far below zero, relative to the terms that add up to it, is only rounding.
_CURVATURE_TOLERANCE = 1e-12


def convex_in_speed(terms: Floats, low: Floats, high: Floats) -> Bools:
    """For each leg, whether v³c″(v) ≥ 0 between its speed limits.

    Args:
        terms: (6, legs) The rows c2, c1, c0, c_inv, c_power and exponent.
        low: (legs,) The lowest speeds.
        high: (legs,) The highest speeds.
    """
    c2, _, _, c_inv, c_power, exponent = terms
    bend = c_power * exponent * (exponent - 1)
    return _never_negative(2 * c_inv, 2 * c2, 3, bend, exponent + 1, low, high)


def convex_in_time(terms: Floats, low: Floats, high: Floats) -> Bools:
    """For each leg, whether the price of time H(v) = v²c′(v) never falls between its limits.

    Args:
        terms: (6, legs) The rows c2, c1, c0, c_inv, c_power and exponent.
        low: (legs,) The lowest speeds.
        high: (legs,) The highest speeds.
    """
    c2, c1, _, _, c_power, exponent = terms
    bend = c_power * exponent * (exponent + 1)
    return _never_negative(2 * c1, 6 * c2, 1, bend, exponent - 1, low, high)


def _never_negative(
    a: Floats, b: Floats, m: int, c: Floats, n: Floats, low: Floats, high: Floats
) -> Bools:
    """Whether a + b·vᵐ + c·vⁿ ≥ 0 for every speed v from ``low`` to ``high``.

    The test is exact: the sum has one turning point at most, so its minimum is among three speeds.

    Args:
        a: (legs,) The constant terms.
        b: (legs,) The coefficients of vᵐ.
        m: That exponent, which all legs share.
        c: (legs,) The coefficients of vⁿ.
        n: (legs,) Those exponents.
        low: (legs,) The lowest speeds.
        high: (legs,) The highest speeds.
    """
    with np.errstate(all="ignore"):
        low = np.maximum(low, CRAWL * high)
        turning = (-b * m / (c * n)) ** (1 / (n - m))
        speeds = np.array([low, high, np.clip(np.nan_to_num(turning), low, high)])
        parts = np.array([a + 0 * speeds, b * speeds**m, c * speeds**n])
        return (parts.sum(axis=0) >= -_CURVATURE_TOLERANCE * np.abs(parts).sum(axis=0)).all(axis=0)


def curve_fault(cost: Callable[[float], float], low: float, high: float) -> str | None:
    """Why a Python function cannot serve as a cost, or None if it can.

    It is sampled, so a narrow dent can hide.

    Args:
        cost: The cost per unit distance, as a function of speed.
        low: The leg's lowest speed.
        high: Its highest speed.
    """
    speeds = np.linspace(max(low, CRAWL * high), high, _SAMPLES)
    values = np.empty(_SAMPLES)
    for index, speed in enumerate(speeds.tolist()):
        try:
            values[index] = cost(speed)
        except (ArithmeticError, TypeError, ValueError) as error:
            return f"the cost fails at speed {speed:g}: {error}"
        if not np.isfinite(values[index]):
            return f"the cost is {values[index]} at speed {speed:g}"
    # A cost is convex in sailing time exactly if the cost per unit of time is convex in speed.
    in_speed, in_time = _dents(values), _dents(values * speeds)
    if len(in_speed) and len(in_time):
        return f"the cost is not convex near speed {speeds[in_time[0] + 1]:g}"
    return None


def _dents(values: Floats) -> np.ndarray:
    size = np.abs(values[:-2]) + np.abs(values[1:-1]) + np.abs(values[2:])
    return np.flatnonzero(np.diff(values, 2) < -_CURVATURE_TOLERANCE * size)
