"""Lets Ctrl-C reach native code.

Python acts on a signal only between two of its own instructions, and so not while a solver library
or a compiled kernel runs. But it notes the signal on a socket at once, and a thread here listens.
"""

import ctypes
import os
import signal
import socket
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any

_LISTENERS: list[Callable[[], object]] = []
# Sockets on which others, such as an event loop, expect to hear of every signal.
_DISPLACED: list[int] = []
_LAST_RESORTS: list[tuple[int, bytes]] = []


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


@contextmanager
def as_a_last_resort(exit_code: int, last_words: bytes) -> Iterator[None]:
    """Within the block, Ctrl-C may end the process where `holding_the_interpreter` says so."""
    _LAST_RESORTS.append((exit_code, last_words))
    try:
        yield
    finally:
        _LAST_RESORTS.pop()


@contextmanager
def holding_the_interpreter() -> Iterator[None]:
    """Marks a long native call that lets no Python thread run, so that no listener can act.

    If the program allows it `as_a_last_resort`, a handler in machine code stands in for Python's.
    """
    if not (_LAST_RESORTS and os.name == "posix" and _can_be_interrupted()):
        yield
        return
    prototype = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.c_int, ctypes.c_void_p)
    install = prototype(("PyOS_setsig", ctypes.pythonapi))
    before = install(signal.SIGINT, _ending_handler(*_LAST_RESORTS[-1])[0].address)
    try:
        yield
    finally:
        install(signal.SIGINT, before)


@cache
def _ending_handler(exit_code: int, last_words: bytes) -> tuple[Any, Any]:
    """The handler, and the text that it points to, which must be kept alive with it."""
    import numba
    from numba.types import ExternalFunction, intc, intp, void

    write = ExternalFunction("write", intp(intc, intp, intp))
    leave = ExternalFunction("_exit", void(intc))
    text = ctypes.create_string_buffer(last_words)
    address, length = ctypes.addressof(text), len(last_words)

    def handle(_: int) -> None:
        write(2, address, length)
        leave(exit_code)

    return numba.cfunc(void(intc))(handle), text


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
