"""Reads a network from the tables ``arcs``, ``nodes`` and ``settings``, and a flow in it."""

import re
from typing import Any

import numpy as np

from repro import tables
from repro._support.arrays import Ints
from repro.errors import Fault, InputError
from repro.flows.decisions import arcs_named
from repro.flows.inputs.rounding import with_rounded_transit
from repro.flows.problem import Network
from repro.flows.schema import DECISIONS, FLOW_SCHEMA, SCHEMA, STEP_DECISIONS
from repro.schema import declared_faults
from repro.solution import Solution
from repro.tables import Source

__all__ = ["Source", "read", "read_answer", "read_flow"]

_DEMAND = re.compile(
    "demand|consum|outflow|withdraw|off.?take|usage|sink|require|need|bedarf|verbrauch|需求", re.I
)


def read(source: Source, **settings: Any) -> Network:
    """Read a network from a folder, a workbook or DataFrames by name.

    Args:
        source: Where the tables are.
        settings: ``horizon``, ``time`` or ``transit_step``, in place of the table's. Also
            ``encoding`` or ``decimal``, for a file that is ambiguous.

    Raises:
        InputError: With every fault found, by file, row and column.

    Example:
        >>> import pandas as pd
        >>> from repro import flows
        >>> arcs = {"from": "a", "to": ["b", "c"], "transit_time": 1, "capacity": 2, "cost": 4}
        >>> nodes = {"node": ["a", "b", "c"], "initial_storage": [6, 0, 0]}
        >>> flows.read({"arcs": pd.DataFrame(arcs), "nodes": pd.DataFrame(nodes)}, horizon=5)
        <Network: 3 nodes, 2 arcs, continuous time up to 5>
    """
    data = tables.read(source, SCHEMA, settings)
    with data.locating():
        network = Network(
            arcs=with_rounded_transit(data.tables["arcs"], data.settings["transit_step"]),
            nodes=data.tables["nodes"],
            horizon=data.settings["horizon"],
            time=data.settings["time"].lower(),
        )
        _refuse_demand_elsewhere(data)
    late = f"not used, as it starts when the horizon of {network.horizon:g} has passed"
    for table in ("arcs", "nodes"):
        is_late = data.tables[table]["start"] >= network.horizon + network.discrete
        data.note(is_late, table, "start", late)
    return network


def read_answer(source: Source | Solution, network: Network) -> tables.Data:
    """Read the table ``flows`` of any method's answer. In discrete time it may list steps."""
    discrete, names = network.discrete, [*network.node_names, *network.arcs["name"]]
    if discrete:
        try:
            return tables.read_answer(source, STEP_DECISIONS, names)
        except InputError as error:
            if not _lacks(error, "step"):
                raise
            by_step = error
    try:
        return tables.read_answer(source, DECISIONS, names)
    except InputError as error:
        raise (by_step if discrete and _lacks(error, "start") else error) from None


def _lacks(error: InputError, column: str) -> bool:
    return any(
        fault.column == column and "column is missing" in fault.message for fault in error.faults
    )


def read_flow(network: Network, source: Source) -> tuple[Ints, dict[str, np.ndarray]]:
    """Read a table of rates: the number of each row's arc in the network, and the columns."""
    data = tables.read(source, FLOW_SCHEMA, {})
    rows = data.tables["flows"]
    with data.locating():
        faults = declared_faults(FLOW_SCHEMA, data.tables, {})
        arcs = arcs_named(network, rows, faults)
        faults.rows(rows["end"] < rows["start"], "flows", "end", "is before the start")
        faults.rows(rows["end"] > network.horizon, "flows", "end", "is after the horizon")
        faults.raise_any()
    return arcs, rows


def _refuse_demand_elsewhere(data: tables.Data) -> None:
    """With its demand in a column that is not read, a network would be solved as having none."""
    rates = data.tables["nodes"]["supply_rate"]
    advice = "a demand belongs in supply_rate, as a negative number"
    for header, cells in data.ignored["nodes"].items():
        if _DEMAND.search(header) and any(re.search("[1-9]", str(cell)) for cell in cells):
            if not (rates < 0).any():
                message = f"this column is not read, and no other holds a demand; {advice}"
                raise InputError(Fault(message, "nodes", column=repr(header)))
            data.note([cell != "" for cell in cells], "nodes", repr(header), f"not used; {advice}")
