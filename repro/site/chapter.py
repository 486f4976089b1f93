"""What a notebook calls to run a paper's experiments, and to show its code, tables and verdicts."""

from base64 import b64encode
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from copy import copy
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from repro._support import style
from repro.errors import InputError
from repro.ledger import Cell, Finding, PrintedTable, published
from repro.ledger.entries import Entry
from repro.ledger.published import title_of
from repro.papers.evidence import Evidence
from repro.papers.exhibits import (
    OWN_RUN,
    RECORDED,
    Exhibit,
    Illustration,
    Regenerated,
    Table,
    regenerate,
)
from repro.papers.paper import load_paper
from repro.runner import Experiment
from repro.runner.experiment import DEFAULT_SEED
from repro.site import (
    comparisons,
    exhibit_views,
    frames,
    markup,
    prose,
    reruns,
    shell,
    sliders,
    sources,
    verdicts,
)
from repro.site.findings import Findings, claim_named, judge_apart
from repro.site.provenance import provenance_of
from repro.site.table_views import TableViews, look_alike

Compared = Cell | Finding | Iterable[Cell]


class _Value(str):
    """Our value for a claim's cell, which knows what it rests on."""

    labels: list[str]


class Chapter:
    """Shows one paper's tables, figures and verdicts, as text that is the same on every run.

    Whatever rests on a fitted input, a record or the reader's run is tagged so: see `provenance`.

    Attributes:
        paper: The paper's experiments, claims, tables and figures.
        evidence: The book's own results: ``evidence[experiment]``.
        last: The DataFrame or the Figure that was shown last.
    """

    def __init__(self, topic: str) -> None:
        self.paper = load_paper(topic)
        shell.shorten_errors(shell.current())
        self._cell = provenance_of(shell.current(), Chapter)
        self.evidence = Evidence()
        self.evidence.sources_read = self._cell.sources_read
        self.last: Any = None
        self._findings = Findings(self.paper, self.evidence)
        self._shown: dict[str, Any] = {}

    def printed(self, name: str = "text") -> PrintedTable:
        """A table of the paper as printed, or by default what its prose says."""
        return published(self.paper.topic, name)

    def run(
        self, *experiments: Experiment, seed: int = DEFAULT_SEED, full: bool = False, **changes: Any
    ) -> Evidence:
        """The book's evidence, with these experiments run for a seed and settings.

        The book's own seed and settings give its own results, from the cache or the record. Any
        others are computed here. If that is interrupted, the same call goes on where it stopped.

        Args:
            *experiments: What to run.
            seed: The seed from which every task takes its own.
            full: Whether to start from the full profile's settings, as a timed experiment does.
            **changes: Settings, as ``repro run --list`` names them.
        """
        evidence = copy(self.evidence)
        evidence.own = reruns.results_of(reruns.changed_jobs(experiments, seed, full, changes))
        evidence.profile = "full" if full else "quick"
        return evidence

    def show(
        self,
        name: str,
        computed: pd.DataFrame | Figure | None = None,
        *,
        on: Evidence | None = None,
        checks: Iterable[Compared] = (),
    ) -> None:
        """A table or a figure, by default from the book's results.

        Args:
            name: As ``repro show`` lists it, such as ``table-3``.
            computed: The frame or the figure, where the cell has made it from inputs of its own.
            on: The reader's results, from `run`.
            checks: Tests of a computed frame's values, for ticks that follow a change.
        """
        exhibit = self.paper.exhibit(name)
        made = regenerate(_maker(exhibit), on or self.evidence)
        if computed is not None and not look_alike(exhibit, computed, made.content):
            made = Regenerated(computed, (*self._cell.labels, markup.OWN_INPUTS))
        changed = not {OWN_RUN, markup.OWN_INPUTS}.isdisjoint(made.tags)
        labels = [*made.tags, *[markup.BOOKS] * bool(on and on.own and not changed)]
        caption = exhibit_views.caption(exhibit, labels)
        footer = exhibit_views.footer(self.paper.topic, exhibit, changed)
        if isinstance(exhibit, Illustration):
            _picture(style.png(made.content), exhibit.alt)
            shell.show(f'<div data-figure="{exhibit.name}">\n', caption, footer, "</div>")
        elif exhibit.holds == "notation":
            shell.show(f'<div data-table="{exhibit.name}">\n', caption, "</div>")
            shell.display({"text/markdown": exhibit_views.notation(exhibit, made.content)})
            shell.show(footer)
        else:
            views = TableViews(self.paper, self.evidence, self._findings)
            grids = views.grids(exhibit, made, on, _cells(checks))
            shell.show(f'<div data-table="{exhibit.name}">\n', caption, grids, footer, "</div>")
        self._shown[exhibit.name] = self.last = made.content

    def get(self, name: str, on: Evidence | None = None) -> Any:
        """A table as a DataFrame, or a figure as a Figure: as last shown, or made ``on`` a run."""
        exhibit = self.paper.exhibit(name)
        if on is None and exhibit.name in self._shown:
            return self._shown[exhibit.name]
        return _maker(exhibit)(on or self.evidence)

    def source(self, *items: Any, docstring: bool = True) -> None:
        """The very text of some of the package's functions or classes."""
        files = {sources.file_of(item): item for item in reversed(items)}
        links = (sources.link(item, file) for file, item in reversed(files.items()))
        code = "\n\n\n".join(sources.text_of(item, docstring) for item in items)
        shell.display({"text/markdown": f"````python\n{code}\n````"})
        shell.show(f'<p class="legend">From {", ".join(links)}.</p>\n')

    def table(
        self, name: str, *ours: Compared, legend: str = "As printed", folded: bool = False
    ) -> None:
        """A published table with compared values beneath its own. `show` gives our whole table.

        Args:
            name: The table's file in ``published/``.
            *ours: The comparisons. By default they are the ledger's.
            legend: The words under the table.
            folded: Whether it is closed until the reader opens it.
        """
        cells, labels = _cells(ours), self._cell.labels
        if not ours:
            cells = [cell for entry in self.entries.values() for cell in entry.finding.cells]
            labels = [markup.BOOKS]
        if not (cells := [cell for cell in cells if cell.printed.table == name]) and ours:
            raise InputError(f"none of these cells is of {name}")
        parts = (
            comparisons.beside(self.printed(name), cells),
            markup.legend(f"{legend}. {comparisons.key(cells)}", labels),
        )
        shell.show(markup.folded(title_of(name), *parts) if folded else "".join(parts))
        self.last = frames.compared(cells)

    def compare(self, *ours: Compared, note: str = "") -> None:
        """Printed values beside ours, with a row for each test."""
        cells = _cells(ours)
        shell.show(comparisons.listed(cells), markup.legend(note, self._cell.labels))
        self.last = frames.compared(cells)

    def frame(
        self, frame: pd.DataFrame, formats: Mapping[str, str] | str = "", note: str = ""
    ) -> None:
        """Any DataFrame, whole.

        Args:
            frame: The values. Its index is shown only if it has a name.
            formats: How to write floats, such as ``",.2f"``: for all columns, or by column.
            note: The words under the table.
        """
        shell.show(frames.formatted(frame, formats), markup.legend(note, self._cell.labels))
        self.last = frame

    def figure(self, name: str, drawn: Figure | None = None, on: Evidence | None = None) -> None:
        """The same as `show`, for a figure.

        Args:
            name: The figure's name.
            drawn: The figure, where the cell has drawn it.
            on: The reader's results, from `run`.
        """
        self.show(name, drawn, on=on)

    def plot(self, figure: Figure, *, caption: str, alt: str) -> None:
        """Any Matplotlib figure.

        Args:
            figure: What to show.
            caption: The words under it.
            alt: What a reader who cannot see it should know.
        """
        _picture(style.png(figure), alt)
        shell.show(markup.legend(caption, self._cell.labels))
        self.last = figure

    @contextmanager
    def drawing(self, *, caption: str, alt: str, **layout: Any) -> Iterator[Any]:
        """Yield axes in the book's style, and then `plot` their figure.

        Args:
            caption: The words under it.
            alt: What a reader who cannot see it should know.
            **layout: The arguments of `style.subplots`.
        """
        with style.in_style():
            figure, axes = style.subplots(**layout)
            yield axes
            self.plot(figure, caption=caption, alt=alt)

    def slider(self, chart: Any, slider: sliders.Slider, *, caption: str, alt: str) -> None:
        """A chart that a slider moves.

        Args:
            chart: An Altair chart, with layers from `Slider.at` or `Slider.up_to`.
            slider: Its positions.
            caption: The words under it.
            alt: What a reader who cannot see it should know.
        """
        spec = sliders.specification(chart, slider, slider.start, buttons=False)
        _picture(sliders.still(spec), alt, spec)
        shell.show(markup.legend(caption, self._cell.labels))

    def stepper(self, chart: Any, steps: sliders.Slider, *, caption: str, alt: str) -> None:
        """An algorithm's steps, with buttons to go through them. Its still is of the last step.

        Args:
            chart: An Altair chart, with layers from `Slider.at` or `Slider.up_to`.
            steps: The steps, with a sentence on each.
            caption: The words under it.
            alt: What a reader who cannot see it should know.
        """
        spec, last = (
            sliders.specification(chart, steps, position, buttons=True)
            for position in (steps.start, len(steps.values) - 1)
        )
        _picture(sliders.still(last), alt, spec)
        shell.show(markup.legend(caption, self._cell.labels))

    @property
    def entries(self) -> dict[str, Entry]:
        """All the book's verdicts, by claim."""
        return {entry.claim.name: entry for entry in self._findings.all()}

    def conclusions(self) -> None:
        """Whether each of the paper's conclusions stands, and then the counts of verdicts."""
        if shell.has_reader():
            with shell.progress("claims", len(self.paper.claims)) as bar:
                for claim in self.paper.claims:
                    self._findings[claim.name]
                    bar.advance()
        entries = self._findings.all()
        shell.show(
            markup.legend("The paper's conclusions, and what the book's own run finds for each:"),
            *(verdicts.conclusion(item, entries) for item in self.paper.conclusions),
            verdicts.counts(entries),
        )

    def claims(self, *names: str, on: Evidence | None = None) -> None:
        """Verdicts: the book's, or those ``on`` a run. The ledger links here, so show each once."""
        plural = "s" * (len(names) > 1)
        heading, rows = f"The book's verdict{plural}, on its own inputs:", []
        for name in names:
            entry, whose = self._findings[name], list[str]()
            if on and on.own:
                heading = f"The verdict{plural} after your change:"
                again, read = judge_apart(self.paper, claim_named(self.paper, name), on)
                entry, whose = (again, [OWN_RUN]) if "own" in read else (entry, [markup.BOOKS])
            rows.append(verdicts.row(entry, identity=verdicts.anchor(entry), whose=whose))
        shell.show('<div class="verdicts">\n', markup.legend(heading), *rows, "</div>")

    def records(self) -> None:
        """The recorded full profile: its size, and where its verdicts part from these."""
        full = Findings(self.paper, Evidence("full")).all()
        changed = [e for e in full if e.verdict != self._findings[e.claim.name].verdict]
        outcome = "these verdicts change" if changed else "no verdict changes"
        text = f"When the claims are judged on the book's larger, stored runs, {outcome}."
        shell.show(
            markup.legend(text, [RECORDED]),
            *map(verdicts.row, changed),
            markup.folded("The sizes of those runs", frames.record_sizes(self.paper)),
        )

    def ours(self, claim: str, cell: int = 0) -> str:
        """Our value for one of a claim's cells, as the ledger prints it."""
        value = _Value(self._findings[claim].finding.cells[cell].ours)
        value.labels = verdicts.provenance(self._findings[claim])
        return value

    def numbers(self, **texts: str) -> None:
        """The formatted values that the prose quotes by name: see `prose`."""
        rows = []
        for name, text in texts.items():
            if not isinstance(text, str):
                raise TypeError(f"format {name} as text, with the digits that the prose shows")
            labels = text.labels if isinstance(text, _Value) else self._cell.labels
            rows.append((name, prose.span(name, text, labels) + markup.tags(labels)))
        summary = (
            "You can skip this cell. It computes the numbers that the text quotes, "
            "so that the book's tests can check them."
        )
        shell.show(markup.folded(summary, markup.table(("Name", "Value"), rows)))


def _maker(exhibit: Exhibit) -> Any:
    return exhibit.make if isinstance(exhibit, Table) else exhibit.draw


def _cells(given: Iterable[Compared]) -> list[Cell]:
    cells: list[Cell] = []
    for item in given:
        if isinstance(item, Cell):
            cells.append(item)
        else:
            cells += item.cells if isinstance(item, Finding) else item
    return cells


def _picture(image: bytes, alt: str, spec: Mapping[str, Any] | None = None) -> None:
    """Show a picture, or a chart with a picture for wherever scripts do not run.

    Args:
        image: The picture, as PNG.
        alt: What a reader who cannot see it should know.
        spec: The chart, as Vega-Lite.
    """
    moving = {sliders.VEGA_LITE: {**spec, "description": alt}} if spec else {}
    shell.display(moving | {"image/png": b64encode(image).decode()}, {"image/png": {"alt": alt}})
