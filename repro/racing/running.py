"""Runs every method on every instance, from wherever an earlier race stopped."""

import pickle
import warnings
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from hashlib import sha256
from math import nan
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple
from uuid import uuid4

import pandas as pd

from repro import tables
from repro._support.datafiles import data_path
from repro._support.options import validate_time_limit
from repro._support.progress import progress
from repro.errors import Fault, InputError, InputWarning
from repro.papers.paper import load_paper
from repro.papers.testbed import Reference, Testbed, load_testbed
from repro.racing import attempts, instances
from repro.racing.attempts import Kept, Result
from repro.racing.instances import Problem
from repro.racing.methods import Given, Method, line_up
from repro.racing.reports import Race, valid_gap
from repro.racing.sandbox import close_idle_sandboxes
from repro.racing.standings import REFERENCE_SECONDS, Standing
from repro.report import valid_tolerance
from repro.runner import Task
from repro.runner.cluster import chosen_executor
from repro.runner.executors import Executor, in_process
from repro.runner.experiment import DEFAULT_SEED, digest
from repro.runner.fingerprint import fingerprint
from repro.runner.worker import Failure, Work

Folder = str | PathLike[str]

USUAL_SECONDS, USUAL_GAP = 60.0, 0.01
_WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods")
# Stands in place of a method's name, for our own solve that gives the bound.
_REFERENCE = None


