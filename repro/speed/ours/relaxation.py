"""The relaxation SOPR(s, e), by Newton's and Halley's methods in place of the paper's bisections.

The relaxation shares a budget of time B among consecutive legs, and ignores the windows between
them. `repro.speed.published.section_5_relaxation` gives its source. At its optimum all the legs
sail at one price of time λ, so we must solve::

    Hᵢ(vᵢ) = λ  on each leg that is not at a limit,      T = Σ dᵢ / vᵢ = B

The paper solves the first equations anew for each λ that it tries. Here one *sweep* over the legs
takes a single step of Halley's method on each speed, and then a step of Newton's method on λ. That
step needs each leg's *response* −d(dᵢ/vᵢ)/dλ = dᵢ / (vᵢ² Hᵢ′(vᵢ)), which is the time that the leg
saves for each unit by which λ rises. A subproblem starts from the speeds that its parent left, so
a few sweeps are enough. Where they do not converge, a bracketing search takes over.

Source of the step: W. Gander, "On Halley's iteration method", 1985.
"""

from typing import NamedTuple

import numpy as np

from repro._support.arrays import Floats
from repro._support.compiled import inner_kernel, vector_kernel
from repro.speed.sailing.legs import Legs, polynomial_price, price_of_speed, speed_at_price

_SWEEPS = 16
_BRACKET_STEPS = 400
_LEGS_SAMPLED = 32
# The relative error left in a speed. Halley's step leaves about the cube of its own size.
_SPEED_ERROR = 1e-10
# A relative change in λ this small is followed along the tangent, which errs by its square.
_LINEAR_FINISH = 1e-7
# The share of the budget by which the durations may miss it.
_BUDGET_TOLERANCE = 1e-13
# Two prices this close, relatively, are neighbouring floats.
_PRICE_RESOLUTION = 4e-16
# A slope of H below this counts as this, so that a flat cost divides nothing by zero.
_FLATTEST = 1e-100


class Sailing(NamedTuple):
    """Each leg as it was last sailed. Each field has one value for each leg.

    Attributes:
        speed: The speed v.
        duration: The sailing time d/v.
        response: The time that the leg saves for each unit by which its price of time rises.
        price: Its price of time λ. The methods set it, and the functions here leave it alone.
    """

    speed: Floats
    duration: Floats
    response: Floats
    price: Floats


class Stretch(NamedTuple):
    """The consecutive legs that lead from the stop ``first`` to the stop ``last``."""

    first: int
    last: int


@vector_kernel
def legs_of(stretch: Stretch) -> range:
    """Unsigned indices spare the test for a negative one, which would stop a loop vectorising."""
    return range(np.uint64(stretch.first), np.uint64(stretch.last))


@vector_kernel
def relax(
    legs: Legs, powers: bool, stretch: Stretch, budget: float, price: float, sailing: Sailing
) -> float:
    """Solve the relaxation on a stretch of legs, and return its price of time.

    Args:
        legs: The legs of the route.
        powers: Whether any leg has a ``c_power`` term, which needs a slower loop.
        stretch: The legs of the subproblem.
        budget: The time that they share.
        price: The parent subproblem's price of time, or 0 for none.
        sailing: The legs as the parent left them. It receives the solution.
    """
    first, last = stretch
    slowest, fastest, duration, response = _totals(legs, stretch, sailing)
    if slowest <= budget:
        _sail_at(legs, legs.cheapest, stretch, sailing)
        return 0.0
    if fastest >= budget:
        _sail_at(legs, legs.limit, stretch, sailing)
        return _highest_price(legs, stretch)
    if last - first == 1:
        sailing.speed[first], sailing.duration[first] = legs.distance[first] / budget, budget
        return max(price_of_speed(legs, first, sailing.speed[first])[0], 0.0)
    if price > 0 and response > 0:
        price = _next_price(price, duration, response, budget)
    else:
        price = _cold_start(legs, stretch, budget, sailing)
    for _ in range(_SWEEPS):
        error = _step_speeds(legs, powers, stretch, price, sailing)
        duration, response = set_times(legs, stretch, sailing)
        if error <= _SPEED_ERROR**2:
            if abs(duration - budget) <= _BUDGET_TOLERANCE * budget:
                return price
            rise = (duration - budget) / response
            if abs(rise) <= _LINEAR_FINISH * price and _finish(legs, stretch, rise, sailing):
                return price + rise
        if not (response > 0 and np.isfinite(duration)):
            break
        price = _next_price(price, duration, response, budget)
    return _bracket(legs, stretch, budget, sailing)


