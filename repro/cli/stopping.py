"""Ctrl-C ends the command within a few seconds and with the code 130, whatever is running."""

import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from repro._support.interrupts import as_a_last_resort, on_interrupt

INTERRUPTED = 130
# Time for Python to unwind, say what is stored, and remove its scratch files.
_GRACE_SECONDS = 2.0
_SHOW_CURSOR = "\x1b[?25h"


@contextmanager
def ending_on_ctrl_c() -> Iterator[None]:
    """A compiled kernel cannot be interrupted, and a library may swallow the interruption.

    So a process that has not ended by itself after a moment is ended from another thread. Nothing
    is left half written, because every file is written whole and then renamed.
    """
    pressed = threading.Event()

    def end_soon() -> None:
        pressed.set()
        timer = threading.Timer(_GRACE_SECONDS, _end_now)
        timer.daemon = True
        timer.start()

    try:
        with on_interrupt(end_soon), as_a_last_resort(INTERRUPTED, _last_words()):
            yield
    except KeyboardInterrupt:
        pressed.set()
    finally:
        if pressed.is_set():
            sys.exit(INTERRUPTED)


def _last_words() -> bytes:
    """A progress bar may have hidden the cursor."""
    return f"{_SHOW_CURSOR * os.isatty(2)}stopped\n".encode()


def _end_now() -> None:
    try:
        # The main thread may hold the lock of `sys.stderr`.
        os.write(2, _last_words())
    finally:
        os._exit(INTERRUPTED)
