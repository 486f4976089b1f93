"""The claims of §6.2 about steps and time. Our times are recorded measurements."""

import numpy as np
import pandas as pd

from repro.ledger import Cell, Finding, claim, digits, holds, published, untested, within
from repro.papers.evidence import Evidence
from repro.papers.maintenance.experiments import COLD, DYNAMIC, IMPROVED, RANDOM, TIMING
from repro.papers.maintenance.printed_tables import (
    MEAN_TEST,
    SEARCHED_ONLY,
    SETTING,
    printed_column,
    same_means,
)

_SLOWER_SETTING = (50, 10)


def method_rows(evidence: Evidence, method: str) -> pd.DataFrame:
    rows = evidence[RANDOM]["methods"]
    return rows[rows.method == method].set_index(SETTING)


def time_saved(evidence: Evidence) -> pd.Series:
    """The share of the dynamic search's time that the improved one saves, in per cent."""
    times = evidence[TIMING]["race"].groupby(SETTING).median()
    return 100 * (1 - times.improved_seconds / times.dynamic_seconds)


def _step_cells(evidence: Evidence, method: str, searched_only: bool = True) -> list[Cell]:
    rows = method_rows(evidence, method)
    column = "Improved steps" if method == IMPROVED else "Dynamic steps"
    if searched_only:
        return same_means(column, rows.steps, rows.steps_spread, rows.searched)
    return same_means(column, rows.all_steps, rows.all_steps_spread, rows.fleets)


def readings(evidence: Evidence) -> pd.DataFrame:
    """How many of a column's 42 cells agree, under each reading that we tried."""
    names = {
        IMPROVED: "improved",
        DYNAMIC: "dynamic, from v(FP)",
        COLD: "dynamic, from the lower end",
    }

    def agreeing(method: str, searched_only: bool) -> int:
        return sum(bool(cell.agrees) for cell in _step_cells(evidence, method, searched_only))

    return pd.DataFrame(
        {
            "Search": name,
            "Mean over fleets that need a search": agreeing(method, True),
            "Mean over all fleets": agreeing(method, False),
        }
        for method, name in names.items()
    )


@claim("Tables 3 and 4", "The mean steps of the improved search.")
def improved_steps(evidence: Evidence) -> Finding:
    given = [*published("maintenance", "table-2"), published("maintenance", "text")["instances"]]
    note = f"{MEAN_TEST} {SEARCHED_ONLY}"
    return Finding(_step_cells(evidence, IMPROVED), note, "fitted", given=given)


@claim("Tables 3 and 4", "The mean steps of the dynamic search.")
def dynamic_steps(evidence: Evidence) -> Finding:
    note = (
        "The same test and reading, with v(FP) as the first best cost, which fits the worked "
        "example. We also tried the start that the text gives, and means over all fleets."
    )
    return Finding(_step_cells(evidence, DYNAMIC), note, "fitted")


@claim("§6.2", "At worst, the improved search takes as many steps as the dynamic one.")
def never_more_steps(evidence: Evidence) -> Finding:
    errors = evidence[RANDOM]["errors"]
    slower = errors.slower.sum()
    found = f"more on {slower:,} of {errors.fleets.sum():,} fleets"
    cell = holds(
        published("maintenance", "text")["steps of the improved search"], found, not slower
    )
    return Finding([cell], "Both start from v(FP), on the same fleets.", "random")


@claim("Tables 3 and 4", "The mean running times.")
def seconds(_: Evidence) -> Finding:
    cells = [*printed_column("Dynamic time").values(), *printed_column("Improved time").values()]
    return Finding(untested(cells), "They were measured with the author's code and computer.")


@claim("Tables 3 and 4, §6.2", "The share of time saved in each setting, and its mean.")
def savings(_: Evidence) -> Finding:
    dynamic, improved, saved = map(printed_column, ("Dynamic time", "Improved time", "Time saved"))
    cells = []
    for setting, cell in saved.items():
        old, new = dynamic[setting], improved[setting]
        most = (new.value + new.unit / 2) / (old.value - old.unit / 2)
        share = new.value / old.value
        cells.append(within(cell, 100 * (1 - share), 100 * (most - share) + cell.unit / 2))
    mean = float(np.mean([cell.value for cell in saved.values()]))
    cells.append(digits(published("maintenance", "text")["mean time saved"], mean))
    note = "Recomputed from the printed times, to their rounding. This checks arithmetic only."
    return Finding(cells, note)


@claim("Abstract, §6.2", "The improved search is faster than the dynamic one.")
def faster(evidence: Evidence) -> Finding:
    saved = time_saved(evidence)
    printed = published("maintenance", "text")["settings in which the improved search is faster"]
    found = f"{(saved > 0).sum()} of {len(saved)}, saving {saved.mean():.0f}% on average"
    cell = holds(printed, found, (saved.drop(_SLOWER_SETTING) > 0).all())
    note = "Ours must be faster wherever the thesis's is. Both are compiled alike, from v(FP)."
    return Finding([cell], note, "random")


@claim("§6.2", "At each set-up cost, the saving falls as the number of groups grows.")
def saving_falls(evidence: Evidence) -> Finding:
    saved = 1 - method_rows(evidence, IMPROVED).steps / method_rows(evidence, DYNAMIC).steps
    by_groups = saved.unstack()
    falls = by_groups.rank().corrwith(by_groups.index.to_series().rank()) < 0
    found = f"falls at {falls.sum()} of {len(falls)} set-up costs"
    cell = holds(published("maintenance", "text")["saving as m grows"], found, falls.all())
    note = "Judged on steps: the share saved must have a negative rank correlation with m."
    return Finding([cell], note, "random")


@claim("§6.2", "With 50 groups and the smallest set-up cost, the improved search is the slower.")
def slower_once(evidence: Evidence) -> Finding:
    printed = published("maintenance", "text")["time saved at m = 50, S = 10"]
    cells = untested([printed], [f"{time_saved(evidence)[_SLOWER_SETTING]:.0f}%"])
    note = "Few steps are saved there, so the sign depends on what a step costs in each program."
    return Finding(cells, note)
