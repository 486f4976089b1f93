"""Accounts for the cells that no known column took: those of uneven lines and of other columns.

In a text file, one delimiter too few or too many moves every later value into the wrong column. But
people also leave empty cells off the end of a line, so a short one is refused only if its values
look moved.
"""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cache
from itertools import islice, pairwise
from typing import Any

from repro.errors import Fault
from repro.schema import Column, Schema
from repro.schema.lookalikes import lookalike
from repro.tables.headers import known_headers
from repro.tables.layout.sheet import Sheet, quoted
from repro.tables.names import column_letters
from repro.tables.notation import is_number, looks_like_number

_DELIMITER_NAMES = {",": "comma", ";": "semicolon", "\t": "tab", "|": "bar"}
_ROWS_SAMPLED = 1_000
_FEWEST_ROWS_TO_COMPARE = 2


def account_for_strays(sheet: Sheet, columns: Sequence[Column], problem: Schema | None) -> None:
    """Give a note or a fault for whatever stands outside the known columns.

    Args:
        sheet: The table, without its remarks.
        columns: The known ones.
        problem: The problem that it is a table of, if a limit or a cost in it must not be dropped.
    """
    if not sheet.positions:
        return
    if sheet.lengths or sheet.overflow:
        _uneven_lines(sheet, columns)
    if sheet.others:
        _other_columns(sheet, columns, problem)


def _other_columns(sheet: Sheet, columns: Sequence[Column], problem: Schema | None) -> None:
    """Account for each column that is not a known one.

    Args:
        sheet: The table, which takes the notes and faults.
        columns: The columns that it may have.
        problem: The problem, if a limit or a cost must not be dropped from it.
    """
    absent = [c.name for c in columns if c.name not in sheet.positions and c.kind != "text"]
    for position, (header, cells) in sheet.others.items():
        if not header:
            _without_header(sheet, position, cells, absent)
    misspelt = {fault.column for fault in sheet.faults}
    ignored = {h: cells for h, cells in sheet.ignored.items() if repr(h) not in misspelt}
    for header, cells in list(ignored.items()):
        # A second version of a known column, as in other units, is no new limit.
        if (
            problem
            and not known_headers([header], columns)
            and _is_flagged(sheet, header, cells, problem)
        ):
            del ignored[header]
    if ignored:
        has_numbers = any(any(map(is_number, cells)) for cells in ignored.values())
        advice = f"; those that are absent take their defaults: {', '.join(absent)}"
        listed = ", ".join(map(repr, ignored))
        sheet.note(f"ignored the columns {listed}{advice if absent and has_numbers else ''}")


def _is_flagged(sheet: Sheet, header: str, cells: list[Any], problem: Schema) -> bool:
    """Refuse a column that holds a limit or a cost, and note one that may.

    Args:
        sheet: Takes the fault or the note.
        header: The column's header, which is not a known one.
        cells: Its cells.
        problem: All the columns that are known.
    """
    numbers = (cell for cell in cells if looks_like_number(cell))
    found = lookalike(header, (not re.search("[1-9]", str(cell)) for cell in numbers), problem)
    if found and found.is_certain:
        message = f"{found.message}. To solve the problem without it, start its header with #"
        sheet.faults.append(Fault(message, sheet.label, sheet.header_row, repr(header)))
    elif found:
        sheet.note(f"{found.message}, so the answer takes no account of it", repr(header))
    return found is not None


def _without_header(sheet: Sheet, position: int, cells: list[Any], absent: list[str]) -> None:
    """Refuse numbers that seem to have lost their header, and note anything else that has none.

    Args:
        sheet: The table, which takes the notes and faults.
        position: The column's place, from 0.
        cells: What it holds.
        absent: The known columns of numbers that the table lacks.
    """
    filled = [index for index, cell in enumerate(cells) if cell != ""]
    numbers = [cells[index] for index in filled if is_number(cells[index])]
    if not filled or (position < min(sheet.positions.values()) and _counts_rows(cells)):
        return
    column = column_letters(position)
    named = {*sheet.positions.values(), *(p for p, (header, _) in sheet.others.items() if header)}
    is_in_table = min(named) < position <= max(named) + 1
    if is_in_table and absent and 2 * len(numbers) >= len(cells):
        message = (
            f"it has numbers but no header, and these columns are absent: {', '.join(absent)}. "
            "Name it, or give it the header # to have it ignored"
        )
        sheet.faults.append(Fault(message, sheet.label, sheet.header_row, column))
    else:
        message = f"ignored {quoted(cells[index] for index in filled[:9])}, under no header"
        sheet.note(message, column, (sheet.rows[index] for index in filled))


