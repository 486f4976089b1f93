"""For each claim that agrees, a plausible wrong computation under which it must stop agreeing.

A topic's module holds ``CONTROLS``: for each claim's name, a function of a `Trial` that plants the
fault. Its docstring says what the fault is.
"""

from dataclasses import dataclass, replace

import pytest

from repro.papers.evidence import Evidence
from repro.runner.fits import forget_remembered
from repro.runner.worker import Failure, Work, perform


class _Swapped(Evidence):
    """Gives swapped results in either profile, and the book's own for all other experiments."""

    def __init__(self, honest):
        super().__init__(honest.profile)
        self._computed, self._records = dict(honest._computed), dict(honest._records)


@dataclass
class Trial:
    """``patch`` plants a fault in code or data, and the methods carry it into stored results."""

    patch: pytest.MonkeyPatch
    honest: Evidence

    def __post_init__(self):
        self.evidence = _Swapped(self.honest)
        self.reruns = []

    def rerun(self, experiment, *, full=False, settings=None, **key):
        """Compute again, under the patches so far, the tasks whose keys have these values.

        With ``full``, and for a timed experiment, the new tasks take their place in the record.
        ``settings`` makes them smaller. As that alone might lose the agreement, the test then
        repeats the rerun without the fault, and the claim must agree.
        """
        full = full or experiment.timed or self.evidence.profile == "full"
        self.reruns.append((experiment, {"full": full, "settings": settings, **key}))
        results = self.evidence.full(experiment) if full else self.evidence[experiment]
        job = experiment.job("full" if full else "quick", changes=settings)
        chosen = [t for t in job.tasks if all(t.key[name] == key[name] for name in key)]
        assert chosen, f"{experiment.id} has no task with {key}"
        fresh = {}
        for task in chosen:
            outcome = perform(Work(experiment.run, task, experiment.code))
            assert not isinstance(outcome, Failure), outcome
            fresh[str(outcome["key"])] = outcome
        outcomes = [fresh.get(str(outcome["key"]), outcome) for outcome in results.outcomes]
        store = self.evidence._records if full else self.evidence._computed
        store[experiment.id] = replace(results, outcomes=outcomes)

    def without_the_fault(self):
        """The evidence of the same reruns, unpatched, if any was made smaller and none is timed."""
        shrunk = any(options["settings"] for _, options in self.reruns)
        if not shrunk or any(experiment.timed for experiment, _ in self.reruns):
            return None
        self.patch.undo()
        forget_remembered()
        sham = Trial(self.patch, self.honest)
        for experiment, options in self.reruns:
            sham.rerun(experiment, **options)
        return sham.evidence
