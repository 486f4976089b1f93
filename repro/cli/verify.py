"""``repro verify``."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryFile

from repro._support.topics import known_topic
from repro.cli import verdicts
from repro.cli.certificate import Certificate
from repro.cli.terminal import show_json, tell
from repro.errors import Fault, InputError, unknown
from repro.ledger.published import MissingCellError
from repro.papers.evidence import CACHE_VARIABLE, Evidence, can_run
from repro.papers.judging import ledger_faults, read_run
from repro.papers.paper import Paper, load_paper
from repro.papers.seeds import Traced, experiments_read, redraw, trace
from repro.runner import Experiment, Results
from repro.runner.executors import in_children
from repro.runner.machine import cores
from repro.runner.recorded import from_other_code, record_file, stale_records
from repro.runner.run import TasksFailedError


@dataclass(frozen=True)
class Request:
    """The options of the command, which describes them."""

    profile: str
    run: Path | None
    jobs: int | None
    seeds: int | None
    report: Path | None
    as_json: bool

    def __post_init__(self) -> None:
        if self.seeds and (self.run or self.profile == "full"):
            raise InputError(
                "--seeds draws the quick profile again, so it goes with neither --run nor "
                "--profile full; for the full profile on another seed, use `repro run --seed`"
            )
        if self.report and self.report.suffix.lower() not in (".html", ".htm"):
            raise InputError(Fault("a report's name must end in .html", str(self.report)))
        if self.report and self.report.is_dir():
            raise InputError(Fault("it is a folder", str(self.report)))


def verify_papers(names: Sequence[str], request: Request, certificate: Certificate) -> bool:
    """Judge the papers and claims that are named, and say whether all is as expected.

    Args:
        names: Each is a topic, or the id of a claim.
        request: The command's options.
        certificate: Gains all that is found, and is written out if a report was asked for.
    """
    papers = _chosen(names)
    if request.report:
        # A folder that cannot be written to is better found now than after an hour.
        request.report.parent.mkdir(parents=True, exist_ok=True)
        TemporaryFile(dir=request.report.parent).close()
    try:
        _verify(papers, request, certificate)
    except TasksFailedError as error:
        tell(str(error))
        return False
    except MissingCellError as error:
        raise InputError(str(error)) from None

    traced, faults = certificate.traced, certificate.faults
    if request.as_json:
        show_json({"claims": [verdicts.as_json(each, bool(request.seeds)) for each in traced]})
    else:
        verdicts.show_verdicts(traced, [n for n in names if "." in n], bool(request.seeds))
    for note in certificate.notes:
        tell(f"note: {note}")
    for fault in faults:
        tell(f"CHANGED {fault}")
    if not faults and len(traced) == 1:
        tell("the claim has its expected verdict")
    elif not faults:
        tell(f"all {len(traced)} claims have their expected verdicts")
    if request.report:
        certificate.write(request.report)
        tell(f"wrote {request.report}")
    return not faults


def _chosen(names: Sequence[str]) -> list[Paper]:
    """Each paper that is named, with only the claims that are named, if it is not named whole."""
    papers = []
    for topic in dict.fromkeys(known_topic(name.partition(".")[0]) for name in names):
        paper = load_paper(topic)
        claims = {f"{topic}.{claim.name}": claim for claim in paper.claims}
        wanted = [name for name in dict.fromkeys(names) if name.startswith(f"{topic}.")]
        for name in set(wanted) - claims.keys():
            begun = [claim for claim in claims if claim.startswith(name)]
            raise InputError(unknown("claim", name, begun or claims))
        chosen = [claims[name] for name in wanted]
        papers.append(paper if topic in names else replace(paper, claims=chosen))
    return papers


def _is_whole(paper: Paper) -> bool:
    return paper is load_paper(paper.topic)


def _verify(papers: list[Paper], request: Request, found: Certificate) -> None:
    """Judge the papers' claims, and check the records that stand behind them.

    Args:
        papers: Each has only the claims to judge.
        request: The command's options.
        found: Gains the verdicts, the notes and the faults.
    """
    executor = partial(in_children, jobs=request.jobs or cores())
    evidence = Evidence(request.profile)
    if request.run is not None:
        own = read_run(request.run, papers)
        papers = [paper for paper in papers if any(e.id in own for e in paper.runnable)]
        evidence = Evidence(next(iter(own.values())).profile, own)
        tell(f"judging {', '.join(own)} from {request.run}, in the {evidence.profile} profile")
        ran = [e for paper in papers for e in paper.runnable if e.id in own]
        if other := [e.id for e in ran if from_other_code(e, own[e.id])]:
            found.notes.append(f"{', '.join(other)} came from other code or data than today's")
    found.papers, found.profile, found.seeds = papers, evidence.profile, request.seeds or 1
    found.shares_results = bool(os.environ.get(CACHE_VARIABLE))
    # For a single claim, only what it reads is computed, when it reads it.
    evidence.prepare([e for p in papers if _is_whole(p) for e in p.experiments], executor)

    behind: list[Experiment] = []
    for paper in papers:
        traced = trace(paper, evidence)
        if request.seeds:
            count = sum(each.is_random for each in traced)
            tell(f"{paper.topic}: judging the random claims ({count}) on {request.seeds} seeds")
            redraw(paper, traced, request.seeds, executor)
        found.traced += traced
        found.faults += _faults(paper, traced, evidence.profile)
        behind += paper.runnable if _is_whole(paper) else experiments_read(traced, "recorded")
    if request.profile == "full" and request.run is None:
        sampled = [e for paper in papers for e in paper.experiments if e in behind]
        found.sampled = _recomputable(sampled, found.notes)
        found.faults += stale_records(found.sampled, executor)
    if flagged := [e.id for e in behind if _is_flagged(e)]:
        found.notes.append(
            "these records came from other code or inputs than today's, and have not been "
            f"confirmed since, so they may be out of date: {', '.join(flagged)}"
        )


def _faults(paper: Paper, traced: Sequence[Traced], profile: str) -> list[str]:
    """All that should fail the verification of one paper.

    Args:
        paper: The paper, with only the claims that were judged.
        traced: Their verdicts, with those on any further seeds.
        profile: The profile whose expected verdicts apply.
    """
    entries = [each.entry for each in traced]
    changed = [f"{entry.id}: {entry.change}" for entry in entries if entry.change]
    flipped = [
        f"{each.entry.id}: it is {verdict} on seed {seed}, and not {each.expected}"
        for each in traced
        for seed, verdict in each.flips.items()
        if seed
    ]
    return (ledger_faults(paper, entries, profile) if _is_whole(paper) else changed) + flipped


def _recomputable(experiments: Sequence[Experiment], notes: list[str]) -> list[Experiment]:
    if skipped := [experiment.id for experiment in experiments if not can_run(experiment)]:
        notes.append(f"without the extra 'peers', no sample of {', '.join(skipped)} is recomputed")
    for lacking in (experiment for experiment in experiments if experiment.lacks_data):
        notes.append(f"without the data in {lacking.full_data}, {lacking.id} is not recomputed")
    return [e for e in experiments if can_run(e) and not e.lacks_data]


def _is_flagged(experiment: Experiment) -> bool:
    file = record_file(experiment)
    return not file.exists() or from_other_code(experiment, Results.load(file))
