"""The instances to export or to race on: a paper's own, or those in a user's folder."""

import csv
from collections.abc import Collection, Iterable, Mapping, Sequence
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any, NamedTuple

from repro.errors import Fault, InputError, unknown
from repro.papers.testbed import Instance, Testbed
from repro.runner.experiment import PROFILES, Job
from repro.runner.fits import watching_fits

INDEX = "index.csv"
_NAMES_SPELT_OUT = 3
_NAMES_SUGGESTED = 4


class Listed(NamedTuple):
    """An instance, and the names of the experiments that use it."""

    instance: Instance
    experiments: list[str]


class Problem(NamedTuple):
    """An instance once it is built, and whether any of its inputs was fitted to the paper."""

    name: str
    data: Any
    is_fitted: bool


def of_paper(testbed: Testbed, profile: str, seed: int) -> dict[str, Listed]:
    """Every instance behind a paper's tables and figures, by name. None is built yet.

    Args:
        testbed: The paper's.
        profile: ``quick`` or ``full``.
        seed: The seed of the run that draws them.
    """
    if profile not in PROFILES:
        raise InputError(unknown("profile", profile, PROFILES))
    listed = {instance.name: Listed(instance, []) for instance in testbed.printed}
    for experiment, instances_of in testbed.drawn.items():
        for task in experiment.job(profile, seed).tasks:
            for instance in instances_of(task):
                users = listed.setdefault(instance.name, Listed(instance, [])).experiments
                users += [experiment.name] * (experiment.name not in users)
    return listed


def names_by_task(testbed: Testbed, job: Job) -> list[str] | None:
    """For each task of a job, the instances that it solves. None if the testbed lacks them."""
    if (instances_of := testbed.drawn.get(job.experiment)) is None:
        return None
    by_task = ([instance.name for instance in instances_of(task)] for task in job.tasks)
    return [
        " ".join(names) if len(names) <= _NAMES_SPELT_OUT else f"{names[0]} to {names[-1]}"
        for names in by_task
    ]


def matching(names: Collection[str], patterns: Iterable[str]) -> list[str]:
    """The names that fit any pattern, in their own order. Each pattern must fit some name."""
    chosen = set()
    for pattern in patterns:
        found = {name for name in names if name == pattern or fnmatchcase(name, pattern)}
        if not found:
            some = list(names)[:: -(-len(names) // _NAMES_SUGGESTED)]
            raise InputError(f"no instance is named {pattern!r}; some names are {', '.join(some)}")
        chosen |= found
    return [name for name in names if name in chosen]


def built(instance: Instance) -> Problem:
    with watching_fits() as fits:
        return Problem(instance.name, instance.build(), bool(fits))


def entries(folder: Path, suffixes: Sequence[str]) -> dict[str, Path]:
    """The folders in a folder, and its files of some kinds, each by its name without the suffix."""
    if not folder.is_dir():
        raise InputError(Fault("there is no such folder", str(folder)))
    found: dict[str, Path] = {}
    for path in sorted(folder.iterdir()):
        is_wanted = path.is_dir() or path.suffix.lower() in suffixes
        if not is_wanted or path.name.startswith((".", "#", "~$", "__")):
            continue
        name = path.name if path.is_dir() else path.stem
        if found.setdefault(name, path) != path:
            message = f"{found[name].name} and {path.name} have the same name; keep one of them"
            raise InputError(Fault(message, str(folder)))
    return found


def read_problems(testbed: Testbed, paths: Mapping[str, Path]) -> list[Problem]:
    """Read a user's problems. One that was exported as fitted keeps that label."""
    fitted = {name for home in {p.parent for p in paths.values()} for name in _fitted(home / INDEX)}
    return [Problem(name, testbed.package.read(p), name in fitted) for name, p in paths.items()]


def _fitted(index: Path) -> set[str]:
    if not index.is_file():
        return set()
    with index.open(encoding="utf-8-sig", errors="replace", newline="") as file:
        rows = csv.DictReader(file)
        return {row.get("instance", "") for row in rows if str(row.get("fitted")).lower() == "true"}
