"""``repro run``."""

import json
from collections.abc import Iterable, Sequence
from pathlib import Path

from repro import tables
from repro._support.atomic import write_text
from repro.cli.assignments import like, split_assignments
from repro.cli.terminal import as_argument, show, tell
from repro.errors import InputError, unknown
from repro.exports import shown
from repro.papers.evidence import GAPS_IN_A_RUN, Evidence
from repro.papers.exhibits import Table
from repro.papers.paper import Paper, load_paper
from repro.papers.testbed import load_testbed
from repro.racing.instances import names_by_task
from repro.runner import Experiment, Results
from repro.runner.cluster import chosen_executor
from repro.runner.experiment import Job, digest
from repro.runner.run import TasksFailedError, run
from repro.runner.store import Store


def choose_jobs(names: Iterable[str], profile: str, seed: int, changes: list[str]) -> list[Job]:
    """The experiments that are named, with their settings.

    Args:
        names: Each is a topic, or the id of an experiment.
        profile: The profile whose settings to start from.
        seed: The run's seed.
        changes: The texts of ``--set``. Each goes to every experiment that has that setting.
    """
    experiments = list(dict.fromkeys(e for name in names for e in _experiments(name)))
    given = split_assignments(changes)
    known = dict.fromkeys(name for experiment in experiments for name in experiment.usual)
    for name in given.keys() - known:
        raise InputError(unknown("setting", name, known))
    return [
        e.job(profile, seed, {n: like(n, v, e.usual[n]) for n, v in given.items() if n in e.usual})
        for e in experiments
    ]


def _experiments(name: str) -> Sequence[Experiment]:
    topic, _, wanted = name.partition(".")
    paper = load_paper(topic)
    if not wanted:
        return paper.experiments
    by_name = {experiment.name: experiment for experiment in paper.runnable}
    if wanted not in by_name:
        raise InputError(unknown("experiment", wanted, by_name))
    return [by_name[wanted]]


def list_jobs(jobs: Sequence[Job]) -> None:
    for job in jobs:
        show(f"{job.experiment.id}: {job.experiment.summary} (tasks: {len(job.tasks):,})")
        for name, value in job.settings.items():
            is_list = isinstance(value, tuple)
            assignment = f"{name}={','.join(map(str, value)) if is_list else value}"
            show(f"    {assignment:<32}  ({job.experiment.rules[name].described(is_list)})")


def run_jobs(
    jobs: Sequence[Job], count: int | None, scheduler: str | None, out: Path | None
) -> bool:
    """Run the jobs, write their results, and say whether all of them finished.

    Args:
        jobs: What to run.
        count: The number of processes, or None for one a core.
        scheduler: The address of a Dask scheduler to run on instead.
        out: The run directory, or None for one under ``runs/``.
    """
    executor = chosen_executor(count, scheduler)
    for job in jobs:
        if not job.tasks:
            raise InputError(f"these settings leave {job.experiment.id} without a task")
    out = out or _default_directory(jobs)
    stores = [Store(out, job) for job in jobs]
    missing = sum(len(store.missing()) for store in stores)
    tell(f"{missing:,} of {sum(len(job.tasks) for job in jobs):,} tasks to run, in {out}")
    try:
        results = run(stores, executor)
    except TasksFailedError as error:
        tell(f"{error}\nthe other tasks are stored; the same command tries the failed ones again")
        results = error.results
    except (KeyboardInterrupt, OSError):
        tell("stopped; the finished tasks are stored, and the same command resumes")
        raise
    for store in stores:
        if store.job.experiment.id in results:
            _export(results[store.job.experiment.id], store.job, store.folder)
    for topic in dict.fromkeys(job.experiment.topic for job in jobs):
        evidence = Evidence(jobs[0].profile, results, own_only=True)
        _write_exhibits(load_paper(topic), evidence, out / topic)
    if results:
        tell(f"judge it with: repro verify --run {as_argument(str(out))}")
    return len(results) == len(jobs)


def _default_directory(jobs: Sequence[Job]) -> Path:
    changes = {
        name: value
        for job in jobs
        for name, value in job.settings.items()
        if value != job.experiment.job(job.profile).settings.get(name)
    }
    suffix = f"-{digest(changes)[:6]}" if changes else ""
    return Path("runs") / f"{jobs[0].profile}-seed-{jobs[0].seed}{suffix}"


def _export(results: Results, job: Job, folder: Path) -> None:
    """Write an experiment's tables, and its tasks with the names of their instances.

    Args:
        results: What the job gave.
        job: The experiment with its settings.
        folder: Its folder in the run directory.
    """
    tasks = results.tasks
    if names := names_by_task(load_testbed(job.experiment.topic), job):
        tasks["instance_names"] = names
    tables.write({**results.tables, "tasks": tasks}, folder)
    about = {**results.identity, "profile": results.profile, "machines": results.machines}
    write_text(folder / "about.json", json.dumps(about, indent=2) + "\n")
    show(str(folder))


def _write_exhibits(paper: Paper, evidence: Evidence, folder: Path) -> None:
    """Write the tables and figures that rest on this run alone, or on no experiment.

    Args:
        paper: Whose tables and figures.
        evidence: The run's results, and no others.
        folder: The paper's folder in the run directory.
    """
    written = {}
    for name, exhibit in paper.exhibits.items():
        try:
            item = shown(paper, name, evidence)
        except GAPS_IN_A_RUN:
            # It needs an experiment, or a size, that this run left out.
            continue
        kind, suffixes = (
            ("tables", (".csv", ".tex")) if isinstance(exhibit, Table) else ("figures", (".png",))
        )
        for suffix in suffixes:
            item.write(folder / kind / f"{name}{suffix}")
        written[kind] = folder / kind
    for path in written.values():
        show(str(path))
