"""Builds a network from a NetworkX graph, which needs no import of NetworkX itself."""

import re
from collections.abc import Iterator, Mapping
from math import inf
from numbers import Real
from typing import Any
from warnings import warn

import numpy as np

from repro.errors import Fault, InputError, InputWarning, unknown
from repro.flows.inputs.rounding import with_rounded_transit
from repro.flows.problem import Network
from repro.flows.schema import SCHEMA
from repro.schema import Column, frozen_table
from repro.schema.lookalikes import lookalike

_NUMBERS = {
    table: [column for column in columns if column.kind != "text"]
    for table, columns in SCHEMA.tables.items()
}
_UNLIMITED = "unlimited"
# NetworkX's own flow algorithms read these. Here they mean nothing unless they are mapped.
_NETWORKX_ATTRIBUTES = {"weight": "cost='weight'", "demand": "supply_rate='demand'"}
_DEMAND = re.compile("(?i)(?!.*supply).*(?:demand|consum|bedarf|verbrauch|需求)")


def from_networkx(
    graph: Any,
    horizon: float,
    *,
    time: str = "continuous",
    transit_step: float = 0.0,
    **columns: str | float,
) -> Network:
    """Build a network from a graph whose attributes are named like the columns of `Network`.

    An edge without a ``capacity`` has no limit, as in NetworkX; under another name it must be
    there, if only as ``"unlimited"``. An undirected edge becomes two arcs, each with the full
    capacity. An attribute that changes over time is a list, with the times of its values in the
    list ``start``. A node's name is its ``str``.

    A positive ``demand`` takes flow out of the network, as in NetworkX, so ``supply_rate="demand"``
    changes its sign. It is then an amount per unit of time.

    Args:
        graph: A ``DiGraph``, ``Graph`` or multigraph. Parallel edges are named by their keys.
        horizon: The end of time.
        time: ``continuous`` or ``discrete``.
        transit_step: If not 0, round the transit times to multiples of it.
        columns: For any column of the arcs or nodes, the attribute that holds it, as in
            ``cost="weight"``, or one number for all.

    Raises:
        InputError: With each fault, by its edge or node.

    Example:
        >>> import networkx as nx
        >>> from repro import flows
        >>> graph = nx.DiGraph([("mine", "port", {"hours": 2, "capacity": 3})])
        >>> graph.add_node("mine", initial_storage=6)
        >>> graph.add_node("port", start=[0, 4], supply_rate=[0, -6])
        >>> flows.solve(flows.from_networkx(graph, 5, transit_time="hours", cost=10)).objective
        60.0
    """
    if not hasattr(graph, "is_multigraph"):
        raise InputError(f"expected a NetworkX graph, not {type(graph).__name__}")
    known = {column.name: None for table in _NUMBERS.values() for column in table}
    if strangers := [unknown("column", name, known) for name in columns if name not in known]:
        raise InputError(*strangers)
    if len({str(node) for node in graph}) < len(graph):
        raise InputError('two nodes have the same name as text, as 1 and "1" do; relabel them')
    owners = {
        "arcs": list(_edges(graph)),
        "nodes": [(f"node {n}", {"node": str(n)}, own) for n, own in graph.nodes(data=True)],
    }
    _account_for_attributes(owners, columns)
    owners["nodes"] = _with_demand_as_supply(owners["nodes"], columns)

    places: dict[str, list[str]] = {}
    tables = {}
    for title, own in owners.items():
        tables[title], places[title] = _table(own, _NUMBERS[title], columns)
    try:
        arcs = frozen_table("arcs", tables["arcs"], SCHEMA.tables["arcs"])
        arcs = with_rounded_transit(arcs, transit_step)
        return Network(arcs=arcs, nodes=tables["nodes"], horizon=horizon, time=time)
    except InputError as error:
        raise InputError(*(_by_owner(fault, places) for fault in error.faults)) from None


# An edge or a node: how to name it in a message, its columns of text, and its attributes.
_Owner = tuple[str, dict[str, str], Mapping[str, Any]]


