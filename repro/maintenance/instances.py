"""Random fleets: by the recipe of Table 2, and from much wider ranges."""

from numbers import Integral

import numpy as np

from repro._support.arrays import Floats
from repro.errors import InputError
from repro.maintenance.cost_curve.batch import FleetBatch, pack
from repro.maintenance.problem import Fleet, coefficients

__all__ = ["random_fleet"]

RANGES = {
    "vehicles": (10, 30),
    "downtime": (0.4, 0.8),
    "utilization": (0.9, 0.95),
    "running_cost": (5, 10),
    "cost_growth": (1, 3),
    "maintenance_cost": (25, 40),
}
# In all the fleets of one call. Their data take about two gigabytes.
_MOST_GROUPS = 20_000_000


def random_fleet(groups: int, setup_cost: float, seed: int, number: int = 1) -> Fleet:
    """A fleet by the recipe of the thesis's Table 2.

    Args:
        groups: The number of groups (m). The thesis has 3 to 50.
        setup_cost: The cost of each basic period (S). The thesis has 10 to 1,000.
        seed: The same seed gives the same fleet.
        number: A seed gives a sequence of fleets, as an experiment's task draws them. This is the
            fleet's place in that sequence, counted from 1.

    Example:
        >>> random_fleet(groups=4, setup_cost=10, seed=0)
        <Fleet: 58 vehicles in 4 groups>
    """
    if not isinstance(number, Integral) or number < 1:
        raise InputError(f"number must be a whole number of at least 1, not {number!r}")
    columns = {name: values[0] for name, values in _draw(1, groups, seed, number - 1).items()}
    return Fleet(**columns, setup_cost=setup_cost, period_unit=0.0)


def random_batch(count: int, groups: int, setup_cost: float, seed: int) -> FleetBatch:
    """Many fleets by the recipe of the thesis's Table 2, packed for one compiled call.

    They are the fleets that `random_fleet` draws from the same arguments, with the numbers 1 to
    ``count``. So a larger batch begins with a smaller one.

    Args:
        count: The number of fleets.
        groups: The number of groups in each fleet (m).
        setup_cost: The cost of each basic period (S).
        seed: The same seed gives the same fleets.
    """
    fixed, wear, _ = coefficients(**_draw(count, groups, seed))
    return _batch(np.full(count, float(setup_cost)), fixed, wear)


def wide_batch(count: int, groups: int, seed: int) -> FleetBatch:
    """Many fleets from ranges far wider than Table 2's, on which to look for counterexamples.

    Within a fleet, own cycles are up to 30 times apart and wear up to 1,000 times. The set-up cost
    runs from a thousandth of the cheapest visit to ten times that visit.

    Args:
        count: The number of fleets.
        groups: The number of groups in each fleet (m).
        seed: The same seed gives the same fleets.
    """
    _validate_draw(count, groups, seed)
    draws = np.random.default_rng(seed).random((count, 3, groups))
    own_cycle, wear = 30 ** draws[:, 0], 1000 ** draws[:, 1]
    fixed = wear * own_cycle**2
    return _batch(fixed.min(axis=1) * 10 ** (4 * draws[:, 2, 0] - 3), fixed, wear)


def _validate_draw(count: int, groups: int, seed: int) -> None:
    """Refuse a draw that makes no sense, or that would fill the memory.

    Args:
        count: The number of fleets.
        groups: The number of groups in each fleet (m).
        seed: A whole number that is not negative.
    """
    for name, value, least in (("count", count, 1), ("groups", groups, 1), ("seed", seed, 0)):
        if not isinstance(value, Integral) or value < least:
            raise InputError(f"{name} must be a whole number of at least {least}, not {value!r}")
    if (total := int(count) * int(groups)) > _MOST_GROUPS:
        raise InputError(f"at most {_MOST_GROUPS:,} groups can be drawn at once, not {total:,}")


def _draw(count: int, groups: int, seed: int, skipped: int = 0) -> dict[str, Floats]:
    """Each column of `RANGES`, as an array of shape (count, groups). Vehicles are whole.

    Args:
        count: The number of fleets.
        groups: The number of groups in each fleet (m).
        seed: The same seed gives the same fleets.
        skipped: The number of fleets that the seed gives before these.
    """
    _validate_draw(count, groups, seed)
    bits = np.random.PCG64(seed).advance(int(skipped) * len(RANGES) * int(groups))
    shares = np.random.Generator(bits).random((count, len(RANGES), groups)).swapaxes(0, 1)
    return {
        name: np.floor(low + share * (high - low + 1))
        if name == "vehicles"
        else low + share * (high - low)
        for (name, (low, high)), share in zip(RANGES.items(), shares, strict=True)
    }


def _batch(setup: Floats, fixed: Floats, wear: Floats) -> FleetBatch:
    """Pack fleets of one size that allow any period.

    Args:
        setup: Shape (fleets,). Each fleet's set-up cost S.
        fixed: Shape (fleets, groups). nᵢC₁ᵢ.
        wear: Shape (fleets, groups). nᵢC₂ᵢ.
    """
    count, groups = fixed.shape
    return pack(np.full(count, groups), setup, np.zeros(count), fixed.ravel(), wear.ravel())
