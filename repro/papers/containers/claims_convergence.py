"""The claims of §4.4 about how fast the methods converge."""

from repro.containers.evaluation.out_of_sample import percent_above
from repro.ledger import Finding, claim, holds, published, untested
from repro.papers.containers.experiments import CHECKPOINTS, NETWORKS
from repro.papers.containers.fair_tests import RACE
from repro.papers.containers.outcomes import SURE, gap_text, percent_interval, race_costs, trial
from repro.papers.evidence import Evidence

TABLE_8_METHODS = {"SPELL": "spell", "L-shaped": "l-shaped", "Myopic": "myopic"}


@claim("Table 8", "The gaps to the posterior bound, as the iterations go on.")
def gaps_by_iteration(evidence: Evidence) -> Finding:
    table, printed, found = published("containers", "table-8"), [], []
    for network in NETWORKS:
        plans = trial(evidence, network)
        for name, method in TABLE_8_METHODS.items():
            for count in CHECKPOINTS:
                printed.append(table[f"{network}, {name}", count])
                costs = plans.after(method, count)
                above = None if costs is None else percent_above(costs, plans["posterior"])[0]
                found.append("not run" if above is None else f"{above:.2f}")
    note = "They belong to the authors' instances. Ours are for the synthetic networks."
    return Finding(untested(printed, found), note)


@claim("§4.4", "SPELL finds good plans within few iterations, at every size.")
def quick_convergence(evidence: Evidence) -> Finding:
    text, table, cells = published("containers", "text"), published("containers", "table-8"), []
    for network in NETWORKS:
        plans, row = trial(evidence, network), f"{network}, SPELL"
        allowed = table[row, 160].value - table[row, 4000].value
        early, start, best = plans.costs["spell"][160], plans["mean-value"], plans.best
        is_near = percent_interval(early, best)[1] <= allowed
        has_learnt = percent_interval(early, (start + best) / 2)[1] < 0
        found = f"{gap_text(early, best, SURE)}%, from {percent_above(start, best)[0]:.2f}%"
        cells.append(holds(text[f"convergence, {network}"], found, is_near and has_learnt))
    note = (
        "After 160 iterations, SPELL's gap to the best known plan must be no more than it still "
        "has to gain in Table 8. A good start could meet that with no learning, so it must also "
        "have halved the gap of the mean-value plan, from which it starts. Both must be 99.9% sure."
    )
    return Finding(cells, note, "random")


@claim("§4.4", "On P3, an iteration of SPELL achieves more than a cut.")
def ahead_in_many_dimensions(evidence: Evidence) -> Finding:
    costs, samples = race_costs(evidence, "P3"), evidence.full(RACE).settings["samples"]
    behind = 100 * (costs.div(costs["spell"], axis=0) - 1)
    printed = published("containers", "text")["after 160 iterations, P3"]
    cuts, strong = behind["l-shaped"], behind["l-shaped-strong"]
    found = f"L-shaped is {cuts[160]:.3f}% dearer, and {cuts[40]:.3f}% after 40"
    note = (
        f"For a fair race we let P3 have only {samples} scenarios. Each cut solves them all, each "
        "iteration of SPELL draws one, and the expected costs are exact. Both start from the "
        "mean-value plan. SPELL must lead after 40 "
        "iterations and after 160. The strong L-shaped method, which the paper does not use, is "
        f"{abs(strong[40]):.3f}% {'dearer' if strong[40] > 0 else 'cheaper'} than SPELL after 40."
    )
    return Finding([holds(printed, found, min(cuts[40], cuts[160]) > 0)], note, "random")
