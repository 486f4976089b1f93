"""Writes a paper's instances as folders that ``repro solve`` reads, with an index."""

import json
from collections.abc import Iterator, Sequence
from importlib import import_module
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from repro import __version__, tables
from repro._support.atomic import write_text
from repro._support.options import validate_time_limit
from repro._support.progress import progress
from repro.errors import Fault, InputError
from repro.papers.testbed import Testbed, load_testbed
from repro.racing import instances
from repro.racing.standings import REFERENCE_SECONDS, reference_for
from repro.runner.experiment import DEFAULT_SEED
from repro.runner.results import FORMAT

_ABOUT = "about.json"


def export(
    topic: str,
    out: str | PathLike[str],
    *,
    profile: str = "quick",
    seed: int = DEFAULT_SEED,
    only: Sequence[str] = (),
    time_limit: float = REFERENCE_SECONDS,
    mps: bool = False,
    mps_size: int | None = None,
) -> pd.DataFrame:
    """Write the instances behind a paper's tables, and return their index.

    Args:
        topic: The paper, such as ``"speed"``.
        out: A new folder, which gets a folder for each instance, and ``index.csv``.
        profile: ``"quick"`` for the book's instances, or ``"full"`` for those of the records.
        seed: The seed of the run that draws them.
        only: Names of instances, in which ``*`` stands for any text. By default, all are written.
        time_limit: The seconds that our solver may spend on each, for its cost and bound.
        mps: For flows and containers, whether to write linear programs too, and ``programs.csv``.
        mps_size: Their number of intervals of time, or of scenarios.

    Example:
        >>> from repro import racing
        >>> racing.export("flows", "instances", only=["example-3.1"])["objective"].round(4).item()
        123.6133
    """
    testbed, folder = load_testbed(topic), Path(out)
    validate_time_limit(time_limit)
    fineness = _fineness(testbed, mps, mps_size)
    listed = instances.of_paper(testbed, profile, seed)
    patterns = [only] if isinstance(only, str) else list(only)
    names = instances.matching(listed, patterns or ["*"])
    _claim(folder, {"topic": topic, "profile": profile, "seed": int(seed), "only": patterns})

    schema = import_module(f"repro.{topic}.schema").SCHEMA
    rows: list[dict[str, Any]] = []
    programs: list[dict[str, Any]] = []
    with progress("instances", len(names)) as advance:
        for instance, experiments in map(listed.__getitem__, names):
            problem = instances.built(instance)
            tables.write_problem(problem.data, schema, folder / instance.name)
            ours = reference_for(testbed, problem.data, time_limit, DEFAULT_SEED)
            rows.append(
                {"instance": instance.name, "seed": instance.seed, "size": instance.size}
                | {"objective": ours.objective, "bound": ours.bound, "fitted": problem.is_fitted}
                | {"statistical_bound": ours.is_statistical, "size_unit": testbed.size_unit}
                | {"experiments": " ".join(experiments), "note": ours.note}
            )
            if fineness:
                programs += _write_programs(testbed, problem, fineness, seed, folder)
            advance()
    index = pd.DataFrame(rows).assign(seed=pd.array([row["seed"] for row in rows], "Int64"))
    lists = {"index": index} | ({"programs": pd.DataFrame(programs)} if programs else {})
    tables.write_for_programs(lists, folder)
    return index


def _fineness(testbed: Testbed, mps: bool, size: int | None) -> int:
    """The size of the linear programs, or 0 if none are wanted.

    Args:
        testbed: The paper's.
        mps: Whether they were asked for.
        size: Their size, if one was given. That asks for them too.
    """
    if not mps and size is None:
        return 0
    if testbed.programs is None:
        raise InputError(
            f"{testbed.topic} is not a linear program, so it has no MPS file; "
            "only flows and containers have"
        )
    if size is not None and not (size >= 1 and size == int(size)):
        raise InputError(f"the number of {testbed.fineness[1]} must be at least 1, and whole")
    return int(size or testbed.fineness[0])


def _claim(folder: Path, about: dict[str, Any]) -> None:
    """Instances of two seeds must not be mixed, nor a user's files replaced."""
    text = json.dumps({"format": FORMAT, "version": __version__, **about}, indent=2) + "\n"
    is_ours = (folder / _ABOUT).is_file() and (folder / _ABOUT).read_text(encoding="utf-8") == text
    if folder.exists() and not is_ours and (folder.is_file() or any(folder.iterdir())):
        message = "it holds something other than this export; give a new or an empty folder"
        raise InputError(Fault(message, str(folder)))
    write_text(folder / _ABOUT, text)


def _write_programs(
    testbed: Testbed, problem: instances.Problem, fineness: int, seed: int, folder: Path
) -> Iterator[dict[str, Any]]:
    """Write an instance's linear programs into its folder, and yield a row about each.

    Args:
        testbed: The paper's.
        problem: The instance.
        fineness: The number of intervals or of scenarios.
        seed: The run's seed, which draws the scenarios.
        folder: That of the whole export.
    """
    for program in testbed.programs(problem.data, fineness, seed) if testbed.programs else ():
        file = f"{problem.name}/{program.name}.mps"
        fitted = ["This instance has an input that was fitted to the paper."] * problem.is_fitted
        program.model.write_mps(folder / file, [program.about, *fitted])
        row = {"instance": problem.name, "file": file, "objective": program.objective}
        yield row | {"fitted": problem.is_fitted, "about": program.about}
