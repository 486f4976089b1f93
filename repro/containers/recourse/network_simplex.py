"""The primal network simplex method, for scenarios that follow one another on one graph.

It keeps a strongly feasible tree (Cunningham, "A Network Simplex Method", 1976), threaded in
preorder, and takes the best entering arc of each block. It differs from LEMON's, which serves the
small networks, in three ways. The tree hangs from the outside node, so that a pivot moves only a
small part of it. A new scenario starts from the last tree, cut wherever a flow would pass a bound.
And it lets other threads run.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from repro._support.arrays import Ints
from repro._support.compiled import inner_kernel

Places = NDArray[np.uint32]

_AT_UPPER, _IN_TREE, _AT_LOWER = -1, 0, 1
_NO_LIMIT = 2**62
_BLOCK = 64


class _Arcs(NamedTuple):
    """The graph's arcs, and then for each node a spare arc to the root and one from it.

    Attributes:
        state: Whether the arc is in the tree, or else at which bound.
    """

    tail: Places
    head: Places
    cost: Ints
    capacity: Ints
    flow: Ints
    state: NDArray[np.int8]


class _Tree(NamedTuple):
    """A spanning tree, by node. Its root is the last node.

    Attributes:
        link: The arc that joins a node to its parent.
        after: The next node in preorder, which returns to the root. ``before`` is its inverse.
        potential: It makes ``cost + potential[tail] - potential[head]`` zero in the tree.
    """

    parent: Places
    link: Places
    after: Places
    before: Places
    depth: Places
    potential: Ints


class NetworkSimplex:
    """As `MinCostFlow`, where every node has paths of unlimited arcs to the last and from it.

    Args:
        nodes: How many there are.
        tails: The node that each arc leaves. ``heads`` are those that they enter.
        leaving: More than any of those paths to the last node costs.
        entering: More than any of those from it costs.
    """

    def __init__(self, nodes: int, tails: Ints, heads: Ints, leaving: int, entering: int) -> None:
        self._count, each, root = len(tails), np.arange(nodes), np.full(nodes, nodes - 1)
        total = self._count + 2 * nodes
        self._arcs = _Arcs(
            tail=np.concatenate([tails, each, root]).astype(np.uint32),
            head=np.concatenate([heads, root, each]).astype(np.uint32),
            cost=np.repeat(np.array([0, leaving, entering], np.int64), [len(tails), nodes, nodes]),
            capacity=np.full(total, _NO_LIMIT, np.int64),
            flow=np.zeros(total, np.int64),
            state=np.full(total, _AT_LOWER, np.int8),
        )
        star = root, self._count + each, np.roll(each, -1), np.roll(each, 1), each < root
        parent, link, after, before, depth = (part.astype(np.uint32) for part in star)
        self._tree = _Tree(parent, link, after, before, depth, np.zeros(nodes, np.int64))

    def solve(self, cost: Ints, capacity: Ints, supply: Ints) -> Ints:
        """The cheapest flow on each arc.

        Args:
            cost: (arcs,) The cost of a unit of flow.
            capacity: (arcs,) The most flow.
            supply: (nodes,) What enters at each node. It adds up to zero.
        """
        arcs, count = self._arcs, self._count
        arcs.cost[:count], arcs.capacity[:count] = cost, capacity
        _refit(arcs, self._tree, supply.copy(), np.empty(len(supply), np.uint32))
        _pivot_to_optimum(arcs, self._tree)
        return arcs.flow[:count]

    def potentials(self) -> Ints:
        return self._tree.potential


@inner_kernel
def _refit(arcs: _Arcs, tree: _Tree, excess: Ints, order: Places) -> None:
    """Make the last tree feasible for new data, by hanging some branches on spare arcs.

    Args:
        arcs: Their flows and states are set.
        tree: It is updated.
        excess: (nodes,) The supplies. It is used up.
        order: (nodes,) Room for the nodes, from the leaves up.
    """
    tail, head, cost, capacity, flow, state = arcs
    parent, link, after, before, depth, potential = tree
    root = len(parent) - 1
    count = len(tail) - 2 * len(parent)
    for arc in range(len(tail)):
        flow[arc] = capacity[arc] if state[arc] == _AT_UPPER else 0
        excess[tail[arc]] -= flow[arc]
        excess[head[arc]] += flow[arc]
    node = before[root]
    for place in range(root):
        arc, order[place] = link[node], node
        sign = 1 if tail[arc] == node else -1
        wanted = sign * excess[node]
        flow[arc] = min(max(wanted, 0), capacity[arc])
        excess[parent[node]] += sign * flow[arc]
        # A tree is strongly feasible if every node can send more to the root.
        if flow[arc] != wanted or flow[arc] == (capacity[arc] if sign > 0 else 0):
            state[arc] = _AT_UPPER if flow[arc] else _AT_LOWER
            left = excess[node] - sign * flow[arc]
            spare = count + np.int64(node) + (len(parent) if left < 0 else 0)
            parent[node], link[node], flow[spare], state[spare] = root, spare, abs(left), _IN_TREE
        node = before[node]
    after[root] = before[root] = root
    for place in range(root - 1, -1, -1):
        node = order[place]
        above, arc = parent[node], link[node]
        after[node], before[node] = after[above], above
        before[after[above]] = node
        after[above], depth[node] = node, depth[above] + 1
        potential[node] = potential[above] + (-cost[arc] if tail[arc] == node else cost[arc])


@inner_kernel
def _pivot_to_optimum(arcs: _Arcs, tree: _Tree) -> None:
    """Search the arcs in blocks, until a whole round finds none that lowers the cost."""
    tail, head, cost, state, potential = arcs.tail, arcs.head, arcs.cost, arcs.state, tree.potential
    count = len(tail) - 2 * len(potential)
    start = searched = 0
    while searched < count:
        end, least, entering = min(start + _BLOCK, count), 0, np.uint32(0)
        for arc in range(np.uint32(start), np.uint32(end)):
            change = state[arc] * (cost[arc] + potential[tail[arc]] - potential[head[arc]])
            if change < least:
                least, entering = change, np.uint32(arc)
        searched += end - start
        start = end if end < count else 0
        if least < 0:
            _pivot(arcs, tree, entering)
            searched = 0


@inner_kernel
def _pivot(arcs: _Arcs, tree: _Tree, entering: np.uint32) -> None:
    """Send flow round the cycle that an arc closes. The last arc that blocks it leaves the tree.

    Args:
        arcs: Their flows and states are updated.
        tree: It is updated.
        entering: An arc outside the tree whose reduced cost promises a saving.
    """
    tail, head, cost, capacity, flow, state = arcs
    parent, link, _, _, depth, potential = tree
    direction = state[entering]
    source, sink = tail[entering], head[entering]
    if direction == _AT_UPPER:
        source, sink = sink, source

    # The flow goes down from the apex to the source, along the arc, and up from the sink.
    down, up, cut_down, cut_up = source, sink, source, sink
    room_down = room_up = _NO_LIMIT + 1
    while down != up:
        if depth[down] > depth[up]:
            arc = link[down]
            room = flow[arc] if tail[arc] == down else capacity[arc] - flow[arc]
            if room < room_down:
                room_down, cut_down = room, down
            down = parent[down]
        else:
            arc = link[up]
            room = capacity[arc] - flow[arc] if tail[arc] == up else flow[arc]
            if room <= room_up:
                room_up, cut_up = room, up
            up = parent[up]
    amount = min(room_down, capacity[entering], room_up)
    if amount:
        flow[entering] += direction * amount
        for node, sent in ((source, -amount), (sink, amount)):
            while node != up:
                arc = link[node]
                flow[arc] += sent if tail[arc] == node else -sent
                node = parent[node]

    if room_up == amount:
        cut, inner, outer = cut_up, sink, source
    elif capacity[entering] == amount:
        state[entering] = -direction
        return
    else:
        cut, inner, outer = cut_down, source, sink
    state[entering], state[link[cut]] = _IN_TREE, _AT_UPPER if flow[link[cut]] else _AT_LOWER
    reduced = cost[entering] + potential[tail[entering]] - potential[head[entering]]
    _rehang(tree, cut, inner, outer, entering, reduced if inner == head[entering] else -reduced)


@inner_kernel
def _rehang(
    tree: _Tree, cut: np.uint32, inner: np.uint32, outer: np.uint32, arc: np.uint32, rise: int
) -> None:
    """Move a branch. The nodes on the path from ``inner`` to ``cut`` swap parent and child.

    Args:
        tree: It is updated.
        cut: The top of the branch.
        inner: The node in it that becomes its top.
        outer: The node from which it then hangs.
        arc: The arc between those two.
        rise: What the branch's potentials gain.
    """
    parent, link, after, before, depth, potential = tree
    preceding, node, above = before[cut], inner, outer
    last = beyond = outer
    while True:
        # Walk this node's branch, but for the part that has moved already, which ends at `beyond`.
        old_depth = np.int64(depth[node])
        deeper = np.int64(depth[above]) + 1 - old_depth
        if node != inner:
            after[last], before[node] = node, last
        following = node
        while True:
            last = following
            depth[last] += deeper
            potential[last] += rise
            following = after[last]
            if following == above and node != inner:
                following = beyond
                after[last], before[following] = following, last
            if depth[following] <= old_depth:
                break
        beyond, old_parent, old_link = following, parent[node], link[node]
        parent[node], link[node] = above, arc
        if node == cut:
            break
        above, node, arc = node, old_parent, old_link
    after[preceding], before[beyond] = beyond, preceding
    after[last], before[after[outer]] = after[outer], last
    after[outer], before[inner] = inner, outer
