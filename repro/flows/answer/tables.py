"""A plan's rates and stores as tidy tables, without the traces that rounding leaves.

What counts as rounding follows each arc's and node's own amounts.
"""

import numpy as np
import pandas as pd

from repro._support.arrays import Bools, Floats
from repro.flows.discretisation.flow import same_rate_margin
from repro.flows.pieces import Pieces
from repro.flows.precision.scales import FLOAT_STEP, HUGE_SHARE, DataSizes, Scales
from repro.flows.problem import Network

# An amount is rounding, and is shown as none, below these shares: of an ordinary amount, and of the
# largest amount at its own arc or node.
_NOISE_IN_ORDINARY, _NOISE_IN_OWN = 1e-11, 8 * FLOAT_STEP
# A piece of flow is very short below this share of the horizon.
_BRIEF_SHARE = 1e-3


def scales_of(network: Network, rates: Pieces) -> Scales:
    return Scales.of(network, DataSizes.of(network), rates.totals(np.abs(rates.amount)))


def steady_runs(rates: Pieces, scales: Scales, horizon: float) -> Pieces:
    """The stretches of time in which an arc carries flow at one rate, apart from rounding.

    Args:
        rates: The plan's rates.
        scales: The scales of its amounts.
        horizon: The end of time.
    """
    amount, rate, length = np.abs(rates.amount), rates.first, rates.end - rates.start
    total = rates.totals(amount)
    before = np.roll(length, 1)
    # A very short piece has few digits in its rate, but then little depends on them.
    is_brief = np.minimum(length, before) < _BRIEF_SHARE * horizon
    typical = np.where(is_brief, scales.least, np.minimum(total, scales.least)[rates.owner])
    margin = same_rate_margin(rate, np.maximum(length, before), typical / horizon, scales.least)
    same = (np.abs(rate - np.roll(rate, 1)) <= margin) & rates.follows
    runs, run = rates.joined(same), np.cumsum(~same) - 1
    carried = np.bincount(run, amount, len(runs.owner))
    kept = carried > _noise(min(carried.max(initial=0), scales.least), total)[runs.owner]
    # A run takes the rate of its longest piece, which has the most digits.
    steady = rate[np.lexsort((-length, run))[~same]][kept]
    return Pieces(runs.owners, runs.owner[kept], runs.start[kept], runs.end[kept], steady, steady)


def flows_table(network: Network, runs: Pieces) -> pd.DataFrame:
    """A row for each run, or in discrete time for each of its steps."""
    arcs = runs.owner
    columns: dict[str, np.ndarray]
    columns = {"start": runs.start, "end": runs.end, "rate": runs.first, "amount": runs.amount}
    if network.discrete:
        sent = runs.at(np.arange(network.horizon + 1))
        arcs, steps = np.nonzero(sent)
        columns = {"step": steps, "amount": sent[arcs, steps]}
    names = network.arc_names
    labels = {key: names[key][arcs] for key in ("from", "to", "name") if any(names[key])}
    return pd.DataFrame(labels | columns)


def storage_table(network: Network, stores: Pieces, scales: Scales) -> pd.DataFrame:
    """A row for each corner in the storage of a node that stores anything.

    Args:
        network: Gives the nodes' names.
        stores: The plan's storage.
        scales: The scales of its amounts.
    """
    firsts = np.flatnonzero(~stores.follows)
    nodes = np.insert(stores.owner, firsts, stores.owner[firsts])
    times = np.insert(stores.end, firsts, stores.start[firsts])
    stored = np.insert(stores.last, firsts, stores.first[firsts])
    begins = firsts + np.arange(len(firsts))
    highest, lowest = (side.reduceat(np.abs(stored), begins) for side in (np.maximum, np.minimum))
    noise = storage_noise(scales, highest, min((highest - lowest).max(), scales.least))[nodes]
    stored[np.abs(stored) <= noise] = 0.0
    shown = highest[nodes] > noise
    if not network.discrete:
        shown &= _corners(times, stored, noise, np.flatnonzero(nodes[:-2] == nodes[2:]) + 1)
    when = {"step": times[shown].astype(np.int64)} if network.discrete else {"time": times[shown]}
    return pd.DataFrame({"node": network.node_names[nodes[shown]], **when, "amount": stored[shown]})


def storage_noise(scales: Scales, highest: Floats, ordinary: float) -> Floats:
    """By node, the storage that is only rounding.

    Args:
        scales: The scales of the plan's amounts.
        highest: By node, the most that it holds.
        ordinary: An amount that is not huge.
    """
    return _noise(ordinary, np.maximum(highest, scales.node / HUGE_SHARE))


def _noise(ordinary: float, own: Floats) -> Floats:
    return np.maximum(_NOISE_IN_ORDINARY * ordinary, _NOISE_IN_OWN * own)


def _corners(times: Floats, stored: Floats, noise: Floats, inner: np.ndarray) -> Bools:
    """The points to keep, so that straight lines between them pass near all the others.

    Args:
        times: The times of every node's points, one node after another.
        stored: The storage at each.
        noise: How far the line may pass from each.
        inner: The indices of the points that are neither a node's first nor its last.
    """

    def misses(before: np.ndarray, after: np.ndarray) -> Floats:
        span = times[after] - times[before]
        along = (times[inner] - times[before]) / np.where(span > 0, span, 1.0)
        return np.abs(stored[inner] - stored[before] - (stored[after] - stored[before]) * along)

    kept = np.ones(len(times), bool)
    kept[inner] = misses(inner - 1, inner + 1) > noise[inner]
    # A bend that is spread over very close points shows at none of them. So in each gap between
    # kept points, the one that lies furthest from the line is put back, until none is too far.
    while True:
        inner, corners = inner[~kept[inner]], np.flatnonzero(kept)
        gap = np.searchsorted(corners, inner)
        missed = misses(corners[gap - 1], corners[gap])
        if not len(far := np.flatnonzero(missed > noise[inner])):
            return kept
        far = far[np.argsort(-missed[far], kind="stable")]
        kept[inner[far[np.unique(gap[far], return_index=True)[1]]]] = True
