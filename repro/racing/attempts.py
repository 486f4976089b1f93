"""The tasks of a race, as the runner performs them, and the folder that keeps their results."""

import json
import pickle
import warnings
from collections.abc import Callable, Mapping
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any

import pandas as pd

from repro._support.atomic import write_text
from repro._support.datafiles import files_below
from repro.errors import InputError, InputWarning
from repro.papers.testbed import load_testbed
from repro.racing.child import digest_of_file
from repro.racing.sandbox import OutOfTimeError, sandbox_for
from repro.racing.standings import checked, reference_for
from repro.runner import Tables, Task
from repro.runner.results import FORMAT, read_stored

# What a task found, as plain values by name.
Result = dict[str, Any]

ACCEPTED = "accepted"
_PACKAGE = Path(__file__).parents[1]
_LONGEST_REASON = 400


def perform(task: Task) -> Tables:
    """Carry out the step that the task's settings name, with the arguments that they hold."""
    arguments = dict(task.settings)
    step: Callable[..., Result] = arguments.pop("step")
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        result = step(**arguments)
    notes = [str(w.message) for w in caught if issubclass(w.category, InputWarning)]
    if result.get("status") == ACCEPTED and notes:
        result["notes"].append(_first_of(list(dict.fromkeys(notes))))
    return {"result": pd.DataFrame({"json": [json.dumps(result)]})}


def result_of(outcome: Mapping[str, Any]) -> Result:
    return json.loads(outcome["tables"]["result"]["json"][0])


def solve_for_reference(*, topic: str, problem: bytes, time_limit: float, seed: int) -> Result:
    """Our own answer and bound. The arguments are those of `reference_for`."""
    found = reference_for(load_testbed(topic), pickle.loads(problem), time_limit, seed)
    return found._asdict() | {"is_statistical": bool(found.is_statistical)}


def run_method(*, sandbox: tuple, time_limit: float, **judging: Any) -> Result:
    """Run a method on a problem, and judge its answer.

    Args:
        sandbox: The arguments of `sandbox_for`, but for the topic.
        time_limit: Seconds allowed.
        judging: The arguments of `judge_answer`, but for the answer.
    """
    with sandbox_for(judging["topic"], *sandbox) as box:
        try:
            reply = box.solve(judging["problem"], time_limit)
        except OutOfTimeError:
            reason = f"it gave no answer within the time limit of {time_limit:g} s"
            return {"status": "timeout", "reason": reason, "sources": box.sources}
    facts: Result = {"seconds": reply.seconds, "fitted": reply.is_fitted, "sources": box.sources}
    if reply.message:
        facts["message"] = _first_of([reply.message])
    if reply.error:
        return facts | failure(reply.error)
    try:
        answer = pickle.loads(reply.answer)
    except (ImportError, AttributeError):
        return facts | failure(
            "its answer holds an object of a class of its own; return a dictionary of tables, "
            "each a DataFrame or a dictionary of columns"
        )
    if answer is None:
        return facts | failure("it returned None, and not the tables of an answer")
    return facts | judge_answer(answer=answer, **judging)


def judge_answer(*, topic: str, problem: bytes, answer: Any, tolerance: float, seed: int) -> Result:
    """Put an answer through the checker. The arguments are those of `checked`."""
    try:
        data = pickle.loads(problem)
        report, needs_tolerance = checked(load_testbed(topic), data, answer, tolerance, seed)
    except InputError as error:
        return failure(f"its answer cannot be read: {_first_of(list(map(str, error.faults)))}")
    facts = {"objective": float(report.objective), "margin": report.margin}
    if not report:
        return facts | {"status": "rejected", "reason": _first_of(list(report.violations))}
    notes = list(report.notes)
    return facts | {"status": ACCEPTED, "needs_tolerance": needs_tolerance, "notes": notes}


def failure(reason: str) -> Result:
    return {"status": "failed", "reason": _first_of([reason])}


def _first_of(sentences: list[str]) -> str:
    first = " ".join(sentences[0].split())
    first = first if len(first) <= _LONGEST_REASON else f"{first[:_LONGEST_REASON]}…"
    return first + f" (and {len(sentences) - 1:,} more)" * (len(sentences) > 1)


@cache
def code_of(topic: str) -> str:
    """A digest of our code that solves and checks a topic's problems in a race."""
    folders = (topic, f"papers/{topic}", "engines", "racing")
    files = (file for folder in folders for file in files_below(_PACKAGE / folder, "*.py"))
    return sha256(b"".join(map(Path.read_bytes, files))).hexdigest()


class Kept:
    """The results of a race's tasks, a file each, named by a digest of all that decides them."""

    def __init__(self, folder: Path | None) -> None:
        self._folder = folder

    def get(self, name: str) -> Result | None:
        """A result, unless it was a failure, or a file that the method imported has changed."""
        if self._folder is None or not (file := self._folder / f"{name}.json").exists():
            return None
        result = read_stored(file, "result")["result"]
        # A file that only a cluster's workers have cannot be compared.
        now = {path: digest_of_file(path) for path in result.get("sources", {})}
        is_current = all(digest in ("", result["sources"][path]) for path, digest in now.items())
        return result if is_current and result.get("status") != "failed" else None

    def put(self, name: str, result: Result) -> None:
        if self._folder is not None:
            content = json.dumps({"format": FORMAT, "result": result})
            write_text(self._folder / f"{name}.json", content)
