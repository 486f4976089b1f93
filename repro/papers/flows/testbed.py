"""The networks on which a method of one's own can be tried.

The paper has only its three examples, which are too few for a performance profile. So the random
networks on which we test its theorems and algorithms are offered as well.
"""

from collections.abc import Callable
from functools import partial

from repro import flows
from repro.papers.flows.experiments import (
    OPTIMA,
    PAPERS_METHODS,
    PURIFIED,
    PURIFIED_DEGREES,
    RANDOM,
    TABLES,
    THEORY,
    network_for_methods,
    network_for_purification,
    network_for_theorems,
)
from repro.papers.flows.fits import network_of
from repro.papers.flows.programs import programs
from repro.papers.testbed import Instance, Testbed
from repro.runner import Task

_EXAMPLE_NODES = {"3.1": 4, "3.2": 4, "3.3": 12}


def _example(task: Task) -> list[Instance]:
    number = task.key["example"]
    build = partial(network_of, number)
    return [Instance(f"example-{number}", _EXAMPLE_NODES[number], None, build)]


def _drawn(family: str, task: Task, draw: Callable[[Task], flows.Network]) -> Instance:
    nodes = task.settings["nodes"]
    name = f"{family}-{nodes}-{task.key['instance']:03}"
    return Instance(name, nodes, task.seed, partial(draw, task))


def _random(task: Task) -> list[Instance]:
    to_purify = [
        _drawn(f"degree-{degree}", task, partial(network_for_purification, degree=degree))
        for degree in PURIFIED_DEGREES
    ]
    return [_drawn("random", task, network_for_methods), *to_purify]


TESTBED = Testbed(
    topic="flows",
    size_unit="nodes",
    drawn={
        TABLES: _example,
        OPTIMA: _example,
        RANDOM: _random,
        THEORY: lambda task: [_drawn("theory", task, network_for_theorems)],
        PURIFIED: lambda task: [_drawn("purified", task, network_for_methods)],
    },
    raced=("example-*", "theory-5-00?", "random-8-0[01]?"),
    paper_methods=PAPERS_METHODS,
    programs=programs,
    fineness=(20, "intervals of time"),
)
