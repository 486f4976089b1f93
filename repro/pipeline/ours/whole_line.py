"""The reduced model of a whole line with fractional or fixed pumps, as linear programs.

With fractional pumps its optimum is a lower bound. With the pumps fixed, it is the cost of their
best heating, and so an upper bound. In both cases tangents are added until the solution breaks
none. The Lagrange multipliers of the best scheme price the temperature and the head on arrival at
each station, which ``blocks`` needs.
"""

from typing import Any

import numpy as np
from scipy import sparse

from repro._support.arrays import Floats, Ints
from repro.engines.highs import Answer, Model
from repro.errors import EngineError
from repro.pipeline.hydraulics.linear_programs import solve_in_time
from repro.pipeline.hydraulics.plant import BestSoFar, Setting
from repro.pipeline.ours.formulation import ReducedModel
from repro.pipeline.ours.tangents import (
    FAMILIES,
    NEXT_HEAD,
    NEXT_TEMP,
    ROW_SLACK,
    ROW_WIDTH,
    STRIDE,
    add_tangents,
    with_room,
)

_RELAXED_SLACK_M = 0.1
_OPTIONS: dict[str, Any] = {
    "primal_feasibility_tolerance": ROW_SLACK / 10,
    "presolve": "off",  # It costs more than it saves here.
    # HiGHS drops smaller weights. At its default, a slope so lost moves a row beyond the tolerance.
    "small_matrix_value": 1e-12,
}


class WholeLine:
    """Prices choices of pumps on the whole line, and keeps the best.

    Args:
        model: The reduced model.
        found: Holds the best scheme and bound so far, and receives better ones.
        deadline: The `perf_counter` time after which a solve raises `TimeLimitError`.

    Attributes:
        values: The columns at that scheme.
        prices: (sections + 1, 2) The prices of the temperature and the head on arrival at each
            station, at which neither the line before it nor the line after it would rather have
            others. They count as a cost of the line before it, so they are mostly negative.
        margins: Likewise, the width of the range of such prices, of which those are the middle. It
            is zero unless the temperature or the head is at one of its limits.
        proof: The rows that show the last pumps tried to cost what they do.
    """

    def __init__(self, model: ReducedModel, found: BestSoFar, deadline: float) -> None:
        self.model, self.found, self.deadline = model, found, deadline
        self.rows = model.rows(0, model.count, 0)
        self.choices = np.flatnonzero(model.least)
        self.values = model.upper
        self.prices, self.margins = np.zeros((2, model.count + 1, 2))
        self.proof = np.arange(self.rows.used[0])
        self._cost, self._tried = np.inf, set[bytes]()
        self._program = self._linear_program(model.lower, model.upper)

    def block(self, chosen: Ints) -> tuple[Any, Floats, float]:
        """Some rows, as HiGHS takes them."""
        rows = self.rows
        columns = rows.start[chosen, None] + np.arange(ROW_WIDTH)
        parts = (
            rows.weights[chosen].ravel(),
            columns.ravel(),
            ROW_WIDTH * np.arange(len(chosen) + 1),
        )
        matrix = sparse.csr_array(parts, shape=(len(chosen), len(self.model.cost)))
        matrix.eliminate_zeros()
        return matrix, rows.least[chosen], np.inf

    def relax(self) -> Floats:
        """Roughly the optimum with fractional pumps, which gives the first bound."""
        answer = self._add_tangents(np.inf, _RELAXED_SLACK_M)
        if answer is None:
            raise EngineError("HiGHS calls a relaxation infeasible, though the hottest scheme runs")
        self.found.bound = max(self.found.bound, answer.objective)
        return answer.values

    def start_from(self, *guesses: Floats) -> None:
        """Take the first guess whose pumps, rounded up, can run the line, or else all pumps."""
        for values in (*guesses, self.model.upper):
            if self.improves(values):
                return

    def improves(self, values: Floats, exactly: bool = False) -> bool:
        """Try the pumps of ``values``. Unless ``exactly``, stop once they cannot win."""
        pumps = self.model.pumps(values)
        if (choice := self._choice(pumps, values)) in self._tried and not exactly:
            return False
        self._tried.add(choice)
        answer = self._solve(pumps, values, np.inf if exactly else self._cost)
        self.proof = np.flatnonzero(answer.row_duals) if answer else np.arange(self.rows.used[0])
        if not answer or answer.objective >= self._cost:
            return False
        self._cost, self.values = answer.objective, answer.values
        self._set_prices(answer.row_duals)
        self.found.best = min(
            self.found.best, self._setting(self.values), key=self.model.plant.cost
        )
        return True

    def _choice(self, pumps: Floats, values: Floats) -> bytes:
        """What decides the result of `_solve`. The problem is convex, so that is the pumps."""
        return pumps.tobytes()

    def _setting(self, values: Floats) -> Setting:
        return self.model.setting(values)

    def _solve(self, pumps: Floats, near: Floats, cutoff: float) -> Answer | None:
        """The optimum with a choice of pumps. None if there is no such scheme.

        Args:
            pumps: (columns,) Their numbers.
            near: (columns,) The point that suggested them.
            cutoff: Only a scheme that costs less is of interest.
        """
        lower, upper = self.model.bounds_of(pumps)
        self._program.set_bounds(self.choices, lower[self.choices], upper[self.choices])
        return self._add_tangents(cutoff, ROW_SLACK)

    def _add_tangents(self, cutoff: float, slack: float) -> Answer | None:
        """Solve the program until it breaks no tangent by ``slack``, or costs ``cutoff``."""
        model = self.model
        while True:
            answer, used = solve_in_time(self._program, self.deadline), self.rows.used[0]
            self.found.solves += 1
            if answer.status == "infeasible" or answer.objective >= cutoff:
                return None
            self.rows = with_room(self.rows, FAMILIES * model.count + 1)
            span = model.lower, model.upper
            added = add_tangents(model.plant.sections, self.rows, answer.values, span, slack)
            if not added:
                return answer
            self.found.cuts += added
            self._program.add_rows(*self.block(np.arange(used, used + added)))

    def _linear_program(self, lower: Floats, upper: Floats) -> Model:
        """All the rows so far, with these bounds on the columns."""
        rows = self.block(np.arange(self.rows.used[0]))
        return Model(self.model.cost, *rows, lower, upper, **_OPTIONS)

    def _set_prices(self, multipliers: Floats) -> None:
        """Read the prices and the margins from the multipliers of the rows."""
        model, rows = self.model, np.flatnonzero(multipliers)
        paid = np.zeros((model.count, ROW_WIDTH))
        weighted = multipliers[rows, None] * self.rows.weights[rows]
        np.add.at(paid, self.rows.start[rows] // STRIDE, weighted)
        upstream = np.vstack([np.zeros(2), paid[:, [NEXT_TEMP, NEXT_HEAD]]])
        inlets = model.cost[:-2].reshape(-1, STRIDE)[:, :2]
        self.margins[:-1] = inlets - paid[:, :2] - upstream[:-1]
        self.prices = upstream + self.margins / 2
