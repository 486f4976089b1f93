"""The paper's general statements, tried on its examples and on random networks."""

from collections.abc import Mapping
from itertools import pairwise

import numpy as np
import pandas as pd

from repro import InfeasibleError, flows
from repro.flows.instances import example
from repro.ledger import Choice, Finding, Proof, Weight, always, claim, holds, published
from repro.ledger.compare import mean_interval
from repro.papers.evidence import Evidence
from repro.papers.flows.claims_descent import COMPLETE_EXAMPLES, TIE_RULES, flows_of_descent
from repro.papers.flows.counterexamples import SAME_NUMBER, is_valid, patches
from repro.papers.flows.experiments import PURIFIED, RANDOM, THEORY
from repro.papers.flows.worked import first_patch

_NETWORKS = "The random networks are our own, and in half of them the transit times vary."


def _searched(evidence: Evidence, columns: Mapping[str, str], test: str) -> Finding:
    """A finding from the search for counterexamples.

    Args:
        evidence: Holds its results.
        columns: For each printed statement, the column that says whether it held.
        test: What was tried on each network.
    """
    held, text = evidence[THEORY]["held"], published("flows", "text")
    cells = [always(text[row], held[column], "networks") for row, column in columns.items()]
    return Finding(
        cells, f"{test} The random networks are our own, with constant transit times.", "random"
    )


@claim(
    "Corollary 2, Theorem 3.6",
    "With Definition 2.2 strengthened where transit times vary, the optimal cost lies between "
    "AP(P) and DP(P), and AP(P) never charges its own flow more than that flow really costs.",
)
def bounds(evidence: Evidence) -> Finding:
    runs, networks = evidence[RANDOM]["methods"], evidence[RANDOM]["networks"]
    proven = runs.instance.map(networks.set_index("instance").proven)
    cells = [
        always(published("flows", "text")["Corollary 2"], runs.bracketed & proven, "runs"),
        always(published("flows", "text")["Theorem 3.6"], networks.alpha_holds, "networks"),
    ]
    note = (
        "We run the paper's three algorithms. The two bounds of every iteration must enclose the "
        "optimum, and an independent checker must confirm each algorithm's best flow and the proof "
        f"of its bound. {_NETWORKS} Where they vary, we use a stronger form of Definition 2.2: "
        "every arc must carry each interval exactly onto another."
    )
    return Finding(cells, note, "random")


@claim(
    "Definition 2.2, Corollary 1",
    "On any valid partition, DP(P) is feasible exactly if the continuous problem is, even where "
    "transit times vary.",
)
def valid_partitions(_: Evidence) -> Finding:
    points, change, (short, long), capacity, demand = (0, 0.5, 1, 3), 1, (0.5, 2), 2, 0.5
    horizon = points[-1]
    network = flows.Network(
        arcs={"from": "s", "to": "t", "start": [0, change], "cost": 1}
        | {"transit_time": [short, long], "capacity": capacity},
        nodes={"node": ["s", "t", "t"], "start": [0, 0, change], "initial_storage": [1, 0, 0]}
        | {"supply_rate": [0, 0, -demand], "storage_capacity": [1, 0, 0]},
        horizon=horizon,
    )
    transit = {point: short if point < change else long for point in points}
    # In G(P) the only demand is that of the last interval.
    reaching = sum((b - a) * capacity for a, b in pairwise(points) if a + transit[a] == change)
    static = reaching >= demand * (horizon - change)
    try:
        continuous = bool(flows.solve(network))
    except InfeasibleError:
        continuous = False
    refuted = is_valid(network, points) and static and not continuous
    found = "not so for one arc whose transit time changes" if refuted else "so in our example"
    proof = Proof(
        refuted,
        f"Let a single arc have a transit time of {short:g} until time {change}, and of {long} "
        f"afterwards. Let the node at its end have no storage, and a steady demand from time "
        f"{change} to {horizon}. The partition {{0, 0.5, 1, 3}} is then valid, and DP(P) is "
        "feasible, because it lets a short interval feed a long one. But no real flow can arrive "
        f"between the times {change + short:g} and {horizon}, so the demand cannot be met.",
        "Where transit times vary, Theorem 2.3, Corollary 1 and Lemma 2 need a stronger "
        "definition: every arc must carry each interval exactly onto another. "
        "The examples have constant transit times, and are not touched.",
        Weight.CONCLUSION,
    )
    cell = holds(published("flows", "text")["Corollary 1"], found, not refuted)
    return Finding(
        [cell],
        "We built a network of one arc as a counterexample. Part (ii) of Definition 2.2 can be "
        "read in two ways, and our partition is valid under both.",
        proof=proof,
    )


@claim(
    "Lemmas 3 and 4",
    "The amount α by which AP(P) undercharges its own flow has a closed formula, and is at most "
    "a constant times the longest interval.",
)
def alpha_formulas(evidence: Evidence) -> Finding:
    test = (
        "We work out the formula and the constant from the raw data, on a partition with uneven "
        "intervals, and compare them with the α of the optimum of AP(P)."
    )
    return _searched(evidence, {"Lemma 3": "lemma_3", "Lemma 4": "lemma_4"}, test)


