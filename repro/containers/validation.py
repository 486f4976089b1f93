"""All that can be wrong with a liner's tables."""

from collections.abc import Mapping
from itertools import permutations

import numpy as np
import pandas as pd

from repro._support.faults import Faults
from repro.containers.indexing import (
    AMBIGUOUS,
    UNKNOWN,
    WEEK,
    Index,
    Table,
    numbered,
    positions,
    transit_days,
)
from repro.containers.schema import SCHEMA
from repro.errors import FAULTS_SHOWN, Fault, unknown

DISTRIBUTIONS = ("normal", "exponential", "uniform", "history")
LARGEST_VALUE = 1e9
LONGEST_WEEKS = 104
LARGEST_VARIATION = 10

_KEYS = {
    "sizes": ("size",),
    "services": ("service",),
    "ports": ("port", "size"),
    "forecast": ("week", "port", "size"),
    "history": ("week", "port", "size"),
}
_PORTS_OF_A_LOOP = 3
_DEGREES = {"latitude": 90, "longitude": 360}
_POSITIVE = {("sizes", "teu"), ("services", "weeks"), ("forecast", "week"), ("bookings", "week")}


def validate(
    tables: Mapping[str, Table], weeks: float, distribution: str, variation: float
) -> None:
    faults = Faults()
    faults.setting(
        weeks not in range(2, LONGEST_WEEKS + 1),
        "weeks",
        f"must be a whole number from 2 to {LONGEST_WEEKS}",
    )
    faults.setting(
        not 0 <= variation <= LARGEST_VARIATION,
        "variation",
        f"must be between 0 and {LARGEST_VARIATION}; 30% is 0.3",
    )
    faults.setting(
        distribution not in DISTRIBUTIONS,
        "distribution",
        unknown("distribution", distribution, DISTRIBUTIONS),
    )
    if _numbers_are_sound(tables, faults):
        index = Index(tables)
        _validate_names(tables, index, faults)
        _validate_rotations(tables, index, faults)
        _validate_calls_named(tables, index, faults)
        _validate_positions(tables["ports"], faults)
        if not faults.found:
            _validate_aboard(tables, index, faults)
            _validate_days_without_loops(tables, index, faults)
        if distribution == "history":
            _validate_history(tables, index, faults)
    faults.raise_any()


def _numbers_are_sound(tables: Mapping[str, Table], faults: Faults) -> bool:
    """Notes each wrong number, and says whether the days can serve as positions."""
    for name, columns in SCHEMA.tables.items():
        for column in (column for column in columns if column.kind != "text"):
            values, place = tables[name][column.name], (name, column.name)
            may_be_empty = isinstance(column.default, float) and np.isnan(column.default)
            beyond = ~(np.abs(values) <= LARGEST_VALUE) & ~(may_be_empty & np.isnan(values))
            faults.rows(beyond, *place, f"expected a number of at most {LARGEST_VALUE:,.0f}")
            if most := _DEGREES.get(column.name):
                faults.rows(~beyond & (np.abs(values) > most), *place, f"must be within ±{most}")
            elif place in _POSITIVE or place == ("aboard", "day"):
                faults.rows(values <= 0, *place, "must be positive")
            elif place != ("calls", "day"):
                faults.rows(values < 0, *place, "must not be negative")
            if column.kind == "integer":
                faults.rows(~beyond & (values != np.rint(values)), *place, "must be a whole number")
    return bool((np.abs(tables["calls"]["day"]) <= LARGEST_VALUE).all())


def _validate_names(tables: Mapping[str, Table], index: Index, faults: Faults) -> None:
    known = {"size": index.sizes, "port": index.ports, "service": index.services}
    for name, table in tables.items():
        for column in (column for column in known if column in table):
            _note_unknown(table[column], known[column], name, column, faults)
    for name, key in _KEYS.items():
        repeated = pd.DataFrame({column: tables[name][column] for column in key}).duplicated()
        faults.rows(repeated, name, key[0], f"an earlier row has the same {' and '.join(key)}")
    ports = tables["ports"]
    listed = set(zip(ports["port"], ports["size"], strict=True))
    first_rows = {port: row for row, port in reversed(list(enumerate(ports["port"], start=1)))}
    for port, row in first_rows.items():
        if lacking := [size for size in index.sizes if (port, size) not in listed]:
            message = f"{port} has no row for the size {', '.join(lacking)}"
            faults.found.append(Fault(message, "ports", row, "size"))


def _note_unknown(
    names: np.ndarray, known: Mapping[str, int], table: str, column: str, faults: Faults
) -> None:
    """A hint is slow to find, so only the faults that will be shown get one."""
    rows = np.flatnonzero(positions(names, known) == UNKNOWN).tolist()
    hints = {names[row]: unknown(column, names[row], known) for row in rows[:FAULTS_SHOWN]}
    faults.found += [
        Fault(hints.get(names[row], f"unknown {column} {names[row]!r}"), table, row + 1, column)
        for row in rows
    ]


def _validate_rotations(tables: Mapping[str, Table], index: Index, faults: Faults) -> None:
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
    for name, other in permutations(_DEGREES):
        given = pd.Series(ports[name])
        first = given.groupby(ports["port"]).transform("first")
        faults.rows(given.notna() & (given != first), "ports", name, "the port has another above")
        alone = given.isna() & ~np.isnan(ports[other])
        faults.rows(alone, "ports", name, f"it is needed with a {other}")


def _validate_aboard(tables: Mapping[str, Table], index: Index, faults: Faults) -> None:
    """A vessel that still has a call to make on the way is not bound for this one."""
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
    """A past week is resampled whole, so whatever has a history needs it for every week."""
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
