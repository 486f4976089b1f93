"""Experiments as seeded tasks: planning, executing and storing them."""

from repro.runner.allowed import Number, OneOf, Whole
from repro.runner.experiment import Experiment, Key, Settings, Tables, Task, grid
from repro.runner.fits import Fit, remembered
from repro.runner.results import Results

__all__ = [
    "Experiment",
    "Fit",
    "Key",
    "Number",
    "OneOf",
    "Results",
    "Settings",
    "Tables",
    "Task",
    "Whole",
    "grid",
    "remembered",
]