@claim(
    "Theorems 2.6, 3.4, 3.7 and 3.8",
    "The upper and lower bounds of all three algorithms converge to the optimal cost.",
)
def convergence(evidence: Evidence) -> Finding:
    columns = {"Theorem 2.6": "uniform", "Theorem 3.4": "descent", "Theorem 3.8": "removal"}
    test = (
        "A finite run cannot show a limit, so we look for a run that stalls: each algorithm must "
        "close its relative gap to 1e-6. Adaptive Discretization without removal, as printed, "
        "takes the same steps as Uniform Discretization. ADR uses θ = 0.5. The Descent Algorithm "
        "uses the corrected equation (22), and the optimum of AP(P) with the least α."
    )
    return _searched(evidence, columns, test)


@claim(
    "Theorems 3.2, 3.3, 4.1 and 4.5",
    "AP(P) equals the optimal cost once P holds an optimal flow's breakpoints, and some optimal "
    "flow is an extreme point.",
)
def optima(evidence: Evidence) -> Finding:
    test = (
        "We find an optimal flow by our own method, and solve AP(P) on its breakpoints alone. We "
        "then purify that flow. It must stay optimal, and have no cycle of arcs and stores that "
        "lie strictly between their bounds."
    )
    return _searched(evidence, {"Theorem 3.2": "theorem_3_2", "Theorem 4.1": "theorem_4_1"}, test)


@claim(
    "Theorem 3.1",
    "On Example 3.2, patching a share ε of each interval changes the cost by ε(δ + εα).",
)
def patching(_: Evidence) -> Finding:
    held = patches(example("3.2")).all(axis=1)
    cell = always(published("flows", "text")["Theorem 3.1"], held, "values of ε")
    return Finding(
        [cell],
        "We build the first patched flow for five values of ε, check that it is feasible, and "
        "integrate its cost.",
    )


@claim(
    "Lemmas 5 and 6, Theorem 3.1",
    "Patching gives a valid partition and a feasible flow, whose cost is as predicted.",
)
def patched_flows(evidence: Evidence) -> Finding:
    columns = {"Lemma 5": "lemma_5", "Lemma 6": "lemma_6", "cost of any patch": "theorem_3_1"}
    return _searched(evidence, columns, "We build the first patched flow for five values of ε.")


@claim(
    "Equation 22", "The best share to patch is ε = −δ/2α if α > 0 and δ < −2α, and ε = 1 otherwise."
)
def best_patch(_: Evidence) -> Finding:
    patch = first_patch(example("3.2"))
    delta, alpha = patch.delta, patch.alpha
    printed = -delta / (2 * alpha) if alpha > 0 and delta < -2 * alpha else 1.0
    theirs, ours = (each * (delta + each * alpha) for each in (printed, patch.epsilon))
    proof = Proof(
        bool(patch.patched(patch.epsilon).cost - patch.current.cost < theirs - SAME_NUMBER),
        f"In the first step on Example 3.2, δ = {delta:.3f} and α = {alpha:.3f}. The printed rule "
        f"takes ε = {printed:g} and changes the cost by {theirs:z.3f}, where ε = "
        f"{patch.epsilon:.3f} changes it by {ours:.3f}. A negative change is a saving.",
        "As printed, the rule can give a step that does not lower the cost, or an ε above 1, and "
        "Corollary 4 gives a wrong saving. Both are right once the inequality is turned round. The "
        "original program must have had it so, since the costs in the tables do fall.",
        Weight.NUMBER,
    )
    found = "ε = −δ/2α if δ > −2α, and 1 otherwise"
    cell = holds(published("flows", "text")["equation 22"], found, theirs <= ours + SAME_NUMBER)
    return Finding(
        [cell],
        "By Theorem 3.1, patching changes the cost by ε(δ + εα). The rule's ε must make that "
        "least.",
        proof=proof,
    )


@claim(
    "Corollary 4, §3.2",
    "With equation (22) corrected, every iteration of the Descent Algorithm lowers the cost, and "
    "doubles or triples the number of intervals.",
)
def descent(evidence: Evidence) -> Finding:
    runs = evidence[RANDOM]["methods"].query("method == 'descent'")
    cells = [
        always(published("flows", "text")["Corollary 4"], runs.falls, "networks"),
        always(
            published("flows", "text")["growth of Descent's partition"],
            runs.doubles_or_triples,
            "networks",
        ),
    ]
    note = (
        "We depart from the printed algorithm in two ways. We turn round the inequality of "
        "equation (22), without which the cost does not always fall. And where AP(P) has several "
        "optima, for which the paper gives no rule, we take the one with the least α. The two "
        "choices repeat the test on Examples 3.1 and 3.2, under that rule and its opposite. "
        f"{_NETWORKS}"
    )
    choices = []
    for name, rule in TIE_RULES.items():
        costs = [[flow.cost for flow in flows_of_descent(n, rule)] for n in COMPLETE_EXAMPLES]
        falls = np.concatenate([np.diff(each) < 0 for each in costs])
        choices.append(Choice(name, [always(cells[0].printed, falls, "iterations")]))
    return Finding(cells, note, "random", choices=choices)


