"""The picture of a plan."""

from typing import Any

import numpy as np
from matplotlib.dates import ConciseDateFormatter, date2num
from matplotlib.figure import Figure

from repro._support import style
from repro.speed.problem import Route
from repro.speed.solution import Plan

_STOPS_NAMED = 30
_NAME_WIDTH = 18
# As a share of the diagram's height.
_NAME_HEIGHT = 0.04
_STOPS_DRAWN = 2_000


@style.styled
def plot_plan(route: Route, plan: Plan) -> Figure:
    figure, panels = style.subplots(4, 1, height=9.4, height_ratios=[2.2, 1, 1, 1])
    diagram, speeds, windows, prices = panels
    for axes in (speeds, windows):
        axes.sharex(prices)
        axes.tick_params(labelbottom=False)
    _draw_time_and_distance(diagram, route, plan)
    shown = min(route.legs + 1, _STOPS_DRAWN)
    stops = np.arange(1, shown + 1)
    unit = "hours" if route.origin else "route's time unit"

    for values, colour, line, label in (
        (route._speed_limits[1], style.GREY, "--", "speed limit"),
        (plan.speed, style.OURS, "-", "plan"),
    ):
        values = np.where(route.distance > 0, values, np.nan)
        speeds.stairs(
            values[: shown - 1], stops, baseline=None, color=colour, ls=line, lw=1.8, label=label
        )
    speeds.set(title="Speed on each leg", ylabel="distance per\nunit of time")
    speeds.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, borderaxespad=0)

    _draw_windows(
        windows, stops, (route.earliest - plan.start)[:shown], (route.latest - plan.start)[:shown]
    )
    windows.set(title="Each window, around the start of service", ylabel=f"time\n({unit})")

    worth = plan.shadow_price[:shown]
    for sign, colour, label in (
        (1, style.RED, "closing later"),
        (-1, style.GREEN, "opening earlier"),
    ):
        held = sign * worth > 0
        prices.vlines(
            stops[held], 0, np.abs(worth[held]), colour, lw=_bar_width(shown), label=label
        )
    prices.set(
        title="Saving from widening a window", ylabel="cost per\nunit of time", ylim=(0, None)
    )
    prices.legend(
        loc="lower right", bbox_to_anchor=(1, 1), ncols=2, borderaxespad=0, handlelength=0.8
    )

    if shown <= _STOPS_NAMED:
        prices.set_xticks(stops, style.labels(route.stop, _NAME_WIDTH), rotation=30, ha="right")
    else:
        part = f" (the first {shown:,} of {route.legs + 1:,})" if shown <= route.legs else ""
        prices.set_xlabel(f"stop{part}")
    return figure


def _draw_time_and_distance(axes: Any, route: Route, plan: Plan) -> None:
    """The scheduler's diagram: the line's slope is the speed, and it is level while at a stop."""
    shown = min(route.legs + 1, _STOPS_NAMED)
    place = np.append(0.0, np.cumsum(route.distance))[:shown]
    start, leaves = plan.start[:shown], (plan.start + route.service)[:shown]
    arrives = np.append(start[0], leaves[:-1] + (route.distance / plan.speed)[: shown - 1])
    opens, closes = route.earliest[:shown], route.latest[:shown]
    # A window may reach far beyond the voyage, or have no end. It then runs off the edge.
    margin = 0.06 * (leaves[-1] - start[0]) or 1.0
    edges = start[0] - margin, leaves[-1] + margin

    def along(times: Any) -> Any:
        times = np.clip(times, *edges)
        return times if route.origin is None else date2num(route.clock(times).tz_localize(None))

    # A stop with no window gets no bar, which would hide that of another berth in the same port.
    has_window = np.isfinite(opens) | np.isfinite(closes)
    ends, height = np.array([along(opens), along(closes)])[:, has_window], place[has_window]
    axes.hlines(height, *ends, style.SKY, lw=6, label="window")
    axes.plot(ends.ravel(), np.tile(height, 2), "|", color=style.SKY, ms=9, mew=2)
    corners = np.column_stack([arrives, leaves]).ravel()
    axes.plot(along(corners), np.repeat(place, 2), color=style.OURS, lw=1.8, label="plan")
    axes.plot(along(start), place, "o", color=style.INK, ms=4, label="service starts", zorder=4)
    if (late := start > closes).any():
        span = along(closes[late]), along(start[late])
        axes.hlines(place[late], *span, style.RED, lw=6, label="late")
    part = f", for the first {shown} stops" if shown <= route.legs else ""
    axes.set(title=f"Time and distance{part}", ylabel="distance", xlim=along(np.array(edges)))
    if route.origin is None:
        axes.set_xlabel("time")
    else:
        axes.xaxis_date()
        axes.xaxis.set_major_formatter(ConciseDateFormatter(axes.xaxis.get_major_locator()))
    axes.legend(loc="lower right", frameon=True, edgecolor="none", ncols=2)

    # A name that would print over the one below it is left out.
    named = [0]
    for stop in range(1, shown):
        if place[stop] - place[named[-1]] > _NAME_HEIGHT * place[-1]:
            named.append(stop)
    names = axes.secondary_yaxis("right")
    names.set_yticks(place[named], style.labels(route.stop[named], _NAME_WIDTH), fontsize=8)
    names.spines["right"].set_visible(False)


def _draw_windows(axes: Any, stops: np.ndarray, opens: np.ndarray, closes: np.ndarray) -> None:
    """Draw each window as a bar. An open end runs off the edge of the axes.

    Args:
        axes: Where to draw.
        stops: The stops' numbers.
        opens: When each window opens, relative to the start of service.
        closes: When it closes.
    """
    ends = np.abs(np.concatenate([opens, closes]))
    reach = 1.1 * ends[np.isfinite(ends)].max(initial=0.0) or 1.0
    low, high = np.clip([opens, closes], -reach, reach)
    axes.vlines(stops, low, high, style.SKY, lw=_bar_width(len(stops)))
    axes.plot(stops, 0 * stops, "o" if len(stops) <= _STOPS_NAMED else "-", color=style.INK)
    axes.set_ylim(-reach, reach)


def _bar_width(stops: int) -> float:
    return min(9.0, max(0.4, 250 / stops))
