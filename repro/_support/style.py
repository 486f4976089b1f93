"""The one plot style: a colour-blind-safe palette (Okabe and Ito) on plain axes."""

import re
import warnings
from collections import Counter
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager
from functools import cache, wraps
from io import BytesIO
from pathlib import Path
from typing import Any, ParamSpec
from unicodedata import east_asian_width

import matplotlib as mpl
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager
from matplotlib.rcsetup import cycler

from repro._support.atomic import replacing
from repro.errors import InputWarning

BLUE, ORANGE, GREEN, RED = "#0072B2", "#E69F00", "#009E73", "#D55E00"
SKY, PURPLE, YELLOW = "#56B4E9", "#CC79A7", "#F0E442"
INK, GREY, PALE = "#222222", "#777777", "#DDDDDD"
PALETTE = (BLUE, ORANGE, GREEN, RED, PURPLE, SKY, INK, YELLOW)
OURS, PRINTED, PEER = BLUE, INK, ORANGE

WIDTH = 7.5
DPI = 130

_STYLE: Any = {
    "axes.prop_cycle": cycler(color=PALETTE),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.titlesize": 10.5,
    "axes.titlelocation": "left",
    "grid.color": "#EEEEEE",
    "font.size": 10,
    "legend.frameon": False,
    "legend.fontsize": 9,
    "lines.markersize": 5,
}

# A user's own settings still decide where a figure is shown and how its file is written.
_LEFT_TO_THE_USER = re.compile(
    r"backend|interactive|toolbar|date\.epoch|figure\.(hooks|max_open_warning|raise_window)"
    r"|(savefig|pdf|ps|pgf|svg|animation|keymap|webagg|tk|macosx|docstring)\."
)
# These are read again whenever ticks are laid out, which is long after a figure was made.
_WHILE_RENDERING: Any = {"text.usetex": False, "text.parse_math": True, "timezone": "UTC"}

_OTHER_SCRIPTS = re.compile(
    "Noto Sans (CJK ..|SC|Devanagari|Thai)|WenQuanYi.*|Microsoft YaHei|Malgun Gothic|Yu Gothic"
    "|Nirmala UI|PingFang SC|Arial Unicode MS"
)

Arguments = ParamSpec("Arguments")


class _Figure(Figure):
    """Shows itself in a notebook without pyplot and its global state."""

    def _repr_png_(self) -> bytes:
        return png(self)

    def draw(self, renderer: Any) -> None:
        with mpl.rc_context(_WHILE_RENDERING):
            super().draw(renderer)

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with mpl.rc_context(_WHILE_RENDERING):
            super().savefig(*arguments, **options)


def png(figure: Figure) -> bytes:
    image = BytesIO()
    figure.savefig(image, format="png", metadata={"Software": None})
    return image.getvalue()


def save_figure(figure: Figure, path: Path) -> None:
    """Write a figure whole or not at all, in the format that its name ends in."""
    with replacing(path) as scratch, warnings.catch_warnings(record=True) as caught:
        warnings.filterwarnings("always", "Glyph")
        figure.savefig(scratch, format=path.suffix[1:].lower())
    if any(str(warning.message).startswith("Glyph") for warning in caught):
        message = f"{path}: no installed font has all the names' letters; Noto Sans has most"
        warnings.warn(message, InputWarning, stacklevel=2)


@cache
def _fonts() -> list[str]:
    """The book's font, then those installed that cover other scripts."""
    installed = sorted({font.name for font in fontManager.ttflist})
    return ["DejaVu Sans", *filter(_OTHER_SCRIPTS.fullmatch, installed)]


def in_style() -> AbstractContextManager[None]:
    """Within this block Matplotlib draws in the shared style, whatever the ``matplotlibrc``."""
    usual = {
        name: value
        for name, value in dict.items(mpl.rcParamsDefault)
        if not _LEFT_TO_THE_USER.match(name) and mpl.rcParams[name] != value
    }
    return mpl.rc_context(usual | _STYLE | {"font.family": _fonts()})


def styled(draw: Callable[Arguments, Figure]) -> Callable[Arguments, Figure]:
    """Draw in the shared style, leaving the user's Matplotlib settings alone."""

    @wraps(draw)
    def draw_in_style(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Figure:
        with in_style():
            return draw(*args, **kwargs)

    return draw_in_style


def subplots(
    rows: int = 1, columns: int = 1, *, height: float = 3.6, **options: Any
) -> tuple[Figure, Any]:
    """A figure as wide as the page, and its axes.

    Args:
        rows: The number of rows of panels.
        columns: The number of columns of panels.
        height: The height of the whole figure, in inches.
        options: Further arguments of Matplotlib's ``Figure.subplots``.
    """
    figure = _Figure(figsize=(WIDTH, height), dpi=DPI, layout="constrained")
    return figure, figure.subplots(rows, columns, **options)


def literal(name: object) -> str:
    """A user's name, safe from being typeset as mathematics or hidden from a legend."""
    text = re.sub(r"[\x00-\x1f\x7f]", " ", str(name)).replace("$", r"\$")
    return f" {text}" if text.startswith("_") else text


def labels(names: Iterable[object], width: int = 24) -> list[str]:
    """Users' names, made `literal` and short. Those that cutting makes alike are numbered."""
    whole = [str(name) for name in names]
    short = {name: shortened(name, width) for name in whole}
    uses = Counter(short.values())
    number = {name: place for place, name in enumerate(short, start=1)}
    return [
        literal(short[name] if uses[short[name]] == 1 else f"{short[name]} ({number[name]})")
        for name in whole
    ]


def shortened(name: str, width: int) -> str:
    """A name without its middle, as long names tend to differ at one end or the other."""
    if any(east_asian_width(letter) in "WF" for letter in name):
        width //= 2
    if len(name) <= width:
        return name
    tail = width // 3
    return f"{name[: width - tail - 1].rstrip()}…{name[-tail:].lstrip()}"
