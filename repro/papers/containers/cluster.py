"""What the paper's whole experiment would take, from the times of our recorded tasks."""

from typing import NamedTuple

from repro.papers.containers.experiments import CHECKPOINTS, DISTRIBUTIONS, NETWORKS
from repro.papers.containers.outcomes import recorded
from repro.papers.evidence import Evidence

_SAMPLES = 2000
# The posterior bound and four plans; Table 8 adds the checkpoints of two methods.
_JUDGED, _JUDGED_FOR_TABLE_8 = 5, 2 * len(CHECKPOINTS)
_CORES = 1000
_HOUR = 3600


class _Work(NamedTuple):
    """Processor seconds."""

    spell: float
    l_shaped: float
    judging: float


def _work(evidence: Evidence, network: str, distribution: str, shared: bool) -> _Work:
    plans, pace = (
        recorded(evidence, network, distribution),
        evidence.full(NETWORKS[network])["pace"],
    )
    pace = pace[pace.method == "posterior"]
    slowing = 1.0
    if shared and "shared_seconds" in pace:
        slowing = pace.shared_seconds.mean() / pace.scenario_seconds.mean()
    in_table_8 = distribution == DISTRIBUTIONS[0]
    iterations = CHECKPOINTS[-1] if in_table_8 else _SAMPLES
    l_shaped = _SAMPLES * plans.seconds_a_sample("l-shaped")
    if not plans.has_finished("l-shaped"):
        l_shaped *= iterations / plans.ends.iterations["l-shaped"]
    judged = _SAMPLES * (_JUDGED + in_table_8 * _JUDGED_FOR_TABLE_8)
    spell = iterations * plans.seconds_a_sample("spell")
    return _Work(
        slowing * spell, slowing * l_shaped, slowing * judged * pace.scenario_seconds.mean()
    )


def _rounded(value: float) -> str:
    return f"{float(f'{value:.2g}'):,g}"


def cluster_estimate(evidence: Evidence) -> str:
    """A paragraph of Markdown."""
    exact, split = (
        [_work(evidence, network, d, shared) for network in NETWORKS for d in DISTRIBUTIONS]
        for shared in (True, False)
    )

    def hours(works: list[_Work]) -> float:
        return sum(2 * work.spell + work.l_shaped + work.judging for work in works) / _HOUR

    total, cuts = hours(exact), sum(work.l_shaped for work in exact) / _HOUR
    longest = max(work.l_shaped for work in exact) / _HOUR
    longest_other = max(work.spell + work.judging for work in exact) / _HOUR
    return (
        f"The paper's whole experiment has three networks, three distributions and {_SAMPLES:,} "
        f"samples, with {CHECKPOINTS[-1]:,} iterations for Table 8 and, by its times, about "
        f"{_SAMPLES:,} elsewhere. Scaled from our recorded tasks, it would take about "
        f"{_rounded(total)} processor hours, or {_rounded(hours(split))} with the slots of P3 "
        f"split among sizes. The textbook L-shaped method takes all but {_rounded(total - cuts)} "
        f"of the {_rounded(total)}. One run of a method is one task, so a cluster would finish the "
        f"rest within {_rounded(longest_other)} hours, and then wait {_rounded(longest / 24)} days "
        "for the longest run of L-shaped. The scenarios of a cut are independent, so code that "
        f"spread them over {_CORES:,} cores could do all its runs in about "
        f"{_rounded(cuts / _CORES)} hours; `repro run` does not."
    )