def _account_for_attributes(
    owners: Mapping[str, list[_Owner]], sources: Mapping[str, str | float]
) -> None:
    """Refuse a source that is no attribute, and speak of the attributes that would be missed."""
    present = {name for table in owners.values() for *_, own in table for name in own}
    mapped = {name for name in sources.values() if isinstance(name, str)} - {_UNLIMITED}
    if absent := sorted(mapped - present):
        raise InputError(*(unknown("attribute", name, map(str, present)) for name in absent))
    for name in sorted((present & _NETWORKX_ATTRIBUTES.keys()) - mapped):
        message = f"the attribute {name!r} is not used; see {_NETWORKX_ATTRIBUTES[name]}"
        warn(message, InputWarning, stacklevel=3)
    known = {column.name for table in _NUMBERS.values() for column in table}
    for title, kind in (("arcs", "edges"), ("nodes", "nodes")):
        read = mapped | {column.name for column in _NUMBERS[title]}
        for name in sorted({name for *_, own in owners[title] for name in own} - read, key=str):
            are_zero = (not n for *_, own in owners[title] for n in _numbers(own.get(name)))
            if name in known:
                warn(f"the attribute {name!r} is not used on {kind}", InputWarning, stacklevel=3)
            elif found := lookalike(str(name), are_zero, SCHEMA):
                message = f"the attribute {name!r} is not used on {kind}, and {found.message}"
                if found.is_certain:
                    raise InputError(f"{message}. Say which column it is, or remove it")
                warn(message, InputWarning, stacklevel=3)


def _numbers(attribute: Any) -> list[Any]:
    """The numbers that an attribute holds: one, or one for each stretch of time."""
    values = attribute if isinstance(attribute, list | tuple | np.ndarray) else [attribute]
    return [value for value in np.array(values, object).flat if isinstance(value, Real)]


def _with_demand_as_supply(nodes: list[_Owner], sources: Mapping[str, str | float]) -> list[_Owner]:
    """A demand has the opposite sign of a supply, unless the user has made them all negative."""
    stock, rate = (str(sources.get(name, "")) for name in ("initial_storage", "supply_rate"))
    if _DEMAND.match(stock):
        raise InputError(
            f"initial_storage={stock!r} would put the stock where it is needed. Give the nodes "
            f"that send an initial_storage of their own, or use supply_rate={stock!r}"
        )
    if not _DEMAND.match(rate) or not any(
        n > 0 for *_, own in nodes for n in _numbers(own.get(rate))
    ):
        return nodes
    message = f"a positive {rate!r} takes flow out of the network, so supply_rate is its negative"
    warn(message, InputWarning, stacklevel=3)

    def negated(value: Any) -> Any:
        if isinstance(value, list | tuple | np.ndarray):
            return [negated(each) for each in value]
        try:
            return 0.0 - float(value)
        except (TypeError, ValueError):
            return value

    return [(*node[:2], {**node[2], rate: negated(node[2].get(rate))}) for node in nodes]


def _edges(graph: Any) -> Iterator[_Owner]:
    edges = graph.edges(data=True, **({"keys": True} if graph.is_multigraph() else {}))
    if loops := sum(edge[0] == edge[1] for edge in edges):
        warn(f"left out the edges from a node to itself: {loops:,}", InputWarning, stacklevel=3)
    for tail, head, *key, own in edges:
        name = str(key[0]) if key and graph.number_of_edges(tail, head) > 1 else ""
        for start, end in [(tail, head), (head, tail)][: 2 - graph.is_directed()] * (tail != head):
            names = {"from": str(start), "to": str(end), "name": name}
            yield f"edge {tail} to {head} {name}".rstrip(), names, own


def _table(
    owners: list[_Owner], numbers: list[Column], sources: Mapping[str, str | float]
) -> tuple[dict[str, list], list[str]]:
    """Columns by name, and for each row the edge or node that it came from.

    Args:
        owners: The edges, or the nodes.
        numbers: Their columns of numbers.
        sources: For a column, the attribute that holds it, or one number for all.
    """
    table: dict[str, list] = {}
    places, faults = [], []
    for place, names, attributes in owners:
        cells = {}
        for column in numbers:
            source = sources.get(column.name, column.name)
            value = attributes.get(source) if isinstance(source, str) else source
            value = inf if source == _UNLIMITED else value
            default = inf if source == "capacity" else column.default
            if value is None and default is None:
                faults.append(Fault(f"it has no attribute {source!r}", place))
            cells[column.name] = np.array(default if value is None else value, object).tolist()
        starts = cells["start"] if isinstance(cells["start"], list) else [0]
        rows = len(starts)
        for name, value in (names | cells).items():
            values = value if isinstance(value, list) else [value] * rows
            if name == "initial_storage" and not isinstance(value, list):
                values = [value if start == 0 else 0.0 for start in starts]
            elif name not in names:
                values = [inf if each == _UNLIMITED else each for each in values]
            if len(values) != rows:
                faults.append(
                    Fault(f"{name} has {len(values)} values, but start has {rows}", place)
                )
            table.setdefault(name, []).extend(values)
        places += [place] * rows
    if faults:
        raise InputError(*dict.fromkeys(faults))
    if not owners:
        raise InputError("the graph needs at least one edge")
    return table, places


def _by_owner(fault: Fault, places: Mapping[str, list[str]]) -> Fault:
    if fault.table is None or fault.table not in places or fault.row is None:
        return fault
    return Fault(fault.message, places[fault.table][fault.row - 1], column=fault.column)
