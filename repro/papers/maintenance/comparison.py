"""The experiment of §6.2 in one setting: the improved search beside the dynamic one."""

from typing import Any

import numpy as np
import pandas as pd

from repro._support.arrays import Floats
from repro.maintenance import instances
from repro.maintenance.cost_curve.batch import FleetBatch
from repro.maintenance.searching.dispatch import (
    DEFAULT_GAP,
    BatchAnswers,
    SearchOptions,
    search_batch,
)
from repro.papers.maintenance.slip import AS_PRINTED, Variant, relaxed_periods
from repro.runner import Task
from repro.runner.experiment import Key

IMPROVED, DYNAMIC = "improved-lipschitz", "dynamic-lipschitz"
GROUPS = (3, 5, 7, 10, 25, 50)
SETUPS = (10, 50, 100, 200, 500, 750, 1000)
# The fleets behind each row of Tables 3 and 4.
THESIS_SAMPLE = 1000
# Two searches whose costs, or periods, differ by less than this share have the same answer.
SAME_ANSWER = 1e-11


def setting_seed(key: Key) -> tuple[object, ...]:
    """What a task's seed follows from: its setting alone, so that experiments share their fleets.

    With that seed, which ``tasks.csv`` lists, `instances.random_batch` draws the task's fleets, and
    `instances.random_fleet` draws any one of them by its number.
    """
    return "maintenance", key["groups"], key["setup"]


def random_fleets(groups: int, setup: float, count: int, seed: int) -> FleetBatch:
    """The fleets of one setting of Table 2, as the experiments draw them.

    Args:
        groups: The number of groups in each fleet (m).
        setup: The set-up cost (S).
        count: The number of fleets. A larger sample begins with a smaller one.
        seed: The seed of the whole run, from which the setting's own follows.
    """
    parts = setting_seed({"groups": groups, "setup": setup})
    own_seed = Task("maintenance", {}, {}, seed).shared_seed(*parts)
    return instances.random_batch(count, groups, setup, own_seed)


def both_searches(
    fleets: FleetBatch,
    equation_19: Variant = AS_PRINTED,
    from_lower_end: bool = True,
    cut: bool = False,
    gap: float = DEFAULT_GAP,
) -> tuple[BatchAnswers, BatchAnswers]:
    """The answers of the improved and the dynamic search. The defaults follow the text.

    Args:
        fleets: Fleets of one size.
        equation_19: How both find the relaxation's period.
        from_lower_end: Whether the dynamic search's first best cost is that at the lower end of
            the range. Otherwise it is v(FP), as the improved search's is.
        cut: Whether the range stops at the common cycle. Otherwise it has Lemma 4's upper end.
        gap: ε, as a share of the relaxation's cost.
    """
    options = SearchOptions(gap, starts=relaxed_periods(fleets, equation_19), cut=cut)
    return (
        search_batch(fleets, IMPROVED, options),
        search_batch(fleets, DYNAMIC, options._replace(from_lower_end=from_lower_end)),
    )


def excess(answers: BatchAnswers, reference: BatchAnswers) -> Floats:
    """For each fleet, the share by which one cost exceeds the other."""
    share = answers.cost / reference.cost - 1
    return np.where(np.abs(share) > SAME_ANSWER, share, 0.0)


def side_by_side(improved: BatchAnswers, dynamic: BatchAnswers) -> dict[str, float]:
    """A row of Table 3 or 4. Means and spreads are over the fleets that need a search.

    An error is the improved search's cost over the dynamic one's, in per cent.
    """
    searched = improved.steps > 0
    error = pd.Series(100 * excess(improved, dynamic)[searched])
    row: dict[str, Any] = {
        "fleets": len(searched),
        "searched": len(error),
        "mean_error": error.mean(),
        "error_spread": error.std(),
        "least_error": error.min(),
        "greatest_error": error.max(),
        "worse": np.count_nonzero(error > 0),
        "apart": np.count_nonzero(error.abs() > 100 * DEFAULT_GAP),
        "slower": np.count_nonzero(improved.steps > dynamic.steps),
    }
    for name, answers in (("improved", improved), ("dynamic", dynamic)):
        steps = pd.Series(answers.steps[searched])
        row |= {f"mean_{name}": steps.mean(), f"{name}_spread": steps.std()}
    return row
