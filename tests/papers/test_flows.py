"""The tests that the flows paper's claims rest on must be able to say no."""

import ast
from pathlib import Path

import numpy as np
import pytest

from repro import InputError, flows
from repro.flows.instances import example, random_network
from repro.papers.flows.counterexamples import converges, has_one_optimum, is_valid
from repro.papers.flows.runs import first_partition, possible_epsilons, removal_rows, with_arc
from tests.flows.networks import one_arc


@pytest.mark.parametrize(
    ("arcs", "single"),
    [
        ({"cost_slope": 1}, True),
        ({"cost_slope": 0}, False),
        ({"cost_slope": 1, "name": ["one", "other"], "capacity": 0.75}, False),
    ],
)
def test_a_tie_in_time_or_between_arcs_is_found(arcs, single):
    assert has_one_optimum(first_partition(one_arc(arcs))) == single


def test_a_partition_that_lacks_a_shifted_breakpoint_is_not_valid():
    times = np.arange(0, 11, 2)
    assert is_valid(example("3.1"), times)
    assert not is_valid(example("3.1"), np.sort([*times, 1, 3]))


def test_the_ties_of_ap_allow_a_range_of_steps():
    assert possible_epsilons(first_partition(example("3.2"))) == pytest.approx((2 / 13, 0.4))


def test_the_printed_early_removal_delays_table_2_by_one_row():
    printed, skipped = (removal_rows(example("3.2"), 0.5, early) for early in (True, False))
    assert printed.gap.tolist()[1:] == skipped.gap.tolist()[:-1]


def test_an_arc_is_found_by_its_numbers_too_or_refused_by_name():
    assert with_arc(example("3.1"), (1, 2), capacity=9).arcs["capacity"][0] == 9
    with pytest.raises(InputError, match=r"no arc \(4, 1\); choose from \(1, 2\), \(1, 3\)"):
        with_arc(example("3.1"), (4, 1), capacity=9)


def test_the_method_adr_is_the_one_in_the_tables():
    history = flows.solve(example("3.1"), "adr", iterations=5).tables["iterations"]
    assert history.intervals.tolist() == [5, 10, 15, 15, 20]


@pytest.mark.parametrize(
    "claim", ["optimum-3-1", "pieces", "purification-costs", "purification-working"]
)
def test_a_proof_has_the_data_of_example_3_1(claim):
    proof = Path(__file__).parents[2] / "book" / "proofs" / f"flows.{claim}.py"
    stated, network = {}, example("3.1")
    for node in ast.parse(proof.read_bytes()).body:
        if isinstance(node, ast.Assign) and (names := ast.unparse(node.targets[0])).isupper():
            value, names = ast.literal_eval(node.value), names.strip("()").split(", ")
            stated |= dict(zip(names, value if len(names) > 1 else [value], strict=True))
    assert {(str(i), str(j), *map(float, data)) for (i, j), data in stated["ARCS"].items()} == set(
        network.arcs[["from", "to", "cost", "cost_slope", "capacity"]].tolist()
    )
    assert set(network.arcs["transit_time"]) == {stated["TRANSIT"]}
    if "STOCK" in stated:
        stock = network.nodes["initial_storage"].sum()
        assert (stated["STOCK"], stated["HORIZON"]) == (stock, network.horizon)


@pytest.mark.parametrize("seed", [298142738, 1283769920])
def test_slow_convergence_is_not_taken_for_a_stall(seed):
    """ADR needs 37 and 31 iterations on these networks."""
    assert all(converges(random_network(5, 15, seed, horizon=6)).values())
