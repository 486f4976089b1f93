"""A table or a figure with its caption and tags, for use away from its chapter."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Self

import pandas as pd

from repro.papers.evidence import Evidence
from repro.papers.exhibits import PRINTED, Exhibit, Illustration, Table, regenerate, with_tags
from repro.papers.paper import Paper

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Captioned:
    """A table or a figure that has been made.

    Attributes:
        topic: The paper that it belongs to.
        exhibit: Its name and layout.
        caption: What it shows.
        tags: What it rests on.
        frame: A table's values, or what `data_behind` gives for a figure.
        figure: The drawing, with the tags written on it, if it is a figure.
    """

    topic: str
    exhibit: Exhibit
    caption: str
    tags: tuple[str, ...]
    frame: pd.DataFrame
    figure: "Figure | None" = None

    @classmethod
    def of(cls, paper: Paper, name: str, evidence: Evidence, *, printed: bool = False) -> Self:
        """Make a table or a figure.

        Args:
            paper: The paper that has it.
            name: Its name, such as ``table-3``.
            evidence: The results to make it from.
            printed: Whether to give the paper's own table in place of ours.
        """
        exhibit = paper.exhibit(name)
        if printed:
            frame = paper.printed(name)
            return cls(paper.topic, exhibit, paper.printed_caption(name), (PRINTED,), frame)
        if isinstance(exhibit, Table):
            table = regenerate(exhibit.make, evidence)
            return cls(paper.topic, exhibit, exhibit.caption, table.tags, table.content)

        def draw(results: Evidence) -> tuple["Figure", pd.DataFrame]:
            figure = exhibit.draw(results)
            return figure, cls.data_behind(exhibit, figure, results)

        made = regenerate(draw, evidence)
        figure, data = made.content
        tagged = with_tags(figure, made.tags)
        return cls(paper.topic, exhibit, exhibit.caption, made.tags, data, tagged)

    @staticmethod
    def data_behind(item: Illustration, figure: "Figure", evidence: Evidence) -> pd.DataFrame:
        """No values. A subclass that writes a figure's values to a file finds them here.

        Args:
            item: Which figure it is.
            figure: Its drawing.
            evidence: The results that it was drawn from.
        """
        return pd.DataFrame()
