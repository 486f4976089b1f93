"""Takes out the rows that hold no data: blanks, comments, footnotes, units and repeated headers."""

import re
from collections.abc import Collection, Sequence
from typing import Any

from repro.errors import Fault
from repro.schema import Column
from repro.schema.frozen import as_name
from repro.schema.units import parse_unit
from repro.tables.headers import headers_of, known_headers
from repro.tables.layout.sheet import Sheet, quoted
from repro.tables.notation import PLACEHOLDERS, is_called_total, is_number, looks_like_number

_FOOTNOTE = re.compile(
    r"(?i)[*†‡¹²³(\[©]|//|--|\d\) |.*[:：](\s|$)|(notes?|sources?|remarks?|comments?|nb)\b\W*(\s|$)"
)
_RULE = re.compile(r"[-–—=_*`~. ]+")
_FEWEST_WORDS_OF_PROSE = 3
_LONGEST_FOOTER = 20


def leave_out_remarks(
    sheet: Sheet, columns: Sequence[Column], referred_to: Collection[str], keep_blanks: bool = False
) -> None:
    """Take the rows that hold no data out of a sheet.

    Args:
        sheet: All the rows below the header. It takes a note on each that could be missed.
        columns: Those of its table.
        referred_to: The names that other tables expect here, which are no remarks.
        keep_blanks: Whether the rows with nothing in them stay.
    """
    if not sheet.cells:
        return
    present = [column for column in columns if column.name in sheet.cells]
    measured = [column.name for column in present if column.kind != "text"]
    wordy: Sequence[int] = range(len(sheet.rows))
    for name in measured:
        cells = sheet.cells[name]
        wordy = [index for index in wordy if not looks_like_number(cells[index])]
    # A footnote such as "Printed:, 2026-03-01" has a number where the data have theirs.
    footer = range(max(len(sheet.rows) - _LONGEST_FOOTER, 0), len(sheet.rows))
    rows = _Rows(sheet, present, referred_to, set(wordy))
    for index in sorted({*wordy, *footer, *range(min(len(sheet.rows), 1))}):
        rows.judge(index)
    for index in rows.blank if keep_blanks else ():
        rows.left_out.remove(index)
        sheet.lengths.pop(sheet.rows[index], None)  # An empty line lacks no delimiter.
    sheet.leave_out(rows.left_out)
    _note_commented_data(sheet, present)


