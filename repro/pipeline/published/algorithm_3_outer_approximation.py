"""Algorithm 3: solves (HOPnr2) by linear programs, adding one tangent (23) at a time.

From Yang, Huang, Dai and Li (2019), "Solving heated oil pipeline problems via mixed integer
nonlinear programming approach", §4.3 and §4.4. It is the method of Kelley (1960), "The
cutting-plane method for solving convex programs".

Equation (23) is read with −ζω where our copy has −ζ. The paper's linear programs go to Matlab's
LINPROG, and ours to HiGHS. LINPROG solves each one afresh, so the paper's routines are those with
``keep_basis=False``; keeping the basis is our change.
"""

import numpy as np

from repro._support.arrays import Floats, Ints
from repro.engines.highs import Model
from repro.pipeline.hydraulics.linear_programs import solve_surely
from repro.pipeline.published.relaxation import ConvexRelaxation

FINEST_SHORTFALL_M = 2e-7


class OuterApproximation:
    """The routines ``oap`` and ``oap+ws``.

    Args:
        model: The relaxation, without its constraint (21).
        shortfall_m: ε, the metres by which a segment's friction may fall short.
        inherit: Whether a node starts from the tangents of all earlier nodes: the warm start.
        keep_basis: Whether each linear program starts from the last one's basis, or afresh.
    """

    def __init__(
        self, model: ConvexRelaxation, shortfall_m: float, inherit: bool, keep_basis: bool = True
    ) -> None:
        self.model, self.shortfall_m = model, shortfall_m
        self.inherit, self.keep_basis = inherit, keep_basis
        self.solves = self.cuts = 0
        self._columns = np.arange(len(model.cost))
        self._program = Model(
            model.cost,
            model.matrix,
            model.row_lower,
            model.row_upper,
            primal_feasibility_tolerance=FINEST_SHORTFALL_M / 10,
            simplex_dual_edge_weight_strategy=1,
        )

    def solve(self, lower: Floats, upper: Floats, deadline: float) -> Floats:
        """Solve the relaxation of one node to within ε, and return its columns.

        Args:
            lower, upper: (columns,) The node's bounds.
            deadline: The `perf_counter` time at which `TimeLimitError` is raised.
        """
        if not self.inherit:  # Line 1: Ω₀ is empty, or else all the tangents so far (§4.4)
            own, held = len(self.model.row_lower), self._program.shape[0]
            self._program.delete_rows(np.arange(own, held))
        self._program.set_bounds(self._columns, lower, upper)
        while True:
            values = self._optimum(deadline)  # Line 2
            mean, friction, shortfall = self._shortfalls(values)  # Line 3
            if shortfall.max() <= self.shortfall_m:  # Line 4
                return values  # Line 7
            self._add_tangents(np.array([shortfall.argmax()]), mean, friction)  # Line 5

    def refine(self, lower: Floats, upper: Floats, deadline: float) -> Floats:
        """Solve it to the finest ε, with a tangent for every segment that falls short at once.

        Args:
            lower, upper: (columns,) The node's bounds.
            deadline: The `perf_counter` time at which `TimeLimitError` is raised.
        """
        self._program.set_bounds(self._columns, lower, upper)
        while True:
            values = self._optimum(deadline)
            mean, friction, shortfall = self._shortfalls(values)
            if shortfall.max() <= FINEST_SHORTFALL_M:
                return values
            self._add_tangents(np.flatnonzero(shortfall > FINEST_SHORTFALL_M), mean, friction)

    def _optimum(self, deadline: float) -> Floats:
        if not self.keep_basis:
            self._program.forget_basis()
        answer = solve_surely(
            self._program, deadline, "Algorithm 2 has found a scheme that meets it"
        )
        self.solves += 1
        return answer.values

    def _shortfalls(self, values: Floats) -> tuple[Floats, Floats, Floats]:
        """For each segment: its mean temperature, its true friction, and what ``values`` lack."""
        model, line = self.model, self.model.plant.line
        mean = model.mean_temperatures(values)
        friction = model.drag * line.viscosity(mean) ** line.friction.m
        return mean, friction, friction - values[model.friction]

    def _add_tangents(self, segments: Ints, mean: Floats, friction: Floats) -> None:
        """Add equation (23) for some segments.

        Args:
            segments: Which ones.
            mean: (all segments,) The mean temperature ω of each, in °C.
            friction: (all segments,) The true friction there, in metres.
        """
        model, line = self.model, self.model.plant.line
        omega, value = mean[segments], friction[segments]
        zeta = value * line.friction.m * line.viscosity(omega, 1) / line.viscosity(omega)
        ends = model.temp[model.segment_ends[segments]]
        terms = [(ends - 1, -zeta / 3), (ends, -2 * zeta / 3), (model.friction[segments], 1.0)]
        self._program.add_rows(model.rows(terms), value - zeta * omega, np.inf)
        self.cuts += len(segments)
