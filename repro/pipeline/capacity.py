"""The least and greatest flow that a line can carry, and its best schemes between them.

All flows are scaled alike, and named by that of the first station. Whether a line runs at one flow
is decided exactly, by the screening. But the flows that run need not be one interval, so they are
sought on a grid. Wherever two neighbours differ, in running or in the cause why they do not, the
step between them is halved until the change is found.
"""

import math
import re
from dataclasses import dataclass, replace
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from repro._support.clock import perf_counter
from repro._support.readable import readable
from repro.errors import InfeasibleError, InputError, TimeLimitError
from repro.pipeline.hydraulics.limits import screen
from repro.pipeline.hydraulics.plant import Plant
from repro.pipeline.problem import Line
from repro.pipeline.search import best_scheme, caveats_of
from repro.pipeline.solution import Scheme

# The grid, as the speed of the oil where it is fastest. Its steps are of 5%.
_SPEEDS_M_S = np.geomspace(1e-3, 100, 237)
_RELATIVE_PRECISION = 1e-7
_BEYOND = 0.01
_FIGURES = re.compile(r"(?<=[ (])-?[0-9][0-9.e+-]* (?=m|°C)|km [0-9.e+]+")


@dataclass(frozen=True)
class FlowRange:
    """The flows at the first station, in m³/h, at which a line can run.

    Attributes:
        min_flow_m3_h: The least. It is 0 if the line runs even at a millimetre a second.
        max_flow_m3_h: The greatest.
        below, above: The limit that cannot be met 1% beyond each.
        gaps: The ends of any intervals between them in which the line cannot run.
        message: What the figures rest on, and where they leave the range of the physics.
    """

    min_flow_m3_h: float
    max_flow_m3_h: float
    below: str
    above: str
    gaps: tuple[tuple[float, float], ...]
    message: str

    def __str__(self) -> str:
        ends = " to ".join(readable(flow, 6) for flow in (self.min_flow_m3_h, self.max_flow_m3_h))
        gaps = "".join(f", but not {readable(a, 6)} to {readable(b, 6)}" for a, b in self.gaps)
        return f"The line can carry {ends} m³/h{gaps}. {self.message}".strip()


class _Trial(NamedTuple):
    """A flow, and why the line cannot carry it, or nothing."""

    flow: float
    cause: str

    @property
    def kind(self) -> str:
        return _FIGURES.sub("", self.cause)


def flow_range(line: Line) -> FlowRange:
    """Find the least and the greatest flow, with every flow of the line scaled alike.

    Raises:
        InfeasibleError: If the line runs at no flow.

    Example:
        >>> from repro import pipeline
        >>> flows = pipeline.flow_range(pipeline.instances.hilly(3, seed=1))
        >>> round(flows.min_flow_m3_h), round(flows.max_flow_m3_h), flows.gaps
        (796, 4252, ())
    """
    return _flow_range(line, math.inf)


def other_flows(line: Line, deadline: float) -> str:
    """What a line that cannot carry its own flow could carry, in words."""
    try:
        return str(_flow_range(line, deadline))
    except (InfeasibleError, TimeLimitError) as error:
        return f"{str(error).capitalize()}."


