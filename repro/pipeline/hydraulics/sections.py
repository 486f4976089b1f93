"""A line as the solvers see it: everything in a section follows from its outlet temperature u.

The *points* of a section are its outlet and the end of each segment. The temperature at a point is
affine in u, by (4). So the head lost from the outlet to point r,

    Gᵣ(u) = Σ_{t ≤ r} dragₜ·μ(mean temperature of segment t)^m + riseₜ,

is convex and falls with u, and so is the loss between any two points.

Where the heat of friction varies, the temperatures are no longer affine in u, and are followed
segment by segment. `repro.pipeline.ours.variable_heat` says what remains convex then.
"""

import math
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from repro._support.arrays import Floats, Ints
from repro._support.compiled import inner_kernel
from repro.pipeline.problem import Line

# The share of heat that a pipe keeps is divided by, so it must not underflow to zero.
_LEAST_KEPT = 1e-200
_NEWTON_STEPS, _SETTLED_C = 200, 1e-11
_BISECTIONS = 60
_NEGLIGIBLE_RATE = 1e-9
# No limit on the outlet temperature lies this far above another.
_WIDEST_RANGE_C = 1000.0


class _SegmentColumns(NamedTuple):
    """The columns of the table ``segments`` that the pipe is built from."""

    length_m: Floats
    rise_m: Floats
    inner_diameter_m: Floats
    outer_diameter_m: Floats
    heat_transfer_w_m2_c: Floats
    ground_temp_c: Floats
    friction_heat_c: Floats
    min_head_m: Floats
    max_head_m: Floats


class _HeadLimits(NamedTuple):
    """The columns of the table ``stations`` that limit the head."""

    min_outlet_head_m: Floats
    max_outlet_head_m: Floats
    min_inlet_head_m: Floats
    max_inlet_head_m: Floats


_SEGMENT_COLUMNS = itemgetter(*_SegmentColumns._fields)
_HEAD_LIMITS = itemgetter(*_HeadLimits._fields)


class Oil(NamedTuple):
    """The viscosity μ(T) = a₁·exp(−b₁T) + a₂·exp(−b₂T). Friction is proportional to μ^m."""

    a1: float
    b1: float
    a2: float
    b2: float
    m: float


class Sections(NamedTuple):
    """The pipe, in arrays with an entry for each point unless they say otherwise.

    Attributes:
        first: (sections + 1,) Section j has the points ``first[j]`` to ``first[j + 1] − 1``.
        drag: The friction, at 1 mPa·s, of the segment that ends at the point. Zero at an outlet.
        rise: That segment's gain in elevation.
        decay: The share of the oil's warmth over ``ambient`` that survives that segment.
        ambient: The temperature towards which the oil cools there.
        warming: The degrees that a metre of friction adds there. Empty if that heat is constant.
        kept, drift: Without such warming, the temperature at the point is ``kept·u + drift``.
        min_head, max_head: The limits at the point, those of a station there included.
        oil: How friction follows the temperature.
    """

    first: Ints
    drag: Floats
    rise: Floats
    decay: Floats
    ambient: Floats
    warming: Floats
    kept: Floats
    drift: Floats
    min_head: Floats
    max_head: Floats
    oil: Oil

    @property
    def outlets(self) -> Ints:
        return self.first[:-1]

    @property
    def ends(self) -> Ints:
        return self.first[1:] - 1

    def points(self, section: int) -> slice:
        return slice(self.first[section], self.first[section + 1])

    def loss(self, section: int, outlet_temp: float) -> Floats:
        """Gᵣ(u) at each point of one section."""
        loss, slope = np.empty((2, self.first[section + 1] - self.first[section]))
        fill_losses(self, section, outlet_temp, loss, slope)
        return loss


def sections_of(line: Line) -> Sections:
    stations, segments, (beta, m) = line.stations, line.segments, line.friction
    points, varies = len(line.section_of_segment) + line.sections, line.friction_heat_varies
    drag, rise, decay, ambient, kept, drift, min_head, max_head = np.zeros((8, points))
    pipe = Sections(
        np.empty(line.sections + 1, np.int64),
        *(drag, rise, decay, ambient, np.zeros(points if varies else 0), kept, drift),
        *(min_head, max_head, Oil(*line.viscosity, m)),
    )
    _fill(
        pipe,
        line.section_of_segment,
        line.segment_flow_m3_s,
        _SegmentColumns(*_SEGMENT_COLUMNS(segments)),
        _HeadLimits(*_HEAD_LIMITS(stations)),
        beta * (1000 * line.density_kg_m3) ** -m,
        line.density_kg_m3 * line.specific_heat_j_kg_c,
        line.gravity_m_s2 / line.specific_heat_j_kg_c,
    )
    return pipe


