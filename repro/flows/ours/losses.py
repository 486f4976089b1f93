"""The exact cost of a flow, the exact bound from some prices, and where the gap between them lies.

Let ρ = c + p_tail - p_head be an arc's reduced cost. A flow x *loses* ρ·x where ρ is positive, and
-ρ·(a - x) where it is negative. A store loses in the same way where its price moves while it is
neither empty nor full. The losses add up to the gap.
"""

from typing import NamedTuple

import numpy as np

from repro._support.arrays import Floats, Ints
from repro._support.compiled import inner_kernel, kernel
from repro.flows.ours.local_cuts import (
    CLOSED,
    NEEDED,
    OPEN,
    ArcCopies,
    NodeCopies,
    Slices,
    Stretches,
)


class Survey(NamedTuple):
    """The stretches that may enter the next static problem, each within one slice at either end.

    Attributes:
        stretches: Those that were open or full, and the closed parts that are mispriced.
        ends: (stretches, 2) The slices that hold its tail and its head.
        loss: What each loses.
        cost: That of the whole flow on the arcs.
        gross: The same, with every cost counted as positive.
        dual: The arcs' part of the bound: the least that any flow costs at the reduced costs.
    """

    stretches: Stretches
    ends: Ints
    loss: Floats
    cost: float
    gross: float
    dual: float


@kernel
def survey_arcs(
    arcs: ArcCopies, flow: Stretches, slices: Slices, noise: float, most: float, room: int
) -> tuple[Survey, int]:
    """Price every arc copy, by merging its own cuts with those of its two ends.

    Args:
        arcs: The arc copies.
        flow: Their stretches.
        slices: The node copies' slices, with their prices.
        noise: A reduced cost within this counts as zero.
        most: More than an arc can ever need to carry. It caps a loss, but not the bound.
        room: How many stretches the survey can hold.

    Returns:
        The survey, and the room that it needs. If that is more than it had, it is incomplete.
    """
    copy, left, right = np.empty(room, np.int64), np.empty(room), np.empty(room)
    rate, role = np.empty((room, 2)), np.empty(room, np.int8)
    ends, loss = np.empty((room, 2), np.int64), np.empty(room)
    count, own, cost, gross, dual = 0, 0, 0.0, 0.0, 0.0
    for arc in range(len(arcs.tail)):
        tail, head = slices.first[arcs.tail[arc]], slices.first[arcs.head[arc]]
        capacity, slope, start = arcs.capacity[arc], arcs.slope[arc], 0.0
        while start < 1:
            end, early, late, was = min(slices.right[tail], slices.right[head]), 0.0, 0.0, CLOSED
            # A stretch begins and ends at cuts of both its nodes, so it adds none to the merge.
            if own < len(flow.copy) and flow.copy[own] == arc and flow.left[own] <= start:
                early, late, was = flow.rate[own, 0], flow.rate[own, 1], flow.role[own]
                own += flow.right[own] <= end
            width, charge = end - start, arcs.cost[arc] + slope * start
            at_start = charge + (_price(slices, tail, start) - _price(slices, head, start))
            at_end = (
                charge + slope * width + (_price(slices, tail, end) - _price(slices, head, end))
            )
            at_start, at_end = at_start * (abs(at_start) > noise), at_end * (abs(at_end) > noise)
            paid = (early + late) * charge + (early + 3 * late) * slope * width / 4
            cost, gross = cost + paid * width / 2, gross + abs(paid) * width / 2
            lost = width * (early * (3 * at_start + at_end) + late * (at_start + 3 * at_end)) / 8
            if min(at_start, at_end) < 0:
                saving = _mean_below_zero(at_start, at_end)
                dual += capacity * width * saving
                lost -= min(capacity * width, most) * saving
            at_bound = early == late and (early == 0 or early == capacity)
            margin = min(at_start, at_end) if early == 0 else -max(at_start, at_end)
            lost = 0.0 if at_bound and margin >= 0 else max(lost, 0.0)
            if was != CLOSED or early > 0 or lost > 0:
                if count < room:
                    copy[count], left[count], right[count] = arc, start, end
                    rate[count, 0], rate[count, 1], loss[count] = early, late, lost
                    ends[count, 0], ends[count, 1], role[count] = tail, head, was
                    if not at_bound:
                        role[count] = NEEDED
                    elif was == NEEDED and margin > abs(at_end - at_start):
                        # Its reduced cost is too far from zero for a finer cut to change its sign.
                        role[count] = OPEN
                count += 1
            tail += slices.right[tail] == end
            head += slices.right[head] == end
            start = end
    kept = min(count, room)
    found = Stretches(copy[:kept], left[:kept], right[:kept], rate[:kept], role[:kept])
    return Survey(found, ends[:kept], loss[:kept], cost, gross, dual), count


@kernel
def survey_stores(
    nodes: NodeCopies, slices: Slices, stored: Floats, limit: Floats, supply: Floats, noise: float
) -> tuple[Floats, float]:
    """The loss in each slice's store, and the nodes' part of the bound.

    Args:
        nodes: The node copies.
        slices: Their slices, with the prices of an optimum of AP(P).
        stored: For each half of a slice, the storage at its end.
        limit: The limit on that.
        supply: What the node itself supplies in that half.
        noise: A change of price within this counts as none.
    """
    loss, dual, price = np.zeros(len(slices.left)), 0.0, slices.price.ravel()
    intervals = len(nodes.supply) // len(nodes.initial)
    for node in range(len(nodes.initial)):
        start, end = 2 * slices.first[node * intervals], 2 * slices.first[(node + 1) * intervals]
        before, own = nodes.initial[node], 0.0
        for half in range(start, end):
            fall = price[half] - (price[half + 1] if half + 1 < end else 0.0)
            own += (fall * limit[half] if fall < -noise else 0.0) - price[half] * supply[half]
            if half % 2 == 0 and abs(fall) > noise:
                # AP(P) holds the store at a bound in the middle, so the loss lies in its bend.
                loss[half // 2] = max(
                    fall * (before - 2 * stored[half] + stored[half + 1]) / 4, 0.0
                )
            before = stored[half]
        dual += own
    return loss, dual


@inner_kernel
def _price(slices: Slices, index: int, share: float) -> float:
    """A node's price, which is linear on each slice.

    Args:
        slices: The slices, with their prices.
        index: The slice.
        share: A point within it.
    """
    left, right = slices.left[index], slices.right[index]
    if share == right:
        return slices.price[index, 1]
    first = slices.price[index, 0]
    if share == left:
        return first
    return first + (slices.price[index, 1] - first) * (share - left) / (right - left)


@inner_kernel
def _mean_below_zero(first: float, last: float) -> float:
    """The mean of min(0, ρ), for a straight ρ that is negative at one end or both."""
    low, high = min(first, last), max(first, last)
    return (low + high) / 2 if high <= 0 else low * low / (2 * (low - high))
