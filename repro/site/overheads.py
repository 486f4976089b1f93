"""The benchmark of what surrounds the solvers: starting, reading files, and running in parallel."""

import subprocess
import sys
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter, process_time

import numpy as np
import pandas as pd

from repro import speed, tables
from repro._support.datafiles import data_path
from repro._support.topics import TOPICS
from repro.papers.benchmark import Benchmark, Measurement
from repro.runner import Experiment, Results, Tables, Task, grid, measure
from repro.speed import instances

_ROWS = (100_000, 1_000_000)
_FORMATS = {"CSV": "route", "Excel": "route.xlsx"}


def _wall_seconds(*arguments: object) -> float:
    began = perf_counter()
    command = [sys.executable, "-m", "repro", *map(str, arguments)]
    subprocess.run(command, check=True, capture_output=True)
    return perf_counter() - began


def _starting(_: Path) -> pd.DataFrame:
    commands = {"--help": ["--help"]} | {
        f"solve {topic}": ["solve", topic, str(data_path(topic, "problems", "example"))]
        for topic in TOPICS
    }
    # The first run of each may compile.
    times = {
        name: [_wall_seconds(*words) for _ in range(4)][1:] for name, words in commands.items()
    }
    return pd.DataFrame(times).melt(var_name="command", value_name="seconds")


def _reading(scratch: Path) -> pd.DataFrame:
    rows = []
    for size in _ROWS:
        route = instances.maritime(size, 0)
        names = "earliest", "latest", "distance", "max_speed", "c2"
        frame = pd.DataFrame({name: pd.Series(getattr(route, name)) for name in names})
        for form, name in _FORMATS.items():
            tables.write({"route": frame.assign(stop=np.arange(size))}, scratch / name)
            began = process_time()
            peak = measure.peak_bytes(partial(speed.read, scratch / name))
            rows.append(
                {"form": form, "rows": size, "seconds": process_time() - began, "bytes": peak}
            )
    return pd.DataFrame(rows)


def _parallel(scratch: Path) -> pd.DataFrame:
    def run(jobs: int) -> float:
        return _wall_seconds("run", "containers", "--jobs", jobs, "--out", scratch / str(jobs))

    return pd.DataFrame([{"one_seconds": run(1), "two_seconds": run(2)}])


_PARTS = {"parallel": _parallel, "starting": _starting, "reading": _reading}


def _measure(task: Task) -> Tables:
    with TemporaryDirectory(prefix="repro-") as scratch:
        return {task.key["part"]: _PARTS[task.key["part"]](Path(scratch))}


def _measurements(results: Results) -> list[Measurement]:
    found = [
        Measurement.of(f"Our time: `repro {command!s}`", "s", runs.seconds)
        for command, runs in results["starting"].groupby("command", sort=False)
    ]
    for run in results["reading"].sort_values(["form", "rows"]).to_dict("records"):
        task = f"reading {run['rows']:,} rows of {run['form']}"
        found.append(Measurement.of(f"Our time: {task}", "s", run["seconds"]))
        found.append(Measurement.of(f"Our peak memory: {task}", "MB", run["bytes"] / 1e6))
    jobs = results["parallel"]
    for count, seconds in enumerate((jobs.one_seconds, jobs.two_seconds), start=1):
        task = f"`repro run containers --jobs {count}`"
        found.append(Measurement.of(f"Our time: {task}", "s", seconds))
    return found


OVERHEADS = Benchmark(
    Experiment(
        "frame.overheads",
        "Starting, reading and running in parallel",
        _measure,
        keys=lambda _: grid(part=_PARTS),
        timed=True,
    ),
    _measurements,
    method="We time a command by the wall clock, from its start to its exit, after the "
    "solvers have been compiled. Each `repro solve` is given its topic's example problem. To time "
    "reading, we use files that hold a route with six columns, and count processor seconds. To see "
    "what a second process gains, we run an experiment with one process and then with two. The run "
    "with one comes first, so any compiling that it does makes the gain look larger than it is.",
    limit="A small solve spends its time importing NumPy, pandas and Numba. That of containers "
    "also solves thousands of scenarios, to estimate its plan's cost and its distance from the "
    "optimum. Reading goes cell by cell in Python, and a workbook must first be unpacked.",
)
