"""The best places for a flow's breakpoints, with its rates held as they are.

Moving a cut by Δ lengthens the slice before it at the expense of the one after. The cost changes by
``gradient·Δ + ½ curvature·Δ²``, and every storage level by a linear function of the moves. For an
optimum of DP(P) no curvature is negative, or averaging two slices would be cheaper. So the best
moves solve a small, separable, convex quadratic program. We reduce it to non-negative least
squares, as in Lawson and Hanson, "Solving Least Squares Problems" (1974).
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import nnls

from repro._support.arrays import Floats
from repro.flows.discretisation.flow import Flow
from repro.flows.discretisation.interval_data import Numbers
from repro.flows.discretisation.partition import THINNEST, Partition
from repro.flows.precision.scales import FLOAT_STEP

# The program's matrix is dense, so a larger one is not built.
_MOST_ENTRIES = 20_000_000
# Curvatures are raised to this share of the largest, and until no free step is longer than this.
_FLATTEST, _LONGEST_STEP = 1e-6, 1e3
# Shares of a node's scale: the play that each constraint is given, the breach of a storage
# bound that a move may add, and a change in storage that counts as none.
_CONSTRAINT_PLAY, _STORAGE_BREACH, _NEGLIGIBLE_GAIN = 1e-15, 1e-13, 1e-11
# Constraints count as dependent below this share of their largest singular value.
_DEPENDENT_ROWS = 1e-9


@dataclass(frozen=True)
class ShiftProgram:
    """The program, with a variable for each inner cut and ``rows @ Δ + slack ≥ 0``."""

    gradient: Numbers
    curvature: Numbers
    rows: Numbers
    slack: Numbers


def shifted(flow: Flow) -> Flow:
    """The flow with its breakpoints in their best places, and no others."""
    flow = flow.joined(flow.redundant)
    partition = flow.partition
    cuts = int(partition.inner.sum())
    if not 0 < cuts * (flow.partition.data.supply.size + cuts) <= _MOST_ENTRIES:
        return flow
    try:
        step = _best_step(shift_program(flow), flow.scales.least)
    except (RuntimeError, np.linalg.LinAlgError):
        # SciPy did not converge. The flow is sound as it stands, and refinement goes on from it.
        return flow
    if step is None:
        return flow
    left = partition.left.copy()
    left[partition.inner] += step
    result = moved(flow, np.clip(left, 0.0, 1.0), THINNEST)
    # Node by node, or one huge stock would excuse a breach at every other.
    sizes = flow.scales.node + np.minimum(flow.storage.max(axis=1), flow.scales.node)
    rounding = _STORAGE_BREACH * sizes + FLOAT_STEP * flow.storage.max(axis=1)
    allowed = 10 * (_breaches(flow) + rounding)
    return result if (_breaches(result) <= allowed).all() and result.cost <= flow.cost else flow


def _breaches(flow: Flow) -> Floats:
    return np.maximum(-flow.storage, flow.storage - flow.partition.limit).max(axis=1, initial=0.0)


def moved(flow: Flow, left: Numbers, thinnest: float) -> Flow:
    """The same rates on slices that begin at ``left``, less those that have closed up.

    Args:
        flow: The flow whose rates are kept.
        left: For each of its slices, the new share at which it begins.
        thinnest: A slice no wider than this share has closed up.
    """
    old = flow.partition
    new = Partition(old.data, old.group, left)
    kept = new.right - left > thinnest
    group = old.group[kept]
    lefts = np.where(np.append(False, group[1:] == group[:-1]), left[kept], 0 * left[0])
    return Flow(Partition(old.data, group, lefts), flow.rate.compress(kept[old.slice], axis=1))


def shift_program(flow: Flow) -> ShiftProgram:
    """The quadratic program whose variables are the moves of the flow's cuts."""
    partition, data = flow.partition, flow.partition.data
    inner = partition.inner[partition.slice]
    drop = (np.roll(flow.rate, 1, axis=1) - flow.rate) * inner
    gradient = partition.by_slice(partition.cost[0] * drop)[partition.inner]
    curvature = partition.by_slice(partition.spread(data.cost[1]) * drop)[partition.inner]

    # A slice may close up, but its ends may not cross.
    cuts, variable = len(gradient), np.cumsum(partition.inner) - 1
    order = np.zeros((len(partition.left), cuts), gradient.dtype)
    after = np.flatnonzero(partition.inner)
    order[after, variable[after]], order[after - 1, variable[after]] = -1, 1
    parts = [(order, partition.right - partition.left)]

    noise = np.zeros((len(data.supply), 1), int)
    if not data.exact:
        noise = _NEGLIGIBLE_GAIN * flow.scales.least + 64 * FLOAT_STEP * flow.scales.node[:, None]
    ending = np.append(inner[1:], False)
    moving = variable[np.append(partition.slice[1:], 0)]
    kink = (flow.gain - np.roll(flow.gain, -1, axis=1)) * ending
    # Storage is linear between its kinks, so only these ends of intervals can break a bound.
    changing = (np.abs(flow.gain) > noise).any(axis=1, keepdims=True)
    at = nodes, ends = np.nonzero(((np.abs(kink) > noise) | ~ending) & changing)
    here = np.arange(len(ends)), moving[ends]
    level = np.zeros((len(ends), cuts), gradient.dtype)
    level[here] = kink[at]
    for own in np.split(level, np.flatnonzero(np.diff(nodes)) + 1):
        np.cumsum(own, axis=0, out=own)
    level[here] += flow.gain[at] * ending[ends] - kink[at]
    headroom = -level
    headroom[here] += data.limit_rise[nodes, partition.base[ends]] * ending[ends]
    for rows, slack, bends in (
        (level, flow.storage[at], kink[at] <= 0),
        (headroom, partition.limit[at] - flow.storage[at], kink[at] >= 0),
    ):
        rows = np.where(np.abs(rows) > noise[nodes], rows, 0)
        reach = np.abs(rows).sum(axis=1)
        needed = bends & (reach > 0) & (slack < reach)
        parts.append((rows[needed], slack[needed]))
    rows, slack = (np.concatenate(side) for side in zip(*parts, strict=True))
    return ShiftProgram(gradient, curvature, rows, slack)


