"""A compiled depth-first branch and cut, for the reduced model of a few sections.

On a short line, one call to a general solver costs more than this whole search. The relaxation at
each node of the tree is the linear program

    minimise  c·z   subject to   aₖ·z ≥ bₖ for each row k,   lower ≤ z ≤ upper,

in n variables, and is solved by the dual simplex method on dense arrays. A *constraint* is a row
or a bound. At any time n constraints are *active*: they hold with equality, and so fix the point
z. Each has a Lagrange multiplier λᵢ ≥ 0, with c = Σ λᵢ aᵢ, and an *edge* eᵢ, the direction in
which z slackens that constraint by one unit and keeps the others active.

A constraint a·z ≥ b that z breaks is mended along edge i at the rate ρᵢ = a·eᵢ. A *pivot* makes it
active in place of the constraint with the least λᵢ/ρᵢ, which keeps every multiplier non-negative.
Branching and adding a tangent only add constraints, so a child node starts from its parent's
state. Tangents are added only where the numbers of pumps are whole. With a variable heat of
friction, a node that breaks no row may still owe its cost to a chord. It is then split at that
outlet temperature, so that each child has a shorter chord, which is exact there.

Every leaf is closed by a bound that is recomputed from the rows and the multipliers. So rounding
in the edges can weaken the result, but cannot make it wrong.

The choice of pivot is that of Harris (1973), "Pivot selection methods of the Devex LP code".
Branching on chords is from Falk and Soland (1969), "An algorithm for separable nonconvex
programming problems".
"""

from typing import NamedTuple

import numpy as np

from repro._support.arrays import Floats, Ints
from repro._support.compiled import inner_kernel, kernel
from repro.pipeline.hydraulics.sections import Sections
from repro.pipeline.ours.tangents import (
    FAMILIES,
    ROW_SLACK,
    ROW_WIDTH,
    TEMP,
    Rows,
    activity,
    add_tangents,
)

_NO_CONSTRAINT = np.iinfo(np.int64).max
_SMALLEST_PIVOT = 1e-9
_WHOLE_PUMP_SLACK = 2 * ROW_SLACK
_LEAST_IMPROVEMENT = 1e-9  # The share of its cost by which the best scheme must be beaten.
_DEPTH = 128


class Program(NamedTuple):
    """Minimise ``cost · values`` with whole pumps, subject to the rows and the bounds.

    Attributes:
        cost: (n,) The cost of each variable.
        lower, upper: (n,) The variables' bounds, all finite.
        least, most: (n,) What one pump adds to a variable, which must therefore lie between
            y·least and y·most for some whole y. Both are 1 for a number of fixed pumps, and
            ``least`` is 0 for a variable that can take any value.
        slack: The metres by which a solution may break a curve.
        least_gain: The cost by which the best solution so far must be beaten.
    """

    cost: Floats
    lower: Floats
    upper: Floats
    least: Floats
    most: Floats
    slack: float
    least_gain: float


class _Node(NamedTuple):
    """The dual simplex method at one node. In the stack, each array has a first axis of depth.

    Attributes:
        edges: (n, n) The edge eᵢ of each active constraint.
        values: (n,) The point z.
        multipliers: (n,) The λᵢ of each active constraint.
        active: (n,) Which constraints those are. Row k has the number k, the lower bound of
            variable i has −1 − i, and its upper bound −1 − n − i.
        lower, upper: (n,) The bounds, as branching has narrowed them.
    """

    edges: Floats
    values: Floats
    multipliers: Floats
    active: Ints
    lower: Floats
    upper: Floats


