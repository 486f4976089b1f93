"""The empties at sea in the cheapest week that can repeat for ever."""

import numpy as np
import pandas as pd
from scipy import sparse

from repro._support.arrays import Floats
from repro.containers.model import scenarios
from repro.containers.model.indexing import WEEK
from repro.containers.model.time_space import TimeSpace
from repro.containers.problem import Liner
from repro.containers.two_stage.rounding import WHOLE_WITHIN
from repro.containers.two_stage.stages import solved
from repro.engines.highs import Model


def steady_aboard(liner: Liner) -> pd.DataFrame:
    """The table ``aboard``, with a row for each vessel and size that has empties."""
    index, carried = liner.index, np.floor(_carried(liner) + WHOLE_WITHIN)
    rows = [
        {
            "service": liner.calls["service"][leg],
            "port": liner.calls["port"][index.following[leg]],
            "call": index.number[index.following[leg]],
            "day": day,
            "size": liner.sizes["size"][size],
            "containers": carried[size, leg],
        }
        for size, leg in zip(*np.nonzero(carried), strict=True)
        # The vessels that left in the weeks before week 1, and have yet to arrive.
        for day in range(index.weekday[leg] + liner.transit[leg] + 1 - WEEK, 0, -WEEK)
    ]
    return pd.DataFrame(rows, columns=["service", "port", "call", "day", "size", "containers"])


def _carried(liner: Liner) -> Floats:
    """By size and leg. The arcs that leave the week come back into it, and a surplus is let go."""
    week = TimeSpace(liner, 1, 2)
    case, sizes, nodes = week.case(scenarios.forecast(liner)), len(week.teu), week.outside
    leaving = np.flatnonzero(week.heads == nodes)
    places = week.destination[leaving] % nodes, leaving
    returning = sparse.csr_array((np.ones(len(leaving)), places), shape=(nodes, len(week.tails)))
    no_slots = sparse.csr_array((len(week.legs), week.cost.size))
    matrix = week.matrix - sparse.vstack([sparse.block_diag([returning] * sizes), no_slots])
    lower, upper = week.row_bounds(case)
    lower[: sizes * nodes].reshape(sizes, nodes)[:, : week.yard_nodes] = -np.inf
    flow = solved(Model(week.cost.ravel(), matrix, lower, upper))
    return flow.reshape(sizes, -1)[:, week.legs]
