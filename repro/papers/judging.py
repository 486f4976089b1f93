"""Checks a paper's claims on some evidence."""

import warnings
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from repro._support.topics import TOPICS
from repro.errors import Fault, InputError, InputWarning, MissingExtraError
from repro.ledger import Claim, Conclusion, Finding, Standing, standing
from repro.ledger.entries import Entry, read_expectations, unclaimed_cells
from repro.papers.evidence import GAPS_IN_A_RUN, Evidence
from repro.papers.paper import Paper
from repro.runner import Results
from repro.runner.fits import watching_fits
from repro.runner.store import results_file


def judge(paper: Paper, evidence: Evidence) -> list[Entry]:
    expectations = read_expectations(paper.topic)
    return [_entry(paper.topic, claim, evidence, expectations) for claim in paper.claims]


def examine(claim: Claim, evidence: Evidence) -> Finding:
    """What a claim finds, marked with every fit that it used, directly or through results."""
    with watching_fits() as fits:
        finding = claim.examine(evidence)
    return replace(finding, inputs="fitted", fits=tuple(sorted(fits))) if fits else finding


def standing_of(conclusion: Conclusion, entries: Sequence[Entry]) -> Standing:
    by_name = {entry.claim.name: entry for entry in entries}
    return standing((by_name[name].verdict, by_name[name].weight) for name in conclusion.claims)


def _entry(topic: str, claim: Claim, evidence: Evidence, expectations: dict) -> Entry:
    """Judge one claim. If its results cannot be had, warn and judge it on the records.

    Args:
        topic: The topic of the claim's paper.
        claim: The claim to judge.
        evidence: The results to judge it on.
        expectations: The expected verdicts, by profile and then by the claim's name.
    """
    evidence.sources_read.clear()
    try:
        finding = examine(claim, evidence)
    except MissingExtraError as error:
        if evidence.profile == "full":
            raise
        warnings.warn(f"judged some claims on their records: {error}", InputWarning, stacklevel=1)
        return _entry(topic, claim, Evidence("full", evidence.own), expectations)
    except GAPS_IN_A_RUN as error:
        if "own" not in evidence.sources_read or isinstance(error, InputError):
            raise
        message = (
            f"the run lacks what {topic}.{claim.name} needs, so it was not used for that claim"
        )
        warnings.warn(message, InputWarning, stacklevel=1)
        return _entry(topic, claim, Evidence("full"), expectations)
    expectation = expectations[evidence.profile].get(claim.name)
    seeded = "seeded" in evidence.sources_read
    if expectation and ("own" in evidence.sources_read or (seeded and evidence.is_reseeded)):
        # Other seeds move our values, so only the verdict is held to.
        expectation = {name: value for name, value in expectation.items() if name != "ours"}
    basis = "recorded" if "recorded" in evidence.sources_read else "computed"
    return Entry(topic, claim, finding, basis, expectation, seeded)


def ledger_faults(paper: Paper, entries: Sequence[Entry], profile: str) -> list[str]:
    """All that should fail a verification.

    Args:
        paper: The paper, with all its claims.
        entries: The verdicts that those claims have just been given.
        profile: The profile whose expected verdicts apply.
    """
    names = {claim.name for claim in paper.claims}
    expected = read_expectations(paper.topic)[profile]
    return [
        *(f"{entry.id}: {entry.change}" for entry in entries if entry.change),
        *(f"{paper.topic}.{name}: the claim is gone" for name in expected if name not in names),
        *unclaimed_cells(paper.topic, entries),
    ]


def read_run(directory: Path, papers: Sequence[Paper]) -> dict[str, Results]:
    """The finished experiments of a user's run directory, by id.

    A folder that ``repro run`` printed, which lies inside the run directory, stands for it.
    """
    directory = _top_of_run(directory)
    files = {e.id: results_file(directory, e) for paper in papers for e in paper.runnable}
    own = {name: Results.load(file) for name, file in files.items() if file.exists()}
    if not own:
        raise InputError(Fault(_why_no_run(directory), str(directory)))
    for name, file in files.items():
        if name not in own and file.parent.exists():
            raise InputError(Fault("it is unfinished; repeat its `repro run`", str(file.parent)))
    return own


def _top_of_run(path: Path) -> Path:
    if not path.exists() or _topics_run_in(path):
        return path
    for inner in (path, *path.absolute().parents[:2], path.resolve()):
        if inner.name in TOPICS and _topics_run_in(inner.parent):
            return inner.parent
    return path


def _topics_run_in(directory: Path) -> list[str]:
    return [topic for topic in TOPICS if any((directory / topic).glob("*/job.json"))]


def _why_no_run(directory: Path) -> str:
    if not directory.exists():
        return "there is no such folder"
    message = "it holds no finished experiment of `repro run`"
    if topics := _topics_run_in(directory):
        return f"{message} for this paper; it has a run of {', '.join(topics)}"
    inner = [str(folder) for folder in sorted(directory.glob("*/")) if _topics_run_in(folder)]
    return f"{message}; did you mean {' or '.join(inner)}?" if inner else message
