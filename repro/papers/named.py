"""Any table or figure of the book, by its name."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, cast

import pandas as pd

from repro.errors import Fault, InputError, unknown
from repro.papers.captioned import Captioned
from repro.papers.evidence import GAPS_IN_A_RUN, Evidence
from repro.papers.exhibits import Illustration, Table
from repro.papers.judging import read_run
from repro.papers.paper import Paper, load_paper
from repro.runner.experiment import PROFILES

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Folder = str | PathLike[str]


def table(
    topic: str,
    name: str,
    *,
    printed: bool = False,
    run: Folder | None = None,
    profile: str = "quick",
) -> pd.DataFrame:
    """A paper's table, made again in its printed layout.

    Args:
        topic: The paper, such as ``"speed"``.
        name: The table, such as ``"table-3"``. ``repro show`` lists them all.
        printed: Whether to give the paper's own table instead, with each cell as its text.
        run: A folder that ``repro run`` wrote. Its results take the place of the book's.
        profile: ``"quick"`` computes the table as the book does. ``"full"`` reads the records.

    Returns:
        The values, unrounded. ``attrs["caption"]`` says what they are, and ``attrs["tags"]``
        whether they rest on a fitted input, a record or your run. If some values are estimates,
        a last column, ``estimated``, names them in each row.

    Example:
        >>> from repro import papers
        >>> papers.table("speed", "table-2", printed=True)["Suez"].tolist()
        ['567.3', '558', '558', '14.7']
    """
    paper = load_paper(topic)
    exhibit = paper.exhibit(name)
    if not isinstance(exhibit, Table):
        raise InputError(f"{exhibit.name} is a figure; ask repro.papers.figure for it")
    if printed and (run or profile != "quick"):
        raise InputError("printed=True gives the paper's own table, so it takes no run or profile")
    made = _made(paper, exhibit.name, run, profile, printed)
    frame = made.frame if printed else exhibit.naming_estimates(made.frame).copy()
    frame.attrs = {"caption": made.caption, "tags": made.tags}
    return frame


def figure(topic: str, name: str, *, run: Folder | None = None, profile: str = "quick") -> "Figure":
    """A paper's figure, drawn again. If it rests on a fitted input or a record, it says so.

    Args:
        topic: The paper, such as ``"speed"``.
        name: The figure, such as ``"figure-2"``. ``repro show`` lists them all.
        run: A folder that ``repro run`` wrote. Its results take the place of the book's.
        profile: ``"quick"`` computes the figure as the book does. ``"full"`` reads the records.

    Example:
        >>> from repro import papers
        >>> papers.figure("speed", "figure-1").savefig("route.pdf")
    """
    paper = load_paper(topic)
    exhibit = paper.exhibit(name)
    if not isinstance(exhibit, Illustration):
        raise InputError(f"{exhibit.name} is a table; ask repro.papers.table for it")
    return cast("Figure", _made(paper, exhibit.name, run, profile).figure)


def _made(
    paper: Paper, name: str, run: Folder | None, profile: str, printed: bool = False
) -> Captioned:
    """Make a table or a figure from a user's run, or from the book's results.

    Args:
        paper: The paper that has it.
        name: Its name.
        run: A user's run directory, if any.
        profile: The size of whatever the run does not hold.
        printed: Whether to give the paper's own table in place of ours.
    """
    with explaining_gaps(name, run):
        return Captioned.of(paper, name, evidence_of([paper], run, profile), printed=printed)


def evidence_of(papers: Sequence[Paper], run: Folder | None, profile: str) -> Evidence:
    """The results to make tables and figures from.

    Args:
        papers: Whose experiments to look for in the run.
        run: A user's run directory, or None for the book's own results.
        profile: The size of whatever the run does not hold.
    """
    if profile not in PROFILES:
        raise InputError(unknown("profile", profile, PROFILES))
    return Evidence(profile, read_run(Path(run), papers) if run else None)


@contextmanager
def explaining_gaps(name: str, run: Folder | None) -> Iterator[None]:
    """Turn a search for a size or a method that a user's run left out into a clear error."""
    try:
        yield
    except GAPS_IN_A_RUN as error:
        if not run or isinstance(error, InputError):
            raise
        message = f"its settings leave out a size, a method or a problem that {name} needs"
        raise InputError(Fault(message, str(run))) from error
