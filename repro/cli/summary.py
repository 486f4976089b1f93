"""A solution as the terminal shows it: a readable summary, or one JSON object."""

import math
from datetime import datetime
from typing import Any

import pandas as pd

from repro._support.readable import decimal_places, readable
from repro.cli.terminal import show, show_table
from repro.solution import ROWS_SHOWN, Solution

_DIGITS = 4


def show_solution(solution: Solution) -> None:
    """What to do comes first, then how sure that is, then the tables to act on."""
    show(solution._headline())
    show(f"{_standing(solution)}; the answer passed its check.")
    if solution.message:
        show(solution.message)
    shown = {name: table for name, table in solution._main_tables().items() if not table.empty}
    for name, table in shown.items():
        part = f" (the first {ROWS_SHOWN} of {len(table):,} rows)"
        show(f"\n{name}{part if len(table) > ROWS_SHOWN else ''}")
        head = table.head(ROWS_SHOWN)
        columns = [_as_texts(head[column]) for column in head]
        numeric = [i for i, dtype in enumerate(head.dtypes) if dtype.kind in "iuf"]
        show_table(list(map(str, head)), zip(*columns, strict=True), right=numeric)


def _standing(solution: Solution) -> str:
    seconds = "under 0.01" if solution.seconds < 0.01 else readable(solution.seconds, 2)
    found = f"by {solution.method} in {seconds} s"
    if solution.status == "optimal":
        return f"Proven optimal {found}"
    if solution.gap is None:
        return f"Found feasible {found}, with no proven bound"
    return f"Found feasible {found}, with a gap of {readable(100 * solution.gap, 2)}% to its bound"


def _as_texts(column: pd.Series) -> list[str]:
    """Numbers share their decimals, so that they line up. Dates are to the minute."""
    if column.dtype.kind == "M":
        minutes = column + pd.Timedelta(seconds=30)
        return ["" if pd.isna(cell) else f"{cell:%Y-%m-%d %H:%M %Z}".strip() for cell in minutes]
    if column.dtype.kind not in "iuf":
        return ["" if pd.isna(cell) else str(cell) for cell in column]
    places = decimal_places(column, _DIGITS)
    form = ".3g" if places is None else f"z,.{places}f"
    return ["" if math.isnan(cell) else format(cell, form) for cell in column]


def as_object(solution: Solution, with_tables: bool = True) -> dict[str, Any]:
    tables = solution.tables if with_tables else {}
    return {
        "status": solution.status,
        "objective": _plain(solution.objective),
        "bound": _plain(solution.bound),
        "method": solution.method,
        "seconds": solution.seconds,
        "tables": {name: _records(table) for name, table in tables.items()},
        "message": solution.message,
    }


def without_solution(method: str, seconds: float, message: str) -> dict[str, Any]:
    """The summary of an infeasible problem, in the form that a solution's summary has.

    Args:
        method: The method that was run.
        seconds: How long it ran.
        message: Why the problem has no solution.
    """
    return {
        "status": "infeasible",
        "objective": None,
        "bound": None,
        "method": method,
        "seconds": seconds,
        "tables": {},
        "message": message,
    }


def _records(table: pd.DataFrame) -> list[dict[str, Any]]:
    columns = [map(_plain, table[name].tolist()) for name in table]
    return [dict(zip(map(str, table), row, strict=True)) for row in zip(*columns, strict=True)]


def _plain(value: Any) -> Any:
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if value is None or isinstance(value, str | int):
        return value
    if pd.isna(value):
        return None
    if isinstance(value, datetime):
        return value.isoformat()
    return _plain(value.item()) if hasattr(value, "item") else str(value)
