"""How a topic describes the tables of its problems."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

Kind = Literal["text", "number", "integer", "time"]


@dataclass(frozen=True)
class Column:
    """A column of a table, or a scalar of the settings table.

    Attributes:
        name: The header, in lower case.
        meaning: What it holds and in which unit, as the guides print it.
        kind: A ``time`` is a number or a date.
        default: What an empty cell means. Without one, every cell must be filled.
        header_required: Whether the header must be there, although its cells may be empty.
    """

    name: str
    meaning: str
    kind: Kind = "number"
    default: float | str | None = None
    header_required: bool = False

    @property
    def required(self) -> bool:
        return self.default is None or self.header_required


@dataclass(frozen=True)
class Schema:
    """The tables of a problem by name, its settings, and the tables that may be absent or empty."""

    tables: Mapping[str, Sequence[Column]]
    settings: Sequence[Column] = ()
    optional: Sequence[str] = ()
