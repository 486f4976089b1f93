"""Purification: from any feasible flow to an extreme point that costs no more.

Source: Hashemi, Nasrabadi and Skutella, "On solving continuous-time dynamic network flows"
(undated preprint), §4.2. It adapts Anderson and Pullan, "Purification for separated continuous
linear programs" (1996).

Take a bi-augmenting cycle or path, for as long as it stays one and its cost (for a cycle) or the
cost's derivative χ (for a path) keeps its sign. Send as much as possible round a cycle, in its
cheaper direction. Along a path, send earlier what would have gone later: the amount h(α) that is
ahead of time rises and falls as fast as the arcs and the two end stores allow, by equation (32).

Departures from the paper:

- Its f(α) has a fourth term, the lower storage bound, with which a step may leave its path
  bi-augmenting. We use the least of the storage bound φʰ, ∫δʰ from the start, and -∫δˡ to the end.
- Costs may be polynomials. The other data are those of Assumption 1, and transit times may vary.

The paper leaves open whether this ends. On such data it does: a step cuts a slice into finitely
many, each with one free arc or open node fewer, and it frees or opens nothing.
"""

from dataclasses import dataclass
from itertools import combinations
from math import inf

import numpy as np
from numpy.polynomial import polynomial

from repro._support.arrays import Floats
from repro._support.clock import perf_counter
from repro.flows.discretisation.flow import Flow
from repro.flows.discretisation.interval_data import IntervalData
from repro.flows.discretisation.partition import THINNEST, Partition
from repro.flows.published.bi_augmenting import FoldedGroup, PathOrCycle

# No piece is thinner than this share of an interval, as floats could not tell its ends apart.
_FLOAT_STEP = 1e-15
# A chain's cost is zero if its terms cancel to within this share of the largest.
_CANCELLED_COST = 1e-13
# Purification can add slices by the thousand, so it keeps back the time to make a plan of them.
_SECONDS_TO_WRITE_A_COPY = 1e-7


@dataclass(frozen=True)
class Augmentation:
    """One augmentation, in the network's own units.

    Attributes:
        nodes: The indices of the nodes that it visits.
        times: When it is at each of them, at the start.
        breaks: The times at the first node at which the added rate begins, changes and ends.
        rates: The added rate δ between those times.
        lowest: The least rate δˡ that the arcs allow, at the start.
        highest: Likewise the greatest, δʰ.
        slope: The derivative χ of the cost of one unit, at the start.
        change: What the step does to the total cost.
    """

    is_cycle: bool
    nodes: list[int]
    times: Floats
    breaks: Floats
    rates: Floats
    lowest: float
    highest: float
    slope: float
    change: float


@dataclass(frozen=True)
class Purified:
    """The flow, the steps that led to it, and whether there was time to reach an extreme point."""

    flow: Flow
    steps: list[Augmentation]
    finished: bool

    @property
    def note(self) -> str:
        return "" if self.finished else "The time limit cut purification short."


def purified(flow: Flow, deadline: float = inf, most_copies: float = inf) -> Purified:
    """Remove every chain, or as many as two limits allow.

    Args:
        flow: A feasible flow.
        deadline: The time by ``perf_counter`` at which the answer is due.
        most_copies: It stops once the flow's time-expanded network has so many arcs.
    """
    data, steps, finished = flow.partition.data, [], True
    groups = [FoldedGroup(flow, group) for group in range(flow.partition.group[-1] + 1)]
    copies = flow.partition.copies
    for folded in groups:
        index = 0
        while finished and index < len(folded.rates):
            in_time = perf_counter() + copies * _SECONDS_TO_WRITE_A_COPY < deadline
            if (chain := folded.find(index)) is None:
                index += 1
            elif finished := in_time and copies < most_copies:
                slices = len(folded.rates)
                steps.append(_remove(data, folded, index, chain))
                copies += (len(folded.rates) - slices) * (len(folded.tails) + len(folded.stored[0]))
    result = _as_flow(data, groups)
    return Purified(result.joined(result.redundant), steps, finished)


def _remove(
    data: IntervalData, folded: FoldedGroup, first: int, chain: PathOrCycle
) -> Augmentation:
    """Augment along a chain, for as long as it is one and its cheaper direction stays the same.

    Args:
        data: The network's data, to give the step in its units.
        folded: The group that holds the chain. Its rates, stores and slices are changed.
        first: The slice in which the chain was found.
        chain: The cycle or path.
    """
    last = first + 1
    while last < len(folded.rates) and folded.holds(last, chain):
        last += 1
    terms = folded.cost[:, chain.arcs]
    cost = (terms * chain.signs).sum(axis=1)
    cost[np.abs(cost) <= _CANCELLED_COST * np.abs(terms).max()] = 0.0
    loss = cost if chain.is_cycle else -polynomial.polyder(cost)
    last = _until_root(folded, first, last, loss)
    if _integrals(loss, [folded.shares[first], folded.shares[last]])[0] > 0:
        chain, cost = chain.reversed(), -cost

    rates = np.array([rate[chain.arcs] for rate in folded.rates[first:last]])
    room = folded.capacity[chain.arcs] - rates
    highest = np.where(chain.signs > 0, room, rates).min(axis=1)
    lowest = -np.where(chain.signs > 0, rates, room).min(axis=1)
    added = highest if chain.is_cycle else _bring_forward(folded, first, chain, lowest, highest)
    for rate, more in zip(folded.rates[first:], added, strict=False):
        rate[chain.arcs] = np.clip(
            rate[chain.arcs] + more * chain.signs, 0, folded.capacity[chain.arcs]
        )

    shares = np.array(folded.shares[first : first + len(added) + 1])
    nodes, places = np.divmod(chain.nodes, len(folded.intervals))
    origins, length = data.points[folded.intervals[places]], data.length[folded.intervals[0]]
    changes = np.append(True, np.abs(np.diff(added)) > folded.arc_noise[chain.arcs].min())
    return Augmentation(
        is_cycle=chain.is_cycle,
        nodes=nodes.tolist(),
        times=origins + length * shares[0],
        breaks=origins[0] + length * shares[np.append(changes, True)],
        rates=added[changes] / length,
        lowest=lowest[0] / length,
        highest=highest[0] / length,
        slope=polynomial.polyval(shares[0], polynomial.polyder(cost)) / length,
        change=float((_integrals(cost, shares) * added).sum()),
    )


