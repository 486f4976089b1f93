"""Purification and the extreme-point test, for a plan or for a flow of the user's own."""

from math import inf
from typing import Any

import numpy as np

from repro._support.clock import perf_counter
from repro._support.options import validate_request
from repro.errors import Fault, InputError
from repro.flows.check import check, examine
from repro.flows.checking.rows import FEASIBILITY_TOLERANCE
from repro.flows.discretisation.flow import Flow
from repro.flows.discretisation.interval_data import IntervalData
from repro.flows.discretisation.partition import Partition
from repro.flows.files import Source, read_flow
from repro.flows.precision.audit import audited
from repro.flows.problem import Network
from repro.flows.published.bi_augmenting import is_extreme_point
from repro.flows.published.purification import purified
from repro.flows.rules import refuse_unlimited
from repro.flows.solution import Plan

# A length of time may be out by so many steps of a float at the horizon.
_TIME_PRECISION = 2


def purify(network: Network, flow: Plan | Source, *, time_limit: float | None = None) -> Plan:
    """Turn a feasible flow into an extreme point that costs no more.

    Args:
        network: A network in continuous time.
        flow: A plan, whose bound is kept. Or a DataFrame or file like a plan's table ``flows``,
            with the columns ``from``, ``to``, ``start``, ``end`` and ``rate``.
        time_limit: Seconds, after which the flow is returned as it then stands.

    Raises:
        InputError: The flow is not feasible.

    Example:
        >>> from repro import flows
        >>> network = flows.instances.example("3.1")
        >>> first = flows.solve(network, "uniform", iterations=1)
        >>> round(first.objective, 4), round(flows.purify(network, first).objective, 4)
        (124.16, 123.6133)
    """
    validate_request("purify", ["purify"], time_limit)
    began = perf_counter()
    pure = purified(as_flow(network, flow), began + (time_limit or inf))
    facts: dict[str, Any] = {
        "objective": float(pure.flow.cost),
        "bound": None,
        "method": "purification",
        "seconds": perf_counter() - began,
        "message": pure.note,
        "_steps": pure.steps,
    }
    prices = None
    if isinstance(flow, Plan) and flow.bound is not None and check(network, flow):
        prices, facts["bound"] = flow._pieces("price"), min(flow.bound, facts["objective"])
    sizes = pure.flow.partition.data.sizes
    return audited(network, Plan._of(pure.flow, prices, **facts), sizes, pure.flow.gross)


def is_extreme(network: Network, flow: Plan | Source) -> bool:
    """Whether a feasible flow, given as to `purify`, is no mixture of two others (Theorem 4.4).

    Example:
        >>> from repro import flows
        >>> network = flows.instances.example("3.1")
        >>> flows.is_extreme(network, flows.solve(network, "uniform", iterations=1))
        False
    """
    return is_extreme_point(as_flow(network, flow))


def as_flow(network: Network, source: Plan | Source) -> Flow:
    """A plan or a table of rates as a `Flow`, once it has passed the check of feasibility."""
    if network.discrete:
        raise InputError("purification and its test are for continuous time")
    refuse_unlimited(network.arcs)
    data = IntervalData(network)
    if isinstance(source, Plan):
        if len(source.rate) != len(network.tail) or source.times[-1] != data.points[-1]:
            raise InputError("the plan is for a network with other arcs or another horizon")
        partition = _through(data, source.times)
        rate = source.rate[:, np.searchsorted(source.times, _middles(partition)) - 1]
    else:
        partition, rate = _read(data, source)
    length = data.length[partition.base]
    rate, capacity = rate * length, partition.spread(data.capacity)
    # A plan's burst at full capacity has its rate adjusted to its rounded times.
    blur = _TIME_PRECISION * np.spacing(data.points[-1]) / (partition.width * length)
    flow = Flow(partition, np.where(np.abs(rate - capacity) <= blur * capacity, capacity, rate))
    plan = Plan._of(flow, None, objective=float(flow.cost), bound=None, method="", seconds=0.0)
    # Times that nearly coincide were joined, which moves a little of a very fast flow.
    if broken := dict.fromkeys(examine(network, plan, FEASIBILITY_TOLERANCE).infeasibilities):
        raise InputError(*(Fault(f"it is not feasible: {each}", "flows") for each in broken))
    return flow


def _read(data: IntervalData, source: Source) -> tuple[Partition, np.ndarray]:
    arcs, rows = read_flow(data.network, source)
    partition = _through(data, np.append(rows["start"], rows["end"]))
    rate = np.zeros((len(data.network.tail), len(partition)))
    firsts, lasts = np.searchsorted(_middles(partition), [rows["start"], rows["end"]])
    for arc, first, last, value in zip(arcs, firsts, lasts, rows["rate"], strict=True):
        rate[arc, first:last] += value
    return partition, rate


def _through(data: IntervalData, times: np.ndarray) -> Partition:
    """The coarsest valid partition that holds the times."""
    base = np.searchsorted(data.points[:-1], times, "right") - 1
    shares = (times - data.points[base]) / data.length[base]
    return Partition.coarsest(data).cut(data.timeline.group[base], shares)


def _middles(partition: Partition) -> np.ndarray:
    return (partition.times[:-1] + partition.times[1:]) / 2
