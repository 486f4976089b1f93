"""What each paper's package provides, as ``PAPER`` in its module ``paper``."""

from collections.abc import Sequence
from dataclasses import dataclass
from importlib import import_module

import pandas as pd

from repro._support.topics import known_topic
from repro.errors import InputError
from repro.ledger import Claim, Conclusion
from repro.ledger.published import title_of
from repro.papers.benchmark import Benchmark
from repro.papers.exhibits import Exhibit, Illustration, Table, is_published, printed_frame
from repro.runner import Experiment, Fit


@dataclass(frozen=True)
class Paper:
    """One reproduction. ``title`` names the problem, and ``authors`` reads as in a citation."""

    topic: str
    title: str
    authors: str
    experiments: Sequence[Experiment]
    claims: Sequence[Claim]
    illustrations: Sequence[Illustration]
    benchmark: Benchmark
    conclusions: Sequence[Conclusion] = ()
    fits: Sequence[Fit] = ()
    tables: Sequence[Table] = ()

    @property
    def runnable(self) -> list[Experiment]:
        return [*self.experiments, self.benchmark.experiment]

    @property
    def exhibits(self) -> dict[str, Exhibit]:
        """The tables and then the figures, by name. The paper's own come first, by their number."""
        groups: list[Sequence[Exhibit]] = [self.tables, self.illustrations]
        return {item.name: item for group in groups for item in sorted(group, key=_printed_order)}

    def exhibit(self, name: str) -> Exhibit:
        """One table or figure. ``Table 3`` will do for ``table-3``."""
        exhibits = self.exhibits
        if found := exhibits.get("-".join(name.lower().replace("_", " ").split())):
            return found
        raise InputError(
            f"{self.topic} has no table or figure {name!r}; choose from {', '.join(exhibits)}"
        )

    def printed(self, name: str) -> pd.DataFrame:
        """One of its tables as the paper prints it."""
        exhibit = self.exhibit(name)
        if not is_published(self.topic, exhibit.name):
            held = [other for other in self.exhibits if is_published(self.topic, other)]
            raise InputError(
                f"we hold no printed version of {self.topic} {exhibit.name}, "
                f"but only of {', '.join(held)}"
            )
        return printed_frame(self.topic, exhibit.name)

    def printed_caption(self, name: str) -> str:
        return f"{title_of(self.exhibit(name).name)} of {self.authors}."


def _printed_order(item: Exhibit) -> float:
    return item.number or float("inf")


def load_paper(topic: str) -> Paper:
    return import_module(f"repro.papers.{known_topic(topic)}.paper").PAPER
