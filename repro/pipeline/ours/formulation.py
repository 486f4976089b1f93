"""The reduced model: an exact formulation, with five variables a station.

`repro.pipeline.hydraulics.limits` gives the interval of outlet temperatures in which a section has
any valid outlet head. Within it, more head is never harmful, since the regulator can throw it away.
So it is enough to ask that the pumps give enough, by the rows of ``tangents``, and to recover the
true heads afterwards. The paper's variables for each segment disappear. So does the number of
variable pumps, which costs nothing, and only says which total heads they can give.

The model is our own. That a cap on each temperature makes convexity exact is the insight of Yang,
Huang, Dai and Li (2019), "Solving heated oil pipeline problems via mixed integer nonlinear
programming approach".
"""

import numpy as np

from repro._support.arrays import Floats
from repro.pipeline.hydraulics.limits import regulate, screen
from repro.pipeline.hydraulics.plant import Plant, Setting
from repro.pipeline.hydraulics.sections import Sections, arrival
from repro.pipeline.ours.tangents import (
    FIXED,
    HEAD,
    INLET_TEMP,
    METRES_A_DEGREE,
    NEXT_HEAD,
    NEXT_TEMP,
    ROW_WIDTH,
    STRIDE,
    TEMP,
    VARIABLE_HEAD,
    Rows,
    add_first_rows,
)

# Where the first tangents touch, as shares of the way from the lowest outlet temperature to the
# highest. Friction bends most where the oil is cold, so they crowd there.
_FIRST_TANGENTS = np.linspace(0, 1, 8)[:, None] ** 1.5
_WHOLE_PUMP_SLACK = 1e-6


class ReducedModel:
    """Minimise ``cost · values`` between ``lower`` and ``upper``, subject to the rows.

    Attributes:
        least, most: What one pump adds to each column, as in `tree.Program`.
        hottest: A setting that is known to run.
        worth_of_a_metre: For each section, roughly what it would save to break its rows by a metre.
    """

    def __init__(self, plant: Plant) -> None:
        self.plant = plant
        floor, self.hottest = screen(plant)
        pipe, self.count, cap = plant.sections, len(floor), self.hottest.outlet_temp
        self.cost, self.lower, self.upper, self.least, self.most = np.zeros(
            (5, STRIDE * self.count + 2)
        )
        fixed, head, temp = self.of(FIXED), self.of(VARIABLE_HEAD), self.of(TEMP)
        self.least[fixed] = self.most[fixed] = 1.0
        self.least[head], self.most[head] = plant.least_head, plant.most_head
        self.cost[fixed], self.cost[head] = plant.fixed_price, plant.head_price
        self.cost[temp], self.cost[self.of(INLET_TEMP)] = plant.heat_price, -plant.heat_price

        self.worth_of_a_metre = plant.head_price + plant.heat_price / METRES_A_DEGREE

        self.lower[INLET_TEMP] = self.upper[INLET_TEMP] = plant.inlet_temp
        self.lower[HEAD] = self.upper[HEAD] = plant.inlet_head
        self.upper[fixed], self.upper[head] = plant.fixed, self.hottest.variable_head
        for bounds, outlets in ((self.lower, floor), (self.upper, cap)):
            bounds[temp], bounds[self.of(NEXT_TEMP)] = outlets, self._arrivals(outlets)
        # Where no limit is set, no inlet head can exceed what the pumps and the slope give.
        frictionless = self.hottest.outlet_head - np.add.reduceat(pipe.rise, pipe.outlets)
        self.lower[self.of(NEXT_HEAD)] = pipe.min_head[pipe.ends]
        self.upper[self.of(NEXT_HEAD)] = np.minimum(pipe.max_head[pipe.ends], frictionless)

    def of(self, variable: int) -> slice:
        """The columns of one variable, at every station."""
        return slice(variable, variable + STRIDE * self.count, STRIDE)

    def part(self, first: int, last: int) -> tuple[Sections, slice]:
        """The pipe and the columns of the sections ``first`` to ``last − 1``."""
        pipe = self.plant.sections
        columns = slice(STRIDE * first, STRIDE * last + 2)
        return pipe._replace(first=pipe.first[first : last + 1]), columns

    def rows(self, first: int, last: int, room: int, near: Floats | None = None) -> Rows:
        """The rows with which a search begins.

        Args:
            first, last: The range of sections.
            room: For so many more rows.
            near: (columns,) A point of the whole line. If it is given, the tangents there replace
                the chords, and the rows are an approximation near it, and not a relaxation.
        """
        plant, (pipe, columns) = self.plant, self.part(first, last)
        lower, upper = self.lower[columns], self.upper[columns]
        span = lower, upper if plant.line.friction_heat_varies else lower
        if near is not None:
            span = near[columns], near[columns]
        size = (5 + 3 * len(_FIRST_TANGENTS)) * (last - first) + room + 1
        rows = Rows(
            np.empty(size, np.int64),
            np.empty((size, ROW_WIDTH)),
            np.empty(size),
            np.zeros(1, np.int64),
            plant.fixed_head[first:last],
            *np.empty((2, pipe.first[-1] - pipe.first[0])),
        )
        touching = lower + _FIRST_TANGENTS * (upper - lower)
        add_first_rows(pipe, rows, plant.most_rise[first:last], touching, span)
        return rows

    def pumps(self, values: Floats) -> Floats:
        """For each column, the fewest pumps that give as much as ``values`` has there."""
        enough = np.minimum(values, self.upper) - _WHOLE_PUMP_SLACK
        share = np.divide(enough, self.most, out=np.zeros_like(enough), where=self.most > 0)
        return np.ceil(np.maximum(share, 0.0))

    def bounds_of(self, pumps: Floats) -> tuple[Floats, Floats]:
        """The bounds within which the columns can move from those of ``pumps`` without a jump."""
        # From so many variable pumps on, the range of each number of them overlaps the next.
        width = self.most - self.least
        joined = np.ceil(
            np.divide(self.least, width, out=np.full_like(width, np.inf), where=width > 0)
        )
        lower = np.where(self.least > 0, np.minimum(pumps, joined) * self.least, self.lower)
        return lower, np.where((self.least > 0) & (pumps < joined), pumps * self.most, self.upper)

    def setting(self, values: Floats) -> Setting:
        """The setting at a solution with whole pumps, with its true heads."""
        plant, pumps = self.plant, self.pumps(values)
        values = np.clip(values, self.lower, self.upper)
        fixed, variable = pumps[self.of(FIXED)], pumps[self.of(VARIABLE_HEAD)]
        head = np.clip(
            values[self.of(VARIABLE_HEAD)], variable * plant.least_head, variable * plant.most_head
        )
        setting = Setting(fixed, variable, head, values[self.of(TEMP)].copy(), np.empty(self.count))
        regulate(plant, setting)
        return setting

    def _arrivals(self, outlet_temp: Floats) -> Floats:
        """A(u), for every section."""
        plant = self.plant
        if plant.line.friction_heat_varies:
            return np.array([arrival(plant.sections, j, u)[0] for j, u in enumerate(outlet_temp)])
        return plant.kept * outlet_temp + plant.drift
