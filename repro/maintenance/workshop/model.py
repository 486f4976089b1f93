"""The workshop as a mixed-integer program.

A binary variable says that a group takes one multiplier and one offset, and each group takes one
such choice. The peak is stated as `peak` computes it: each cell of a folded table is a variable,
no less than any of the sums that fold into it. So the model is exact for any multipliers, and has
hundreds of rows where the calendar has millions of periods.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from repro._support.arrays import Floats, Ints
from repro.engines import highs
from repro.maintenance.workshop.peak import TooLargeError, buckets, shared_parts

ANY_OFFSET = -1
# Beyond these, HiGHS would spend any likely time limit before its first branch.
_MOST_ROWS, _MOST_CHOICES, _MOST_ENTRIES = 20_000, 20_000, 200_000
# On more choices than this, HiGHS's presolve runs on well past its time limit.
_MOST_PRESOLVED = 2_000


class Outcome(NamedTuple):
    """Each group's multiplier and offset, if any were found, and a bound on the objective."""

    multiplier: Ints | None
    offset: Ints
    bound: float
    finished: bool


class WorkshopModel:
    """The program for some *options*, each a multiplier that a group may take.

    Args:
        vehicles: For each group, its size.
        group: For each option, its group.
        multiplier: For each option, its multiplier.
        capacity: The peak may not pass this.
        held: For each option, the offset that it must have, or `ANY_OFFSET`.
        spare: Period 0 must have room for so many more vehicles.

    Raises:
        TooLargeError: The program would be too large to be of use.
    """

    def __init__(
        self,
        vehicles: Floats,
        group: Ints,
        multiplier: Ints,
        capacity: float,
        held: Ints | None = None,
        spare: float = 0.0,
    ) -> None:
        length = multiplier if spare else shared_parts(group, multiplier)
        steps = buckets(length, _MOST_ROWS)
        if held is None:
            # A calendar may be shifted in time, so the largest group can start in period 0.
            is_largest = group == group[np.where(length > 1, vehicles[group], 0).argmax()]
            held = np.where(is_largest & (not spare), 0, ANY_OFFSET)
        counts = np.where(held == ANY_OFFSET, length, 1)
        if counts.sum() > _MOST_CHOICES:
            raise TooLargeError
        option = np.repeat(np.arange(len(group)), counts)
        choices = np.arange(len(option))
        offset = choices - np.repeat(np.cumsum(counts) - counts, counts) + held.clip(0)[option]
        self._group, self._multiplier, self._option, self._offset = (
            group,
            multiplier,
            option,
            offset,
        )
        # The columns are the choices, then the cells of the folded tables, then the peak.
        self._columns = len(option) + sum(step.rest for step in steps) + 1

        size, length = vehicles[group[option]], length[option]
        tables = {}
        for each in np.unique(length).tolist():
            own = length == each
            tables[each] = self._matrix(size[own], offset[own] % each, choices[own], each)
        rows, first, entries = [], len(option), 0
        for members, whole, rest in steps:
            entries += sum(tables[member].nnz * whole // member for member in members)
            if entries > _MOST_ENTRIES:
                raise TooLargeError
            cells, periods = np.arange(rest), np.arange(whole)
            folded = self._matrix(np.ones(rest), cells, first + cells, rest)
            total = sum(tables.pop(member)[periods % member] for member in members)
            rows.append(total - folded[periods % rest])
            tables[rest], first = tables[rest] + folded if rest in tables else folded, first + rest
        rows.append(tables[1] - self._matrix([1.0], [0], [first], 1))

        is_choice = np.arange(self._columns) < len(option)
        self._model = highs.Model(
            0.0,
            sparse.vstack(rows),
            -np.inf,
            0.0,
            upper=np.where(is_choice, 1, capacity),
            integer=np.append(is_choice[:-1], True),
            mip_rel_gap=0.0,
            presolve="on" if len(option) <= _MOST_PRESOLVED else "off",
        )
        one_each = self._matrix(np.ones(len(option)), group[option], choices, len(vehicles))
        self._model.add_rows(one_each, 1.0, 1.0)
        if spare:
            self._limit_choices(size * (offset == 0), capacity - spare)

    def limit(self, weights: Floats, most: float) -> None:
        """The ``weights`` of the options taken may add up to ``most`` at most."""
        self._limit_choices(weights[self._option], most)

    def least_peak(self, known_bound: float, seconds: float) -> Outcome:
        """Minimise the peak, which is known to be at least ``known_bound``."""
        peak = self._columns - 1
        self._model.add_rows(self._matrix([1.0], [0], [peak], 1), known_bound, np.inf)
        self._model.set_costs([peak], 1.0)
        return self._solve(seconds)

    def cheapest(self, costs: Floats, seconds: float, **options: Any) -> Outcome:
        """Minimise the ``costs`` of the options taken. ``options`` are HiGHS's own."""
        self._model.set_costs(np.arange(len(self._option)), costs[self._option])
        self._model.set_options(**options)
        return self._solve(seconds)

    def _solve(self, seconds: float) -> Outcome:
        answer = self._model.solve(seconds)
        bound = np.inf if answer.status == "infeasible" else self._model.info("mip_dual_bound")
        finished = answer.status in ("optimal", "infeasible")
        if not np.isfinite(answer.objective):
            return Outcome(None, np.empty(0, np.int64), bound, finished)
        taken = np.flatnonzero(answer.values[: len(self._option)] > 0.5)
        taken = taken[np.argsort(self._group[self._option[taken]])]
        return Outcome(self._multiplier[self._option[taken]], self._offset[taken], bound, finished)

    def _limit_choices(self, weights: Floats, most: float) -> None:
        used = np.flatnonzero(weights)
        self._model.add_rows(self._matrix(weights[used], 0 * used, used, 1), -np.inf, most)

    def _matrix(self, values: Any, rows: Any, columns: Any, height: int) -> Any:
        """Rows over all the program's columns, as a sparse matrix.

        Args:
            values: The entries that are not zero.
            rows: The row of each entry.
            columns: The column of each entry.
            height: The number of rows.
        """
        return sparse.csr_array((values, (rows, columns)), shape=(height, self._columns))
