"""The paper's figures and ours, by name, each with its caption."""

from functools import partial

import pandas as pd
from matplotlib.figure import Figure

from repro import flows
from repro.flows.instances import EXAMPLES, example
from repro.papers.evidence import Evidence
from repro.papers.exhibits import Illustration
from repro.papers.flows import figures, tables
from repro.papers.flows.benchmark import BENCHMARK
from repro.papers.flows.claims_optima import optimum
from repro.papers.flows.fits import network_of
from repro.papers.flows.runs import uniform_rows
from repro.papers.flows.worked import example_4_1, first_patch
from repro.runner import remembered

_OPTIMA_SEEN = {
    "3.1": "Each of the five arcs is used in one block of time.",
    "3.2": "Four arcs carry flow, and they start and stop at times that are not whole numbers.",
    "3.3": "Flow moves from the left of the network to node 11, and is stored there.",
}


@remembered
def _optimal_plan(number: str) -> flows.Plan:
    return flows.solve(network_of(number))


def _optimal_flow(number: str, _: Evidence) -> Figure:
    return figures.draw_optimum(network_of(number), _optimal_plan(number))


def _optimal_rates(number: str, _: Evidence) -> pd.DataFrame:
    return _optimal_plan(number).tables["flows"].copy()


def _gaps(evidence: Evidence) -> Figure:
    return figures.draw_gaps({number: tables.rows_of(number, evidence) for number in EXAMPLES})


def _bounds(evidence: Evidence) -> Figure:
    return figures.draw_bounds(uniform_rows(example("3.1")), float(optimum(evidence, "3.1")))


def _methods(_: Evidence) -> Figure:
    solve = partial(flows.solve, example("3.2"), iterations=7, gap=1e-9)
    return figures.draw_methods({method: solve(method) for method in flows.METHODS})


ILLUSTRATIONS = [
    Illustration(
        "figure-1",
        lambda _: figures.draw_patch(first_patch(example("3.2"))),
        "Figure 1. Patching, on one arc and one interval of time. The patched flow follows the "
        "flow of AP(P) near both ends of the interval, and the current flow in between. The "
        "paper's figure is a sketch; ours is the first step of the Descent Algorithm on Example "
        "3.2.",
        "Three step functions: a constant rate, a rate that steps up to it at the midpoint, and "
        "the patched rate, which steps up sooner.",
    ),
    Illustration(
        "figure-2",
        lambda _: figures.draw_network(network_of("3.1")),
        "Figure 2. The network of Examples 3.1 and 3.2. Each arc shows the cost of a unit that "
        "enters it at time t, and its capacity a. The blue node holds the goods, and the orange "
        "one needs them.",
        "Four nodes in a diamond. Node 1 sends to 2 and 3, node 2 to 3 and 4, and node 3 to 4.",
        lambda _: tables.arc_data(network_of("3.1")),
    ),
    Illustration(
        "figure-3",
        lambda _: figures.draw_network(network_of("3.3")),
        "Figure 3. The network of Example 3.3, with each arc's cost at time t, its capacity a and "
        "its transit time λ. The blue nodes supply, and the orange one has the demand. The two "
        "costs in red are not in our copy of the paper.",
        "Twelve nodes in three rows, with arcs that lead from the left towards node 11.",
        lambda _: tables.arc_data(network_of("3.3")),
    ),
    *(
        Illustration(
            f"optimal-flow-{number.replace('.', '-')}",
            partial(_optimal_flow, number),
            f"The optimal flow of Example {number}. A bar shows when flow enters an arc, and the "
            "number in it is the rate. Arcs that are never used are left out.",
            f"Bars of flow over time, above lines for the storage at the nodes. {seen}",
            partial(_optimal_rates, number),
        )
        for number, seen in _OPTIMA_SEEN.items()
    ),
    Illustration(
        "bounds",
        _bounds,
        "The upper and the lower bound on Example 3.1, as every interval is halved again and "
        "again.",
        "An upper bound falls and a lower bound rises towards the optimum.",
    ),
    Illustration(
        "gaps",
        _gaps,
        "Tables 1 to 3 as curves: the gap that each algorithm leaves, against the intervals that "
        "it uses. Lower and further left is better. Our values are solid, and the printed ones "
        "dotted.",
        "The gap against the number of intervals for three algorithms on three examples. ADR "
        "reaches a small gap with the fewest intervals.",
    ),
    Illustration(
        "descent-rounding",
        lambda evidence: figures.draw_descent_counts(tables.descent_counts(evidence)),
        "The breakpoints of the Descent Algorithm's flow. Both of our lines count the very same "
        "flows. They differ only in whether two rates must agree to the last bit to count as "
        "equal.",
        "On each example the printed count and our count to the last bit rise steeply, while our "
        "count with a tolerance stays at ten or below.",
    ),
    Illustration(
        "purification",
        lambda _: figures.draw_purification(*example_4_1()[1:]),
        "Example 4.1. The three arcs whose flow purification changes.",
        "Low rates that lasted long become higher rates that last a shorter time.",
    ),
    Illustration(
        "optimum",
        lambda _: flows.plot(example("3.2"), _optimal_plan("3.2")),
        "What flows.plot draws for Example 3.2: the network at three moments, the optimal flow, "
        "its storage, and the gap as our method closed it.",
        "The network at three moments, bands that show each arc's rate over time, lines for the "
        "storage at the nodes, and a gap that falls to rounding error.",
        partial(_optimal_rates, "3.2"),
    ),
    Illustration(
        "methods",
        _methods,
        "Every method on Example 3.2: the relative gap after each iteration, and the intervals "
        "that it took. One iteration of exact is several rounds. A closed gap is drawn at 10⁻¹².",
        "The gap of exact closes, and the others fall steadily. The partitions of uniform and "
        "descent grow exponentially, and the others stay small.",
    ),
    Illustration(
        "scaling",
        lambda evidence: figures.draw_scaling(evidence.full(BENCHMARK.experiment)["size"]),
        "The time to solve random networks with three arcs for each node, and the gap that was "
        "proven. Each point is the median of three networks, and both methods have warm starts. "
        "From 300 nodes, Uniform Discretization stops at its limit on size.",
        "The method exact reaches each gap that is asked for, at a time that grows faster than the "
        "size. Uniform is slower to 1e-6, and stops short of it on the largest networks.",
    ),
]
