"""Figure 1: the ports on a map."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from repro._support import style
from repro._support.coastlines import draw_land
from repro.papers.evidence import Evidence

# Longitude, latitude, and the offset of the label in points.
_PORTS: dict[str, tuple[float, float, tuple[int, int]]] = {
    "Shanghai": (121.8, 31.2, (-52, 2)),
    "Busan": (129.0, 35.1, (-14, 8)),
    "Manila": (120.9, 14.6, (8, -2)),
    "Singapore": (103.8, 1.3, (-62, -12)),
    "Suez": (32.5, 30.0, (8, 0)),
    "Algeciras": (-5.4, 36.1, (-8, -16)),
    "Rotterdam": (4.1, 52.0, (8, -2)),
}
# Turning points after each port, which keep the sketched track at sea.
_TURNS: dict[str, list[tuple[float, float]]] = {
    "Busan": [(123.5, 25), (119.5, 18)],
    "Manila": [(110, 7)],
    "Singapore": [(97, 6.5), (80.5, 5), (52, 13), (43.4, 12.3)],
    "Suez": [(32, 32), (11, 37.8), (3, 37.5)],
    "Algeciras": [(-10, 36.6), (-10.3, 43.5), (-5.5, 49), (1.2, 50.6)],
}


def port_places(_: Evidence) -> pd.DataFrame:
    rows = [(port, *place[:2]) for port, place in _PORTS.items()]
    return pd.DataFrame(rows, columns=["port", "longitude", "latitude"])


@style.styled
def route_map(_: Evidence) -> Figure:
    figure, axes = style.subplots(height=3.1)
    draw_land(axes)
    track = [
        point for port, place in _PORTS.items() for point in (place[:2], *_TURNS.get(port, ()))
    ]
    axes.plot(*np.array(track).T, color=style.OURS, lw=1.4)
    for number, (port, (longitude, latitude, offset)) in enumerate(_PORTS.items(), start=1):
        axes.plot(longitude, latitude, "o", color=style.RED)
        axes.annotate(
            f"{number} {port}", (longitude, latitude), offset, textcoords="offset points", size=9
        )
    axes.set(
        xlim=(-18, 148), ylim=(-6, 57), xlabel="longitude (°E)", ylabel="latitude (°N)", aspect=1
    )
    return figure
