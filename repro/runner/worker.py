"""What runs where a task runs: in this process, a child, or a Dask worker."""

import os
import signal
import threading
from collections.abc import Callable
from dataclasses import dataclass
from multiprocessing import parent_process
from time import process_time
from traceback import extract_tb

from threadpoolctl import threadpool_limits

from repro.runner.experiment import Tables, Task
from repro.runner.fingerprint import fingerprint
from repro.runner.fits import watching_fits
from repro.runner.machine import describe_machine
from repro.runner.results import Outcome

_THREAD_LIMITS = ("OMP", "OPENBLAS", "MKL", "RAYON")


@dataclass(frozen=True)
class Work:
    """A task, its function, and the fingerprint of the code that must run it."""

    run: Callable[[Task], Tables]
    task: Task
    code: str


@dataclass(frozen=True)
class Failure:
    task: Task
    reason: str

    def __str__(self) -> str:
        return f"{self.task} failed: {self.reason}"


def perform(work: Work) -> Outcome | Failure:
    task = work.task
    if not work.code.startswith(fingerprint(work.run, task.experiment.partition(".")[0])):
        return Failure(task, "the worker has other code or data; install the same release on it")
    try:
        with threadpool_limits(1), watching_fits() as fits:
            began = process_time()
            tables = work.run(task)
            seconds = process_time() - began
    except Exception as error:
        place = extract_tb(error.__traceback__)[-1]
        return Failure(
            task, f"{type(error).__name__}: {error} (in {place.name}, line {place.lineno})"
        )
    if undeclared := fits - task.fits:
        return Failure(task, f"its experiment does not declare {', '.join(sorted(undeclared))}")
    return {
        "key": task.key,
        "seed": task.seed,
        "seconds": round(seconds, 4),
        "machine": describe_machine(),
        "tables": {name: table.to_dict("list") for name, table in tables.items()},
    }


def limit_threads() -> None:
    """Give one thread to the libraries that load later, here and in child processes."""
    for library in _THREAD_LIMITS:
        os.environ.setdefault(f"{library}_NUM_THREADS", "1")


def start_child() -> None:
    """Leave Ctrl-C to the parent, and end when the parent ends, however it does."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def follow_parent() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=follow_parent, daemon=True).start()