def _counts_rows(cells: list[Any]) -> bool:
    """Whether the cells are the index that pandas and R write before the first column."""
    texts = [str(cell).removesuffix(".0") for cell in cells]
    return all(text.isdecimal() and len(text) < 10 for text in texts) and all(
        above < below for above, below in pairwise(map(int, texts))
    )


def _uneven_lines(sheet: Sheet, columns: Sequence[Column]) -> None:
    by_position = {sheet.positions[c.name]: c for c in columns if c.name in sheet.positions}
    width = 1 + max([*by_position, *(p for p, (header, _) in sheet.others.items() if header)])
    mark = _DELIMITER_NAMES.get(sheet.delimiter or "", "cell")
    usual = Counter(sheet.lengths.get(row) for row in sheet.rows).most_common(1)
    has_numbers = any(column.kind != "text" for column in by_position.values())
    ends_in_a_number = width - 1 in by_position and by_position[width - 1].kind != "text"
    # The last stop of a route has no leg, and is often typed without its empty cells.
    has_open_end = any(column.leads_onward for column in columns)
    usual_ranges = cache(lambda: _usual_ranges(sheet, by_position, width))
    refused = []
    for index, row in enumerate(sheet.rows):
        length, beyond = sheet.lengths.get(row), sheet.overflow.get(row)
        shape = f"it has {width + len(beyond) if beyond else length} cells under {width} headers"
        if beyond and not any(map(is_number, beyond)) and (ends_in_a_number or beyond[0] == ""):
            sheet.note(
                f"ignored {quoted(filter(None, beyond))}, beyond the last header", rows=[row]
            )
        elif beyond:
            advice = f"put quotes around a value that holds a {mark}, or add a header"
            refused.append((index, Fault(f"{shape}; {advice}", sheet.label, row)))
        elif length is None or not has_numbers:
            continue
        elif length == width - 1 and _fits_better_shifted(sheet, index, usual_ranges()):
            message = (
                f"{shape}, and its values suit the columns to their right: is a {mark} missing?"
            )
            refused.append((index, Fault(message, sheet.label, row)))
        elif length < width:
            sheet.doubts.setdefault(row, f"{shape}: is a {mark} missing?")
            if not (has_open_end and index == len(sheet.rows) - 1 and length < width - 1):
                effect = f"if a {mark} is missing, its values are in the wrong columns"
                sheet.note(f"{shape}, and the rest were read as empty; {effect}", rows=[row])
        elif length > width and length != usual[0][0]:
            sheet.doubts.setdefault(row, f"{shape}: is there a {mark} too many?")
            effect = f"if a {mark} too many stands before a value, that is in the wrong column"
            sheet.note(f"{shape}; {effect}", rows=[row])
    sheet.leave_out([index for index, _ in refused])
    sheet.faults += [fault for _, fault in refused]


def _usual_ranges(
    sheet: Sheet, by_position: Mapping[int, Column], width: int
) -> dict[str, tuple[float, float]]:
    """From half the least to twice the greatest size in each of the last columns of numbers.

    They come from the whole lines. There are none if such a line may leave the last cell empty.

    Args:
        sheet: The table.
        by_position: Its known columns, by their place from 0.
        width: The number of headers.
    """
    whole = (i for i, row in enumerate(sheet.rows) if sheet.lengths.get(row, width) >= width)
    sample = list(islice(whole, _ROWS_SAMPLED))
    ranges: dict[str, tuple[float, float]] = {}
    for position in reversed(range(width)):
        if position not in by_position or by_position[position].kind == "text":
            break
        name = by_position[position].name
        sizes = [s for i in sample if (s := _size(sheet.cells[name][i])) is not None]
        if not ranges and len(sizes) < max(len(sample) - 1, _FEWEST_ROWS_TO_COMPARE):
            break
        ranges[name] = min(sizes, default=0) / 2, max(sizes, default=0) * 2
    return dict(reversed(ranges.items()))


def _fits_better_shifted(
    sheet: Sheet, index: int, ranges: Mapping[str, tuple[float, float]]
) -> bool:
    """Whether some value is unusual where it stands, and none is once a gap is put in.

    Args:
        sheet: The table.
        index: The row's place among those that are kept.
        ranges: The usual sizes in its last columns.
    """

    def are_usual(sizes: Sequence[float | None]) -> bool:
        pairs = zip(sizes, ranges.values(), strict=False)
        return all(size is None or low <= size <= high for size, (low, high) in pairs)

    sizes = [_size(sheet.cells[name][index]) for name in ranges][:-1]
    shifted = ([*sizes[:gap], None, *sizes[gap:]] for gap in range(len(sizes)))
    return not are_usual(sizes) and any(map(are_usual, shifted))


def _size(cell: str) -> float | None:
    try:
        return abs(float(cell.replace(",", ".")))
    except ValueError:
        return None