@inner_kernel
def _next_price(price: float, duration: float, response: float, budget: float) -> float:
    """A Newton step on duration⁻³, which is linear in λ when fuel follows the cube law.

    Args:
        price: The present price of time λ.
        duration: The time that the legs take at that price.
        response: The sum of their responses.
        budget: The time that they should take.
    """
    excess = (duration - budget) / budget
    step = duration * excess * (1 + excess + excess * excess / 3) / response
    return min(max(price + step, price / 8), price * 8)


@vector_kernel
def _totals(legs: Legs, stretch: Stretch, sailing: Sailing) -> tuple[float, float, float, float]:
    """The time at the cheapest speeds, at the limits and at present, and the total response.

    Args:
        legs: The legs of the route.
        stretch: The legs to add up.
        sailing: Their present durations and responses.
    """
    slowest = fastest = duration = response = 0.0
    for leg in legs_of(stretch):
        slowest += legs.slowest[leg]
        fastest += legs.fastest[leg]
        duration += sailing.duration[leg]
        response += sailing.response[leg]
    return slowest, fastest, duration, response


@vector_kernel
def _sail_at(legs: Legs, speeds: Floats, stretch: Stretch, sailing: Sailing) -> None:
    """Sail a stretch at speeds that do not respond to the price.

    Args:
        legs: The legs of the route.
        speeds: (legs,) Their cheapest speeds, or their limits.
        stretch: The legs to sail.
        sailing: Receives their speeds, durations and responses.
    """
    for leg in legs_of(stretch):
        sailing.speed[leg] = speeds[leg]
        sailing.duration[leg] = legs.distance[leg] / speeds[leg]
        sailing.response[leg] = 0.0


@vector_kernel
def _step_speeds(
    legs: Legs, powers: bool, stretch: Stretch, price: float, sailing: Sailing
) -> float:
    """Take one `halley_step` on each leg of a stretch, and return the sum of their errors.

    Args:
        legs: The legs of the route.
        powers: Whether any leg has a ``c_power`` term.
        stretch: The legs to step.
        price: The price of time at which they should sail.
        sailing: Holds their speeds.
    """
    error = 0.0
    if powers:
        for leg in legs_of(stretch):
            derivatives = price_of_speed(legs, leg, sailing.speed[leg])
            error += halley_step(legs, leg, price, derivatives, sailing)
    else:
        for leg in legs_of(stretch):
            derivatives = polynomial_price(legs, leg, sailing.speed[leg])
            error += halley_step(legs, leg, price, derivatives, sailing)
    return error


@vector_kernel
def halley_step(
    legs: Legs, leg: int, price: float, derivatives: tuple[float, float, float], sailing: Sailing
) -> float:
    """Move one leg's speed towards H(v) = λ, and return the square of the relative error left.

    The step is (λ − H) H′ / (H′² + (λ − H) H″/2), and stays within the leg's range of speeds.

    Args:
        legs: The legs of the route.
        leg: Which of them.
        price: The price of time λ.
        derivatives: H, H′ and H″/2 at the leg's present speed.
        sailing: Holds that speed. The response receives dv/dλ, which `set_times` turns into time.
    """
    speed, cheapest, limit = sailing.speed[leg], legs.cheapest[leg], legs.limit[leg]
    value, slope, bend = derivatives
    slope = slope if slope > _FLATTEST else _FLATTEST
    plain = slope * slope
    bent = plain + (price - value) * bend
    inverse = slope / (bent if bent > plain / 2 else plain / 2)
    wanted = speed + (price - value) * inverse
    stepped = wanted if wanted < limit else limit
    stepped = stepped if stepped > cheapest else cheapest
    sailing.speed[leg] = stepped
    sailing.response[leg] = inverse * inverse * slope if stepped == wanted else 0.0
    return (stepped / speed - 1) ** 6


