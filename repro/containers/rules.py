"""The rules of a liner that join several columns. Those of one column are in `schema`."""

from collections.abc import Mapping
from itertools import permutations

import numpy as np
import pandas as pd

from repro._support.faults import Faults
from repro.containers.model.indexing import (
    AMBIGUOUS,
    UNKNOWN,
    WEEK,
    Index,
    Table,
    numbered,
    transit_days,
)
from repro.containers.schema import LARGEST_VALUE
from repro.errors import Fault

_PORTS_OF_A_LOOP = 3


def note_contradictions(tables: Mapping[str, Table], distribution: str, faults: Faults) -> None:
    """Note what is wrong between the rows and the tables.

    Args:
        tables: The liner's tables by name.
        distribution: That of its scenarios.
        faults: Those of single columns. It takes the others too.
    """
    # The days serve as positions in the tests below.
    if not (np.abs(tables["calls"]["day"]) <= LARGEST_VALUE).all():
        return
    index = Index(tables)
    _validate_sizes(tables, index, faults)
    _validate_rotations(tables, index, faults)
    _validate_calls_named(tables, index, faults)
    _validate_positions(tables["ports"], faults)
    if not faults.found:
        _validate_aboard(tables, index, faults)
        _validate_days_without_loops(tables, index, faults)
    if distribution == "history":
        _validate_history(tables, index, faults)


def _validate_sizes(tables: Mapping[str, Table], index: Index, faults: Faults) -> None:
    """Check that every port has a row for every size.

    Args:
        tables: The liner's tables, by name.
        index: The positions of their sizes, ports and calls.
        faults: Gains each fault, with its table, row and column.
    """
    ports = tables["ports"]
    listed = set(zip(ports["port"], ports["size"], strict=True))
    first_rows = {port: row for row, port in reversed(list(enumerate(ports["port"], start=1)))}
    for port, row in first_rows.items():
        if lacking := [size for size in index.sizes if (port, size) not in listed]:
            message = f"{port} has no row for the size {', '.join(lacking)}"
            faults.found.append(Fault(message, "ports", row, "size"))


def _validate_rotations(tables: Mapping[str, Table], index: Index, faults: Faults) -> None:
    """Check that each service's calls make a round trip.

    Args:
        tables: The liner's tables, by name.
        index: The positions of their sizes, ports and calls.
        faults: Gains each fault, with its table, row and column.
    """
    services, calls = tables["services"], tables["calls"]
    service, day = index.service_of(calls), calls["day"]
    called = np.bincount(service[service != UNKNOWN], minlength=len(index.services))
    too_few = called[index.service_of(services)] < 2
    faults.rows(too_few, "services", "service", "a service needs at least two rows in calls")
    is_last = index.following <= np.arange(len(day))
    goes_back = np.zeros(len(day), bool)
    goes_back[index.following[~is_last]] = (day[index.following] < day)[~is_last]
    faults.rows(goes_back, "calls", "day", "must not be earlier than the service's call before it")
    weeks = dict(zip(services["service"], services["weeks"], strict=True))
    back = day[index.following] + WEEK * np.array([weeks.get(s, np.inf) for s in calls["service"]])
    is_repeated = (day == back) & (calls["port"] == calls["port"][index.following])
    faults.rows(
        is_last & ((day > back) | is_repeated),
        "calls",
        "day",
        lambda row: (
            f"the vessel is due back at its first call on day {back[row]:g}. List that call "
            "only once, or give the service more weeks"
        ),
    )


def _validate_calls_named(tables: Mapping[str, Table], index: Index, faults: Faults) -> None:
    """Check that each row which names a call names exactly one.

    Args:
        tables: The liner's tables, by name.
        index: The positions of their sizes, ports and calls.
        faults: Gains each fault, with its table, row and column.
    """
    for name in ("bookings", "aboard", "slot_history"):
        table = tables[name]
        call = index.call_of(table)
        named = (index.service_of(table) != UNKNOWN) & (index.port_of(table) != UNKNOWN)
        when = " on that day of the week" if name == "aboard" else ""
        faults.rows(named & (call == UNKNOWN), name, "port", f"the service has no such call{when}")
        faults.rows(call == AMBIGUOUS, name, "call", "the service calls there twice; say which")
        key = {column: table[column] for column in ("week", "day", "size") if column in table}
        repeated = pd.DataFrame({**key, "call": call}).duplicated() & (call >= 0)
        faults.rows(repeated, name, "port", "an earlier row is about the same call")


