"""Turns the names in a liner's tables into positions. An unknown name is at position -1."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from repro._support.arrays import Ints

Table = Any
WEEK = 7
UNKNOWN, AMBIGUOUS = -1, -2


def numbered(names: Iterable[str]) -> dict[str, int]:
    return {name: position for position, name in enumerate(dict.fromkeys(names))}


def positions(names: Iterable[str], known: Mapping[str, int]) -> Ints:
    return np.array([known.get(name, UNKNOWN) for name in names], np.int64)


class Index:
    """Sizes, ports and services, in the order in which they first appear.

    Attributes:
        number: For each call, its place in its service's rotation, from 1.
        following: For each call, the row of its vessel's next one.
        previous: For each call, the row of its vessel's last one.
        weekday: For each call, its day within every week, from 0.
    """

    def __init__(self, tables: Mapping[str, Table]) -> None:
        self.sizes = numbered(tables["sizes"]["size"])
        self.ports = numbered(tables["ports"]["port"])
        self.services = numbered(tables["services"]["service"])
        calls = tables["calls"]
        self.weekday = (calls["day"].astype(np.int64) - 1) % WEEK
        self.number = np.zeros(len(self.weekday), np.int64)
        self.following = np.zeros_like(self.number)
        rotations: dict[str, list[int]] = defaultdict(list)
        self._calls_at: dict[tuple[str, str], list[int]] = defaultdict(list)
        for row, (service, port) in enumerate(zip(calls["service"], calls["port"], strict=True)):
            rotations[service].append(row)
            self._calls_at[service, port].append(row)
        for rows in rotations.values():
            self.number[rows], self.following[rows] = np.arange(len(rows)) + 1, np.roll(rows, -1)
        self.previous = np.argsort(self.following)

    def size_of(self, table: Table) -> Ints:
        return positions(table["size"], self.sizes)

    def port_of(self, table: Table) -> Ints:
        return positions(table["port"], self.ports)

    def service_of(self, table: Table) -> Ints:
        return positions(table["service"], self.services)

    def call_of(self, table: Table) -> Ints:
        """The row of ``calls`` that each row names: by service and port, and any number or day."""
        found = []
        for row, place in enumerate(zip(table["service"], table["port"], strict=True)):
            fitting = [
                call
                for call in self._calls_at.get(place, ())
                if table["call"][row] in (0, self.number[call])
                and ("day" not in table or (table["day"][row] - 1) % WEEK == self.weekday[call])
            ]
            found.append(fitting[0] if len(fitting) == 1 else AMBIGUOUS if fitting else UNKNOWN)
        return np.array(found, np.int64)


def transit_days(calls: Table, services: Table, index: Index) -> Ints:
    """For each call, the days until its vessel's next one.

    Args:
        calls: The table of calls, with the day of each.
        services: The table of services, with the weeks of each round trip.
        index: Says which call follows which.
    """
    day, following = calls["day"].astype(np.int64), index.following
    round_trip = WEEK * services["weeks"][index.service_of(calls)]
    closes = following <= np.arange(len(day))
    return day[following] - day + closes * round_trip.astype(np.int64)
