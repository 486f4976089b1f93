"""Writes result tables as CSV files or a workbook. A user's text never becomes a formula."""

import re
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import pandas as pd

from repro._support.atomic import replacing
from repro.errors import Fault, InputError

_FORMULA_START = re.compile(r"[=@\t\r]|[-+](?![\d.]*$)")
_SHEET_ROWS = 1_048_575
_CELL_CHARACTERS = 32_767


def targets(tables: Mapping[str, object], destination: Path) -> list[Path]:
    """The files that `write` makes."""
    if destination.suffix.lower() == ".xlsx":
        return [destination]
    return [destination / f"{name}.csv" for name in tables]


def write(tables: Mapping[str, pd.DataFrame], destination: Path, rounded: bool = True) -> None:
    """Write a workbook if ``destination`` ends in .xlsx, and otherwise a folder of CSV files.

    Args:
        tables: The tables by name.
        destination: The workbook or the folder.
        rounded: Whether a workbook shows its numbers rounded. It holds all their digits anyway.
    """
    with ExitStack() as stack:
        # No file takes its place until all are written.
        files = [stack.enter_context(replacing(path)) for path in targets(tables, destination)]
        if destination.suffix.lower() == ".xlsx":
            from repro.tables.writing_sheets import write_workbook

            _refuse_what_does_not_fit(tables, destination)
            write_workbook(tables, files[0], rounded)
            return
        for table, file in zip(tables.values(), files, strict=True):
            # Excel reads UTF-8 only behind a byte-order mark.
            file.write_bytes(_as_csv(table).encode("utf-8-sig"))


def write_for_programs(tables: Mapping[str, pd.DataFrame], folder: Path) -> None:
    """Write CSV files. Many programs trip over a byte-order mark, so plain ASCII gets none."""
    for name, table in tables.items():
        text = _as_csv(table)
        with replacing(folder / f"{name}.csv") as file:
            file.write_bytes(text.encode("ascii" if text.isascii() else "utf-8-sig"))


def _as_csv(table: pd.DataFrame) -> str:
    safe = table.apply(lambda c: c.map(_inert) if c.dtype.kind == "O" else c)
    return safe.rename(columns=_inert).to_csv(index=False)


def _inert(cell: Any) -> Any:
    return f"'{cell}" if isinstance(cell, str) and _FORMULA_START.match(cell) else cell


def as_written_by_user(text: str) -> str:
    """Take off the apostrophe with which `write` keeps a text from becoming a formula."""
    return text[1:] if text.startswith("'") and _FORMULA_START.match(text, 1) else text


def _refuse_what_does_not_fit(tables: Mapping[str, pd.DataFrame], destination: Path) -> None:
    for name, table in tables.items():
        if len(table) > _SHEET_ROWS:
            message = f"the table {name} is too long for a sheet; write CSV files instead"
            raise InputError(Fault(message, str(destination)))
        words = (cell for _, cells in table.items() if cells.dtype.kind == "O" for cell in cells)
        if any(isinstance(cell, str) and len(cell) > _CELL_CHARACTERS for cell in words):
            message = f"a text in the table {name} is too long for a cell; write CSV files instead"
            raise InputError(Fault(message, str(destination)))
