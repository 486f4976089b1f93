"""The random experiments of §6.2, and our tests of the improved search. Each keeps summaries."""

from functools import partial

import numpy as np
import pandas as pd

from repro.maintenance import instances
from repro.maintenance.cost_curve.batch import FleetBatch
from repro.maintenance.dispatch import DEFAULT_GAP, METHODS, SearchOptions, search_batch
from repro.papers.evidence import Evidence
from repro.papers.maintenance.comparison import (
    DYNAMIC,
    GROUPS,
    IMPROVED,
    SETUPS,
    THESIS_SAMPLE,
    both_searches,
    excess,
    random_fleets,
    side_by_side,
)
from repro.papers.maintenance.fits import CUT, FROM_LOWER_END, SLIP
from repro.papers.maintenance.printed_tables import SETTING
from repro.papers.maintenance.situations import count_situations
from repro.papers.maintenance.slip import AS_PRINTED
from repro.runner import Experiment, Number, Tables, Task, grid, measure
from repro.runner.experiment import Key, Settings
from repro.runner.fits import Fit

DESIGN = {"groups": GROUPS, "setups": SETUPS, "instances": THESIS_SAMPLE}

# The two searches as the text has them, and one whose range ends a billionth short, as that of a
# bisection may well do.
COLD, UNCUT = "dynamic-lipschitz, cold start", "improved-lipschitz, Lemma 4's range"
SHORT = "improved-lipschitz, short range"
_CHANGED_METHODS = {
    COLD: (DYNAMIC, SearchOptions(from_lower_end=True, cut=False)),
    UNCUT: (IMPROVED, SearchOptions(cut=False)),
    SHORT: (IMPROVED, SearchOptions(upper_end_factor=1 - 1e-9)),
}
# Three readings of the thesis, each with the fits that it rests on.
TEXT, FITTED_START, FITTED = "text", "fitted start", "fitted start and slip"
_FITS_OF: dict[str, list[Fit]] = {
    TEXT: [],
    FITTED_START: [FROM_LOWER_END, CUT],
    FITTED: [FROM_LOWER_END, CUT, SLIP],
}
# The largest errors that are stored for each setting.
LOSSES_KEPT = 200


def settings_grid(settings: Settings) -> list[Key]:
    return grid(groups=settings["groups"], setup=settings["setups"])


def fleets(task: Task) -> FleetBatch:
    return random_fleets(
        task.key["groups"], task.key["setup"], task.settings["instances"], task.run_seed
    )


def every_method(batch: FleetBatch) -> Tables:
    """Steps and errors are averaged over the fleets that need a search; misses are over all."""
    runs = {method: search_batch(batch, method, SearchOptions()) for method in METHODS}
    runs |= {name: search_batch(batch, *changed) for name, changed in _CHANGED_METHODS.items()}
    searched = runs[IMPROVED].steps > 0
    rows = []
    for name, run in runs.items():
        over, steps = excess(run, runs["junction"]), pd.Series(run.steps[searched])
        rows.append(
            {
                "method": name,
                "fleets": len(over),
                "searched": len(steps),
                "steps": steps.mean(),
                "steps_spread": steps.std(),
                "all_steps": run.steps.mean(),
                "all_steps_spread": run.steps.std(),
                "missed": np.count_nonzero(over),
                "missed_at_once": np.count_nonzero(over[run.steps == 1]),
                "beyond_tolerance": np.count_nonzero(over > DEFAULT_GAP),
                "mean_excess": 100 * over.mean(),
                "worst_excess": 100 * over.max(),
            }
        )
    error = pd.Series(100 * excess(runs[IMPROVED], runs[DYNAMIC]))
    return {
        "methods": pd.DataFrame(rows),
        "errors": pd.DataFrame([side_by_side(runs[IMPROVED], runs[DYNAMIC])]),
        "as_stated": pd.DataFrame([side_by_side(runs[UNCUT], runs[COLD])]),
        "worst": pd.DataFrame({"error": error[error > 0].nlargest(20)}),
    }


def compare(task: Task) -> Tables:
    return every_method(fleets(task))


