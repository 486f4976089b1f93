"""A nearly cheapest flow from a feasible one, by a network simplex method with lazy potentials.

Signs are those of `min_cost_flow`, and the data are floats. As in `out_of_kilter`, a *move* adds
flow to an arc or takes it off, and is *wrong* if it has room and a negative reduced cost.

The basis is a forest, which starts as the arcs that are partly used and have a reduced cost of
zero. A wrong move closes one cycle in it, so no search is needed. That is what makes this method
the faster where one tree holds most of the nodes.

The textbook method renews the potentials of a whole subtree at every pivot, and in such a tree that
is most of its work. We renew them only once in a *sweep*, which lists all the wrong moves and then
pivots on each in turn. An earlier pivot may have put a listed move right, so its cost is added up
again along its cycle. A pivot therefore takes time in proportion to its cycle, and a sweep takes
one pass over the network besides.

It stops once the sweeps hardly move any flow, so degenerate pivots cannot make it go round in
circles. The answer is thus not proven: it is a start from which `out_of_kilter` has little to do.
"""

from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from repro._support.arrays import Bools, Floats, Ints
from repro._support.clock import perf_counter
from repro._support.compiled import inner_kernel, kernel

# It stops after so many sweeps in a row have each sent flow round at most so many cycles.
_QUIET_SWEEPS, _FEW_CYCLES = 2, 1
# A large network takes about a hundred. The limit guards against rounding that passes for a saving.
_MOST_SWEEPS = 1000

# Unsigned, so that the compiled code need not allow for indices that count from the end.
_Indices = NDArray[np.uint32]


class _Residual(NamedTuple):
    """The residual network. The move 2a adds flow to arc a, and its twin 2a + 1 takes flow off.

    Attributes:
        tails: (arcs) The node that each arc leaves.
        heads: (arcs) The node that it enters.
        cost: (arcs) Its cost for one unit.
        dust: (arcs) The room that counts as none.
        room: (moves) The most that a move can take.
        has_room: (moves) Whether that is more than dust.
    """

    tails: _Indices
    heads: _Indices
    cost: Floats
    dust: Floats
    room: Floats
    has_room: Bools


class _Forest(NamedTuple):
    """The basis. Every array has one entry for each node.

    Attributes:
        parent: The next node towards the root. A root is its own parent.
        move: The move from the node to its parent.
        cost: The cost of that move, or zero at a root.
        group: A union-find structure of the trees, which join but never split. It holds another
            node of the same tree or, at one node of each, minus the tree's size.
    """

    parent: _Indices
    move: _Indices
    cost: Floats
    group: NDArray[np.int32]


def nearly_cheapest(
    tails: Ints,
    heads: Ints,
    cost: Floats,
    capacity: Floats,
    flow: Floats,
    potential: Floats,
    noise: float,
    dust: Floats,
    tie_break: Floats,
    deadline: float = inf,
) -> tuple[Floats, Floats]:
    """A flow with the same supplies that is the cheapest or nearly so, and potentials for it.

    The potentials differ from the given ones only as the basis's partly used arcs require. A basis
    also holds empty and full arcs, but those would drag along nodes that have no need to move.

    Args:
        tails: (arcs) The node that each arc leaves.
        heads: (arcs) The node that it enters.
        cost: (arcs) Its cost for one unit.
        capacity: (arcs) The most that it may carry.
        flow: (arcs) What it carries.
        potential: (nodes) The potentials to start from.
        noise: A reduced cost within this counts as zero.
        dust: (arcs) So does room within this.
        tie_break: (arcs) A small addition to the cost, which chooses among equally cheap flows.
            The potentials that are returned leave it out.
        deadline: A time by ``perf_counter``.

    Raises:
        TimeoutError: The deadline has passed.
    """
    room = np.column_stack([capacity - flow, flow]).ravel()
    ends = tails.astype(np.uint32), heads.astype(np.uint32)
    network = _Residual(*ends, cost + tie_break, dust, room, room > dust.repeat(2))
    forest = _first_forest(network, cost, potential, noise)
    order, own, quiet = np.arange(len(potential), dtype=np.uint32)[::-1].copy(), potential.copy(), 0
    for _ in range(_MOST_SWEEPS):
        if perf_counter() >= deadline:
            raise TimeoutError
        order = _renew_potentials(forest, order, own)
        wrong, promise = _wrong_moves(network, own, noise)
        if not len(wrong) or quiet == _QUIET_SWEEPS:
            break
        cycles = _sweep(wrong[np.argsort(-promise, kind="stable")], network, forest, noise)
        quiet = quiet + 1 if cycles <= _FEW_CYCLES else 0
    return room[1::2].copy(), _least_moved(network._replace(cost=cost), forest, order, potential)


