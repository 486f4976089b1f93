"""Collects what is wrong with a problem, so that users see it all at once."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from repro.errors import Fault, InputError


class Faults:
    """The faults found so far, by table, row and column."""

    def __init__(self) -> None:
        self.found: list[Fault] = []

    def rows(
        self, wrong: ArrayLike, table: str, column: str | None, message: str | Callable[[int], str]
    ) -> None:
        """Note a fault in some rows of a table.

        Args:
            wrong: For each row, whether it has the fault.
            table: The table's name.
            column: The column at fault, or None if it is the row as a whole.
            message: What is wrong, or a function that words it from the row's index.
        """
        for index in np.flatnonzero(wrong).tolist():
            text = message if isinstance(message, str) else message(index)
            self.found.append(Fault(text, table, index + 1, column))

    def setting(self, wrong: object, name: str, message: str) -> None:
        """Note a fault in a value of the settings table.

        Args:
            wrong: Whether it has the fault. If not, nothing is noted.
            name: The setting's name.
            message: What is wrong.
        """
        if wrong:
            self.found.append(Fault(message, "settings", column=name))

    def raise_any(self) -> None:
        if self.found:
            raise InputError(*sorted(self.found, key=lambda f: (f.table or "", f.row or 0)))
