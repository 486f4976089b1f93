"""The running times of the two searches. Each is compiled, and solves many fleets in one call."""

from functools import partial

import numpy as np
import pandas as pd

from repro.maintenance.cost_curve.batch import FleetBatch, pack
from repro.maintenance.searching.dispatch import SearchOptions, search_batch
from repro.papers.evidence import Evidence
from repro.papers.maintenance.comparison import DYNAMIC, IMPROVED, setting_seed
from repro.papers.maintenance.experiments import (
    DESIGN,
    FITS_OF,
    FITTED,
    FITTED_START,
    TEXT,
    fleets,
    reading_named,
    settings_grid,
)
from repro.papers.maintenance.fits import MEANS_OVER
from repro.papers.maintenance.printed_tables import SETTING
from repro.papers.maintenance.slip import AS_PRINTED, relaxed_periods
from repro.runner import Experiment, Number, Tables, Task, grid, measure

# A call is repeated until it has run for so many processor seconds.
_SHORTEST_MEASUREMENT = 0.01


def race_methods(task: Task, methods: dict[str, str]) -> pd.DataFrame:
    """The time that each of the solver's methods takes for all a task's fleets, a row a round."""
    batch = fleets(task)
    calls: dict[str, measure.Call] = {
        name: partial(search_batch, batch, method, SearchOptions())
        for name, method in methods.items()
    }
    search_batch(batch, "junction", SearchOptions())
    return measure.race(calls, task.settings["rounds"], _SHORTEST_MEASUREMENT)


def _from_equal_starts(task: Task) -> Tables:
    return {"race": race_methods(task, {"dynamic": DYNAMIC, "improved": IMPROVED})}


def _per_fleet(task: Task) -> Tables:
    """The compiled search finds T^(R) itself. With the slip, that is done before the clock runs."""
    batch, reading = fleets(task), reading_named(task.key["reading"])
    options = SearchOptions(cut=reading.cut)
    if reading.equation_19 != AS_PRINTED:
        options = options._replace(starts=relaxed_periods(batch, reading.equation_19))
    searched = search_batch(batch, IMPROVED, options).steps > 0
    if task.key["reading"] == FITTED and MEANS_OVER.use() == "searched":
        if not searched.any():
            return {"race": pd.DataFrame(np.nan, [0], ["dynamic_seconds", "improved_seconds"])}
        batch, options = _chosen(batch, searched), options._replace(starts=options.starts[searched])
    of_dynamic = options._replace(from_lower_end=reading.from_lower_end)
    calls: dict[str, measure.Call] = {
        "dynamic": partial(search_batch, batch, DYNAMIC, of_dynamic),
        "improved": partial(search_batch, batch, IMPROVED, options),
    }
    race = measure.race(calls, task.settings["rounds"], _SHORTEST_MEASUREMENT)
    return {"race": race / len(batch.setup)}


def _chosen(batch: FleetBatch, is_chosen: np.ndarray) -> FleetBatch:
    sizes = np.diff(batch.ends)
    groups = np.repeat(is_chosen, sizes)
    setup, unit = batch.setup[is_chosen], batch.unit[is_chosen]
    return pack(sizes[is_chosen], setup, unit, batch.fixed[groups], batch.wear[groups])


SECONDS = Experiment(
    "maintenance.seconds",
    "The seconds per fleet of Tables 3 and 4, as the text has them and with our fitted readings",
    _per_fleet,
    keys=lambda settings: grid(
        reading=(TEXT, FITTED), groups=settings["groups"], setup=settings["setups"]
    ),
    quick={**DESIGN, "rounds": 1},
    full={"rounds": 5},
    timed=True,
    fits=lambda key: [*FITS_OF[FITTED], MEANS_OVER] if key["reading"] == FITTED else [],
    allowed={"setups": Number()},
    seeded_by=setting_seed,
)
TIMING = Experiment(
    "maintenance.timing",
    "The running times of the two searches when both start from the same schedule",
    _from_equal_starts,
    keys=settings_grid,
    quick={**DESIGN, "rounds": 1},
    full={"rounds": 5},
    timed=True,
    fits=lambda _: FITS_OF[FITTED_START],
    allowed={"setups": Number()},
    seeded_by=setting_seed,
)


def race_of(evidence: Evidence, reading: str) -> pd.DataFrame:
    """Each round's seconds per fleet under a reading, by setting."""
    return evidence.only(SECONDS, reading=reading)["race"].set_index(SETTING)


def median_times(race: pd.DataFrame) -> pd.DataFrame:
    """Each setting's median times, and the per cent of the dynamic search's that is ``saved``."""
    times = race[["dynamic_seconds", "improved_seconds"]].groupby(SETTING).median()
    return times.assign(saved=100 * (1 - times.improved_seconds / times.dynamic_seconds))
