"""One persistent HiGHS model: linear, mixed-integer or convex quadratic.

    minimise  cost·x + ½ xᵀQx   subject to   row_lower ≤ Ax ≤ row_upper,   lower ≤ x ≤ upper

A change keeps the basis, so the next solve starts warm.
"""

import math
import sys
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property
from inspect import CO_VARARGS
from pathlib import Path
from tempfile import TemporaryDirectory
from textwrap import wrap
from typing import Any, Literal

import highspy
import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from repro._support.arrays import Floats, Ints
from repro._support.atomic import write_text
from repro._support.interrupts import stopping_with
from repro.errors import EngineError

Status = Literal["optimal", "infeasible", "unbounded", "stopped"]
AT_LOWER, BASIC, AT_UPPER = range(3)

_HIGHSPY_GLOBALS = vars(sys.modules[highspy.Highs.__module__])
_CALLBACK_ARGUMENTS = 5
# A linear program with fewer coefficients is solved before anyone could want to stop it.
_LONG_RUN_COEFFICIENTS = 10_000
_BASIS = highspy.HighsBasisStatus
_BASIS_STATUSES = np.array([_BASIS.kLower, _BASIS.kBasic, _BASIS.kUpper], object)
_STATUSES: dict[str, Status] = {
    "kOptimal": "optimal",
    "kInfeasible": "infeasible",
    "kUnbounded": "unbounded",
    "kTimeLimit": "stopped",
    "kIterationLimit": "stopped",
    "kSolutionLimit": "stopped",
    "kObjectiveBound": "stopped",
}


@dataclass(frozen=True)
class Answer:
    """The end of one solve. A dual is the rise in cost for each unit that its bound rises."""

    status: Status
    objective: float
    _solution: Any

    @cached_property
    def values(self) -> Floats:
        return np.array(self._solution.col_value)

    @cached_property
    def row_duals(self) -> Floats:
        return np.array(self._solution.row_dual)