@kernel
def _first_forest(network: _Residual, cost: Floats, potential: Floats, noise: float) -> _Forest:
    """A forest of the partly used arcs whose reduced cost, without the tie-break, is zero."""
    nodes = len(potential)
    parent, move = np.arange(nodes).astype(np.uint32), np.zeros(nodes, np.uint32)
    forest = _Forest(parent, move, np.zeros(nodes), np.full(nodes, -1, np.int32))
    for arc in range(len(cost) - 1, -1, -1):
        if network.has_room[2 * arc] and network.has_room[2 * arc + 1]:
            reduced = cost[arc] + (potential[network.tails[arc]] - potential[network.heads[arc]])
            if abs(reduced) <= noise:
                _join(2 * arc, network, forest)
    return forest


@kernel
def _renew_potentials(forest: _Forest, order: _Indices, potential: Floats) -> _Indices:
    """Give every arc of the forest a reduced cost of zero. The roots keep their potentials.

    It returns the nodes with parents before their children. That is the best ``order`` for the next
    call, in which most nodes then find their parent done.
    """
    parent, cost = forest.parent, forest.cost
    is_done, waiting = np.zeros(len(order), np.bool_), np.empty_like(order)
    renewed, count = np.empty_like(order), 0
    for start in order:
        node, depth = start, 0
        while not is_done[node]:
            is_done[node], waiting[depth] = True, node
            node, depth = parent[node], depth + 1
        while depth:
            depth -= 1
            node = renewed[count] = waiting[depth]
            potential[node] = potential[parent[node]] - cost[node]
            count += 1
    return renewed


@kernel
def _wrong_moves(network: _Residual, potential: Floats, noise: float) -> tuple[Ints, Floats]:
    """The wrong moves, and what each would save if it could be used to the full."""
    tails, heads, cost, _, room, has_room = network
    wrong, promise, count = np.empty(len(cost), np.int64), np.empty(len(cost)), 0
    for arc in range(len(cost)):
        reduced = cost[arc] + (potential[tails[arc]] - potential[heads[arc]])
        # One branch that is seldom taken is much faster than four that cannot be foreseen.
        if ((reduced < -noise) & has_room[2 * arc]) | ((reduced > noise) & has_room[2 * arc + 1]):
            move = 2 * arc + (reduced > 0)
            wrong[count], promise[count] = move, abs(reduced) * room[move]
            count += 1
    return wrong[:count], promise[:count]


@kernel
def _sweep(suspects: Ints, network: _Residual, forest: _Forest, noise: float) -> int:
    """Pivot on each suspect that is still wrong, and return how many of the pivots moved flow."""
    parent, cost = forest.parent, forest.cost
    visitor, climbed, cycles = np.zeros(len(parent), np.int32), np.empty(len(parent)), 0
    for index, move in enumerate(suspects):
        if not network.has_room[move] or _join(move, network, forest):
            continue
        # Climb from both ends in turn. Each side leaves its mark, and the cost of its way so far,
        # until one meets the other's mark at the cycle's highest node, the apex.
        left, right, own_cost = _described(move, network)
        mark, left_cost, right_cost = index + 1, 0.0, 0.0
        while True:
            if visitor[left] == -mark:
                apex, right_cost = left, climbed[left]
                break
            visitor[left], climbed[left] = mark, left_cost
            left, left_cost = parent[left], left_cost + cost[left]
            if visitor[right] == mark:
                apex, left_cost = right, climbed[right]
                break
            visitor[right], climbed[right] = -mark, right_cost
            right, right_cost = parent[right], right_cost + cost[right]
        # Half the noise, because this sum is rounded differently from the potentials.
        if own_cost + (right_cost - left_cost) < -noise / 2:
            cycles += _pivot(move, apex, network, forest)
    return cycles


