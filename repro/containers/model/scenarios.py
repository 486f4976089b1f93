"""What may happen: weekly supply, demand and free slots, drawn or resampled.

Each weekly figure after week 1 is its forecast times an independent factor from `noise`, rounded to
a whole number. The three distributions have the same mean and deviation, and differ only in shape.
With a history, each week is a past week drawn whole, which keeps whatever moved together in it.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from math import inf
from typing import NamedTuple

import numpy as np

from repro._support.arrays import Floats, Ints
from repro.containers.model.indexing import numbered, positions
from repro.containers.model.noise import factors
from repro.containers.problem import Liner

# The streams of one seed. A plan never sees the scenarios on which it is judged.
LEARNING, JUDGING, HAPPENING, BOUNDING = range(4)


class Scenario(NamedTuple):
    """Supply and demand by week, size and port, and free slots by week and call."""

    supply: Floats
    demand: Floats
    slots: Floats

    def weeks(self, first: int, end: int | None = None) -> "Scenario":
        return Scenario(*(part[first:end] for part in self))


def mean_of(scenarios: Sequence[Scenario]) -> Scenario:
    return Scenario(*(np.mean(parts, axis=0) for parts in zip(*scenarios, strict=True)))


def forecast(liner: Liner, weeks: int | None = None) -> Scenario:
    """Of so many weeks, or of the horizon."""
    weeks = weeks or liner.weeks
    index, changes, bookings = liner.index, liner.forecast, liner.bookings
    parts = []
    for name in ("supply", "demand"):
        weekly = np.tile(liner.by_port(name), (weeks, 1, 1))
        used = (changes["week"] <= weeks) & ~np.isnan(changes[name])
        place = changes["week"].astype(int) - 1, index.size_of(changes), index.port_of(changes)
        weekly[tuple(axis[used] for axis in place)] = changes[name][used]
        parts.append(weekly)
    slots = np.tile(liner.calls["free_slots"], (weeks, 1))
    used = bookings["week"] <= weeks
    week, call = bookings["week"].astype(int) - 1, index.call_of(bookings)
    slots[week[used], call[used]] = bookings["free_slots"][used]
    return Scenario(parts[0], parts[1], slots)


def expected_demand(liner: Liner) -> Floats:
    """By week, size and port: the forecast, or after week 1 the mean of a history."""
    demand = forecast(liner).demand
    if liner.distribution == "history":
        past = _past(liner).demand.mean(axis=0)
        demand[1:] = np.where(np.isnan(past), demand[1:], past)
    return demand


def whole(scenario: Scenario) -> Scenario:
    """Containers to the nearest. Part of a slot counts, as a size may take 2¼ of them."""
    return Scenario(np.rint(scenario.supply), np.rint(scenario.demand), scenario.slots.copy())


def count_past_weeks(liner: Liner) -> int:
    """Those that are resampled."""
    weeks = {*liner.history["week"], *liner.slot_history["week"]}
    return len(weeks) if liner.distribution == "history" else 0


def count_futures(liner: Liner) -> float:
    """How many equally likely scenarios there are."""
    if liner.distribution != "history":
        return inf if liner.variation else 1
    return count_past_weeks(liner) ** (liner.weeks - 1)


def is_certain(liner: Liner) -> bool:
    return count_futures(liner) == 1


def futures(liner: Liner) -> Iterator[Scenario]:
    """Every scenario of a history, or the only one of a problem with no variation."""
    known = whole(forecast(liner))
    if liner.distribution != "history":
        return iter([known])
    past = _past(liner)
    later = product(range(len(past.slots)), repeat=liner.weeks - 1)
    return (_resampled(past, known, np.array([0, *picks])) for picks in later)


def draw(liner: Liner, seed: int, stream: int, weeks: int | None = None) -> Iterator[Scenario]:
    """Scenarios without end. All share week 1.

    Args:
        liner: Gives the forecasts and the distribution.
        seed: Decides the scenarios.
        stream: One of the four above, which are independent.
        weeks: The length of each, if it is not the horizon.
    """
    random, expected = np.random.default_rng([seed, stream]), forecast(liner, weeks)
    known = whole(expected)
    past = _past(liner) if liner.distribution == "history" else None
    while True:
        if past is not None:
            yield _resampled(past, known, random.integers(len(past.slots), size=len(known.slots)))
        elif liner.variation:
            noise = liner.distribution, liner.variation, random
            drawn = (np.rint(part * factors(*noise, part.shape)) for part in expected)
            yield _after_known_week(known, drawn)
        else:
            yield known


def _resampled(past: Scenario, known: Scenario, picks: Ints) -> Scenario:
    """A scenario whose later weeks are copies of past ones.

    Args:
        past: The past weeks, with NaN for what has no history.
        known: The forecast, which stands for week 1 and for whatever has no history.
        picks: For each week, the number of its past week.
    """
    pairs = zip(past, known, strict=True)
    drawn = (np.where(np.isnan(old[picks]), usual, old[picks]) for old, usual in pairs)
    return _after_known_week(known, drawn)


def _after_known_week(known: Scenario, drawn: Iterable[Floats]) -> Scenario:
    scenario = Scenario(*drawn)
    for part, certain in zip(scenario, known, strict=True):
        part[0] = certain[0]
    return scenario


def _past(liner: Liner) -> Scenario:
    """The past weeks, with NaN for what has no history."""
    index, history, slots = liner.index, liner.history, liner.slot_history
    weeks = numbered([*history["week"], *slots["week"]])
    supply, demand = np.full((2, len(weeks), len(index.sizes), len(index.ports)), np.nan)
    place = positions(history["week"], weeks), index.size_of(history), index.port_of(history)
    supply[place], demand[place] = history["supply"], history["demand"]
    free = np.full((len(weeks), len(index.weekday)), np.nan)
    free[positions(slots["week"], weeks), index.call_of(slots)] = slots["free_slots"]
    return whole(Scenario(supply, demand, free))
