"""A topic's benchmark: a timed experiment, and the figures that are read from it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from repro.runner import Experiment, Results

OUR_TIME, OUR_MEMORY = "Our time", "Our peak memory"


@dataclass(frozen=True)
class Measurement:
    """The median of some measurements, with their range.

    Attributes:
        label: What was measured, and after a colon on what problem, as in "Our time: 81 stations".
            The benchmark page gives each problem one row, with columns for ``OUR_TIME`` and
            ``OUR_MEMORY``.
        at_least, at_most: A limit that ``repro bench --json`` reports, for scripts that watch for
            a loss of speed. The book does not show it.
    """

    label: str
    unit: Literal["×", "s", "MB", "bytes", ""]
    value: float
    low: float
    high: float
    at_least: float | None = None
    at_most: float | None = None
    rival: Literal["peer", "paper"] | None = None

    @classmethod
    def of(cls, label: str, unit: Any, values: ArrayLike, **marks: Any) -> Self:
        """The median of repeated measurements, with their least and greatest.

        Args:
            label: What was measured.
            unit: The unit of the values.
            values: One for each repetition.
            marks: The measurement's other fields.
        """
        low, value, high = np.percentile(np.asarray(values, float), [0, 50, 100]).tolist()
        return cls(label, unit, value, low, high, **marks)

    @property
    def quantity(self) -> str:
        return self.label.partition(": ")[0]

    @property
    def problem(self) -> str:
        return self.label.partition(": ")[2]

    @property
    def met(self) -> bool | None:
        if self.at_least is not None:
            return self.value >= self.at_least
        return None if self.at_most is None else self.value <= self.at_most

    @property
    def text(self) -> str:
        return ("" if self.unit in "×" else " ").join(self._scaled(self.value))

    @property
    def spread(self) -> str:
        low, high = (self._scaled(value)[0] for value in (self.low, self.high))
        return f"{low} to {high}" if low != high else ""

    def _scaled(self, value: float) -> tuple[str, str]:
        if self.unit == "s" and self.value < 0.1:
            return rounded(1000 * value), "ms"
        return rounded(value), self.unit


def rounded(value: float) -> str:
    """The value to three significant digits."""
    near = float(f"{value:.3g}")
    return f"{near:,.0f}" if abs(near) >= 100 else f"{near:g}"


@dataclass(frozen=True)
class Baseline:
    """A method that ours is timed against.

    Attributes:
        name: A short name without a colon, such as "CVXPY".
        nature: What it is, for a reader who does not know the name: "a general convex solver".
        of_paper: Whether it is the method that the paper proposes. Any other is a *peer*.
    """

    name: str
    nature: str
    of_paper: bool = False

    def __str__(self) -> str:
        return f"{self.nature} ({self.name})"


@dataclass(frozen=True, kw_only=True)
class SpeedUp(Measurement):
    """A baseline's time divided by ours. Below 1, ours is the slower.

    Attributes:
        headline: Gives this comparison with a peer a row in the README, and in the chart. The
            benchmark must then time the paper's method too, on a problem of the same wording.
        lower_bound: The baseline was stopped before it finished, so the true ratio is greater.
    """

    baseline: Baseline
    headline: bool = False
    lower_bound: bool = False

    @classmethod
    def over(cls, baseline: Baseline, problem: str, ratios: ArrayLike, **marks: Any) -> Self:
        """The median speed-up, with its range.

        Args:
            baseline: The other method.
            problem: What both solved, in words that need no other page: "a road route of 5,000
                stops".
            ratios: The baseline's time divided by ours, for each repetition.
            marks: The other fields, such as ``headline``.
        """
        kind = "Least speed-up" if marks.get("lower_bound") else "Speed-up"
        label = f"{kind} over {baseline.name}: {problem}"
        rival = "paper" if baseline.of_paper else "peer"
        return cls.of(label, "×", ratios, baseline=baseline, rival=rival, **marks)

    @property
    def text(self) -> str:
        return "at least " * self.lower_bound + super().text


def headlines(found: Sequence[Measurement]) -> list[tuple[SpeedUp, SpeedUp]]:
    """Each headline speed-up, with that over the paper's method on the same problem."""
    speed_ups = [m for m in found if isinstance(m, SpeedUp)]
    over_paper = {m.problem: m for m in reversed(speed_ups) if m.baseline.of_paper}
    chosen = [m for m in speed_ups if m.headline and not m.baseline.of_paper]
    if untimed := [m.problem for m in chosen if m.problem not in over_paper]:
        raise LookupError(f"the paper's method was not timed on {'; '.join(untimed)}")
    return [(m, over_paper[m.problem]) for m in chosen]


@dataclass(frozen=True, kw_only=True)
class Growth(Measurement):
    """Our time on a larger problem divided by our time on a smaller one of the same kind.

    Attributes:
        size: The larger problem's size divided by the smaller's.
    """

    size: float

    @classmethod
    def between(cls, problems: str, size: float, ratios: ArrayLike, **marks: Any) -> Self:
        """The median growth in time, with its range.

        Args:
            problems: The kind and both sizes: "road routes, from 10,000 to 100,000 stops".
            size: The larger size divided by the smaller.
            ratios: The larger's time divided by the smaller's, for each repetition.
            marks: The other fields.
        """
        return cls.of(f"Growth in time: {problems}", "×", ratios, size=size, **marks)


@dataclass(frozen=True)
class Benchmark:
    """``repro bench`` runs the experiment's full profile.

    Attributes:
        method: How the peers were set up and what was timed, in Markdown.
        limit: Where the default method spends its time, and on what problems it is slow, in
            Markdown.
    """

    experiment: Experiment
    measurements: Callable[[Results], list[Measurement]]
    method: str
    limit: str
