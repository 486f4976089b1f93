"""The routine ``nlp``: solves (HOPnr2) with IPOPT, through CasADi.

From Table 6 of Yang, Huang, Dai and Li (2019), "Solving heated oil pipeline problems via
mixed integer nonlinear programming approach". IPOPT is by Wächter and Biegler (2006), "On the
implementation of an interior-point filter line-search algorithm for large-scale nonlinear
programming".

The paper does not say how it calls IPOPT. We build the model once, give it exact first and second
derivatives unless asked otherwise, and start each node from the last one's solution.
"""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from scipy import sparse

from repro._support.arrays import Floats
from repro._support.clock import perf_counter
from repro._support.extras import require
from repro.errors import EngineError, TimeLimitError
from repro.pipeline.published.relaxation import ConvexRelaxation

# CasADi's scalar symbols are quicker to evaluate, but beyond this take seconds to differentiate.
_MANY_SEGMENTS = 1000
_OPTIONS: dict[str, Any] = {
    "print_level": 0,
    "sb": "yes",
    "tol": 1e-9,
    # IPOPT also reports success at an "acceptable" point, which by default may miss by 1 cm.
    "acceptable_constr_viol_tol": 1e-6,
    "mu_strategy": "adaptive",
    "bound_relax_factor": 1e-10,
    "honor_original_bounds": "yes",
}


@contextmanager
def _passing_on_interrupts() -> Iterator[None]:
    """CasADi stops IPOPT on Ctrl-C, but reports a failed solve. Raise the interrupt again."""
    handler, raised = signal.getsignal(signal.SIGINT), []
    if not callable(handler) or threading.current_thread() is not threading.main_thread():
        yield
        return

    def noting(number: int, frame: Any) -> None:
        try:
            handler(number, frame)
        except BaseException as error:
            raised.append(error)
            raise

    signal.signal(signal.SIGINT, noting)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
        if raised:
            raise raised[0] from None


class InteriorPoint:
    """The routine ``nlp``.

    Args:
        model: The relaxation, without its constraint (21).
        deadline: The `perf_counter` time at which the whole search stops. IPOPT takes its time
            limit only once, when it is built.
        exact_hessian: Whether IPOPT is given the second derivatives, or estimates them from the
            first by its limited-memory quasi-Newton method.
    """

    def __init__(
        self, model: ConvexRelaxation, deadline: float = np.inf, exact_hessian: bool = True
    ) -> None:
        casadi = require("casadi", "peers")
        self.model, self.solves, self.cuts = model, 0, 0
        a1, b1, a2, b2 = model.plant.line.viscosity
        symbols = casadi.MX if len(model.drag) > _MANY_SEGMENTS else casadi.SX
        values = symbols.sym("values", len(model.cost))
        mean = model.mean_temperatures(values)
        viscosity = a1 * casadi.exp(-b1 * mean) + a2 * casadi.exp(-b2 * mean)
        friction = casadi.DM(model.drag) * viscosity**model.plant.line.friction.m
        linear = casadi.mtimes(casadi.DM(sparse.csc_matrix(model.matrix)), values)
        scale = 100 / (model.cost.max() or 1.0)
        problem = {
            "x": values,
            "f": casadi.dot(casadi.DM(scale * model.cost), values),
            "g": casadi.vertcat(linear, values[model.friction] - friction),  # (21)
        }
        limit = {"max_wall_time": max(deadline - perf_counter(), 1e-9)} if deadline < np.inf else {}
        hessian = {"hessian_approximation": "exact" if exact_hessian else "limited-memory"}
        options = {
            "ipopt": _OPTIONS | hessian | limit,
            "print_time": False,
            "show_eval_warnings": False,
        }
        with _passing_on_interrupts():
            self._solver = casadi.nlpsol("relaxation", "ipopt", problem, options)
        self._rows = {
            "lbg": np.append(model.row_lower, np.zeros(len(model.drag))),
            "ubg": np.append(model.row_upper, np.full(len(model.drag), np.inf)),
        }
        self._cold = np.zeros(len(model.cost))
        self._cold[model.temp] = model.plant.line.stations["max_outlet_temp_c"][:-1].max()
        self._start, self._last_seconds = self._cold, 0.0

    def solve(self, lower: Floats, upper: Floats, deadline: float) -> Floats:
        """Solve the relaxation of one node, and return its columns.

        Args:
            lower, upper: (columns,) The node's bounds.
            deadline: The `perf_counter` time at which `TimeLimitError` is raised.
        """
        for start in (self._start, self._cold):
            # A solve cannot be stopped sooner, so none is begun that is unlikely to end in time.
            if (began := perf_counter()) + self._last_seconds >= deadline:
                raise TimeLimitError
            with _passing_on_interrupts():
                answer = self._solver(x0=start, lbx=lower, ubx=upper, **self._rows)
            self.solves, self._last_seconds = self.solves + 1, perf_counter() - began
            if self._solver.stats()["success"]:
                self._start = np.array(answer["x"]).ravel()
                return self._start
        status = self._solver.stats()["return_status"]
        if status == "Maximum_WallTime_Exceeded":
            raise TimeLimitError
        raise EngineError(f"IPOPT did not solve a relaxation: {status}")

    def refine(self, lower: Floats, upper: Floats, deadline: float) -> Floats:
        """The same, since IPOPT's answer is already accurate enough to be run.

        Args:
            lower, upper: (columns,) The node's bounds.
            deadline: The `perf_counter` time at which `TimeLimitError` is raised.
        """
        return self.solve(lower, upper, deadline)
