"""Finds good pumps for a long line, without proof, by dynamic programming along it.

All that the stations up to some point pass on is a temperature and a head. A *label* is one way to
run those stations, with its cost and the head that it delivers. Each station extends every label by
every choice of pumps, at each of a few outlet temperatures. Two rules keep the labels few, so that
the time is linear in the length of the line. Of those with one temperature,

- a label that delivers less head than another, and is no cheaper, is dropped;
- the heads are sorted into narrow *buckets*, and each bucket keeps only its best label.

The heads themselves are never rounded, so every label is a scheme that runs. The best temperatures
depend little on the pumps. So those tried crowd around the best ones for fractional pumps.
"""

from typing import NamedTuple

import numpy as np

from repro._support.arrays import Floats
from repro._support.clock import perf_counter
from repro._support.compiled import inner_kernel, kernel
from repro.pipeline.hydraulics.sections import Sections, arrival, fill_losses
from repro.pipeline.ours.formulation import ReducedModel
from repro.pipeline.ours.tangents import FIXED, NEXT_HEAD, STRIDE, TEMP, VARIABLE_HEAD

# The columns of a label: its cost, the temperature and the head that it delivers, the label that
# it extends, and its decisions at the last station.
_COST, _ARRIVAL, _HEAD, _ORIGIN, _FIXED, _VARIABLE_HEAD, _TEMP = range(7)
_COLUMNS = 7
_BUCKETS = 256
_WIDEST_M = 1500.0  # Where the limits allow a wider range of heads, the rest share one bucket.
# The temperatures tried lie at these distances from the most promising one, in °C.
_OFFSETS = 0.3 * np.sinh(np.arange(-9, 10) / 2)
_EDGES = (_OFFSETS[1:] + _OFFSETS[:-1]) / 2
_SLACK = 1e-6  # In metres or degrees.


class _Station(NamedTuple):
    """One station's entries in the arrays of a `Plant`, which have the same names."""

    fixed: float
    variable: float
    fixed_head: float
    least_head: float
    most_head: float
    most_rise: float
    fixed_price: float
    head_price: float
    heat_price: float


class _Buckets(NamedTuple):
    """The best label so far for each range of heads.

    Attributes:
        labels: (buckets, 7) The labels.
        scores: (buckets,) Each one's cost, less the worth of its head. Infinite if there is none.
        lowest, width: The head at which the first bucket starts, and the width of each.
        price: The worth of a metre.
    """

    labels: Floats
    scores: Floats
    lowest: float
    width: float
    price: float


class _Section(NamedTuple):
    """A section at one outlet temperature.

    Attributes:
        outlet_temp, arriving: That temperature, and the one at its end.
        loss: The head lost along it.
        needed: The least head after the pumps that clears its peaks.
        most: The greatest head at its end that its valleys allow.
    """

    outlet_temp: float
    arriving: float
    loss: float
    needed: float
    most: float


def good_pumps(model: ReducedModel, relaxed: Floats, deadline: float) -> Floats:
    """The columns of the cheapest label at the line's end. Only their decisions are filled in.

    Args:
        model: The whole line.
        relaxed: The columns of the optimum with fractional pumps. They are returned for the
            stations that no label has passed when the time runs out.
        deadline: The `perf_counter` time at which to stop.
    """
    plant, pipe = model.plant, model.plant.sections
    stations = np.column_stack([getattr(plant, name) for name in _Station._fields]).tolist()
    labels = np.zeros((1, _COLUMNS))
    labels[0, [_ARRIVAL, _HEAD]] = plant.inlet_temp, plant.inlet_head
    history: list[Floats] = []
    for j, station in enumerate(stations):
        at, end = STRIDE * j + TEMP, STRIDE * j + NEXT_HEAD
        outlets = _outlets(labels, relaxed[at], model.lower[at], model.upper[at])
        heads = model.lower[end], model.upper[end]
        labels = _extend(labels, pipe, j, _Station(*station), outlets, heads)
        if not len(labels) or perf_counter() >= deadline:
            break
        history.append(labels)
    values, best = relaxed.copy(), history[-1][:, _COST].argmin() if history else 0
    for j in reversed(range(len(history))):
        decided = STRIDE * j + np.array([FIXED, VARIABLE_HEAD, TEMP])
        values[decided], best = history[j][best, _FIXED:], int(history[j][best, _ORIGIN])
    return values


