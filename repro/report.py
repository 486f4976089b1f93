"""What every topic's ``check`` returns."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Report:
    """The result of checking a solution against the raw data. It is true if nothing is violated.

    Attributes:
        objective: The cost, recomputed from the problem's data.
        violations: One sentence for each condition that fails, saying where.
    """

    objective: float
    violations: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return not self.violations

    def __str__(self) -> str:
        return "\n".join(self.violations) or "every condition holds"
