"""The paper's Figures 1 to 3, drawn from our own networks and code."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from repro._support import style
from repro._support.arrays import Floats
from repro._support.coastlines import draw_land
from repro.containers import instances
from repro.containers.model.indexing import WEEK
from repro.containers.model.time_space import TimeSpace
from repro.containers.problem import Liner
from repro.containers.schema import SCHEMA
from repro.papers.evidence import Evidence

# The route of the paper's Figure 1, with the offset of each label in points.
_ROUTE = {
    "Qingdao": (-66, 10),
    "Ningbo": (-72, 0),
    "Shanghai": (22, -34),
    "Pusan": (6, 16),
    "New York": (-52, 6),
    "Norfolk": (14, -6),
    "Savannah": (21, -14),
}
_PANAMA = (280.1, 9.4)


def route_data(_: Evidence) -> pd.DataFrame:
    """Each port, with its number on the paper's service if it has one."""
    stops = pd.Series(range(1, len(_ROUTE) + 1), list(_ROUTE), dtype="Int64")
    return instances.places().assign(stop=stops).reset_index()


@style.styled
def route_map(_: Evidence) -> Figure:
    places = instances.places()
    points = places.assign(longitude=places.longitude % 360)[["longitude", "latitude"]]
    figure, axes = style.subplots(height=2.6)
    draw_land(axes)
    for trade, colour, marker in (("imports", style.SKY, "o"), ("exports", style.ORANGE, "s")):
        label = f"ports with empties {'to spare' if trade == 'imports' else 'lacking'}"
        axes.plot(*points[places.trade == trade].to_numpy().T, marker, ms=4, c=colour, label=label)
    calls = points.loc[list(_ROUTE)].to_numpy()
    outward, homeward = [(135, 31), (200, 36), (250, 19), _PANAMA, (286, 21)], [(284, 22), _PANAMA]
    track = [*calls[:4], *outward, *calls[4:], *homeward, (248, 15), (195, 27), (130, 29), calls[0]]
    axes.plot(*np.array(track).T, color=style.INK, lw=1, label="the paper's route")
    for number, ((port, offset), place) in enumerate(zip(_ROUTE.items(), calls, strict=True), 1):
        line = {"arrowstyle": "-", "color": style.GREY, "lw": 0.5}
        name = f"{number} {port}"
        axes.annotate(name, place, offset, textcoords="offset points", size=9, arrowprops=line)
    axes.set(xlim=(72, 322), ylim=(-10, 54), xlabel="longitude (°E)", ylabel="latitude (°N)")
    figure.legend(loc="outside upper center", ncols=3)
    return figure


_LOOP = ["Pusan", "Qingdao", "Shanghai"]


def _small_network() -> tuple[TimeSpace, Floats]:
    """The network of Figure 2, and the day and height at which each of its nodes is drawn."""
    ports = _LOOP
    unused = [column.name for column in SCHEMA.tables["ports"] if column.kind != "text"]
    liner = Liner(
        sizes={"size": "20ft", "teu": 1},
        ports={"port": ports, "size": "20ft", **dict.fromkeys(unused, 0)},
        services={"service": "loop", "weeks": 1},
        calls={"service": "loop", "port": ports, "day": [2, 4, 6], "free_slots": 0},
        weeks=2,
    )
    network, count = TimeSpace(liner, 0, liner.weeks), len(ports)
    day, port = np.divmod(np.arange(network.yard_nodes), count)
    weekly = np.column_stack(
        [np.append(day, liner.index.weekday) + 1, np.append(port, np.arange(count) + 0.42)]
    )
    places = np.vstack([weekly + np.array([WEEK * week, 0]) for week in range(liner.weeks + 1)])
    return network, places


def time_space_data(_: Evidence) -> pd.DataFrame:
    """Each arc, by the days and heights of its ends. A call is drawn a little above its port."""
    (network, places), rows = _small_network(), []
    for kind in ("hold", "sail", "load", "unload"):
        for arc in network.arcs[kind].ravel():
            tail, head = network.tails[arc], network.destination[arc]
            rows.append((kind, *places[tail], *places[head], tail < network.week_nodes <= head))
    columns = ["kind", "from day", "from height", "to day", "to height", "is state"]
    return pd.DataFrame(rows, columns=columns)


