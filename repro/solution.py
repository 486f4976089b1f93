"""What every topic's solution offers."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from html import escape
from math import isfinite

import pandas as pd

from repro._support.readable import readable
from repro.errors import EngineError

OPTIMALITY_GAP = 1e-6
ROWS_SHOWN = 20


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Solution(ABC):
    """A feasible answer to a problem.

    Attributes:
        objective: Its cost.
        bound: A proven lower bound on the optimal cost, or None if the method gives none.
        method: The method that produced it.
        seconds: The time that the method took, without any compiling.
        message: What the user should know about it, such as a fallback or a time limit.
    """

    objective: float
    bound: float | None
    method: str
    seconds: float
    message: str = ""

    def __post_init__(self) -> None:
        if not isfinite(self.objective):
            raise EngineError(
                f"the method {self.method} ended with a cost of {self.objective}, which is no "
                "answer. Look for numbers in the problem that are far too large or too small, or "
                "try another method"
            )

    @property
    def gap(self) -> float | None:
        """The distance from the objective to the bound, relative to the larger of the two."""
        if self.bound is None or not isfinite(self.bound):
            return None
        scale = max(abs(self.objective), abs(self.bound))
        return max(self.objective - self.bound, 0.0) / scale if scale else 0.0

    @property
    def status(self) -> str:
        """``optimal`` if the bound proves it to a relative 1e-6, otherwise ``feasible``."""
        return "optimal" if self.gap is not None and self.gap <= OPTIMALITY_GAP else "feasible"

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        """The answer as tidy tables, by name."""
        return self._tables()

    @abstractmethod
    def _tables(self) -> dict[str, pd.DataFrame]: ...

    def _headline(self) -> str:
        """What to do and what it costs, in a sentence or two."""
        return f"The cost is {readable(self.objective)}."

    def _main_tables(self) -> dict[str, pd.DataFrame]:
        """The part of the tables that a planner acts on, which the terminal shows."""
        return self.tables

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self}>"

    def __str__(self) -> str:
        gap = f", gap {self.gap:.2g}" if self.status == "feasible" and self.gap else ""
        return f"{self.status}, objective {readable(self.objective, 10)}{gap}, by {self.method}"

    def _repr_html_(self) -> str:
        parts = [f"<p><strong>{escape(str(self))}.</strong> {escape(self.message)}</p>"]
        for name, table in self.tables.items():
            body = table.to_html(
                index=False, max_rows=ROWS_SHOWN, float_format="{:,.6g}".format, na_rep="", border=0
            )
            parts.append(
                f"<details><summary>{name} ({len(table):,} rows)</summary>{body}</details>"
            )
        # The classes keep MathJax from reading a "$" in a user's name as mathematics.
        return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'
