"""Uniform Discretization (§3): solve DP(P) and AP(P), halve every interval, and repeat.

The paper starts from equal intervals. We start from the coarsest valid partition, which is the same
on its examples, and is never larger.
"""

from repro.flows.partition import Partition
from repro.flows.search import Search


def uniform(search: Search, partition: Partition) -> None:
    flow = search.upper(partition)
    while search.lower(flow) and not search.refuses(flow.partition.halved, flow.partition):
        flow = search.upper(flow.partition.halved, flow)
