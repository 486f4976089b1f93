"""The committed notebooks: where they are, how their cells fold, and how they are renewed."""

import ast
import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from repro._support.datafiles import ROOT
from repro._support.extras import require
from repro.site import prose

FOLDER = ROOT.parent / "notebooks"
SUFFIXES = ("", "-how-it-works", "-beyond")

_METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python"},
}
# A cell's first words decide how it folds. The site reads the tags, and JupyterLab the rest.
_FOLDS: dict[str, dict[str, Any]] = {
    "# Set-up": {
        "jupyter": {"source_hidden": True},
        "mystnb": {"code_prompt_hide": "Hide the set-up", "code_prompt_show": "Show the set-up"},
        "tags": ["hide-input"],
    },
    "# Solution": {
        "jupyter": {"outputs_hidden": True, "source_hidden": True},
        "tags": ["solution"],
    },
    "# Numbers": {"jupyter": {"source_hidden": True}, "tags": ["remove-cell"]},
}
_SHOWS_FINDINGS = re.compile(r"chapter\.(conclusions\(\)|records\(\)|claims\([^=()]*\))")
_TRY = re.compile(r"# try: (.+)")


def of(topic: str) -> list[Path]:
    """A topic's chapter, and those of its other notebooks that exist."""
    files = [named(f"{topic}{suffix}") for suffix in SUFFIXES]
    return [files[0], *filter(Path.exists, files[1:])]


def named(name: str) -> Path:
    return FOLDER / f"{Path(name).stem}.ipynb"


def cells(file: Path, kind: str) -> list[dict[str, Any]]:
    """The stored cells of one kind, ``code`` or ``markdown``, each with its source as one text."""
    stored = json.loads(file.read_text(encoding="utf-8"))["cells"]
    return [c | {"source": "".join(c["source"])} for c in stored if c["cell_type"] == kind]


def metadata_for(code: str) -> dict[str, Any]:
    """How a code cell folds. One that only asks for verdicts has no code worth the site's space."""
    for opening, metadata in _FOLDS.items():
        if code.startswith(opening):
            return metadata
    return {"tags": ["remove-input"]} if _SHOWS_FINDINGS.fullmatch(code.strip()) else {}


def tries(code: str) -> Iterator[tuple[str, str]]:
    """Each statement that a cell's comments suggest, with the cell as it is once that is added."""
    lines = code.splitlines()
    for at, line in enumerate(lines, start=1):
        if found := _TRY.search(line):
            ast.parse(found[1])
            indent = line[: len(line) - len(line.lstrip())]
            yield found[1], "\n".join([*lines[:at], indent + found[1], *lines[at:]])


def execute(file: Path) -> None:
    """Run a notebook, and write it back with its outputs, its folds and its prose's numbers."""
    nbformat, nbclient = require("nbformat", "book"), require("nbclient", "book")
    notebook = nbformat.read(file, as_version=4)
    notebook.metadata = nbformat.from_dict(_METADATA)
    nbclient.NotebookClient(notebook, timeout=None, record_timing=False).execute(cwd=file.parent)
    notebook.metadata = nbformat.from_dict(_METADATA)
    spans = prose.computed(notebook.cells)
    for number, cell in enumerate(notebook.cells, start=1):
        is_code = cell.cell_type == "code"
        cell.id = f"cell-{number}"
        cell.metadata = nbformat.from_dict(metadata_for(cell.source) if is_code else {})
        if not is_code:
            cell.source = prose.renewed(cell.source, spans)
    notebook.nbformat_minor = max(notebook.nbformat_minor, 5)
    nbformat.write(notebook, file)
