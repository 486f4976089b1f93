"""A heated oil pipeline: the cheapest pumps and heating that keep every head and temperature."""

from typing import TYPE_CHECKING

from repro.pipeline.check import check
from repro.pipeline.files import read
from repro.pipeline.problem import Line
from repro.pipeline.simulation import Simulation, simulate
from repro.pipeline.solution import Scheme
from repro.pipeline.solve import METHODS, solve

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = ["METHODS", "Line", "Scheme", "Simulation", "check", "plot", "read", "simulate", "solve"]


def plot(line: Line, scheme: Scheme | Simulation) -> "Figure":
    """Draw the head, the temperature and the ground along the line, with their limits."""
    from repro.pipeline.plots import plot_scheme

    return plot_scheme(line, scheme)
