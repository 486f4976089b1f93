"""An example as a workbook to fill in, with a sheet that explains its columns."""

import csv
from datetime import datetime
from pathlib import Path
from typing import Any

import pandas as pd

from repro import tables
from repro.cli.columns import plain_meaning, schema_of, when_empty
from repro.cli.terminal import as_argument
from repro.schema import Column


def write_example_workbook(topic: str, sources: list[Path], story: str, destination: Path) -> None:
    """Write an example as a workbook with every table, column and setting, used by it or not.

    Args:
        topic: The topic whose schema gives the sheets and their columns.
        sources: The example's CSV files, one for each table that it fills.
        story: What the example is about, for the first sheet.
        destination: The workbook to write.
    """
    schema = schema_of(topic)
    given = {
        source.stem: list(csv.DictReader(source.read_text(encoding="utf-8").splitlines()))
        for source in sources
    }
    sheets = {tables.ABOUT_SHEET: pd.DataFrame(_about(topic, story, destination))}
    for name, columns in schema.tables.items():
        cells = {c.name: [_typed(c, r.get(c.name)) for r in given.get(name, [])] for c in columns}
        kinds = {
            c.name: "string" if c.kind == "text" else float for c in columns if c.kind != "time"
        }
        sheets[name] = pd.DataFrame(cells).astype(kinds)
    if schema.settings:
        values = {row["name"]: row["value"] for row in given.get("settings", [])}
        rows = [
            (c.name, _typed(c, values.get(c.name)), plain_meaning(c), c.unit_in_words)
            for c in schema.settings
        ]
        sheets["settings"] = pd.DataFrame(rows, columns=["name", "value", "meaning", "unit"])
    tables.write(sheets, destination, rounded=False)


def _typed(column: Column, text: str | None) -> Any:
    if not text or column.kind == "text":
        return text or None
    return datetime.fromisoformat(text) if ":" in text else float(text)


def _about(topic: str, story: str, destination: Path) -> list[dict[str, str]]:
    """The rows of the first sheet, which says how to use the workbook and explains each column.

    Args:
        topic: The topic whose columns are explained.
        story: What the example is about.
        destination: The workbook, which the suggested command names.
    """
    schema = schema_of(topic)
    command = f"repro solve {topic} {as_argument(destination.name)}"
    notes = [
        f"Put your own rows in the other sheets, save, and run: {command}",
        f"The example: {story}",
        "Where a unit below is a word such as time or money, use any one, the same throughout.",
    ]
    rows = [{"sheet": "", "column": "", "meaning": note} for note in notes]
    described = {**schema.tables, "settings": schema.settings}
    for name, columns in described.items():
        rows += [
            {
                "sheet": f"{name} (may stay empty)" if name in schema.optional else name,
                "column": column.name,
                "meaning": plain_meaning(column),
                "unit": column.unit_in_words,
                "if empty": when_empty(column),
            }
            for column in columns
        ]
    return rows
