"""Small random networks, each odd in one way that a user's might be."""

import numpy as np

from repro import flows
from repro.flows.instances import random_network


def edited(network, arcs=None, nodes=None, **settings):
    """A copy with some columns or settings replaced."""
    tables = {"arcs": network.arcs.copy(), "nodes": network.nodes.copy()}
    for title, columns in (("arcs", arcs), ("nodes", nodes)):
        for name, values in (columns or {}).items():
            tables[title][name] = values
    return flows.Network(**tables, **{"horizon": network.horizon, "time": network.time, **settings})


def one_arc(arcs=None, nodes=None, **settings):
    """Two units wait at a, and b needs them during [3, 4]."""
    return flows.Network(
        arcs={"from": "a", "to": "b", "transit_time": 1, "capacity": 1, "cost": 1, **(arcs or {})},
        nodes={
            "node": ["a", "b", "b"],
            "start": [0, 0, 3],
            "initial_storage": [2, 0, 0],
            "supply_rate": [0, 0, -2],
            **(nodes or {}),
        },
        **{"horizon": 4, **settings},
    )


def odd_network(kind, seed):
    rng = np.random.default_rng(seed)
    network = random_network(5, 12, seed, 6, varying=kind == "varying")
    arcs, nodes = network.arcs, network.nodes
    some, plain = rng.random(len(arcs)) < 0.5, arcs["name"] == ""
    limited = np.isfinite(nodes["storage_capacity"])
    if kind == "ties":
        flat = {"cost_slope": np.where(some, 0, np.sign(arcs["cost_slope"]))}
        return edited(network, {**flat, "cost": arcs["cost"] // 5}, {"storage_cost": 0})
    if kind == "negative costs":
        return edited(
            network, {"cost": arcs["cost"] - 12}, {"storage_cost": -nodes["storage_cost"]}
        )
    if kind == "many digits":
        noisy = {name: arcs[name] * rng.uniform(1, 1.1, len(arcs)) for name in ("cost", "capacity")}
        scaled = {name: nodes[name] / np.pi for name in ("initial_storage", "supply_rate")}
        return edited(network, noisy, scaled)
    if kind == "limitless":
        stock = np.where(nodes["initial_storage"] > 0, 1e9, 0)
        return edited(network, nodes={"initial_storage": stock, "storage_cost": 0})
    if kind == "wide arcs":
        return edited(network, {"capacity": np.where(some, 1e6, arcs["capacity"])})
    if kind == "no storage":
        none = np.where(limited, 0, np.inf)
        return edited(network, nodes={"storage_capacity": none, "storage_capacity_slope": 0})
    if kind == "uneven starts":
        return edited(network, {"start": np.maximum(arcs["start"] - rng.choice([0.25, 0.6]), 0)})
    if kind == "no transit":
        return edited(network, {"transit_time": 0})
    if kind == "closed arcs":
        return edited(network, {"capacity": np.where(some & plain, 0, arcs["capacity"])})
    if kind == "other units":
        amounts = ("initial_storage", "supply_rate", "storage_capacity", "storage_capacity_slope")
        prices = {name: arcs[name] / 1e5 for name in ("cost", "cost_slope")}
        stores = {name: nodes[name] * 1e7 for name in amounts}
        stores["storage_cost"] = nodes["storage_cost"] / 1e5
        return edited(network, {"capacity": arcs["capacity"] * 1e7, **prices}, stores)
    return network


KINDS = (
    "plain",
    "varying",
    "ties",
    "negative costs",
    "many digits",
    "limitless",
    "wide arcs",
    "no storage",
    "uneven starts",
    "no transit",
    "closed arcs",
    "other units",
)


def appended(table, rows):
    """A table with further rows. A cell that a row leaves out is 0, or has no limit."""
    empty = {"name": "", "storage_capacity": np.inf}
    new = [tuple((empty | row).get(name, 0) for name in table.dtype.names) for row in rows]
    return np.append(table, np.array(new, table.dtype))


def with_rows(network, arcs, nodes):
    tables = {"arcs": appended(network.arcs, arcs), "nodes": appended(network.nodes, nodes)}
    return flows.Network(**tables, horizon=network.horizon, time=network.time)


def with_shipment(network, amount, cost=0.0, links=()):
    """A copy in which S must also send an amount to D. ``links`` are further arcs."""
    arc = {"from": "S", "to": "D", "transit_time": 1, "capacity": amount, "cost": cost}
    last = network.horizon - 1 + network.discrete
    nodes = [{"node": "S", "initial_storage": amount}, {"node": "D"}]
    nodes.append({"node": "D", "start": last, "supply_rate": -amount})
    return with_rows(network, [arc, *links], nodes)
