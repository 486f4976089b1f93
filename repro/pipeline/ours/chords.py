"""The linear models of ``variable_heat``: tangents below its convex curves, and chords above.

Each section has two kinds of convex curve in its outlet temperature u: the head Gᵣ(u) lost up to
point r, and the temperature A(u) on arrival. A constraint z ≥ A(u) is relaxed by tangents. The
opposite one, z ≤ A(u), is not convex, and is relaxed by the chords between *breakpoints* u₀ < u₁ <
..., at which the model is exact:

    u = u₀ + Σ sₖ·(uₖ − uₖ₋₁),    z ≤ A(u₀) + Σ sₖ·(A(uₖ) − A(uₖ₋₁)),    0 ≤ sₖ ≤ 1.

A binary variable between each two *shares* sₖ and sₖ₊₁ makes the first fill up before the second
begins.

Station j has the columns x, y, v, u, the temperature and the head at which its oil arrives, and its
heating. The shares and the binaries come after the columns of all stations.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from repro._support.arrays import Floats
from repro.engines.highs import Model
from repro.pipeline.hydraulics.plant import Plant, Setting
from repro.pipeline.hydraulics.sections import arrival, fill_losses

_FIXED, _VARIABLE, _VARIABLE_HEAD, _TEMP, _ARRIVAL, _NEXT_HEAD, _RISE = range(7)
_STRIDE = 7
_FIRST_TANGENTS = 12
# Closer temperatures add nothing but rounding.
_SAME_TANGENT_C, _SAME_BREAKPOINT_C = 1e-6, 1e-5
# A scheme may miss a limit by this much, in metres or in °C.
_HEAD_SLACK_M, _RISE_SLACK_C = 1e-6, 1e-7
_ENGINE_SLACK = 1e-8
# HiGHS drops smaller weights. At its default, a slope so lost moves a row by more than that slack.
_LEAST_WEIGHT = 1e-12

# A linear expression: the weight of each column, with the constant under None.
Terms = dict[int | None, float]


class _Sample(NamedTuple):
    """A section at one outlet temperature u: Gᵣ and A with their derivatives, and two points."""

    u: float
    loss: Floats
    slope: Floats
    arriving: float
    rate: float
    peak: int
    valley: int


class _Rows:
    """Collects rows that say ``0 ≤ sum of the parts ≤ width``."""

    def __init__(self) -> None:
        self.entries: list[tuple[int, int, float]] = []
        self.limits: list[tuple[float, float]] = []

    def add(self, *parts: Terms, width: float = np.inf) -> None:
        row, constant = len(self.limits), sum(part.get(None, 0.0) for part in parts)
        self.entries += [(row, i, w) for part in parts for i, w in part.items() if i is not None]
        self.limits.append((-constant, width - constant))

    def block(self, columns: int) -> tuple[Any, Floats, Floats]:
        """As HiGHS takes them."""
        row, column, weight = zip(*self.entries, strict=True)
        lower, upper = np.transpose(self.limits)
        return sparse.coo_array((weight, (row, column)), (len(lower), columns)), lower, upper


class ChordModel:
    """Holds each section's tangents and breakpoints, and builds linear models from them.

    Args:
        plant: The line.
        floor, cap: (sections,) The outlet temperatures at which each can run.
    """

    def __init__(self, plant: Plant, floor: Floats, cap: Floats) -> None:
        self.plant, pipe, count = plant, plant.sections, len(floor)
        self._tangents: list[list[_Sample]] = [[] for _ in floor]
        self._breakpoints: list[list[_Sample]] = [[] for _ in floor]
        self._cost, self._lower, self._upper = columns = np.zeros((3, count, _STRIDE))
        columns[0][:, [_FIXED, _VARIABLE_HEAD, _RISE]] = np.transpose(
            [plant.fixed_price, plant.head_price, plant.heat_price]
        )
        for column, lower, upper in (
            (_FIXED, 0, plant.fixed),
            (_VARIABLE, 0, plant.variable),
            (_VARIABLE_HEAD, 0, plant.variable * plant.most_head),
            (_TEMP, floor, cap),
            (_ARRIVAL, -np.inf, np.inf),
            (_NEXT_HEAD, pipe.min_head[pipe.ends], pipe.max_head[pipe.ends]),
            (_RISE, 0, plant.most_rise),
        ):
            self._lower[:, column], self._upper[:, column] = lower, upper
        self.break_at(floor)
        self.break_at(cap)
        # Friction bends most where the oil is cold, so the tangents crowd there.
        for share in np.linspace(0, 1, _FIRST_TANGENTS) ** 1.5:
            self.touch_at(floor + share * (cap - floor))

    @property
    def cuts(self) -> int:
        return sum(map(len, self._tangents))

    @property
    def size(self) -> int:
        return self.cuts + sum(map(len, self._breakpoints))

    def touch_at(self, outlet_temp: Floats) -> None:
        """Add tangents at a temperature of each section."""
        self._insert(self._tangents, outlet_temp, _SAME_TANGENT_C)

    def break_at(self, outlet_temp: Floats) -> None:
        """Make the model exact at a temperature of each section."""
        self.touch_at(outlet_temp)
        self._insert(self._breakpoints, outlet_temp, _SAME_BREAKPOINT_C)

    def setting(self, values: Floats) -> Setting:
        """The decisions at a solution, but for the outlet heads."""
        own = values[: self._cost.size].reshape(self._cost.shape).clip(self._lower, self._upper)
        fixed, variable, head, temp = own.T[:_ARRIVAL].copy()
        return Setting(fixed, variable, head, temp, np.empty(len(own)))

    def runs(self, setting: Setting) -> bool:
        """Whether the true curves allow a setting, whatever its outlet heads."""
        plant, rises = self.plant, self.plant.rises(setting)
        heated = (rises >= -_RISE_SLACK_C) & (rises <= plant.most_rise + _RISE_SLACK_C)
        return bool(heated.all() and self._follow(setting)[1] <= _HEAD_SLACK_M)

    def reachable(self, outlet_temp: Floats) -> Floats:
        """The same temperatures, without the trace of cooling or heating that `runs` lets pass.

        A furnace that cools by a rounding error would earn money. Where heat is dear, that makes
        a scheme seem cheaper than the optimum.
        """
        plant, reached, arriving = self.plant, outlet_temp.copy(), self.plant.inlet_temp
        for j, wanted in enumerate(outlet_temp):
            rise = min(wanted - arriving, plant.most_rise[j])
            reached[j] = arriving + (rise if rise > _RISE_SLACK_C else 0.0)
            arriving = arrival(plant.sections, j, reached[j])[0]
        return reached

    def outer(self, start: Setting | None = None, whole: bool = True) -> Model:
        """A relaxation of the true problem. It begins its search at the scheme ``start``."""
        rows, integer = _Rows(), [*np.tile(np.arange(_STRIDE) <= _VARIABLE, len(self._cost))]
        filled: list[float] = []
        for j, samples in enumerate(self._breakpoints):
            ends = np.array([sample.u for sample in samples])
            shares = range(len(integer), len(integer) + len(ends) - 1)
            integer += [False] * len(shares) + [True] * len(shares[1:])
            for share in shares[1:]:
                passed = share + len(shares) - 1
                rows.add({share - 1: 1, passed: -1})
                rows.add({passed: 1, share: -1})
            curves = np.array([[*sample.loss, sample.arriving, sample.u] for sample in samples])
            *losses, arriving, temp = (
                {None: first, **dict(zip(shares, steps, strict=True))}
                for first, steps in zip(curves[0], np.diff(curves, axis=0).T, strict=True)
            )
            at = _STRIDE * j
            rows.add(temp, {at + _TEMP: -1}, width=0)
            rows.add(arriving, {at + _ARRIVAL: -1})
            for sample in self._tangents[j]:
                rows.add({at + _ARRIVAL: 1}, _tangent(j, sample, -sample.arriving, -sample.rate))
            self._add_station(rows, j, losses)
            if start:
                part = ((start.outlet_temp[j] - ends[:-1]) / np.diff(ends)).clip(0, 1)
                filled += [*part, *(part[1:] > 0)]
        model = self._model(rows, self._lower, self._upper, np.array(integer) & whole)
        if start:
            model.set_start(np.append(self._values(start), filled))
        return model

    def local(self, near: Setting) -> Model:
        """A linear program for the pumps of ``near``, with tangents there in place of chords."""
        rows, lower, upper = _Rows(), self._lower.copy(), self._upper.copy()
        for bounds in (lower, upper):
            bounds[:, _FIXED], bounds[:, _VARIABLE] = near.fixed, near.variable
        for j, u in enumerate(near.outlet_temp):
            sample = self._sample(j, u)
            arriving = _tangent(j, sample, sample.arriving, sample.rate)
            rows.add(arriving, {_STRIDE * j + _ARRIVAL: -1}, width=0)
            losses = zip(sample.loss, sample.slope, strict=True)
            self._add_station(rows, j, [_tangent(j, sample, *each) for each in losses])
        return self._model(rows, lower, upper, np.zeros(lower.size, bool))

    def _add_station(self, rows: _Rows, j: int, losses: list[Terms]) -> None:
        """Add the rows of one station's furnace and pumps, and of the pipe that leaves it.

        Args:
            rows: Receives them.
            j: The station.
            losses: For each point r, the linear expression that stands for Gᵣ where a larger loss
                would help: a chord in `outer`, and a tangent in `local`.
        """
        plant, pipe, at = self.plant, self.plant.sections, _STRIDE * j
        inlet_head: Terms = {at - _STRIDE + _NEXT_HEAD: 1} if j else {None: plant.inlet_head}
        inlet_temp: Terms = {at - _STRIDE + _ARRIVAL: 1} if j else {None: plant.inlet_temp}
        pumped = {**inlet_head, at + _FIXED: plant.fixed_head[j], at + _VARIABLE_HEAD: 1}
        handed: Terms = {at + _NEXT_HEAD: -1}
        rows.add(inlet_temp, {at + _RISE: 1, at + _TEMP: -1}, width=0)
        rows.add({at + _VARIABLE_HEAD: 1, at + _VARIABLE: -plant.least_head[j]})
        rows.add({at + _VARIABLE_HEAD: -1, at + _VARIABLE: plant.most_head[j]})
        least, most = pipe.min_head[pipe.points(j)], pipe.max_head[pipe.points(j)]
        for sample in self._tangents[j]:
            _, loss, slope, _, _, peak, valley = sample
            whole_loss = _tangent(j, sample, -loss[-1], -slope[-1])
            rows.add(pumped, handed, whole_loss)
            if peak < len(loss) - 1:
                rows.add(pumped, _tangent(j, sample, -least[peak] - loss[peak], -slope[peak]))
            if valley < len(loss) - 1 and most[valley] < np.inf:
                rows.add(handed, whole_loss, losses[valley], {None: most[valley]})

    def _model(self, rows: _Rows, lower: Floats, upper: Floats, integer: Any) -> Model:
        """Hand a model to HiGHS.

        Args:
            rows: Its rows.
            lower, upper: (sections, 7) The bounds of the stations' columns. All later ones lie in
                [0, 1].
            integer: (columns,) Which must be whole.
        """
        shares = len(integer) - lower.size
        return Model(
            np.append(self._cost, np.zeros(shares)),
            *rows.block(len(integer)),
            np.append(lower, np.zeros(shares)),
            np.append(upper, np.ones(shares)),
            integer,
            primal_feasibility_tolerance=_ENGINE_SLACK,
            mip_feasibility_tolerance=10 * _ENGINE_SLACK,
            small_matrix_value=_LEAST_WEIGHT,
        )

    def _sample(self, j: int, u: float) -> _Sample:
        pipe, points = self.plant.sections, self.plant.sections.points(j)
        loss, slope = np.empty((2, points.stop - points.start))
        fill_losses(pipe, j, u, loss, slope)
        peak = int((pipe.min_head[points] + loss).argmax())
        valley = int((pipe.max_head[points] + loss).argmin())
        return _Sample(u, loss, slope, *arrival(pipe, j, u)[:2], peak, valley)

    def _insert(self, samples: list[list[_Sample]], outlet_temp: Floats, apart: float) -> None:
        """Sample each section at one more temperature, and keep its samples in order.

        Args:
            samples: The tangents or the breakpoints of each section, changed in place.
            outlet_temp: (sections,) The new temperatures.
            apart: A temperature within so many degrees of an earlier one is left out.
        """
        for j, u in enumerate(outlet_temp):
            if all(abs(u - sample.u) > apart for sample in samples[j]):
                samples[j] = sorted([*samples[j], self._sample(j, u)], key=lambda each: each.u)

    def _follow(self, setting: Setting) -> tuple[Floats, float]:
        """The highest head at each section's end, and the most by which any head falls short."""
        pipe, head, short = self.plant.sections, self.plant.inlet_head, 0.0
        heads = self.plant.pumped(setting)
        for j, u in enumerate(setting.outlet_temp):
            loss, points = pipe.loss(j, u), pipe.points(j)
            head = min(head + heads[j], (pipe.max_head[points] + loss).min())
            short = max(short, (pipe.min_head[points] + loss).max() - head)
            heads[j] = head = head - loss[-1]
        return heads, short

    def _values(self, scheme: Setting) -> Floats:
        """The stations' columns at a scheme."""
        pipe = self.plant.sections
        arriving = [arrival(pipe, j, u)[0] for j, u in enumerate(scheme.outlet_temp)]
        columns: Any = [
            *scheme[:_ARRIVAL],
            arriving,
            self._follow(scheme)[0],
            self.plant.rises(scheme),
        ]
        return np.transpose(columns).clip(self._lower, self._upper).ravel()


def _tangent(j: int, sample: _Sample, value: float, slope: float) -> Terms:
    """A straight line in a section's outlet temperature.

    Args:
        j: The section.
        sample: Holds the temperature at which the line is fixed.
        value, slope: Its value there, and its change for each degree.
    """
    return {None: value - slope * sample.u, _STRIDE * j + _TEMP: slope}
