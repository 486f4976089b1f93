"""Charts that a slider moves. Every position is computed beforehand, so none needs a kernel.

A chart is stored as Vega-Lite, which JupyterLab draws by itself and the site with a script of its
own, and as a still picture for wherever scripts do not run.
"""

import json
import math
import textwrap
from collections.abc import Iterable
from itertools import compress
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from repro._support import style
from repro._support.extras import require
from repro.errors import InputError

# The newest form that JupyterLab 4 draws, and the nearest release that vl-convert holds.
VEGA_LITE, VEGA_LITE_RELEASE = "application/vnd.vegalite.v5+json", "5.8"
_WIDTH, _HEIGHT, _TITLE_CHARACTERS = 700, 260, 100
# Values keep six digits, and none below a billionth of their column's largest, as the digits
# beyond may differ between machines.
_DIGITS, _NOISE_DIGITS = 6, 9
# Every colour is given, or JupyterLab's dark theme would write in white on the white ground.
_LETTERING = {"labelColor": style.INK, "labelFontSize": 12, "titleColor": style.INK}
_THEME = {
    "range": {"category": list(style.PALETTE)},
    "mark": {"color": style.OURS},
    "text": {"color": style.INK},
    "view": {"stroke": None},
    "axis": {
        **_LETTERING,
        "domainColor": style.GREY,
        "tickColor": style.GREY,
        "gridColor": "#EEEEEE",
        "titleFontSize": 12,
        "titleFontWeight": "normal",
    },
    "axisX": {"labelAngle": 0},
    # With many categories, labels would overlap and ticks would merge into a bar.
    "axisXDiscrete": {"labelOverlap": "parity", "labelSeparation": 6, "ticks": False},
    "legend": {**_LETTERING, "orient": "bottom", "symbolOpacity": 1, "title": None},
    "title": {"anchor": "start", "color": style.INK, "fontSize": 13, "fontWeight": "normal"},
}


class Slider:
    """The positions of a slider, and the layers of an Altair chart that follow it.

    Args:
        column: The column of the layers' data that says at which position a row belongs.
        label: What the slider sets, with its unit.
        values: Its positions in order: numbers or names. Repeats are dropped.
        notes: A sentence for each position, shown with the chart.
        start: The value that it opens at, or else the nearest. By default it is the first.
    """

    def __init__(
        self,
        column: str,
        label: str,
        values: Iterable[Any],
        notes: Iterable[str] | None = None,
        start: Any = None,
    ) -> None:
        self.column, self.label = column, label
        given = pd.Index(list(values))
        self.values = given.unique()
        self.notes = [""] * len(self.values) if notes is None else list(notes)
        if len(self.notes) == len(given):
            self.notes = list(compress(self.notes, ~given.duplicated()))
        if self.values.empty or len(self.notes) != len(self.values):
            raise InputError(
                f"the slider {label!r} has {len(self.values)} values and {len(self.notes)} notes; "
                "it needs at least one value, and a note for each or none"
            )
        self.start = self._nearest(start)

    def _nearest(self, value: Any) -> int:
        if isinstance(value, Real) and self.values.dtype.kind in "iuf":
            return int(np.abs(self.values.to_numpy() - value).argmin())
        return max(int(self.values.get_indexer(pd.Index([value]))[0]), 0)

    def at(self, *charts: Any) -> Any:
        """The charts, layered, with only the rows of the slider's position."""
        return self._following(charts, "==")

    def up_to(self, *charts: Any) -> Any:
        """The charts, layered, with the rows of the slider's position and of all before it."""
        return self._following(charts, "<=")

    def _following(self, charts: Iterable[Any], relation: str) -> Any:
        altair = require("altair", "notebooks")
        layers = []
        for chart in charts:
            if not isinstance(chart, altair.Chart) or not isinstance(chart.data, pd.DataFrame):
                raise TypeError("give single charts of DataFrames: at(a, b), and not at(a + b)")
            whole = chart.copy()
            whole.data = chart.data.assign(_position=self._positions(chart.data[self.column]))
            layers += [_unseen(whole), whole.transform_filter(f"datum._position {relation} now")]
        return altair.layer(*layers)

    def _positions(self, values: Any) -> np.ndarray:
        found = self.values.get_indexer(pd.Index(values))
        if (found < 0).any():
            stray = np.asarray(values)[found < 0][0]
            raise InputError(f"{stray} is not a value of the slider: {', '.join(self.texts)}")
        return found

    @property
    def scale(self) -> tuple[float, float] | None:
        """The first value and the step, if the values are evenly spaced numbers."""
        if self.values.dtype.kind in "iuf" and len(self.values) > 1:
            steps = np.diff(self.values)
            if steps[0] > 0 and np.allclose(steps, steps[0], atol=0):
                return _rounded(float(self.values[0])), _rounded(float(steps[0]))
        return None

    @property
    def texts(self) -> list[str]:
        return [f"{value:zg}" if isinstance(value, float) else str(value) for value in self.values]

    @property
    def captions(self) -> list[str]:
        pairs = zip(self.texts, self.notes, strict=True)
        return [f"{self.label}: {text}. {note}".strip() for text, note in pairs]


