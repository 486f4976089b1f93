"""Routes that are built to make a method slow.

In each, the windows follow an even pace of 10 hours for a leg of 100 miles, and then depart from it
in a way that pins nearly every stop. A mile costs the square of the speed unless the shape says
otherwise, so an hour is worth about 2,000.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from repro import speed
from repro._support.arrays import Floats

Columns = dict[str, Any]
_TABLE_SPEEDS = np.linspace(4, 20, 33)


def _zigzag(k: Floats, n: int) -> Columns:
    """Narrow windows swing ever further to either side, so the worst miss is near the end."""
    middle = 10 * k + (-1) ** k * 2 * k / n
    return {"earliest": middle - 0.05, "latest": middle + 0.05}


def _bend(k: Floats, n: int) -> Columns:
    """Each deadline allows a little more time than the last, so a wrong price shows only late."""
    latest = 10 * k + 2 * k**2 / n
    return {"earliest": latest - n * (k > 0), "latest": latest}


def _late_bend(k: Floats, n: int) -> Columns:
    """Only the last tenth bends. A short route stays with shooting, and a long one does not."""
    bent = np.maximum(k - 0.9 * n, 0)
    spare = 50 * (k > 0) * (bent == 0)
    return {"earliest": np.zeros(n), "latest": 10 * k + 20 * bent**2 / n + spare}


def _mixture(k: Floats, n: int) -> Columns:
    """A bend for the first half of the route, and a zigzag for the second."""
    bend, zigzag, is_first = _bend(k, n), _zigzag(k, n), k < n // 2
    return {end: np.where(is_first, bend[end], zigzag[end] + n / 2) for end in bend}


def _geometric(k: Floats, n: int) -> Columns:
    """A bend on which the price of time falls by a factor of a billion."""
    latest = np.append(0, np.cumsum(10 * 1000 ** (k[:-1] / n)))
    return {"earliest": np.zeros(n), "latest": latest}


def _tight(k: Floats, n: int) -> Columns:
    """A bend on which two legs in three can barely keep the pace."""
    bend = _bend(k, n)
    pace = 100 / np.diff(bend["latest"])
    return bend | {"max_speed": pace * np.choose(k[:-1].astype(int) % 3, [1, 1.0001, 1.5])}


def _linear(k: Floats, n: int) -> Columns:
    """A bend whose costs are linear in the sailing time, so each leg has one price of time."""
    price = 2000 - 1000 * k[:-1] / n
    return _bend(k, n) | {"c2": 0, "c0": 1000, "c_inv": -price, "min_speed": 5}


def _tables(k: Floats, n: int) -> Columns:
    """A bend whose costs come from a fuel table, with a fuel price that differs from leg to leg."""
    table = {"speed": _TABLE_SPEEDS, "consumption": 24 * _TABLE_SPEEDS**3}
    return _bend(k, n) | {"c2": 0, "fuel": table, "fuel_price": 1.1 - 0.1 * k[:-1] / n}


SHAPES: dict[str, Callable[[Floats, int], Columns]] = {
    "zigzag": _zigzag,
    "bend": _bend,
    "mixture": _mixture,
    "geometric bend": _geometric,
    "bend with tight speed limits": _tight,
    "bend with linear costs": _linear,
    "bend with a fuel table": _tables,
    "bend in the last tenth": _late_bend,
}
TERMS = ("hard windows", "hire", "priced lateness")


def awkward_route(shape: str, stops: int, terms: str = "hard windows") -> speed.Route:
    """A route of one of the `SHAPES`, with one of the `TERMS`.

    Lateness is priced near what a deadline of the bend is worth, so that some stops pay for it and
    the others are pinned. Those routes pay hire too.

    Args:
        shape: How the windows and the costs run.
        stops: The number of stops.
        terms: What time costs.
    """
    columns: Columns = {"distance": 100, "max_speed": 20, "c2": 1}
    columns |= SHAPES[shape](np.arange(float(stops)), stops)
    if terms != "hard windows":
        columns["time_cost"] = 1
    if terms == "priced lateness":
        columns["late_cost"] = np.resize([600, 3000, 6000], stops) / stops
    return speed.Route(**columns)
