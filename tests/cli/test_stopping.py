"""Ctrl-C stops whatever is running. The limits on time are far above what it takes."""

import signal
import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="it would stop the tests too")

# A shell's background job, as CI may be, hands down an order to ignore Ctrl-C.
START = """
import os, signal, sys, threading
signal.signal(signal.SIGINT, signal.default_int_handler)
def press_soon():
    threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT]).start()
"""
COMMAND = """
import repro.cli.bench
from repro.cli import main
repro.cli.bench.run_benchmarks = work
sys.argv = ["repro", "bench"]
main()
"""
ENDLESS_KERNEL = """
import numba
@numba.njit("float64(float64)", nogil=True)
def spin(x):
    while x > 0:
        x = 3.7 * x * (1 - x)
    return x
def work(*_):
    press_soon()
    spin(0.5)
"""
# No thread can run beside LEMON, so another process presses the keys.
LEMON = """
import subprocess
import numpy as np
from repro.engines.min_cost_flow import MinCostFlow
def solve(nodes, arcs):
    rng = np.random.default_rng(0)
    tails = rng.integers(nodes, size=arcs)
    graph = MinCostFlow(nodes, tails, (tails + rng.integers(1, nodes, size=arcs)) % nodes)
    supply = np.resize([9, -9], nodes)
    data = rng.integers(1000, size=arcs), np.full(arcs, 5), supply
    return lambda: graph.solve(*data)
def work(*_):
    solve(10, 100_000)()
    slow = solve(200_000, 2_000_000)
    subprocess.Popen(["sh", "-c", f"sleep 2; kill -INT {os.getpid()}"])
    try:
        slow()
    finally:
        print("waited for LEMON", flush=True)
"""
SWALLOWED = """
import time
def work(*_):
    press_soon()
    try:
        time.sleep(1000)
    except KeyboardInterrupt:
        time.sleep(0.5)
        return True
"""
# Problems of market split defeat branch and bound. The model must still solve afterwards.
HIGHS = """
import numpy as np
from repro.engines.highs import Model
rows = np.random.default_rng(0).integers(100, size=(6, 50))
half = rows.sum(axis=1) // 2
model = Model(0.0, rows, half, half, upper=1, integer=True)
press_soon()
try:
    model.solve()
except KeyboardInterrupt:
    model.set_row_bounds(range(6), 0, half)
    print(model.solve().status, signal.set_wakeup_fd(-1))
"""


def ended(program):
    command = [sys.executable, "-c", START + program]
    return subprocess.run(command, capture_output=True, text=True, timeout=120)


@pytest.mark.parametrize(
    "work", [ENDLESS_KERNEL, LEMON, SWALLOWED], ids=["kernel", "lemon", "lost"]
)
def test_the_command_ends_with_130(work):
    done = ended(work + COMMAND)
    assert (done.returncode, done.stdout) == (128 + signal.SIGINT, "")
    assert "Traceback" not in done.stderr


def test_a_program_can_interrupt_highs_and_go_on():
    done = ended(HIGHS)
    assert (done.stdout.split(), done.stderr) == (["optimal", "-1"], "")
