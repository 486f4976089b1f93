"""One leg at a time, for costs that are Python functions, which cannot be compiled.

It does what `repro.speed.sailing.legs` does for the other costs. Derivatives are central
differences, so a cost may have kinks, as an interpolated table does. Roots are found by Brent's
method.

Source: R. P. Brent, "Algorithms for minimization without derivatives", 1973, chapter 4.
"""

from collections.abc import Callable
from math import inf

import numpy as np

from repro._support.arrays import Floats
from repro._support.clock import perf_counter
from repro.errors import EngineError, TimeLimitError
from repro.speed.inputs.convexity import CRAWL
from repro.speed.problem import Route
from repro.speed.sailing.course import Course, pack_course
from repro.speed.sailing.legs import set_durations, unfilled_legs

# The deadline counts only after so many slopes, so that a small route is always solved.
SLOPES_ALWAYS_TAKEN = 20_000
# Both are relative.
_DIFFERENCE_STEP = 1e-7
_SPEED_TOLERANCE = 1e-11
_BISECTIONS = 36
_ROOT_STEPS = 500


class PythonCosts:
    """The legs of a route that has Python costs.

    Its searches raise `TimeLimitError` once the `perf_counter` time ``deadline`` has passed.

    Attributes:
        legs: The legs as kernels take them, with the cheapest speeds of the Python costs.
        lowest: (legs,) The lowest speed at which each cost may be evaluated.
    """

    def __init__(self, route: Route, deadline: float) -> None:
        self._deadline, self._slopes = deadline, 0
        self._costs = [route.unit_cost(leg) for leg in range(route.legs)]
        low, high = route._speed_limits
        self.lowest = np.maximum(low, CRAWL * high)
        self.legs = unfilled_legs(route)
        cheapest = np.array([self._cheapest_speed(leg) for leg in range(route.legs)])
        self.legs.cheapest[:] = np.where(cheapest <= self.lowest, low, cheapest)
        set_durations(self.legs)

    def leg_costs(self, speeds: Floats) -> Floats:
        units = [cost(speed) for cost, speed in zip(self._costs, speeds.tolist(), strict=True)]
        return self.legs.distance * units

    def prices_of_speeds(self, speeds: Floats) -> tuple[Floats, Floats]:
        """As `Course.prices_of_speeds`, but blind to kinks."""
        prices = np.array([self.price(leg, speed) for leg, speed in enumerate(speeds.tolist())])
        return prices, prices

    def best_speeds(self, prices: Floats, _guesses: Floats) -> Floats:
        """As `Course.best_speeds`."""
        return np.array([self.speed_at_price(leg, price) for leg, price in enumerate(prices)])

    def price(self, leg: int, speed: float) -> float:
        """H(v), from two speeds that stay within the limits."""
        self._slopes += 1
        below = max(speed * (1 - _DIFFERENCE_STEP), self.lowest[leg])
        above = min(speed * (1 + _DIFFERENCE_STEP), self.legs.limit[leg])
        if above <= below:
            return 0.0
        return above * below * (self._costs[leg](above) - self._costs[leg](below)) / (above - below)

    def speed_at_price(self, leg: int, price: float) -> float:
        """The speed at which H(v) = ``price``, between the leg's cheapest speed and its limit."""
        self.watch_clock()
        low, high = max(self.legs.cheapest[leg], self.lowest[leg]), self.legs.limit[leg]
        if self.price(leg, high) <= price:
            return high
        if self.price(leg, low) >= price:
            return low
        tiny = float(np.finfo(float).tiny)
        return root(lambda v: self.price(leg, v) - price, low, high, tiny, _SPEED_TOLERANCE)

    def watch_clock(self) -> None:
        if self._slopes > SLOPES_ALWAYS_TAKEN and perf_counter() >= self._deadline:
            raise TimeLimitError

    def _cheapest_speed(self, leg: int) -> float:
        """Bisect from the middle: near zero speed, the differences drown in rounding."""
        low, high = lowest, limit = self.lowest[leg], self.legs.limit[leg]
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            low, high = (low, middle) if self.price(leg, middle) > 0 else (middle, high)
        # Of speeds that cost the same, the highest leaves the most time.
        return min((limit, high, lowest), key=self._costs[leg])


def pack_any_route(route: Route, deadline: float = inf) -> tuple[Course, PythonCosts | None]:
    """The route as kernels take it, and its Python costs if it has any."""
    if route.curve is None:
        return pack_course(route), None
    python_costs = PythonCosts(route, deadline)
    return pack_course(route, python_costs.legs), python_costs


def root(
    function: Callable[[float], float], low: float, high: float, absolute: float, relative: float
) -> float:
    """Where a function is zero, by Brent's method.

    Args:
        function: It changes its sign between ``low`` and ``high``.
        low: One end of the search.
        high: The other end.
        absolute: The error allowed in the root.
        relative: The further error allowed, as a share of the root.
    """
    from scipy import optimize

    found, search = optimize.brentq(
        function, low, high, (), absolute, relative, _ROOT_STEPS, full_output=True, disp=False
    )
    if not search.converged:
        raise EngineError(f"SciPy found no speeds for a Python cost: {search.flag}")
    return found