def _outlets(labels: Floats, promising: float, floor: float, cap: float) -> Floats:
    """The outlet temperatures to try: one near each offset from the promising one.

    One at which oil arrives is preferred, since it lets the furnace stay off.

    Args:
        labels: (labels, 7) Those that reach the station.
        promising: The outlet temperature with fractional pumps.
        floor, cap: The lowest and the highest.
    """
    arriving = np.unique(labels[:, _ARRIVAL])[::-1]
    wanted = np.concatenate([[promising, floor, cap], arriving, promising + _OFFSETS])
    wanted = wanted[(wanted >= floor - _SLACK) & (wanted <= cap + _SLACK)]
    return wanted[np.unique(np.searchsorted(_EDGES, wanted - promising), return_index=True)[1]]


@kernel
def _extend(
    labels: Floats,
    pipe: Sections,
    j: int,
    station: _Station,
    outlets: Floats,
    heads: tuple[float, float],
) -> Floats:
    """The labels at the end of a section, from those at its start.

    Args:
        labels: (labels, 7) Those at its start.
        pipe: The line.
        j: The section.
        station: The station at its start.
        outlets: The outlet temperatures to try.
        heads: The lowest and the highest head at its end.
    """
    lowest, highest = np.inf, -np.inf
    for i in range(len(labels)):
        lowest, highest = min(lowest, labels[i, _HEAD]), max(highest, labels[i, _HEAD])
    heated = _buckets(lowest, highest, station.head_price)
    delivered = _buckets(heads[0], heads[1], station.head_price)
    inlets, extended = np.empty((_BUCKETS, _COLUMNS)), np.empty((len(outlets) * _BUCKETS, _COLUMNS))
    loss, slope = np.empty((2, pipe.first[j + 1] - pipe.first[j]))
    count = 0
    for outlet_temp in outlets:
        for i in range(len(labels)):
            rise = outlet_temp - labels[i, _ARRIVAL]
            if -_SLACK <= rise <= station.most_rise + _SLACK:
                cost = labels[i, _COST] + station.heat_price * rise
                _offer(heated, (cost, 0.0, labels[i, _HEAD], float(i), 0.0, 0.0, 0.0))
        section = _section(pipe, j, outlet_temp, loss, slope)
        _pump(inlets[: _take(heated, inlets)], station, section, delivered)
        count += _take(delivered, extended[count:])
    return extended[:count].copy()


@kernel
def _buckets(lowest: float, highest: float, price: float) -> _Buckets:
    """Empty buckets.

    Args:
        lowest, highest: The range of heads.
        price: The worth of a metre.
    """
    width = max(min(highest - lowest, _WIDEST_M), 1.0) / _BUCKETS
    return _Buckets(np.empty((_BUCKETS, _COLUMNS)), np.full(_BUCKETS, np.inf), lowest, width, price)


@inner_kernel
def _section(pipe: Sections, j: int, outlet_temp: float, loss: Floats, slope: Floats) -> _Section:
    """Follow a section from one outlet temperature.

    Args:
        pipe, j, outlet_temp, loss, slope: As in `fill_losses`.
    """
    count, needed, room = fill_losses(pipe, j, outlet_temp, loss, slope), -np.inf, np.inf
    for r in range(count):
        needed = max(needed, pipe.min_head[pipe.first[j] + r] + loss[r])
        room = min(room, pipe.max_head[pipe.first[j] + r] + loss[r])
    whole = loss[count - 1]
    return _Section(outlet_temp, arrival(pipe, j, outlet_temp)[0], whole, needed, room - whole)


