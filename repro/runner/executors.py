"""Ways to perform tasks on this machine. Each yields a task's outcome as soon as it is there."""

import sys
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from multiprocessing import active_children, get_context

from repro.runner.results import Outcome
from repro.runner.worker import Failure, Work, limit_threads, perform, start_child

Finished = Generator[tuple[Work, Outcome | Failure], None, None]
Executor = Callable[[Sequence[Work]], Finished]

# Windows cannot wait on more processes than this at once.
_MOST_JOBS_ON_WINDOWS = 61


def in_process(works: Sequence[Work]) -> Finished:
    limit_threads()
    for work in works:
        yield work, perform(work)


def in_children(works: Sequence[Work], jobs: int) -> Finished:
    """When a child dies, the tasks in hand are tried again alone, to find the one to blame."""
    if jobs == 1 or len(works) < 2:
        yield from in_process(works)
        return
    if sys.platform == "win32":
        jobs = min(jobs, _MOST_JOBS_ON_WINDOWS)
    waiting = list(reversed(works))
    while waiting:
        in_hand: dict[Future, Work] = {}
        yield from _until_a_child_dies(waiting, in_hand, jobs)
        for work in in_hand.values():
            alone: dict[Future, Work] = {}
            yield from _until_a_child_dies([work], alone, 1)
            if alone:
                yield work, Failure(work.task, "its process died, perhaps for lack of memory")


def _until_a_child_dies(waiting: list[Work], in_hand: dict[Future, Work], jobs: int) -> Finished:
    """Perform tasks in one pool of processes.

    Args:
        waiting: The tasks still to do, which are taken from its end.
        in_hand: Gains each task while it runs, and so keeps those that a death cut short.
        jobs: The number of processes.
    """
    limit_threads()
    others = set(active_children())
    pool = ProcessPoolExecutor(jobs, get_context("spawn"), initializer=start_child)
    try:
        while waiting or in_hand:
            # One task more than there are children, so that none waits while a result is stored.
            while waiting and len(in_hand) <= jobs:
                future = pool.submit(perform, waiting[-1])
                in_hand[future] = waiting.pop()
            for future in wait(in_hand, return_when=FIRST_COMPLETED).done:
                outcome = future.result()
                yield in_hand.pop(future), outcome
    except BrokenProcessPool:
        return
    finally:
        for child in set(active_children()) - others:
            child.kill()
        pool.shutdown(cancel_futures=True)
