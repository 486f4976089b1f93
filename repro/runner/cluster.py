"""Performs tasks on a Dask cluster."""

import logging
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from queue import Empty, SimpleQueue
from typing import Any

from repro._support.extras import require
from repro.errors import InputError, InputWarning
from repro.runner.executors import Executor, Finished, in_children
from repro.runner.machine import cores
from repro.runner.worker import Failure, Work, perform

_CONNECT_SECONDS = 10
_SECONDS_BETWEEN_LOOKS = 2.0


def chosen_executor(jobs: int | None, scheduler: str | None) -> Executor:
    """A cluster if its scheduler is named, and otherwise so many processes, or one a core."""
    if scheduler and jobs:
        raise InputError(
            "give --jobs or --scheduler, not both: the cluster decides its own workers"
        )
    if scheduler:
        return partial(on_cluster, address=scheduler)
    return partial(in_children, jobs=jobs or cores())


def on_cluster(works: Sequence[Work], address: str) -> Finished:
    """Dask gives the tasks of a lost worker to another. A lost scheduler is a `ConnectionError`."""
    if not works:
        return
    with _connected(address) as client:
        ended: SimpleQueue = SimpleQueue()
        futures = {}
        for order, work in enumerate(works):
            future = client.submit(perform, work, pure=False, priority=-order)
            futures[future] = work
            future.add_done_callback(ended.put)
        noted = None
        while futures:
            # Workers may join and leave at any time.
            if (note := _note_on_workers(client, address)) and note != noted:
                warnings.warn(note, InputWarning, stacklevel=1)
            noted = note
            with suppress(Empty):
                future = ended.get(timeout=_SECONDS_BETWEEN_LOOKS)
                work = futures.pop(future)
                yield work, _outcome(future, work, client, address)


@contextmanager
def _connected(address: str) -> Iterator[Any]:
    distributed = require("distributed", "dask")
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
    # Dask logs a traceback for each connection that it loses, where one sentence will do.
    logs = [logging.getLogger(name) for name in ("distributed", "distributed.client", "tornado")]
    levels = [log.level for log in logs]
    for log in logs:
        log.setLevel(logging.CRITICAL)
    try:
        yield client
    except Exception:
        _threads(client, address)
        raise
    finally:
        with suppress(OSError):
            client.close(timeout=_CONNECT_SECONDS)
        for log, level in zip(logs, levels, strict=True):
            log.setLevel(level)


def _outcome(future: Any, work: Work, client: Any, address: str) -> Any:
    """What a task gave, or why it failed.

    Args:
        future: The task on the cluster, once it has ended.
        work: What was sent.
        client: The connection to the scheduler.
        address: The scheduler's address, for the message if it is lost.
    """
    try:
        return future.result()
    except Exception as error:
        # The task is not to blame if the scheduler has gone.
        _threads(client, address)
        return Failure(work.task, f"{type(error).__name__}: {error}")


def _threads(client: Any, address: str) -> list[int]:
    """The number of threads of each worker."""
    if client.status == "running":
        # What Dask raises depends on how far it has got with closing.
        with suppress(Exception):
            return list(client.nthreads(callback_timeout=6 * _CONNECT_SECONDS).values())
    raise ConnectionError(f"the Dask scheduler at {address} no longer answers") from None


def _note_on_workers(client: Any, address: str) -> str | None:
    if not (threads := _threads(client, address)):
        return f"waiting, since the cluster has no worker; start one with: dask worker {address}"
    if max(threads) > 1:
        # A task is timed by its process, so it would count its neighbours' time as its own.
        return (
            f"a Dask worker has {max(threads)} threads, so the seconds that its tasks report are "
            "too high; start workers with --nthreads 1 and a number, not auto, for --nworkers"
        )
    return None
