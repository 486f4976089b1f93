"""Says when the best cost is approached but never reached.

On an arc with no limit, the cheapest plan may send a stock in one instant. No rate does that, so
each shorter burst is a little cheaper than the last, and the solver stops within its gap.

A best flow that does exist needs no rate above the sum of the data's own rates. So a burst is a
rate that passes that sum, or dwarfs the arc's others, while the arc's cost is changing.
"""

import numpy as np

from repro.flows.discretisation.interval_data import IntervalData
from repro.flows.pieces import Pieces

# A rate dwarfs the others if in one interval it would pass the arc's whole amount so many times.
_BURST_SPEED = 1e4
# A burst holds at least this share of the most that any arc carries.
_BURST_SHARE = 1e-6


def burst_note(data: IntervalData, rates: Pieces) -> str:
    """A sentence on the largest burst along an unlimited arc, if there is one."""
    network, amount, carried = data.network, rates.amount, rates.totals(rates.amount)
    interval = np.searchsorted(data.points, (rates.start + rates.end) / 2) - 1
    place = rates.owner, interval
    own_rates = data.capacity * ~data.unlimited, np.abs(data.supply), np.abs(data.limit_rise)
    explained = sum((each / data.length).max(axis=1).sum() for each in own_rates)
    is_fast = rates.first > 2 * explained
    is_fast |= rates.first * data.length[interval] > _BURST_SPEED * carried[rates.owner]
    is_changing = np.any([term[place] != 0 for term in data.cost[1:]], axis=0)
    is_large = amount > _BURST_SHARE * carried.max()
    if not len(bursts := np.flatnonzero(is_fast & is_changing & is_large & data.unlimited[place])):
        return ""
    piece = bursts[amount[bursts].argmax()]
    arc, is_rising = rates.owner[piece], data.cost[1][place][piece] > 0
    tail, head = network.node_names[[network.tail[arc], network.head[arc]]]
    when = f"{(rates.start if is_rising else rates.end)[piece]:.6f}".rstrip("0").rstrip(".")
    return (
        f"The best cost is approached but never reached: {amount[piece]:.6g} should enter the "
        f"unlimited arc from {tail} to {head} in one instant, at about time {when}. This plan "
        "sends it in a short burst. A capacity would spread it out."
    )
