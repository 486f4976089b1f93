"""Rows with named fields, for compiled code.

Kernels name their data in two ways. A `NamedTuple` of arrays suits loops that vectorise, and reads
as ``legs.distance[leg]``. An array of records suits code that visits one row at a time, and reads
as ``shot[stop].time``.
"""

from math import prod
from typing import Any

import numpy as np

# An array of records, and one record. Their fields are known only when the code runs.
Records = Any
Record = Any


def record_type(**fields: type) -> np.dtype:
    """The type of a record with these fields, which are attributes in compiled and plain code."""
    return np.dtype((np.record, np.dtype(list(fields.items()), align=True)))


def in_one_block(*layouts: tuple[tuple[int, ...], np.dtype]) -> list[Any]:
    """An empty array for each shape and type, all cut from one allocation.

    The allocator keeps one large block for the next route. It would hand several smaller ones back
    to the system, and paging them in again takes as long as solving the route.
    """
    sizes = [prod(shape) * dtype.itemsize for shape, dtype in layouts]
    block, arrays, offset = np.empty(sum(sizes), np.uint8), [], 0
    for (shape, dtype), size in zip(layouts, sizes, strict=True):
        arrays.append(np.ndarray(shape, dtype, block, offset))
        offset += size
    return arrays
