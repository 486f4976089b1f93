"""A topic's benchmark: a timed experiment, and the figures that are read from it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from repro.runner import Experiment, Results


@dataclass(frozen=True)
class Measurement:
    """The median of some measurements, with their range and the target that it should meet.

    Attributes:
        label: What was measured, and after a colon on what.
        rival: Marks a speed-up over the strongest ``peer``, or over the ``paper``'s own method.
            The benchmark page charts these, and the README gives the first of each kind.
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
    def of(cls, label: str, unit: Any, values: ArrayLike, **marks: Any) -> "Measurement":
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
    def met(self) -> bool | None:
        if self.at_least is not None:
            return self.value >= self.at_least
        return None if self.at_most is None else self.value <= self.at_most

    @property
    def contest(self) -> tuple[str, str, bool]:
        """Of a speed-up: the rival, the problem, and whether it is only a lower bound."""
        kind, _, rest = self.label.partition(" over ")
        rival, _, problem = rest.partition(": ")
        return rival, problem, kind.startswith("Least")

    @property
    def text(self) -> str:
        return self._with_unit(self.value)

    @property
    def spread(self) -> str:
        low, high = (self._scaled(value)[0] for value in (self.low, self.high))
        return f"{low} to {high}" if low != high else ""

    @property
    def aim(self) -> str:
        for sign, limit in (("≥", self.at_least), ("≤", self.at_most)):
            if limit is not None:
                return f"{sign} {self._with_unit(limit)}"
        return ""

    @property
    def target(self) -> str:
        return self.aim and f"{self.aim}: {'met' if self.met else 'missed'}"

    def _scaled(self, value: float) -> tuple[str, str]:
        if self.unit == "s" and self.value < 0.1:
            return _rounded(1000 * value), "ms"
        return _rounded(value), self.unit

    def _with_unit(self, value: float) -> str:
        return ("" if self.unit in "×" else " ").join(self._scaled(value))


def _rounded(value: float) -> str:
    rounded = float(f"{value:.3g}")
    return f"{rounded:,.0f}" if abs(rounded) >= 100 else f"{rounded:g}"


@dataclass(frozen=True)
class Benchmark:
    """``repro bench`` runs the experiment's full profile.

    Attributes:
        method: How the peers were set up and what was timed, in Markdown.
        limit: What limits the default method, by its profile, in Markdown.
    """

    experiment: Experiment
    measurements: Callable[[Results], list[Measurement]]
    method: str
    limit: str
