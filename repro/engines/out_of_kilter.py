"""Min-cost flow from a feasible flow and nearly right potentials, by the out-of-kilter method.

Source: Ford and Fulkerson, "Flows in Networks" (1962). We start only from a feasible flow, and
find each cycle by a search for shortest paths.

LEMON cannot be handed a start. This method can, and it searches only round the arcs that are
wrong. Signs are those of `min_cost_flow`, and the data are floats.

Each arc gives two *moves*, which are twins: one adds flow, and the other takes it off. A move is
wrong if it has room and a negative reduced cost. For each wrong move, Dijkstra's search looks for a
way back that costs less than the move saves. Flow goes round that cycle, or else the potentials
shift until the move saves nothing. Neither makes another move wrong. The search runs from both
ends in turn, because one end often lies in a large region of equal prices.

It works in rounds, on the arcs of small reduced cost and from the worst move down, and prices all
the others after each round.
"""

from heapq import heappop, heappush
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from repro._support.arrays import Bools, Floats, Ints
from repro._support.clock import perf_counter
from repro._support.compiled import kernel

# A round takes the arcs whose reduced cost is within this multiple of the median saving.
_ROUND_REACH = 4.0
# Scans for each node. After the trial, it gives up if the rest looks like passing the most.
_TRIAL_SCANS, _MOST_SCANS = 3, 200
# The scans between two looks at the clock: about a tenth of a second.
_SCANS_AT_A_TIME = 1_000_000

_Indices = NDArray[np.int32]


class _Moves(NamedTuple):
    """The moves, in the order of the nodes that they leave.

    Attributes:
        first: (nodes + 1) Node i's moves are those from ``first[i]`` up to ``first[i + 1]``.
        end: (moves) The node that a move enters.
        twin: (moves) The move that undoes it.
        cost: (moves) Its cost for one unit.
        room: (moves) The most that it can take.
        dust: (moves) The room that counts as none.
        has_room: (moves) Whether it has more than that.
    """

    first: _Indices
    end: _Indices
    twin: _Indices
    cost: Floats
    room: Floats
    dust: Floats
    has_room: Bools

    @classmethod
    def empty(cls, nodes: int, count: int) -> "_Moves":
        """NumPy asks for large pages of memory, which fill several times faster than a kernel's."""
        indices, numbers = np.empty((2, count), np.int32), np.empty((3, count))
        first, has_room = np.zeros(nodes + 1, np.int32), np.empty(count, bool)
        return cls(first, indices[0], indices[1], numbers[0], numbers[1], numbers[2], has_room)