@inner_kernel
def _fill(
    pipe: Sections,
    section: Ints,
    flow: Floats,
    segments: _SegmentColumns,
    stations: _HeadLimits,
    drag: float,
    heat_capacity: float,
    degrees_a_metre: float,
) -> None:
    """Fill in a pipe whose arrays start as zeros, by equations (1) and (4).

    Args:
        pipe: The line, with only its ``oil`` filled.
        section, flow: (segments,) Each one's section, and its flow in m³/s.
        segments: The pipe as the user gave it.
        stations: The limits on the head at each station.
        drag: β, for a viscosity in mPa·s.
        heat_capacity: That of a cubic metre of oil.
        degrees_a_metre: How far a metre of head would warm the oil, if no heat were lost.
    """
    m = pipe.oil.m
    for k in range(len(section)):
        j = section[k]
        r = k + j + 1  # The point at which segment k ends.
        if k == 0 or section[k - 1] != j:
            pipe.first[j], pipe.decay[r - 1], pipe.kept[r - 1] = r - 1, 1.0, 1.0
            pipe.min_head[r - 1] = stations.min_outlet_head_m[j]
            pipe.max_head[r - 1] = stations.max_outlet_head_m[j]
        length, diameter = segments.length_m[k], segments.inner_diameter_m[k]
        pipe.drag[r] = drag * flow[k] ** (2 - m) * diameter ** (m - 5) * length
        conductance = segments.heat_transfer_w_m2_c[k] * math.pi * segments.outer_diameter_m[k]
        cooling = conductance * length / (heat_capacity * flow[k])  # αL
        pipe.rise[r], pipe.decay[r] = segments.rise_m[k], math.exp(-cooling)
        pipe.ambient[r] = segments.ground_temp_c[k]
        if len(pipe.warming):
            stays = -math.expm1(-cooling) / cooling if cooling else 1.0
            pipe.warming[r] = degrees_a_metre * stays
        else:
            pipe.ambient[r] += segments.friction_heat_c[k]
        pipe.kept[r] = max(pipe.kept[r - 1] * pipe.decay[r], _LEAST_KEPT)
        pipe.drift[r] = pipe.ambient[r] + (pipe.drift[r - 1] - pipe.ambient[r]) * pipe.decay[r]
        pipe.min_head[r], pipe.max_head[r] = segments.min_head_m[k], segments.max_head_m[k]
        if k + 1 == len(section) or section[k + 1] != j:
            pipe.first[j + 1] = r + 1
            pipe.min_head[r] = max(pipe.min_head[r], stations.min_inlet_head_m[j + 1])
            pipe.max_head[r] = min(pipe.max_head[r], stations.max_inlet_head_m[j + 1])


@inner_kernel
def fill_losses(pipe: Sections, j: int, outlet_temp: float, loss: Floats, slope: Floats) -> int:
    """Compute the head lost along one section, and return its number of points.

    Args:
        pipe: The line.
        j: The section.
        outlet_temp: Its u.
        loss: (at least its points,) Receives Gᵣ(u), with the outlet at index 0.
        slope: Likewise, receives the derivative of Gᵣ in u.
    """
    count = pipe.first[j + 1] - pipe.first[j]
    loss[0] = slope[0] = 0.0
    temp, rate = outlet_temp, 1.0
    for k in range(1, count):
        r = pipe.first[j] + k
        if len(pipe.warming):
            temp, rate, friction, change = _warmed(pipe, r, temp, rate)
        else:
            kept = (pipe.kept[r - 1] + 2 * pipe.kept[r]) / 3
            mean = kept * outlet_temp + (pipe.drift[r - 1] + 2 * pipe.drift[r]) / 3
            friction, change = _friction(pipe.oil, pipe.drag[r], mean)
            change *= kept
        loss[k] = loss[k - 1] + friction + pipe.rise[r]
        slope[k] = slope[k - 1] + change
    return count


