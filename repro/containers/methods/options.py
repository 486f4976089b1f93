"""The options of the methods, and the effort that suits a problem's size."""

from dataclasses import dataclass
from math import inf
from numbers import Integral, Real
from typing import Any

from repro._support.options import renamed
from repro.containers.model import scenarios
from repro.containers.problem import Liner
from repro.errors import InputError

_LEAST = {"seed": 0, "iterations": 1, "samples": 1, "scenarios": 2, "gap_samples": 0, "threads": 1}
MOST_ARCS = 2_000_000
SMALL_ARCS, LARGE_ARCS = 2000, 20_000
# Even on the smallest network, more would take hours or fill the memory.
MOST_SAMPLES = MOST_SCENARIOS = 1_000_000
MOST_ITERATIONS = 10_000_000
# Up to so many arcs: iterations, scenarios to learn from at once, and the most to judge on.
_EFFORT = ((SMALL_ARCS, 200, 200, 1000), (LARGE_ARCS, 200, 25, 500), (inf, 100, 5, 200))
# A history is judged on all its futures if they are no more, and have no more arcs, than this.
MOST_FUTURES, _MOST_ARCS_OF_FUTURES = 1000, 1_000_000


def count_arcs(liner: Liner) -> int:
    """The variables of one scenario, over the whole horizon."""
    return (
        liner.weeks
        * len(liner.sizes["teu"])
        * (14 * len(liner.index.ports) + 3 * len(liner.transit))
    )


def most_futures(liner: Liner) -> int:
    return max(min(MOST_FUTURES, _MOST_ARCS_OF_FUTURES // count_arcs(liner)), 1)


def is_enumerable(liner: Liner) -> bool:
    return scenarios.count_futures(liner) <= most_futures(liner)


@dataclass(frozen=True)
class Options:
    """The options of `solve`, which describes them."""

    seed: int = 0
    iterations: int = 400
    samples: int = 100
    scenarios: int = 200
    delta: float = 2.0
    curvature: float = 1.0
    gap: float = 1e-5
    slope_change: float = 0.0
    margin: float = 0.02
    gap_samples: int = 0
    threads: int = 2

    def __post_init__(self) -> None:
        faults = [
            f"{name} must be a whole number of at least {least}, not {getattr(self, name)}"
            for name, least in _LEAST.items()
            if not (isinstance(getattr(self, name), Integral) and getattr(self, name) >= least)
        ]
        for name, low, high in (("delta", 1e-3, 1e6), ("curvature", 1e-6, 1e6)):
            if not (isinstance(value := getattr(self, name), Real) and low <= float(value) <= high):
                faults.append(f"{name} must be between {low:g} and {high:g}, not {value}")
        faults += _stopping_faults(gap=self.gap, slope_change=self.slope_change, margin=self.margin)
        if faults:
            raise InputError(*faults)

    @classmethod
    def suiting(cls, liner: Liner, tolerance: float | None = None, **chosen: Any) -> "Options":
        """The chosen options, with an effort that suits the problem's size for the others."""
        if faults := _stopping_faults(tolerance=tolerance):
            raise InputError(*faults)
        for name in ("gap", "slope_change"):
            chosen[name] = renamed(name, chosen.get(name), "tolerance", tolerance, None)
        arcs = count_arcs(liner)
        if arcs > MOST_ARCS:
            raise InputError(
                f"the network has {arcs:,} arcs, and the limit is {MOST_ARCS:,}; plan fewer weeks"
            )
        effort = next(effort for most, *effort in _EFFORT if arcs <= most)
        if scenarios.is_certain(liner):
            effort = [effort[0], 1, 2]
        elif arcs <= SMALL_ARCS and is_enumerable(liner):
            effort[1] = int(scenarios.count_futures(liner))
        options: dict = dict(zip(("iterations", "samples", "scenarios"), effort, strict=True))
        if chosen.get("scenarios") is not None:
            options["margin"] = 0.0
        options.update((name, value) for name, value in chosen.items() if value is not None)
        return cls(**options)

    def refuse_absurd_effort(self, method: str, time_limit: float | None = None) -> None:
        """A count may be as large as anyone likes if something else will end the work."""
        is_timed = time_limit is not None and time_limit < inf
        settles = method in ("spell", "spell-non") and self.slope_change > 0
        runs_on = method.startswith(("spell", "shape")) and not settles
        faults = []
        for name, count in (("samples", self.samples), ("gap_samples", self.gap_samples)):
            if count > MOST_SAMPLES:
                faults.append(f"{name} must be at most {MOST_SAMPLES:,}, not {count:,}")
        for name, count, most in (
            ("scenarios", self.scenarios, MOST_SCENARIOS),
            ("iterations", self.iterations * runs_on, MOST_ITERATIONS),
        ):
            if count > most and not is_timed:
                faults.append(f"with no time limit, {name} must be at most {most:,}, not {count:,}")
        if faults:
            raise InputError(*faults)


def _stopping_faults(**rules: float | None) -> list[str]:
    return [
        f"{name} must not be negative or infinite, not {value}"
        for name, value in rules.items()
        if value is not None and not (isinstance(value, Real) and 0 <= float(value) < inf)
    ]