@kernel
def search(
    pipe: Sections,
    rows: Rows,
    program: Program,
    cutoff: float,
    pivots: int,
    rounds: int,
    best: Floats,
) -> tuple[float, float, int, int, int]:
    """Solve a program by branch and cut.

    Args:
        pipe: The sections, from which tangents are made.
        rows: The rows so far, with room for more tangents.
        program: The costs and the bounds.
        cutoff: Only values that cost less are of interest.
        pivots: The search gives up after so many.
        rounds: Or after so many rounds of tangents, each of which passes along the whole pipe.
        best: (2, n) Receives the best values, and their *reduced costs*: how fast the cost would
            rise with each variable, if the bound that holds it were moved.

    Returns:
        Their cost (infinite if there are none), a proven bound (−∞ if the search gave up), and
        the numbers of nodes, solves and cuts.
    """
    n = len(program.cost)
    shape = _DEPTH, n
    stack = _Node(
        edges=np.empty((_DEPTH, n, n)),
        values=np.empty(shape),
        multipliers=np.empty(shape),
        active=np.empty(shape, np.int64),
        lower=np.empty(shape),
        upper=np.empty(shape),
    )
    scratch = np.empty(_DEPTH, np.int64), np.empty(n), np.empty(n)
    return _depth_first(pipe, rows, program, cutoff, (pivots, rounds), best, stack, scratch)


@inner_kernel
def _depth_first(
    pipe: Sections,
    rows: Rows,
    program: Program,
    cutoff: float,
    budget: tuple[int, int],
    best: Floats,
    stack: _Node,
    scratch: tuple[Ints, Floats, Floats],
) -> tuple[float, float, int, int, int]:
    """The loop of `search`. It creates no array, and so pays for no counting of references.

    Args:
        pipe, rows, program, cutoff, best: As in `search`.
        budget: The pivots and the rounds of tangents after which to give up.
        stack: Room for a node at each depth.
        scratch: Room for the number of rows at each depth, and for two vectors of n numbers.
    """
    (pivots, rounds), (rows_used, rates, residual) = budget, scratch
    _start(_at(stack, 0), program)
    incumbent = bound = np.inf
    depth, nodes, solves, cuts = 0, 1, 1, 0
    while depth >= 0:
        node, closed = _at(stack, depth), False
        entering, shortfall = _most_broken(rows, node)
        objective = _dot(program.cost, node.values)
        if objective >= cutoff:
            closed = True
        elif entering != _NO_CONSTRAINT:
            pivots -= 1
            closed = not _pivot(rows, node, entering, shortfall, rates)
        else:
            variable, below, above = _first_fractional(node.values, program)
            added = 0
            if variable < 0:
                rounds -= 1
                span = node.lower, node.upper
                added = add_tangents(pipe, rows, node.values, span, program.slack)
                solves, cuts = solves + min(added, 1), cuts + added
                if not added and len(pipe.warming):
                    variable = _worst_chord(pipe, rows, node.values, program.slack)
                    below = above = node.values[variable]
            if variable >= 0:
                if depth + 1 == _DEPTH:
                    break
                _branch(node, _at(stack, depth + 1), variable, below, above)
                rows_used[depth] = rows.used[0]
                depth, nodes, solves = depth + 1, nodes + 2, solves + 2
            elif not added:
                closed, incumbent = True, objective
                cutoff = objective - max(program.least_gain, _LEAST_IMPROVEMENT * abs(objective))
                _record(node, best)
        if closed:
            pivot_failed = objective < cutoff
            if not (pivot_failed and _is_infeasible(rows, node, entering, rates, residual)):
                for i in range(len(residual)):
                    residual[i] = program.cost[i]
                bound = min(bound, _dual_bound(rows, node, node.multipliers, residual))
            depth -= 1
            rows.used[0] = rows_used[depth] if depth >= 0 else rows.used[0]
        if min(pivots, rounds) < 0 or rows.used[0] + FAMILIES * len(pipe.first) > len(rows.least):
            break
    return incumbent, bound if depth < 0 else -np.inf, nodes, solves, cuts


@inner_kernel
def _dot(first: Floats, second: Floats) -> float:
    total = 0.0
    for i in range(len(first)):
        total += first[i] * second[i]
    return total


@inner_kernel
def _record(node: _Node, best: Floats) -> None:
    """Copy a node's point, and the multipliers of its active bounds as the reduced costs."""
    n = len(node.values)
    for i in range(n):
        best[0, i], best[1, i] = node.values[i], 0.0
    for i in range(n):
        if node.active[i] < -n:
            best[1, -1 - n - node.active[i]] = -node.multipliers[i]
        elif node.active[i] < 0:
            best[1, -1 - node.active[i]] = node.multipliers[i]


