"""Lines of a text file with more or fewer cells than the header.

One delimiter too few or too many moves every later value into the wrong column. But people also
leave empty cells off the end of a line, so a short one is refused only if its values look moved.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cache
from itertools import islice

from repro.errors import Fault
from repro.schema import Column
from repro.tables.cells.numbers import is_number
from repro.tables.layout.sheet import Sheet, quoted

_DELIMITER_NAMES = {",": "comma", ";": "semicolon", "\t": "tab", "|": "bar"}
_ROWS_SAMPLED = 1_000
_FEWEST_ROWS_TO_COMPARE = 2


def account_for_uneven_lines(sheet: Sheet, columns: Sequence[Column]) -> None:
    if not sheet.positions or not (sheet.lengths or sheet.overflow):
        return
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
    """Whether some value is unusual where it stands, and none is once a gap is put in."""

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
