"""The fleets behind the thesis's tables and figures, for someone with a method of their own."""

from dataclasses import replace
from functools import partial

from repro.maintenance.instances import random_fleet
from repro.papers.maintenance.comparison import DYNAMIC, IMPROVED, THESIS_SAMPLE
from repro.papers.maintenance.example import five_groups
from repro.papers.maintenance.experiments import RANDOM, READINGS, SITUATIONS
from repro.papers.maintenance.timing import SECONDS, TIMING
from repro.papers.testbed import Instance, Testbed
from repro.runner import Task


def _fleets(task: Task) -> list[Instance]:
    """A task's fleets. They share its seed, and a name ends in the fleet's number."""
    groups, setup, seed = task.key["groups"], task.key["setup"], task.seed
    return [
        Instance(
            f"groups-{groups}-setup-{setup}-{number:04}",
            groups,
            seed,
            partial(random_fleet, groups, setup, seed, number),
        )
        for number in range(1, task.settings["instances"] + 1)
    ]


def _thesis_sample(task: Task) -> list[Instance]:
    """The fleets of the book's Tables 3 and 4. The full profile's 840,000 would fill a disk."""
    count = min(task.settings["instances"], THESIS_SAMPLE)
    return _fleets(replace(task, settings={"instances": count}))


TESTBED = Testbed(
    topic="maintenance",
    size_unit="groups",
    printed=[Instance("five-groups", 5, None, five_groups)],
    drawn={
        **dict.fromkeys((RANDOM, SITUATIONS, SECONDS, TIMING), _fleets),
        READINGS: _thesis_sample,
    },
    raced=["groups-*-0001"],
    paper_methods=(IMPROVED, DYNAMIC),
)
