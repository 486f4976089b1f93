"""Reads a plan's tables ``flows`` and ``storage`` back into functions of time."""

import numpy as np
import pandas as pd

from repro._support.arrays import Floats, Ints
from repro.flows.checking.rows import instant_of
from repro.flows.pieces import Pieces
from repro.flows.problem import Network

# A row's amount is its rate times its length of time, to within this share.
_PRODUCT_PRECISION = 1e-12

# For each node, the times of the corners in its storage, and the amounts stored then.
Corners = list[tuple[Floats, Floats]]


class UnreadableTableError(ValueError):
    """The table describes no flow in this network. The message says why."""


def rates_in(network: Network, table: pd.DataFrame) -> Pieces:
    """The rate on each arc, from the table ``flows``."""
    index = {key: arc for arc, key in enumerate(network.arc_names.tolist())}
    names = table["name"] if "name" in table else [""] * len(table)
    keys = zip(table["from"], table["to"], names, strict=True)
    arcs = np.array([index.get(key, -1) for key in keys], np.int64)
    amount = table["amount"].to_numpy(float)
    if network.discrete:
        start = table["step"].to_numpy(float)
        end, rate = start + 1, amount
    else:
        start, end, rate = (table[name].to_numpy(float) for name in ("start", "end", "rate"))
    _refuse("flows", arcs < 0, "names an arc that the network lacks")
    last = network.horizon + network.discrete + instant_of(network)
    _refuse("flows", ~((start >= 0) & (start <= end) & (end <= last)), "lies outside the horizon")
    is_product = np.abs(rate * (end - start) - amount) <= _PRODUCT_PRECISION * np.abs(amount)
    _refuse("flows", ~is_product, "has an amount that is not its rate times its length of time")
    order = np.lexsort((end, start, arcs))
    overlaps = np.zeros(len(arcs), bool)
    overlaps[order[1:]] = (np.diff(arcs[order]) == 0) & (start[order[1:]] < end[order[:-1]])
    _refuse("flows", overlaps, "overlaps another row of its arc")
    return Pieces(len(index), arcs[order], start[order], end[order], rate[order], rate[order])


def stores_in(network: Network, table: pd.DataFrame) -> Corners:
    """Each node's corners, from the table ``storage``. A node with no row stores nothing."""
    index = {name: node for node, name in enumerate(network.node_names)}
    nodes: Ints = np.array([index.get(name, -1) for name in table["node"]], np.int64)
    times = table["step" if network.discrete else "time"].to_numpy(float)
    amounts = table["amount"].to_numpy(float)
    _refuse("storage", nodes < 0, "names a node that the network lacks")
    _refuse("storage", ~np.isfinite(times + amounts), "lacks a number")
    order = np.lexsort((times, nodes))
    own = np.split(order, np.searchsorted(nodes[order], np.arange(1, len(index))))
    return [(times[rows], amounts[rows]) if len(rows) else (np.zeros(1),) * 2 for rows in own]


def _refuse(title: str, wrong: np.ndarray, fault: str) -> None:
    """Raise for the first wrong row of a table, if there is one.

    Args:
        title: The table's name.
        wrong: For each row, whether it is wrong.
        fault: What is wrong with it, as a verb and its phrase.
    """
    if wrong.any():
        raise UnreadableTableError(f"row {wrong.argmax() + 1} of the table {title} {fault}")
