"""What ``repro solve TOPIC --help`` adds: the topic's columns, settings, methods and options."""

import inspect
import re
from collections.abc import Callable, Iterator, Sequence
from importlib import import_module

from repro.cli.columns import plain_meaning, schema_of, when_empty
from repro.cli.solve import method_options
from repro.schema import Column

Rows = list[tuple[str, str]]

_READER_OPTIONS = [
    ("decimal", "point or comma"),
    ("date_order", "dmy or mdy"),
    ("encoding", "The encoding of the text files, such as cp1250"),
]


def answer_sections(topic: str) -> Iterator[tuple[str, Rows]]:
    """The tables of an answer, each with the columns that ``repro check`` reads."""
    for name, columns in import_module(f"repro.{topic}.schema").DECISIONS.tables.items():
        yield f"Columns of the answer's table {name}", _described(columns)


def sections(topic: str) -> Iterator[tuple[str, Rows]]:
    """Each section's title, and its names with their meanings."""
    package, schema = import_module(f"repro.{topic}"), schema_of(topic)
    for name, columns in schema.tables.items():
        optional = "optional " * (name in schema.optional)
        yield f"Columns of the {optional}table {name}", _described(columns)
    if schema.settings:
        yield "Settings, in the table settings or by --set", _described(schema.settings)
    arguments = _documented_arguments(package.solve)
    default, *others = package.METHODS
    choices = ", ".join([f"{default} (the default)", *others])
    yield "Methods", [("--method", f"{choices}. {arguments.get('method', '')}")]
    parameters = inspect.signature(package.solve).parameters
    options = [("--time-limit", arguments.get("time_limit", ""))]
    for name in method_options(package.solve):
        value = parameters[name].default
        usual = "" if value is None else f" [default: {str(value).lower()}]"
        options.append((f"--set {name}", arguments.get(name, "") + usual))
    yield "Options of the methods", options
    yield "For a file that has two readings, by --set", _READER_OPTIONS


def _described(columns: Sequence[Column]) -> Rows:
    rows = []
    for column in columns:
        empty = when_empty(column)
        notes = [column.unit_in_words, empty if "required" in empty else f"if empty: {empty}"]
        rows.append((column.name, f"{plain_meaning(column)} [{'; '.join(filter(None, notes))}]"))
    return rows


def _documented_arguments(function: Callable) -> dict[str, str]:
    """What the docstring says under ``Args``, as plain text."""
    block = (inspect.getdoc(function) or "").partition("Args:\n")[2].partition("\n\n")[0]
    entries = re.findall(r"^    (\w+): (.*(?:\n {8}.*)*)", block, flags=re.M)
    plain = {name: " ".join(text.replace("`", "").split()) for name, text in entries}
    return {name: text.removeprefix("One of METHODS. ") for name, text in plain.items()}
