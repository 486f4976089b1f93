"""The process in which a method runs. It gets problems from its `sandbox`, and nothing else.

Requests come on standard input, and replies go to standard output, as pickles. Whatever the method
itself prints goes to standard error. A reply is a pair of its kind and its content:

- ``began``: the method is being called. It comes with the files that it has imported so far.
- ``imported``: those files again, because it has imported more.
- ``compiled``: the seconds that Numba has spent on compiling since then. They extend the deadline.
- ``returned``: the clock has stopped.
- ``ended``: a `Reply`.
"""

import faulthandler
import os
import pickle
import signal
import site
import sys
import sysconfig
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cache
from hashlib import sha256
from importlib import import_module
from pathlib import Path
from queue import SimpleQueue
from statistics import median
from threading import Lock, Thread
from traceback import extract_tb
from types import ModuleType
from typing import IO, Any, NamedTuple

import cloudpickle

from repro._support.clock import perf_counter
from repro.runner.fits import watching_fits
from repro.schema import Schema
from repro.solution import Solution
from repro.tables import only_tables

_SECONDS_BETWEEN_REPORTS = 0.1
# Native code can keep this process from noticing that the race has gone. It ends itself this long
# after its time limit, which leaves ample time to compile.
_LONGEST_OVERRUN = 900
_TIMINGS, _SECONDS_OF_REPEATS = 7, 0.05
_PACKAGE = Path(__file__).parents[1]
_LIBRARIES = (
    *map(sysconfig.get_path, ("stdlib", "platstdlib", "purelib", "platlib")),
    site.getusersitepackages(),
    *site.getsitepackages(),
    str(_PACKAGE),
)


class Reply(NamedTuple):
    """How one call ended.

    Attributes:
        answer: The tables of decisions that the method returned, pickled.
        seconds: Its time by the wall clock, less compiling.
        error: What it raised, if it did.
        message: What it said of its answer, such as that it stopped early.
        is_fitted: Whether it used a setting that was fitted to a paper.
        sources: A digest of each of the user's files that it has imported, by path.
    """

    answer: bytes = b""
    seconds: float | None = None
    error: str = ""
    message: str = ""
    is_fitted: bool = False
    sources: tuple[tuple[str, str], ...] = ()


def digest_of_file(path: str) -> str:
    """Empty if there is no such file."""
    with suppress(OSError):
        return sha256(Path(path).read_bytes()).hexdigest()
    return ""


def serve() -> None:
    """Load the method of the first request, and then solve the problem of each further one."""
    child = _Child()
    child.attempt(child.load, *child.requests.get())
    while True:
        child.attempt(child.solve, *child.requests.get())


class _Child:
    def __init__(self) -> None:
        inbox, self._outbox = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)
        # A file that is edited twice within a second could be served from its stale bytecode.
        sys.dont_write_bytecode = True
        self.requests: SimpleQueue = SimpleQueue()
        self._call: Callable[[Any, float], Any]
        self._decisions: Schema
        self._module: ModuleType | None = None
        self._sending, self._compiled_before = Lock(), 0.0
        self._digest = cache(digest_of_file)
        Thread(target=self._listen, args=(inbox,), daemon=True).start()
        Thread(target=self._report, daemon=True).start()

    def load(self, request: tuple[str, Any], _: float) -> Reply:
        topic, method = request
        self._decisions = import_module(f"repro.{topic}.schema").DECISIONS
        self._call, self._module = method.load()
        return Reply()

    def solve(self, problem: bytes, limit: float) -> Reply:
        """One quick call is at the mercy of the operating system, so it is repeated."""
        with watching_fits() as fits:
            answer, seconds = self._timed(problem, limit)
        self._send("returned", None)
        # Whatever else it returns, such as its model or its log, may not survive pickling.
        returned = answer.tables if isinstance(answer, Solution) else answer
        tables = cloudpickle.dumps(only_tables(returned, self._decisions))
        times = [seconds]
        while len(times) < _TIMINGS and sum(times) < _SECONDS_OF_REPEATS:
            times.append(self._timed(problem, limit)[1])
        return Reply(tables, median(times), message=_message_of(answer), is_fitted=bool(fits))

    def _timed(self, problem: bytes, limit: float) -> tuple[Any, float]:
        """The method gets a copy of its own, with nothing that an earlier call has cached in it."""
        copy = pickle.loads(problem)
        began = perf_counter()
        return self._call(copy, limit), perf_counter() - began

    def attempt(self, step: Callable[[Any, float], Reply], request: Any, limit: float) -> None:
        """Take a step, and reply however it ends.

        Args:
            step: `load` or `solve`.
            request: The topic and the method, or else the problem.
            limit: Seconds allowed.
        """
        faulthandler.dump_traceback_later(min(limit, 1e6) + _LONGEST_OVERRUN, exit=True)
        self._compiled_before = _compiling_seconds()
        self._send("began", self._sources())
        try:
            reply = step(request, limit)
        # A method may also call sys.exit.
        except BaseException as error:
            reply = Reply(error=_described(error))
        for stream in (sys.stdout, sys.stderr):
            with suppress(Exception):
                stream.flush()
        faulthandler.cancel_dump_traceback_later()
        self._send("ended", reply._replace(sources=self._sources()))

    def _sources(self) -> tuple[tuple[str, str], ...]:
        modules = [m for m in list(sys.modules.values()) if type(m) is ModuleType]
        files = {vars(module).get("__file__") for module in modules}
        own = {file for file in files if isinstance(file, str) and not file.startswith(_LIBRARIES)}
        own |= {getattr(self._module, "__file__", None) or ""} - {""}
        return tuple((file, self._digest(file)) for file in sorted(own))

    def _send(self, kind: str, content: Any) -> None:
        with self._sending:
            pickle.dump((kind, content), self._outbox)
            self._outbox.flush()

    def _listen(self, inbox: IO[bytes]) -> None:
        """The input ends when the race does, however it ends."""
        with suppress(Exception):
            while True:
                self.requests.put(pickle.load(inbox))
        if sys.platform != "win32":
            os.killpg(os.getpid(), signal.SIGKILL)
        os._exit(1)

    def _report(self) -> None:
        """Tell the sandbox what it must know even of a call that never ends."""
        modules = 0
        with suppress(OSError):
            while True:
                time.sleep(_SECONDS_BETWEEN_REPORTS)
                if modules != (modules := len(sys.modules)):
                    self._send("imported", self._sources())
                seconds = _compiling_seconds() - self._compiled_before
                if seconds > _SECONDS_BETWEEN_REPORTS:
                    self._send("compiled", seconds)


def _message_of(answer: Any) -> str:
    said = answer.get("message") if isinstance(answer, Mapping) else getattr(answer, "message", "")
    return str(said) if isinstance(said, str) else ""


def _compiling_seconds() -> float:
    return time.perf_counter() - perf_counter()


def _described(error: BaseException) -> str:
    """An exception, and the last line of the user's own code that it passed through."""
    own = [f for f in extract_tb(error.__traceback__) if not f.filename.startswith(_LIBRARIES)]
    own = [frame for frame in own if frame.filename.endswith(".py")]
    place = f" ({Path(own[-1].filename).name}, line {own[-1].lineno})" if own else ""
    return f"{type(error).__name__}{f': {error}' if str(error) else ''}{place}"