@inner_kernel
def _pivot(entering: int, apex: int, network: _Residual, forest: _Forest) -> bool:
    """Fill a move's cycle, swap it for the arc that blocks it, and say whether any flow moved.

    The cycle runs from the apex down to the move's origin, which is side 1, and from the move's end
    up to the apex, which is side 0. So on side 1 it uses the twins of the forest's moves.
    """
    origin, end, _ = _described(entering, network)
    amount, blocked, blocked_side = network.room[entering], -1, 0
    for side, node in ((1, origin), (0, end)):
        while node != apex:
            move = forest.move[node] ^ side
            room = network.room[move] * network.has_room[move]
            if room < amount:
                amount, blocked, blocked_side = room, node, side
            node = forest.parent[node]
    if amount > 0:
        _send(amount, entering, network)
        for side, node in ((1, origin), (0, end)):
            while node != apex:
                _send(amount, forest.move[node] ^ side, network)
                node = forest.parent[node]
    if blocked >= 0:
        _hang(entering if blocked_side else entering ^ 1, blocked, network, forest)
    return amount > 0


@inner_kernel
def _send(amount: float, move: int, network: _Residual) -> None:
    room, has_room, dust = network.room, network.has_room, network.dust[move >> 1]
    left, undone = room[move] - amount, room[move ^ 1] + amount
    room[move], room[move ^ 1] = left, undone
    has_room[move], has_room[move ^ 1] = left > dust, undone > dust


@inner_kernel
def _join(move: int, network: _Residual, forest: _Forest) -> bool:
    """If a move leads from one tree to another, hang the smaller on the larger, and return True."""
    origin, end, _ = _described(move, network)
    group = forest.group
    small, large = _leader(origin, group), _leader(end, group)
    if small == large:
        return False
    if group[small] < group[large]:
        small, large, move = large, small, move ^ 1
    group[small], group[large] = large, group[small] + group[large]
    _hang(move, -1, network, forest)
    return True


@inner_kernel
def _leader(node: int, group: NDArray[np.int32]) -> int:
    """The node that stands for a node's tree. The way there is halved for the next time."""
    while group[node] >= 0:
        if group[group[node]] >= 0:
            group[node] = group[group[node]]
        node = group[node]
    return node


@inner_kernel
def _hang(move: int, last: int, network: _Residual, forest: _Forest) -> None:
    """Make a move's end the parent of its origin, by turning round the path above the origin.

    Args:
        move: The move that enters the forest.
        last: The node whose move to its parent leaves the forest, or -1 to go up to the root.
        network: The residual network.
        forest: The basis.
    """
    node, parent, cost = _described(move, network)
    while True:
        above, old_move, old_cost = forest.parent[node], forest.move[node], forest.cost[node]
        forest.parent[node], forest.move[node], forest.cost[node] = parent, move, cost
        if node in (last, np.int64(above)):
            return
        node, parent, move, cost = above, node, old_move ^ 1, -old_cost


@inner_kernel
def _described(move: int, network: _Residual) -> tuple[int, int, float]:
    """The node that a move leaves, the node that it enters, and its cost."""
    tail, head, cost = network.tails[move >> 1], network.heads[move >> 1], network.cost[move >> 1]
    return (head, tail, -cost) if move & 1 else (tail, head, cost)


@kernel
def _least_moved(network: _Residual, forest: _Forest, order: _Indices, start: Floats) -> Floats:
    """The starting potentials, with a reduced cost of zero on the forest's partly used arcs.

    Args:
        network: The residual network.
        forest: The basis.
        order: The nodes, with parents before their children.
        start: (nodes) The starting potentials.
    """
    potential = start.copy()
    for node in order:
        parent, move = forest.parent[node], forest.move[node]
        if parent != node and network.has_room[move] and network.has_room[move ^ 1]:
            potential[node] = potential[parent] - _described(move, network)[2]
    return potential
