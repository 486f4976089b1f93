"""Says where and when a network has no feasible flow.

DP(P) is feasible exactly if the continuous problem is (Corollary 1). We let demand go unmet and
supply be thrown away, as little and as late as possible, and report the first place that needs it.
"""

import numpy as np

from repro.errors import EngineError
from repro.flows.discretisation.cold_solve import Arcs, cheapest, sharpened
from repro.flows.discretisation.partition import Partition
from repro.flows.discretisation.static_network import StaticNetwork

# A shortfall below this share of the largest is not reported.
_NEGLIGIBLE_SHORTFALL = 1e-9


def shortfall_message(partition: Partition, static: StaticNetwork) -> str:
    """Raises `EngineError` if this second solve does not confirm that the network is infeasible."""
    data, count = partition.data, len(partition)
    supply, sink = partition.spread(data.supply), len(static.supply) - 1
    before = np.column_stack([data.initial, partition.limit[:, :-1]])
    short = np.flatnonzero(supply < 0)
    spilt = np.flatnonzero((supply > 0) | (partition.limit < before))
    places = np.append(short, spilt)
    room = np.append(-(supply * partition.width).ravel()[short], np.full(len(spilt), data.plenty))
    arcs = Arcs(
        np.concatenate([static.tails, np.full(len(short), sink), spilt]),
        np.concatenate([static.heads, short, np.full(len(spilt), sink)]),
        np.append(0 * static.cost, 3.0 * count - places % count),
        np.append(static.capacity, room),
    )
    spare = np.append(2 * (np.arange(len(static.cost)) >= static.transit), 0 * places)
    found = cheapest(arcs, static.supply, spare)
    found = found and sharpened(arcs, static.supply, found, data.sizes.ordinary)
    if found is None or not (excess := found.flow[len(static.cost) :]).any():
        raise EngineError("the min-cost-flow engine found neither a flow nor a shortfall")
    noticed = np.flatnonzero(excess >= _NEGLIGIBLE_SHORTFALL * excess.max())
    first = noticed[np.argmin(places[noticed] % count)]
    node, interval = divmod(places[first], count)
    start, end = partition.times[interval : interval + 2]
    when = f"at step {start:g}" if data.network.discrete else f"between times {start:g} and {end:g}"
    trouble = (
        f"falls short of its demand by {excess[first]:.6g}"
        if first < len(short)
        else f"has {excess[first]:.6g} more than it can store or send on"
    )
    unmet, surplus = (
        excess[noticed[side]].sum() for side in (noticed < len(short), noticed >= len(short))
    )
    totals = [f"{unmet:.6g} of demand goes unmet"] * bool(unmet)
    totals += [f"{surplus:.6g} has nowhere to go"] * bool(surplus)
    name = data.network.node_names[node]
    return f"node {name} {trouble} {when}. At best, {' and '.join(totals)} in all"
