"""The claims about time. Ours are recorded processor seconds."""

from repro.ledger import Cell, Choice, Finding, claim, holds, published, untested
from repro.papers.containers.experiments import NETWORKS, SAMPLES
from repro.papers.containers.outcomes import Trial, recorded, with_other_inputs
from repro.papers.evidence import Evidence


def _lead(plans: Trial) -> tuple[float, str]:
    """How many times longer the paper's L-shaped method takes than SPELL, for 2,000 samples."""
    ratio = plans.seconds("l-shaped") / plans.seconds("spell")
    if plans.stop("l-shaped").samples != SAMPLES:
        return ratio, f"an estimated {float(f'{ratio:.2g}'):,g} times as fast"
    return ratio, f"{ratio:.1f} times as fast"


@claim("Tables 4, 7 and 8", "The methods take the printed numbers of seconds.")
def seconds(_: Evidence) -> Finding:
    paces = published("containers", "table-8").column("Seconds an iteration")
    cells = [*published("containers", "table-4"), *published("containers", "table-7"), *paces]
    totals = published("containers", "table-4")
    spell, plain = (
        " and ".join(f"{totals[network, method].value / SAMPLES:.3f}" for network in ("P2", "P3"))
        for method in ("SPELL", "SPELL-NON")
    )
    note = (
        "The printed times are those of Java and CPLEX, on a computer and on networks that we do "
        "not have, so we cannot repeat the measurements. "
        f"Table 8's seconds look like the totals of Table 4 divided by "
        f"{SAMPLES:,}. For SPELL on P2 and P3 they fit SPELL-NON's totals, which give {plain}, and "
        f"not its own, which give {spell}."
    )
    question = (
        "Does each cut of the L-shaped method solve all 2,000 scenarios? On P3 a cut takes 22.9 s, "
        "while one iteration of SPELL, with a single scenario, takes 1.93 s. And are SPELL's "
        "seconds in Table 8 those of SPELL-NON?"
    )
    return Finding(untested(cells), note, question=question)


def _is_faster(plans: Trial, network: str) -> Cell:
    ratio, words = _lead(plans)
    return holds(published("containers", "text")[f"against L-shaped, {network}"], words, ratio > 1)


@claim("§4.2", "SPELL takes less time than the L-shaped method, when both have 2,000 samples.")
def faster_than_l_shaped(evidence: Evidence) -> Finding:
    runs = {network: recorded(evidence, network) for network in NETWORKS}
    cells = [_is_faster(plans, network) for network, plans in runs.items()]
    choices = [Choice(n, [_is_faster(p, "P1")]) for n, p in with_other_inputs(evidence).items()]
    measured = " and ".join(
        f"{stop.seconds / runs[network].seconds('spell'):.1f} times as long as SPELL on {network} "
        f"with {stop.samples:,} samples"
        for network in ("P2", "P3")
        for stop in [runs[network].stop("l-shaped", SAMPLES)]
    )
    note = (
        "The L-shaped method is the paper's, with one cut an iteration, and runs until it "
        "converges or has made 2,000 cuts. On P2 and P3 we scale its time up from a smaller "
        f"sample. As measured, it took {measured}. SPELL solves each scenario once, while the "
        "L-shaped method solves it again for every cut, so SPELL must win wherever many cuts are "
        "needed. On P1 that depends on the withheld data: with ample stock and steady trade a "
        "handful of cuts is enough, and the two methods are about level. The ordering is in doubt "
        "only on that small network."
    )
    question = "How many cuts did the L-shaped method make on each network, and when did it stop?"
    return Finding(cells, note, "random", choices=choices, question=question)


@claim("§4.2", "SPELL's lead in time is greater on P2 and P3 than on the small network P1.")
def lead_grows(evidence: Evidence) -> Finding:
    leads = {network: _lead(recorded(evidence, network)) for network in NETWORKS}
    (small, _), *larger = leads.values()
    found = "; ".join(f"{network}: {words}" for network, (_, words) in leads.items())
    cuts = ", ".join(
        f"{recorded(evidence, network).stop('l-shaped', SAMPLES).iterations:,} on {network}"
        for network in NETWORKS
    )
    note = (
        "The lead is the L-shaped method's time divided by SPELL's. It follows the number of cuts, "
        f"which grows with the dimension of the state: {cuts}, of at most 2,000 that count here. "
        "The estimates for P2 and P3 assume that 2,000 samples would need as many cuts as our "
        "smaller samples did."
    )
    printed = published("containers", "text")["lead and size"]
    return Finding([holds(printed, found, min(larger)[0] > small)], note, "random")
