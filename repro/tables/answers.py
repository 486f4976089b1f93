"""Reads the decisions of an answer, and nothing else that stands beside them.

An answer may come from any solver, so its costs, bounds and other columns are not believed. They
are left out without a note, although a problem's reader accounts for every cell.
"""

import json
import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from repro.errors import Fault, InputError
from repro.schema import Schema
from repro.schema.frozen import as_name
from repro.solution import Solution
from repro.tables.cells.columns import plain_name
from repro.tables.dialect import Dialect
from repro.tables.layout.arranging import arrange
from repro.tables.limits import refuse_bytes
from repro.tables.names import key
from repro.tables.reading import Data, Source, as_data, warn
from repro.tables.sources.finding import Found, find_pages
from repro.tables.sources.matching import match_tables
from repro.tables.writing import as_written_by_user


def read_answer(source: Source | Solution, schema: Schema, names: Iterable[Any] = ()) -> Data:
    """Read the tables of ``schema`` from any form that ``repro solve`` writes, or from Python.

    Args:
        source: The answer.
        schema: The tables of its decisions.
        names: Those that the problem uses. Reading tidies a name, such as by trimming its spaces,
            so these are given back the spelling that they have in the problem.

    Raises:
        InputError: With every fault found, by file, row and column.
    """
    found = _pages(source.tables if isinstance(source, Solution) else source, schema)
    wanted = set(map(key, schema.tables))
    named = [page for page in found.pages if key(page.name) in wanted]
    # A lone table need not bear its name. Nor can an answer be no table at all, however empty.
    if named:
        found.pages = named
    else:
        schema = replace(schema, optional=())
    match = match_tables(found, schema)
    warn(match.notes)
    data = as_data(arrange(match, schema, {}, is_answer=True), schema, Dialect())
    own = {name: name for name in map(as_name, names)}
    spelling = {as_written_by_user(plain_name(name).strip()): name for name in own} | own
    for table, columns in schema.tables.items():
        for cells in (data.tables[table][c.name] for c in columns if c.kind == "text"):
            cells[:] = [spelling.get(name, name) for name in map(as_written_by_user, cells)]
    return data


def _pages(source: Any, schema: Schema) -> Found:
    is_json = isinstance(source, str | os.PathLike) and Path(source).suffix.lower() == ".json"
    if not is_json or Path(source).is_dir():
        return find_pages(only_tables(source, schema), schema, None)
    content = only_tables(_parsed(Path(source)), schema)
    # A text would be taken for the name of another file.
    if not content or not isinstance(content, dict) or str in map(type, content.values()):
        message = f"it holds no answer; expected an object with {' and '.join(schema.tables)}"
        raise InputError(Fault(message, str(source)))
    found = find_pages(content, schema, None)
    pages = [replace(page, label=f"{source}, {page.label}") for page in found.pages]
    return replace(found, pages=pages, label=str(source))


def only_tables(source: Any, schema: Schema) -> Any:
    """Of a dictionary, such as ``repro solve --json`` prints, only the tables that are wanted."""
    if not isinstance(source, Mapping):
        return source
    source = source["tables"] if isinstance(source.get("tables"), Mapping) else source
    wanted = set(map(key, schema.tables))
    return {name: table for name, table in source.items() if key(name) in wanted} or source


def _parsed(path: Path) -> Any:
    try:
        refuse_bytes(path.stat().st_size, str(path))
        return json.loads(path.read_bytes())
    except OSError as error:
        raise InputError(Fault(error.strerror or str(error), str(path))) from None
    except json.JSONDecodeError as error:
        message = f"it is not valid JSON: {error.msg}"
        raise InputError(Fault(message, str(path), error.lineno, str(error.colno))) from None
    except (ValueError, RecursionError):
        raise InputError(Fault("it cannot be read as JSON", str(path))) from None
