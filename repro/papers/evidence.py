"""The results that claims and figures are drawn from: computed now, recorded, or a user's own."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import Context
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

from repro.runner import Experiment, Results
from repro.runner.executors import Executor, in_process
from repro.runner.experiment import DEFAULT_SEED, digest
from repro.runner.fits import note_use
from repro.runner.recorded import record_file
from repro.runner.run import run
from repro.runner.store import Store

CACHE_VARIABLE = "REPRO_CACHE"
# What reading a user's run raises, if its settings left out a row or a column that is looked for.
GAPS_IN_A_RUN = (AttributeError, LookupError, ValueError)


class Evidence:
    """``evidence[experiment]`` gives an experiment's results in the profile being judged.

    The quick profile is computed on demand, except for timed experiments. The full profile is
    read from its record. Whatever reads results rests on the fits of their tasks.

    Args:
        profile: ``quick`` or ``full``.
        own: A user's results by experiment id, which take the place of ours.
        own_only: Whether asking for any other results is a `KeyError`.
        seed: The seed from which the quick profile is computed. The records keep their own.
        own_at_any_size: Whether a user's quick run stands in for a record too. That suits a
            table, which shows what there is, but not a claim that needs the full size.

    Attributes:
        sources_read: Where the results read so far came from: ``seeded`` (computed from the
            seed), ``recorded`` or ``own``.
        experiments_read: The experiments that were read from each of those sources. It has the
            further key ``seed`` once a claim has drawn numbers itself.
    """

    def __init__(
        self,
        profile: str = "quick",
        own: dict[str, Results] | None = None,
        own_only: bool = False,
        *,
        seed: int = DEFAULT_SEED,
        own_at_any_size: bool = False,
    ) -> None:
        self.profile = profile
        self.own = own or {}
        self._own_only = own_only
        self.own_at_any_size = own_at_any_size
        self._seed = seed
        self.sources_read: set[str] = set()
        self.experiments_read: dict[str, set[Experiment]] = {}
        self._computed: dict[str, Results] = {}
        self._records: dict[str, Results] = {}

    @property
    def seed(self) -> int:
        """The seed for a claim that draws a few numbers itself, without an experiment."""
        self.sources_read.add("seeded")
        self.experiments_read["seed"] = set()
        return self._seed

    @property
    def is_reseeded(self) -> bool:
        return self._seed != DEFAULT_SEED

    def __getitem__(self, experiment: Experiment) -> Results:
        return _noting_fits(experiment, self._of_profile(experiment))

    def full(self, experiment: Experiment) -> Results:
        """The full profile's results, for a claim on which the quick one is too small to judge."""
        return _noting_fits(experiment, self._of_full_profile(experiment))

    def only(self, experiment: Experiment, *, full: bool = False, **key: object) -> Results:
        """The tasks whose keys have these values. What reads them rests on their fits alone.

        Args:
            experiment: Whose results to read.
            full: Whether to read the full profile's, whichever profile is being judged.
            **key: The values that the tasks' keys must have.
        """
        results = self._of_full_profile(experiment) if full else self._of_profile(experiment)
        chosen = [o for o in results.outcomes if all(o["key"][n] == v for n, v in key.items())]
        if not chosen:
            raise KeyError(f"{experiment.id} has no task with {key}")
        return _noting_fits(experiment, replace(results, outcomes=chosen))

    def _note_read(self, source: str, experiment: Experiment) -> None:
        self.sources_read.add(source)
        self.experiments_read.setdefault(source, set()).add(experiment)

    def _of_profile(self, experiment: Experiment) -> Results:
        if experiment.id in self.own or self._own_only:
            self._note_read("own", experiment)
            return self.own[experiment.id]
        if self.profile == "full" or experiment.timed:
            return self._of_full_profile(experiment)
        self._note_read("seeded", experiment)
        if experiment.id not in self._computed:
            self._compute([experiment], in_process)
        return self._computed[experiment.id]

    def _of_full_profile(self, experiment: Experiment) -> Results:
        own = self.own.get(experiment.id)
        if (own and (own.profile == "full" or self.own_at_any_size)) or self._own_only:
            return self._of_profile(experiment)
        self._note_read("recorded", experiment)
        if experiment.id not in self._records:
            self._records[experiment.id] = Results.load(record_file(experiment))
        return self._records[experiment.id]

    def prepare(self, experiments: Sequence[Experiment], executor: Executor) -> None:
        """Compute together all that would otherwise be computed on demand."""
        if self.profile == "quick":
            live = [e for e in experiments if not (e.timed or e.id in self.own) and can_run(e)]
            self._compute(live, executor)

    def _compute(self, experiments: Sequence[Experiment], executor: Executor) -> None:
        with _cache() as cache:
            jobs = [experiment.job("quick", self._seed) for experiment in experiments]
            stores = [Store(cache / digest(job.identity), job) for job in jobs]
            # In a context of their own, so that the caller is not marked by tasks that it skips.
            self._computed |= Context().run(run, stores, executor)


def _noting_fits(experiment: Experiment, results: Results) -> Results:
    note_use(fit for outcome in results.outcomes for fit in experiment.fit_ids(outcome["key"]))
    return results


def can_run(experiment: Experiment) -> bool:
    return all(find_spec(module) for module in experiment.needs)


@contextmanager
def _cache() -> Iterator[Path]:
    """The folder in which `repro verify` and the notebooks share results, if one is set."""
    if folder := os.environ.get(CACHE_VARIABLE):
        yield Path(folder)
    else:
        with TemporaryDirectory(prefix="repro-") as scratch:
            yield Path(scratch)
