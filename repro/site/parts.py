"""The parts of pages that are generated, as Markdown."""

import math
from base64 import b64encode
from collections.abc import Callable, Sequence
from html import escape
from importlib import import_module

from repro.datafiles import data_path
from repro.style import png
from repro.tables import Column


def columns(topic: str) -> str:
    """A topic's input tables, from the schema that its reader uses."""
    schema = import_module(f"repro.{topic}.files").SCHEMA
    parts = [
        f"**`{name}`**{' (optional)' * (name in schema.optional)}\n\n{_described('Column', table)}"
        for name, table in schema.tables.items()
    ]
    if schema.settings:
        heading = "**`settings`**, with the columns `name` and `value`"
        parts.append(f"{heading}\n\n{_described('Name', schema.settings)}")
    return "\n\n".join(parts)


def _described(title: str, table: Sequence[Column]) -> str:
    rows = (f"| `{column.name}` | {column.meaning} | {_when_empty(column)} |" for column in table)
    return "\n".join([f"| {title} | Meaning | If empty |", "| --- | --- | --- |", *rows])


def _when_empty(column: Column) -> str:
    default = column.default
    if default is None:
        return "required"
    if isinstance(default, str):
        return default or "none"
    return "no limit" if math.isinf(default) else "none" if math.isnan(default) else f"{default:g}"


def example(topic: str) -> str:
    """The plot that the guide's commands draw."""
    package = import_module(f"repro.{topic}")
    problem = package.read(data_path(topic, "problems", "example"))
    image = b64encode(png(package.plot(problem, package.solve(problem)))).decode()
    alt = escape(f"The example's plot. {(package.plot.__doc__ or '').splitlines()[0]}")
    return f'<img src="data:image/png;base64,{image}" alt="{alt}">'


PARTS: dict[str, Callable[..., str]] = {"columns": columns, "example": example}
