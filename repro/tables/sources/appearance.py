"""What the cells of a sheet show that their bare values do not, in any format of workbook."""

import re
from dataclasses import dataclass, field
from typing import Any

from repro.schema.units import parse_unit
from repro.tables.sources.page import Grid, Markup, Unusable

Cell = tuple[int, int]
# In [$€-407] and [$-409], the dollar sign only opens the code of a locale.
_CURRENCY = re.compile(r"\[\$([^-\]]+)|(?<!\[)([$€£¥])")


@dataclass(frozen=True)
class Style:
    """What matters of a cell's format.

    Attributes:
        digits: The length to which zeros pad a whole number, so that 7 shows as the name 007.
        unit: The unit that is shown after the number.
        struck: Whether the cell is struck through.
        clock: Whether a colon is put into a whole number, so that 1830 shows as 18:30.
        currency: The sign or the code of a currency that is shown.
    """

    digits: int = 0
    unit: str = ""
    struck: bool = False
    clock: bool = False
    currency: str = ""

    @classmethod
    def of(cls, number_format: str, struck: bool) -> "Style":
        shown = re.fullmatch(
            r'(?:General|[#0.,]+)((?:"[^"]*"|\\.| )+)', number_format.split(";")[0]
        )
        unit = re.sub(r'["\\]', "", shown[1]).strip() if shown else ""
        # A currency is no stated unit, as a format often lends one to cells that hold no money.
        measures = any(atom.dimension != "money" for atom in parse_unit(unit) or ())
        digits = len(number_format) if re.fullmatch("00+", number_format) else 0
        clock = bool(re.fullmatch("[#0]+:[#0]{2}", re.sub(r'["\\]', "", number_format)))
        currency = "".join(next(iter(_CURRENCY.findall(number_format)), ()))
        return cls(digits, unit if measures else "", struck, clock, currency)


@dataclass
class Appearance:
    """Cells are given by row and column, from 0. ``styles`` holds only those that matter."""

    markup: Markup = field(default_factory=Markup)
    unusable: dict[Cell, Unusable] = field(default_factory=dict)
    styles: dict[Cell, Style] = field(default_factory=dict)

    def applied_to(self, rows: list[list[Any]]) -> Grid:
        if self.unusable:
            height, width = (max(places) + 1 for places in zip(*self.unusable, strict=True))
            rows += ([] for _ in range(height - len(rows)))
            width = max(width, len(rows[0]))
            for cells in rows:
                cells += [""] * (width - len(cells))
        for (row, column), style in self.styles.items():
            value = rows[row][column] if row < len(rows) and column < len(rows[row]) else ""
            if style.struck and value != "":
                self.markup.doubtful[row, column] = "struck through, but read like the rest"
            if type(value) is float or type(value) is int:
                rows[row][column] = self._as_shown(value, (row, column), style)
        for (row, column), cell in self.unusable.items():
            rows[row][column] = cell
        return Grid(rows, markup=self.markup)

    def _as_shown(self, number: float, cell: Cell, style: Style) -> float | str:
        """The number, or its text where the format changes its meaning. Its units are kept.

        Args:
            number: What the cell stores.
            cell: Its row and column.
            style: Its format.
        """
        if style.currency:
            self.markup.currencies.setdefault(cell[1], set()).add(style.currency)
        if style.unit:
            self.markup.units[cell] = style.unit
        if style.clock and float(number).is_integer():
            return "{}:{:02d}".format(*divmod(int(number), 100))
        if style.digits and float(number).is_integer():
            return f"{int(number):0{style.digits}d}"
        return number
