"""Algorithm 1 under two other readings of §5, where the paper leaves its searches open.

Each runs the code of `algorithm_1_compiled` itself, with one subroutine exchanged.
"""

from collections.abc import Callable
from types import FunctionType
from typing import Any

import numba
import numpy as np

from repro._support.arrays import Floats
from repro._support.compiled import vector_kernel
from repro.speed import Route
from repro.speed.published import algorithm_1_compiled as paper
from repro.speed.sailing.legs import Legs

Method = Callable[[Route], paper.Bisected]
# A third of a float32's bits, taken from this, are those of its inverse cube root to within 4%.
_INVERSE_CUBE_ROOT_BITS = 0x54A2FA8C


def _calling(function: Any, **subroutines: Any) -> Any:
    """A copy of a function or of a kernel's source, which calls these subroutines instead."""
    source = getattr(function, "py_func", function)
    return FunctionType(
        source.__code__, source.__globals__ | subroutines, argdefs=source.__defaults__
    )


def _compiled_calling(kernel: Any, **subroutines: Any) -> Any:
    """The same, compiled as the kernel is. It is not cached, as it would overwrite the kernel."""
    return numba.jit(**getattr(kernel, "targetoptions", {}))(_calling(kernel, **subroutines))


@vector_kernel
def _cube_root(x: float) -> float:
    """To nine digits. The C library's is exact, but would stop the loop over legs vectorising."""
    third = np.int32(np.float32(np.float32(x).view(np.int32)) * np.float32(1 / 3))
    inverse = np.float64(np.int32(_INVERSE_CUBE_ROOT_BITS - third).view(np.float32))
    for _ in range(3):  # Newton's method
        inverse *= (4 - x * inverse * inverse * inverse) * (1 / 3)
    return x * inverse * inverse


@vector_kernel
def _time_by_formula(
    legs: Legs, _powers: bool, s: int, e: int, price: float, _finest: float, v: Floats
) -> float:
    """The paper's Tₛₑ on the road, where the speed at the price λ solves 2β₁v³ − β₂ = λ."""
    here, time = range(np.uint64(s), np.uint64(e)), 0.0
    for i in here:
        v[i] = min(_cube_root((price + legs.c_inv[i]) / (2 * legs.c2[i])), legs.limit[i])
    for i in here:
        time += legs.distance[i] / v[i]
    return time


_SOP_BY_FORMULA = _compiled_calling(
    paper._sop, _sopr=_compiled_calling(paper._sopr, _time_at_price=_time_by_formula)
)


def with_road_formula() -> Method:
    """Algorithm 1 for the road routes of §7.2 only, with a formula for the inner bisection."""
    return _calling(paper.compiled_algorithm_1, _sop=_SOP_BY_FORMULA)


def _slower_sopr(
    legs: Legs, powers: bool, s: int, e: int, budget: float, accuracy: float, v: Floats
) -> float:
    """SOPR(s, e), with the price and each speed at the slower end of its last interval."""
    price = paper._sopr(legs, powers, s, e, budget, accuracy, v)
    if price == 0:  # There was no search.
        return price
    limit, ranges = legs.limit[s:e], legs.limit[s:e] - legs.cheapest[s:e]
    # The families of §7 have no ``c_power`` term.
    highest = ((2 * legs.c2[s:e] * limit + legs.c1[s:e]) * limit**2 - legs.c_inv[s:e]).max()
    price -= _last_width(highest, accuracy, 1)
    finest = accuracy / ranges.max()
    paper._time_at_price(legs, powers, s, e, price, finest, v)
    v[s:e] -= ranges * _last_width(1.0, finest, paper._HALVINGS_IN_A_PASS)
    return price


def _last_width(width: float, accuracy: float, halvings_in_a_pass: int) -> float:
    while width > accuracy:
        width /= 2**halvings_in_a_pass
    return width


def with_slower_ends() -> Method:
    """Algorithm 1 for the routes of §7, with bisections that return their slower ends."""
    return _calling(paper.compiled_algorithm_1, _sop=_calling(paper._sop, _sopr=_slower_sopr))