class Model:
    """A model that HiGHS solves on one thread, without a log. A bound may be a scalar or infinite.

    Args:
        cost: The cost of each column.
        matrix: A, dense or sparse.
        row_lower: The lower bounds of Ax.
        row_upper: Its upper bounds.
        lower: The lower bounds of x.
        upper: Its upper bounds.
        integer: Whether each column must be whole.
        **options: HiGHS's own options.
    """

    def __init__(
        self,
        cost: ArrayLike,
        matrix: Any,
        row_lower: ArrayLike,
        row_upper: ArrayLike,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = np.inf,
        integer: ArrayLike = False,
        **options: Any,
    ) -> None:
        self._highs = highspy.Highs()
        self.set_options(**{"output_flag": False, "threads": 1, **options})
        columns = sparse.csc_array(matrix)
        columns.sum_duplicates()
        rows, count = columns.shape
        self._is_integer = bool(np.any(integer))
        by_column, minimise, offset = 1, 1, 0.0
        _accepted(
            self._highs.passModel(
                *(count, rows, columns.nnz, by_column, minimise, offset),
                *(_floats(values, count) for values in (cost, lower, upper)),
                *(_floats(values, rows) for values in (row_lower, row_upper)),
                *(columns.indptr, columns.indices, columns.data),
                np.broadcast_to(integer, count).astype(np.int32),
            )
        )

    @property
    def shape(self) -> tuple[int, int]:
        return self._highs.getNumRow(), self._highs.getNumCol()

    def set_options(self, **options: Any) -> None:
        for name, value in options.items():
            _accepted(self._highs.setOptionValue(name, value))

    def set_costs(self, columns: ArrayLike, cost: ArrayLike) -> None:
        _accepted(self._highs.changeColsCost(*_indexed(columns, cost)))

    def set_bounds(self, columns: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> None:
        """Change the bounds of some variables.

        Args:
            columns: Their indices.
            lower: Their new lower bounds.
            upper: Their new upper bounds.
        """
        _accepted(self._highs.changeColsBounds(*_indexed(columns, lower, upper)))

    def set_row_bounds(self, rows: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> None:
        """Change the bounds of some constraints.

        Args:
            rows: Their indices.
            lower: Their new lower bounds.
            upper: Their new upper bounds.
        """
        _accepted(self._highs.changeRowsBounds(*_indexed(rows, lower, upper)))

    def set_hessian(self, hessian: Any) -> None:
        """Q, which must be symmetric and positive semidefinite."""
        half = sparse.csc_array(sparse.tril(hessian))
        triangular = 1
        parts = half.indptr, half.indices, half.data
        _accepted(self._highs.passHessian(half.shape[0], half.nnz, triangular, *parts))

    def add_rows(self, matrix: Any, lower: ArrayLike, upper: ArrayLike) -> None:
        """Add the constraints ``lower ≤ matrix · x ≤ upper``.

        Args:
            matrix: The new rows, with a column for each of the model's.
            lower: Their lower bounds.
            upper: Their upper bounds.
        """
        rows = matrix if isinstance(matrix, sparse.csr_array) else sparse.csr_array(matrix)
        count = rows.shape[0]
        bounds = _floats(lower, count), _floats(upper, count)
        _accepted(
            self._highs.addRows(count, *bounds, rows.nnz, rows.indptr, rows.indices, rows.data)
        )

    def add_columns(self, cost: ArrayLike, matrix: Any, lower: ArrayLike, upper: ArrayLike) -> None:
        """Add variables.

        Args:
            cost: Their costs.
            matrix: The new columns, with a row for each of the model's.
            lower: Their lower bounds.
            upper: Their upper bounds.
        """
        columns = sparse.csc_array(matrix)
        count = columns.shape[1]
        data = (_floats(values, count) for values in (cost, lower, upper))
        parts = columns.indptr, columns.indices, columns.data
        _accepted(self._highs.addCols(count, *data, columns.nnz, *parts))

    def delete_rows(self, rows: ArrayLike) -> None:
        _accepted(self._highs.deleteRows(*_indexed(np.sort(rows))))

    def write_mps(self, path: Path, comments: Sequence[str] = ()) -> None:
        """Write the model in the MPS format, under some lines of comment."""
        with TemporaryDirectory() as folder:
            # HiGHS takes the format from the file's name.
            plain = Path(folder, "model.mps")
            _accepted(self._highs.writeModel(str(plain)))
            lines = (f"* {line}\n" for comment in comments for line in wrap(comment))
            write_text(path, "".join(lines) + plain.read_text(encoding="utf-8"))

    def get_basis(self) -> object:
        return self._highs.getBasis()

    def set_basis(self, basis: object) -> None:
        _accepted(self._highs.setBasis(basis))

    def set_start(self, values: ArrayLike) -> None:
        """A solution from which an integer search starts. HiGHS drops one that is not feasible."""
        _accepted(self._highs.setSolution(*_indexed(np.arange(self.shape[1]), values)))

    def forget_basis(self) -> None:
        self._highs.clearSolver()

    def solve(self, time_limit: float | None = None) -> Answer:
        """The objective is infinite where no feasible point was found.

        Raises:
            EngineError: HiGHS reached no conclusion, even from a cold start.
        """
        # HiGHS times an integer model from the start of each solve, and others over their life.
        spent = 0.0 if self._is_integer else self._highs.getRunTime()
        allowed = np.inf if time_limit is None else spent + max(time_limit, 0.0)
        self._highs.setOptionValue("time_limit", allowed)
        status = self._run()
        if status is None:
            self.forget_basis()
            status = self._run()
        if status is None:
            state = self._highs.modelStatusToString(self._highs.getModelStatus())
            raise EngineError(f"HiGHS did not solve its model (status: {state})")
        feasible = status == "optimal" or self.info("primal_solution_status") == 2
        objective = self._highs.getObjectiveValue() if feasible else np.inf
        if status == "optimal" and not math.isfinite(objective):
            raise EngineError(f"HiGHS called a cost of {objective} optimal")
        return Answer(status, objective, self._highs.getSolution())

    def info(self, name: str) -> Any:
        """A fact of the last solve, such as ``mip_dual_bound`` or ``simplex_iteration_count``."""
        return self._highs.getInfoValue(name)[1]

    def _run(self) -> Status | None:
        # A run that fails may leave the status of the one before it.
        is_long = self._is_integer or self._highs.getNumNz() >= _LONG_RUN_COEFFICIENTS
        if not (_run_until_interrupted if is_long else _run_apart)(self._highs):
            return None
        name = self._highs.getModelStatus().name
        if name == "kModelEmpty":
            # HiGHS does not look at the rows of a model without columns. Each sums to zero.
            rows = self._highs.getLp()
            miss = max([0, *rows.row_lower_, *(-upper for upper in rows.row_upper_)])
            allowed = self._highs.getOptions().primal_feasibility_tolerance
            return "optimal" if miss <= allowed else "infeasible"
        return _STATUSES.get(name)


def _run_until_interrupted(highs: Any) -> bool:
    """HiGHS asks whether to stop only after Ctrl-C, since asking at every step would slow it."""

    def stop() -> None:
        # Presolving never asks, but it does look at the time limit.
        highs.setOptionValue("time_limit", 0.0)
        highs.cancelSolve()
        highs.HandleUserInterrupt = True

    try:
        with stopping_with(stop):
            return _run_apart(highs)
    finally:
        if highs.HandleUserInterrupt:
            highs.HandleUserInterrupt = False


def _run_apart(highs: Any) -> bool:
    """Run a model without disturbing a user's own. False if HiGHS reports an error.

    All models of a thread share one scheduler, and HiGHS refuses a model that asks for another
    number of threads than the scheduler has. So it is released after each run, and
    the next model, whoever's it is, starts one to suit itself.
    """
    if _in_a_callback():
        with ThreadPoolExecutor(1) as thread:
            return thread.submit(_run_and_release, highs).result()
    # If the first run is refused, it has at least released the scheduler that was in the way.
    return _run_and_release(highs) or _run_and_release(highs)


def _run_and_release(highs: Any) -> bool:
    try:
        return highs.run() != highspy.HighsStatus.kError
    finally:
        highspy.Highs.resetGlobalScheduler(True)


def _in_a_callback() -> bool:
    """Whether a user's model is being solved further up the stack, and so needs its scheduler."""
    frame: Any = sys._getframe()
    while frame and not _was_called_by_highs(frame):
        frame = frame.f_back
    return frame is not None


def _was_called_by_highs(frame: Any) -> bool:
    """A function given to ``setCallback`` is called from C++, and only its arguments show it."""
    if frame.f_globals is _HIGHSPY_GLOBALS:
        return True
    code = frame.f_code
    gathers = code.co_flags & CO_VARARGS
    if not gathers and code.co_argcount < _CALLBACK_ARGUMENTS:
        return False
    named = frame.f_locals
    arguments = [named.get(name) for name in code.co_varnames[: code.co_argcount]]
    if gathers:
        rest = named.get(code.co_varnames[code.co_argcount + code.co_kwonlyargcount])
        arguments += rest if isinstance(rest, tuple | list) else ()
    return highspy.cb.HighsCallbackOutput in map(type, arguments)


def basis_of(columns: Ints, rows: Ints) -> object:
    """For `Model.set_basis`. As many columns and rows must be `BASIC` as there are rows."""
    basis = highspy.HighsBasis()
    basis.col_status, basis.row_status = (
        _BASIS_STATUSES[columns].tolist(),
        _BASIS_STATUSES[rows].tolist(),
    )
    basis.alien, basis.valid = False, True
    return basis


def _floats(values: ArrayLike, count: int) -> Floats:
    array = np.asarray(values, float)
    return np.ascontiguousarray(array) if array.shape == (count,) else np.full(count, array)


def _indexed(indices: ArrayLike, *values: ArrayLike) -> tuple[Any, ...]:
    positions = np.ascontiguousarray(indices, np.int32)
    return len(positions), positions, *(_floats(each, len(positions)) for each in values)


def _accepted(status: Any) -> None:
    if status == highspy.HighsStatus.kError:
        raise EngineError("HiGHS refused a change to its model")
