"""Turns a method's state into the flows of week 1, in whole containers.

Each size gets a whole share of every leg, next to what it carries in the fractional plan. The
sizes are then separate networks with whole data, so the simplex method ends on whole flows. The
method's own slope decides whether a state is rounded up or down. To go further from it is charged
the most that it could cost later, so nothing is leased merely to fill a yard.
"""

import numpy as np

from repro._support.arrays import Floats
from repro.containers.model.indexing import WEEK
from repro.containers.two_stage.separable import Segments
from repro.containers.two_stage.stages import Iterate, Stages

# A linear program's value counts as a whole number of containers if it is this close to one.
WHOLE_WITHIN = 1e-6


def whole_flows(stages: Stages, iterate: Iterate) -> Floats:
    """By size and arc."""
    return rounded(stages, iterate)[0]


def rounded(stages: Stages, iterate: Iterate) -> tuple[Floats, Floats]:
    """The flows of week 1 in whole containers, and as they were before, by size and arc."""
    first, segments = stages.first, Segments(stages, 3)
    least, most = slope_limits(stages)
    slopes = np.column_stack([least, np.clip(iterate.slope, least, most), most])

    def keep_between(low: Floats, high: Floats) -> Floats:
        upper = np.column_stack([0 * low, high - low, np.full(len(low), np.inf)])
        segments.shape(segments.states, low, [-np.inf, 0, 0], upper, slopes)
        return segments.minimise(0 * low).reshape(first.cost.shape)

    state = iterate.state
    fractional = keep_between(state, state)
    shares = _whole_shares(fractional[:, first.legs], stages)
    legs = np.arange(first.cost.size).reshape(first.cost.shape)[:, first.legs]
    segments.model.set_bounds(legs.ravel(), 0.0, shares.ravel())
    flows = keep_between(np.floor(state + WHOLE_WITHIN), np.ceil(state - WHOLE_WITHIN))
    return np.abs(np.rint(flows)), np.maximum(fractional, 0.0)


def slope_limits(stages: Stages) -> tuple[Floats, Floats]:
    """The least and the most that one more container in each part of the state can cost later.

    One that is lacking can be leased, and loaded. One too many can be unloaded, and stored.
    """
    liner, at_sea = stages.liner, np.isin(stages.state_arcs, stages.first.legs)
    lease, load, unload, night = (
        liner.by_port(f"{kind}_cost")[:, stages.state_ports]
        for kind in ("shortage", "load", "unload", "holding")
    )
    stored = WEEK * stages.second.weeks * night
    return -(lease + at_sea * load).ravel(), (stored + at_sea * unload).ravel()


def _whole_shares(carried: Floats, stages: Stages) -> Floats:
    """Round down, and then give each size one more while it fits, the largest fraction first."""
    teu, known = stages.first.teu, stages.known
    shares, legs = np.floor(carried + WHOLE_WITHIN), np.arange(carried.shape[1])
    room = known.slots - (teu[:, None] * shares).sum(axis=0)
    for size in np.argsort(np.round(shares - carried, 6), axis=0, kind="stable"):
        allowed = shares[size, legs] + 1 <= known.limits[size, legs] + WHOLE_WITHIN
        fits = allowed & (teu[size] <= room + WHOLE_WITHIN)
        shares[size, legs] += fits
        room -= fits * teu[size]
    return shares
