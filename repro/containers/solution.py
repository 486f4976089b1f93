"""A plan for week 1, and how it fared in scenarios that it never saw."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from repro._support.arrays import Floats
from repro._support.readable import counted, readable
from repro.containers.evaluation.out_of_sample import margin
from repro.containers.model.scenarios import Scenario
from repro.containers.problem import Liner
from repro.containers.reporting.destinations import shipments
from repro.containers.reporting.messages import FIXED_SHARES
from repro.containers.reporting.moves import moves_table
from repro.containers.two_stage.trial import Decisions
from repro.solution import Solution

# Fewer containers than this are no shortage.
_NEGLIGIBLE_LEASE = 1e-6


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Plan(Solution):
    """What to do in week 1. Its tables are ``moves``, ``ports``, ``costs`` and ``shipments``.

    The objective is the cost of the whole horizon, averaged over scenarios that the method never
    saw. Being an estimate, it has a margin and no bound, unless every future could be tried.

    Attributes:
        load: The containers to load in week 1, by size and row of ``calls``.
        unload: The containers to unload, likewise.
        lease: The containers to lease in week 1, by size, day and port.
        costs: The cost in each scenario.
        posterior: The least cost in each scenario, had it been known from the start.
        excess_limit: With 95% confidence, no plan has an expected cost that is lower by more.
            With ``split_slots``, that holds only among plans with the same shares.
        rounding_cost: What the plan lost when it was made whole, on a part of those scenarios, or
            None if there was no time to measure it.
    """

    load: Floats
    unload: Floats
    lease: Floats
    costs: Floats
    posterior: Floats
    excess_limit: float
    rounding_cost: float | None
    _liner: Liner
    # Whether the scenarios are all that can happen.
    _is_exact: bool
    # Whether each of several sizes had a fixed share of the slots.
    _is_split: bool
    _first_week_cost: float
    # By size and call, and by size and port.
    _aboard: Floats
    _closing_stock: Floats
    # By scenario, size and port.
    _later_leases: Floats
    # The mean over the scenarios, by week, size and call.
    _later_unloads: Floats
    # The first scenario and the decisions after week 1 in it, for `check`.
    _witness: tuple[Scenario, Decisions]

    @property
    def margin(self) -> float:
        """Half the width of the objective's 95% confidence interval."""
        return 0.0 if self._is_exact else margin(self.costs)

    def _tables(self) -> dict[str, pd.DataFrame]:
        return {
            "moves": self._moves(),
            "ports": self._ports(),
            "costs": self._costs(),
            "shipments": self._shipments(),
        }

    def _main_tables(self) -> dict[str, pd.DataFrame]:
        return {name: table for name, table in self.tables.items() if name != "shipments"}

    @cached_property
    def _going(self) -> pd.DataFrame:
        unloads = np.concatenate([[self.unload], self._later_unloads])
        return shipments(self._liner, self.load, self._aboard, unloads)

    def _shipments(self) -> pd.DataFrame:
        liner, going = self._liner, self._going
        call = going["call"].to_numpy()
        columns = {
            "day": liner.index.weekday[call] + 1,
            "service": liner.calls["service"][call],
            "origin": liner.calls["port"][call],
            "destination": going["destination"].to_numpy(),
            "size": liner.sizes["size"][going["size"].to_numpy()],
            "containers": going["containers"].to_numpy(),
        }
        return pd.DataFrame(columns).sort_values("day", kind="stable", ignore_index=True)

    def _headline(self) -> str:
        loads, leases = counted(self.load.sum(), "empty container"), self.lease.sum()
        return (
            f"In week 1, load {loads} and lease {leases:,.0f}. The expected cost of "
            f"{self._liner.weeks} weeks is {readable(self.objective)}."
        )

    def _moves(self) -> pd.DataFrame:
        bound_for = np.full(self.load.shape, "", object)
        for call, size, port, count in self._going.to_numpy():
            bound_for[size, call] += "; " * bool(bound_for[size, call]) + f"{port} {count}"
        more = {"aboard": self._aboard.astype(int), "bound_for": bound_for}
        return moves_table(self._liner, self.unload, self.load, **more)

    def _ports(self) -> pd.DataFrame:
        ports, index = self._liner.ports, self._liner.index
        place = index.size_of(ports), index.port_of(ports)
        later = np.where(self._later_leases > _NEGLIGIBLE_LEASE, self._later_leases, 0.0)
        columns = {
            "port": ports["port"],
            "size": ports["size"],
            "closing_stock": self._closing_stock[place].astype(int),
            "short_in_week_1": self.lease.sum(axis=1)[place].astype(int),
            "expected_short_later": later.mean(axis=0)[place].round(1),
            "chance_short_later": (later > 0).mean(axis=0)[place].round(2),
        }
        return pd.DataFrame(columns).sort_values(
            "expected_short_later", ascending=False, kind="stable", ignore_index=True
        )

    def _costs(self) -> pd.DataFrame:
        samples = {
            "week 1": np.full(len(self.costs), self._first_week_cost),
            "later weeks": self.costs - self._first_week_cost,
            "all weeks": self.costs,
            "posterior bound": self.posterior,
            "above the posterior bound": self.costs - self.posterior,
        }
        rows = [
            (item, values.mean(), 0.0 if self._is_exact else margin(values - values[0]))
            for item, values in samples.items()
        ]
        rows.append(("above the best plan, at most", self.excess_limit, np.nan))
        if self.rounding_cost is not None:
            rows.append(("lost by rounding", self.rounding_cost, np.nan))
        table = pd.DataFrame(rows, columns=["item", "expected_cost", "margin"])
        return table.assign(slots=FIXED_SHARES) if self._is_split else table
