"""Tables 1 to 3 as printed, and their comparison with our rows."""

from collections.abc import Iterable, Mapping

import pandas as pd

from repro.ledger import Cell, Printed, PrintedTable, digits, published

BOUNDS = ("DP", "AP", "gap")
DIGITS = "Each of our values must give the printed digits, when rounded or truncated."
# Table 1 starts the Descent Algorithm from ten intervals, and the others from five.
HALVED_START = {"3.1": True, "3.2": False, "3.3": False}
# How far below a round number the authors' floats may have fallen before they were truncated.
_TRUNCATION_SLACK = 1e-8


def printed_table(example: str) -> PrintedTable:
    return published("flows", f"table-{example[-1]}")


def compared(
    example: str, algorithm: str, rows: pd.DataFrame, columns: Iterable[str]
) -> list[Cell]:
    """Our rows beside the printed ones.

    Args:
        example: The number of the example, which decides the table.
        algorithm: UD, Descent or ADR.
        rows: Ours, with the iteration in the column ``n``.
        columns: Those to compare.
    """
    table = printed_table(example)
    return [
        _compare(table[place], row[column])
        for row in rows.to_dict("records")
        for column in columns
        if (place := (f"{algorithm}, {row['n']}", column)) in table
    ]


def table_cells(example: str, runs: Mapping[str, pd.DataFrame]) -> list[Cell]:
    """A whole table beside our rows for each algorithm.

    The Descent Algorithm's later gaps are left out: its steps were fitted to them, so they are no
    test.
    """
    columns = printed_table(example).columns
    cells = [c for name, rows in runs.items() for c in compared(example, name, rows, columns)]
    fitted = {(f"Descent, {n}", "gap") for n in runs["Descent"].n[1:]}
    return [cell for cell in cells if (cell.printed.row, cell.printed.column) not in fitted]


def _compare(printed: Printed, ours: float) -> Cell:
    """The paper truncates floats, so that a gap of exactly 0.8 may print as 0.799999."""
    cell = digits(printed, ours)
    below = printed.column in BOUNDS and digits(printed, ours - _TRUNCATION_SLACK).agrees
    return Cell(printed, cell.ours, cell.agrees or below)
