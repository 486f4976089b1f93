"""Experiments as seeded tasks: planning, executing and storing them."""

from repro.runner.experiment import Experiment, Key, Settings, Tables, Task, grid
from repro.runner.results import Results

__all__ = ["Experiment", "Key", "Results", "Settings", "Tables", "Task", "grid"]
