"""The claims of §4.2 about what the projection step gains, and the time that it takes."""

import numpy as np

from repro.containers.evaluation.out_of_sample import percent_above
from repro.ledger import Finding, claim, holds, mean_interval, published
from repro.papers.containers.claims_arithmetic import cost, gap
from repro.papers.containers.experiments import DISTRIBUTIONS
from repro.papers.containers.outcomes import COST_TABLES, Trial, if_decided, seed_trials, trial
from repro.papers.containers.projection import PROJECTION
from repro.papers.containers.readings import DETECTOR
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


@claim("§4.2", "The projection makes SPELL cheaper than SPELL-NON.")
def projection_helps(evidence: Evidence) -> Finding:
    pairs, cells, is_refuted = evidence.full(PROJECTION)["pairs"], [], False
    printed = published("containers", "text")["effect of the projection"]
    for network, runs in pairs.groupby("network"):
        (low, high), wanted = mean_interval(runs.gain), printed_gain(str(network))
        found = f"{network}: a gain of {low:z.4f}% to {high:z.4f}%, where {wanted:.4f}% is printed"
        is_open = low <= 0 and wanted <= high
        cells.append(holds(printed, found + " (undecided)" * is_open, low > 0))
        is_refuted |= low <= 0 and not is_open
    on_p3 = ", ".join(f"{gain(trial(evidence, 'P3', each)):z.3f}%" for each in DISTRIBUTIONS)
    counts = " and ".join(
        f"{n} on {network}" for network, n in pairs.groupby("network").size().items()
    )
    note = (
        f"We run both methods for 2,000 samples on the same scenarios, in pairs: {counts}, a third "
        f"under each distribution. SPELL projects in {(pairs.projections > 0).sum()} of the "
        f"{len(pairs)}, and is the cheaper in {(pairs.gain > 0).sum()}. The mean gain must be "
        "above zero. An interval that holds both zero and the mean printed gain decides nothing. "
        "Each end is 99.9% sure. P3 has too few runs for an interval, and hardly projects within "
        f"2,000 samples. Its gains are {on_p3}, where {printed_gain('P3'):.3f}% is printed. "
        "The gain may depend on the data, and on c."
    )
    return Finding(if_decided(cells, is_refuted), note, "random")


@claim("Table 3", "On P1, the projection narrows the gap from 0.22% to 0.11%.")
def projection_gain(evidence: Evidence) -> Finding:
    without, spell = (gap("table-3", "P1", name) for name in ("SPELL-NON", "SPELL"))
    low, high = mean_interval(
        [gain(plans) for plans in (trial(evidence, "P1"), *seed_trials(evidence))]
    )
    least = without.value - spell.value - spell.unit
    on_p1 = trial(evidence, "P1")
    room, _ = percent_above(on_p1.at_papers_samples("spell-non"), on_p1.best)
    results = evidence.full(DETECTOR)
    others = [gain(Trial(results, network=number)) for number in results.tasks.network]
    note = (
        "On six networks like P1, the interval of the mean gain must reach no lower than the "
        f"printed one, less its rounding. At our c, SPELL-NON on P1 is {room:.3f}% above the "
        "best plan, which is all that there is to gain. We also let a breakpoint have the slopes "
        "of both its sides, which is the reading that Theorem 1 needs. Most steps are then "
        f"projections, and on five networks the gain is {min(others):.2f}% to {max(others):.2f}%. "
        "The gain may depend on the data, and on c."
    )
    cell = holds(without, f"narrower by {low:.3f} to {high:.3f}", low >= least)
    return Finding([cell], note, "random")


@claim("§4.2", "The projection step costs time.")
def projection_time(evidence: Evidence) -> Finding:
    pairs, cells, is_refuted = evidence.full(PROJECTION)["pairs"], [], False
    printed = published("containers", "text")["time of the projection, §4.2"]
    for network, runs in pairs[pairs.projections >= _ENOUGH_PROJECTIONS].groupby("network"):
        low, high = mean_interval(runs.spell_seconds / runs.non_seconds)
        found = f"{network}: {low:.2f} to {high:.2f} times as long, in {len(runs)} runs"
        cells.append(holds(printed, found, low > 1))
        is_refuted |= high <= 1
    note = (
        "SPELL and SPELL-NON take turns in one process, and each is timed. Over the runs with at "
        f"least {_ENOUGH_PROJECTIONS} projections, the mean ratio must be above 1. Each end of its "
        "interval is 99.9% sure."
    )
    return Finding(if_decided(cells, is_refuted), note, "random")