def _validate_positions(ports: Table, faults: Faults) -> None:
    for name, other in permutations(("latitude", "longitude")):
        given = pd.Series(ports[name])
        first = given.groupby(ports["port"]).transform("first")
        faults.rows(given.notna() & (given != first), "ports", name, "the port has another above")
        alone = given.isna() & ~np.isnan(ports[other])
        faults.rows(alone, "ports", name, f"it is needed with a {other}")


def _validate_aboard(tables: Mapping[str, Table], index: Index, faults: Faults) -> None:
    """A vessel that still has a call to make on the way is not bound for this one.

    Args:
        tables: The liner's tables, by name.
        index: The positions of their sizes, ports and calls.
        faults: Gains each fault, with its table, row and column.
    """
    aboard, last = tables["aboard"], index.previous[index.call_of(tables["aboard"])]
    left = aboard["day"] - transit_days(tables["calls"], tables["services"], index)[last]
    faults.rows(
        left >= 1,
        "aboard",
        "port",
        lambda row: (
            f"{aboard['port'][row]} is not this vessel's next port, for it calls at "
            f"{tables['calls']['port'][last[row]]} on day {left[row]:g}; give its first call from "
            "day 1 on"
        ),
    )


def _validate_days_without_loops(tables: Mapping[str, Table], index: Index, faults: Faults) -> None:
    """A yard is balanced once a day, so on such a loop a container could leave before it came.

    Between only two ports that gains nothing.

    Args:
        tables: The liner's tables, by name.
        index: The positions of their sizes, ports and calls.
        faults: Gains each fault, with its table, row and column.
    """
    calls = tables["calls"]
    is_instant = transit_days(calls, tables["services"], index) == 0
    if is_instant.sum() < _PORTS_OF_A_LOOP:
        return
    from scipy.sparse import coo_array, csgraph

    quay, quays = WEEK * index.port_of(calls) + index.weekday, WEEK * len(index.ports)
    ends = np.array([quay, quay[index.following]], np.int32)[:, is_instant]
    legs = coo_array((np.ones(is_instant.sum()), tuple(ends)), shape=(quays, quays))
    _, loop = csgraph.connected_components(legs, connection="strong")
    is_on_loop = is_instant & (loop[quay] == loop[quay[index.following]])
    faults.rows(
        is_on_loop & (np.bincount(loop)[loop[quay]] >= _PORTS_OF_A_LOOP),
        "calls",
        "day",
        "the legs sailed on this day lead through several ports and back to this one, which "
        "cannot be put in order; move a call to another day",
    )


def _validate_history(tables: Mapping[str, Table], index: Index, faults: Faults) -> None:
    """A past week is resampled whole, so whatever has a history needs it for every week.

    Args:
        tables: The liner's tables, by name.
        index: The positions of their sizes, ports and calls.
        faults: Gains each fault, with its table, row and column.
    """
    history, slots = tables["history"], tables["slot_history"]
    weeks = len(numbered([*history["week"], *slots["week"]]))
    faults.setting(not weeks, "distribution", "there is no table history or slot_history")

    def subjects(table: Table) -> np.ndarray:
        if "size" not in table:
            return index.call_of(table)
        size, port = index.size_of(table), index.port_of(table)
        return np.where((size < 0) | (port < 0), UNKNOWN, port * len(index.sizes) + size)

    for past, ahead in (("history", "forecast"), ("slot_history", "bookings")):
        subject = pd.Series(subjects(tables[past]))
        incomplete = (subject.map(subject.value_counts()) < weeks) & (subject >= 0)
        message = f"it lacks a row for some of the {weeks} past weeks"
        faults.rows(incomplete & ~subject.duplicated(), past, "week", message)
        replaced = np.isin(subjects(tables[ahead]), subject[subject >= 0])
        message = f"after week 1, {past} takes the place of this row; remove one of them"
        faults.rows(replaced & (tables[ahead]["week"] > 1), ahead, "week", message)
