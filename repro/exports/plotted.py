"""Reads the plotted values off a chart, so that its data cannot differ from its picture."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.collections import PathCollection, QuadMesh
from matplotlib.container import BarContainer
from matplotlib.figure import Figure
from matplotlib.ticker import FixedLocator

from repro._support.arrays import Floats

COLUMNS = ["panel", "series", "mark", "piece", "x", "y", "value", "x axis", "y axis"]

# A series' name, the kind of mark, its points as rows of x and y, and a value for each or None.
Mark = tuple[str, str, Floats, Floats | None]


def plotted_data(figure: Figure) -> pd.DataFrame:
    """A row for each plotted point. A line, or an outline, is the points of one ``piece``.

    A bar is given by the middle of its end, and its length as ``value``. A cell of a heat map is
    given by its middle and its ``value``.
    """
    parts = []
    for number, axes in enumerate(figure.axes, start=1):
        if axes.get_label() == "<colorbar>":
            continue
        panel = _one_line(axes.get_title("left") or axes.get_title() or str(number))
        for piece, (series, mark, points, values) in enumerate(_marks(axes), start=1):
            part = {
                "panel": panel,
                "series": "" if series.startswith("_") else _one_line(series),
                "mark": mark,
                "piece": piece,
                "x": _named(axes.xaxis, points[:, 0]),
                "y": _named(axes.yaxis, points[:, 1]),
                "value": np.nan if values is None else values,
                "x axis": _title(axes.get_shared_x_axes().get_siblings(axes), "xaxis"),
                "y axis": _title(axes.get_shared_y_axes().get_siblings(axes), "yaxis"),
            }
            parts += [pd.DataFrame(part)] if len(points) else []
    if not parts:
        return pd.DataFrame(columns=COLUMNS)
    data = pd.concat(parts, ignore_index=True).dropna(subset=["x", "y"], how="all")
    return data if data["value"].notna().any() else data.drop(columns="value")


def _marks(axes: Axes) -> Iterator[Mark]:
    for line in axes.lines:
        points = _in_data(axes, line.get_transform(), line.get_xydata())
        kind = "points" if line.get_linestyle() == "None" else "line"
        yield str(line.get_label()), kind, points, None
    for collection in axes.collections:
        yield from _collection_marks(axes, collection)
    bars = [group for group in axes.containers if isinstance(group, BarContainer)]
    yield from map(_bar_mark, bars)
    in_bars = {id(bar) for group in bars for bar in group}
    for patch in axes.patches:
        if id(patch) not in in_bars:
            corners = patch.get_patch_transform().transform(patch.get_path().vertices)
            points = _in_data(axes, patch.get_data_transform(), corners)
            yield str(patch.get_label()), "outline", points, None
    for image in axes.images:
        values = _floats(image.get_array())
        if values.ndim == 2:
            left, right, *ends = image.get_extent()
            first, last = ends[::-1] if image.origin == "upper" else ends
            rows, columns = values.shape
            x, y = np.linspace(left, right, columns + 1), np.linspace(first, last, rows + 1)
            yield _cells(np.stack(np.meshgrid(x, y), axis=-1), values)


def _collection_marks(axes: Axes, collection: Any) -> Iterator[Mark]:
    name = str(collection.get_label())
    if isinstance(collection, PathCollection):
        points = _in_data(axes, collection.get_offset_transform(), collection.get_offsets())
        yield name, "points", points, collection.get_array()
    elif isinstance(collection, QuadMesh):
        yield _cells(collection.get_coordinates(), _floats(collection.get_array()))
    else:
        for path in collection.get_paths():
            yield name, "outline", _in_data(axes, collection.get_transform(), path.vertices), None


def _bar_mark(bars: BarContainer) -> Mark:
    boxes = np.array([(*bar.get_xy(), bar.get_width(), bar.get_height()) for bar in bars], float)
    corner, size = np.hsplit(boxes.reshape(-1, 4), 2)
    is_upright = bars.orientation != "horizontal"
    ends = corner + size * ((0.5, 1) if is_upright else (1, 0.5))
    # A histogram gives its name to its first bar.
    names = [str(item.get_label()) for item in (bars, *bars[:1])]
    name = next((name for name in names if not name.startswith("_")), "")
    return name, "bar", ends, size[:, int(is_upright)]


def _cells(corners: Any, values: Any) -> Mark:
    middles = (corners[:-1, :-1] + corners[1:, 1:]) / 2
    return "", "cell", np.asarray(middles).reshape(-1, 2), np.ravel(values)


def _floats(values: Any) -> Floats:
    """Matplotlib masks a missing value, where we use NaN."""
    return np.ma.filled(np.ma.asarray(values, float), np.nan)


def _in_data(axes: Axes, transform: Any, points: Any) -> Floats:
    """Drawn points in the units of their axes, with NaN for a coordinate that is not data.

    A rule across the whole panel, for example, has only one coordinate.

    Args:
        axes: The panel in which they are drawn.
        transform: Matplotlib's transform of the artist that draws them.
        points: Their pairs of coordinates, as the artist holds them.
    """
    filled = _floats(points).reshape(-1, 2)
    if transform == axes.get_xaxis_transform():
        return filled * (1, np.nan)
    if transform == axes.get_yaxis_transform():
        return filled * (np.nan, 1)
    return filled if transform.contains_branch(axes.transData) else filled * np.nan


def _named(axis: Axis, places: Floats) -> Any:
    """Places on an axis of categories, by the names of their ticks."""
    if not isinstance(axis.get_major_locator(), FixedLocator) and not axis.have_units():
        return places
    ticks = list(axis.get_majorticklocs())
    labels = map(str, axis.get_major_formatter().format_ticks(ticks))
    names = dict(zip(ticks, labels, strict=True))
    is_worded = any(name[:1].isalpha() for name in names.values())
    if is_worded and all(np.round(place) in names for place in places):
        return [names[np.round(place)] for place in places]
    return places


def _title(sharing: list[Axes], axis: str) -> str:
    """Panels that share an axis name it only once."""
    titles = (getattr(axes, axis).get_label_text() for axes in sharing)
    return _one_line(next(filter(None, titles), ""))


def _one_line(label: str) -> str:
    return label.replace("\n", " ")
