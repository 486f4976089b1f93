"""Follows containers from day to day, using only the liner's raw tables.

Both `check` and `decisions` test a plan in this way. No code of the solvers is used.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from repro._support.arrays import Floats, Ints
from repro._support.readable import readable
from repro.containers.problem import Liner

# A condition that is missed by no more than this part of a container counts as met.
CONTAINER_SLACK = 1e-4


class Voyages(NamedTuple):
    """What the vessels do with a plan.

    Attributes:
        carried: The containers with which each call is left, by week, size and call.
        violations: A sentence for each call at which too much is unloaded or carried.
        unloads_too_much: Whether some call unloads containers that do not exist.
    """

    carried: Floats
    violations: list[str]
    unloads_too_much: bool


def known_week(liner: Liner) -> tuple[Floats, Floats, Floats]:
    """Week 1 alone: supply and demand by week, size and port, and free TEU by week and call."""
    index, forecast, bookings = liner.index, liner.forecast, liner.bookings
    supply, demand = liner.by_port("supply"), liner.by_port("demand")
    for name, weekly in (("supply", supply), ("demand", demand)):
        for row in np.flatnonzero((forecast["week"] == 1) & ~np.isnan(forecast[name])):
            size, port = index.sizes[forecast["size"][row]], index.ports[forecast["port"][row]]
            weekly[size, port] = forecast[name][row]
    slots, now = liner.calls["free_slots"].copy(), bookings["week"] == 1
    slots[index.call_of(bookings)[now]] = bookings["free_slots"][now]
    return np.rint(supply)[None], np.rint(demand)[None], slots[None]


def place_of(liner: Liner, call: int, week: int = 0) -> str:
    """A row of the table ``calls`` in words, in a week that is counted from 0."""
    calls = liner.calls
    day = 7 * week + int(calls["day"][call] - 1) % 7 + 1
    service, port = calls["service"][call], calls["port"][call]
    same = (calls["service"] == service) & (calls["port"] == port)
    which = f" (its call {liner.index.number[call]})" * bool(same.sum() > 1)
    return f"{service} at {port}{which} on day {day}"


def play_vessels(
    liner: Liner, load: Floats, unload: Floats, slots: Floats, tolerance: float = 0.0
) -> Voyages:
    """Follow what each vessel carries. At each call it first unloads, and then loads.

    Args:
        liner: The problem.
        load: By week, size and call, as is ``unload``.
        slots: The free TEU, by week and call.
        tolerance: Each lift may be wrong by as many whole containers as are within this share.
    """
    calls, index, aboard, teu = liner.calls, liner.index, liner.aboard, liner.sizes["teu"]
    # By call and day: the containers of each size, and by how many those counts may be wrong.
    arriving: dict[tuple[int, int], Floats] = defaultdict(lambda: np.zeros((2, len(teu))))
    for row, call in enumerate(index.call_of(aboard).tolist()):
        size = index.sizes[aboard["size"][row]]
        arriving[call, int(aboard["day"][row]) - 1][0, size] += aboard["containers"][row]
    load_error, unload_error = (np.floor(tolerance * lifts) for lifts in (load, unload))
    carried, violations, unloads_too_much = np.zeros(load.shape), [], False
    in_turn = _in_turn(liner)
    for day in range(7 * len(load)):
        week = day // 7
        for call in in_turn[(calls["day"][in_turn] - 1 - day) % 7 == 0].tolist():
            (brought, error), here = arriving[call, day], np.s_[week, :, call]
            lacking, error = unload[here] - brought, error + unload_error[here]
            for size in np.flatnonzero(lacking > error + CONTAINER_SLACK).tolist():
                unloads_too_much = True
                violations.append(
                    f"{place_of(liner, call, week)}: more is unloaded than is aboard, by "
                    f"{readable(lacking[size])} of the size {liner.sizes['size'][size]}"
                )
            # The vessel sails on empty, so that one fault is not reported again at every call.
            carried[here] = np.maximum(-lacking, 0.0) + load[here]
            error, used, free = error + load_error[here], teu @ carried[here], slots[week, call]
            if used > free + teu @ error + CONTAINER_SLACK * teu.min():
                violations.append(
                    f"{place_of(liner, call, week)}: {readable(used, 8)} TEU exceed the free "
                    f"slots, which are {readable(free, 8)}, by {readable(used - free)}"
                )
            onward = int(index.following[call]), day + int(liner.transit[call])
            arriving[onward] += [carried[here], error]
    return Voyages(carried, violations, unloads_too_much)


def _in_turn(liner: Liner) -> Ints:
    """The calls, each after those that its vessel makes earlier on the same day."""
    earlier = np.zeros(len(liner.transit), int)
    for call in range(len(earlier)):
        while liner.transit[call] == 0:
            call = liner.index.following[call]
            earlier[call] += 1
    return np.argsort(earlier, kind="stable")


def play_ports(liner: Liner, landed: Floats, supply: Floats, demand: Floats) -> Floats:
    """Each night's stock if nothing were leased, by week, size, day and port. It may be negative.

    Args:
        liner: The problem.
        landed: Containers unloaded less those loaded, by week, size and call.
        supply: By week, size and port, as is ``demand``.
    """
    change = _by_day(supply) - _by_day(demand)
    days = (liner.calls["day"].astype(int) - 1) % 7
    np.add.at(change.T, (liner.index.port_of(liner.calls), days), landed.T)
    return liner.by_port("stock")[:, None] + running_total(change)


def _by_day(weekly: Floats) -> Floats:
    """By the end of day d, d/7 of a week's figure has happened, rounded down."""
    return np.diff(np.floor(weekly[:, :, None] * np.arange(8)[:, None] / 7), axis=2)


def running_total(daily: Floats) -> Floats:
    """The sum from the first day of week 1 to each day, by week, size, day and port."""
    within_week = daily.cumsum(axis=2)
    weekly = within_week[:, :, -1:]
    return within_week + weekly.cumsum(axis=0) - weekly


def total_cost(
    liner: Liner, load: Floats, unload: Floats, lease: Floats, stock: Floats, carried: Floats
) -> float:
    """The cost of lifting, leasing, storing and sailing.

    Args:
        liner: The problem.
        load: By week, size and call, as are ``unload`` and ``carried``.
        lease: By week, size, day and port, as is ``stock``.
    """
    port = liner.index.port_of(liner.calls)
    parts = (
        load * liner.by_port("load_cost")[:, port],
        unload * liner.by_port("unload_cost")[:, port],
        lease * liner.by_port("shortage_cost")[:, None],
        stock * liner.by_port("holding_cost")[:, None],
        carried * liner.sizes["teu"][:, None] * liner.calls["sailing_cost"],
    )
    return float(sum(part.sum() for part in parts))
