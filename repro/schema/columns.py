"""How a topic describes the tables of its problems."""

import math
import re
import sys
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

from repro.errors import unknown
from repro.schema.ranges import Range

Kind = Literal["text", "number", "integer", "time", "date"]


@dataclass(frozen=True)
class Column:
    """A column of a table, or a scalar of the settings table.

    Attributes:
        name: The header, in lower case.
        meaning: What it holds and in which unit, as the guides print it.
        kind: A ``time`` is a number, a time of day or a date. A ``date`` is only that, and
            says nothing of the unit of time.
        default: What an empty cell means. Without one, every cell must be filled.
        header_required: Whether the header must be there, although its cells may be empty.
        unit: A fixed unit such as ``m³/h``, or ``share`` for a part of one, or nothing for a plain
            number. A quantity in braces, as in ``{distance}/{time}``, is in the user's own unit,
            which must be the same throughout a problem.
        allowed: The `Range` of a number, or the choices of a setting that is text. Without one,
            any finite number or any text will do.
        refers_to: The table whose column of names this one draws on, and that column.
        may_be_new: Whether it may also hold names that this other table lacks.
        may_be_infinite: Whether ``unlimited`` is a value, although it is not the default.
        counts_once: Whether a cell that is merged over several rows belongs to the first alone.
    """

    name: str
    meaning: str
    kind: Kind = "number"
    default: float | str | None = None
    header_required: bool = False
    _: KW_ONLY
    unit: str = ""
    allowed: Range | tuple[str, ...] | None = None
    refers_to: tuple[str, str] | None = None
    may_be_new: bool = False
    may_be_infinite: bool = False
    counts_once: bool = False

    @property
    def required(self) -> bool:
        return self.default is None or self.header_required

    @property
    def leads_onward(self) -> bool:
        """Whether it describes the way to the next row, so that only the last may lack it."""
        return self.header_required and self._defaults_to_nan

    @property
    def may_be_missing(self) -> bool:
        """Whether a problem may hold NaN on any row, for a cell that was left empty."""
        return self._defaults_to_nan and not self.header_required

    @property
    def _defaults_to_nan(self) -> bool:
        return isinstance(self.default, float) and math.isnan(self.default)

    @cached_property
    def open_end(self) -> float | None:
        """The infinity that stands for "no limit", if the column has one."""
        if isinstance(self.default, float) and math.isinf(self.default):
            return self.default
        return math.inf if self.may_be_infinite else None

    @cached_property
    def limits(self) -> Range:
        """The range of a number, also if none was declared."""
        declared = self.allowed if isinstance(self.allowed, Range) else Range()
        return replace(declared, whole=declared.whole or self.kind == "integer")

    @cached_property
    def extremes(self) -> tuple[float, float]:
        """The ends of the range, both allowed. One is infinite only if that means "no limit"."""
        limits = self.limits
        low = max(limits.least, math.nextafter(limits.above, math.inf))
        high = min(limits.most, sys.float_info.max)
        if self.open_end == -math.inf == limits.least == limits.above:
            return -math.inf, high
        return low, math.inf if self.open_end == limits.most else high

    def fault(self, value: Any) -> str:
        """Why one value is not allowed, or nothing if it is."""
        if isinstance(self.allowed, tuple):
            is_known = value in self.allowed or value == self.default
            return "" if is_known else unknown(self.name, str(value), self.allowed)
        if self.kind in ("text", "date") or value == self.open_end:
            return ""
        return self.limits.fault(value) if math.isfinite(value) else "expected a finite number"

    @property
    def unit_in_words(self) -> str:
        """The unit as people read it: ``m³/h``, or ``distance per time``."""
        if not re.search("[a-z]{4}", self.unit):
            return self.unit
        return re.sub("[{}]", "", self.unit).replace("/", " per ").removeprefix("1 ")


@dataclass(frozen=True)
class Schema:
    """All that a problem is made of.

    Attributes:
        tables: The columns of each table, by its name.
        settings: The single values.
        optional: The tables that may be absent or empty.
        keys: For a table, the columns whose values together may stand on one row only.
        is_problem: Whether the tables state a problem, so that no limit or cost in them may be
            dropped. Those of a plan do not.
    """

    tables: Mapping[str, Sequence[Column]]
    settings: Sequence[Column] = ()
    optional: Sequence[str] = ()
    keys: Mapping[str, Sequence[str]] = field(default_factory=dict)
    is_problem: bool = True
