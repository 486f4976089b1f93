"""Decides, from where the gap lies, which slices to cut and which closed stretches to open."""

import numpy as np

from repro._support.arrays import Floats, Ints
from repro._support.compiled import inner_kernel, kernel
from repro.flows.ours.local_cuts import CLOSED, NEEDED, ArcCopies, Slices
from repro.flows.ours.losses import Survey

# The smallest losses are left alone, up to this share of the gap or of the gap that is asked for.
_SHARE_LEFT, _SHARE_OF_TARGET = 0.05, 0.3
# Opening a stretch costs far less than cutting one, so it is done for this share of the loss.
_OPENING_SHARE = 0.01
# A flow in one half of a stretch, at under this share of the capacity, may be a burst to come.
_BURST_RATE = 1 / 64
_BURST_HALVINGS = 3


def least_worth_cutting(arc_loss: Floats, store_loss: Floats, target: float) -> float:
    """The loss from which a stretch or a slice is cut.

    Args:
        arc_loss: The loss on each stretch.
        store_loss: The loss in each slice's store.
        target: The gap that is asked for, in units of cost.
    """
    losses = np.concatenate([arc_loss[arc_loss > 0], store_loss[store_loss > 0]])
    losses.sort()
    if not len(losses):
        return np.inf
    total = losses.cumsum()
    ignored = max(_SHARE_LEFT * total[-1], min(_SHARE_OF_TARGET * target, total[-1] / 2))
    return float(losses[total.searchsorted(ignored)])


@kernel
def first_cuts(
    arcs: ArcCopies,
    found: Survey,
    store_loss: Floats,
    slices: Slices,
    least: float,
    thinnest: Floats,
) -> tuple[Ints, Floats, int]:
    """The slices to cut, the share at which to cut each, and how many stretches were opened.

    It marks the opened stretches as needed, and cuts their nodes at their two ends.

    Args:
        arcs: The arc copies.
        found: The stretches, with their losses.
        store_loss: The loss in each slice's store.
        slices: The slices.
        least: The loss from which to cut.
        thinnest: For each slice, the width below which it is not halved.
    """
    cuts, opened, flow = [(np.int64(0), 0.0)][:0], 0, found.stretches
    for index in range(len(found.loss)):
        left, right, tail = flow.left[index], flow.right[index], found.ends[index, 0]
        if flow.role[index] == CLOSED:
            if found.loss[index] >= _OPENING_SHARE * least:
                flow.role[index] = NEEDED
                opened += 1
                for end in found.ends[index]:
                    for share in (left, right):
                        if slices.left[end] < share < slices.right[end]:
                            cuts.append((end, share))
        elif found.loss[index] >= least:
            early, late = flow.rate[index, 0], flow.rate[index, 1]
            is_slow = max(early, late) < _BURST_RATE * arcs.capacity[flow.copy[index]]
            for _ in range(_BURST_HALVINGS if is_slow and min(early, late) == 0 else 1):
                if right - left > thinnest[tail]:
                    share = _simple_middle(left, right)
                    cuts.append((tail, share))
                    left, right = (left, share) if early > late else (share, right)
    for index in range(len(store_loss)):
        left, right = slices.left[index], slices.right[index]
        if store_loss[index] >= least and right - left > thinnest[index]:
            cuts.append((np.int64(index), _simple_middle(left, right)))
    return np.array([cut[0] for cut in cuts]), np.array([cut[1] for cut in cuts]), opened


@inner_kernel
def _simple_middle(left: float, right: float) -> float:
    """The simplest binary fraction in the middle half. Nodes that meet later then share cuts."""
    step, middle = 2.0 ** np.floor(np.log2(right - left)), (left + right) / 2
    share = np.rint(middle / step) * step
    return (
        share
        if abs(share - middle) <= (right - left) / 4
        else np.rint(2 * middle / step) * step / 2
    )
