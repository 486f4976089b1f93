"""The shortest path through a graph in layers, which ``blocks`` asks for thousands of times."""

import numpy as np

from repro._support.arrays import Floats, Ints
from repro._support.compiled import kernel


@kernel
def shortest_path(lengths: Floats, sizes: Ints) -> tuple[Ints, float]:
    """The node in each layer of a shortest path, and its length.

    Args:
        lengths: (layers − 1, room, room) The arc from node a of layer k to node b of the next has
            the length ``lengths[k, a, b]``.
        sizes: (layers,) The nodes in each layer. The first and the last have one.
    """
    reach = np.empty((len(sizes), lengths.shape[1]))
    origin = np.empty(reach.shape, np.int64)
    reach[0, 0] = 0.0
    for k in range(len(lengths)):
        for b in range(sizes[k + 1]):
            reach[k + 1, b], origin[k + 1, b] = np.inf, 0
        for a in range(sizes[k]):
            for b in range(sizes[k + 1]):
                through = reach[k, a] + lengths[k, a, b]
                if through < reach[k + 1, b]:
                    reach[k + 1, b], origin[k + 1, b] = through, a
    path = np.empty(len(sizes), np.int64)
    path[-1] = 0
    for k in range(len(lengths), 0, -1):
        path[k - 1] = origin[k, path[k]]
    return path, reach[-1, 0]
