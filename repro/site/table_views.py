"""A chapter's table beside the printed one, with the ticks of the tests that apply to it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from repro._support import style
from repro.errors import InputError
from repro.ledger import Cell, published
from repro.papers.evidence import Evidence
from repro.papers.exhibits import OWN_RUN, Exhibit, Regenerated, Table, is_published, regenerate
from repro.papers.paper import Paper
from repro.site import exhibit_views
from repro.site.findings import Findings, judge_apart


@dataclass(frozen=True)
class TableViews:
    """Lays out the tables of one paper.

    Attributes:
        paper: Whose tables they are.
        evidence: The book's own results.
        findings: The book's own verdicts.
    """

    paper: Paper
    evidence: Evidence
    findings: Findings

    def grids(
        self, table: Table, made: Regenerated, on: Evidence | None, checks: Sequence[Cell]
    ) -> str:
        """Our table with its ticks, and the printed one unless ours only repeats it.

        Args:
            table: Which table it is.
            made: Its values and tags.
            on: The reader's run, if there is one.
            checks: The cell's own tests, which take the place of the claims'.
        """
        frame, printed, marks, books_rows = made.content, None, {}, []
        if is_published(self.paper.topic, table.name):
            printed = published(self.paper.topic, table.name)
            if table.holds == "results":
                tests = checks or self._tests_of(table, on if OWN_RUN in made.tags else None)
                marks = exhibit_views.marks_for(frame, printed, tests)
            elif exhibit_views.repeats(frame, printed):
                printed = None
        if OWN_RUN in made.tags:
            in_the_book = regenerate(table.make, self.evidence).content
            books = {*table.as_text(in_the_book).itertuples(index=False)}
            rows = table.as_text(frame).itertuples(index=False)
            books_rows = [at for at, row in enumerate(rows) if row in books]
        return exhibit_views.grids(table, frame, printed, marks, books_rows)

    def _tests_of(self, table: Table, on: Evidence | None) -> list[Cell]:
        entries = [e for e in self.findings.all() if exhibit_views.tested_cells([e], table.name)]
        if on:
            entries = [judge_apart(self.paper, entry.claim, on)[0] for entry in entries]
        return exhibit_views.tested_cells(entries, table.name)


def look_alike(exhibit: Exhibit, first: Any, second: Any) -> bool:
    """Whether two versions of a table or a figure look alike.

    Args:
        exhibit: What both are versions of.
        first: The cell's, which may be of the wrong type.
        second: The book's.
    """
    kind = pd.DataFrame if isinstance(exhibit, Table) else Figure
    if not issubclass(given := type(first), kind):
        raise InputError(f"{exhibit.name} needs a {kind.__name__}, not a {given.__name__}")
    if isinstance(exhibit, Table):
        return exhibit.as_text(first).equals(exhibit.as_text(second))
    return style.png(first) == style.png(second)
