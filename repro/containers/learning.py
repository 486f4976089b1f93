"""Every method as a sequence of ever better states, and the effort that each spends by default."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from math import isfinite
from numbers import Integral, Real

import numpy as np

from repro.containers import l_shaped, refined, scenarios, spell
from repro.containers.extensive import extensive
from repro.containers.problem import Liner
from repro.containers.stages import Iterate, Stages, solved
from repro.errors import InputError

METHODS = (
    "auto",
    "spell-refined",
    "spell",
    "spell-non",
    "shape",
    "l-shaped-strong",
    "l-shaped",
    "extensive",
    "mean-value",
    "myopic",
)
# These hold their whole sample at once.
SAMPLED = ("l-shaped-strong", "l-shaped", "extensive")
MOST_ARCS = 2_000_000
MOST_ARCS_HELD = {"extensive": 5_000_000, "l-shaped": 500_000_000, "l-shaped-strong": 500_000_000}

_MEAN_OF = 100
# Up to so many arcs: iterations, scenarios to learn from at once, and scenarios to judge on.
_EFFORT = ((2000, 200, 200, 100), (20_000, 200, 25, 100), (np.inf, 60, 5, 10))


def count_arcs(liner: Liner) -> int:
    return (
        liner.weeks
        * len(liner.sizes["teu"])
        * (14 * len(liner.index.ports) + 3 * len(liner.transit))
    )


@dataclass(frozen=True)
class Options:
    """The options of `solve`, which describes them."""

    seed: int = 0
    iterations: int = 400
    samples: int = 100
    scenarios: int = 200
    delta: float = 2.0
    curvature: float = 1.0
    tolerance: float | None = None

    def __post_init__(self) -> None:
        faults = [
            f"{name} must be a whole number of at least {least}, not {getattr(self, name)}"
            for name, least in {"seed": 0, "iterations": 1, "samples": 1, "scenarios": 2}.items()
            if not (isinstance(getattr(self, name), Integral) and getattr(self, name) >= least)
        ]
        for name, low, high in (("delta", 1e-3, 1e6), ("curvature", 1e-6, 1e6)):
            if not (isinstance(value := getattr(self, name), Real) and low <= float(value) <= high):
                faults.append(f"{name} must be between {low:g} and {high:g}, not {value}")
        if self.tolerance is not None and not (isfinite(self.tolerance) and self.tolerance >= 0):
            faults.append(f"tolerance must not be negative or infinite, not {self.tolerance}")
        if faults:
            raise InputError(*faults)

    @classmethod
    def suiting(cls, liner: Liner, **given: float | None) -> "Options":
        """The given options, with an effort that suits the problem's size for the others."""
        arcs = count_arcs(liner)
        if arcs > MOST_ARCS:
            raise InputError(
                f"the network has {arcs:,} arcs, and the limit is {MOST_ARCS:,}; plan fewer weeks"
            )
        effort = next(effort for most, *effort in _EFFORT if arcs <= most)
        if scenarios.is_certain(liner):
            effort = [effort[0], 1, 2]
        options: dict = dict(zip(("iterations", "samples", "scenarios"), effort, strict=True))
        options.update((name, value) for name, value in given.items() if value is not None)
        return cls(**options)


def choose(liner: Liner, method: str) -> str:
    """Cuts win while the state is small, and learning wins as it grows."""
    if method != "auto":
        return method
    if scenarios.is_certain(liner):
        return "mean-value"
    is_small = len(liner.sizes["teu"]) == 1 and count_arcs(liner) <= _EFFORT[0][0]
    return "l-shaped-strong" if is_small else "spell-refined"


def learn(
    stages: Stages, method: str, options: Options, time_limit: float | None = None
) -> Iterator[Iterate]:
    """The state after each iteration. Only the extensive form needs the time limit."""
    if method in SAMPLED and options.samples * stages.second.cost.size > MOST_ARCS_HELD[method]:
        most = MOST_ARCS_HELD[method] // stages.second.cost.size
        raise InputError(f"{method} can hold at most {most:,} samples of this problem")
    return islice(_iterates(stages, method, options, time_limit), options.iterations)


def _iterates(
    stages: Stages, method: str, options: Options, time_limit: float | None
) -> Iterator[Iterate]:
    def stream() -> Iterator[scenarios.Scenario]:
        return scenarios.draw(stages.liner, options.seed, scenarios.LEARNING)

    if method == "myopic":
        state = solved(stages.first_week())[stages.state_columns]
        return iter([Iterate(state, 0 * state)])
    sample = list(islice(stream(), options.samples if method in SAMPLED else _MEAN_OF))
    gap = 1e-5 if options.tolerance is None else options.tolerance
    if method == "extensive":
        return iter([extensive(stages, sample, time_limit)[1]])
    if method == "l-shaped":
        return l_shaped.textbook(stages, sample, gap)
    _, start = stages.hindsight(scenarios.mean_of(sample))
    if method == "mean-value":
        return iter([start])
    if method == "l-shaped-strong":
        return l_shaped.strong(stages, sample, start.state, refined.spreads(stages, sample), gap)
    if method == "spell-refined":
        return refined.refined(stages, stream(), start.state, refined.spreads(stages, sample))
    if method == "shape":
        return spell.shape(stages, stream(), start.state, options.curvature)
    settings = options.curvature, options.delta, options.tolerance or 0.0
    return spell.spell(stages, stream(), start.state, *settings, projects=method == "spell")
