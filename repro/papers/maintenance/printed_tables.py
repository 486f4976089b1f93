"""Tables 3 and 4 as one table of 42 settings, and the test for their means."""

from statistics import NormalDist

import numpy as np
import pandas as pd

from repro.ledger import Cell, Printed, published, within
from repro.ledger.compare import SIGNIFICANCE

Setting = tuple[int, int]
SETTING = ["groups", "setup"]

MEAN_TEST = (
    "The author's fleets are not published, so ours are drawn by Table 2. Two means must agree "
    "within their sampling error, at the 0.1% level for the column as a whole."
)
SEARCHED_ONLY = (
    "We average over the fleets that need a search, a reading chosen because it fits best."
)


def printed_column(name: str) -> dict[Setting, Printed]:
    """The cells of a column, by the number of groups and the set-up cost."""
    cells = {}
    for table in (published("maintenance", "table-3"), published("maintenance", "table-4")):
        for row, (groups, setup) in table.row_names.items():
            cells[int(groups), int(setup)] = table[row, name]
    return cells


def same_means(name: str, mean: pd.Series, spread: pd.Series, size: pd.Series) -> list[Cell]:
    """Their sample is taken to have the size and spread of ours. Bonferroni's rule joins them."""
    column = printed_column(name)
    errors = NormalDist().inv_cdf(1 - SIGNIFICANCE / 2 / len(column))
    margin = errors * spread * np.sqrt(2 / size)
    return [
        within(cell, mean[setting], margin[setting] + _last_digit(cell) / 2)
        for setting, cell in column.items()
    ]


def _last_digit(cell: Printed) -> float:
    """Every number with an exponent ends in a zero that only pads it."""
    return cell.unit * (10 if "0E" in cell.text else 1)
