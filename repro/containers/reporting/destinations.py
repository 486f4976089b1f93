"""Where the containers that are loaded in week 1 will leave their vessel."""

import numpy as np
import pandas as pd

from repro._support.arrays import Floats
from repro.containers.model.indexing import WEEK
from repro.containers.problem import Liner

STILL_AT_SEA = "(still at sea)"


def shipments(liner: Liner, load: Floats, aboard: Floats, unloads: Floats) -> pd.DataFrame:
    """A row for each loading and destination. The first containers on are the first off.

    Args:
        liner: The problem.
        load: In week 1, by size and call.
        aboard: What each of those calls leaves with.
        unloads: By week, size and call. After week 1, they are means over the scenarios.
    """
    index, ports, rows = liner.index, liner.calls["port"], []
    for start, size in zip(*np.nonzero(load.T), strict=True):
        count, sent = int(load[size, start]), 0
        unloaded = -max(aboard[size, start] - count, 0.0)
        call, day, going = start, index.weekday[start], dict[str, int]()
        while sent < count:
            call, day = index.following[call], day + liner.transit[call]
            is_late = day >= WEEK * liner.weeks
            unloaded = count if is_late else unloaded + unloads[day // WEEK, size, call]
            if (landed := min(round(unloaded), count) - sent) > 0:
                port = STILL_AT_SEA if is_late else ports[call]
                going[port], sent = going.get(port, 0) + landed, sent + landed
        rows += [(start, size, port, containers) for port, containers in going.items()]
    table = pd.DataFrame(rows, columns=["call", "size", "destination", "containers"])
    return table.astype({"call": int, "size": int, "containers": int})
