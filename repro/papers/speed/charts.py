"""The layers of the chapter's two moving charts. The notebook computes what they show."""

from collections.abc import Mapping, Sequence
from typing import Any

import altair as alt
import pandas as pd

from repro import speed
from repro._support import style
from repro._support.arrays import Floats
from repro.speed.published.algorithm_1_divide_and_conquer import Step


def step_notes(steps: Sequence[Step]) -> list[str]:
    """A sentence for each relaxation, and one for the plan that they make."""
    notes = [
        f"The relaxation from stop {step.first + 1} to stop {step.last + 1} "
        + (
            "keeps every window."
            if step.pinned is None
            else f"misses the window of stop {step.pinned + 1} by most, so that stop is pinned."
        )
        for step in steps
    ]
    return [*notes, "Together, the pieces are the optimal plan."]


def step_layers(route: speed.Route, optimum: Floats, steps: Sequence[Step]) -> tuple[Any, Any, Any]:
    """The windows, each step's times, and the stop that it pins. Steps count from 1.

    Args:
        route: The route, whose windows must be finite.
        optimum: (stops,) The optimal times, which are shown as the last step.
        steps: The relaxations that Algorithm 1 solved.
    """
    middle = (route.earliest + route.latest) / 2
    times = pd.DataFrame(
        {"step": number, "stop": k + 1, "hours": time - middle[k], "pinned": k == step.pinned}
        for number, step in enumerate([*steps, Step(0, route.legs, optimum, None)], start=1)
        for k, time in enumerate(step.times, start=step.first)
    )
    windows = pd.DataFrame(
        {"stop": route.stop, "hours": route.earliest - middle, "top": route.latest - middle}
    )
    place = (
        alt.X("stop:O", axis=alt.Axis(labelOverlap=True, labelAngle=0, ticks=route.legs < 50)),
        alt.Y("hours", title="hours from the window's middle"),
    )
    return (
        alt.Chart(windows)
        .mark_bar(color=style.PALE, size=min(18, 500 / route.legs))
        .encode(*place, y2="top"),
        alt.Chart(times).mark_line(point=True).encode(*place, detail="step"),
        alt.Chart(times[times.pinned]).mark_point(color=style.RED, size=160).encode(*place),
    )


def what_if_layers(plans: Mapping[int, speed.Plan], change: Sequence[float]) -> tuple[Any, ...]:
    """The curve of fuel, its points, and the bars of speed, for plans by their closing time."""
    fuel = alt.Chart(pd.DataFrame({"closes": list(plans), "fuel": change}), height=100).encode(
        alt.X("closes", title="closing time (h)"), alt.Y("fuel", title="change in fuel (%)")
    )
    legs = pd.concat(
        plan.tables["legs"][["from", "speed"]].assign(closes=hour) for hour, plan in plans.items()
    )
    speeds = alt.Chart(legs, height=100).encode(
        alt.X("from", sort=None, title=None), alt.Y("speed", title="knots on leaving")
    )
    return fuel.mark_line(), fuel.mark_point(size=90), speeds.mark_bar()
