"""Finds the header below any title, and collects the cells under it."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from typing import Any

from repro.errors import Fault
from repro.schema import Column
from repro.schema.units import parse_unit
from repro.tables.headers import HEADER_ROWS_SEARCHED, headers_of, known_headers
from repro.tables.layout.sheet import Sheet, quoted
from repro.tables.limits import MAX_COLUMNS, refuse_shape
from repro.tables.names import is_misspelt, likeness
from repro.tables.notation import looks_like_number
from repro.tables.sources.page import Grid, Markup

_ROWS_AT_ONCE = 512
# What pandas and polars call a column that has no header.
_NO_HEADER = re.compile(r"Unnamed: \d+(_level_\d+)?|__UNNAMED__\d+|_duplicated_\d+")


def gather(
    label: str,
    grid: Grid,
    columns: Sequence[Column],
    settings: Sequence[Column],
    may_be_empty: bool,
) -> Sheet:
    """All the rows below the header, blank ones too. A title that names a setting gets a note.

    Args:
        label: What messages call the table.
        grid: Its raw cells.
        columns: Those that it may have.
        settings: Those of the problem, which do not belong in a title.
        may_be_empty: Whether it may have nothing at all, not even a header.
    """
    sheet = Sheet(label, grid.delimiter, in_workbook=grid.markup is not None)
    rows = iter(grid.rows)
    head = [_stripped(row) for row in islice(rows, HEADER_ROWS_SEARCHED)]
    _lower_merged_headers(head, grid.markup, columns)
    scores = [known_headers(cells, columns) for cells in head]
    if may_be_empty and len(head) < HEADER_ROWS_SEARCHED and not any(map(_trimmed_length, head)):
        if grid.delimiter:
            sheet.note("the file is empty")
        return sheet
    if cause := _why_no_header(head, max(scores, default=0), columns):
        sheet.faults.append(Fault(cause, label))
        return sheet
    top = scores.index(max(scores))
    sheet.header_row = grid.first_row + top
    header = ["" if _NO_HEADER.fullmatch(str(cell)) else cell for cell in head[top]]
    refuse_shape(1, _trimmed_length(header), label)
    header = header[:MAX_COLUMNS]
    if _has_bare_names(header, head[top + 1 : top + 2], columns):
        header[0] = columns[0].name
        sheet.note(f"the names under no header were read as the column {header[0]}")
    _place_columns(sheet, header, columns)
    body = _by_column(sheet, chain(head[top + 1 :], rows), header)
    sheet.cells = {name: body[position] for name, position in sheet.positions.items()}
    sheet.others = {
        position: (str(header[position]), cells)
        for position, cells in enumerate(body)
        if position not in sheet.positions.values()
        and (header[position] != "" or cells.count("") < len(cells))
    }
    for row, cells in enumerate(head[:top], start=grid.first_row):
        _account_for_title(sheet, row, cells, columns, settings)
    if top:
        _take_units_above(sheet, head[top - 1], columns)
    if grid.markup:
        _apply_markup(sheet, grid.markup, body, columns)
    return sheet


def _stripped(cells: Sequence[Any]) -> list[Any]:
    return [cell.strip() if isinstance(cell, str) else cell for cell in cells]


def _trimmed_length(cells: Sequence[Any]) -> int:
    return max((place for place, cell in enumerate(cells, start=1) if cell != ""), default=0)


def _why_no_header(head: list[list[Any]], most_known: int, columns: Sequence[Column]) -> str | None:
    """The reason why no row can be the header, or None if one can.

    Args:
        head: The first rows, among which the header is sought.
        most_known: The most columns that any of them names.
        columns: Those that the table may have.
    """
    if most_known > 1:
        return None
    firsts = [next((cell for cell in cells if cell != ""), "") for cells in head]
    if any(known_headers(re.split("[,;\t|]", str(cell)), columns) > 1 for cell in firsts):
        return "the headers are all in one cell; split each line into columns, and save again"
    if known_headers(firsts, columns) > 2:
        return "the headers run down a column; transpose the table, so that they stand in a row"
    expected = ", ".join(column.name for column in columns if column.required)
    return None if most_known else f"found no header row; expected the columns {expected}"


def _has_bare_names(header: list[Any], below: list[list[Any]], columns: Sequence[Column]) -> bool:
    """Whether the rows are named as by the index of a DataFrame, which has no header.

    Args:
        header: The cells of the header row.
        below: The row under it, if there is one.
        columns: Those that the table may have.
    """
    first = below[0][0] if below and below[0] else ""
    is_lacking = columns[0].kind == "text" and not known_headers(header, columns[:1])
    return is_lacking and header[0] == "" and first != "" and not looks_like_number(first)


def _lower_merged_headers(
    head: list[list[Any]], markup: Markup | None, columns: Sequence[Column]
) -> None:
    """In a header of two rows, a cell that spans both belongs with the lower one.

    Args:
        head: The first rows, among which the header is sought.
        markup: What a workbook shows besides its values.
        columns: Those that the table may have.
    """
    for top, left, bottom, _ in markup.merged if markup else ():
        is_inside = top < bottom < len(head) and left < len(head[top])
        if is_inside and all(
            known_headers(row, columns) for row in ([head[top][left]], head[bottom])
        ):
            head[bottom][left], head[top][left] = head[top][left], ""


def _place_columns(sheet: Sheet, header: Sequence[Any], columns: Sequence[Column]) -> None:
    """Find each column's position, and refuse one that is missing, repeated or misspelt.

    Args:
        sheet: The table, which takes the notes and faults.
        header: The cells of the header row.
        columns: The columns that it may have.
    """

    def refuse(column: str, message: str) -> None:
        sheet.faults.append(Fault(message, sheet.label, sheet.header_row, column))

    headings = list(map(headers_of(columns).read, header))
    exact = {heading.column for heading in headings if heading and heading.exact}
    unknown = []
    for position, (cell, heading) in enumerate(zip(header, headings, strict=True)):
        if heading is None or (heading.column in exact and not heading.exact):
            unknown += [str(cell)] if cell != "" and not str(cell).startswith("#") else []
        elif heading.column in sheet.positions:
            refuse(heading.column, "the header appears twice")
        else:
            sheet.positions[heading.column] = position
            if heading.unit:
                sheet.state_unit(heading.column, heading.unit, sheet.header_row)
    absent = [column for column in columns if column.name not in sheet.positions]
    for other in unknown:
        meant = max(absent, key=lambda column: likeness(other, column.name), default=None)
        if meant and is_misspelt(other, meant.name):
            absent.remove(meant)
            advice = "To have the column ignored, start its header with #"
            refuse(repr(other), f"did you mean {meant.name!r}? {advice}")
    for column in absent:
        if column.required:
            refuse(column.name, "the column is missing")


def _by_column(sheet: Sheet, rows: Iterator[Sequence[Any]], header: list[Any]) -> list[list[Any]]:
    """Turn rows into columns, keeping track of the lines that are too long or too short.

    Args:
        sheet: Takes the rows' numbers, and what is uneven about them.
        rows: All those below the header.
        header: The cells of the header row.
    """
    width, named_width = len(header), _trimmed_length(header)
    body: list[list[Any]] = [[] for _ in header]
    while batch := list(islice(rows, _ROWS_AT_ONCE)):
        first = sheet.header_row + 1 + len(sheet.rows)
        sheet.rows += range(first, first + len(batch))
        refuse_shape(len(sheet.rows), width, sheet.label)
        for place in (place for place, cells in enumerate(batch) if len(cells) != width):
            cells = list(batch[place])
            if sheet.delimiter:
                sheet.lengths[first + place] = len(cells)
            if len(cells) > width:
                if _trimmed_length(beyond := _stripped(cells[named_width:])):
                    sheet.overflow[first + place] = beyond[: _trimmed_length(beyond)]
                del cells[named_width:]
            batch[place] = cells + [""] * (width - len(cells))
        for column, cells_below in zip(body, zip(*batch, strict=True), strict=True):
            column += _stripped(cells_below)
    return body


def _account_for_title(
    sheet: Sheet, row: int, cells: list[Any], columns: Sequence[Column], settings: Sequence[Column]
) -> None:
    """Sorting a sheet with its header leaves data above it, which must not pass for a title.

    Args:
        sheet: The table, which takes the notes and faults.
        row: The number of a row above the header.
        cells: What that row holds.
        columns: The columns that it may have.
        settings: Those that the problem has.
    """
    filled = [cell for cell in cells if cell != ""]
    under = {name: cells[place] for name, place in sheet.positions.items() if place < len(cells)}
    numbers = sum(looks_like_number(under.get(c.name, "")) for c in columns if c.kind != "text")
    is_complete = all(under.get(c.name, "") != "" for c in columns if c.default is None)
    if not filled or str(filled[0]).startswith("#"):
        return
    if known_headers(filled[:1], settings) and len(filled) > 1:
        message = "was read as a title; a setting belongs in the table settings, below its header"
        sheet.note(f"row {row}, {quoted(filled)}, {message}")
    elif numbers > 1 or (numbers and is_complete and not str(filled[0]).endswith(":")):
        message = "was read as a title, as it stands above the header; if it is data, move it down"
        sheet.note(f"row {row}, {quoted(filled)}, {message}")


def _take_units_above(sheet: Sheet, cells: list[Any], columns: Sequence[Column]) -> None:
    """Units may stand over their headers. A row with other words there is a title.

    Args:
        sheet: The table, which takes the notes and faults.
        cells: The row just above the header.
        columns: The columns that it may have.
    """
    places = {c.name: sheet.positions[c.name] for c in columns if c.unit and c.name in sheet.cells}
    above = {name: str(cells[place]) for name, place in places.items() if place < len(cells)}
    above = {name: unit.strip("()[]") for name, unit in above.items()}
    if any(parse_unit(unit) is None for unit in above.values()):
        return
    for name, unit in above.items():
        # A word such as Weekly or Containers may as well head a group of columns.
        if parse_unit(unit) and re.fullmatch("[A-Z][a-z]{2,}", unit):
            sheet.note(f"{unit!r}, above the header, was read as a title and not as a unit", name)
        elif parse_unit(unit):
            sheet.state_unit(name, unit, sheet.header_row - 1)


def _apply_markup(
    sheet: Sheet, markup: Markup, body: list[list[Any]], columns: Sequence[Column]
) -> None:
    """Fill merged cells, take units from formats, and note what is hidden or doubtful.

    Args:
        sheet: The table, which takes the notes and faults.
        markup: What a workbook shows besides its values.
        body: The cells below the header, by position.
        columns: The columns that it may have.
    """
    at = {sheet.positions[c.name]: c for c in columns if c.name in sheet.positions}
    _fill_merged(sheet, markup, body, at)
    sheet.total_rows = {row + 1 for row in markup.total_rows}
    advice = "but read like the rest; delete what should not count"
    sheet.note(f"hidden, {advice}", rows=(row + 1 for row in markup.hidden_rows))
    for position in sorted(markup.hidden_columns & at.keys()):
        sheet.note(f"the column is hidden, {advice}", at[position].name)
    for (row, position), doubt in markup.doubtful.items():
        if position in at:
            sheet.note(doubt, rows=[row + 1])
    for (row, position), unit in markup.units.items():
        if position in at and row >= sheet.header_row:
            sheet.state_unit(at[position].name, unit, row + 1)
    shown = (signs for p, signs in markup.currencies.items() if p in at and "{money}" in at[p].unit)
    if len(currencies := sorted(set(chain(*shown)))) > 1:
        sheet.note(f"the cells show {' and '.join(currencies)}, but were read as one currency")


def _fill_merged(
    sheet: Sheet, markup: Markup, body: list[list[Any]], at: dict[int, Column]
) -> None:
    """Give each cell of a merged block the value that the block shows.

    Args:
        sheet: The table, which takes the notes and faults.
        markup: What a workbook shows besides its values.
        body: The cells below the header, by position.
        at: The known columns, by position.
    """
    filling = []
    for top, left, bottom, right in markup.merged:
        first, last = top - sheet.header_row, min(bottom - sheet.header_row, len(sheet.rows) - 1)
        if not (0 <= first <= last and left < len(body)):
            continue
        value = body[left][first]
        # Words across several columns are a remark, where a number or a date holds for each.
        across = range(left, right + 1) if looks_like_number(value) else [left]
        for position in (position for position in across if position in at):
            for index in range(first, last + 1):
                shown = "" if at[position].counts_once and index > first else value
                body[position][index] = value if (position, index) == (left, first) else ""
                filling.append((position, index, first, shown))
    # A row with nothing of its own only gives height to the one above it.
    used = {i for _, i, first, _ in filling if i == first or any(body[p][i] != "" for p in at)}
    for position, index, first, shown in filling:
        if index in used:
            body[position][index] = shown
            if index > first and shown != "" and at[position].kind != "text":
                message = "a merged cell gives its value to each of its rows"
                sheet.note(message, at[position].name, (sheet.rows[first], sheet.rows[index]))
