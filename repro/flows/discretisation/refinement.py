"""The state of one of the paper's methods: the best flow and bound so far, on one partition."""

from dataclasses import dataclass, field

import numpy as np

from repro._support.clock import perf_counter
from repro.flows.discretisation.bounds import LowerBound, solve_ap, solve_dp_with_prices
from repro.flows.discretisation.flow import Flow, Prices
from repro.flows.discretisation.partition import Partition
from repro.flows.discretisation.stopping import (
    OUT_OF_DIGITS,
    OUT_OF_TIME,
    Stopping,
    cost_noise,
    is_close,
    too_large,
)

# The arcs of DP(P) past which a method stops refining. AP(P) has twice as many.
MOST_COPIES = 1_000_000


@dataclass
class Refinement(Stopping):
    """The state of one solve.

    Attributes:
        warm: Whether each static problem starts from the last flow and prices.
        flow: The cheapest flow so far.
        prices: The prices with the highest bound so far.
    """

    warm: bool = True
    flow: Flow = field(init=False)
    prices: Prices = field(init=False)
    _latest: Prices | None = None

    def solve_dp(self, partition: Partition, start: Flow | None = None) -> Flow:
        """Solve DP(P), from a flow on a coarser partition if there is one."""
        flow, prices = solve_dp_with_prices(partition, start, self._latest, self.cutoff)
        if self.warm and self._latest is None:
            # These are no bound, but they spare the first AP(P) a cold solve.
            self._latest = prices
        return flow

    def solve_ap(self, flow: Flow) -> LowerBound | None:
        """Solve AP(P) unless the flow already suffices, and note the iteration. None means stop."""
        if self.suffices(flow):
            self.note(flow, self.prices)
            return None
        try:
            if self.out_of_time:
                raise TimeoutError
            found = solve_ap(flow.partition, flow, self._latest, self.cutoff)
        except TimeoutError:
            self.note(flow, self.prices)
            raise
        self._latest = found.prices if self.warm else None
        self.note(flow, found.prices)
        return None if self.within(self.gap) or self.spent() else found

    def suffices(self, flow: Flow) -> bool:
        """Whether the best bound so far is within the gap of this flow's cost."""
        return bool(self.rows) and is_close(flow.cost, self.prices.bound, self.gap)

    def note(self, flow: Flow, prices: Prices) -> None:
        """Add an iteration to the history, and keep its flow and prices if they are the best."""
        if not self.rows or flow.cost <= self.flow.cost + self._noise(flow, prices):
            self.flow = flow
        if not self.rows or prices.bound > self.prices.bound:
            self.prices = prices
        self.rows.append((flow.cost, prices.bound, len(flow.partition), int(flow.changes.sum())))

    @property
    def bound(self) -> float:
        """The best bound, or the cost itself if only rounding parts the two."""
        closed = self.flow.cost - self.prices.bound <= self._noise(self.flow, self.prices)
        return self.flow.cost if closed else self.prices.bound

    def within(self, gap: float) -> bool:
        """Whether the best flow is proven to a relative gap."""
        return is_close(self.flow.cost, self.bound, gap)

    def refuses(self, finer: Partition, current: Partition) -> bool:
        """Whether the next partition is too large for the memory or the time, or is no finer."""
        if finer.copies > MOST_COPIES:
            self.message = too_large(MOST_COPIES)
        elif len(finer) == len(current):
            self.message = OUT_OF_DIGITS
        elif perf_counter() + self._lap_seconds * len(finer) / len(current) >= self.deadline:
            self.message = OUT_OF_TIME
        return bool(self.message)

    @property
    def gross(self) -> float:
        """The terms of the best flow's cost, added up without their signs."""
        return self.flow.gross

    @staticmethod
    def _noise(flow: Flow, prices: Prices) -> float:
        data, highest = flow.partition.data, np.abs(prices.first).max(axis=1)
        # A stock that stays must not count, or a huge one would pass a real gap off as rounding.
        if flow.scales.huge.any():
            worth = highest @ flow.scales.node
        else:
            worth = highest.max() * min(data.plenty, flow.amount.sum())
        return cost_noise(flow.gross, worth, flow.scales)
