"""The table ``moves``, which says what to lift at each call of week 1."""

import numpy as np
import pandas as pd

from repro._support.arrays import Floats
from repro.containers.problem import Liner


def moves_table(liner: Liner, unload: Floats, load: Floats, **more: np.ndarray) -> pd.DataFrame:
    """A row for each call and size of which something is lifted, in the order of the days.

    Args:
        liner: The problem.
        unload: Whole containers, by size and call, as is ``load``.
        more: Further columns, by size and call.
    """
    calls, index = liner.calls, liner.index
    call, size = np.nonzero((load + unload).T)
    figures = {"unload": unload.astype(int), "load": load.astype(int), **more}
    columns = {
        "day": index.weekday[call] + 1,
        "service": calls["service"][call],
        "port": calls["port"][call],
        "call": index.number[call],
        "size": liner.sizes["size"][size],
        **{name: values[size, call] for name, values in figures.items()},
    }
    return pd.DataFrame(columns).sort_values("day", kind="stable", ignore_index=True)
