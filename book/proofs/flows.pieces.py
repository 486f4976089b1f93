"""The last flow of Uniform Discretization in Table 1 needs 9 intervals, and not the printed 13.

Hashemi, Nasrabadi and Skutella, "On solving continuous-time dynamic network flows", Table 1.

We solve each row's problem DP(P) in whole numbers, by successive shortest paths. We then show that
its optimum is unique, so that no solver could have found another, and count its intervals. The
first four rows agree with the paper, which shows that we count as it does.
"""

import sys
from fractions import Fraction

PRINTED = {
    ("table-1", "UD, 1", "# BPR"): "5",
    ("table-1", "UD, 2", "# BPR"): "8",
    ("table-1", "UD, 3", "# BPR"): "9",
    ("table-1", "UD, 4", "# BPR"): "9",
    ("table-1", "UD, 5", "# BPR"): "13",
}
# Example 3.1: for each arc, the constant and the slope of its cost, and its capacity.
ARCS = {
    (1, 2): ("1", "0.6", "0.6"),
    (1, 3): ("12", "-1", "0.8"),
    (2, 3): ("1", "1.4", "0.8"),
    (2, 4): ("20", "1", "2.2"),
    (3, 4): ("6", "-0.2", "1.6"),
}
# Every arc takes 2 to cross, and the 8 units at node 1 must reach node 4 by time 10.
TRANSIT, STOCK, HORIZON = 2, 8, 10
SCALE = 80  # makes every cost and every amount a whole number


def distances(moves: dict, origin: object) -> tuple[dict, dict]:
    """Bellman and Ford's shortest paths, by moves[a][b] = [cost, room], and each last move."""
    distance, via, queue = {origin: 0}, {}, [origin]
    for node in queue:
        for end, (cost, room) in moves[node].items():
            if room and distance[node] + cost < distance.get(end, float("inf")):
                distance[end], via[end] = distance[node] + cost, node
                queue.append(end)
    return distance, via


def solve(count: int) -> tuple[dict, int]:
    """The residual network of DP(P)'s optimum. A node is a pair: a place, and an interval."""
    step = Fraction(HORIZON, count)
    lag, moves = int(TRANSIT / step), {(i, k): {} for i in range(1, 5) for k in range(count)}
    arcs = [((i, k), (i, k + 1), 0, 2 * STOCK) for i, k in moves if k + 1 < count]
    for (i, j), data in ARCS.items():
        constant, slope, capacity = map(Fraction, data)
        for k in range(count - lag):
            cost = constant + slope * (k + Fraction(1, 2)) * step
            arcs.append(((i, k), (j, k + lag), cost, capacity * step))
    for tail, head, cost, capacity in arcs:
        assert (cost * SCALE) % 1 == (capacity * SCALE) % 1 == 0
        moves[tail][head] = [int(cost * SCALE), int(capacity * SCALE)]
        moves[head][tail] = [-int(cost * SCALE), 0]
    left = STOCK * SCALE
    while left:
        via, node, path = distances(moves, (1, 0))[1], (4, count - 1), []
        while node != (1, 0):
            path.append((via[node], node))
            node = via[node]
        amount = min(left, *(moves[a][b][1] for a, b in path))
        for a, b in path:
            moves[a][b][1] -= amount
            moves[b][a][1] += amount
        left -= amount
    return moves, lag


def is_unique(moves: dict) -> bool:
    """Another optimum would differ by a cycle of no cost, so we look for one through each move."""
    potential = distances(moves | {"root": {node: [0, 1] for node in moves}}, "root")[0]
    free = {
        a: [b for b, (cost, room) in own.items() if room and potential[a] + cost == potential[b]]
        for a, own in moves.items()
    }
    for a, b in [(tail, head) for tail in free for head in free[tail]]:
        reached = [b]
        for node in reached:
            reached += [end for end in free[node] if end not in reached and (node, end) != (b, a)]
        if a in reached:
            return False
    return True


for n in range(1, 6):
    count, printed = 5 * 2 ** (n - 1), int(PRINTED["table-1", f"UD, {n}", "# BPR"])
    moves, lag = solve(count)
    sent = [[moves[j, k + lag][i, k][1] for i, j in ARCS] for k in range(count - lag)]
    sent.append([0] * len(ARCS))  # later flow would arrive after the horizon
    needed = 1 + sum(sent[k] != sent[k - 1] for k in range(1, len(sent)))
    if not is_unique(moves):
        sys.exit("DP(P) has several optima, so the count may depend on the solver.")
    print(f"Row {n}: the only optimal flow needs {needed} intervals. The table has {printed}.")
    if (needed == printed) != (n < 5):
        sys.exit("There is a contradiction only if the first four rows agree and the last differs.")
print("So the printed count in the last row is not that of the optimal flow.")
