"""The claims about time. Ours are recorded processor seconds."""

from repro.ledger import Finding, claim, holds, published, untested
from repro.papers.containers.experiments import NETWORKS
from repro.papers.containers.outcomes import recorded
from repro.papers.evidence import Evidence

_FOR_EACH_SAMPLE = (
    "Times are divided by the scenarios learnt from, since the paper gives both methods 2,000. "
    "“At least” marks a run of the textbook L-shaped method that was stopped before it converged."
)


def lead(evidence: Evidence, network: str) -> tuple[float, str]:
    """How many times faster SPELL is than the textbook L-shaped method, for each sample."""
    times = recorded(evidence, network)
    ratio = times.seconds_a_sample("l-shaped") / times.seconds_a_sample("spell")
    return ratio, f"{'' if times.has_finished('l-shaped') else 'at least '}{ratio:,.0f} times"


@claim("Tables 4, 7 and 8", "The seconds that each method took.")
def seconds(_: Evidence) -> Finding:
    paces = published("containers", "table-8").column("Seconds an iteration")
    cells = [*published("containers", "table-4"), *published("containers", "table-7"), *paces]
    note = "They were measured in Java and CPLEX, on the authors' computer and instances."
    return Finding(untested(cells), note)


@claim("§4.2", "SPELL is faster than the L-shaped method.")
def faster_than_l_shaped(evidence: Evidence) -> Finding:
    text, cells = published("containers", "text"), []
    for network in NETWORKS:
        ratio, found = lead(evidence, network)
        cells.append(holds(text[f"against L-shaped, {network}"], found, ratio > 1))
    return Finding(cells, _FOR_EACH_SAMPLE, "random")


@claim("§4.2", "The larger the network, the greater SPELL's lead in time.")
def lead_grows(evidence: Evidence) -> Finding:
    (small, found), *larger = (lead(evidence, network) for network in NETWORKS)
    grows = recorded(evidence, "P1").has_finished("l-shaped") and min(larger)[0] > small
    found = f"P1: {found}; P2: {larger[0][1]}; P3: {larger[1][1]}"
    note = (
        "The lead on P2 and on P3 must exceed that on P1, where L-shaped converges. Two lower "
        "bounds cannot rank P2 against P3."
    )
    return Finding(
        [holds(published("containers", "text")["lead and size"], found, grows)], note, "random"
    )


@claim("§4.2", "The projection step costs time.")
def projection_time(evidence: Evidence) -> Finding:
    times = recorded(evidence, "P1")
    ratio = times.seconds_a_sample("spell") / times.seconds_a_sample("spell-non")
    printed = published("containers", "text")["time of the projection, §4.2"]
    cell = holds(printed, f"{ratio:.1f} times as long, on P1", ratio > 1)
    return Finding([cell], "SPELL must take longer than SPELL-NON where it projects.", "random")
