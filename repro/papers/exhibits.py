"""A paper's tables and figures, each made by one function from the experiments' results.

The notebooks, the site's downloads and ``repro show`` all call that function, through `regenerate`.
"""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextvars import Context
from copy import copy
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Generic, Literal, TypeVar

import pandas as pd

from repro._support.datafiles import data_path
from repro.ledger import published
from repro.papers.evidence import Evidence
from repro.runner.fits import watching_fits

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FITTED, RECORDED, OWN_RUN, PRINTED = "fitted input", "recorded", "your run", "as printed"
TAG_MEANINGS = {
    FITTED: "an input was chosen to meet the paper's results",
    RECORDED: "read from a stored run, and not computed now",
    OWN_RUN: "computed from your own run, whose sizes may differ from those in the caption",
    PRINTED: "the authors' values, and not ours",
}
ESTIMATED = "estimated"
_STRIP_INCHES = 0.2

# One format for all floats, one for each column, or a function of the row and the column's name.
Formats = str | Mapping[str, str] | Callable[[Mapping[str, Any], str], str]
Content = TypeVar("Content")


class _Numbered:
    name: str

    @property
    def number(self) -> int | None:
        """Its number in the paper, or None for one of our own."""
        found = re.fullmatch(r"(?:table|figure)-(\d+)", self.name)
        return int(found[1]) if found else None


@dataclass(frozen=True)
class Table(_Numbered):
    """A table of a chapter.

    Attributes:
        name: ``table-3`` for the paper's Table 3, or words for one of our own.
        make: Gives its values, as numbers wherever they are numbers, and NaN for an empty cell. If
            ``published/`` has a file of this name, the frame begins with that file's columns,
            those that name the rows included, and with its rows. More of either may follow.
        caption: What it shows, in plain text, beginning with the paper's number if it has one.
        formats: How to write floats: a specification such as ``",.2f"``, or a template such as
            ``"about {:,.0f}"``. The word "about" marks an estimate.
        holds: ``results`` that we computed, the paper's ``inputs``, or its ``notation`` in our
            words. Text between dollar signs is mathematics in a table of notation, and only there.
    """

    name: str
    make: Callable[[Evidence], pd.DataFrame]
    caption: str
    formats: Formats = ""
    holds: Literal["results", "inputs", "notation"] = "results"

    def as_text(self, frame: pd.DataFrame) -> pd.DataFrame:
        """Each cell of one of its frames, as it is shown."""
        rows = [
            [self._text({str(name): cell for name, cell in row.items()}, str(c)) for c in row]
            for row in frame.to_dict("records")
        ]
        return pd.DataFrame(rows, columns=frame.columns, dtype=object)

    def naming_estimates(self, frame: pd.DataFrame) -> pd.DataFrame:
        """One of its frames, with a last column that names each row's estimates, if it has any.

        An estimate is marked by its format, which a file of plain numbers would lose.
        """
        is_number = frame.map(lambda cell: not isinstance(cell, str)).to_numpy(bool)
        is_marked = self.as_text(frame).map(lambda cell: cell.startswith("about ")).to_numpy(bool)
        names = ["; ".join(map(str, frame.columns[row])) for row in is_number & is_marked]
        return frame.assign(**{ESTIMATED: names}) if any(names) else frame

    def _text(self, row: Mapping[str, Any], column: str) -> str:
        value = row[column]
        if pd.isna(value):
            return ""
        if isinstance(value, str | bool):
            return str(value)
        if callable(self.formats):
            form = self.formats(row, column)
        elif isinstance(self.formats, str):
            form = self.formats if isinstance(value, float) else ""
        else:
            form = self.formats.get(column, "")
        if "{" in form:
            return form.format(value)
        if not form and isinstance(value, float):
            raise ValueError(f"give the column {column!r} of {self.name} a format")
        # The z keeps a small negative number from showing as -0.00.
        return format(value, f"z{form}" if re.fullmatch(r",?\.\d+[efg%]", form) else form)


@dataclass(frozen=True)
class Illustration(_Numbered):
    """A figure of a chapter.

    Attributes:
        name: ``figure-2`` for the paper's Figure 2, or words for one of our own.
        draw: Draws it.
        caption: What it shows, in plain text, beginning with the paper's number if it has one.
        alt: What a reader who cannot see it should know.
        data: The values behind a diagram or a map. For a chart they are read off its axes.
    """

    name: str
    draw: Callable[[Evidence], "Figure"]
    caption: str
    alt: str
    data: Callable[[Evidence], pd.DataFrame] | None = None


Exhibit = Table | Illustration


@dataclass(frozen=True)
class Regenerated(Generic[Content]):
    """A frame or a figure, with the tags that say what it rests on: see `TAG_MEANINGS`."""

    content: Content
    tags: tuple[str, ...]


def regenerate(make: Callable[[Evidence], Content], evidence: Evidence) -> Regenerated[Content]:
    """Call a table's ``make`` or a figure's ``draw``, and note what it reads.

    A user's own results take the place of ours at whatever size they were run.
    """
    watched = copy(evidence)
    watched.sources_read, watched.own_at_any_size = set(), True

    def tagged() -> Regenerated[Content]:
        with watching_fits() as fits:
            content = make(watched)
        read = watched.sources_read
        if "own" in read and isinstance(content, pd.DataFrame) and content.empty:
            raise LookupError("the run has none of the table's rows")
        applies = {FITTED: bool(fits), RECORDED: "recorded" in read, OWN_RUN: "own" in read}
        return Regenerated(content, tuple(tag for tag in applies if applies[tag]))

    # In a context of its own, so that the caller is not marked by the fits as well.
    return Context().run(tagged)


def tags_in_words(tags: Iterable[str]) -> str:
    return " ".join(f"{tag.capitalize()}: {TAG_MEANINGS[tag]}." for tag in tags)


def with_tags(figure: "Figure", tags: Sequence[str]) -> "Figure":
    """Write the tags in a strip along a figure's edge, for when it goes without its caption."""
    if tags:
        width, height = figure.get_size_inches()
        figure.set_size_inches(width, height + _STRIP_INCHES)
        strip = _STRIP_INCHES / (height + _STRIP_INCHES)
        # A legend of the whole figure stays at its edge, so one at the foot sends the strip up.
        at_top = any(key.get_window_extent().y0 < figure.bbox.height / 4 for key in figure.legends)
        if engine := figure.get_layout_engine():
            engine.set(rect=(0, 0 if at_top else strip, 1, 1 - strip))  # type: ignore[call-arg]
        middle = 1 - strip / 2 if at_top else strip / 2
        figure.text(0.005, middle, tags_in_words(tags), size=6, color="#555555", va="center")
    return figure


def printed_frame(topic: str, name: str) -> pd.DataFrame:
    """A table of the paper in the layout of ours, with every cell as the text that it prints."""
    table = published(topic, name)
    rows = [
        [*names, *(table[row, c].text if (row, c) in table else "" for c in table.columns)]
        for row, names in table.row_names.items()
    ]
    return pd.DataFrame(rows, columns=[*table.row_headers, *table.columns], dtype=object)


def is_published(topic: str, name: str) -> bool:
    """Whether the paper's own values of this table are at hand."""
    return data_path(topic, "published", f"{name}.csv").is_file()