class _Rows:
    """Judges rows from the top down. ``wordy`` holds the indices of those without a number."""

    def __init__(
        self, sheet: Sheet, columns: list[Column], referred_to: Collection[str], wordy: set[int]
    ) -> None:
        """Begin with no row left out.

        Args:
            sheet: The table, which takes the notes and faults.
            columns: The known columns that it has.
            referred_to: The names that other tables expect here.
            wordy: The indices of the rows without a number.
        """
        self.sheet, self.columns, self.referred_to, self.wordy = sheet, columns, referred_to, wordy
        self.measured = [column for column in columns if column.kind != "text"]
        self.left_out: set[int] = set()
        self.blank: set[int] = set()

    def judge(self, index: int) -> None:
        sheet, row = self.sheet, self.sheet.rows[index]
        own = {column.name: sheet.cells[column.name][index] for column in self.columns}
        filled = sheet.filled(index)
        is_wordy = index in self.wordy
        if not filled:
            self.blank.add(index)
        elif is_wordy and str(filled[0]).startswith("#") and not self._is_name(filled):
            pass
        elif all(cell == "" for cell in own.values()):
            if any(c[index] != "" and not h.startswith("#") for h, c in sheet.others.values()):
                sheet.note(f"left out row {row}, {quoted(filled)}, which is beside the table")
        elif is_wordy and known_headers(own.values(), self.columns) == len(own) > 1:
            self._repeat_header(row, own)
        elif len(self.left_out) == index and self._states_units(own):
            self._take_units(row, own)
        elif is_wordy and len(self.left_out) == index and self._describes(own, filled):
            sheet.note(f"left out row {row}, {quoted(filled)}, as a second header")
        elif self.measured and self._is_remark(index, own, filled):
            sheet.note(f"left out row {row}, {quoted(filled)}, as a remark")
        else:
            if is_wordy and self.measured:
                self._doubt(index, filled)
            return
        self.left_out.add(index)

    def _take_units(self, row: int, own: dict[str, Any]) -> None:
        for column in (column for column in self.measured if own[column.name] != ""):
            self.sheet.state_unit(column.name, str(own[column.name]).strip("()[]"), row)

    def _is_name(self, filled: list[Any]) -> bool:
        return as_name(filled[0]) in self.referred_to

    def _repeat_header(self, row: int, own: dict[str, Any]) -> None:
        sheet, headers = self.sheet, headers_of(self.columns)
        sheet.note("left out the rows that repeat the header, and read on below them")
        for name, heading in zip(own, map(headers.read, own.values()), strict=True):
            if heading and heading.column != name:
                message = f"row {row} repeats the header in another order; keep to one"
                sheet.faults.append(Fault(message, sheet.label))
                return
            if heading and heading.unit:
                sheet.state_unit(name, heading.unit, row)

    def _describes(self, own: dict[str, Any], filled: list[Any]) -> bool:
        """Whether each column has words of its own, as where an export gives a name and a label."""
        words = {own[column.name] for column in self.measured} - PLACEHOLDERS - {""}
        return len(words) == len(self.measured) > 2 and not self._is_name(filled)

    def _states_units(self, own: dict[str, Any]) -> bool:
        cells = [own[column.name] for column in self.measured]
        units = [cell for cell in cells if isinstance(cell, str) and parse_unit(cell)]
        return bool(units) and not any(map(looks_like_number, set(cells) - set(units)))

    def _is_remark(self, index: int, own: dict[str, Any], filled: list[Any]) -> bool:
        """Whether a row is a rule, a footnote or prose, and no data.

        Args:
            index: The row's place among those that are kept.
            own: Its cells in the known columns.
            filled: All that it holds, from left to right.
        """
        if all(_RULE.fullmatch(str(cell)) for cell in filled) and not self._is_name(filled):
            return True
        words = [filled[0], *(cell for cell in filled[1:] if cell not in PLACEHOLDERS)]
        if self._is_name(words) or not isinstance(words[0], str):
            return False
        if words[0] in PLACEHOLDERS:
            return False
        is_footnote = bool(_FOOTNOTE.match(words[0]))
        is_incomplete = any(c.default is None and own[c.name] == "" for c in self.columns)
        is_past_the_end = self._is_past_the_end(index)
        if index not in self.wordy:
            is_label = words[0].endswith(":") and not any(map(is_number, words))
            is_no_data = is_incomplete or is_past_the_end or is_label
            return is_footnote and len(words) <= 3 and is_no_data
        if is_past_the_end or (is_footnote and not self._ends_the_way(index)):
            return True
        if self._ends_the_way(index):
            return False
        # A row of a route that lacks its numbers is a stop, unless it cannot be one.
        is_prose = len(words[0].split()) >= _FEWEST_WORDS_OF_PROSE
        if any(column.leads_onward for column in self.columns) and not is_incomplete:
            return len(words[0].split()) > _FEWEST_WORDS_OF_PROSE + 1
        is_set_apart = index - 1 in self.left_out
        return is_prose or (is_set_apart and (len(words) == 1 or self._is_last(index)))

    def _is_last(self, index: int) -> bool:
        """Whether no row below it holds a number."""
        return all(below in self.wordy for below in range(index + 1, len(self.sheet.rows)))

    def _goes_on_above(self, index: int) -> bool | None:
        """Whether the row of data above leads to another. None if the table is not of that kind."""
        onward = [self.sheet.cells[c.name] for c in self.columns if c.leads_onward]
        kept = (i for i in range(index - 1, -1, -1) if onward and i not in self.left_out)
        above = next((i for i in kept if not is_called_total(self.sheet.filled(i)[0])), None)
        if above is None:
            return None
        return looks_like_number(onward[0][above]) and onward[0][above] not in (0, "0")

    def _is_past_the_end(self, index: int) -> bool:
        is_footer = index >= len(self.sheet.rows) - _LONGEST_FOOTER
        if not is_footer or self._goes_on_above(index) is not False:
            return False
        onward = next(self.sheet.cells[c.name] for c in self.columns if c.leads_onward)
        return not any(map(looks_like_number, onward[index + 1 :]))

    def _ends_the_way(self, index: int) -> bool:
        """Whether it is where the row above leads, which may need no more than a name."""
        needs_numbers = any(column.default is None for column in self.measured)
        return not needs_numbers and bool(self._goes_on_above(index)) and self._is_last(index)

    def _doubt(self, index: int, filled: list[Any]) -> None:
        row = self.sheet.rows[index]
        if len(filled) > 1 and index - 1 in self.blank:
            self.sheet.doubts[row] = "if another table starts here, give it its own sheet or file"
        elif len(filled) == 1 and not self._is_name(filled):
            self.sheet.doubts[row] = f"if {quoted(filled)} is a remark, start it with #"
        looks_apart = _FOOTNOTE.match(str(filled[0])) or index - 1 in self.blank
        if looks_apart and self._ends_the_way(index):
            message = f"{quoted(filled)} was read as data, since the row above leads on to it"
            self.sheet.note(message, rows=[row])


def _note_commented_data(sheet: Sheet, columns: Sequence[Column]) -> None:
    """People put # before a row to set it aside, but #1 and #2 are names too."""
    first = min(columns, key=lambda column: sheet.positions[column.name])
    cells = sheet.cells[first.name] if first.kind == "text" else []
    marked = [i for i, cell in enumerate(cells) if type(cell) is str and cell[:1] == "#"]
    if marked and not all(cells[index][1:2].isdigit() for index in marked):
        message = f"{cells[marked[0]]!r} was read as a name; to leave a row of data out, delete it"
        sheet.note(message, first.name, (sheet.rows[index] for index in marked))