def reoptimise(
    tails: Ints,
    heads: Ints,
    cost: Floats,
    capacity: Floats,
    flow: Floats,
    potential: Floats,
    noise: float = 0.0,
    dust: Floats | float = 0.0,
    deadline: float = inf,
    patience: float = 1.0,
) -> tuple[Floats, Floats] | None:
    """The cheapest flow with the same supplies, and its potentials.

    It gives up, and returns None, if many arcs are wrong and the searches range widely. The network
    simplex is then the faster.

    Flow moves only where that saves something, so an optimal start is kept. An arc of no capacity
    is left as it is, whatever its flow.

    Args:
        tails: (arcs) The node that each arc leaves.
        heads: (arcs) The node that it enters.
        cost: (arcs) Its cost for one unit.
        capacity: (arcs) The most that it may carry.
        flow: (arcs) What it carries.
        potential: (nodes) The potentials to start from.
        noise: A reduced cost within this counts as zero.
        dust: So does room within this: one amount, or one for each arc.
        deadline: A time by ``perf_counter``.
        patience: A factor on the work that it will do after a first trial. If infinite, it never
            gives up.

    Raises:
        TimeoutError: The deadline has passed.
    """
    flow, potential = flow.astype(float), potential.astype(float)
    dust = np.full(len(cost), dust, float)
    reach, offered = 0.0, np.zeros(len(cost), bool)
    while True:
        price = _prices(tails, heads, cost, capacity, flow, potential, dust)
        wrong = ((price < -noise) & ~offered).nonzero()[0]
        if not len(wrong):
            return flow, potential
        wrong = wrong[price[wrong].argsort(kind="stable")]
        reach = max(2 * reach, -_ROUND_REACH * price[wrong[len(wrong) // 2]])
        offered |= price <= reach
        arcs = offered.nonzero()[0]
        moves = _Moves.empty(len(potential), 2 * len(arcs))
        removing = _fill(moves, arcs, tails, heads, cost, capacity, flow, dust)
        suspects = removing[arcs.searchsorted(wrong)]
        suspects = np.array([suspects, moves.twin[suspects]]).T.ravel()
        done = scans = 0
        while done < len(suspects):
            if perf_counter() >= deadline:
                raise TimeoutError
            done, scans = _mend(suspects, done, scans, moves, potential, noise, patience)
            if done < 0:
                return None
        flow[arcs] = moves.room[removing]


@kernel
def _prices(
    tails: Ints,
    heads: Ints,
    cost: Floats,
    capacity: Floats,
    flow: Floats,
    potential: Floats,
    dust: Floats,
) -> Floats:
    """For each arc, the least reduced cost of a move that has room.

    An arc with no such move has an infinite price.

    Args:
        tails: (arcs) The node that each arc leaves.
        heads: (arcs) The node that it enters.
        cost: (arcs) Its cost for one unit.
        capacity: (arcs) The most that it may carry.
        flow: (arcs) What it carries.
        potential: (nodes) The potentials.
        dust: (arcs) The room that counts as none.
    """
    price = np.full(len(cost), np.inf)
    for arc in range(len(cost)):
        if capacity[arc] > 0:
            reduced = cost[arc] + (potential[tails[arc]] - potential[heads[arc]])
            if capacity[arc] - flow[arc] > dust[arc]:
                price[arc] = reduced
            if flow[arc] > dust[arc]:
                price[arc] = min(price[arc], -reduced)
    return price


@kernel
def _fill(
    moves: _Moves,
    arcs: Ints,
    tails: Ints,
    heads: Ints,
    cost: Floats,
    capacity: Floats,
    flow: Floats,
    dust: Floats,
) -> Ints:
    """Write the moves of some arcs, and return for each arc the move that takes flow off it.

    Args:
        moves: Empty arrays, with two places for each of those arcs.
        arcs: The indices of the arcs that take part.
        tails: (all arcs) The node that each leaves.
        heads: (all arcs) The node that it enters.
        cost: (all arcs) Its cost for one unit.
        capacity: (all arcs) The most that it may carry.
        flow: (all arcs) What it carries.
        dust: (all arcs) The room that counts as none.
    """
    first, end, twin, own, room, least, has_room = moves
    for arc in arcs:
        first[tails[arc]] += 1
        first[heads[arc]] += 1
    for node in range(len(first) - 1):
        first[node + 1] += first[node]
    removing = np.empty(len(arcs), np.int64)
    for index, arc in enumerate(arcs):
        first[tails[arc]] -= 1
        add = first[tails[arc]]
        first[heads[arc]] -= 1
        remove = removing[index] = first[heads[arc]]
        end[add], twin[add], own[add] = heads[arc], remove, cost[arc]
        end[remove], twin[remove], own[remove] = tails[arc], add, -cost[arc]
        room[add], room[remove] = capacity[arc] - flow[arc], flow[arc]
        least[add] = least[remove] = dust[arc]
        has_room[add], has_room[remove] = room[add] > dust[arc], room[remove] > dust[arc]
    return removing


@kernel
def _mend(
    suspects: Ints,
    begin: int,
    work: int,
    moves: _Moves,
    potential: Floats,
    noise: float,
    patience: float,
) -> tuple[int, int]:
    """Put some suspects right, by changing ``moves.room`` and ``potential``.

    It returns ``begin`` and ``work`` for the next call, or -1 for the first if it gives up.

    Args:
        suspects: The moves that may be wrong, with the worst first.
        begin: How many of them are done.
        work: The scans that those took.
        moves: The residual network.
        potential: (nodes) The potentials.
        noise: A reduced cost that counts as zero.
        patience: As in `reoptimise`.
    """
    _, end, twin, cost, room, dust, has_room = moves
    shape = 2, len(potential)
    labels = np.full(shape, np.inf), np.empty(shape, np.int32), np.empty(shape, np.int32)
    via, pause = labels[1], work + _SCANS_AT_A_TIME
    trial, budget = _TRIAL_SCANS * len(potential), _MOST_SCANS * patience * len(potential)
    for done in range(begin, len(suspects)):
        if work > trial and work * (len(suspects) - done) > budget * done:
            return -1, work
        wrong = suspects[done]
        while has_room[wrong]:
            if work > pause:
                return done, work
            saving = -cost[wrong] - (potential[end[twin[wrong]]] - potential[end[wrong]])
            if saving <= noise:
                break
            meeting, scans = _search(wrong, saving, moves, potential, labels, noise)
            work += scans
            if meeting < 0:
                break
            cycle = [wrong]
            for side in range(2):
                node = meeting
                while via[side, node] != wrong:
                    cycle.append(via[side, node])
                    node = end[cycle[-1] if side else twin[cycle[-1]]]
            amount = np.inf
            for move in cycle:
                amount = min(amount, room[move])
            for move in cycle:
                back = twin[move]
                room[move], room[back] = room[move] - amount, room[back] + amount
                has_room[move], has_room[back] = room[move] > dust[move], room[back] > dust[back]
    return len(suspects), work


@kernel
def _search(
    wrong: int,
    saving: float,
    moves: _Moves,
    potential: Floats,
    labels: tuple[Floats, _Indices, _Indices],
    noise: float,
) -> tuple[int, int]:
    """Shift the potentials. Return a node on a cycle that saves something, or -1, and the scans.

    Side 0 searches forwards from the end of the wrong move, and side 1 backwards from its origin.

    Args:
        wrong: The move.
        saving: Minus its reduced cost.
        moves: The residual network.
        potential: (nodes) The potentials.
        labels: Three arrays of shape (2, nodes), with a row for each side. They hold each node's
            distance, which is infinite between searches; the move that reached it; and the settled
            nodes in order.
        noise: A reduced cost that counts as zero.
    """
    first, end, twin, cost, _room, _dust, has_room = moves
    distance, via, settled = labels
    radius, scanned, count = np.zeros(2), np.zeros(2, np.int64), np.ones(2, np.int64)
    waiting = [(np.inf, np.int64(0))], [(np.inf, np.int64(0))]
    for side, node in enumerate((end[wrong], end[twin[wrong]])):
        distance[side, node], via[side, node], settled[side, 0] = 0.0, wrong, node
    shortest, meeting = (0.0, end[wrong]) if end[wrong] == end[twin[wrong]] else (saving, -1)
    while radius[0] + radius[1] < shortest:
        side = 1 if scanned[1] < scanned[0] else 0
        left = shortest - radius[1 - side]
        if scanned[side] == count[side]:
            if waiting[side][0][0] >= left:
                radius[side] = left
                break
            length, node = heappop(waiting[side])
            if length > distance[side, node]:
                continue
            radius[side], settled[side, count[side]] = length, node
            count[side] += 1
        here = settled[side, scanned[side]]
        scanned[side] += 1
        for leaving in range(first[here], first[here + 1]):
            move, node = twin[leaving] if side else leaving, end[leaving]
            if distance[side, node] <= radius[side] or not has_room[move]:
                continue
            price = (1 - 2 * side) * (cost[leaving] + (potential[here] - potential[node]))
            length = radius[side] + (price if price > noise else 0.0)
            if length >= distance[side, node]:
                continue
            if length + distance[1 - side, node] < shortest:
                shortest, meeting = length + distance[1 - side, node], node
            elif length >= left:
                continue
            distance[side, node], via[side, node] = length, move
            # Ties skip the heap, so a region of equal prices is searched breadth first.
            if length == radius[side]:
                settled[side, count[side]] = node
                count[side] += 1
            else:
                heappush(waiting[side], (length, np.int64(node)))
    for side in range(2):
        for node in settled[side, : count[side]]:
            potential[node] += (2 * side - 1) * (radius[side] - distance[side, node])
            distance[side, node] = np.inf
        for _, node in waiting[side]:
            distance[side, node] = np.inf
    return meeting if shortest < saving - noise else -1, scanned.sum()
