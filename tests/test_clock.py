import importlib.util
from types import SimpleNamespace

from numba.core import event
from numba.core.compiler_lock import global_compiler_lock


def test_the_clock_stands_still_while_numba_compiles(monkeypatch):
    # A clock of its own, since the false minute must not reach the real one.
    spec, listeners = importlib.util.find_spec("repro._support.clock"), []
    monkeypatch.setattr(event, "register", lambda *arguments: listeners.append(arguments))
    spec.loader.exec_module(clock := importlib.util.module_from_spec(spec))
    monkeypatch.undo()
    clock.time = wall = SimpleNamespace(now=100.0, perf_counter=lambda: wall.now)
    began = clock.perf_counter()
    wall.now += 1
    with event.install_listener(*listeners[0]), global_compiler_lock:
        wall.now += 30
        with global_compiler_lock:
            wall.now += 30
        assert clock.perf_counter() - began == 1
    wall.now += 2
    assert clock.perf_counter() - began == 3
