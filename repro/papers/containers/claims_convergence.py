"""The claims of §4.4 about how fast the methods converge."""

from itertools import product

from repro.containers.evaluation.out_of_sample import percent_above
from repro.ledger import Cell, Choice, Finding, claim, holds, published, untested
from repro.papers.containers.experiments import CHECKPOINTS, NETWORKS
from repro.papers.containers.fair_tests import RACE
from repro.papers.containers.outcomes import (
    PAIRED,
    SURE,
    TABLE_8_METHODS,
    Trial,
    gap_text,
    percent_interval,
    race_costs,
    trial,
    with_other_inputs,
)
from repro.papers.containers.readings import EARLY
from repro.papers.evidence import Evidence


@claim("Table 8", "The gaps to the posterior bound fall as printed, as the iterations go on.")
def gaps_by_iteration(evidence: Evidence) -> Finding:
    table, printed, found = published("containers", "table-8"), [], []
    for network, (name, method), count in product(NETWORKS, TABLE_8_METHODS.items(), CHECKPOINTS):
        plans = trial(evidence, network)
        printed.append(table[f"{network}, {name}", count])
        costs = plans.after(method, count)
        found.append("" if costs is None else f"{percent_above(costs, plans['posterior'])[0]:.2f}")
    note = (
        "The printed gaps belong to the paper's networks, whose data it does not give. Ours "
        "are for synthetic networks of the same sizes, so no single cell can be expected to match."
    )
    question = (
        "From which plan does the L-shaped method start in Table 8? And why does the myopic plan's "
        "gap change with the iterations, if that plan uses no scenario?"
    )
    return Finding(untested(printed, found), note, question=question)


def _converges_quickly(plans: Trial, network: str) -> Cell:
    early, start, best = plans.costs["spell"][EARLY], plans["mean-value"], plans.best
    found = f"{gap_text(early, best, SURE)}%, from {percent_above(start, best)[0]:.2f}%"
    printed = published("containers", "text")[f"convergence, {network}"]
    return holds(printed, found, percent_interval(early, (start + best) / 2)[1] < 0)


@claim(
    "§4.4",
    "SPELL improves quickly on every network: 160 iterations at least halve its distance from the "
    "best known plan.",
)
def quick_convergence(evidence: Evidence) -> Finding:
    cells = [_converges_quickly(trial(evidence, network), network) for network in NETWORKS]
    others = with_other_inputs(evidence)
    choices = [Choice(name, [_converges_quickly(plans, "P1")]) for name, plans in others.items()]
    note = (
        "The paper says “rather quickly”, and in its Table 8 every gap of SPELL has more than "
        "halved by iteration 160. We ask the same of SPELL's distance from the cheapest plan that "
        "any method found, starting from the mean-value plan around which SPELL is built. The "
        "curvature c is 0.1 throughout, as tuned for our own inputs. The claim needs some such "
        f"tuning: with a c a hundred times larger, SPELL is too slow on P1. {PAIRED}"
    )
    return Finding(cells, note, "random", choices=choices)


@claim("§4.4", "On P3, SPELL's plan is cheaper than the L-shaped method's after 160 iterations.")
def ahead_in_many_dimensions(evidence: Evidence) -> Finding:
    costs, samples = race_costs(evidence, "P3"), evidence.full(RACE).settings["samples"]
    behind = 100 * (costs.div(costs["spell"], axis=0) - 1)
    printed = published("containers", "text")["after 160 iterations, P3"]
    cuts, strong = behind["l-shaped"], behind["l-shaped-strong"]
    found = f"the L-shaped plan is {cuts[EARLY]:.3f}% dearer"
    note = (
        "On P3 we can afford only a small sample for the L-shaped method. To be fair to it, in "
        f"this test we let only {samples} scenarios be possible. Each cut solves them all, each "
        "iteration of SPELL draws one, and the expected costs are exact. Both methods start from "
        f"the mean-value plan. After 40 iterations the L-shaped plan is {cuts[40]:.3f}% dearer "
        "than SPELL's, while that of our strong L-shaped method, which the paper does not use, is "
        f"{abs(strong[40]):.3f}% {'dearer' if strong[40] > 0 else 'cheaper'}. This is a "
        "single draw of the scenarios, with our tuned curvature, so it has no confidence interval."
    )
    return Finding([holds(printed, found, cuts[EARLY] > 0)], note, "random")
