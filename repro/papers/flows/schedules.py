"""Plans as bars over time, for the notebooks' sliders."""

from collections.abc import Mapping
from typing import Any

import altair as alt
import pandas as pd

from repro import flows


def schedule(plans: Mapping[Any, flows.Plan]) -> alt.Chart:
    """A bar for each stretch of time in which an arc carries flow. ``at`` holds each plan's key."""
    bars = pd.concat(plan.tables["flows"].assign(at=at) for at, plan in plans.items())
    chart = alt.Chart(bars.assign(arc=bars["from"] + " → " + bars["to"]), height=150).mark_bar()
    rate = alt.Color("rate").scale(scheme="blues", zero=True).legend(title="rate", orient="right")
    time = alt.X("start", title="time").axis(tickCount=10)
    return chart.encode(time, x2="end", y="arc", color=rate)