def race(
    topic: str,
    methods: Given | Sequence[Given] | Mapping[str, Given] = (),
    *,
    out: Folder | None = None,
    problems: Folder | None = None,
    answers: Folder | Sequence[Folder] = (),
    only: Sequence[str] = (),
    profile: str = "quick",
    seed: int = DEFAULT_SEED,
    time_limit: float = USUAL_SECONDS,
    tolerance: float | None = None,
    gap: float = USUAL_GAP,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> Race:
    """Run methods on a paper's instances, check every answer, and compare their costs and times.

    Args:
        topic: The paper, such as ``"speed"``.
        methods: Each is a function from a problem to the tables of its answer, a text such as
            ``"mine.py:solve"``, or the name of one of ours. A dictionary gives them names. Our
            default and the paper's methods run too, unless one of ours is named.
        out: The folder to write to. The same call then resumes, and reruns only what has changed.
        problems: A folder of your own instances, a folder each, in place of the paper's.
        answers: Folders of answers that were made elsewhere, each named after its instance.
        only: Names of instances, in which ``*`` stands for any text.
        profile: ``"quick"`` or ``"full"``, the experiments from which the instances come.
        seed: The seed of the run that draws them.
        time_limit: The seconds that a method has for one instance.
        tolerance: The share to which the figures of an answer are taken to be right.
        gap: In the profile of times, an instance is solved by a cost within this share of the best.
        jobs: The number of processes. By default, one.
        scheduler: The address of a Dask scheduler to run on instead.
    """
    testbed = load_testbed(topic)
    validate_time_limit(time_limit)
    rules = _Rules(testbed, seed, float(time_limit), valid_tolerance(tolerance))
    valid_gap(gap)
    executor = chosen_executor(jobs if scheduler else jobs or 1, scheduler)
    entrants = line_up(testbed, methods)
    folders = [answers] if isinstance(answers, str | PathLike) else answers
    given = [(Path(f).resolve().name, _answers_in(Path(f))) for f in folders]
    names = [*(name for name, _ in given), *(method.name for method in entrants)]
    for name in (name for name, uses in Counter(names).items() if uses > 1):
        raise InputError(f"two methods have the name {name}; rename one of them")
    if out is not None and Path(out).is_file():
        raise InputError(Fault("it is a file, and a race writes a folder", str(out)))

    patterns = [only] if isinstance(only, str) else only
    answered = {name: path for _, paths in given for name, path in paths.items()}
    if problems is None:
        field = _papers_problems(rules, profile, patterns, answered)
    else:
        field = _users_problems(testbed, Path(problems), patterns, answered, out)

    kept = Kept(Path(out, "attempts") if out is not None else None)
    steps = [*rules.references(field), *rules.runs(field, entrants)]
    found = _performed(steps, rules, kept, executor)
    # A cluster's workers may not see the files, so answers are checked here.
    found |= _performed(list(rules.checks(field, dict(given))), rules, Kept(None), in_process)
    rows = [_row(problem, name, found) for problem in field for name in names]
    finished = Race(topic, pd.DataFrame(rows), rules.time_limit, rules.tolerance, gap)
    if out is not None:
        finished.write(out)
    return finished


def _answers_in(folder: Path) -> dict[str, Path]:
    if not (paths := instances.entries(folder, (*tables.SUFFIXES, ".json"))):
        message = "it holds no answer; each is a file or a folder that is named after its instance"
        raise InputError(Fault(message, str(folder)))
    return paths


def _papers_problems(
    rules: "_Rules", profile: str, patterns: Sequence[str], answered: Mapping[str, Path]
) -> list[Problem]:
    """The instances that were named, or else those that were answered, or else the usual ones.

    Args:
        rules: Those of the race.
        profile: The experiments from which they come.
        patterns: The names that were given.
        answered: The answers from elsewhere, by instance.
    """
    listed = instances.of_paper(rules.testbed, profile, rules.seed)
    _account_for_answers(answered, listed)
    names = [name for name in listed if name in answered]
    if patterns or not names:
        names = instances.matching(listed, patterns or rules.testbed.raced)
    return [instances.built(listed[name].instance) for name in names]


def _users_problems(
    testbed: Testbed,
    folder: Path,
    patterns: Sequence[str],
    answered: Mapping[str, Path],
    out: Folder | None,
) -> list[Problem]:
    """The problems in a folder, all or those that were named.

    Args:
        testbed: The paper's.
        folder: Holds a folder or a workbook for each.
        patterns: The names that were given.
        answered: The answers from elsewhere, by instance.
        out: The race's own folder, which is no problem even if it lies among them.
    """
    ours = [Path(out).resolve(), Path(out, "attempts").resolve()] if out is not None else []
    # A folder that only leads to the race's own, as ``runs`` does, is no problem either.
    above = [p for path in ours[:1] for p in path.parents if p.parent == folder.resolve()]
    ours += [parent for parent in above if not any(map(Path.is_file, parent.glob("*")))]
    paths = instances.entries(folder, _WORKBOOKS)
    if not (paths := {name: path for name, path in paths.items() if path.resolve() not in ours}):
        raise InputError(Fault("it holds no problem; each is a folder inside it", str(folder)))
    _account_for_answers(answered, paths)
    names = instances.matching(paths, patterns or ["*"])
    return instances.read_problems(testbed, {name: paths[name] for name in names})


def _account_for_answers(answered: Mapping[str, Path], known: Mapping[str, Any]) -> None:
    strays = [
        Fault("no instance has its name", str(p)) for n, p in answered.items() if n not in known
    ]
    if strays and len(strays) == len(answered):
        raise InputError(*strays)
    for stray in strays:
        warnings.warn(f"{stray}, so it was not read", InputWarning, stacklevel=4)


class _Step(NamedTuple):
    """One task of a race.

    Attributes:
        instance: The instance's name.
        method: The method's name.
        identity: What decides its result, beyond the instance, the seed and our own code.
        settings: The function of `attempts` that does it, as ``step``, and its arguments.
    """

    instance: str
    method: str | None
    identity: list[Any]
    settings: dict[str, Any]


@dataclass(frozen=True)
class _Rules:
    """What all the tasks of a race share."""

    testbed: Testbed
    seed: int
    time_limit: float
    tolerance: float

    def references(self, field: Sequence[Problem]) -> Iterator[_Step]:
        limit = max(self.time_limit, REFERENCE_SECONDS)
        for problem in field:
            settings = self._settings(attempts.solve_for_reference, problem, time_limit=limit)
            yield _Step(problem.name, _REFERENCE, [limit], settings)

    def runs(self, field: Sequence[Problem], methods: Sequence[Method]) -> Iterator[_Step]:
        """Method by method, so that a worker seldom has to load another."""
        example = self.testbed.package.read(data_path(self.testbed.topic, "problems", "example"))
        rehearsal, this_race = pickle.dumps(example), uuid4().hex
        limits = {"time_limit": self.time_limit, "tolerance": self.tolerance}
        shared = [self._settings(attempts.run_method, problem, **limits) for problem in field]
        for method in methods:
            for problem, settings in zip(field, shared, strict=True):
                settings = settings | {"sandbox": (method, rehearsal, this_race)}
                yield _Step(problem.name, method.name, [limits, method.identity], settings)

    def checks(
        self, field: Sequence[Problem], given: Mapping[str, Mapping[str, Path]]
    ) -> Iterator[_Step]:
        for name, paths in given.items():
            for problem in (problem for problem in field if problem.name in paths):
                answer = {"answer": paths[problem.name], "tolerance": self.tolerance}
                settings = self._settings(attempts.judge_answer, problem, **answer)
                yield _Step(problem.name, name, [], settings)

    def _settings(self, step: Callable, problem: Problem, **more: Any) -> dict[str, Any]:
        """The arguments of a task. Its scenarios are not those that ``repro check`` would use.

        Args:
            step: The function that takes them.
            problem: The instance.
            more: Those that only this function takes.
        """
        pricing = int(digest("race", int(self.seed), problem.name), 16) % 2**32
        shared = {"topic": self.testbed.topic, "problem": pickle.dumps(problem.data)}
        return {"step": step, "seed": pricing, **shared, **more}


Found = dict[tuple[str, str | None], Result]


def _performed(steps: Sequence[_Step], rules: _Rules, kept: Kept, executor: Executor) -> Found:
    """The result of each step, by instance and method.

    Args:
        steps: What is wanted.
        rules: Those of the race.
        kept: Has the results of earlier races, and takes each new one as it comes.
        executor: Performs the tasks.
    """
    topic, found, works = rules.testbed.topic, Found(), []
    fits = frozenset(fit.id for fit in load_paper(topic).fits)
    for step in steps:
        problem = sha256(step.settings["problem"]).hexdigest()
        name = digest(attempts.code_of(topic), problem, step.settings["seed"], step.identity)
        if (result := kept.get(name)) is not None:
            found[step.instance, step.method] = result
            continue
        key: dict[str, Any] = {"instance": step.instance, "method": step.method, "file": name}
        task = Task(f"{topic}.race", key, step.settings, rules.seed, fits)
        works.append(Work(attempts.perform, task, fingerprint(attempts.perform, topic)))
    try:
        with progress("attempts", len(works)) as advance, closing(executor(works)) as finished:
            for work, outcome in finished:
                key = work.task.key
                if isinstance(outcome, Failure):
                    result = attempts.failure(f"our own code failed on it: {outcome.reason}")
                else:
                    result = attempts.result_of(outcome)
                kept.put(key["file"], result)
                found[key["instance"], key["method"]] = result
                advance()
    finally:
        close_idle_sandboxes()
    return found


def _row(problem: Problem, method: str, found: Found) -> dict[str, Any]:
    """One row of ``results.csv``.

    Args:
        problem: The instance.
        method: The method's name.
        found: The results of all the tasks.
    """
    ours = found[problem.name, _REFERENCE]
    reference = Reference(nan, None, note=ours["reason"]) if "status" in ours else Reference(**ours)
    result = found.get((problem.name, method)) or attempts.failure("its folder has no answer")
    status, gap, reasons = result["status"], None, [result.get("reason", "")]
    if status == attempts.ACCEPTED:
        standing = Standing(result["objective"], result["needs_tolerance"], reference)
        status, gap = standing.status, standing.gap
        reasons += [standing.reason, *standing.caveats, *result["notes"]]
    if message := result.get("message"):
        reasons.append(f"(The method says: {message})")
    numbers = {"objective": result.get("objective"), "gap": gap, "seconds": result.get("seconds")}
    others = {"margin": result.get("margin"), "ours": reference.objective, "bound": reference.bound}
    return {
        "instance": problem.name,
        "method": method,
        "status": status,
        **{name: nan if value is None else value for name, value in (numbers | others).items()},
        "statistical_bound": reference.is_statistical,
        "fitted": problem.is_fitted or result.get("fitted", False),
        "reason": " ".join(filter(None, reasons)),
    }