@inner_kernel
def _at(stack: _Node, depth: int) -> _Node:
    """A view of the node at one depth of the stack. Only compiled code may call it."""
    return _Node(
        stack.edges[depth],
        stack.values[depth],
        stack.multipliers[depth],
        stack.active[depth],
        stack.lower[depth],
        stack.upper[depth],
    )


@inner_kernel
def _start(root: _Node, program: Program) -> None:
    """Put every variable at its cheaper bound, so that no multiplier is negative."""
    n = len(program.cost)
    for i in range(n):
        for k in range(n):
            root.edges[i, k] = 0.0
        at_lower = program.cost[i] >= 0
        root.lower[i], root.upper[i] = program.lower[i], program.upper[i]
        root.edges[i, i] = 1.0 if at_lower else -1.0
        root.values[i] = root.lower[i] if at_lower else root.upper[i]
        root.active[i] = -1 - i if at_lower else -1 - n - i
        root.multipliers[i] = abs(program.cost[i])


@inner_kernel
def _most_broken(rows: Rows, node: _Node) -> tuple[int, float]:
    """The bound, or else the row, that the node's point breaks most, and by how much."""
    values, n = node.values, len(node.values)
    entering, worst = _NO_CONSTRAINT, ROW_SLACK
    for i in range(n):
        if node.lower[i] - values[i] > worst:
            entering, worst = -1 - i, node.lower[i] - values[i]
        if values[i] - node.upper[i] > worst:
            entering, worst = -1 - n - i, values[i] - node.upper[i]
    if entering == _NO_CONSTRAINT:
        for k in range(rows.used[0]):
            shortfall = rows.least[k] - activity(rows, k, values)
            if shortfall > worst:
                entering, worst = k, shortfall
    return entering, worst


@inner_kernel
def _pivot(rows: Rows, node: _Node, entering: int, shortfall: float, rates: Floats) -> bool:
    """Make a broken constraint active. False if no edge mends it.

    Args:
        rows: The rows.
        node: The node, changed in place.
        entering: The broken constraint, numbered as the active ones are.
        shortfall: By how much it is broken.
        rates: (n,) Receives ρᵢ, how fast each edge mends it.
    """
    n, edges, multipliers = len(rates), node.edges, node.multipliers
    least_ratio = np.inf
    for i in range(n):
        if entering >= 0:
            rates[i] = activity(rows, entering, edges[i])
        else:
            rates[i] = edges[i, -1 - entering] if entering >= -n else -edges[i, -1 - n - entering]
        if rates[i] > _SMALLEST_PIVOT:
            least_ratio = min(least_ratio, (multipliers[i] + _SMALLEST_PIVOT) / rates[i])
    # Harris's test: among the near ties for the least ratio, take the largest rate. The test
    # divides as above, since a product could round so that even the least ratio fails it.
    leaving, rate = -1, _SMALLEST_PIVOT
    for i in range(n):
        if rates[i] > rate and multipliers[i] / rates[i] <= least_ratio:
            leaving, rate = i, rates[i]
    if leaving < 0:
        return False
    ratio, edge = multipliers[leaving] / rate, edges[leaving]
    for k in range(n):
        edge[k] /= rate
        node.values[k] += shortfall * edge[k]
    for i in range(n):
        if i != leaving and rates[i] != 0:
            other, its_rate = edges[i], rates[i]
            multipliers[i] = max(multipliers[i] - ratio * its_rate, 0.0)
            for k in range(n):
                other[k] -= its_rate * edge[k]
    multipliers[leaving], node.active[leaving] = ratio, entering
    return True


@inner_kernel
def _first_fractional(values: Floats, program: Program) -> tuple[int, float, float]:
    """The first variable that no whole number of pumps can give, or −1, and the nearest that can.

    Deciding upstream first settles the head that arrives at the later stations.
    """
    for i in range(len(values)):
        if program.least[i] > 0:
            pumps = np.floor((values[i] + _WHOLE_PUMP_SLACK) / program.least[i])
            if values[i] > pumps * program.most[i] + _WHOLE_PUMP_SLACK:
                return i, pumps * program.most[i], (pumps + 1) * program.least[i]
    return -1, 0.0, 0.0


