"""A solution as the terminal shows it: a readable summary, or one JSON object."""

import math
from datetime import datetime
from typing import Any

import pandas as pd

from repro.cli.terminal import show, show_table
from repro.solution import ROWS_SHOWN, Solution


def show_solution(solution: Solution) -> None:
    show(f"{solution}, in {solution.seconds:.2g} s; the answer passed its check")
    if solution.message:
        show(solution.message)
    for name, table in solution.tables.items():
        if table.empty:
            continue
        part = f" (the first {ROWS_SHOWN} of {len(table):,} rows; --out writes all)"
        show(f"\n{name}{part if len(table) > ROWS_SHOWN else ''}")
        head = table.head(ROWS_SHOWN)
        columns = [_as_texts(head[column]) for column in head]
        numeric = [i for i, dtype in enumerate(head.dtypes) if dtype.kind in "iuf"]
        show_table(list(map(str, head)), zip(*columns, strict=True), right=numeric)


def _as_texts(column: pd.Series) -> list[str]:
    """Numbers share their decimals, so that they line up: six digits for the largest."""
    if column.dtype.kind != "f":
        return ["" if pd.isna(cell) else str(cell) for cell in column]
    sizes = [abs(cell) for cell in column if math.isfinite(cell) and cell]
    places = max(5 - math.floor(math.log10(max(sizes, default=1))), 0)
    if places > 9:
        return ["" if math.isnan(cell) else f"{cell:.3g}" for cell in column]
    while places and all(round(size, places) == round(size, places - 1) for size in sizes):
        places -= 1
    return ["" if math.isnan(cell) else f"{cell:z,.{places}f}" for cell in column]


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
