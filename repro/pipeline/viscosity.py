"""The viscosity curve μ(T) = a₁·exp(−b₁T) + a₂·exp(−b₂T), and its fit to measurements.

Friction is proportional to μ^m. Assumption 3 asks that it falls strictly and is convex. That holds
for any positive coefficients: a sum of exponentials is log-convex, and so are its powers.
"""

from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from repro._support.arrays import Floats
from repro.errors import EngineError

_TEMPERATURES_TESTED = 257
_RATES_TRIED = np.geomspace(0.05, 50, 25)


class Viscosity(NamedTuple):
    """Dynamic viscosity in mPa·s, as a function of °C."""

    a1: float
    b1: float
    a2: float = 0.0
    b2: float = 0.0

    def __call__(self, temperature: Any, derivative: int = 0) -> Any:
        a1, b1, a2, b2 = self
        first = a1 * (-b1) ** derivative * np.exp(-b1 * temperature)
        return first + a2 * (-b2) ** derivative * np.exp(-b2 * temperature)

    def fault(self, exponent: float, coldest: float, hottest: float) -> str:
        """Why friction breaks Assumption 3 between two temperatures, or nothing.

        Args:
            exponent: The m for which friction is proportional to μ^m.
            coldest, hottest: The range to test, in °C.
        """
        temperatures = np.linspace(coldest, hottest, _TEMPERATURES_TESTED)
        with np.errstate(all="ignore"):
            value, slope, bend = (self(temperatures, order) for order in range(3))
            convex = (bend / value >= (1 - exponent) * (slope / value) ** 2) | (exponent == 0)
        for good, reason in (
            (np.isfinite(value) & (value > 0), "the viscosity is not a positive number"),
            (slope < 0, "the viscosity does not fall as the oil warms"),
            (convex, f"friction, which follows viscosity to the power {exponent:g}, is not convex"),
        ):
            if not good.all():
                return (
                    f"at {temperatures[good.argmin()]:.3g} °C {reason}. The methods need friction "
                    f"that is convex and strictly falling from {coldest:.3g} to {hottest:.3g} °C "
                    "(Assumption 3); positive coefficients always give that"
                )
        return ""


def fit_viscosity(temperatures: Floats, measured: Floats) -> Viscosity:
    """Least squares, with no negative coefficient. Under four temperatures give one term."""
    from scipy.optimize import least_squares, nnls

    coldest, span = temperatures.min(), np.ptp(temperatures)
    scaled, target = (temperatures - coldest) / span, measured / measured.max()

    def amplitudes(rates: Any) -> Floats:
        try:
            return nnls(np.exp(-np.outer(scaled, rates)), target)[0]
        except RuntimeError as error:
            raise EngineError(f"SciPy did not fit the viscosity: {error}") from error

    def errors(rates: Any) -> Floats:
        return np.exp(-np.outer(scaled, rates)) @ amplitudes(rates) - target

    terms = 2 if len(np.unique(temperatures)) >= 4 else 1
    start = min(combinations(_RATES_TRIED, terms), key=lambda rates: np.sum(errors(rates) ** 2))
    limits = 0.0, 2 * _RATES_TRIED[-1]
    # The amplitudes hang on the rates' last digits, so only the size of the step ends the search.
    # If it runs out of steps instead, its best curve stands: callers measure the misfit themselves.
    found = least_squares(errors, start, "3-point", limits, xtol=1e-12, ftol=None, gtol=None).x
    rates = np.sort(found)[::-1]
    at_zero = amplitudes(rates) * measured.max() * np.exp(rates / span * coldest)
    return Viscosity(*np.column_stack([at_zero, rates / span]).ravel().tolist())
