"""A starting basis for HiGHS, from a solution that was found another way."""

import highspy
import numpy as np

from repro.arrays import Ints

AT_LOWER, BASIC, AT_UPPER = range(3)

_STATUS = highspy.HighsBasisStatus
_STATUSES = np.array([_STATUS.kLower, _STATUS.kBasic, _STATUS.kUpper], object)


def basis_of(columns: Ints, rows: Ints) -> object:
    """For `Model.set_basis`. As many columns and rows must be `BASIC` as there are rows."""
    basis = highspy.HighsBasis()
    basis.col_status, basis.row_status = _STATUSES[columns].tolist(), _STATUSES[rows].tolist()
    basis.alien, basis.valid = False, True
    return basis
