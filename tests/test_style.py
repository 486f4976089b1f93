"""A user's matplotlibrc changes none of our pictures."""

from dataclasses import replace
from importlib import import_module

import matplotlib as mpl
import numpy as np
import pytest

from repro._support import style
from repro._support.datafiles import data_path

UNUSUAL = {
    "text.usetex": True,
    "text.parse_math": False,
    "timezone": "Pacific/Auckland",
    "axes.facecolor": "black",
}


def dated(topic, problem):
    if topic == "maintenance":
        return replace(problem, start_date="2027-03-01")
    hours = {name: getattr(problem, name).astype("m8[h]") for name in ("earliest", "latest")}
    return replace(problem, **{n: np.datetime64("2027-03-01T00") + h for n, h in hours.items()})


@pytest.mark.parametrize("topic", ["speed", "maintenance"])
def test_a_plot_with_dates_is_the_same_under_any_settings(topic):
    package = import_module(f"repro.{topic}")
    problem = dated(topic, package.read(data_path(topic, "problems", "example")))
    answer = package.solve(problem)
    usual = style.png(package.plot(problem, answer))
    with mpl.rc_context(UNUSUAL):
        assert style.png(package.plot(problem, answer)) == usual
        assert mpl.rcParams["timezone"] == UNUSUAL["timezone"]
