"""The claims of §4.2 about what the projection step gains, and the time that it takes."""

import numpy as np

from repro.containers.evaluation.out_of_sample import percent_above
from repro.ledger import Cell, Choice, Finding, claim, holds, mean_interval, published
from repro.papers.containers.claims_arithmetic import cost, gap
from repro.papers.containers.experiments import DISTRIBUTIONS
from repro.papers.containers.outcomes import COST_TABLES, Trial, if_decided, seed_trials, trial
from repro.papers.containers.projection import PROJECTION
from repro.papers.containers.readings import DETECTOR, PROJECTION_CHOICES, PROJECTION_VARIANTS
from repro.papers.evidence import Evidence

# Fewer would take less time than the clock's noise.
_ENOUGH_PROJECTIONS = 10


def gain(plans: Trial) -> float:
    """Percent by which SPELL's plan is cheaper than SPELL-NON's, for the paper's samples."""
    own, plain = map(plans.at_papers_samples, ("spell", "spell-non"))
    return -percent_above(own, plain)[0]


def printed_gain(network: str) -> float:
    """The same from the printed costs, as the mean over the three distributions."""
    spell, plain = (
        np.array([cost(table, network, column).value for table in COST_TABLES.values()])
        for column in ("SPELL", "SPELL-NON")
    )
    return float(100 * (1 - spell / plain).mean())


def _gains_under_other_choices(evidence: Evidence) -> dict[str, list[float]]:
    """The gain on each of five networks like P1, by the description of the choice."""
    detector, others = evidence.full(DETECTOR), evidence.full(PROJECTION_CHOICES)
    gains = {
        "either slope at a breakpoint": [
            gain(Trial(detector, network=number)) for number in detector.tasks.network
        ]
    }
    for name, tasks in others.tasks.groupby("choice", sort=False):
        gains[PROJECTION_VARIANTS[str(name)][0]] = [
            gain(Trial(others, choice=name, network=number)) for number in tasks.network
        ]
    return gains


@claim("§4.2", "The projection step makes SPELL's plans cheaper than those of SPELL-NON.")
def projection_helps(evidence: Evidence) -> Finding:
    pairs, cells, is_refuted = evidence.full(PROJECTION)["pairs"], [], False
    printed = published("containers", "text")["effect of the projection"]
    for network, runs in pairs.groupby("network"):
        (low, high), wanted = mean_interval(runs.gain), printed_gain(str(network))
        found = f"{network}: a gain of {low:z.4f}% to {high:z.4f}%, where {wanted:.4f}% is printed"
        cells.append(holds(printed, found, low > 0))
        is_refuted |= high <= 0
    on_p3 = ", ".join(f"{gain(trial(evidence, 'P3', each)):z.3f}%" for each in DISTRIBUTIONS)
    counts = " and ".join(
        f"{n} on {network}" for network, n in pairs.groupby("network").size().items()
    )
    note = (
        f"We run the two methods in pairs, on the same 2,000 scenarios: {counts}, with a third of "
        f"them under each distribution. SPELL projects in {(pairs.projections > 0).sum()} of the "
        f"{len(pairs)} pairs, and is the cheaper in {(pairs.gain > 0).sum()}. The mean gain must "
        "be above zero with 99.9% confidence. Our intervals hold both zero and very small gains, "
        "so they leave the sign undecided. On P3 SPELL hardly projects, and we have only one pair "
        f"for each distribution. Their gains are {on_p3}, where {printed_gain('P3'):.3f}% is "
        "printed."
    )
    question = (
        "How often did SPELL project in your runs? And over how many independent runs were SPELL "
        "and SPELL-NON compared?"
    )
    return Finding(if_decided(cells, is_refuted), note, "random", question=question)


@claim("Table 3", "On P1, the projection step narrows the gap from 0.22% to 0.11%.")
def projection_gain(evidence: Evidence) -> Finding:
    without, spell = (gap("table-3", "P1", name) for name in ("SPELL-NON", "SPELL"))

    def narrows(gains: list[float]) -> Cell:
        low, high = mean_interval(gains)
        least = without.value - spell.value - spell.unit
        return holds(without, f"narrower by {low:z.3f} to {high:z.3f}", low >= least)

    on_p1 = trial(evidence, "P1")
    cell = narrows([gain(plans) for plans in (on_p1, *seed_trials(evidence))])
    choices = [Choice(n, [narrows(own)]) for n, own in _gains_under_other_choices(evidence).items()]
    room, _ = percent_above(on_p1.at_papers_samples("spell-non"), on_p1.best)
    note = (
        "We measure the gain on six networks like P1, in percent of the cost. The whole of its "
        "confidence interval, with 99.9% at each end, must reach the printed gain less its "
        f"rounding. There is room for such a gain: on P1, SPELL-NON ends {room:.3f}% above the "
        "best plan that we know. Under the reading that gives a breakpoint either slope, most "
        "iterations are projections, in which SPELL learns nothing, and its plans are dearer."
    )
    question = "Which curvature c did the runs of Table 3 have, and how is Step 5 implemented?"
    return Finding([cell], note, "random", choices=choices, question=question)


@claim("§4.2", "The projection step makes SPELL slower than SPELL-NON.")
def projection_time(evidence: Evidence) -> Finding:
    pairs, cells, is_refuted = evidence.full(PROJECTION)["pairs"], [], False
    printed = published("containers", "text")["time of the projection, §4.2"]
    for network, runs in pairs[pairs.projections >= _ENOUGH_PROJECTIONS].groupby("network"):
        low, high = mean_interval(runs.spell_seconds / runs.non_seconds)
        found = f"{network}: {low:.2f} to {high:.2f} times as long, in {len(runs)} runs"
        cells.append(holds(printed, found, low > 1))
        is_refuted |= high <= 1
    note = (
        "SPELL and SPELL-NON take turns in one process, iteration by iteration, so that a busy "
        f"machine slows them alike. Over the runs with at least {_ENOUGH_PROJECTIONS} projections, "
        "the mean ratio of their processor times must be above 1 with 99.9% confidence."
    )
    return Finding(if_decided(cells, is_refuted), note, "random")
