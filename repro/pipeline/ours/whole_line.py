"""The reduced model of a whole line with fractional or fixed pumps, as linear programs.

With fractional pumps its optimum is a lower bound. With the pumps fixed, it is the cost of their
best heating, and so an upper bound. In both cases tangents are added until the solution breaks
none. The Lagrange multipliers of the best scheme price the temperature and the head at the end of
each section, which ``blocks`` needs.
"""

from typing import Any

import numpy as np
from scipy import sparse

from repro._support.arrays import Floats, Ints
from repro.engines.highs import Answer, Model
from repro.errors import EngineError
from repro.pipeline.hydraulics.linear_programs import solve_in_time
from repro.pipeline.hydraulics.plant import BestSoFar
from repro.pipeline.ours.formulation import ReducedModel
from repro.pipeline.ours.tangents import (
    FAMILIES,
    NEXT_HEAD,
    ROW_SLACK,
    ROW_WIDTH,
    STRIDE,
    TEMP,
    add_tangents,
    with_room,
)

_FIRST_TANGENTS = 6
_WHOLE_PUMP_SLACK = 1e-6


class WholeLine:
    """Prices choices of pumps on the whole line, and keeps the best.

    Args:
        model: The reduced model.
        found: Holds the best scheme and bound so far, and receives better ones.
        deadline: The `perf_counter` time after which a solve raises `TimeLimitError`.

    Attributes:
        values: The columns at that scheme.
        prices: For each section, what the rows up to it pay for its temperature and its head.
        proof: The rows that show the last pumps tried to cost what they do.
    """

    def __init__(self, model: ReducedModel, found: BestSoFar, deadline: float) -> None:
        self.model, self.found, self.deadline = model, found, deadline
        self.rows = model.rows(_FIRST_TANGENTS, 0)
        self.pumps = np.flatnonzero(model.integer)
        self.values, self.prices = model.lower, np.zeros((model.count, 2))
        self.proof = np.arange(self.rows.used[0])
        self._cost, self._tried = np.inf, set[bytes]()
        self._program = Model(
            model.cost,
            *self.block(self.proof),
            model.lower,
            model.upper,
            primal_feasibility_tolerance=ROW_SLACK / 10,
        )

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
        """The optimum with fractional pumps, which gives the first bound."""
        model = self.model
        answer = self._solve(model.lower[self.pumps], model.upper[self.pumps], np.inf)
        if answer is None:
            raise EngineError("HiGHS calls a relaxation infeasible, though the hottest scheme runs")
        self.found.bound = max(self.found.bound, answer.objective + model.offset)
        return answer.values

    def improves(self, values: Floats, exactly: bool = False) -> bool:
        """Try the pumps of ``values``. Unless ``exactly``, stop once they cannot win."""
        pumps = np.ceil(values[self.pumps] - _WHOLE_PUMP_SLACK) + 0.0
        if pumps.tobytes() in self._tried and not exactly:
            return False
        self._tried.add(pumps.tobytes())
        answer = self._solve(pumps, pumps, np.inf if exactly else self._cost)
        used = np.arange(self.rows.used[0])
        self.proof = np.flatnonzero(answer.row_duals) if answer else used
        if not answer or answer.objective >= self._cost:
            return False
        self._cost, self.values = answer.objective, answer.values
        paid = answer.row_duals[:, None] * self.rows.weights[used][:, [TEMP, NEXT_HEAD]]
        self.prices = np.zeros_like(self.prices)
        np.add.at(self.prices, self.rows.start[used] // STRIDE, paid)
        setting = self.model.setting(answer.values)
        self.found.best = min(self.found.best, setting, key=self.model.plant.cost)
        return True

    def _solve(self, lower: Floats, upper: Floats, cutoff: float) -> Answer | None:
        """The optimum, with tangents added until it breaks none. None if there is no such scheme.

        Args:
            lower, upper: The fewest and the most pumps of each kind at each station.
            cutoff: Only a scheme that costs less is of interest.
        """
        self._program.set_bounds(self.pumps, lower, upper)
        while True:
            answer, used = solve_in_time(self._program, self.deadline), self.rows.used[0]
            self.found.solves += 1
            if answer.status == "infeasible" or answer.objective >= cutoff:
                return None
            self.rows = with_room(self.rows, FAMILIES * self.model.count + 1)
            added = add_tangents(self.model.plant.sections, self.rows, answer.values, ROW_SLACK)
            if not added:
                return answer
            self.found.cuts += added
            self._program.add_rows(*self.block(np.arange(used, used + added)))
