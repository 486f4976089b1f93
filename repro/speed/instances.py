"""Random routes, by the recipes of the paper's §7."""

from numbers import Integral, Real

import numpy as np

from repro._support.arrays import Floats
from repro.errors import InputError
from repro.speed.problem import Route

__all__ = ["maritime", "road"]

ROAD_SPEED_LIMIT = 60.0
ROAD_MILES = (40, 240)
# The windows follow a lorry at this share of the speed limit.
ROAD_PACE = 0.8
# The mean and standard deviation of each coefficient.
ROAD_C2 = (1.412e-7, 0.2e-7)
ROAD_C_INV = (1.018e-3, 0.2e-3)
# A route of this length takes several gigabytes to build and solve.
MAX_STOPS = 20_000_000


def maritime(stops: int, seed: int) -> Route:
    """A voyage of §7.1.1, in nautical miles, knots, hours and tonnes of fuel.

    Legs are 100 to 1,000 miles long. Each window opens up to 20 hours before a ship at 20 knots
    would arrive, and stays open for ten days.

    Args:
        stops: The number of ports.
        seed: Decides the distances, windows and fuel curves.

    Example:
        >>> maritime(stops=1000, seed=1)
        <Route: 1,000 stops, from 1 to 1000>
    """
    rng = _generator(stops, seed)
    distance = rng.integers(100, 1000, stops - 1, endpoint=True).astype(float)
    earliest, latest = draw_windows(rng, distance / 20, lead=20, width=240)
    return Route(
        earliest=earliest,
        latest=latest,
        distance=distance,
        max_speed=25,
        c2=rng.uniform(0.0036 - 0.0001, 0.0036 + 0.0001, stops - 1),
        c1=rng.uniform(-0.1015 - 0.005, -0.1015 + 0.005, stops - 1),
        c0=0.8848,
    )


def road(stops: int, seed: int, speed_limit: float = ROAD_SPEED_LIMIT) -> Route:
    """A lorry's route of §7.2.1, in miles, miles an hour and hours. The cost is its emissions.

    Legs are 40 to 240 miles long. Each window is an hour wide, and holds the time at which a lorry
    at 80% of the speed limit would arrive.

    Args:
        stops: The number of customers.
        seed: Decides the distances, windows and emission curves.
        speed_limit: The highest speed on every leg.

    Example:
        >>> road(stops=3, seed=1, speed_limit=65).max_speed.tolist()
        [65.0, 65.0]
    """
    if not (isinstance(speed_limit, Real) and 0 < speed_limit < np.inf):
        raise InputError(f"speed_limit must be a positive number, not {speed_limit!r}")
    rng = _generator(stops, seed)
    distance = rng.integers(*ROAD_MILES, stops - 1, endpoint=True).astype(float)
    earliest, latest = draw_windows(rng, distance / (ROAD_PACE * speed_limit), lead=0.5, width=1)
    return Route(
        earliest=earliest,
        latest=latest,
        distance=distance,
        max_speed=speed_limit,
        c2=_positive_normal(rng, *ROAD_C2, stops - 1),
        c_inv=_positive_normal(rng, *ROAD_C_INV, stops - 1),
    )


def _generator(stops: int, seed: int) -> np.random.Generator:
    if not (isinstance(stops, Integral) and 2 <= stops <= MAX_STOPS):
        raise InputError(f"stops must be a whole number from 2 to {MAX_STOPS:,}, not {stops!r}")
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise InputError(f"seed must be a whole number, 0 or more, not {seed!r}") from None


def draw_windows(
    rng: np.random.Generator, durations: Floats, lead: float, width: float
) -> tuple[Floats, Floats]:
    """When each window opens and closes. The first stop is served at time 0, as in §4.

    Args:
        rng: The source of the random openings.
        durations: (legs,) The hours that each leg takes at the recipe's nominal speed.
        lead: The most hours by which a window opens before the nominal arrival.
        width: The hours for which it stays open.
    """
    opens = np.cumsum(durations) - rng.uniform(0, lead, len(durations))
    return np.append(0.0, opens), np.append(0.0, opens + width)


def _positive_normal(rng: np.random.Generator, mean: float, spread: float, size: int) -> Floats:
    """One draw in a few million is negative, which would not be convex. It is drawn again.

    Args:
        rng: The source of the draws.
        mean: The mean of the normal distribution.
        spread: Its standard deviation.
        size: The number of draws.
    """
    draws = rng.normal(mean, spread, size)
    while (negative := draws <= 0).any():
        draws[negative] = rng.normal(mean, spread, negative.sum())
    return draws