def _best_step(program: ShiftProgram, scale: float) -> Floats | None:
    """Solve it as a least-distance problem. None means that no move was found."""
    gradient = program.gradient
    # A larger curvature only shortens the step, and keeps the problem well conditioned.
    least = _FLATTEST * max(program.curvature.max(), np.abs(gradient).max() / _LONGEST_STEP)
    if not least > 0:
        return None
    curvature = np.maximum(program.curvature, np.maximum(np.abs(gradient) / _LONGEST_STEP, least))
    free = -gradient / curvature
    stretch = np.sqrt(((gradient * free).sum() * -1 or least) / curvature)
    some = program.rows.any(axis=1)
    rows, slack = (
        program.rows[some],
        np.maximum(program.slack[some], 0.0) + _CONSTRAINT_PLAY * scale,
    )
    sizes = np.linalg.norm(rows * stretch, axis=1)
    rows, slack = rows / sizes[:, None], slack / sizes
    system = np.vstack([(rows * stretch).T, -slack - rows @ free])
    target = np.append(np.zeros(len(free)), 1.0)
    weights = nnls(system, target, maxiter=30 * len(target))[0]
    residual = system @ weights - target
    if not residual[-1] < 0:
        return None
    step = free - stretch * residual[:-1] / residual[-1]
    if (tight := weights > 0).any():
        # One round of refinement puts the step on its active constraints to the last digits.
        missed = -slack[tight] - rows[tight] @ step
        step += stretch * np.linalg.lstsq(rows[tight] * stretch, missed, rcond=_DEPENDENT_ROWS)[0]
    return step
