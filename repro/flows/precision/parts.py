"""Takes a network apart where no arc joins it, and puts the parts' plans together again.

One solve measures the rounding of all prices against the largest. A huge part with tiny costs can
then lose its digits to an unrelated part with ordinary costs. Solved alone, it keeps them.
"""

from dataclasses import replace
from functools import reduce
from math import fsum
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from repro._support.arrays import Ints
from repro.flows.pieces import Pieces
from repro.flows.problem import Network
from repro.flows.solution import Plan


class Part(NamedTuple):
    """A part of a network, with the indices that its arcs and nodes have in the whole."""

    network: Network
    arcs: Ints
    nodes: Ints


def unconnected_parts(network: Network) -> list[Part]:
    """The parts that no arc joins. A node with no arc goes with the part of the first arc."""
    count = len(network.node_names)
    links = np.ones(len(network.tail)), (network.tail, network.head)
    label = connected_components(sparse.coo_array(links, shape=(count, count)), False)[1]
    of_arc = label[network.tail]
    label[~np.isin(label, of_arc)] = of_arc[0]
    parts = []
    for each in np.unique(of_arc):
        arcs, nodes = np.flatnonzero(of_arc == each), np.flatnonzero(label == each)
        own = Network(
            arcs=network.arcs[np.concatenate([network.arc_rows[arc] for arc in arcs])],
            nodes=network.nodes[np.concatenate([network.node_rows[node] for node in nodes])],
            horizon=network.horizon,
            time=network.time,
        )
        parts.append(Part(own, arcs, nodes))
    return parts


def joined(network: Network, parts: list[Part], plans: list[Plan]) -> Plan:
    """The plan for a whole network, whose bound has yet to be audited.

    Args:
        network: The whole.
        parts: Its parts.
        plans: A plan with a bound for each.
    """
    arcs, nodes = [part.arcs for part in parts], [part.nodes for part in parts]
    # A part that stopped sooner than the others keeps its last row.
    histories = [plan._iterations for plan in plans]
    rows = [
        tuple(map(sum, zip(*(own[min(row, len(own) - 1)] for own in histories), strict=True)))
        for row in range(max(map(len, histories)))
    ]
    notes = ["The network's unconnected parts were solved one by one."]
    for part, plan in zip(parts, plans, strict=True):
        if plan.message:
            notes.append(f"For the part with node {part.network.node_names[0]}: {plan.message}")
    return Plan._of_pieces(
        _merged([plan._pieces("rate") for plan in plans], arcs),
        _merged([plan._pieces("storage") for plan in plans], nodes),
        _merged([plan._pieces("price") for plan in plans], nodes),
        times=reduce(np.union1d, (plan.times for plan in plans)),
        objective=fsum(plan.objective for plan in plans),
        bound=fsum(-np.inf if plan.bound is None else plan.bound for plan in plans),
        method=plans[0].method,
        seconds=0.0,
        message=" ".join(notes),
        _network=network,
        _iterations=rows,
        _steps=[
            replace(step, nodes=own[step.nodes].tolist())
            for plan, own in zip(plans, nodes, strict=True)
            for step in plan._steps
        ],
    )


def _merged(pieces: list[Pieces], indices: list[Ints]) -> Pieces:
    """The parts' pieces as one, given the index in the whole of each part's owners."""
    owner = np.concatenate([own[each.owner] for each, own in zip(pieces, indices, strict=True)])
    order = owner.argsort(kind="stable")
    columns = np.hstack([[each.start, each.end, each.first, each.last] for each in pieces])
    return Pieces(sum(map(len, indices)), owner[order], *columns[:, order])
