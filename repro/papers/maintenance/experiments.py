"""The random experiments of §6.2, and our tests of the improved search. Each keeps summaries."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from repro.maintenance import instances
from repro.maintenance.cost_curve.batch import FleetBatch
from repro.maintenance.searching.dispatch import DEFAULT_GAP, METHODS, SearchOptions, search_batch
from repro.papers.evidence import Evidence
from repro.papers.maintenance.comparison import (
    DYNAMIC,
    GROUPS,
    IMPROVED,
    SETUPS,
    THESIS_SAMPLE,
    both_searches,
    excess,
    setting_seed,
    side_by_side,
)
from repro.papers.maintenance.fits import CUT, FROM_LOWER_END, SLIP
from repro.papers.maintenance.printed_tables import SETTING
from repro.papers.maintenance.situations import count_situations
from repro.papers.maintenance.slip import AS_PRINTED, Variant
from repro.runner import Experiment, Number, Tables, Task, grid
from repro.runner.experiment import Key, Settings
from repro.runner.fits import Fit

DESIGN = {"groups": GROUPS, "setups": SETUPS, "instances": THESIS_SAMPLE}

# The two searches as the text describes them, and one whose range ends a billionth short of the
# common cycle, as a range found by bisection may well do.
COLD, UNCUT = "dynamic-lipschitz, cold start", "improved-lipschitz, Lemma 4's range"
SHORT = "improved-lipschitz, short range"
_CHANGED_METHODS = {
    COLD: (DYNAMIC, SearchOptions(from_lower_end=True, cut=False)),
    UNCUT: (IMPROVED, SearchOptions(cut=False)),
    SHORT: (IMPROVED, SearchOptions(upper_end_factor=1 - 1e-9)),
}
# Three readings of the thesis, each with the fits that it rests on.
TEXT, FITTED_START, FITTED = "text", "fitted start", "fitted start and slip"
FITS_OF: dict[str, list[Fit]] = {
    TEXT: [],
    FITTED_START: [FROM_LOWER_END, CUT],
    FITTED: [FROM_LOWER_END, CUT, SLIP],
}
# The largest errors that are stored for each setting.
LOSSES_KEPT = 200


def settings_grid(settings: Settings) -> list[Key]:
    return grid(groups=settings["groups"], setup=settings["setups"])


def fleets(task: Task) -> FleetBatch:
    count, groups, setup = task.settings["instances"], task.key["groups"], task.key["setup"]
    return instances.random_batch(count, groups, setup, task.seed)


class Reading(NamedTuple):
    """The three points on which the text and its results part: see `both_searches`."""

    equation_19: Variant
    from_lower_end: bool
    cut: bool


def reading_named(name: str) -> Reading:
    """One of `FITS_OF`. Whatever uses it rests on that reading's fits."""
    fits = FITS_OF[name]
    return Reading(
        SLIP.use() if SLIP in fits else AS_PRINTED,
        FROM_LOWER_END.use() if FROM_LOWER_END in fits else True,
        CUT.use() if CUT in fits else False,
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
    batch = fleets(task)
    improved, dynamic = both_searches(batch, *reading_named(task.key["reading"]))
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
    """How far the improved search ends above the optimum, as a share of its tolerance.

    Args:
        gap: The tolerance ε, as a share of the relaxation's cost.
        groups: The number of groups in each fleet.
        count: The number of fleets, which are drawn from ranges far wider than Table 2's.
        seed: The same seed gives the same fleets.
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


RANDOM = Experiment(
    "maintenance.random",
    "Every method against the exact optimum, on the 42,000 random fleets of Table 2",
    compare,
    keys=settings_grid,
    quick=DESIGN,
    allowed={"setups": Number()},
    seeded_by=setting_seed,
)
READINGS = Experiment(
    "maintenance.readings",
    "The steps and errors of Tables 3 and 4, as the text has them and with our fitted readings",
    _reading,
    keys=lambda settings: grid(
        reading=FITS_OF, groups=settings["groups"], setup=settings["setups"]
    ),
    quick=DESIGN,
    # Twenty times the thesis's sample, so that our sampling error is small beside its own.
    full={"instances": 20 * THESIS_SAMPLE},
    fits=lambda key: FITS_OF[key["reading"]],
    allowed={"setups": Number()},
    seeded_by=setting_seed,
)
SITUATIONS = Experiment(
    "maintenance.situations",
    "How often the situations of Figures 4 to 13 arise",
    _situations,
    keys=settings_grid,
    quick={**DESIGN, "instances": 100},
    full=DESIGN,
    allowed={"setups": Number()},
    seeded_by=setting_seed,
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


def rows_as_stated(evidence: Evidence) -> pd.DataFrame:
    """`side_by_side` for each setting, with both searches as the text describes them."""
    return evidence[RANDOM]["as_stated"].set_index(SETTING)


def rows_of_reading(evidence: Evidence, reading: str) -> pd.DataFrame:
    """`side_by_side` for each setting under a reading, on the full profile's larger sample."""
    return evidence.only(READINGS, full=True, reading=reading)["rows"].set_index(SETTING)