def _reading(task: Task) -> Tables:
    batch, fits = fleets(task), _FITS_OF[task.key["reading"]]
    improved, dynamic = both_searches(
        batch,
        SLIP.use() if SLIP in fits else AS_PRINTED,
        FROM_LOWER_END.use() if FROM_LOWER_END in fits else True,
        CUT.use() if CUT in fits else False,
    )
    over = excess(improved, search_batch(batch, "junction", SearchOptions()))
    misses = {"beyond_gap": np.count_nonzero(over > DEFAULT_GAP), "worst_excess": 100 * over.max()}
    error = pd.Series(100 * excess(improved, dynamic))
    samples = error.groupby(error.index // THESIS_SAMPLE)
    extremes: dict[str, float] = {"samples": samples.ngroups}
    for name, extreme in (("least", samples.min()), ("greatest", samples.max())):
        extremes |= {f"mean_{name}": extreme.mean(), f"{name}_spread": extreme.std()}
    return {
        "rows": pd.DataFrame([side_by_side(improved, dynamic) | misses]),
        "extremes": pd.DataFrame([extremes]),
        "losses": pd.DataFrame({"error": error[error > 0].nlargest(LOSSES_KEPT)}),
    }


def _situations(task: Task) -> Tables:
    return {"counts": pd.DataFrame([count_situations(fleets(task))])}


def stress(gap: float, groups: int, count: int, seed: int) -> dict[str, float]:
    """How far the improved search misses, as a share of its ``gap``.

    It runs on ``count`` fleets of so many ``groups``, drawn with a ``seed`` from wide ranges.
    """
    batch = instances.wide_batch(count, groups, seed)
    improved = search_batch(batch, IMPROVED, SearchOptions(gap, cut=False))
    share = excess(improved, search_batch(batch, "junction", SearchOptions())) / gap
    return {
        "fleets": len(share),
        "searched": np.count_nonzero(improved.steps),
        "broken": np.count_nonzero(share > 1),
        "worst_share": share[improved.steps > 0].max(initial=0.0),
    }


def _stress(task: Task) -> Tables:
    row = stress(task.key["tolerance"], task.key["groups"], task.settings["instances"], task.seed)
    return {"fleets": pd.DataFrame([row])}


def race_methods(task: Task, methods: dict[str, str]) -> pd.DataFrame:
    """The time for all of a setting's fleets, a row a round."""
    batch = fleets(task)
    calls: dict[str, measure.Call] = {
        name: partial(search_batch, batch, method, SearchOptions())
        for name, method in methods.items()
    }
    search_batch(batch, "junction", SearchOptions())
    return measure.race(calls, task.settings["rounds"], 0.01)


def _timing(task: Task) -> Tables:
    return {"race": race_methods(task, {"dynamic": DYNAMIC, "improved": IMPROVED})}


RANDOM = Experiment(
    "maintenance.random",
    "Every method on 42,000 random fleets, for Tables 3 and 4",
    compare,
    keys=settings_grid,
    quick=DESIGN,
    allowed={"setups": Number()},
)
READINGS = Experiment(
    "maintenance.readings",
    "Tables 3 and 4 as the text has them, and with the fitted start, range and slip",
    _reading,
    keys=lambda settings: grid(
        reading=_FITS_OF, groups=settings["groups"], setup=settings["setups"]
    ),
    quick={**DESIGN, "instances": 100},
    # Twenty times the thesis's sample, so that our sampling error is small beside its own.
    full={"instances": 20 * THESIS_SAMPLE},
    fits=lambda key: _FITS_OF[key["reading"]],
    allowed={"setups": Number()},
)
SITUATIONS = Experiment(
    "maintenance.situations",
    "How often the situations of Figures 4 to 13 arise",
    _situations,
    keys=settings_grid,
    quick={**DESIGN, "instances": 100},
    full=DESIGN,
    allowed={"setups": Number()},
)
STRESS = Experiment(
    "maintenance.stress",
    "A search for a fleet on which the improved search misses by more than ε",
    _stress,
    keys=lambda settings: grid(tolerance=settings["tolerances"], groups=settings["groups"]),
    quick={"tolerances": (1e-4, 1e-3, 1e-2, 3e-2), "groups": (2, 3, 5, 10), "instances": 10_000},
    full={"instances": 100_000},
    allowed={"tolerances": Number(most=1)},
)
TIMING = Experiment(
    "maintenance.timing",
    "The running times of Tables 3 and 4",
    _timing,
    keys=settings_grid,
    quick={**DESIGN, "rounds": 1},
    full={"rounds": 5},
    timed=True,
    fits=lambda _: [FROM_LOWER_END, CUT],
    allowed={"setups": Number()},
)


def rows_as_stated(evidence: Evidence) -> pd.DataFrame:
    """`side_by_side` for each setting, with both searches as the text describes them."""
    return evidence[RANDOM]["as_stated"].set_index(SETTING)


def rows_of_reading(evidence: Evidence, reading: str) -> pd.DataFrame:
    """`side_by_side` for each setting under a reading, on the full profile's larger sample."""
    return evidence.only(READINGS, full=True, reading=reading)["rows"].set_index(SETTING)
