"""Sets a table of text as LaTeX or Markdown. No character of a cell is read as a command."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from textwrap import wrap

_NUMBER = re.compile(r"(about |at least |at most |[≈<>≤≥] ?)?[-−+]?[\d.,/]+([eE][-+]?\d+)?[%×*†]?")
_MATHEMATICS = re.compile(r"(\$[^$]+\$)")
_BARE_BAR, _VERT = re.compile(r"(?<!\\)\|"), r"\\vert "

_IN_TEXT = {
    **{letter: f"\\{letter}" for letter in "#$%&_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    # At the start of a row, these would be read as an option of the line break before it.
    "[": "{[}",
    "*": "{*}",
    "°": r"\textdegree{}",
    "§": r"\S{}",
    "†": r"\dag{}",
    "–": "--",
    "—": "---",
    "…": r"\dots{}",
    "‘": "`",
    "’": "'",
    "“": "``",
    "”": "''",
    "\u00a0": "~",
    "\n": " ",
}
_IN_MATHEMATICS = {
    **{letter: letter for letter in "<>|"},
    "−": "-",
    "′": "'",
    "×": r"\times",
    "·": r"\cdot",
    "±": r"\pm",
    "≈": r"\approx",
    "≤": r"\le",
    "≥": r"\ge",
    "≠": r"\ne",
    "→": r"\to",
    "∞": r"\infty",
    "∫": r"\int",
    "∈": r"\in",
    "√": r"\surd",
    "µ": r"\mu",
}
_SCRIPTS = {"<super>": "^", "<sub>": "_"}
_GREEK = re.compile(r"GREEK (SMALL|CAPITAL) LETTER (\w+)")
# Roughly how many characters fill a line of an article in each size of type.
_SIZES = {r"\small": 75, r"\footnotesize": 85, r"\scriptsize": 100, r"\tiny": 130}
# In these sizes a table is short of room, so its columns stand closer together.
_CROWDED = (r"\scriptsize", r"\tiny")
# A column with longer text than this is set as a paragraph.
_LONGEST_UNWRAPPED = 30


@dataclass(frozen=True)
class TextTable:
    """A table whose values have been formatted.

    Attributes:
        label: A name to refer to it by.
        caption: What it shows, and what it rests on.
        header: The columns' names.
        rows: The cells.
        has_mathematics: Whether text between dollar signs is LaTeX, to be left as it is.
    """

    label: str
    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    has_mathematics: bool = False

    @property
    def columns(self) -> list[list[str]]:
        return [[row[place] for row in self.rows] for place in range(len(self.header))]

    @property
    def numeric(self) -> list[int]:
        """The places of the columns that hold mostly numbers, and so are aligned to the right."""
        filled = ([cell for cell in column if cell] for column in self.columns)
        return [
            place
            for place, cells in enumerate(filled)
            if 2 * sum(bool(_NUMBER.fullmatch(cell)) for cell in cells) > len(cells)
        ]

    def length(self, text: str) -> int:
        """Roughly how many characters wide a cell is once it is set."""
        if not self.has_mathematics:
            return len(text)
        return len(_MATHEMATICS.sub(lambda found: _letters(found[0]), text))

    def escaped(self, text: str, escape: Callable[[str], str]) -> str:
        parts = _MATHEMATICS.split(text) if self.has_mathematics else [text]
        return "".join(part if place % 2 else escape(part) for place, part in enumerate(parts))


def as_markdown(table: TextTable) -> str:
    def line(cells: Sequence[str]) -> str:
        # A bar ends a cell even within mathematics.
        texts = (table.escaped(cell, _markdown) for cell in cells)
        return f"| {' | '.join(_BARE_BAR.sub(_VERT, text) for text in texts)} |"

    numeric = table.numeric
    rule = ["--:" if place in numeric else "---" for place in range(len(table.header))]
    lines = [line(table.header), f"| {' | '.join(rule)} |", *map(line, table.rows)]
    return "\n".join([table.escaped(table.caption, _markdown), "", *lines, ""])


def as_latex(table: TextTable) -> str:
    """A floating table for pdfLaTeX, in the largest type in which it should fit the line."""

    def line(cells: Sequence[str]) -> str:
        return " & ".join(cells) + r" \\"

    numeric = table.numeric
    widths = [max(map(table.length, column), default=0) for column in table.columns]
    titles = [_title_lines(name, width) for name, width in zip(table.header, widths, strict=True)]
    widths = [max([width, *map(len, lines)]) for width, lines in zip(widths, titles, strict=True)]
    sides = ["r" if place in numeric else "l" for place in range(len(widths))]
    needed = sum(min(width, _LONGEST_UNWRAPPED) + 2 for width in widths)
    size = next((size for size, room in _SIZES.items() if needed <= room), r"\tiny")
    header = [
        _stacked([table.escaped(part, _latex) for part in lines], side)
        for lines, side in zip(titles, sides, strict=True)
    ]
    # The document numbers its own tables, so the paper's number is named as the paper's.
    caption = re.sub(r"^(Table \d+)\.", r"The paper's \1, regenerated.", table.caption)
    return "\n".join(
        [
            rf"% Needs \usepackage{{booktabs{',amsmath,amssymb' * table.has_mathematics}}}",
            r"\begin{table}[htbp]",
            rf"\caption{{{table.escaped(caption, _latex)}}}",
            rf"\label{{tab:{table.label}}}",
            rf"\centering{size}\setlength{{\tabcolsep}}{{{2 if size in _CROWDED else 3}pt}}",
            rf"\begin{{tabular}}{{@{{}}{_column_types(widths, sides, _SIZES[size])}@{{}}}}",
            r"\toprule",
            line(header),
            r"\midrule",
            *(line([table.escaped(cell, _latex) for cell in row]) for row in table.rows),
            r"\bottomrule",
            r"\end{tabular}",
            r"\end{table}",
            "",
        ]
    )


def _letters(mathematics: str) -> str:
    """A letter for each symbol of a formula, and none for its accents, braces and the like."""
    return re.sub(r"\\[a-zA-Z]+", "x", re.sub(r"\\[a-zA-Z]+\{|[${}^_]", "", mathematics))


def _title_lines(name: str, width: int) -> list[str]:
    """A column's name, broken into lines no wider than its cells, where its words allow."""
    if "$" in name:
        return [name]
    return wrap(name, max(width, 9), break_long_words=False, break_on_hyphens=False)


