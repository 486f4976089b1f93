"""Where the shipped data lives: inside the package in a wheel, beside it in a checkout."""

import csv
import io
import re
from pathlib import Path

from repro.errors import Fault, InputError

_PACKAGE = Path(__file__).parents[1]
ROOT = _PACKAGE / "data" if (_PACKAGE / "data").is_dir() else _PACKAGE.parent / "data"
_DECIMAL_COMMA = re.compile(r"[-−]?(0,\d+|[\d.]+,(\d{1,2}|\d{4,}))([eE][-+]?\d+)?%?")


def data_path(topic: str, *parts: str) -> Path:
    return ROOT.joinpath(topic, *parts)


def shipped_files(topic: str, *parts: str) -> list[Path]:
    """The tables in a folder and below it."""
    return files_below(data_path(topic, *parts), "*.csv")


def files_below(folder: Path, pattern: str) -> list[Path]:
    """Leaves out what a file manager or an editor put there, such as JupyterLab's checkpoints."""
    return sorted(
        file
        for file in folder.rglob(pattern)
        if not any(part.startswith((".", "~")) for part in file.relative_to(folder).parts)
    )


def read_rows(file: Path) -> list[tuple[int, list[str]]]:
    """The number and the cells of each row of a shipped table, whose first row is its header.

    A reviewer may have saved it again. So semicolons or tabs, a byte-order mark, empty rows and
    empty cells at the end of a row make no difference.
    """
    try:
        text = file.read_text(encoding="utf-8-sig")
    except UnicodeDecodeError:
        raise InputError(Fault("it is not UTF-8 text; save it as CSV UTF-8", str(file))) from None
    header = text.lstrip().partition("\n")[0]
    delimiter = max(",;\t", key=lambda mark: len(next(csv.reader([header], delimiter=mark))))
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, strict=True)
    try:
        rows = [(reader.line_num, row) for row in reader if any(map(str.strip, row))]
    except csv.Error as error:
        raise InputError(Fault(f"it is not CSV: {error}", str(file), reader.line_num)) from None
    if not rows:
        raise InputError(Fault("it is empty", str(file)))
    width = max(at for at, cell in enumerate(rows[0][1], start=1) if cell.strip())
    for number, row in rows:
        if any(map(str.strip, row[width:])):
            message = f"it has more cells than the {width} of the header"
            raise InputError(Fault(message, str(file), number))
        if delimiter != "," and (odd := next(filter(_DECIMAL_COMMA.fullmatch, row), None)):
            message = f"{odd!r} has a decimal comma; write a point, as the papers do"
            raise InputError(Fault(message, str(file), number))
    return [(number, row[:width] + [""] * (width - len(row))) for number, row in rows]