@claim(
    "Theorem 4.7, §4.2",
    "With its function f corrected, purification turns a feasible flow into an extreme point "
    "that costs no more.",
)
def purification(evidence: Evidence) -> Finding:
    runs = evidence[RANDOM]["purification"]
    cells = [
        always(published("flows", "text")["Theorem 4.7"], runs.sound, "flows"),
        always(published("flows", "text")["end of purification"], runs.extreme, "flows"),
    ]
    note = (
        "Each starting flow is the mean of two feasible flows in one of our random networks. Half "
        "of the networks have linear costs, and half cubic. An independent checker confirms the "
        "result and integrates its cost. We depart from the paper in one way: f is the least of "
        "the storage bound φʰ and the two integrals, without the printed fourth term."
    )
    return Finding(cells, note, "random")


@claim(
    "§4.2, Theorem 4.7",
    "After one step of purification by the function f, some arc or store of the path is at a "
    "bound at every moment.",
)
def purification_formula(_: Evidence) -> Finding:
    stock, reserve, times = 10, 0.1, np.linspace(0, 2, 21)
    network = flows.Network(
        arcs={"from": "s", "to": "t", "transit_time": 0, "capacity": 2, "cost": 0, "cost_slope": 1},
        nodes={"node": ["s", "t"], "initial_storage": [stock, reserve], "supply_rate": [0, -1]},
        horizon=times[-1],
    )

    def is_mended(*terms: np.ndarray) -> bool:
        """Whether the steady flow of 1 is extreme after the step whose f is their least."""
        rate = 1 + np.diff(np.min(terms, axis=0)) / np.diff(times)
        flow = {
            "from": "s",
            "to": "t",
            "start": times[:-1],
            "end": times[1:],
            "rate": rate.round(9),
        }
        return flows.is_extreme(network, pd.DataFrame(flow))

    three = times, times[-1] - times, stock - times
    with_four = is_mended(*three, np.full(len(times), reserve))
    proof = Proof(
        is_mended(*three) and not with_four,
        "The function f is the amount that a step sends ahead of time. Example 4.1 spells it out "
        "as the least of four terms. One of them, −φˡ, is the limit on sending later, which a step "
        "never does. Let one arc of capacity 2 and rising cost carry a steady rate of 1 to a node "
        f"that keeps a reserve of {reserve:g}. That term stops the step at {reserve:g}, and leaves "
        "the arc and both stores strictly inside their bounds. Without it, one step gives an "
        "extreme point.",
        "As printed, a step can save less than the theorem says, and leave its path to be treated "
        "again. Dropping the term mends that, and changes nothing in Example 4.1.",
        Weight.NUMBER,
    )
    found = "so in our example" if with_four else "not so on one arc"
    cell = holds(published("flows", "text")["Theorem 4.7, part (ii)"], found, with_four)
    return Finding(
        [cell],
        "We built a network of one arc as a counterexample. Two symbols are merged in our copy's "
        "general formula for f, so we read its terms from Example 4.1.",
        proof=proof,
    )


@claim(
    "Theorems 4.4 and 4.6, Lemmas 7 and 8",
    "A flow is an extreme point exactly if it has no bi-augmenting cycle, and a step of "
    "purification keeps it feasible and changes its cost as predicted.",
)
def extreme_points(evidence: Evidence) -> Finding:
    test = (
        "A cycle is bi-augmenting if flow can be sent round it in both directions. On three flows "
        "in each network, the test of Theorem 4.4 must agree with a search for such cycles in the "
        "time-expanded network. An independent checker must accept the purified flow, at the cost "
        "that its steps predict."
    )
    return _searched(evidence, {"Theorem 4.6": "theorem_4_6", "Lemma 8": "lemma_8"}, test)


@claim(
    "§3.3",
    "If each of its flows is purified, the Descent Algorithm reaches a smaller gap with fewer "
    "intervals in the same number of iterations.",
    own=True,
)
def purified_descent(evidence: Evidence) -> Finding:
    runs = evidence[PURIFIED]["methods"].pivot(index="instance", columns="method")
    logs = [
        np.log(runs[name]["descent-purified"] / runs[name]["descent"])
        for name in ("intervals", "gap")
    ]
    size, gap = (np.exp(mean_interval(each)[1]) for each in logs)
    found = f"at most {size:.2g} times the intervals, and at most {gap:.2g} times the gap"
    cell = holds(published("flows", "text")["purification in Descent"], found, max(size, gap) < 1)
    note = (
        "The paper proposes this and does not run it, so the result is ours. On each network we "
        "divide the intervals and the gap with purification by those without it. The whole "
        "confidence interval for the geometric mean of each ratio must lie below 1. Merely "
        "dropping unused breakpoints would give fewer intervals, but no smaller gap. This is a "
        f"statement about the mean: on {(logs[1] > SAME_NUMBER).sum()} of the {len(runs)} networks "
        f"the gap was larger with purification. {_NETWORKS}"
    )
    return Finding([cell], note, "random")