@inner_kernel
def _friction(oil: Oil, drag: float, mean: float) -> tuple[float, float]:
    """A segment's friction in metres, and its derivative in the mean temperature.

    Args:
        oil: How friction follows the temperature.
        drag: The segment's friction at a viscosity of 1 mPa·s.
        mean: Its mean temperature, in °C.
    """
    a1, b1, a2, b2, m = oil
    one, two = a1 * math.exp(-b1 * mean), a2 * math.exp(-b2 * mean)
    if one + two == 0:
        return 0.0, 0.0
    # Two square roots take a fraction of the time of a power, and this is the innermost loop.
    friction = drag * (math.sqrt(math.sqrt(one + two)) if m == 0.25 else (one + two) ** m)
    return friction, -friction * m * (b1 * one + b2 * two) / (one + two)


@inner_kernel
def _warmed(pipe: Sections, r: int, start: float, rate: float) -> tuple[float, float, float, float]:
    """Follow the segment that ends at point r, where friction warms the oil.

    Args:
        pipe: The line.
        r: The point.
        start, rate: The temperature at the point before, and its derivative in u.

    Returns:
        The temperature at r and its derivative in u, and the segment's friction and its derivative.
    """
    end = cooled = pipe.ambient[r] + (start - pipe.ambient[r]) * pipe.decay[r]
    warming, friction, change = pipe.warming[r], 0.0, 0.0
    # The equation is concave and rising in ``end``, so Newton's steps climb to its one root.
    for _ in range(_NEWTON_STEPS):
        friction, change = _friction(pipe.oil, pipe.drag[r], (start + 2 * end) / 3)
        step = (cooled + warming * friction - end) / (1 - 2 * warming * change / 3)
        end += step
        if step < _SETTLED_C:
            break
    end_rate = rate * (pipe.decay[r] + warming * change / 3) / (1 - 2 * warming * change / 3)
    return end, end_rate, friction, change * (rate + 2 * end_rate) / 3


@inner_kernel
def arrival(pipe: Sections, j: int, outlet_temp: float) -> tuple[float, float, int]:
    """Follow the temperature to the end of a section.

    Args:
        pipe: The line.
        j: The section.
        outlet_temp: Its u.

    Returns:
        The temperature on arrival, its derivative in u, and the first point whose temperature
        falls as u rises, or −1. Only a variable heat of friction can cause such a fall.
    """
    if not len(pipe.warming):
        end = pipe.first[j + 1] - 1
        return pipe.kept[end] * outlet_temp + pipe.drift[end], pipe.kept[end], -1
    temp, rate, falling = outlet_temp, 1.0, -1
    for r in range(pipe.first[j] + 1, pipe.first[j + 1]):
        temp, rate, _, _ = _warmed(pipe, r, temp, rate)
        if falling < 0 and rate < -_NEGLIGIBLE_RATE:
            falling = r
    return temp, rate, falling


@inner_kernel
def outlet_for(pipe: Sections, j: int, arriving: float, coldest: float) -> float:
    """The outlet temperature at which a section ends at a given one.

    Args:
        pipe: The line.
        j: The section.
        arriving: The temperature wanted at its end, in °C.
        coldest: An answer below this temperature may be given as −∞.
    """
    if not len(pipe.warming):
        end = pipe.first[j + 1] - 1
        return (arriving - pipe.drift[end]) / pipe.kept[end]
    low, high = coldest, coldest + _WIDEST_RANGE_C
    if arrival(pipe, j, low)[0] > arriving:
        return -np.inf
    if arrival(pipe, j, high)[0] < arriving:
        return np.inf
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        low, high = (middle, high) if arrival(pipe, j, middle)[0] <= arriving else (low, middle)
    return low


@inner_kernel
def fill_end_temperatures(pipe: Sections, outlet_temp: Floats, ends: Floats) -> None:
    """Compute the temperatures at both ends of every segment.

    Args:
        pipe: The line.
        outlet_temp: (sections,) Each section's u.
        ends: (2, segments) Receives those on entering and on leaving.
    """
    for j in range(len(outlet_temp)):
        start = outlet_temp[j]
        for r in range(pipe.first[j] + 1, pipe.first[j + 1]):
            end = pipe.kept[r] * outlet_temp[j] + pipe.drift[r]
            if len(pipe.warming):
                end = _warmed(pipe, r, start, 1.0)[0]
            ends[0, r - j - 1], ends[1, r - j - 1], start = start, end, end