def _until_root(folded: FoldedGroup, first: int, last: int, loss: Floats) -> int:
    """End the run of slices where a polynomial first changes sign, with a new cut if need be.

    Args:
        folded: The group whose slices they are.
        first: The first slice of the run.
        last: The slice after its last. The result takes its place.
        loss: The polynomial's coefficients, in the share.
    """
    roots = polynomial.polyroots(polynomial.polytrim(loss))
    inside = (roots.real > folded.shares[first] + THINNEST) & (roots.real < folded.shares[last])
    real = roots.real[inside & (roots.imag == 0)]
    if not real.size:
        return last
    root = float(real.min())
    index = int(np.searchsorted(folded.shares, root - THINNEST))
    if folded.shares[index] > root + THINNEST:
        folded.cut(index - 1, root)
    return index


def _bring_forward(
    folded: FoldedGroup, first: int, chain: PathOrCycle, lowest: Floats, highest: Floats
) -> Floats:
    """Cut the slices where h bends, move the storage, and give h's slope on each new slice.

    Args:
        folded: The group that holds the path.
        first: The first slice of the run.
        chain: The path, in the direction in which its cost rises.
        lowest: For each slice of the run, the least rate δˡ that may be added.
        highest: Likewise the greatest, δʰ.
    """
    source, target = chain.ends
    cuts = range(first, first + len(lowest) + 1)
    widths = np.diff([folded.shares[cut] for cut in cuts])
    stores = np.array(
        [[folded.stored[cut][source], folded.spare(cut, [target])[0]] for cut in cuts]
    )
    stores = np.maximum(stores, 0.0)
    ahead = stores.min(axis=1)
    ahead[[0, -1]] = 0.0
    for j, width in enumerate(widths):
        ahead[j + 1] = min(ahead[j + 1], ahead[j] + highest[j] * width)
    for j, width in reversed(list(enumerate(widths))):
        ahead[j] = min(ahead[j], ahead[j + 1] - lowest[j] * width)

    noise = folded.arc_noise[chain.arcs].min()
    slopes: list[float] = []
    heights: list[float] = []
    for j, width in enumerate(widths):
        lines = [
            (ahead[j], highest[j]),
            (ahead[j + 1] - lowest[j] * width, lowest[j]),
            *zip(stores[j], (stores[j + 1] - stores[j]) / width, strict=True),
        ]
        left = folded.shares[first + len(slopes)]
        for start, height, slope in _lower_envelope(lines, width, noise / 10):
            if start:
                folded.cut(first + len(slopes) - 1, left + start)
            slopes.append(min(max(slope, lowest[j]), highest[j]))
            heights.append(height)
    for stored, height in zip(folded.stored[first:], heights, strict=False):
        stored[[source, target]] += -height, height
    return np.array(slopes)


def _lower_envelope(
    lines: list[tuple[float, float]], width: float, noise: float
) -> list[tuple[float, ...]]:
    """The start, first height and slope of each piece of the least of some lines on [0, width].

    Args:
        lines: Each line's height at 0, and its slope.
        width: The end of the range.
        noise: A height that is too small to matter.
    """
    crossings = ((b - a) / (s - t) for (a, s), (b, t) in combinations(lines, 2) if s != t)
    points = [0.0]
    thinnest = max(min(THINNEST, noise / max(abs(slope) for _, slope in lines)), _FLOAT_STEP)
    for point in sorted(crossings):
        if points[-1] + thinnest < point < width - thinnest:
            points.append(point)
    pieces: list[tuple[float, ...]] = []
    for start, end in zip(points, [*points[1:], width], strict=True):
        _, level, slope = min((a + s * (start + end) / 2, a, s) for a, s in lines)
        if not pieces or abs(slope - pieces[-1][2]) > noise / 100:
            pieces.append((start, level + slope * start, slope))
    return pieces


def _integrals(terms: Floats, shares: Floats | list[float]) -> Floats:
    return np.diff(polynomial.polyval(np.asarray(shares), polynomial.polyint(terms)))


def _as_flow(data: IntervalData, groups: list[FoldedGroup]) -> Flow:
    owners = np.repeat(np.arange(len(groups)), [len(folded.rates) for folded in groups])
    partition = Partition(data, owners, np.concatenate([folded.shares[:-1] for folded in groups]))
    rate = np.empty((len(data.capacity), len(partition)))
    for group, folded in enumerate(groups):
        own = data.timeline.group[partition.base] == group
        rate[:, own] = np.stack(folded.rates, axis=1).reshape(len(rate), -1)
    noise = groups[0].arc_noise[:: len(groups[0].intervals), None]
    return Flow(partition, np.where(rate > noise / 1000, rate, 0.0))
