"""A small experiment, steered by files in the folder that its settings name."""

import os
import signal
import sys
import time
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_info

from repro.runner import Experiment, grid
from repro.runner.executors import in_children
from repro.runner.run import run
from repro.runner.store import Store


def draw(task):
    folder, index = Path(task.settings["folder"]), task.key["index"]
    with (folder / "started").open("a") as log:
        print(index, os.getpid(), file=log)
    if (folder / f"fail-{index}").exists():
        raise ArithmeticError("no luck")
    if (folder / f"die-once-{index}").exists():
        (folder / f"die-once-{index}").unlink()
        os._exit(9)
    if (folder / f"die-{index}").exists():
        os._exit(9)
    while index >= 3 and (folder / "hold").exists():
        time.sleep(0.01)
    threads = max(pool["num_threads"] for pool in threadpool_info())
    values = np.random.default_rng(task.seed).random(2)
    return {"draws": pd.DataFrame({"value": values, "name": "NA", "threads": threads})}


def store(folder, seed=0, out="run", **settings):
    # Imported by name, so that children and Dask workers find the function.
    import toy

    quick = {"folder": str(folder), "count": 6}
    experiment = Experiment(
        "toy.draws", "", toy.draw, lambda s: grid(index=range(s["count"])), quick
    )
    return Store(Path(folder) / out, experiment.job("quick", seed, settings))


if __name__ == "__main__":
    # A shell's background job, as CI may be, hands down an order to ignore Ctrl-C.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    run([store(sys.argv[1])], partial(in_children, jobs=2))
