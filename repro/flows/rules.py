"""The rules of a network that join several columns. Those of one column are in `schema`."""

from collections.abc import Hashable, Mapping

import numpy as np

from repro._support.arrays import Bools, Floats, Ints
from repro._support.faults import Faults

# A storage limit that slopes down to zero may miss it by this share of its constant.
_LIMIT_PRECISION = 1e-12
# The columns that tell one arc or node from another.
_OWNERS = {"arcs": ["from", "to", "name"], "nodes": ["node"]}


def note_fractional_times(tables: Mapping[str, np.ndarray], horizon: float, faults: Faults) -> None:
    """In discrete time, every time is a whole number.

    Args:
        tables: The arcs and the nodes.
        horizon: The end of time.
        faults: Takes what is wrong.
    """
    whole = "must be a whole number in discrete time"
    faults.setting(horizon % 1 > 0, "horizon", whole)
    for title, name in (("arcs", "start"), ("arcs", "transit_time"), ("nodes", "start")):
        times = tables[title][name]
        faults.rows(times > np.floor(times), title, name, whole)


def note_loops(arcs: np.ndarray, faults: Faults) -> None:
    faults.rows(arcs["from"] == arcs["to"], "arcs", "to", "an arc must join two different nodes")


def histories(title: str, table: np.ndarray, end: float, faults: Faults) -> tuple[Ints, ...]:
    """For each arc or node, its rows in order of time. They must begin at 0, and none repeat.

    Args:
        title: ``arcs`` or ``nodes``.
        table: That table.
        end: A row that starts at this time or later is left out.
        faults: Takes what is wrong.
    """
    start, keys = table["start"], table[_OWNERS[title]].tolist()
    grouped: dict[Hashable, list[int]] = {key: [] for key in keys}
    for row in np.argsort(start, kind="stable").tolist():
        grouped[keys[row]].append(row)
    late, repeated = np.zeros((2, len(start)), bool)
    found = []
    for rows in map(np.array, grouped.values()):
        late[rows[0]] = start[rows[0]] > 0
        repeated[rows[1:]] = start[rows[1:]] == start[rows[:-1]]
        found.append(rows[: max(np.count_nonzero(~(start[rows] >= end)), 1)])
        found[-1].flags.writeable = False
    kind = title.removesuffix("s")

    def named(row: int) -> str:
        ends, name = keys[row][:2], keys[row][2:]
        return " ".join(
            [f"the {kind}", " to ".join(map(repr, ends)), *map(repr, filter(None, name))]
        )

    faults.rows(
        late,
        title,
        "start",
        lambda row: (
            f"the first row of each {kind} must start at 0, and {named(row)} has no such row. "
            "Is a name misspelt?"
        ),
    )
    hint = "; parallel arcs need different names" * (kind == "arc")
    faults.rows(
        repeated, title, "start", lambda row: f"another row of {named(row)} has that start{hint}"
    )
    return tuple(found)


def note_storage(
    nodes: np.ndarray, node_rows: tuple[Ints, ...], horizon: float, discrete: bool, faults: Faults
) -> None:
    """A storage limit is never negative, and holds the initial storage.

    Args:
        nodes: That table.
        node_rows: For each node, its rows in order of time.
        horizon: The end of time.
        discrete: Whether time moves in steps.
        faults: Takes what is wrong.
    """
    level, slope = nodes["storage_capacity"], nodes["storage_capacity_slope"]
    ends = nodes["start"].copy()
    for rows in node_rows:
        ends[rows] = [*(nodes["start"][rows[1:]] - discrete), horizon]

    def exceeds(amount: Floats | float, times: Floats | float) -> Bools:
        with np.errstate(invalid="ignore"):
            return amount > level + slope * times + _LIMIT_PRECISION * np.abs(level)

    negative = exceeds(0.0, nodes["start"]) | exceeds(0.0, ends)
    negative &= nodes["start"] < horizon + discrete
    faults.rows(negative, "nodes", "storage_capacity", "is negative while the row holds")
    unlimited = np.isinf(level) & (slope != 0)
    faults.rows(unlimited, "nodes", "storage_capacity_slope", "needs a storage_capacity")
    initial, later = nodes["initial_storage"], nodes["start"] > 0
    overfull = exceeds(initial, 0.0) & ~later & ~negative
    faults.rows(overfull, "nodes", "initial_storage", "exceeds storage_capacity")
    misplaced = "belongs on the node's row that starts at 0; leave it empty here"
    faults.rows(later & (initial > 0), "nodes", "initial_storage", misplaced)


def refuse_unlimited(arcs: np.ndarray) -> None:
    """Purification fills arcs to their capacity, so each needs one."""
    faults = Faults()
    unlimited = np.isinf(arcs["capacity"])
    faults.rows(unlimited, "arcs", "capacity", "purification and its test need a finite capacity")
    faults.raise_any()
