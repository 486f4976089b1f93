"""Tables 3 and 4 as one table of 42 settings, and the tests for their random entries.

A printed entry comes from 1,000 fleets, so it has a sampling error of its own. That error is the
tolerance, and our whole confidence interval must lie within it. Too few fleets therefore fail.
"""

from statistics import NormalDist

import numpy as np
import pandas as pd

from repro.ledger import Cell, Printed, inside, published
from repro.ledger.compare import SIGNIFICANCE
from repro.papers.maintenance.comparison import THESIS_SAMPLE

Setting = tuple[int, int]
SETTING = ["groups", "setup"]
MAXIMUM, MEAN = "Max error (%)", "Mean error (%)"
# For each quantity of `side_by_side`, the printed column of its mean.
COLUMNS = {"improved": "Improved steps", "dynamic": "Dynamic steps", "error": MEAN}

MEAN_TEST = (
    "A printed mean comes from 1,000 fleets, so it has a sampling error of its own. We draw twenty "
    "times as many, and our whole confidence interval must lie within that error, at the 0.1% "
    "level for the column as a whole."
)
WHICH_READINGS = (
    "Do the means in Tables 3 and 4 leave out the fleets that needed no search? And did the "
    "program end the range at the common cycle, and start both searches from v(FP)?"
)


def printed_column(name: str) -> dict[Setting, Printed]:
    """The cells of a column, by the number of groups and the set-up cost."""
    cells = {}
    for table in (published("maintenance", "table-3"), published("maintenance", "table-4")):
        for row, (groups, setup) in table.row_names.items():
            cells[int(groups), int(setup)] = table[row, name]
    return cells


def mean_cells(rows: pd.DataFrame, quantity: str, over: str) -> list[Cell]:
    """Test a printed column of means.

    Args:
        rows: A row of `side_by_side` for each setting.
        quantity: One of `COLUMNS`.
        over: ``searched`` for means over the fleets that need a search, or ``fleets`` for means
            in which the others count as zero.
    """
    share = rows.searched / rows[over]
    mean, spread = rows[f"mean_{quantity}"], rows[f"{quantity}_spread"]
    spread = np.sqrt(share * spread**2 + share * (1 - share) * mean**2)
    their_error = spread / np.sqrt(THESIS_SAMPLE * rows[over] / rows.fleets)
    ours = mean_bounds(share * mean, spread, rows[over])
    return within_sampling_error(printed_column(COLUMNS[quantity]), ours, their_error)


def within_sampling_error(
    printed: dict[Setting, Printed], ours: tuple[pd.Series, pd.Series], their_error: pd.Series
) -> list[Cell]:
    """Test printed cells together, by Bonferroni's rule, each against its own sampling error.

    Args:
        printed: The cells, by setting.
        ours: The lower and the upper ends of our confidence intervals, by setting.
        their_error: The standard error of each printed cell, by setting.
    """
    errors = NormalDist().inv_cdf(1 - SIGNIFICANCE / 2 / len(printed))
    cells = []
    for setting, cell in printed.items():
        room = errors * their_error[setting] + last_digit(cell) / 2
        interval = ours[0][setting], ours[1][setting]
        cells.append(inside(cell, interval, (cell.value - room, cell.value + room)))
    return cells


def mean_bounds(mean: pd.Series, spread: pd.Series, size: pd.Series) -> tuple[pd.Series, pd.Series]:
    """The lower and the upper ends of Student's interval for each of some means.

    Args:
        mean: The samples' means.
        spread: Their standard deviations.
        size: Their sizes.
    """
    from scipy import stats

    margin = stats.t.isf(SIGNIFICANCE, size - 1) * spread / np.sqrt(size)
    return mean - margin, mean + margin


def rate_interval(cases: int, trials: int) -> tuple[float, float]:
    """Clopper and Pearson's interval for the chance of a case."""
    from scipy import stats

    low, high = stats.binomtest(int(cases), int(trials)).proportion_ci(1 - 2 * SIGNIFICANCE)
    return low, high


def last_digit(cell: Printed) -> float:
    """The worth of a cell's last digit. A zero before an exponent only pads the number."""
    return cell.unit * (10 if "0E" in cell.text else 1)
