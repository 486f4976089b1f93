"""The errors that users meet. Each says where the trouble is."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches

FAULTS_SHOWN = 50


@dataclass(frozen=True)
class Fault:
    """One thing wrong with the input. Rows count from 1, in the file if there is one."""

    message: str
    table: str | None = None
    row: int | None = None
    column: str | None = None

    def __str__(self) -> str:
        place = [
            self.table,
            self.row and f"row {self.row}",
            self.column and f"column {self.column}",
        ]
        where = ", ".join(part for part in place if part)
        return f"{where}: {self.message}" if where else self.message


class InputError(ValueError):
    """The data or the options are wrong. ``faults`` lists everything found."""

    def __init__(self, *faults: Fault | str) -> None:
        super().__init__(*faults)
        self.faults = tuple(Fault(fault) if isinstance(fault, str) else fault for fault in faults)

    def __str__(self) -> str:
        lines = [str(fault) for fault in self.faults[:FAULTS_SHOWN]]
        if len(self.faults) > FAULTS_SHOWN:
            lines.append(f"... and {len(self.faults) - FAULTS_SHOWN:,} more")
        return "\n".join(lines)


class InfeasibleError(Exception):
    """The data are well formed, but no solution meets every constraint."""


class TimeLimitError(Exception):
    """The time limit passed before any solution was found."""


class EngineError(ArithmeticError, RuntimeError):
    """A solver library failed. That says nothing about the problem, which may have a solution."""


class InputWarning(UserWarning):
    """The input was read, on an assumption that the user should know."""


class MissingExtraError(ImportError):
    """An optional dependency is not installed. The message gives the install command."""


def unknown(kind: str, name: str, known: Iterable[str]) -> str:
    """Word the refusal of a name that is not among the known ones.

    Args:
        kind: What the name should have named, such as ``method``.
        name: The name that was given.
        known: The valid names. The closest is suggested, or else all are listed.
    """
    choices = list(known)
    close = get_close_matches(name, choices, n=1)
    hint = f"did you mean {close[0]!r}?" if close else f"choose from {', '.join(choices) or 'none'}"
    return f"unknown {kind} {name!r}; {hint}"
