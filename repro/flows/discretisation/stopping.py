"""What every method shares: the history of its bounds, and when to stop.

A method returns when it is told to stop. A static problem that runs out of time raises
`TimeoutError` instead, and the best flow and bound so far still stand.
"""

from dataclasses import dataclass, field
from math import inf

from repro._support.clock import perf_counter
from repro.flows.precision.scales import Scales

OUT_OF_TIME = "Stopped at the time limit."
OUT_OF_DIGITS = "Stopped at the limit of floating-point precision."
# Two costs are equal if they differ by less than this share of the terms that make them up.
_COST_PRECISION, _HUGE_COST_PRECISION = 1e-12, 1e-14


@dataclass
class Stopping:
    """The limits of one solve, and how far it has come.

    Attributes:
        gap: The relative gap at which to stop.
        iterations: The most iterations.
        deadline: The time, by ``perf_counter``, at which to stop.
        rows: For each iteration: the two bounds, the intervals, and the flow's constant pieces.
        message: Why it stopped short of the gap, if it did.
    """

    gap: float
    iterations: int
    deadline: float = inf
    rows: list[tuple[float, float, int, int]] = field(default_factory=list, init=False)
    message: str = field(default="", init=False)

    def __post_init__(self) -> None:
        self._lap, self._lap_seconds = perf_counter(), 0.0

    @property
    def cutoff(self) -> float:
        """The first iteration is never cut short, as there is no answer without it."""
        return self.deadline if self.rows else inf

    @property
    def out_of_time(self) -> bool:
        return perf_counter() >= self.cutoff

    def spent(self, can_interrupt: bool = False) -> bool:
        """After an iteration, whether the time or the count rules out another."""
        now = perf_counter()
        self._lap_seconds, self._lap = now - self._lap, now
        # The network simplex cannot be interrupted, and the next iteration is seldom the shorter.
        if now + (0 if can_interrupt else self._lap_seconds) >= self.deadline:
            self.message = OUT_OF_TIME
        elif len(self.rows) >= self.iterations:
            self.message = f"Stopped after iteration {self.iterations}."
        return bool(self.message)


def is_close(cost: float, bound: float, gap: float) -> bool:
    """Whether a bound proves a cost.

    Args:
        cost: That of a feasible flow.
        bound: A lower bound, which may be minus infinity.
        gap: The distance allowed between them, as a share of the larger.
    """
    return bound > -inf and cost - bound <= gap * max(abs(cost), abs(bound))


def cost_noise(gross: float, worth: float, scales: Scales) -> float:
    """How far rounding may part a cost from a bound that equals it.

    Args:
        gross: The terms of the flow's cost, added up without their signs.
        worth: The terms of the bound: prices times the amounts that are sent.
        scales: The scales of the flow's amounts. Huge ones leave no digits to spare.
    """
    share = _HUGE_COST_PRECISION if scales.huge.any() else _COST_PRECISION
    return share * max(gross, worth / 100)


def too_large(arcs: int) -> str:
    return f"Stopped, as the next network would have over {arcs:,} arcs."
