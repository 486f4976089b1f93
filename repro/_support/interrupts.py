"""Lets Ctrl-C reach native code.

Python acts on a signal only between two of its own instructions, and so not while a solver library
or a compiled kernel runs. But it notes the signal on a socket at once, and a thread here listens.
"""

import os
import signal
import socket
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache

_LISTENERS: list[Callable[[], object]] = []
# Sockets on which others, such as an event loop, expect to hear of every signal.
_DISPLACED: list[int] = []


@contextmanager
def on_interrupt(listener: Callable[[], object]) -> Iterator[None]:
    """Within the block, Ctrl-C also calls ``listener``, from another thread and without delay."""
    if not _can_be_interrupted():
        yield
        return
    ours = _socket(os.getpid()).fileno()
    before = signal.set_wakeup_fd(ours, warn_on_full_buffer=False)
    displaced = [before] if before not in (-1, ours) else []
    _LISTENERS.append(listener)
    _DISPLACED.extend(displaced)
    try:
        yield
    finally:
        signal.set_wakeup_fd(before)
        _LISTENERS.remove(listener)
        del _DISPLACED[len(_DISPLACED) - len(displaced) :]


@contextmanager
def stopping_with(stop: Callable[[], object]) -> Iterator[None]:
    """Ctrl-C calls ``stop``, and `KeyboardInterrupt` is raised only once the block has ended.

    Raised sooner, in a callback, it would pass through a library that is not ready for it.
    """
    if not _can_be_interrupted():
        yield
        return
    held: list[tuple] = []
    handler = signal.signal(signal.SIGINT, lambda *arguments: held.append(arguments))
    try:
        with on_interrupt(stop):
            yield
    finally:
        signal.signal(signal.SIGINT, handler)
        if held and callable(handler):
            handler(*held[0])


def _can_be_interrupted() -> bool:
    is_main = threading.current_thread() is threading.main_thread()
    return is_main and callable(signal.getsignal(signal.SIGINT))


@cache
def _socket(_: int) -> socket.socket:
    """One for each process, since a fork copies no thread."""
    reading, writing = socket.socketpair()
    writing.setblocking(False)

    def listen() -> None:
        while signals := reading.recv(64):
            for other in list(_DISPLACED):
                with suppress(OSError):
                    os.write(other, signals)
            for listener in list(_LISTENERS) if signal.SIGINT in signals else ():
                listener()

    threading.Thread(target=listen, name="repro-interrupts", daemon=True).start()
    return writing
