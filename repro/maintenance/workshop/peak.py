"""The load of the heaviest period, without listing the periods.

A calendar repeats after the least common multiple of its multipliers, which may be billions. But by
the Chinese remainder theorem, a period's remainders by different primes are independent. So we keep
a table of loads for each multiplier, add up the tables that the largest prime divides, and keep
only the worst case over that prime. In the end one number is left.

The method is that of Dechter, "Bucket elimination: a unifying framework for reasoning" (1999).
"""

from math import lcm
from typing import NamedTuple

import numpy as np

from repro._support.arrays import Floats, Ints

_MOST_CELLS = 20_000_000
_MOST_MULTIPLIERS = 2_000


class TooLargeError(Exception):
    """The multipliers meet in too many ways for their tables to be held."""


class Bucket(NamedTuple):
    """The tables of lengths ``members`` add up to one of length ``whole``, and fold to ``rest``."""

    members: list[int]
    whole: int
    rest: int


def shared_parts(group: Ints, multiplier: Ints) -> Ints:
    """The part of each multiplier that one of another group shares. Only that decides who meets.

    Args:
        group: For each multiplier, the group that has it or may choose it.
        multiplier: The multipliers.
    """
    distinct, place = np.unique(multiplier, return_inverse=True)
    if len(distinct) > _MOST_MULTIPLIERS:
        raise TooLargeError
    users = np.bincount(place)
    owner = np.zeros(len(distinct), np.int64)
    owner[place] = group
    is_one_groups = (owner[:, None] == owner) & (users[:, None] == 1) & (users == 1)
    common = np.where(is_one_groups, 1, np.gcd.outer(distinct, distinct))
    return np.lcm.reduce(common, axis=1)[place]


def buckets(lengths: Ints, most_cells: int = _MOST_CELLS) -> list[Bucket]:
    """The steps that fold tables of these ``lengths`` into one cell, within ``most_cells``."""
    live, steps = set(lengths.tolist()), []
    if sum(live) > most_cells:
        raise TooLargeError
    for prime in sorted(set().union(*map(_primes, live)), reverse=True):
        members = sorted(length for length in live if length % prime == 0)
        whole = rest = lcm(*members)
        while rest % prime == 0:
            rest //= prime
        steps.append(Bucket(members, whole, rest))
        live = live.difference(members) | {rest}
    if sum(step.whole for step in steps) > most_cells:
        raise TooLargeError
    return steps


def peak_load(vehicles: Floats, multiplier: Ints, offset: Ints) -> float:
    """The most vehicles that ever come in in one period.

    Args:
        vehicles: Shape (groups,). The number of vehicles in each group.
        multiplier: Shape (groups,). The number of basic periods between each group's visits.
        offset: Shape (groups,). A period in which each group comes in.

    Example:
        >>> peak_load(np.array([5.0, 7, 9]), np.array([2, 4, 3]), np.array([0, 1, 2]))
        16.0
    """
    length = shared_parts(np.arange(len(multiplier)), multiplier)
    steps = buckets(length)
    tables: dict[int, Floats] = {}
    for each in np.unique(length).tolist():
        tables[each] = np.bincount(
            offset[length == each] % each, vehicles[length == each], each
        ).astype(float)
    for members, whole, rest in steps:
        total = np.zeros(whole)
        for member in members:
            total.reshape(-1, member)[:] += tables.pop(member)
        tables[rest] = tables.get(rest, 0) + total.reshape(-1, rest).max(axis=0)
    return float(tables[1][0])


def _primes(number: int) -> set[int]:
    found, prime = set(), 2
    while prime * prime <= number:
        if number % prime:
            prime += 1
        else:
            found.add(prime)
            number //= prime
    return found | {number} - {1}
