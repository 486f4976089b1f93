"""What every topic's ``check`` returns."""

from dataclasses import dataclass, field
from numbers import Real

from repro.errors import InputError

# Other solvers meet their constraints to about a tenth of this share.
DEFAULT_TOLERANCE = 1e-6


@dataclass(frozen=True)
class Report:
    """The result of checking a solution against the raw data. It is true if nothing is violated.

    Attributes:
        objective: The cost, recomputed from the problem's data.
        violations: One sentence for each condition that fails, saying where.
        notes: What else the user should know, such as how the decisions were completed.
        margin: If the cost is an estimate, half the width of its 95% confidence interval.
    """

    objective: float
    violations: tuple[str, ...] = ()
    notes: tuple[str, ...] = field(default=(), repr=False)
    margin: float | None = field(default=None, repr=False)

    def __bool__(self) -> bool:
        return not self.violations

    def __str__(self) -> str:
        return "\n".join(self.violations) or "every condition holds"


def valid_tolerance(tolerance: float | None) -> float:
    """The share to which an answer's figures are taken to be right."""
    if tolerance is None:
        return DEFAULT_TOLERANCE
    if not (isinstance(tolerance, Real) and 0 <= tolerance < 1):
        raise InputError(
            f"the tolerance is a share, at least 0 and below 1, and not {tolerance!r}; "
            "0.01 allows for errors of 1% in the answer's figures"
        )
    return float(tolerance)
