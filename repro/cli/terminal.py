"""Text for the terminal. Results go to standard output, and messages to standard error."""

import json
import re
import shlex
import sys
from collections.abc import Collection, Iterable, Sequence
from typing import TextIO

_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def show(text: str = "") -> None:
    _write(text, sys.stdout)


def tell(text: str) -> None:
    _write(text, sys.stderr)


def show_json(content: object) -> None:
    print(json.dumps(content, allow_nan=False))


def show_table(
    header: Sequence[str], rows: Iterable[Sequence[str]], right: Collection[int] = ()
) -> None:
    """Print a table with its columns aligned.

    Args:
        header: The columns' names.
        rows: The cells, as text.
        right: The positions of the columns that hold numbers, and so are aligned to the right.
    """
    from rich.cells import cell_len

    lines = [[_inert(cell).replace("\n", " ") for cell in row] for row in (header, *rows)]
    widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
    for line in (lines[0], ["-" * width for width in widths], *lines[1:]):
        gaps = (" " * (width - cell_len(cell)) for cell, width in zip(line, widths, strict=True))
        padded = (gap + line[i] if i in right else line[i] + gap for i, gap in enumerate(gaps))
        show("  ".join(padded).rstrip())


def _inert(text: str) -> str:
    """Spell out the characters that a terminal would obey."""
    return _CONTROL.sub(lambda found: ascii(found[0])[1:-1], text)


def _write(text: str, stream: TextIO) -> None:
    encoding = stream.encoding or "utf-8"
    print(_inert(text).encode(encoding, "backslashreplace").decode(encoding), file=stream)


def as_argument(text: str, platform: str = sys.platform) -> str:
    """As it is typed at this system's prompt. Windows' own strips only double quotes."""
    if platform != "win32":
        return shlex.quote(text)
    return text if re.fullmatch(r"[\w.:\\/-]+", text) else f'"{text}"'
