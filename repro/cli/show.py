"""``repro show``."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from shutil import get_terminal_size
from textwrap import fill, shorten

from repro._support.topics import TOPICS
from repro.cli.terminal import show, show_table, tell
from repro.errors import Fault, InputError
from repro.exports import Shown, shown
from repro.exports.files import checked_suffix
from repro.papers.evidence import Evidence
from repro.papers.exhibits import OWN_RUN, RECORDED, Illustration, Table, is_published
from repro.papers.named import evidence_of, explaining_gaps
from repro.papers.paper import Paper, load_paper

_WIDEST_PROSE = 100


@dataclass(frozen=True)
class Request:
    """The command's options. Their meanings are in its help."""

    out: Path | None
    printed: bool
    run: Path | None
    profile: str


def show_exhibits(topic: str | None, name: str | None, request: Request) -> None:
    """List, print or write the tables and figures.

    Args:
        topic: The paper, or None for all of them.
        name: The table or figure, or None for all of the paper's.
        request: Which version to make, and where to write it.
    """
    if request.printed and (request.run or request.profile != "quick"):
        raise InputError("--printed gives the paper's own table, so it takes no --run or --profile")
    papers = [load_paper(each) for each in ([topic] if topic else TOPICS)]
    if name:
        _one(papers[0], name, request)
    elif request.out:
        _check_folder(request.out)
        evidence = evidence_of(papers, request.run, request.profile)
        for paper in papers:
            _all(paper, evidence, request, request.out if topic else request.out / paper.topic)
    elif request.run:
        raise InputError("with --run, name a table or a figure, or give --out DIR for all of them")
    else:
        _list(papers, request.printed)


def _names(paper: Paper, printed: bool) -> list[str]:
    return [name for name in paper.exhibits if not printed or is_published(paper.topic, name)]


def _list(papers: Sequence[Paper], printed: bool) -> None:
    items = [(p.topic, p.exhibits[name]) for p in papers for name in _names(p, printed)]
    room = max(get_terminal_size((140, 0)).columns - 50, 40)
    rows = [
        (
            topic,
            item.name,
            item.holds if isinstance(item, Table) else "figure",
            shorten(item.caption, room, placeholder=" …"),
        )
        for topic, item in items
    ]
    show_table(("topic", "name", "holds", "caption"), rows)
    tell("to make one: repro show TOPIC NAME, with --out FILE to keep it")


def _one(paper: Paper, name: str, request: Request) -> None:
    """Print one table or figure, or write it to a file.

    Args:
        paper: The paper that it belongs to.
        name: Its name, such as ``table-3``.
        request: The command's options.
    """
    exhibit = paper.exhibit(name)
    if request.out:
        checked_suffix(exhibit, request.out)
    item = _made(paper, exhibit.name, evidence_of([paper], request.run, request.profile), request)
    if request.run and OWN_RUN not in item.tags:
        tell(f"note: {exhibit.name} rests on no experiment of {request.run}, so it is the book's")
    elif request.run and RECORDED in item.tags:
        tell(f"note: for the experiments that {request.run} lacks, the book's records are used")
    if request.out:
        item.write(request.out)
        show(str(request.out))
        return
    width = min(get_terminal_size().columns, _WIDEST_PROSE)
    show(fill(item.caption, width, break_on_hyphens=False) + "\n")
    if isinstance(exhibit, Illustration):
        show(fill(exhibit.alt, width))
        tell(f"to see it: repro show {paper.topic} {exhibit.name} --out {exhibit.name}.pdf")
    else:
        text = item.text
        show_table(text.header, text.rows, text.numeric)
    if item.tags:
        show("\n" + fill(item.tags_in_words, width))


def _all(paper: Paper, evidence: Evidence, request: Request, folder: Path) -> None:
    """Write all of a paper's tables and figures, in every format.

    Args:
        paper: The paper that they belong to.
        evidence: The results that they are made from.
        request: The command's options.
        folder: Where to write them.
    """
    # The paper's tables have the names of ours, and must not overwrite them.
    folder = folder / "printed" if request.printed else folder
    for name in _names(paper, request.printed):
        try:
            item = _made(paper, name, evidence, request)
        except InputError as error:
            if not request.run:
                raise
            tell(f"note: {error}")
        else:
            item.write_all(folder)
    show(str(folder))


def _made(paper: Paper, name: str, evidence: Evidence, request: Request) -> Shown:
    """A table or figure, or an error that says what a user's run lacks for it.

    Args:
        paper: The paper that it belongs to.
        name: Its name, such as ``table-3``.
        evidence: The results that it is made from.
        request: The command's options.
    """
    with explaining_gaps(name, request.run):
        return shown(paper, name, evidence, printed=request.printed)


def _check_folder(out: Path) -> None:
    if not out.is_dir() and (out.exists() or out.suffix[1:].isalpha()):
        message = "name a table or a figure to write one file, or give a folder for all of them"
        raise InputError(Fault(message, str(out)))
