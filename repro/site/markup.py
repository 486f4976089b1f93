"""Small pieces of HTML.

JupyterLab loads no stylesheet, so each piece carries the little style that it needs there.
In the site, ``book/_static/book.css`` adds to that, and overrides it for dark mode.
"""

import math
import re
from collections.abc import Iterable, Sequence
from html import escape, unescape

from repro.papers.exhibits import OWN_RUN, RECORDED, TAG_MEANINGS

BOOKS, OWN_INPUTS = "the book's", "your inputs"
_MIXED = "your run, beside the book's records"
_MEANINGS = TAG_MEANINGS | {
    BOOKS: "from the book's own results, which your change did not reach",
    OWN_INPUTS: "computed from the inputs that you changed",
    "arithmetic": "it only sets the paper's printed numbers against each other",
}
# Of middle brightness, so that they show on JupyterLab's light and dark grounds alike.
_COLOURS = {
    "reproduced": "#128a62",
    "replicated": "#1f82c0",
    "calibrated": "#b57d00",
    "erratum": "#d55e00",
    "differs": "#b9609a",
    "untestable": "#858a90",
}
_TAG = "border:1px solid;border-radius:4px;font-size:0.8em;padding:0 4px;white-space:nowrap"
# What fits across a desktop's page, and what a column's padding takes, in characters.
_PAGE_WIDTH, _PADDING = 104, 2
# A column with a longer cell than this holds sentences, which may wrap.
_LONGEST_NUMBER = 28


def block(*parts: str) -> str:
    return f'<div class="repro tex2jax_ignore mathjax_ignore">\n{"".join(parts)}</div>'


def badge(text: str, colour: str) -> str:
    """A word or two, after a dot in the colour of the verdict named."""
    dot = f'<span class="dot" style="color:{_COLOURS[colour]}" aria-hidden="true">●&nbsp;</span>'
    return f'<strong class="verdict {colour}">{dot}{escape(text)}</strong>'


def margin_line(colour: str) -> str:
    """The style of a block with a line down its side, in the colour of the verdict named."""
    return f"border-left:3px solid {_COLOURS[colour]};margin:8px 0;padding-left:10px"


def tags(labels: Iterable[str]) -> str:
    """What a result rests on. A reader's own results are never simply called recorded."""
    texts = list(labels)
    if OWN_RUN in texts and RECORDED in texts:
        texts = [text for text in texts if text not in (OWN_RUN, RECORDED)] + [_MIXED]
    return "".join(map(_tag, texts))


def _tag(text: str) -> str:
    hint = f' title="{escape(_MEANINGS[text])}"' if text in _MEANINGS else ""
    return f' <span class="tag" style="{_TAG}"{hint}>{escape(text, quote=False)}</span>'


def paragraph(text: str, lead: str = "") -> str:
    opening = f"<strong>{escape(lead)}</strong> " if lead else ""
    return f"<p>{opening}{escape(text)}</p>\n" if text else ""


def legend(text: str, labels: Iterable[str] = ()) -> str:
    content = f"{escape(text)}{tags(labels)}".strip()
    return f'<p class="legend">{content}</p>\n' if content else ""


def folded(summary: str, *parts: str) -> str:
    return f"<details><summary>{summary}</summary>\n{''.join(parts)}</details>\n"


def numeric_columns(rows: Sequence[Sequence[str]], keys: int) -> list[int]:
    """The columns after the first ``keys`` that hold numbers, or a few words in place of some."""
    return [
        index
        for index, column in enumerate(zip(*rows, strict=True))
        if index >= keys
        and max(map(len, column)) <= _LONGEST_NUMBER
        and any(re.match(r"(about )?\W*\d", cell) for cell in column)
    ]


def table(
    header: Sequence[str], rows: Iterable[Sequence[str]], numeric: Iterable[int] = (), keys: int = 1
) -> str:
    """A table whose cells are HTML. Only numeric cells keep to one line.

    One that is too wide for the page is cut into several.

    Args:
        header: The columns' titles.
        rows: The cells of each row.
        numeric: The positions of the columns to align on the right.
        keys: How many columns name the rows. Each piece of a cut table repeats them.
    """
    lines, right = [list(row) for row in rows], set(numeric)
    widths = [
        _PADDING + max([_width(title, True), *(_width(row[i], i not in right) for row in lines)])
        for i, title in enumerate(header)
    ]
    return "".join(
        _table(header, lines, right, [*range(keys), *columns]) for columns in _cut(widths, keys)
    )


def _width(cell: str, wraps: bool) -> int:
    """The characters in the longest piece that cannot be broken."""
    text = unescape(re.sub(r"<[^>]+>", "", cell.replace("<br>", "\n")))
    return max(map(len, re.split(r"[ \n]" if wraps else r"\n", text)))


def _cut(widths: list[int], keys: int) -> list[range]:
    """The fewest runs of columns, of about equal length, that each fit beside the keys."""
    room, count = _PAGE_WIDTH - sum(widths[:keys]), len(widths) - keys
    runs = [range(0)]
    for pieces in range(1, count + 1):
        size = math.ceil(count / pieces)
        runs = [range(at, min(at + size, len(widths))) for at in range(keys, len(widths), size)]
        if all(sum(widths[i] for i in run) <= room for run in runs):
            break
    return runs


def _table(
    header: Sequence[str], rows: list[list[str]], right: set[int], columns: list[int]
) -> str:
    """One piece of a table that may have been cut.

    Args:
        header: The titles of all the columns.
        rows: All the cells of each row.
        right: The positions of the columns of numbers.
        columns: The positions of the columns in this piece.
    """

    def line(cells: Sequence[str], tag: str) -> str:
        kinds = {True: 'class="number"', False: 'style="text-align:left"'}
        parts = (f"<{tag} {kinds[i in right]}>{cells[i]}</{tag}>" for i in columns)
        return f"<tr>{''.join(parts)}</tr>\n"

    body = "".join(line(row, "td") for row in rows)
    return (
        '<div class="scroll" tabindex="0"><table style="margin-left:0">\n'
        f"<thead>{line(header, 'th')}</thead>\n<tbody>\n{body}</tbody></table></div>\n"
    )