@style.styled
def time_space(evidence: Evidence) -> Figure:
    network, places = _small_network()
    figure, axes = style.subplots(height=2.4)
    colours = {"hold": style.GREY, "sail": style.BLUE, "load": style.GREEN, "unload": style.GREEN}
    for kind, *ends, is_state in time_space_data(evidence).to_numpy():
        colour = style.RED if is_state else colours[kind]
        line = {"arrowstyle": "-|>", "color": colour, "lw": 1.1, "shrinkA": 3, "shrinkB": 3}
        axes.annotate("", ends[2:], ends[:2], arrowprops=line, annotation_clip=False)
    is_call = np.arange(network.outside) % network.week_nodes >= network.yard_nodes
    nodes = places[: network.outside]
    axes.plot(*nodes[~is_call].T, "o", color=style.INK, label="a port on a day")
    axes.plot(*nodes[is_call].T, "s", color=style.BLUE, label="a call")
    for colour, label in (
        (style.GREY, "store"),
        (style.GREEN, "load, unload"),
        (style.BLUE, "sail"),
        (style.RED, "the state"),
    ):
        axes.plot([], [], color=colour, label=label)
    axes.axvspan(0.4, WEEK + 0.5, color="#F1F1F1", zorder=0)
    for middle, text in ((4, "stage 1: known"), (11, "stage 2: random")):
        axes.text(middle, 2.7, text, ha="center")
    axes.set(xlim=(0.4, 16.3), ylim=(-0.3, 3.1), xlabel="day", xticks=range(1, 2 * WEEK + 1))
    axes.set_yticks(range(len(_LOOP)), _LOOP)
    axes.grid(False)
    figure.legend(loc="outside upper center", ncols=6, columnspacing=1.2, handlelength=1.4)
    return figure


_STEPS = {
    "start": (0, 1, "Steps 1 and 2. Build $Q^0$\naround the mean-value\nplan, and minimise it"),
    "learn": (1, 1, "Step 3. Solve a scenario\nfor $g$. Move the slope\na step $1/k$ towards it"),
    "plan": (2, 1, "Step 4. Minimise the\ncost of week 1 plus\nthe approximation"),
    "project": (3, 0, "Step 6. Step against\n$g$, and project on\nthe feasible plans"),
    "detect": (2, 0, "Step 5. Has the plan\nmoved with no\nslope changing?"),
    "stop": (1, 0, "Step 7. Has the\napproximation\nstopped changing?"),
    "end": (0, 0, "The plan for week 1"),
}
_ANSWERS = {(2.5, 0.2): "yes", (1.49, 0.06): "no", (0.51, 0.06): "yes", (1.08, 0.45): "no"}
_LEFT, _RIGHT, _TOP, _BOTTOM = (0, 0.5), (1, 0.5), (0.5, 1), (0.5, 0)


def flowchart_data(_: Evidence) -> pd.DataFrame:
    rows = [(x, y, " ".join(text.replace("$", "").split())) for x, y, text in _STEPS.values()]
    return pd.DataFrame(rows, columns=["column", "row", "text"])


@style.styled
def flowchart(_: Evidence) -> Figure:
    figure, axes = style.subplots(height=1.9)
    axes.set(xlim=(-0.47, 3.42), ylim=(-0.4, 1.4))
    axes.axis("off")
    boxes = {}
    for name, (x, y, text) in _STEPS.items():
        edge = style.ORANGE if text.endswith("?") else style.BLUE
        box = {"boxstyle": "round,pad=0.45", "facecolor": "white", "edgecolor": edge}
        boxes[name] = axes.text(x, y, text, ha="center", va="center", bbox=box, size=8.5)

    def join(start: str, end: str, leaves: tuple, enters: tuple) -> None:
        line = {"arrowstyle": "-|>", "color": style.INK, "shrinkA": 5, "shrinkB": 5}
        sides = {"xycoords": boxes[end], "textcoords": boxes[start]}
        axes.annotate("", enters, leaves, **sides, arrowprops=line)

    join("start", "learn", _RIGHT, _LEFT)
    join("learn", "plan", _RIGHT, _LEFT)
    join("plan", "detect", _BOTTOM, _TOP)
    join("detect", "project", (1, 0.75), (0, 0.75))
    join("project", "detect", (0, 0.25), (1, 0.25))
    join("detect", "stop", _LEFT, _RIGHT)
    join("stop", "learn", _TOP, _BOTTOM)
    join("stop", "end", _LEFT, _RIGHT)
    for place, answer in _ANSWERS.items():
        axes.text(*place, answer, ha="center", size=8.5)
    return figure
