"""Each table's and figure's files in the built site, as ``repro show`` writes them."""

from pathlib import Path

from repro import exports
from repro._support.atomic import write_text
from repro.papers.evidence import Evidence
from repro.papers.exhibits import Table, is_published
from repro.papers.paper import load_paper
from repro.site.findings import paper_digest

FOLDER = "downloads"
_FORMATS = {".tex": "LaTeX", ".md": "Markdown", ".xlsx": "Excel"}


def files_of(topic: str, name: str) -> dict[str, str]:
    """The paths from the site's root, by the words that link to them."""
    exhibit = load_paper(topic).exhibit(name)
    words = _FORMATS if isinstance(exhibit, Table) else {".csv": "the plotted data (CSV)"}
    files = {
        words.get(suffix, suffix[1:].upper()): path_of(topic, name, suffix)
        for suffix in exports.suffixes_of(exhibit)
    }
    if is_published(topic, name):
        files["the printed table (CSV)"] = path_of(topic, name, "-printed.csv")
    return files


def path_of(topic: str, name: str, ending: str) -> str:
    """A file's path from the site's root.

    Args:
        topic: The paper. It is in the file's own name, as all five papers have a Table 2.
        name: The table or figure.
        ending: The rest of the file's name, such as ``.csv``.
    """
    return f"{FOLDER}/{topic}-{name}{ending}"


def write(topic: str, site: Path) -> None:
    """Write all of a paper's, unless an earlier build wrote them from the same code and data."""
    paper, evidence = load_paper(topic), Evidence()
    stamp, current = site / FOLDER / f".{topic}", paper_digest(paper)
    if stamp.exists() and stamp.read_text(encoding="utf-8") == current:
        return
    for name, exhibit in paper.exhibits.items():
        ours = exports.shown(paper, name, evidence)
        for suffix in exports.suffixes_of(exhibit):
            ours.write(site / path_of(topic, name, suffix))
        if is_published(topic, name):
            printed = exports.shown(paper, name, evidence, printed=True)
            printed.write(site / path_of(topic, name, "-printed.csv"))
    write_text(stamp, current)
