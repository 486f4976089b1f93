"""The claims about time. Ours are recorded processor seconds."""

from repro.ledger import Finding, claim, holds, published, untested
from repro.papers.containers.experiments import NETWORKS, SAMPLES
from repro.papers.containers.outcomes import recorded
from repro.papers.evidence import Evidence

_FORMS = {"l-shaped": "textbook", "l-shaped-strong": "strong"}
_FOR_EACH_SAMPLE = (
    "Times are divided by the scenarios learnt from, since the paper gives both methods 2,000. "
    "“At least” marks a run of the L-shaped method that was stopped before it converged."
)


def lead(evidence: Evidence, network: str, rival: str) -> tuple[float, str]:
    """How many times faster SPELL is than a form of the L-shaped method, for each sample."""
    times = recorded(evidence, network)
    ratio = times.seconds_a_sample(rival) / times.seconds_a_sample("spell")
    return (
        ratio,
        f"{'' if times.has_finished(rival) else 'at least '}{ratio:,.{int(ratio < 10)}f} times",
    )


@claim("Tables 4, 7 and 8", "The seconds that each method took.")
def seconds(_: Evidence) -> Finding:
    paces = published("containers", "table-8").column("Seconds an iteration")
    cells = [*published("containers", "table-4"), *published("containers", "table-7"), *paces]
    totals = published("containers", "table-4")
    spell, plain = (
        " and ".join(f"{totals[network, method].value / SAMPLES:.3f}" for network in ("P2", "P3"))
        for method in ("SPELL", "SPELL-NON")
    )
    note = (
        "They were measured in Java and CPLEX, on the authors' computer and instances. Table 8's "
        f"seconds look like the totals of Table 4 over {SAMPLES:,}. For SPELL on P2 and P3 they "
        f"fit SPELL-NON's totals, which give {plain}, and not its own, which give {spell}."
    )
    return Finding(untested(cells), note)


@claim("§4.2", "SPELL is faster than L-shaped, for the same samples.")
def faster_than_l_shaped(evidence: Evidence) -> Finding:
    text, cells = published("containers", "text"), []
    for network in NETWORKS:
        leads = {form: lead(evidence, network, rival) for rival, form in _FORMS.items()}
        found = "; ".join(f"{form}: {words}" for form, (_, words) in leads.items())
        cells.append(holds(text[f"against L-shaped, {network}"], found, min(leads.values())[0] > 1))
    note = (
        f"SPELL must beat both forms. {_FOR_EACH_SAMPLE} Equal samples are not equal quality, so "
        "the chapter also compares the plans at equal time."
    )
    return Finding(cells, note, "random")


@claim("§4.2", "SPELL's lead in time is greater on the larger networks than on P1.")
def lead_grows(evidence: Evidence) -> Finding:
    printed, cells = published("containers", "text")["lead and size"], []
    for rival, form in _FORMS.items():
        leads = {network: lead(evidence, network, rival) for network in NETWORKS}
        (small, _), *larger = leads.values()
        grows = recorded(evidence, "P1").has_finished(rival) and min(larger)[0] > small
        found = "; ".join(f"{network}: {words}" for network, (_, words) in leads.items())
        cells.append(holds(printed, f"{form}: {found}", grows))
    note = (
        "The lead on P2 and on P3 must exceed that on P1, where L-shaped converges. The paper also "
        "has P3 a little ahead of P2, but for the textbook form we have only a lower bound on P3."
    )
    return Finding(cells, note, "random")
