"""The committed results of the full profile, and the checks that today's code still gives them."""

import math
import random
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from repro._support.datafiles import data_path
from repro.runner.executors import Executor
from repro.runner.experiment import Experiment, Task
from repro.runner.results import Outcome, Results
from repro.runner.worker import Failure, Work

SLICE_TASKS = 3
SLICE_SECONDS = 3.0
CONFIRMING_SECONDS = 5.0
_MOST_TASKS_TO_CONFIRM = 10
# A record's shortest task may take so many times the seconds that are allowed.
_MOST_OVERRUN = 10
# How far a recomputed value may be from its record: relatively, and near zero absolutely.
_RELATIVE_DRIFT = 1e-6
_ABSOLUTE_DRIFT = 1e-9


def record_file(experiment: Experiment) -> Path:
    return data_path(experiment.topic, "recorded", f"{experiment.name}.json")


def from_other_code(experiment: Experiment, results: Results) -> bool:
    """Whether today's code and inputs have neither made these results nor confirmed them."""
    return experiment.code not in (results.identity["code"], (results.confirmed or {}).get("code"))


def vouching(experiment: Experiment, record: Results) -> str:
    """A sentence on whether today's code made a record, or confirmed it, or did neither."""
    if record.identity["code"] == experiment.code:
        return "Made by today's code."
    if not record.confirmed or from_other_code(experiment, record):
        return "Made by other code or inputs than today's, and not confirmed since."
    tasks = f"{len(record.confirmed['tasks']):,} of its {len(record.outcomes):,} tasks"
    if not record.confirmed["values"]:
        return (
            f"Made by earlier code. Today's code ran {tasks} again, but they hold only "
            "measurements, such as times, which could not be compared."
        )
    times = " Its times are those of the earlier code." * experiment.timed
    return (
        f"Made by earlier code, and confirmed by running {tasks} again with today's "
        f"(values compared: {record.confirmed['values']:,}).{times}"
    )


def stale_records(experiments: Sequence[Experiment], executor: Executor) -> Iterator[str]:
    """Recompute a seeded sample of each record, and say where the two part."""
    reruns: list[_Rerun] = []
    for experiment in experiments:
        record = Results.load(record_file(experiment))
        if fault := _other_job(experiment, record):
            yield fault
        else:
            reruns += _sample(experiment, record, SLICE_TASKS, SLICE_SECONDS)
    yield from _differences(reruns, executor)


def confirm(
    experiment: Experiment, record: Results, seconds: float, executor: Executor
) -> tuple[Results, list[str]]:
    """The record, confirmed by today's code; or else as it was, with the reasons why not.

    Args:
        experiment: Whose record it is.
        record: The results of its full profile.
        seconds: The recorded processor time of the tasks to run again. At least one is run.
        executor: Where they run.
    """
    if fault := _other_job(experiment, record):
        return record, [fault]
    reruns = _sample(experiment, record, _MOST_TASKS_TO_CONFIRM, seconds)
    if (least := reruns[0].outcome["seconds"]) > _MOST_OVERRUN * seconds:
        return record, [f"{experiment.id}: its shortest task takes {least:,.0f} s; allow more time"]
    if differences := list(_differences(reruns, executor)):
        return record, differences
    confirmed = {
        "code": experiment.code,
        "tasks": [rerun.task.key for rerun in reruns],
        "values": sum(_count_values(experiment, rerun.outcome) for rerun in reruns),
    }
    return replace(record, confirmed=confirmed), []


class _Rerun(NamedTuple):
    experiment: Experiment
    task: Task
    outcome: Outcome


def _other_job(experiment: Experiment, record: Results) -> str | None:
    job = experiment.job("full", record.identity["seed"])
    same_tasks = [task.key for task in job.tasks] == [o["key"] for o in record.outcomes]
    if job.identity["settings"] == record.settings and same_tasks:
        return None
    return f"{experiment.id}: the record is not of the full profile's settings"


def _sample(experiment: Experiment, record: Results, most: int, seconds: float) -> list[_Rerun]:
    """Tasks at random that fit the time allowed, or else the shortest.

    Those that hold a value to compare are preferred, and among them those whose keys add most to
    what has been drawn, so that the sample spreads over the methods and the problems.

    Args:
        experiment: Whose record it is.
        record: The results of its full profile.
        most: The largest number of tasks.
        seconds: The time allowed, as the sum of the tasks' recorded seconds.
    """
    seed = record.identity["seed"]
    tasks = experiment.job("full", seed).tasks
    left = [_Rerun(experiment, *pair) for pair in zip(tasks, record.outcomes, strict=True)]
    left = [rerun for rerun in left if _count_values(experiment, rerun.outcome)] or left
    random.Random(f"{experiment.id} {seed}").shuffle(left)
    shortest = min(left, key=lambda rerun: rerun.outcome["seconds"])
    chosen: list[_Rerun] = []
    drawn: set[str] = set()
    while len(chosen) < most and (left := [r for r in left if r.outcome["seconds"] <= seconds]):
        best = max(left, key=lambda rerun: len(set(map(str, rerun.task.key.items())) - drawn))
        chosen.append(best)
        left = [rerun for rerun in left if rerun is not best]
        drawn.update(map(str, best.task.key.items()))
        seconds -= best.outcome["seconds"]
    return chosen or [shortest]


def _differences(reruns: Sequence[_Rerun], executor: Executor) -> Iterator[str]:
    by_task = {str(rerun.task): rerun for rerun in reruns}
    works = [Work(experiment.run, task, experiment.code) for experiment, task, _ in reruns]
    for work, now in executor(works):
        experiment, task, before = by_task[str(work.task)]
        if isinstance(now, Failure):
            yield str(now)
        elif difference := first_difference(experiment, before, now):
            yield f"{task} no longer gives its record: {difference}"


def _compared(experiment: Experiment, outcome: Outcome) -> dict[str, list]:
    return {
        f"{table}.{column}": values
        for table, columns in outcome["tables"].items()
        for column, values in columns.items()
        if not experiment.is_measured(column)
    }


def _count_values(experiment: Experiment, outcome: Outcome) -> int:
    return sum(map(len, _compared(experiment, outcome).values()))


def first_difference(experiment: Experiment, before: Outcome, now: Outcome) -> str | None:
    """The first value, other than a measurement, on which two outcomes of a task disagree.

    Args:
        experiment: Says which columns are measurements.
        before: The recorded outcome.
        now: The outcome that was just computed.
    """
    old, new = _compared(experiment, before), _compared(experiment, now)
    if old.keys() != new.keys():
        return f"the columns {', '.join(sorted(old.keys() ^ new.keys()))} came or went"
    for name in old:
        if len(old[name]) != len(new[name]):
            return f"{name} has {len(new[name])} rows, not {len(old[name])}"
        for row, (was, value) in enumerate(zip(old[name], new[name], strict=True), start=1):
            if not _same(was, value):
                return f"{name}, row {row}, is {value}, not {was}"
    return None


def _same(was: object, value: object) -> bool:
    if isinstance(was, float) and isinstance(value, float):
        close = math.isclose(was, value, rel_tol=_RELATIVE_DRIFT, abs_tol=_ABSOLUTE_DRIFT)
        return close or (math.isnan(was) and math.isnan(value))
    return was == value