@inner_kernel
def _worst_chord(pipe: Sections, rows: Rows, values: Floats, slack: float) -> int:
    """The outlet temperature whose true curves a point breaks most, or −1 if it keeps them all.

    Args:
        pipe: The sections.
        rows: The rows, which are left as they were.
        values: (n,) A point that keeps its chords to within the slack.
        slack: That slack, in metres.
    """
    used, variable, worst = rows.used[0], -1, 0.0
    add_tangents(pipe, rows, values, (values, values), 2 * slack)
    for k in range(used, rows.used[0]):
        shortfall = rows.least[k] - activity(rows, k, values)
        if shortfall > worst:
            variable, worst = rows.start[k] + TEMP, shortfall
    rows.used[0] = used
    return variable


@inner_kernel
def _branch(later: _Node, now: _Node, variable: int, below: float, above: float) -> None:
    """Split a node in two, of which the one nearer to its point is searched first.

    Args:
        later: The parent, which becomes the child that waits.
        now: Receives the other child.
        variable: The variable to branch on.
        below, above: Its upper bound in one child, and its lower bound in the other.
    """
    n = len(later.values)
    for i in range(n):
        for k in range(n):
            now.edges[i, k] = later.edges[i, k]
        now.values[i], now.lower[i], now.upper[i] = later.values[i], later.lower[i], later.upper[i]
        now.multipliers[i], now.active[i] = later.multipliers[i], later.active[i]
    down, up = (now, later) if later.values[variable] < (below + above) / 2 else (later, now)
    down.upper[variable], up.lower[variable] = below, above


@inner_kernel
def _is_infeasible(rows: Rows, node: _Node, entering: int, rates: Floats, residual: Floats) -> bool:
    """Whether a constraint that no edge mends proves the node infeasible, by Farkas's lemma.

    Args:
        rows: The rows.
        node: The node.
        entering: That constraint.
        rates: (n,) The ρᵢ of the pivot that failed. They are overwritten.
        residual: (n,) Scratch space.
    """
    for i in range(len(rates)):
        residual[i], rates[i] = 0.0, max(-rates[i], 0.0)
    proven = _subtract(rows, node, entering, 1.0, residual)
    return proven + _dual_bound(rows, node, rates, residual) > 0


@inner_kernel
def _dual_bound(rows: Rows, node: _Node, multipliers: Floats, residual: Floats) -> float:
    """A lower bound on c·z within a node: Σ λᵢ bᵢ, plus the least of (c − Σ λᵢ aᵢ)·z in its bounds.

    Args:
        rows: The rows.
        node: The node.
        multipliers: (n,) Any λᵢ ≥ 0 for its active constraints.
        residual: (n,) Holds c, and is left holding c − Σ λᵢ aᵢ.
    """
    total = 0.0
    for i in range(len(residual)):
        total += _subtract(rows, node, node.active[i], multipliers[i], residual)
    for i in range(len(residual)):
        total += residual[i] * (node.lower[i] if residual[i] > 0 else node.upper[i])
    return total


@inner_kernel
def _subtract(rows: Rows, node: _Node, k: int, multiple: float, residual: Floats) -> float:
    """For a constraint a·z ≥ b, take λa from a vector, and return λb.

    Args:
        rows: The rows.
        node: The node, which holds the bounds.
        k: The constraint, numbered as the active ones are.
        multiple: λ.
        residual: (n,) The vector, changed in place.
    """
    n = len(residual)
    if k >= 0:
        for i in range(ROW_WIDTH):
            residual[rows.start[k] + i] -= multiple * rows.weights[k, i]
        return multiple * rows.least[k]
    if k >= -n:
        residual[-1 - k] -= multiple
        return multiple * node.lower[-1 - k]
    residual[-1 - n - k] += multiple
    return -multiple * node.upper[-1 - n - k]