def _unseen(chart: Any) -> Any:
    """All positions at once, invisibly, which holds the axes and the legend still."""
    altair = require("altair", "notebooks")
    unseen = chart.encode(opacity=altair.value(0), tooltip=altair.value(None))
    kind = unseen.mark if isinstance(unseen.mark, str) else unseen.mark["type"]
    for axis in (unseen.encoding["x"], unseen.encoding["y"]) if kind in ("area", "bar") else ():
        if isinstance(axis, altair.X | altair.Y):
            axis["stack"] = None
    return unseen


def specification(chart: Any, slider: Slider, position: int, buttons: bool) -> dict[str, Any]:
    """The chart with its control, in the book's style, and the same on every run.

    Args:
        chart: An Altair chart, some of whose layers follow the slider.
        slider: Its positions and captions.
        position: The position at which it opens, counted from 0.
        buttons: Whether the site adds Back and Next to the control.
    """
    spec = chart.to_dict()
    if spec.keys() & {"concat", "facet", "hconcat", "repeat", "title"}:
        raise ValueError("a chart must fit a phone, and its title is the slider's: stack with &")
    if "datum._position" not in json.dumps({**spec, "datasets": None}):
        raise ValueError("nothing follows the slider: pass a layer through its at() or up_to()")
    spec = _with_stable_data(spec)
    for panel in spec.get("vconcat", [spec]):
        panel["width"] = _WIDTH
        panel.setdefault("height", _HEIGHT)
    first, step = slider.scale or (0, 1)
    last, value = (_rounded(first + step * at, 12) for at in (len(slider.values) - 1, position))
    span = {"min": first, "max": last, "step": step}
    # JupyterLab prints a range's own number beside it, so uneven values get a menu there.
    menu = {"input": "select", "options": list(range(len(slider.values))), "labels": slider.texts}
    control = ({"input": "range", **span} if slider.scale else menu) | {"name": slider.label}
    titles = [textwrap.wrap(caption, _TITLE_CHARACTERS) for caption in slider.captions]
    lines = max(map(len, titles))
    titles = [title + [" "] * (lines - len(title)) for title in titles]
    return spec | {
        "$schema": "https://vega.github.io/schema/vega-lite/v5.json",
        "autosize": {"type": "fit-x", "contains": "padding"},
        "background": "white",
        "config": _THEME,
        "padding": 10,
        "params": [
            {"name": "control", "value": value, "bind": control},
            {"name": "now", "expr": f"round((control - ({first})) / {step})"},
            *spec.get("params", ()),
        ],
        "title": {"text": {"expr": f"{json.dumps(titles, ensure_ascii=False)}[now]"}},
        "usermeta": {"captions": slider.captions, "buttons": buttons, "span": span},
    }


def still(spec: dict[str, Any]) -> bytes:
    convert = require("vl_convert", "notebooks").vegalite_to_png
    return convert(spec, vl_version=VEGA_LITE_RELEASE, scale=1.4, allowed_base_urls=[])


def _with_stable_data(spec: dict[str, Any]) -> dict[str, Any]:
    """Round the data, and number the sets, which Altair names by a digest of every last digit."""
    text, datasets = json.dumps({**spec, "datasets": None}), {}
    for number, name in enumerate(sorted(spec["datasets"], key=text.find)):
        text = text.replace(name, f"data-{number}")
        # As text, which keeps a set to one line of the notebook's file.
        rows = _rounded_rows(spec["datasets"][name])
        datasets[f"data-{number}"] = json.dumps(rows, separators=(",", ":"), ensure_ascii=False)
    return json.loads(text) | {"datasets": datasets}


def _rounded_rows(rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
    largest = pd.DataFrame(rows).select_dtypes("number").abs().max()

    def rounded(column: str, value: Any) -> Any:
        if not isinstance(value, float) or not value or column not in largest:
            return value
        return _rounded(round(value, _NOISE_DIGITS - math.ceil(math.log10(largest[column]))))

    return [{column: rounded(column, value) for column, value in row.items()} for row in rows]


def _rounded(value: float, digits: int = _DIGITS) -> float:
    return float(f"{value:z.{digits}g}")
