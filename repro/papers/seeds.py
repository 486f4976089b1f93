"""Judges the claims that rest on random draws again, on other seeds."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from repro._support.atomic import write_text
from repro._support.datafiles import data_path
from repro.ledger.entries import Entry, read_expectations
from repro.papers.evidence import Evidence
from repro.papers.judging import judge
from repro.papers.paper import Paper
from repro.runner import Experiment
from repro.runner.executors import Executor
from repro.runner.experiment import DEFAULT_SEED
from repro.runner.results import FORMAT, read_stored

RECORDED_SEEDS = 10


@dataclass
class Traced:
    """A checked claim, with what it read.

    Attributes:
        entry: Its verdict on the first seed.
        read: The experiments that it read, by source, as in `Evidence.experiments_read`.
        verdicts: Its verdict on each seed from 0 on, once `redraw` has judged it on others.
    """

    entry: Entry
    read: Mapping[str, set[Experiment]]
    verdicts: list[str] = field(default_factory=list)

    @property
    def is_random(self) -> bool:
        return "seed" in self.read or any(e.is_random for e in self.read.get("seeded", ()))

    @property
    def expected(self) -> str:
        return (self.entry.expectation or {}).get("verdict", self.entry.verdict.value)

    @property
    def flips(self) -> dict[int, str]:
        """The seeds on which the verdict is not the expected one, with the verdict there."""
        return {seed: found for seed, found in enumerate(self.verdicts) if found != self.expected}

    @property
    def on_seeds(self) -> str:
        """How often the verdict held, or why the claim was not judged again."""
        reads_a_record = self.entry.basis == "recorded"
        if not self.verdicts:
            return "not redrawn: it reads a record" if reads_a_record else "nothing random"
        held = f"holds on {len(self.verdicts) - len(self.flips)} of {len(self.verdicts)} seeds"
        return held + "; the record that it also reads was not redrawn" * reads_a_record


class Count(NamedTuple):
    """On how many seeds a claim had its expected verdict, and on how many it was judged."""

    held: int
    of: int


def trace(paper: Paper, evidence: Evidence) -> list[Traced]:
    traced = []
    for claim in paper.claims:
        evidence.experiments_read.clear()
        (entry,) = judge(replace(paper, claims=[claim]), evidence)
        traced.append(Traced(entry, dict(evidence.experiments_read)))
    return traced


def experiments_read(traced: Iterable[Traced], source: str) -> list[Experiment]:
    found = {experiment for each in traced for experiment in each.read.get(source, ())}
    return sorted(found, key=lambda experiment: experiment.id)


def redraw(paper: Paper, traced: Sequence[Traced], seeds: int, executor: Executor) -> None:
    """Fill in the random claims' ``verdicts``. Only the experiments that they read are computed.

    Args:
        paper: Whose claims they are.
        traced: The claims, as judged on the seed 0.
        seeds: The number of seeds, that one included.
        executor: Where the experiments run.
    """
    random = [each for each in traced if each.is_random]
    paper = replace(paper, claims=[each.entry.claim for each in random])
    for each in random:
        each.verdicts = [each.entry.verdict.value]
    for seed in range(DEFAULT_SEED + 1, seeds):
        evidence = Evidence(seed=seed)
        evidence.prepare(experiments_read(random, "seeded"), executor)
        for each, entry in zip(random, judge(paper, evidence), strict=True):
            each.verdicts.append(entry.verdict.value)


def record_seeds(topic: str, traced: Sequence[Traced]) -> None:
    """Store the verdicts, with a line for each claim, and the digests of the code behind them."""
    random = [each for each in traced if each.verdicts]
    code = {experiment.id: experiment.code for experiment in experiments_read(random, "seeded")}
    lines = ",\n".join(f' "{e.entry.claim.name}": {json.dumps(e.verdicts)}' for e in random)
    head = f'"format": {FORMAT},\n"code": {json.dumps(code)},\n'
    write_text(data_path(topic, "seeds.json"), f'{{\n{head}"verdicts": {{\n{lines}\n}}\n}}\n')


def recorded_seeds(topic: str) -> dict[str, Count]:
    """By claim. One that is not here draws nothing, or reads only records, and was not redrawn."""
    if not (file := data_path(topic, "seeds.json")).exists():
        return {}
    expected = read_expectations(topic)["quick"]
    return {
        name: Count(verdicts.count(expected[name]["verdict"]), len(verdicts))
        for name, verdicts in read_stored(file, "verdicts")["verdicts"].items()
        if name in expected
    }
