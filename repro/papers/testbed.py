"""What a paper offers to someone with a method of their own: instances, baselines and a bound."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from importlib import import_module
from types import ModuleType
from typing import Any, NamedTuple

from repro._support.topics import known_topic
from repro.engines.highs import Model
from repro.report import Report
from repro.runner import Experiment, Task
from repro.solution import Solution


class Instance(NamedTuple):
    """One problem of a paper's experiments.

    Attributes:
        name: Its folder's name, such as ``maritime-1000-07``. For one seed of the run, a name
            means the same problem in every experiment and profile.
        size: In the testbed's unit.
        seed: What its generator was given, or None if it is not random.
        build: Makes the problem. Any `Fit` that it uses marks the instance as fitted.
    """

    name: str
    size: int
    seed: int | None
    build: Callable[[], Any]


class Reference(NamedTuple):
    """Our own answer to a problem, to measure others by.

    Attributes:
        objective: Its cost, as the checker gives it for any other answer.
        bound: A lower bound on the optimal cost, or None if we have none.
        is_statistical: Whether the bound is estimated from a sample, and so is no proof.
        note: What the user should know about either figure.
    """

    objective: float
    bound: float | None
    is_statistical: bool = False
    note: str = ""


class Program(NamedTuple):
    """A linear program that stands for an instance.

    Attributes:
        name: Its file's name, without ``.mps``.
        about: Whole sentences that state its partition of time or its sample of scenarios.
        objective: Its optimal value, by our own solver.
        model: The program. Its optimal value is ``objective`` itself, with no constant to add.
    """

    name: str
    about: str
    objective: float
    model: Model


@dataclass(frozen=True, kw_only=True)
class Testbed:
    """A paper's ``TESTBED``, in its module ``testbed``. A topic overrides the methods that differ.

    Attributes:
        topic: The paper's topic.
        size_unit: What an instance's size counts, such as ``stops``.
        printed: The instances that belong to no experiment, such as the worked examples.
        drawn: For each experiment behind a table or figure, the instances of one of its tasks.
        raced: Patterns, as for files, of the names of the instances that a race takes by default.
        paper_methods: The paper's methods, by their names in the topic's ``METHODS``.
        programs: The linear programs of a problem, given their fineness and the run's seed.
        fineness: The usual fineness of those programs, and what it counts.
    """

    topic: str
    size_unit: str
    printed: Sequence[Instance] = ()
    drawn: Mapping[Experiment, Callable[[Task], Iterable[Instance]]] = field(default_factory=dict)
    raced: Sequence[str]
    paper_methods: Sequence[str]
    programs: Callable[[Any, int, int], Iterable[Program]] | None = None
    fineness: tuple[int, str] = (0, "")

    @property
    def package(self) -> ModuleType:
        return import_module(f"repro.{self.topic}")

    def solve(self, problem: Any, method: str, time_limit: float | None) -> Solution | Mapping:
        """One of our methods, as a race times it.

        Args:
            problem: What to solve.
            method: Any of the topic's ``METHODS``.
            time_limit: Seconds allowed.
        """
        return self.package.solve(problem, method, time_limit=time_limit)

    def check(self, problem: Any, answer: Any, tolerance: float, seed: int) -> Report:
        """Check the decisions of an answer.

        Args:
            problem: What it answers.
            answer: Its tables, or the path of a file or folder with them.
            tolerance: The share to which its figures are taken to be right.
            seed: Picks the scenarios that price it, in a topic that has any.
        """
        return self.package.check(problem, answer, tolerance=tolerance)

    def reference(self, problem: Any, time_limit: float | None, seed: int) -> Reference:
        """Solve a problem by our default method.

        Args:
            problem: What to solve.
            time_limit: Seconds allowed.
            seed: As for `check`.
        """
        solution = self.package.solve(problem, time_limit=time_limit)
        return Reference(solution.objective, solution.bound, note=solution.message)


def load_testbed(topic: str) -> Testbed:
    return import_module(f"repro.papers.{known_topic(topic)}.testbed").TESTBED
