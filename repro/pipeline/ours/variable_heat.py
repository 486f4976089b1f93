"""The paper's open question: the optimum where the heat of friction follows the friction.

A segment now ends at T' = a·T + b + κ·F(T/3 + 2T'/3), with a the share of its heat that the oil
keeps, and κ = (g/c)·(1 − a)/(−ln a). Four facts survive, provided that T' rises with T, which
`Plant.outlet_limits` makes sure of.

1. Hotter oil loses less head between any two points, so the screening of ``limits`` is exact.
2. T' is convex in T, as F is. So every temperature is convex in the outlet's u, and so is A(u),
   that on arrival.
3. The loss Gᵣ(u) is convex. Each friction is (T' − a·T − b)/κ, and in their sum every temperature
   but u has a weight 1/κ − a₊/κ₊, where ₊ is the next segment. Since κ ≤ g/c ≤ κ₊/a₊, that
   weight is not negative.
4. So is κ·Gₙ(u) − A(u), with the κ of the last segment. It is κ times that sum, less the one term
   for the last temperature.

So of the rows in ``tangents`` only −Gᵣ, in the climb out of a valley, and t' ≤ A(u) are not convex.
The ``tree`` bounds those two curves by chords, and branches on the temperatures to shorten them.
The ``blocks`` combine its bounds as they do for a constant heat. What remains for this module is to
turn a choice of pumps into a scheme, which is now a non-convex problem. A good local optimum is
enough, since the proof finds any better one.

The method is the successive linear programming of Griffith and Stewart (1961), "A nonlinear
programming technique for the optimization of continuous processing systems".
"""

import numpy as np

from repro._support.arrays import Floats
from repro.engines.highs import Answer
from repro.errors import EngineError
from repro.pipeline.hydraulics.limits import regulate
from repro.pipeline.hydraulics.linear_programs import solve_in_time
from repro.pipeline.hydraulics.plant import Setting
from repro.pipeline.hydraulics.sections import arrival
from repro.pipeline.ours.tangents import FAMILIES, ROW_SLACK, TEMP, add_head_rows, add_tangents
from repro.pipeline.ours.whole_line import WholeLine

_MOST_STEPS = 60
# Where many temperatures cost the same, the steps could jump between them for ever. So the most by
# which one may move starts out wide, and shrinks at every step.
_FIRST_MOVE_C, _SHRINKING = 100.0, 0.7
_NEGLIGIBLE_RISE_C = 1e-7
_SAME_START_DECIMALS = 2


class WarmedLine(WholeLine):
    """A `WholeLine` whose oil is warmed by its own friction."""

    def _choice(self, pumps: Floats, values: Floats) -> bytes:
        """The same pumps can have several local optima, so the start matters too."""
        return np.append(pumps, values[self.model.of(TEMP)].round(_SAME_START_DECIMALS)).tobytes()

    def _solve(self, pumps: Floats, near: Floats, cutoff: float) -> Answer | None:
        """A local optimum: replace the chords by the tangents at a point, solve, and move there.

        Args:
            pumps, near, cutoff: As in `WholeLine._solve`.
        """
        model, pipe, temps = self.model, self.model.plant.sections, self.model.of(TEMP)
        (lower, upper), points = model.bounds_of(pumps), [near]
        for step in range(_MOST_STEPS):
            near, move = points[-1], _FIRST_MOVE_C * _SHRINKING**step
            moves = near[temps] - move, near[temps] + move
            lower[temps], upper[temps] = np.clip(moves, model.lower[temps], model.upper[temps])
            room = FAMILIES * model.count * (len(points) + 1)
            self.rows = model.rows(0, model.count, room, near)
            for point in points:
                add_head_rows(pipe, self.rows, point, (near, near), -np.inf)
            try:
                answer = solve_in_time(self._linear_program(lower, upper), self.deadline)
            except EngineError as error:
                self.found.failure = str(error)
                return None  # No bound rests on this search, so the proof can go on without it.
            self.found.solves += 1
            if answer.status == "infeasible" or answer.objective >= cutoff:
                return None
            exact = answer.values, answer.values
            if not add_tangents(pipe, self.rows, answer.values, exact, ROW_SLACK):
                return answer
            points.append(answer.values)
        return None

    def _setting(self, values: Floats) -> Setting:
        """The setting, without the trace of cooling or of heating that the rows let pass.

        A furnace that cools by a rounding error would earn money. Where heat is dear, that makes
        a scheme seem cheaper than the optimum.
        """
        plant, setting = self.model.plant, self.model.setting(values)
        outlets, arriving = setting.outlet_temp, plant.inlet_temp
        for j, wanted in enumerate(outlets):
            rise = min(wanted - arriving, plant.most_rise[j])
            outlets[j] = arriving + (rise if rise > _NEGLIGIBLE_RISE_C else 0.0)
            arriving = arrival(plant.sections, j, outlets[j])[0]
        regulate(plant, setting)
        return setting
