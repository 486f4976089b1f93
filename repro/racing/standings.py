"""How an answer stands: whether the checker accepts it, and how far its cost is from our bound."""

import warnings
from dataclasses import dataclass
from math import inf, nan
from typing import Any

from repro.errors import EngineError, InfeasibleError, InputWarning, TimeLimitError
from repro.papers.testbed import Reference, Testbed
from repro.report import DEFAULT_TOLERANCE, Report
from repro.solution import OPTIMALITY_GAP

# The seconds that our own solver gets to find a bound, unless the user allows more.
REFERENCE_SECONDS = 60.0


def reference_for(testbed: Testbed, problem: Any, time_limit: float, seed: int) -> Reference:
    """Our answer and bound. If we have neither, the cost is NaN and the note says why.

    Args:
        testbed: The paper's.
        problem: What to solve.
        time_limit: Seconds allowed.
        seed: Picks the scenarios that price an answer, in a topic that has any.
    """
    try:
        found = testbed.reference(problem, time_limit, seed)
    except InfeasibleError as error:
        return Reference(nan, None, note=f"Our solver finds the problem infeasible: {error}")
    except (TimeLimitError, EngineError) as error:
        return Reference(nan, None, note=f"Our solver found no answer to compare with: {error}")
    return found if found.bound is None or found.bound > -inf else found._replace(bound=None)


def checked(
    testbed: Testbed, problem: Any, answer: Any, tolerance: float, seed: int
) -> tuple[Report, bool]:
    """The checker's report, and whether the answer passes only under a tolerance above the usual.

    Args:
        testbed: The paper's.
        problem: What was to be solved.
        answer: Its tables, or the path of a file or folder with them.
        tolerance: The share to which its figures are taken to be right.
        seed: As for `reference_for`.
    """
    report = testbed.check(problem, answer, tolerance, seed)
    if not report or tolerance <= DEFAULT_TOLERANCE:
        return report, False
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        return report, not testbed.check(problem, answer, DEFAULT_TOLERANCE, seed)


def excess(cost: float, other: float) -> float:
    """By how much a cost exceeds another, as a share of the larger of the two in size."""
    return (cost - other) / max(abs(cost), abs(other)) if cost != other else 0.0


@dataclass(frozen=True)
class Standing:
    """An answer that the checker accepts, beside our own.

    Attributes:
        objective: Its cost, recomputed.
        needs_tolerance: Whether it passes only under a tolerance above the usual one.
        reference: Our answer and bound.
    """

    objective: float
    needs_tolerance: bool
    reference: Reference

    @property
    def gap(self) -> float | None:
        """The `excess` of the cost over the bound, or 0 if it has none. None without a bound."""
        bound = self.reference.bound
        return None if bound is None else max(excess(self.objective, bound), 0.0)

    @property
    def status(self) -> str:
        """``optimal`` needs a proven bound, and an answer that meets it with no allowance."""
        is_proven = self.gap is not None and not self.reference.is_statistical
        is_beyond_doubt = is_proven and not (self.needs_tolerance or self._is_below_bound)
        return "optimal" if is_beyond_doubt and (self.gap or 0) <= OPTIMALITY_GAP else "feasible"

    @property
    def reason(self) -> str:
        """Why it has its status, if the caveats do not say."""
        if self.gap is None:
            return f"We have no bound for this instance. {self.reference.note}".strip()
        if self.reference.is_statistical:
            return "The bound is statistical, so no answer can be proven optimal."
        if self.gap > OPTIMALITY_GAP:
            return "Its cost is above the bound."
        return "" if self.caveats else "Its cost meets the bound."

    @property
    def caveats(self) -> list[str]:
        found = []
        if self.needs_tolerance:
            found.append("It meets the constraints only within the tolerance that was given.")
        if self._is_below_bound:
            # A statistical bound too holds on the very scenarios that price the answer.
            found.append("It costs less than the bound, which only the tolerance can explain.")
        return found

    @property
    def _is_below_bound(self) -> bool:
        bound = self.reference.bound
        return bound is not None and excess(self.objective, bound) < -OPTIMALITY_GAP