def with_other_flows(scheme: Scheme, steps: int, deadline: float, shortfall_m: float) -> Scheme:
    """The scheme, with the best ones at evenly spaced flows from the least to the greatest.

    Args:
        scheme: The answer at the line's own flow. Its method solves the others.
        steps: How many flows.
        deadline: The `perf_counter` time at which to stop.
        shortfall_m: The ε of Algorithm 3, in metres.
    """
    line = scheme._line
    others: list[tuple[float, Scheme | None]] = []
    try:
        flows = _flow_range(line, deadline)
    except TimeLimitError as error:
        return replace(scheme, message=f"{scheme.message} {str(error).capitalize()}.".strip())
    most = min(flows.max_flow_m3_h, _grid(line)[-1])
    # At the very ends a single scheme runs, which an engine's tolerances could miss.
    least = flows.min_flow_m3_h * (1 + _RELATIVE_PRECISION) or most / steps
    causes = {"With less": flows.below, "With more": flows.above}
    remarks = [
        scheme.message,
        str(flows),
        *(f"{side}, in {why}." for side, why in causes.items() if why.startswith("section")),
    ]
    for flow in np.linspace(least, most * (1 - _RELATIVE_PRECISION), steps):
        if perf_counter() >= deadline:
            remarks.append("The time limit passed before every flow was solved.")
            break
        try:
            others.append(
                (flow, best_scheme(line.at_flow(flow), scheme.method, deadline, shortfall_m))
            )
        except InfeasibleError:
            others.append((flow, None))
    return replace(scheme, message=" ".join(filter(None, remarks)), _other_flows=tuple(others))


def _grid(line: Line) -> list[float]:
    own = float(line.stations["flow_m3_h"][0])
    speed = line.segment_flow_m3_s / (math.pi / 4 * line.segments["inner_diameter_m"] ** 2)
    return sorted({own, *(own / speed.max() * _SPEEDS_M_S).tolist()})


def _flow_range(line: Line, deadline: float) -> FlowRange:
    def attempt(flow: float) -> _Trial:
        if perf_counter() >= deadline:
            raise TimeLimitError("the time limit passed before the range of flows was found")
        try:
            screen(Plant(line.at_flow(flow)))
        except InfeasibleError as error:
            return _Trial(flow, str(error))
        except InputError as error:
            return _Trial(flow, f"the model fails, as {error.faults[0].message}")
        return _Trial(flow, "")

    trials = list(map(attempt, _grid(line)))
    steps = list(pairwise(trials))
    while steps:
        low, high = steps.pop()
        if low.kind != high.kind and high.flow > low.flow * (1 + _RELATIVE_PRECISION):
            trials.append(middle := attempt((low.flow + high.flow) / 2))
            steps += [(low, middle), (middle, high)]
    trials.sort()
    running = [index for index, trial in enumerate(trials) if not trial.cause]
    if not running:
        raise InfeasibleError("the line runs at no flow")
    first, last = running[0], running[-1]
    runs = [list(run) for fails, run in groupby(trials, lambda t: bool(t.cause)) if not fails]
    has_least, has_greatest = first > 0, last + 1 < len(trials)
    ends = {"least": trials[first].flow} if has_least else {}
    ends |= {"greatest": trials[last].flow} if has_greatest else {}
    # At an end itself a limit is missed by a hair, which would read as nonsense.
    below, above = (
        (attempt(trials[end].flow * (1 + side * _BEYOND)).cause or trials[end + side].cause)
        if has
        else ""
        for end, side, has in ((first, -1, has_least), (last, 1, has_greatest))
    )
    unknown = [f"Beyond that, {c}." for c in (below, above) if c.startswith("the model fails")]
    return FlowRange(
        ends.get("least", 0.0),
        ends.get("greatest", math.inf),
        below,
        above,
        tuple((before[-1].flow, after[0].flow) for before, after in pairwise(runs)),
        " ".join([*unknown, *_remarks(line, ends)]),
    )


def _remarks(line: Line, ends: dict[str, float]) -> list[str]:
    """What does not follow the flow, and the caveats of the hottest scheme at each end."""
    stations, remarks = line.stations, []
    pumps = stations["fixed_pumps"] + stations["variable_pumps"] > 0
    if (pumps & np.isnan(stations["pump_rated_flow_m3_h"])).any():
        remarks.append("Pumps without a curve keep their head at any flow.")
    if line.segments["friction_heat_c"].any() and not line.friction_heat_varies:
        remarks.append("The heat of friction stays as given, unless friction_heat is variable.")
    for name, flow in ends.items():
        plant = Plant(line.at_flow(flow))
        found = caveats_of(plant, screen(plant)[1])
        remarks += [f"At the {name} flow: {caveat}" for caveat in found]
    return remarks
