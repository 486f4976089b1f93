"""The thesis's equations in plain NumPy, for the plain versions of the algorithms."""

from math import sqrt

import numpy as np

from repro._support.arrays import Floats
from repro.maintenance.cost_curve.curve import Curve


def best_multipliers(curve: Curve, period: float) -> Floats:
    """Lemma 1: each group's cheapest multiplier at a period."""
    return np.maximum(np.ceil(np.sqrt(0.25 + curve.own_cycle_squared / period**2) - 0.5), 1.0)


def schedule_cost(curve: Curve, k: Floats, period: float) -> float:
    """Equation 25: the cost per unit of time of a schedule, without the constant u.

    Args:
        curve: The fleet's cost curve.
        k: Shape (groups,). Each group's multiplier.
        period: The basic period T.
    """
    cycle = k * period
    return float(curve.setup / period + (curve.fixed / cycle + curve.wear * cycle).sum())


def least_cost(curve: Curve, period: float) -> float:
    """Equation 12: Γ, the cost with the best multipliers."""
    return schedule_cost(curve, best_multipliers(curve, period), period)


def best_period(curve: Curve, k: Floats) -> float:
    """Equation 26: Ť, the cheapest period for the multipliers ``k``."""
    return sqrt((curve.setup + (curve.fixed / k).sum()) / (curve.wear * k).sum())


def relaxed_cost(curve: Curve, period: float) -> float:
    """Equations 14 and 16: h, the least cost if multipliers need not be whole."""
    return schedule_cost(curve, np.maximum(np.sqrt(curve.own_cycle_squared) / period, 1), period)


def lipschitz_constant(curve: Curve, period: float) -> float:
    """Equation 24: to the right of this period, Γ is never steeper than this."""
    return float(curve.setup / period**2 + curve.wear.sum())
