"""What the paper's whole experiment would take, from the times of our recorded tasks."""

from itertools import product
from typing import NamedTuple

from repro.papers.containers.experiments import CHECKPOINTS, DISTRIBUTIONS, NETWORKS, SAMPLES
from repro.papers.containers.outcomes import recorded
from repro.papers.evidence import Evidence

# The posterior bound and four plans; Table 8 adds the checkpoints of two methods.
_JUDGED, _JUDGED_FOR_TABLE_8 = 5, 2 * len(CHECKPOINTS)
_BLOCK = 10
_HOUR = 3600


class Work(NamedTuple):
    """Processor hours, for one network and distribution."""

    spell: float
    l_shaped: float
    judging: float


def work(evidence: Evidence, network: str, distribution: str) -> Work:
    """Scale the recorded times to the paper's samples and iterations.

    Args:
        evidence: The records.
        network: P1, P2 or P3.
        distribution: Under the normal one, the runs go on to the end of Table 8.
    """
    plans = recorded(evidence, network, distribution)
    pace = evidence.full(NETWORKS[network])["pace"].query("method == 'posterior'")
    in_table_8 = distribution == DISTRIBUTIONS[0]
    iterations = CHECKPOINTS[-1] if in_table_8 else SAMPLES
    cuts, learnt = plans.stop("l-shaped"), plans.stop("spell")
    l_shaped = cuts.at_full_sample
    if not plans.has_finished("l-shaped"):
        l_shaped *= iterations / cuts.iterations
    judging = SAMPLES * (_JUDGED + in_table_8 * _JUDGED_FOR_TABLE_8) * pace.scenario_seconds.mean()
    spell = iterations * learnt.seconds / learnt.iterations
    return Work(spell / _HOUR, l_shaped / _HOUR, judging / _HOUR)


def _rounded(value: float) -> str:
    return f"{float(f'{value:.2g}'):,g}"


def cluster_estimate(evidence: Evidence) -> str:
    """A paragraph of Markdown, and the command."""
    works = [work(evidence, *pair) for pair in product(NETWORKS, DISTRIBUTIONS)]
    cuts, rest = sum(w.l_shaped for w in works), sum(2 * w.spell + w.judging for w in works)
    longest, workers = max(w.l_shaped for w in works), SAMPLES // _BLOCK
    sizes = {"textbook_samples": SAMPLES, "textbook_cuts": CHECKPOINTS[-1], "scenarios": SAMPLES}
    first, second = (
        " ".join(f"--set {name}={value}" for name, value in part.items())
        for part in (sizes, {"other_textbook_cuts": SAMPLES, "block": _BLOCK})
    )
    return (
        f"The paper's whole experiment has three networks, three distributions and {SAMPLES:,} "
        f"samples, with {CHECKPOINTS[-1]:,} iterations for Table 8. Its running times suggest "
        f"about {SAMPLES:,} iterations elsewhere. Scaled from our recorded tasks, the paper's "
        f"L-shaped method would take about {_rounded(cuts)} processor hours, and the other methods "
        f"{_rounded(rest)} hours together. The longest single run would take "
        f"{_rounded(longest / 24)} days on one core. With the setting "
        f"`block`, the scenarios of each cut go to the cluster in blocks, so {workers} workers "
        f"could at best finish that run in {_rounded(longest / workers)} hours. We have tried "
        "this only on a small cluster on one machine.\n\n"
        "```text\nrepro run containers.p3 --profile full --scheduler tcp://SCHEDULER:8786 \\\n"
        f"  {first} \\\n  {second}\n```"
    )
