"""Renews the committed files that are computed: ``python -m repro.site.upkeep --help``."""

import os
from collections.abc import Sequence
from functools import partial
from typing import Annotated

import typer

from repro._support.atomic import write_text
from repro._support.datafiles import ROOT
from repro._support.topics import TOPICS
from repro.ledger.entries import write_expectations
from repro.papers.evidence import CACHE_VARIABLE, Evidence, can_run
from repro.papers.judging import judge
from repro.papers.paper import load_paper
from repro.papers.seeds import RECORDED_SEEDS, record_seeds, redraw, trace
from repro.runner import Experiment, Results, recorded
from repro.runner.executors import in_children, in_process
from repro.runner.experiment import PROFILES, digest
from repro.runner.machine import cores
from repro.runner.recorded import record_file
from repro.runner.run import run
from repro.runner.store import Store
from repro.site import notebook_files, stored_parts
from repro.site.overheads import OVERHEADS
from repro.site.readme import renewed

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
Jobs = Annotated[int, typer.Option(min=1)]
Names = Annotated[list[str] | None, typer.Argument()]
CHECKOUT = ROOT.parent
_CORES = cores()


@app.command()
def record(names: list[str], jobs: Jobs = _CORES) -> None:
    """Run and record the full profile of each TOPIC, TOPIC.EXPERIMENT or TOPIC.benchmark."""
    _record([e for name in names for e in _experiments(name, with_benchmark=False)], jobs)


def _experiments(name: str, with_benchmark: bool) -> Sequence[Experiment]:
    paper = load_paper(name.partition(".")[0])
    if "." not in name:
        return paper.runnable if with_benchmark else paper.experiments
    if not (found := [experiment for experiment in paper.runnable if experiment.id == name]):
        raise typer.BadParameter(f"there is no experiment {name}")
    return found


@app.command()
def confirm(names: Names = None, seconds: float = recorded.CONFIRMING_SECONDS) -> None:
    """Confirm the records that other code made, by running a sample of their tasks again.

    Give a TOPIC or a TOPIC.EXPERIMENT, or nothing for all. --seconds is the size of each sample,
    in recorded processor time. A record that is no longer reproduced has to be made again.
    """
    failed = False
    for experiment in (e for name in names or TOPICS for e in _experiments(name, True)):
        record = Results.load(record_file(experiment))
        if recorded.from_other_code(experiment, record):
            if experiment.lacks_data or not can_run(experiment):
                lacking = experiment.full_data if experiment.lacks_data else "the extra 'peers'"
                faults = [f"{experiment.id}: it cannot run without {lacking}"]
            else:
                record, faults = recorded.confirm(experiment, record, seconds, in_process)
            for fault in faults:
                print(f"NOT CONFIRMED {fault}", flush=True)
            if faults:
                failed = True
                continue
            record.save(record_file(experiment))
        print(f"{experiment.id}: {recorded.vouching(experiment, record)}", flush=True)
    raise typer.Exit(failed)


@app.command()
def seeds(topics: Names = None, count: int = RECORDED_SEEDS, jobs: Jobs = _CORES) -> None:
    """Judge the random claims of each TOPIC on ten seeds, and record the verdicts.

    The results are kept in REPRO_CACHE, or else under _build, so a stopped run resumes.
    """
    os.environ.setdefault(CACHE_VARIABLE, str(CHECKOUT / "_build" / "seeds"))
    for paper in map(load_paper, topics or TOPICS):
        traced = trace(paper, Evidence())
        redraw(paper, traced, count, partial(in_children, jobs=jobs))
        record_seeds(paper.topic, traced)
        for each in filter(lambda each: each.verdicts, traced):
            print(f"{each.entry.id} {each.on_seeds}", each.flips or "", flush=True)


@app.command()
def overheads() -> None:
    """Measure and record starting, reading and running in parallel."""
    _record([OVERHEADS.experiment], jobs=1)


def _record(experiments: list[Experiment], jobs: int) -> None:
    """A stopped recording resumes."""
    full = [experiment.job("full") for experiment in experiments]
    stores = [Store(CHECKOUT / "_build" / "recording" / digest(job.identity), job) for job in full]
    results = run(stores, partial(in_children, jobs=jobs))
    for experiment, store in zip(experiments, stores, strict=True):
        results[experiment.id].save(record_file(experiment))
        store.clear()


@app.command()
def accept(topics: list[str], jobs: Jobs = _CORES) -> None:
    """Store today's verdicts as the expected ones, and print what that changes."""
    for paper in map(load_paper, topics):
        profiles = {}
        for profile in PROFILES:
            evidence = Evidence(profile)
            evidence.prepare(paper.experiments, partial(in_children, jobs=jobs))
            profiles[profile] = judge(paper, evidence)
            for entry in filter(lambda entry: entry.change, profiles[profile]):
                print(f"{profile} {entry.id} is {entry.verdict}: {entry.change}")
        write_expectations(paper.topic, profiles)


@app.command()
def notebooks(names: list[str]) -> None:
    """Execute notebooks, store their outputs, and renew the numbers in their prose.

    Give a TOPIC for its three notebooks, or the name or the file of one.
    """
    for name in names:
        files = notebook_files.of(name) if name in TOPICS else [notebook_files.named(name)]
        for file in files:
            if not file.exists():
                raise typer.BadParameter(f"there is no notebook {file.name}")
            notebook_files.execute(file)


@app.command()
def pages() -> None:
    """Rewrite the generated tables and pictures of the guides, benchmarks, method and commands."""
    stored_parts.renew()


@app.command()
def readme() -> None:
    """Rewrite the README's tables."""
    file = CHECKOUT / "README.md"
    write_text(file, renewed(file.read_text(encoding="utf-8")))


if __name__ == "__main__":
    app()