@vector_kernel
def set_times(legs: Legs, stretch: Stretch, sailing: Sailing) -> tuple[float, float]:
    """After a step on the speeds, set the durations and the responses, and return their sums.

    Args:
        legs: The legs of the route.
        stretch: The legs that were stepped.
        sailing: Holds their speeds, and dv/dλ in place of each response.
    """
    duration = response = 0.0
    for leg in legs_of(stretch):
        pace = 1.0 / sailing.speed[leg]
        time = sailing.duration[leg] = legs.distance[leg] * pace
        saving = sailing.response[leg] = sailing.response[leg] * time * pace
        duration, response = duration + time, response + saving
    return duration, response


@vector_kernel
def _finish(legs: Legs, stretch: Stretch, rise: float, sailing: Sailing) -> bool:
    """Follow a tiny rise of λ along the tangent. Returns False if a speed then leaves its range.

    Args:
        legs: The legs of the route.
        stretch: The legs of the subproblem.
        rise: The change in λ that makes them fit their budget.
        sailing: Holds their speeds, durations and responses.
    """
    strays = 0
    for leg in legs_of(stretch):
        saving, before = sailing.response[leg], sailing.speed[leg]
        time = sailing.duration[leg] = sailing.duration[leg] - rise * saving
        after = legs.distance[leg] / time
        speed = sailing.speed[leg] = after if saving > 0 else before
        strays += (speed < legs.cheapest[leg]) | (speed > legs.limit[leg])
    return strays == 0


@inner_kernel
def _cold_start(legs: Legs, stretch: Stretch, budget: float, sailing: Sailing) -> float:
    """Start every leg at the mean speed, and λ at the mean price of a sample of them.

    Args:
        legs: The legs of the route.
        stretch: The legs of the subproblem.
        budget: The time that they share.
        sailing: Receives their speeds.
    """
    first, last = stretch
    mean_speed = legs.distance[first:last].sum() / budget
    for leg in legs_of(stretch):
        sailing.speed[leg] = min(max(mean_speed, 1.02 * legs.cheapest[leg]), legs.limit[leg])
    sample = range(first, last, 1 + (last - first) // _LEGS_SAMPLED)
    total = 0.0
    for leg in sample:
        total += max(price_of_speed(legs, leg, sailing.speed[leg])[0], 0.0)
    return total / len(sample)


@inner_kernel
def _highest_price(legs: Legs, stretch: Stretch) -> float:
    """The paper's −L: at this price every leg sails at its limit."""
    highest = 0.0
    for leg in range(stretch.first, stretch.last):
        highest = max(highest, price_of_speed(legs, leg, legs.limit[leg])[0])
    return highest


@inner_kernel
def _bracket(legs: Legs, stretch: Stretch, budget: float, sailing: Sailing) -> float:
    """Step 2 of §5, with exact speeds at each price, and Newton steps where they gain.

    Args:
        legs: The legs of the route.
        stretch: The legs of the subproblem.
        budget: The time that they share.
        sailing: Receives the solution, whose price of time is returned.
    """
    low, high = 0.0, _highest_price(legs, stretch)
    price, stride = high / 2, high
    for _ in range(_BRACKET_STEPS):
        for leg in range(stretch.first, stretch.last):
            speed = speed_at_price(legs, leg, price, sailing.speed[leg])
            free = legs.cheapest[leg] < speed < legs.limit[leg]
            sailing.speed[leg] = speed
            sailing.response[leg] = 1 / price_of_speed(legs, leg, speed)[1] if free else 0.0
        duration, response = set_times(legs, stretch, sailing)
        if duration > budget:
            low = price
        else:
            high = price
        if (
            abs(duration - budget) <= _BUDGET_TOLERANCE * budget
            or high - low <= _PRICE_RESOLUTION * high
        ):
            break
        step = (duration - budget) / response
        if not (low < price + step < high and abs(step) < stride):
            step = (np.sqrt(low) * np.sqrt(high) if low > 0 else high / 16) - price
        stride = abs(step)
        price += step
    return price