@inner_kernel
def _pump(inlets: Floats, station: _Station, section: _Section, delivered: _Buckets) -> None:
    """Extend some labels by every choice of pumps.

    Args:
        inlets: (labels, 7) The labels after the furnace, from the highest head to the lowest.
        station: The station.
        section: The section that leaves it.
        delivered: Receives the labels at that section's end.
    """
    loss, width = section.loss, delivered.width
    enough = max(section.needed, loss + min(section.most, delivered.lowest + _BUCKETS * width))
    for i in range(len(inlets)):
        is_bargain = _is_bargain(inlets, i, station.head_price)
        for fixed in range(int(station.fixed) + 1):
            head = inlets[i, _HEAD] + fixed * station.fixed_head
            cost = inlets[i, _COST] + fixed * station.fixed_price
            start = cost, head, inlets[i, _ORIGIN], float(fixed), station.head_price
            _deliver(delivered, section, start, head)
            if head >= enough:
                break
            for variable in range(1, int(station.variable) + 1):
                low = head + variable * station.least_head
                high = head + variable * station.most_head
                low = min(max(low, section.needed), high)
                high = max(min(high, enough), low)
                _deliver(delivered, section, start, low)
                _deliver(delivered, section, start, high)
                for step in range(1, int((high - low) / width) + 1 if is_bargain else 0):
                    _deliver(delivered, section, start, low + step * width)
                if high >= enough:
                    break


@inner_kernel
def _is_bargain(inlets: Floats, i: int, price: float) -> bool:
    """Whether a label beats both its neighbours, if a variable pump makes up the difference.

    If it does not, then its variable pumps need be tried only at the ends of their range.

    Args:
        inlets: (labels, 7) The labels, in the order of their heads.
        i: One of them.
        price: That of a metre from a variable pump.
    """
    for other in range(max(i - 1, 0), min(i + 2, len(inlets))):
        dearer = inlets[i, _COST] - inlets[other, _COST]
        if dearer > price * (inlets[i, _HEAD] - inlets[other, _HEAD]):
            return False
    return True


@inner_kernel
def _deliver(
    delivered: _Buckets, section: _Section, start: tuple[float, ...], pumped: float
) -> None:
    """Send oil down a section, if its head is enough.

    Args:
        delivered: Receives the label at the section's end.
        section: The section.
        start: The cost and the head after the fixed pumps, the label that they extend, their
            number, and the price of a metre from the variable pumps.
        pumped: The head after the variable pumps.
    """
    cost, head, origin, fixed, price = start
    if pumped >= section.needed - _SLACK:
        added, left = pumped - head, min(pumped - section.loss, section.most)
        cost += price * added
        _offer(delivered, (cost, section.arriving, left, origin, fixed, added, section.outlet_temp))


@inner_kernel
def _offer(buckets: _Buckets, label: tuple[float, ...]) -> None:
    """Keep a label if it is the best in its bucket."""
    k = int(min(max((label[_HEAD] - buckets.lowest) / buckets.width, 0), _BUCKETS - 1))
    score = label[_COST] - buckets.price * label[_HEAD]
    if score < buckets.scores[k]:
        buckets.scores[k] = score
        for column in range(len(label)):
            buckets.labels[k, column] = label[column]


@inner_kernel
def _take(buckets: _Buckets, labels: Floats) -> int:
    """Empty the buckets. Copy and count the labels that are cheaper than all with more head."""
    count, cheapest = 0, np.inf
    for k in range(_BUCKETS - 1, -1, -1):
        if buckets.scores[k] < np.inf and buckets.labels[k, _COST] < cheapest:
            for column in range(labels.shape[1]):
                labels[count, column] = buckets.labels[k, column]
            count, cheapest = count + 1, buckets.labels[k, _COST]
        buckets.scores[k] = np.inf
    return count
