"""A reader's run of some experiments in a notebook. It shows its progress, and it resumes."""

import os
from collections.abc import Mapping, Sequence
from contextvars import Context
from functools import cache
from operator import index
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from repro.errors import InputError
from repro.papers.evidence import CACHE_VARIABLE
from repro.runner import Experiment, Results, Task
from repro.runner.experiment import Job, digest
from repro.runner.results import Outcome
from repro.runner.run import run
from repro.runner.store import Store
from repro.site import shell


class UnknownSettingError(InputError, TypeError):
    """A keyword of `Chapter.run` is no setting of its experiments."""


class _CountingStore(Store):
    bar: shell.Progress

    def save(self, task: Task, outcome: Outcome) -> None:
        super().save(task, outcome)
        self.bar.advance()


def changed_jobs(
    experiments: Sequence[Experiment], seed: int, full: bool, changes: Mapping[str, Any]
) -> list[Job]:
    """The jobs whose results the book does not have.

    Args:
        experiments: What the reader asked to run.
        seed: The reader's seed.
        full: Whether to start from the full profile's settings, as a timed experiment always does.
        changes: The reader's settings. Each goes to the experiments that have it.
    """
    known = {name for experiment in experiments for name in experiment.quick}
    if unknown := changes.keys() - known:
        raise UnknownSettingError(f"no setting {sorted(unknown)}; there are {sorted(known)}")
    jobs = []
    for experiment in experiments:
        profile = "full" if full or experiment.timed else "quick"
        settings = {name: v for name, v in changes.items() if name in experiment.quick}
        job = experiment.job(profile, index(seed), settings)
        if job.identity != experiment.job(profile).identity:
            jobs.append(job)
    return jobs


def results_of(jobs: Sequence[Job]) -> dict[str, Results]:
    """Perform the tasks that no earlier call has finished, and give the results by experiment."""
    stores = [_CountingStore(_folder() / digest(job.profile, job.identity), job) for job in jobs]
    missing = sum(len(store.missing()) for store in stores)
    if not missing:
        return {store.job.experiment.id: store.collect() for store in stores}
    total = sum(len(job.tasks) for job in jobs)
    with shell.progress("tasks", total, total - missing) as bar:
        for store in stores:
            store.bar = bar
        try:
            # In a context of its own, so that the cell is marked only by the results that it reads.
            return Context().run(run, stores)
        except KeyboardInterrupt:
            message = f"stopped with {bar.done:,} of {total:,} tasks done and kept."
            raise KeyboardInterrupt(f"{message} Run the cell again to go on from there.") from None


def _folder() -> Path:
    return Path(os.environ.get(CACHE_VARIABLE) or _scratch().name, "reruns")


@cache
def _scratch() -> TemporaryDirectory[str]:
    """It lasts as long as the kernel."""
    return TemporaryDirectory(prefix="repro-")
