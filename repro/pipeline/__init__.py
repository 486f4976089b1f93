"""A heated oil pipeline: the cheapest pumps and heating that keep every head and temperature."""

from typing import TYPE_CHECKING, Any

from repro.pipeline import instances
from repro.pipeline.capacity import FlowRange, flow_range
from repro.pipeline.check import check as _check_scheme
from repro.pipeline.decisions import check_decisions
from repro.pipeline.files import read, read_answer
from repro.pipeline.problem import Line
from repro.pipeline.simulation import Simulation, simulate
from repro.pipeline.solution import Scheme
from repro.pipeline.solve import METHODS, solve
from repro.report import Report, valid_tolerance

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = [
    "METHODS",
    "FlowRange",
    "Line",
    "Scheme",
    "Simulation",
    "check",
    "flow_range",
    "instances",
    "plot",
    "read",
    "simulate",
    "solve",
]


def check(line: Line, scheme: Any, *, tolerance: float | None = None) -> Report:
    """Simulate a scheme, to recompute its cost and list the limits that it breaks.

    Args:
        line: The pipeline.
        scheme: A `Scheme`, whose cost, bound and message are verified too. Or anyone's answer,
            of which only the decisions are read: a dictionary with the table ``stations``, or
            the path of a file or folder that holds it.
        tolerance: The share to which the answer's heads, heating and throttling are taken to be
            right, by default 1e-6. If it is given, only the decisions of a `Scheme` are read too.

    Raises:
        InputError: If the table cannot be read, or its stations are not those of the line.

    Example:
        >>> from repro import pipeline
        >>> line = pipeline.instances.hilly(2, seed=1)
        >>> bool(pipeline.check(line, pipeline.solve(line)))
        True
        >>> mine = {"station": [1], "fixed_pumps": [2], "variable_head_m": [0], "temp_rise_c": [15]}
        >>> print(pipeline.check(line, {"stations": mine}))
        station 1: outlet_temp_c is ..., above its limit of 48 by ... °C
    """
    if isinstance(scheme, Scheme) and tolerance is None:
        return _check_scheme(line, scheme)
    answer = read_answer(scheme, line)
    with answer.locating():
        return check_decisions(line, answer.tables, valid_tolerance(tolerance))


def plot(line: Line, scheme: Scheme | Simulation) -> "Figure":
    """Draw the head, the temperature and the ground along the line, with their limits.

    A scheme that was solved with ``flow_steps`` also gets the cost of a tonne against the flow.

    Example:
        >>> from repro import pipeline
        >>> line = pipeline.instances.hilly(3, seed=1)
        >>> [axes.get_ylabel() for axes in pipeline.plot(line, pipeline.solve(line)).axes]
        ['head (m)', 'temperature (°C)', 'elevation (m)']
    """
    from repro.pipeline.plots import plot_scheme

    return plot_scheme(line, scheme)
