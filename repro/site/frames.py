"""Tables of our own, as HTML."""

from collections.abc import Iterable, Mapping
from html import escape
from typing import Any

import pandas as pd

from repro.ledger import Cell
from repro.papers.evidence import Evidence
from repro.papers.paper import Paper
from repro.site import markup


def formatted(frame: pd.DataFrame, formats: Mapping[str, str] | str) -> str:
    """An index is shown only if it has a name."""

    def text(column: Any, value: Any) -> str:
        spec = formats.get(column, "") if isinstance(formats, Mapping) else formats
        if pd.isna(value):
            return ""
        if not isinstance(value, float):
            return escape(f"{value:,}" if type(value) is int else str(value))
        if not spec:
            raise ValueError(f"give the column {column!r} a format")
        return format(value, f"z{spec}" if spec[0] in ",." else spec)

    if any(frame.index.names):
        frame = frame.reset_index()
    rows = ([text(*item) for item in row.items()] for row in frame.to_dict("records"))
    numeric = [index for index, dtype in enumerate(frame.dtypes) if dtype.kind in "iuf"]
    return markup.table([escape(str(name)) for name in frame], rows, numeric)


def compared(cells: Iterable[Cell]) -> pd.DataFrame:
    rows = ((cell.printed.full_label, cell.printed.text, cell.ours, cell.agrees) for cell in cells)
    return pd.DataFrame(rows, columns=["what", "printed", "ours", "agrees"])


def record_sizes(paper: Paper) -> str:
    """How each experiment's record differs from its quick profile."""
    rows = []
    for experiment in paper.experiments:
        record = Evidence("full")[experiment]
        quick = experiment.job("quick").identity["settings"]
        changes = (
            f"{name}: {_listed(value)} (quick: {_listed(quick.get(name, 'none'))})"
            for name, value in record.settings.items()
            if value != quick.get(name, "none")
        )
        size = escape("; ".join(changes)) or "the same as quick"
        seconds = f"{record.tasks['seconds'].sum():,.0f}"
        rows.append((f"<code>{experiment.id}</code>", size, f"{len(record.outcomes):,}", seconds))
    return markup.table(("Experiment", "Full profile", "Tasks", "Processor seconds"), rows, [2, 3])


def _listed(value: object) -> str:
    if not isinstance(value, list):
        return f"{value:,}" if isinstance(value, int) else str(value)
    shown = value if len(value) <= 6 else [*value[:2], "…", value[-1]]
    return ", ".join(map(str, shown))
