"""Keeps a method in a process of its own, so that no crash or endless loop can stop a race.

This guards against accidents. It is no defence against hostile code, which has the user's rights.
"""

import os
import pickle
import signal
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from queue import Empty, SimpleQueue
from threading import Lock, Thread, Timer
from time import monotonic
from typing import IO, Any

from repro.racing.child import Reply
from repro.racing.methods import Method

_PROGRAM = "import sys; sys.path[:] = sys.argv[1:]; del sys.argv[1:]; import {0}; {0}.serve()"
# For starting, importing and handing over, none of which counts as a method's time.
_PATIENCE = 120.0
_REHEARSAL_SECONDS = 5.0
# The news that a method is only compiling takes a moment to arrive.
_GRACE_SECONDS = 0.5
_SECONDS_BETWEEN_LOOKS = 0.1
# A cluster's worker outlives the race, and must not keep its methods alive.
_IDLE_SECONDS = 20.0


class OutOfTimeError(Exception):
    """The method was stopped at its time limit."""


class Sandbox:
    """A method that is loaded once, and loaded again whenever its process has been lost.

    Before it is timed, the method solves a small problem, so that its imports and caches are ready.

    Attributes:
        sources: The user's files that the method has imported, each with its digest.
    """

    def __init__(self, topic: str, method: Method, rehearsal: bytes) -> None:
        self._topic, self.method = topic, method
        self.sources: dict[str, str] = {}
        self._rehearsal: bytes | None = rehearsal
        self._process: subprocess.Popen | None = None
        self._replies: SimpleQueue = SimpleQueue()
        self._load_error = ""

    def solve(self, problem: bytes, limit: float) -> Reply:
        """Call the method on a pickled problem.

        Raises:
            OutOfTimeError: If it takes more than ``limit`` seconds.
        """
        while not (self._load_error or (self._process and self._process.poll() is None)):
            self._start(limit)
        if self._load_error:
            return Reply(error=f"it could not be loaded: {self._load_error}")
        reply = self._ask(problem, limit)
        if (reply.seconds or 0) > limit:
            raise OutOfTimeError
        return reply

    def close(self) -> None:
        if (process := self._process) is None:
            return
        self._process = None
        # The method may have started a solver of its own.
        with suppress(OSError):
            if sys.platform != "win32":
                os.killpg(process.pid, signal.SIGKILL)
        process.kill()
        with suppress(OSError):
            process.stdin.close()  # type: ignore[union-attr]
        process.wait()

    def _start(self, limit: float) -> None:
        self.close()
        self._process = subprocess.Popen(
            [sys.executable, "-c", _PROGRAM.format(Reply.__module__), *sys.path],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            start_new_session=True,
        )
        self._replies = SimpleQueue()
        Thread(target=_forward, args=(self._process.stdout, self._replies), daemon=True).start()
        try:
            self._load_error = self._ask((self._topic, self.method), max(limit, _PATIENCE)).error
        except OutOfTimeError:
            self._load_error = "importing it did not end"
        if self._load_error or self._rehearsal is None:
            return
        with suppress(OutOfTimeError):
            self._ask(self._rehearsal, min(limit, _REHEARSAL_SECONDS))
        if self._process is None:
            self._rehearsal = None

    def _ask(self, request: Any, limit: float) -> Reply:
        process: Any = self._process
        with suppress(OSError):
            pickle.dump((request, limit), process.stdin)
            process.stdin.flush()
        began, deadline = None, monotonic() + _PATIENCE
        while True:
            try:
                kind, content = self._replies.get(timeout=_SECONDS_BETWEEN_LOOKS)
            except Empty:
                kind, content = "lost" if process.poll() is not None else "", None
            if kind == "began":
                self.sources.update(content)
                began = monotonic()
                deadline = began + limit + _GRACE_SECONDS
            elif kind == "imported":
                self.sources.update(content)
            elif kind == "compiled" and began is not None:
                deadline = began + limit + _GRACE_SECONDS + content
            elif kind == "returned":
                began, deadline = None, monotonic() + _PATIENCE
            elif kind == "ended":
                self.sources.update(content.sources)
                return content
            elif kind == "lost":
                self.close()
                return Reply(error=_cause_of_death(process.returncode))
            if monotonic() > deadline and self._replies.empty():
                self.close()
                raise OutOfTimeError


def _forward(stream: IO[bytes], replies: SimpleQueue) -> None:
    with stream, suppress(Exception):
        while True:
            replies.put(pickle.load(stream))


def _cause_of_death(code: int) -> str:
    with suppress(ValueError):
        name = signal.Signals(-code).name
        hint = ", perhaps for lack of memory" * (name == "SIGKILL")
        return f"its process was ended by {name}{hint}"
    return f"its process ended with the exit code {code}"


_IDLE: dict[Sandbox, tuple[str, Timer]] = {}
_LOCK = Lock()


@contextmanager
def sandbox_for(topic: str, method: Method, rehearsal: bytes, race: str) -> Iterator[Sandbox]:
    """The sandbox that this process last used, if it is for the same method, or else a new one.

    Args:
        topic: That of the problems.
        method: What is to run in it.
        rehearsal: A small problem, pickled.
        race: Tells one race from the next, before which the method's files may have changed.
    """
    with _LOCK:
        fitting = (box for box, (its, _) in _IDLE.items() if (its, box.method) == (race, method))
        if sandbox := next(fitting, None):
            _IDLE.pop(sandbox)[1].cancel()
    if sandbox is None:
        close_idle_sandboxes()
        sandbox = Sandbox(topic, method, rehearsal)
    try:
        yield sandbox
    except BaseException:
        sandbox.close()
        raise
    timer = Timer(_IDLE_SECONDS, close_idle_sandboxes)
    timer.daemon = True
    with _LOCK:
        _IDLE[sandbox] = race, timer
    timer.start()


def close_idle_sandboxes() -> None:
    with _LOCK:
        while _IDLE:
            sandbox, (_, timer) = _IDLE.popitem()
            timer.cancel()
            sandbox.close()
