"""AP(P) on local cuts: a static network with two nodes for each slice.

The halves of slice s are the nodes 2s and 2s + 1. Only stretches that are not closed become arcs,
each half at the cost of its outer end. What a closed stretch carries is added to the supplies.
"""

import numpy as np

from repro._support.arrays import Floats, Ints
from repro._support.compiled import kernel
from repro.flows.ours.local_cuts import (
    CLOSED,
    NEEDED,
    OPEN,
    ArcCopies,
    Expansion,
    NodeCopies,
    Slices,
    Stretches,
)

# An arc is empty or full if it is within this share of its scale.
_DUST_IN_SCALE = 1e-14


@kernel
def recut(old: Stretches, ends: Ints, slices: Slices, first: Ints) -> tuple[Stretches, Ints]:
    """The same flow on finer slices, and the slices in which each new stretch begins.

    A needed stretch is cut with its two ends, and an open one that a cut meets is closed.

    Args:
        old: The stretches, each within one old slice at either end.
        ends: (stretches, 2) Those old slices.
        slices: The new slices.
        first: For each old slice, the first new one in it.
    """
    room = len(ends)
    for index in range(len(ends)):
        if old.role[index] == NEEDED:
            room += first[ends[index, 0] + 1] - first[ends[index, 0]] - 1
    copy, left, right = np.empty(room, np.int64), np.empty(room), np.empty(room)
    rate, role, begins = np.empty((room, 2)), np.empty(room, np.int8), np.empty((room, 2), np.int64)
    count = 0
    for index in range(len(ends)):
        start, end, new_role = old.left[index], old.right[index], old.role[index]
        early, late, middle = old.rate[index, 0], old.rate[index, 1], (start + end) / 2
        tail, head = first[ends[index, 0]], first[ends[index, 1]]
        while slices.right[tail] <= start:
            tail += 1
        while slices.right[head] <= start:
            head += 1
        if new_role == OPEN and min(slices.right[tail], slices.right[head]) < end:
            new_role = CLOSED
        if new_role == CLOSED:
            if early == 0:
                continue
            joins = count > 0 and copy[count - 1] == old.copy[index] and right[count - 1] == start
            if joins and role[count - 1] == CLOSED:
                right[count - 1] = end
                continue
        while start < end:
            stop = end if new_role == CLOSED else slices.right[tail]
            copy[count], left[count], right[count] = old.copy[index], start, stop
            role[count], begins[count, 0], begins[count, 1] = new_role, tail, head
            for half in range(2):
                late_part = 2 * (stop - middle) / (stop - start) + half - 1
                mixed = late if late_part >= 1 else early + max(late_part, 0.0) * (late - early)
                rate[count, half] = mixed
            count, tail, head, start = count + 1, tail + 1, head + 1, stop
    found = Stretches(copy[:count], left[:count], right[:count], rate[:count], role[:count])
    return found, begins[:count]


@kernel
def static_arrays(
    arcs: ArcCopies,
    nodes: NodeCopies,
    flow: Stretches,
    begins: Ints,
    slices: Slices,
    most_carried: float,
    plenty: float,
) -> Expansion:
    """The static network of AP(P), with the present flow on it.

    Args:
        arcs: The arc copies.
        nodes: The node copies.
        flow: The stretches.
        begins: (stretches, 2) The slices in which each begins, at its tail and at its head.
        slices: The slices.
        most_carried: More than an arc can ever need to carry.
        plenty: More than a node can ever need to store.
    """
    transit, stores = 2 * np.count_nonzero(flow.role), 2 * len(slices.left)
    size = transit + stores
    tails, heads = np.empty(size, np.int64), np.empty(size, np.int64)
    cost, capacity, amount = np.zeros(size), np.empty(size), np.empty(size)
    own, intervals = np.zeros(stores + 1), len(nodes.supply) // len(nodes.initial)
    for copy in range(len(nodes.supply)):
        for index in range(slices.first[copy], slices.first[copy + 1]):
            left, right = slices.left[index], slices.right[index]
            own[2 * index] = own[2 * index + 1] = nodes.supply[copy] * (right - left) / 2
            for half in range(2):
                share = right if half else (left + right) / 2
                limit = max(nodes.limit[copy] + nodes.limit_rise[copy] * share, 0.0)
                limit = nodes.last_limit[copy] if share == 1 else limit
                capacity[transit + 2 * index + half] = min(limit, plenty)
        if copy % intervals == 0:
            own[2 * slices.first[copy]] += nodes.initial[copy // intervals]

    supply, sent, arc = own.copy(), np.zeros(stores), 0
    for stretch in range(len(flow.copy)):
        copy, left, right = flow.copy[stretch], flow.left[stretch], flow.right[stretch]
        if flow.role[stretch] == CLOSED:
            for side in range(2):
                index, reached = begins[stretch, side], left
                while reached < right:
                    reached = slices.right[index]
                    carried = flow.rate[stretch, 0] * (reached - slices.left[index]) / 2
                    supply[2 * index] += carried if side else -carried
                    supply[2 * index + 1] += carried if side else -carried
                    index += 1
            continue
        for half in range(2):
            tails[arc], heads[arc] = 2 * begins[stretch, 0] + half, 2 * begins[stretch, 1] + half
            cost[arc] = arcs.cost[copy] + arcs.slope[copy] * (right if half else left)
            capacity[arc] = min(arcs.capacity[copy] * (right - left) / 2, most_carried)
            amount[arc] = flow.rate[stretch, half] * (right - left) / 2
            sent[tails[arc]] += amount[arc]
            sent[heads[arc]] -= amount[arc]
            arc += 1

    for node in range(len(nodes.initial)):
        start, end = 2 * slices.first[node * intervals], 2 * slices.first[(node + 1) * intervals]
        stored = 0.0
        for half in range(start, end):
            stored += supply[half] - sent[half]
            tails[arc], heads[arc] = half, half + 1 if half + 1 < end else stores
            amount[arc] = min(max(stored, 0.0), capacity[arc])
            arc += 1
    supply[-1] = -supply.sum()
    return Expansion(tails, heads, cost, capacity, supply, amount, own)


@kernel
def set_rates(arcs: ArcCopies, flow: Stretches, amounts: Floats, scale: Floats) -> None:
    """Give the stretches that are not closed the rates of a static flow.

    Args:
        arcs: The arc copies.
        flow: The stretches, whose rates are overwritten.
        amounts: What the static flow puts on each arc of the `Expansion`.
        scale: The scale of each of those arcs.
    """
    arc = 0
    for stretch in range(len(flow.copy)):
        if flow.role[stretch] != CLOSED:
            width = (flow.right[stretch] - flow.left[stretch]) / 2
            capacity = arcs.capacity[flow.copy[stretch]]
            for half in range(2):
                sent, room = amounts[arc], capacity * width - amounts[arc]
                dust = _DUST_IN_SCALE * scale[arc]
                if min(sent, room) <= dust:
                    flow.rate[stretch, half] = 0.0 if sent <= room else capacity
                elif abs(sent - flow.rate[stretch, half] * width) > dust:
                    flow.rate[stretch, half] = sent / width
                arc += 1
