"""The five clean problems as rows of text, ways to save them, and what reading then gives."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from datetime import datetime, timedelta
from functools import cache
from importlib import import_module
from pathlib import Path
from xml.sax.saxutils import escape, quoteattr

import numpy as np
from openpyxl import Workbook

from repro import InputError, InputWarning

PROBLEMS = Path(__file__).parents[1] / "released" / "5ad006a" / "problems"
# Each topic's main table.
MAIN = {
    "speed": "route",
    "maintenance": "groups",
    "flows": "arcs",
    "pipeline": "segments",
    "containers": "ports",
}


@dataclass
class Table:
    """Rows, with what a workbook may add. A merged block is (top, left, bottom, right), from 0."""

    rows: list
    merged: list = field(default_factory=list)
    hidden_rows: list = field(default_factory=list)
    hidden: bool = False

    def column(self, name):
        return self.rows[0].index(name)

    def put(self, row, name, value):
        self.rows[row][self.column(name)] = value


@dataclass
class Outcome:
    problem: object
    notes: str
    error: str

    @property
    def said(self):
        return f"{self.notes}\n{self.error}"


def clean_tables(topic):
    return {
        file.stem: Table(list(csv.reader(file.read_text(encoding="utf-8").splitlines())))
        for file in sorted((PROBLEMS / topic).iterdir())
    }


def schema_of(topic):
    return import_module(f"repro.{topic}.schema").SCHEMA


def attempt(topic, source, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        try:
            problem, error = import_module(f"repro.{topic}").read(source, **options), ""
        except InputError as refusal:
            problem, error = None, str(refusal)
    # A test's own name is part of its folder's, and must not pass for a cause.
    folder = str(source if source.is_dir() else source.parent) if isinstance(source, Path) else "\0"
    notes = "\n".join(str(note.message) for note in caught)
    return Outcome(problem, notes.replace(folder, ""), error.replace(folder, ""))


def contents(value):
    """All that a problem holds, to twelve digits."""
    if hasattr(value, "__dataclass_fields__"):
        return {part.name: contents(getattr(value, part.name)) for part in fields(value)}
    if isinstance(value, Mapping):
        return {name: contents(part) for name, part in value.items()}
    if isinstance(value, np.ndarray | list | tuple):
        return list(map(contents, value.tolist() if isinstance(value, np.ndarray) else value))
    return f"{value:.12g}" if isinstance(value, int | float) else value


@cache
def clean(topic):
    return contents(attempt(topic, PROBLEMS / topic).problem)


def assert_clean(topic, outcome, note=None):
    """The clean problem was read, with this note or else with none."""
    assert not outcome.error
    assert contents(outcome.problem) == clean(topic)
    assert note in outcome.notes if note else not outcome.notes


def sums(table, label):
    """A row of totals for the table."""
    header, *rows = table.rows
    numeric = [all(re.fullmatch(r"[-\d.]*", row[i]) for row in rows) for i in range(len(header))]
    cells = [
        f"{sum(float(r[i] or 0) for r in rows):.10g}" if n else "" for i, n in enumerate(numeric)
    ]
    return [label, *cells[1:]]


def typed(cell):
    """A cell as a spreadsheet holds it."""
    try:
        return float(cell) if isinstance(cell, str) and cell[-1:].isdigit() else cell
    except ValueError:
        return cell


def as_csv(table, delimiter=",", ending="\n"):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=ending).writerows(table.rows)
    return text.getvalue()


def save_csv(tables, folder, delimiter=",", ending="\n", encoding="utf-8"):
    for name, table in tables.items():
        (folder / f"{name}.csv").write_bytes(as_csv(table, delimiter, ending).encode(encoding))
    return folder


def as_workbook(tables):
    book = Workbook()
    book.remove(book.active)
    for name, table in tables.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if table.hidden else "visible"
        for row in table.rows:
            sheet.append([None if cell == "" else typed(cell) for cell in row])
        for top, left, bottom, right in table.merged:
            sheet.merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
        for row in table.hidden_rows:
            sheet.row_dimensions[row + 1].hidden = True
    return book


def save_xlsx(tables, folder):
    as_workbook(tables).save(folder / "problem.xlsx")
    return folder / "problem.xlsx"


def rewrite(file, change):
    """Change the XML of a saved workbook."""
    with zipfile.ZipFile(file) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    with zipfile.ZipFile(file, "w") as archive:
        for name, text in parts.items():
            archive.writestr(name, change(text))
    return file


def save_strict(tables, folder):
    def strict(text):
        for old, new in (
            ("spreadsheetml/2006/main", "spreadsheetml/main"),
            ("officeDocument/2006/relationships", "officeDocument/relationships"),
        ):
            text = text.replace(f"schemas.openxmlformats.org/{old}", f"purl.oclc.org/ooxml/{new}")
        return text

    return rewrite(save_xlsx(tables, folder), strict)


def _ods_cell(table, row, column):
    cell, spans = typed(table.rows[row][column]), ""
    for top, left, bottom, right in table.merged:
        if (top, left) == (row, column):
            spans = (
                f' table:number-rows-spanned="{bottom - top + 1}"'
                f' table:number-columns-spanned="{right - left + 1}"'
            )
        elif top <= row <= bottom and left <= column <= right:
            return "<table:covered-table-cell/>"
    if cell == "":
        return f"<table:table-cell{spans}/>"
    if isinstance(cell, datetime):
        kind = f'office:value-type="date" office:date-value="{cell.isoformat()}"'
    elif isinstance(cell, timedelta):
        hours, seconds = divmod(round(cell.total_seconds()), 3600)
        elapsed = f"PT{hours:02d}H{seconds // 60:02d}M{seconds % 60:02d}S"
        kind = f'office:value-type="time" office:time-value="{elapsed}"'
    elif not isinstance(cell, str):
        kind = f'office:value-type="float" office:value="{cell!r}"'
    elif cell.startswith("="):
        return f'<table:table-cell table:formula="of:{cell}"/>'
    elif cell.startswith("#") and cell.endswith("!"):
        kind = 'office:value-type="string" office:string-value="" calcext:value-type="error"'
    else:
        kind = 'office:value-type="string"'
    return (
        f"<table:table-cell{spans} {kind}><text:p>{escape(str(cell))}</text:p></table:table-cell>"
    )


def save_ods(tables, folder):
    """As LibreOffice does, it fills each sheet out with runs of empty cells."""
    sheets = ""
    for name, table in tables.items():
        style = "hidden" if table.hidden else "shown"
        sheets += f'<table:table table:name={quoteattr(name)} table:style-name="{style}">'
        for row, cells in enumerate(table.rows):
            hiding = ' table:visibility="collapse"' * (row in table.hidden_rows)
            sheets += f"<table:table-row{hiding}>"
            sheets += "".join(_ods_cell(table, row, column) for column in range(len(cells)))
            sheets += '<table:table-cell table:number-columns-repeated="999"/></table:table-row>'
        sheets += (
            '<table:table-row table:number-rows-repeated="1040000">'
            '<table:table-cell table:number-columns-repeated="1024"/>'
            "</table:table-row></table:table>"
        )
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "style")
    )
    styles = "".join(
        f'<style:style style:name="{name}" style:family="table">'
        f'<style:table-properties table:display="{shown}"/></style:style>'
        for name, shown in (("shown", "true"), ("hidden", "false"))
    )
    with zipfile.ZipFile(folder / "problem.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces} "
            'xmlns:calcext="urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0">'
            f"<office:automatic-styles>{styles}</office:automatic-styles><office:body>"
            f"<office:spreadsheet>{sheets}</office:spreadsheet></office:body>"
            "</office:document-content>",
        )
    return folder / "problem.ods"
