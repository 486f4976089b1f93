"""The claims of §4 and §5: the theorem, its corollary and the five propositions."""

from collections.abc import Callable

import pandas as pd

from repro import speed
from repro.ledger import Finding, Proof, Weight, always, claim, holds, published
from repro.papers.evidence import Evidence
from repro.papers.speed.experiments import THEORY
from repro.papers.speed.theory import idle_route, is_optimal_at
from repro.solution import OPTIMALITY_GAP
from repro.speed.published.algorithm_1_divide_and_conquer import algorithm_1

# A cost is flat at its minimum, so a solver's speeds err by the root of its error in cost.
_SPEED_TOLERANCE = OPTIMALITY_GAP**0.5


_SEARCH = (
    "We search for a counterexample among random routes of six stops with quadratic costs, on "
    "which ships both wait and reach their speed limit."
)


def _searched(
    evidence: Evidence, statement: str, held: Callable[[pd.DataFrame], pd.Series], note: str
) -> Finding:
    """The outcome of the search for a counterexample to one statement.

    Args:
        evidence: Holds the trials, with a row for each route.
        statement: The statement's name in the paper.
        held: From those rows, whether it held on each route.
        note: What was asked of each route, in words.
    """
    routes = evidence[THEORY]["routes"]
    cell = always(published("speed", "text")[statement], held(routes), "routes")
    return Finding([cell], f"{_SEARCH} {note}", "random")


@claim("Proposition 1", "The problem can be written in the times alone, without the speeds.")
def proposition_1(evidence: Evidence) -> Finding:
    note = (
        "CVXPY solves model (1), which has speeds and times. Its times must have the same cost in "
        "model (2), which has only times, to a relative 1e-6. The test of Theorem 1 goes from "
        "model (2) back to model (1)."
    )
    return _searched(
        evidence, "Proposition 1", lambda r: r.reformulation_error <= OPTIMALITY_GAP, note
    )


@claim(
    "Proposition 2", "In an optimal plan, a ship waits only after sailing at its cheapest speed."
)
def proposition_2(evidence: Evidence) -> Finding:
    note = (
        "The proposition gives each speed from the times at the two ends of its leg. Applied to "
        "CVXPY's optimal times, it must give CVXPY's own speeds, to 0.1%."
    )
    return _searched(evidence, "Proposition 2", lambda r: r.speed_error <= _SPEED_TOLERANCE, note)


@claim(
    "Proposition 3",
    "If a stop misses its window by most in the relaxation, every optimal plan serves it at the "
    "end of the window that it missed.",
)
def proposition_3(_: Evidence) -> Finding:
    route = idle_route()
    times, (step, *_later) = algorithm_1(route)
    pinned, other = times[1], (route.earliest[1] + route.latest[1]) / 2
    both_optimal = step.pinned == 1 and all(is_optimal_at(route, 1, t) for t in (pinned, other))
    proof = Proof(
        both_optimal,
        "Take two legs of length 100 with the speed limit 20 and the cost (v − 10)² + 1, and the "
        "windows [0, 0], [20, 30] and [100, 100]. The relaxation serves the second stop at "
        f"{step.times[1]:.0f}, which is too early, so the proposition says that every optimal plan "
        f"serves it at {pinned:.0f}. But serving it at {other:.0f} costs the same "
        f"{speed.solve(route).objective:.0f}, which is the least that any plan can cost.",
        "The proposition is false as stated, but Algorithm 1 is not affected. It is enough to read "
        "“some optimal solution” for “any”, and that is all that the proof of Theorem 1 needs.",
        Weight.NUMBER,
    )
    found = f"optima at {pinned:.0f} and at {other:.0f}" if both_optimal else "no second optimum"
    cell = holds(published("speed", "text")["Proposition 3"], found, not both_optimal)
    note = (
        "A ship that has time to spare can wait at any stop for nothing, so the optimal times need "
        "not be unique. We give a route of three stops on which that happens."
    )
    return Finding([cell], note, proof=proof)


@claim("Theorem 1", "Algorithm 1 finds an optimal plan.")
def theorem_1(evidence: Evidence) -> Finding:
    routes = evidence[THEORY]["routes"]
    note = (
        "The theorem assumes exact relaxations, so here the bisections run almost to the precision "
        "of a float. The plan of Algorithm 1 must be feasible, and meet CVXPY's cost to a relative "
        f"1e-6. The ship waits on {routes.waits.sum()} of the routes, and reaches its limit on "
        f"{routes.at_limit.sum()}."
    )
    return _searched(
        evidence,
        "Theorem 1",
        lambda r: r.algorithm_feasible & (r.algorithm_error <= OPTIMALITY_GAP),
        note,
    )


@claim("Corollary 1", "If a route is feasible, so is every relaxation that Algorithm 1 solves.")
def corollary_1(evidence: Evidence) -> Finding:
    note = (
        "Each relaxation must have enough time for its legs at full speed. We ask the same of the "
        "subproblems that have a single leg, since that is where pinning the wrong stop would show."
    )
    return _searched(evidence, "Corollary 1", lambda r: r.subproblems_feasible, note)


@claim(
    "Proposition 4",
    "A leg's cost is strictly convex in the time that it is given, until the ship waits, and "
    "constant from there on.",
)
def proposition_4(evidence: Evidence) -> Finding:
    note = (
        "We tabulate every leg's cost on both sides of the time that it takes at its cheapest "
        "speed. Before that time the slopes must be negative and strictly rising. The constant "
        "part follows from the paper's definition (3), so it is the first part that is on trial."
    )
    return _searched(evidence, "Proposition 4", lambda r: r.convex_in_time, note)


@claim("Proposition 5", "One price of time, within a known range, solves each relaxation.")
def proposition_5(evidence: Evidence) -> Finding:
    note = (
        "The price of time is the Lagrange multiplier of the relaxation's budget of time. As it "
        "rises through the range, the voyage's length must fall strictly, from its length at the "
        "cheapest speeds to its length at the speed limits. Each budget between the two then has "
        "exactly one price. CVXPY must also find a price of 0 for a budget 2% above the longer of "
        "the two, and a positive price for a budget 2% below it."
    )
    return _searched(
        evidence,
        "Proposition 5",
        lambda r: r.time_falls_with_price & r.free_only_with_time_to_spare,
        note,
    )
