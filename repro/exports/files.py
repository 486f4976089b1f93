"""Writes one table or figure, with its tags, in the format that the file's name asks for."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from repro import tables
from repro._support.atomic import write_text
from repro.errors import Fault, InputError
from repro.exports.typeset import TextTable, as_latex, as_markdown
from repro.ledger import published
from repro.papers.captioned import Captioned
from repro.papers.evidence import Evidence
from repro.papers.exhibits import (
    PRINTED,
    Exhibit,
    Illustration,
    Table,
    is_published,
    tags_in_words,
)

if TYPE_CHECKING:
    from matplotlib.figure import Figure

TABLE_SUFFIXES = (".csv", ".tex", ".md", ".xlsx")
FIGURE_SUFFIXES = (".pdf", ".svg", ".png", ".csv")


@dataclass(frozen=True)
class Shown(Captioned):
    """A table or a figure that can be written in any of its formats."""

    @staticmethod
    def data_behind(item: Illustration, figure: "Figure", evidence: Evidence) -> pd.DataFrame:
        """The values that a diagram or a map declares, or those on a chart's axes.

        Args:
            item: Which figure it is.
            figure: Its drawing.
            evidence: The results that it was drawn from.
        """
        from repro.exports.plotted import plotted_data

        return item.data(evidence) if item.data else plotted_data(figure)

    @property
    def tags_in_words(self) -> str:
        return tags_in_words(self.tags)

    @property
    def text(self) -> TextTable:
        """The values as they are shown. Those behind a figure get six digits."""
        table = self.exhibit
        if not isinstance(table, Table):
            table = Table(table.name, lambda _: self.frame, self.caption, ".6g")
        return TextTable(
            label=f"{self.topic}-{table.name}{'-printed' if PRINTED in self.tags else ''}",
            caption=f"{self.caption} {self.tags_in_words}".strip(),
            header=[str(name) for name in self.frame],
            rows=table.as_text(self.frame).to_numpy().tolist(),
            has_mathematics=table.holds == "notation",
        )

    def write(self, file: Path) -> None:
        match checked_suffix(self.exhibit, file):
            case ".csv":
                write_text(file, self._csv())
            case ".tex":
                write_text(file, as_latex(self.text))
            case ".md":
                write_text(file, as_markdown(self.text))
            case ".xlsx":
                about = pd.DataFrame({"about": [self.caption, self.tags_in_words]})
                sheets = {self.exhibit.name[:31]: self._numbers(), "about": about}
                tables.write(sheets, file, rounded=False)
            case _:
                from repro._support.style import save_figure

                assert self.figure is not None
                save_figure(self.figure, file)

    def write_all(self, folder: Path) -> None:
        """Write it under its own name, in each of its formats."""
        for suffix in suffixes_of(self.exhibit):
            self.write(folder / f"{self.exhibit.name}{suffix}")

    def _csv(self) -> str:
        """The headers are those of the published file, so that the two can be joined."""
        frame = self._values()
        if is_published(self.topic, self.exhibit.name):
            names = published(self.topic, self.exhibit.name).row_headers
            frame = frame.rename(columns={name: f"{name}:" for name in names})
        # A CSV file has no caption, and the tags must not be lost.
        if self.tags:
            frame = frame.assign(tags="; ".join(self.tags))
        text = frame.to_csv(index=False, lineterminator="\n")
        # Excel reads UTF-8 only behind a byte-order mark.
        return text if text.isascii() else f"\ufeff{text}"

    def _numbers(self) -> pd.DataFrame:
        """The frame, with the paper's printed text as numbers wherever it is a plain one."""
        return self.frame.map(_as_number) if PRINTED in self.tags else self._values()

    def _values(self) -> pd.DataFrame:
        if isinstance(self.exhibit, Table):
            return self.exhibit.naming_estimates(self.frame)
        return self.frame


shown = Shown.of


def suffixes_of(exhibit: Exhibit) -> tuple[str, ...]:
    return TABLE_SUFFIXES if isinstance(exhibit, Table) else FIGURE_SUFFIXES


def checked_suffix(exhibit: Exhibit, file: Path) -> str:
    """The file's suffix in lower case, if the table or figure can be written so."""
    *others, last = known = suffixes_of(exhibit)
    if file.suffix.lower() not in known:
        kind = "table" if isinstance(exhibit, Table) else "figure"
        message = f"the name of a {kind}'s file must end in {', '.join(others)} or {last}"
        raise InputError(Fault(message, str(file)))
    return file.suffix.lower()


def _as_number(cell: str) -> float | str:
    try:
        return float(cell.replace(",", "")) if ", " not in cell else cell
    except ValueError:
        return cell
