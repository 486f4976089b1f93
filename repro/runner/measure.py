"""Time and memory, for timed experiments. Times are processor seconds of one thread."""

import ctypes
import gc
import re
import tracemalloc
from collections.abc import Callable, Mapping
from pathlib import Path
from time import process_time

import pandas as pd

Call = Callable[[], object]


def seconds(call: Call, at_least: float = 0.05) -> float:
    """The mean time of a call, repeated until ``at_least`` seconds have passed."""
    calls, began = 0, process_time()
    while True:
        call()
        calls += 1
        if (elapsed := process_time() - began) >= at_least:
            return elapsed / calls


def race(calls: Mapping[str, Call], rounds: int, at_least: float = 0.05) -> pd.DataFrame:
    """A row a round, with a column ``<name>_seconds`` for each call.

    The calls take turns, so that a slow spell of the machine touches all of them. Make each once
    beforehand if it compiles or imports anything.

    Args:
        calls: The methods to compare, by name, each ready to be called without arguments.
        rounds: How many times each is timed.
        at_least: The seconds for which a quick call is repeated within one round.
    """
    return pd.DataFrame(
        {f"{name}_seconds": seconds(call, at_least) for name, call in calls.items()}
        for _ in range(rounds)
    )


def peak_bytes(call: Call) -> int:
    """The most memory that a call holds at once, over what was held before it.

    Linux reports resident memory, native libraries included. Elsewhere only the allocations that
    Python traces are seen.
    """
    gc.collect()
    try:
        # Memory that was freed but kept would be reused, and hide part of the peak.
        ctypes.CDLL("libc.so.6").malloc_trim(0)
        Path("/proc/self/clear_refs").write_text("5", encoding="ascii")
        before = _resident_peak()
    except OSError:
        return _traced_peak(call)
    call()
    return max(_resident_peak() - before, 0)


def _resident_peak() -> int:
    status = Path("/proc/self/status").read_text(encoding="utf-8")
    return 1024 * int(re.findall(r"VmHWM:\s*(\d+)", status)[0])


def _traced_peak(call: Call) -> int:
    tracemalloc.start()
    try:
        call()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