def _stacked(lines: list[str], side: str) -> str:
    if len(lines) < 2:
        return "".join(lines)
    stack = r" \\ ".join(lines)
    return rf"\begin{{tabular}}[b]{{@{{}}{side}@{{}}}}{stack}\end{{tabular}}"


def _column_types(widths: list[int], sides: list[str], room: int) -> str:
    """LaTeX's column types. Columns of long text share the width that the others leave.

    Args:
        widths: The length of each column's longest text, in characters.
        sides: The type that each column has if it is not wrapped, such as ``l`` or ``r``.
        room: The number of characters that fit across the page.
    """
    long = sum(width for width in widths if width > _LONGEST_UNWRAPPED)
    # Two characters more are kept back, since capitals are wider than the average letter.
    left = room - (sum(widths) - long) - 2 * len(widths) - 2
    return "".join(
        side
        if width <= _LONGEST_UNWRAPPED or long <= left
        else rf"p{{{max(left * width / long / room, 0.1):.2f}\linewidth}}"
        for width, side in zip(widths, sides, strict=True)
    )


def _markdown(text: str) -> str:
    return re.sub(r"[\\`*_\[\]<>|$&~]", r"\\\g<0>", text.replace("\n", " "))


def _latex(text: str) -> str:
    if _NUMBER.fullmatch(text):
        text = text.replace("-", "−")
    return "".join(map(_latex_letter, text))


def _latex_letter(letter: str) -> str:
    if letter in _IN_TEXT:
        return _IN_TEXT[letter]
    if letter in _IN_MATHEMATICS:
        return f"${_IN_MATHEMATICS[letter]}$"
    kind = unicodedata.decomposition(letter).partition(" ")[0]
    if kind in _SCRIPTS:
        plain = unicodedata.normalize("NFKC", letter).replace("−", "-")
        return f"${{}}{_SCRIPTS[kind]}{{{plain}}}$"
    if greek := _GREEK.fullmatch(unicodedata.name(letter, "")):
        name = greek[2].lower().replace("lamda", "lambda")
        return f"$\\{name if greek[1] == 'SMALL' else name.capitalize()}$"
    return letter
