"""The check of a flow that is given by its table alone."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from repro import InputError, flows, tables
from repro.flows.instances import example, random_network
from tests.flows.networks import KINDS, edited, odd_network, one_arc, with_shipment

CASES = Path(__file__).parents[1] / "cases" / "flows"
NETWORK = one_arc()
STEPS = one_arc(nodes={"supply_rate": [0, 0, -1]}, time="discrete")
PARALLEL = one_arc({"name": ["road", "rail"], "cost": [1, 3]})
UNIX_TIME = 1.7e9


def sent(*rows, **columns):
    """An answer with rows of start, end and rate, by default on the arc from a to b."""
    table = pd.DataFrame(rows, columns=["start", "end", "rate"])
    return {"flows": table.assign(**{"from": "a", "to": "b"} | columns)}


def changed(plan, change):
    table = plan.tables["flows"]
    return {"flows": table.assign(**{c: change(table[c]) for c in ("start", "end", "rate")})}


def assert_passes(network, answer, objective):
    report = flows.check(network, answer)
    assert report.violations == ()
    assert report.objective == pytest.approx(objective, rel=1e-8)


@pytest.mark.parametrize("kind", KINDS)
def test_our_answers_pass_as_they_are_and_rounded(kind):
    network = odd_network(kind, 1)
    plan = flows.solve(network, certify=False)
    assert_passes(network, plan.tables, plan.objective)
    assert flows.check(network, plan, tolerance=0)
    rounded = changed(plan, lambda cells: [float(f"{cell:.3g}") for cell in cells])
    report = flows.check(network, rounded, tolerance=0.01)
    # A wide arc takes all its flow in a burst, of which rounded times leave nothing.
    assert "start and end are equal" in report.notes[-1] if kind == "wide arcs" else report


@pytest.mark.parametrize("method", flows.METHODS)
def test_every_method_passes_also_with_errors_within_the_tolerance(method):
    network, rng = random_network(5, 12, 3, 6), np.random.default_rng(0)
    plan = flows.solve(network, method, iterations=3, certify=False)
    assert_passes(network, plan.tables, plan.objective)
    noisy = changed(plan, lambda cells: cells * rng.uniform(1 - 1e-6, 1 + 1e-6, len(cells)))
    assert flows.check(network, noisy)
    assert not flows.check(network, noisy, tolerance=1e-8)


@pytest.mark.parametrize("form", ["folder", "plan.xlsx", "plan.json"])
@pytest.mark.parametrize(
    "network",
    [
        one_arc({"from": "=1+1", "to": "007"}, {"node": ["=1+1", "007", "007"]}),
        one_arc(nodes={"supply_rate": 0}),
        PARALLEL,
        STEPS,
        flows.read(CASES / "burst-fails-own-check"),
    ],
    ids=["odd names", "no flow", "parallel arcs", "discrete", "a burst"],
)
def test_a_written_answer_passes(network, form, tmp_path):
    plan, path = flows.solve(network, certify=False), tmp_path / form
    if path.suffix == ".json":
        path.write_text(json.dumps({"tables": {"flows": plan.tables["flows"].to_dict("records")}}))
    else:
        tables.write(plan.tables, path)
    assert_passes(network, path, plan.objective)


@pytest.mark.parametrize("time", ["continuous", "discrete"])
def test_the_cost_is_that_of_a_plain_simulation(time):
    network = edited(random_network(5, 12, 2, 6, varying=True, degree=3), time=time)
    rng, step = np.random.default_rng(0), 1 if network.discrete else 0.01
    times = np.arange(round((network.horizon + network.discrete) / step)) * step
    # In continuous time, each short step is charged at its middle.
    at = times + step / 2 * (not network.discrete)

    def in_force(table, rows):
        return table[rows[np.searchsorted(table["start"][rows], at, "right") - 1]]

    nodes = np.array([in_force(network.nodes, rows) for rows in network.node_rows])
    gain, cost, table = nodes["supply_rate"] * step, 0.0, []
    for arc in rng.integers(len(network.tail), size=20):
        first, last = np.sort(rng.choice(round(4 / step), 2, replace=False))
        rate, rows = rng.random(), in_force(network.arcs, network.arc_rows[arc])
        table.append((*network.arc_names[arc].tolist(), times[first], times[last], rate))
        for k in range(first, last):
            terms = rows[k][["cost_t3", "cost_t2", "cost_slope", "cost"]].tolist()
            cost += np.polyval(terms, at[k]) * rate * step
            gain[network.tail[arc], k] -= rate * step
            gain[network.head[arc], k + round(rows[k]["transit_time"] / step)] += rate * step
    stored = nodes["initial_storage"][:, :1] + gain.cumsum(axis=1)
    stored -= gain if network.discrete else gain / 2
    cost += (stored * nodes["storage_cost"]).sum() * step
    answer = pd.DataFrame(table, columns=["from", "to", "name", "start", "end", "rate"])
    report = flows.check(network, {"flows": answer})
    assert report.objective == pytest.approx(cost, rel=1e-6)
    assert "their rates were added" in report.notes[1]


@pytest.mark.parametrize(
    ("network", "answer", "violations"),
    [
        (NETWORK, sent((0, 1, 1), (0.5, 1.5, 0.5), (2, 2.5, 1)), [
            "arc a to b carries more than its capacity of 1 from time 0.5 to 1, by 0.25 in all"]),
        (NETWORK, sent((0, 0.5, 1.5), (1, 2, 1.25)), [
            "arc a to b carries more than its capacity of 1 from time 0 to 0.5, by 0.25 in all",
            "arc a to b carries more than its capacity of 1 from time 1 to 2, by 0.25 in all"]),
        (NETWORK, sent((0, 1, 1), (1, 1.5, -0.5), (1.5, 2.75, 1)), [
            "arc a to b carries a negative flow from time 1 to 1.5, of 0.25 in all"]),
        (NETWORK, sent((-0.5, 1.5, 1)), [
            "arc a to b carries flow before time 0: 0.5 enters it from time -0.5 to 0"]),
        (NETWORK, sent((0, 2, 1), (7, 8, 0.5)), [
            "arc a to b carries flow that arrives after the horizon: 0.5 enters it from time 7 to 8"
        ]),
        (NETWORK, sent((1.5, 3.5, 1)), [
            "arc a to b carries flow that arrives after the horizon: 0.5 enters it from time 3 to "
            "3.5",
            "node b has sent or used more than it has received, by 0.5 at time 4"]),
        (NETWORK, sent((0, 2.25, 1)), [
            "node a has sent or used more than it has received, by 0.25 at time 2.25"]),
        (NETWORK, sent(), ["node b has sent or used more than it has received, by 2 at time 4"]),
        (edited(NETWORK, nodes={"storage_capacity": [2, 1.5, 1.5]}), sent((0, 2, 1)), [
            "node b stores more than its limit, by 0.5 at time 3"]),
        (PARALLEL, sent((0, 1, 2), name="rail"), [
            "arc a to b (rail) carries more than its capacity of 1 from time 0 to 1, by 1 in all"]),
        (STEPS, {"flows": {"from": "a", "to": "b", "step": [1], "amount": 2}}, [
            "arc a to b carries more than its capacity of 1 at step 1, by 1 in all"]),
        (STEPS, sent((3, 5, 1)), [
            "arc a to b carries flow that arrives after the horizon: 1 enters it at step 4",
            "node b has sent or used more than it has received, by 1 after step 3"]),
        (STEPS, sent((0, 2.5, 0.8)), ["arc a to b has a row at time 2.5, which is no whole step"]),
    ],
)  # fmt: skip
def test_each_violation_has_its_place_and_size(network, answer, violations):
    assert list(flows.check(network, answer).violations) == violations


def test_every_violation_is_listed():
    answer = sent(*((start, start + 0.02, 2) for start in np.arange(50) * 0.04))
    assert len(flows.check(NETWORK, answer).violations) == 50


def test_only_the_decisions_are_believed():
    answer = sent((0, 2, 1), amount="plenty") | {"storage": [{"node": "z"}], "objective": 0}
    assert_passes(NETWORK, answer, 2)


def test_an_arc_without_a_parallel_one_needs_no_name():
    assert_passes(one_arc({"name": "road"}), sent((0, 2, 1)), 2)


def test_the_traces_that_a_solver_leaves_on_idle_arcs_pass():
    network = example("3.3")
    traces = pd.DataFrame(network.arc_names).assign(start=0, end=30, rate=-1e-9)
    table = pd.concat([flows.solve(network, "uniform", iterations=1).tables["flows"], traces])
    assert flows.check(network, {"flows": table})
    assert not flows.check(network, {"flows": table}, tolerance=0)


@pytest.mark.parametrize(("origin", "unit"), [(0, 1), (0, 1e-9), (0, 1e9), (UNIX_TIME, 1)])
def test_a_small_cheat_fails_whatever_the_units_and_the_clock(origin, unit):
    nodes = {"start": [0, 0, origin + 3], "initial_storage": [2 * unit, 0, 0]}
    nodes["supply_rate"] = [0, 0, -2 * unit]
    network = with_shipment(one_arc({"capacity": unit}, nodes, horizon=origin + 4), 1e12 * unit)
    huge = sent((origin, origin + 1, 1e12 * unit), **{"from": "S", "to": "D"})["flows"]

    def verdict(start, end, rate):
        own = sent((origin + start, origin + end, rate * unit))["flows"]
        return str(flows.check(network, {"flows": pd.concat([own, huge])}))

    assert verdict(0, 2, 1) == "every condition holds"
    assert "node b has sent or used more" in verdict(0, 2, 0.999)
    assert "more than its capacity" in verdict(0, 2 / 1.001, 1.001)
    assert "arrives after the horizon" in verdict(1.002, 3.002, 1)


def test_a_huge_shipment_excuses_nothing_earlier_at_the_same_node():
    nodes = {"start": [0, 0, 3], "initial_storage": [2e9, 0, 0], "supply_rate": [0, -1, -1e9]}
    network = one_arc({"capacity": np.inf, "transit_time": 0}, nodes)
    assert flows.check(network, sent((0, 3, 1), (3, 4, 1e9)))
    assert "by 1 at time 1" in str(flows.check(network, sent((1, 2, 3), (3, 4, 1e9))))


@pytest.mark.parametrize("length", [1e-9, 1e-13, 1e-15])
def test_a_burst_hides_no_fault(length):
    def burst(start, amount):
        return sent((start, start + length, amount / (start + length - start)))

    assert "more than its capacity" in str(flows.check(NETWORK, burst(0, 2)))
    wide = one_arc({"capacity": np.inf})
    assert_passes(wide, burst(0, 2), 2)
    assert "node b has sent or used more" in str(flows.check(wide, burst(0, 1.99)))
    assert "node b has sent or used more" in str(flows.check(wide, burst(2.5, 2)))


def test_rows_that_cancel_or_send_nothing_do_not_widen_the_tolerance():
    report = flows.check(NETWORK, sent((2, 3, 1e12), (2, 3, -1e12), (1, 1, 1e12), (0, 1.99, 1)))
    assert str(report) == "node b has sent or used more than it has received, by 0.01 at time 4"
    assert "1 row whose start and end are equal" in report.notes[-1]


@pytest.mark.parametrize(
    ("network", "text", "message"),
    [
        (NETWORK, "from,to,start,end,rate\nb,a,0,2,1", "row 2, column from: .* from 'b' to 'a'"),
        (PARALLEL, "from,to,start,end,rate\na,b,0,2,1", "row 2, column name: 2 arcs .* road, rail"),
        (PARALLEL, "from,to,name,start,end,rate\na,b,rial,0,2,1", "did you mean 'rail'"),
        (NETWORK, "from,to,name,start,end,rate\na,b,road,0,2,1", "has no name"),
        (NETWORK, "from,to,start,end,rate\na,b,0,1,1\na,b,2,1,1", "row 3, column end: is before"),
        (NETWORK, "from,to,start,end,rate\na,b,0,2,fast", "row 2, column rate"),
        (NETWORK, "from,to,start,end,rate\na,b,0,2,", "row 2, column rate"),
        (NETWORK, "from,to,start,end,rate\na,b,0,2,1e300", "row 2, column rate"),
        (NETWORK, "from,to,start,end,amount\na,b,0,2,2", "column rate: the column is missing"),
        (NETWORK, "from,to,step,amount\na,b,0,2", "column start: the column is missing"),
        (STEPS, "from,to,amount\na,b,2", "column step: the column is missing"),
        (STEPS, "from,to,step,amount\na,b,first,2", "row 2, column step"),
        (STEPS, "from,to,start,end,rate\na,b,0,2,fast", "row 2, column rate"),
    ],
)
def test_bad_input_is_named_by_file_row_and_column(network, text, message, tmp_path):
    (path := tmp_path / "flows.csv").write_text(text)
    with pytest.raises(InputError, match=f"flows.csv.*{message}"):
        flows.check(network, path)
