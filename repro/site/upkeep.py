"""Renews the committed files that are computed: ``python -m repro.site.upkeep --help``."""

from functools import partial
from typing import Annotated

import typer

from repro._support.atomic import write_text
from repro._support.datafiles import ROOT
from repro._support.topics import TOPICS
from repro.ledger.entries import write_expectations
from repro.papers.evidence import Evidence
from repro.papers.judging import judge
from repro.papers.paper import load_paper
from repro.runner import Experiment
from repro.runner.executors import in_children
from repro.runner.experiment import PROFILES, digest
from repro.runner.machine import cores
from repro.runner.recorded import record_file
from repro.runner.run import run
from repro.runner.store import Store
from repro.site import notebook_files
from repro.site.overheads import OVERHEADS
from repro.site.readme import renewed

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
Jobs = Annotated[int, typer.Option(min=1)]
CHECKOUT = ROOT.parent
_CORES = cores()


@app.command()
def record(names: list[str], jobs: Jobs = _CORES) -> None:
    """Run and record the full profile of each TOPIC, TOPIC.EXPERIMENT or TOPIC.benchmark."""
    chosen: list[Experiment] = []
    for name in names:
        paper = load_paper(name.partition(".")[0])
        found = [e for e in paper.runnable if e.id == name] if "." in name else paper.experiments
        if not found:
            raise typer.BadParameter(f"there is no experiment {name}")
        chosen += found
    _record(chosen, jobs)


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
def readme() -> None:
    """Rewrite the README's tables."""
    file = CHECKOUT / "README.md"
    write_text(file, renewed(file.read_text(encoding="utf-8")))


if __name__ == "__main__":
    app()
