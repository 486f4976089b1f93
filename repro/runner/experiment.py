"""An experiment, and the seeded tasks that it splits into."""

import json
import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from hashlib import sha256
from itertools import product
from typing import Any

import pandas as pd

from repro.errors import InputError, unknown
from repro.runner.allowed import Allowed, implied_by, plain, refusals
from repro.runner.fingerprint import fingerprint, reach_of
from repro.runner.fits import Fit

Key = dict[str, Any]
Settings = Mapping[str, Any]
Tables = dict[str, pd.DataFrame]

PROFILES = ("quick", "full")
DEFAULT_SEED = 0


def grid(**axes: Iterable[Any]) -> list[Key]:
    """A key for each combination of the values."""
    return [dict(zip(axes, values, strict=True)) for values in product(*axes.values())]


def digest(*parts: object) -> str:
    return sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:16]


@dataclass(frozen=True)
class Task:
    """One piece of an experiment. Apart from timings, its tables depend on nothing else."""

    experiment: str
    key: Key
    settings: Settings
    run_seed: int
    fits: frozenset[str] = frozenset()
    seeded_by: tuple[object, ...] = ()

    @property
    def seed(self) -> int:
        """The task's own seed. It is the same in every profile that has this key."""
        return self.shared_seed(*(self.seeded_by or (self.experiment, self.key)))

    def shared_seed(self, *parts: object) -> int:
        """A seed that is the same in every task, of any experiment, that names the same parts."""
        return int(digest(self.run_seed, *parts), 16) % 2**32

    def __str__(self) -> str:
        key = ", ".join(f"{name}={value}" for name, value in self.key.items())
        return f"{self.experiment} ({key or 'its only task'}; seed {self.seed})"


@dataclass(frozen=True, eq=False)
class Experiment:
    """A computation that `repro run` can repeat.

    Attributes:
        id: ``topic.name``.
        summary: One line, for ``repro run --list``.
        run: A module-level function from a task to its tables, whose cells are numbers or text.
        keys: The key of each task, given the settings. Long tasks should come first.
        quick: The settings: numbers, text, or tuples of those.
        full: The settings that differ in the full profile.
        timed: Whether it exists to measure time. If so, its tasks run one at a time, and
            ``repro verify`` reads its record.
        needs: The modules that it takes from the extra ``peers``.
        full_data: The environment variable that names data which the full profile needs, and
            which we may not ship.
        measured: Columns that vary from run to run, besides ``*seconds`` and ``*bytes``.
        fits: The fitted inputs of the task with a given key. A task that uses another fails.
        allowed: The values that each setting may take. One that is not named here is a count of
            at least 1 if its usual value is whole, and otherwise a positive number.
        seeded_by: The parts from which the seed of the task with a given key follows, as for
            `Task.shared_seed`. By default they are the experiment's id and the key.
    """

    id: str
    summary: str
    run: Callable[[Task], Tables]
    keys: Callable[[Settings], Iterable[Key]] = lambda _: [{}]
    quick: Settings = field(default_factory=dict)
    full: Settings = field(default_factory=dict)
    timed: bool = False
    needs: tuple[str, ...] = ()
    measured: tuple[str, ...] = ()
    fits: Callable[[Key], Iterable[Fit]] = lambda _: ()
    full_data: str = ""
    allowed: Mapping[str, Allowed] = field(default_factory=dict)
    seeded_by: Callable[[Key], tuple[object, ...]] = lambda _: ()

    @property
    def topic(self) -> str:
        return self.id.partition(".")[0]

    @property
    def name(self) -> str:
        return self.id.partition(".")[2]

    @property
    def code(self) -> str:
        """A digest of what its tasks compute with today, and then of their keys and seeds."""
        tasks = [(task.key, task.seed) for task in self.job("full").tasks]
        return fingerprint(self.run, self.topic) + digest(tasks)[:4]

    @property
    def is_random(self) -> bool:
        """Whether another seed can change its results."""
        return reach_of(self.run).takes_a_seed

    @property
    def lacks_data(self) -> bool:
        return bool(self.full_data) and self.full_data not in os.environ

    def fit_ids(self, key: Key) -> frozenset[str]:
        return frozenset(fit.id for fit in self.fits(key))

    def is_measured(self, column: str) -> bool:
        return column.endswith(("seconds", "bytes")) or column in self.measured

    @property
    def usual(self) -> Settings:
        """Every setting of either profile, with a value that shows its type."""
        return {**self.quick, **{n: v for n, v in self.full.items() if n not in self.quick}}

    @property
    def rules(self) -> dict[str, Allowed]:
        return {n: self.allowed.get(n) or implied_by(value) for n, value in self.usual.items()}

    def job(self, profile: str, seed: int = DEFAULT_SEED, changes: Settings | None = None) -> "Job":
        """The experiment with a profile's settings, and some ``changes`` to them.

        Args:
            profile: ``quick`` or ``full``.
            seed: The run's seed, from which that of each task follows.
            changes: New values for some settings. A list may also be an array or a range.

        Raises:
            InputError: If a setting is unknown, or has a value that is not allowed.
        """
        usual, faults = self.usual, []
        settings = {**self.quick, **(self.full if profile == "full" else {})}
        for name, value in (changes or {}).items():
            if name not in usual:
                faults.append(unknown("setting", name, usual))
                continue
            is_list = isinstance(usual[name], tuple)
            settings[name] = plain(value, is_list)
            if isinstance(settings[name], tuple) and not is_list:
                faults.append(f"setting {name}: it takes one value, and not a list")
        faults = faults or [f"setting {fault}" for fault in refusals(settings, self.rules)]
        if not isinstance(seed := plain(seed, False), int):
            faults.append(f"the seed must be a whole number, not {seed!r}")
        if faults:
            raise InputError(*(f"{self.id}, {fault}" for fault in faults))
        return Job(self, profile, settings, seed)


@dataclass(frozen=True, eq=False)
class Job:
    """An experiment with its settings and seed."""

    experiment: Experiment
    profile: str
    settings: Settings
    seed: int

    @cached_property
    def tasks(self) -> list[Task]:
        of = self.experiment
        return [
            Task(of.id, key, self.settings, self.seed, of.fit_ids(key), of.seeded_by(key))
            for key in of.keys(self.settings)
        ]

    @cached_property
    def identity(self) -> dict[str, Any]:
        """All that decides the results. Only results of one identity may be put together."""
        return {
            "experiment": self.experiment.id,
            "settings": json.loads(json.dumps(self.settings)),
            "seed": self.seed,
            "code": self.experiment.code,
        }
