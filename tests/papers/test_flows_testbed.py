"""The flow networks that are exported, and their linear programs."""

import highspy
import numpy as np
import pandas as pd
import pytest

from repro import InputError, flows
from repro.flows.instances import EXAMPLES, example, random_network
from repro.papers.flows.experiments import OPTIMA, PURIFIED, RANDOM, THEORY
from repro.papers.flows.printed import compared, printed_table
from repro.papers.flows.testbed import TESTBED
from tests.flows.networks import odd_network


def solved_from_file(program, folder):
    """The optimal value of a program, and its columns, as HiGHS finds them from its file."""
    program.model.write_mps(path := folder / f"{program.name}.mps", [program.about])
    highs = highspy.Highs()
    highs.silent()
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    assert highs.getObjectiveValue() == pytest.approx(program.objective, rel=1e-9)
    return highs.getObjectiveValue(), np.array(highs.getSolution().col_value)


@pytest.mark.parametrize("number", EXAMPLES)
def test_highs_solves_the_written_programs_to_the_printed_bounds(number, tmp_path):
    network, rows = example(number), []
    for n in range(1, 6):
        intervals = int(printed_table(number)[f"UD, {n}", "# BP"].value)
        programs = TESTBED.programs(network, intervals, 0)
        rows.append([n, *(solved_from_file(each, tmp_path)[0] for each in programs)])
    cells = compared(number, "UD", pd.DataFrame(rows, columns=["n", "DP", "AP"]), ["DP", "AP"])
    assert len(cells) == 10
    assert all(cell.agrees for cell in cells)


@pytest.mark.parametrize("degree", [1, 3])
def test_the_columns_of_a_program_are_a_flow_as_its_comment_says(degree, tmp_path):
    network = random_network(8, 24, 0, varying=True, degree=degree)
    upper, lower = TESTBED.programs(network, 15, 0)
    assert "from 0 to 10 into 20 equal intervals" in upper.about
    cost, columns = solved_from_file(upper, tmp_path)
    table = pd.DataFrame(network.arc_names.repeat(20))
    table["start"] = np.tile(np.arange(20) / 2, len(network.tail))
    table = table.assign(end=table.start + 0.5, rate=columns[: len(table)] / 0.5)
    report = flows.check(network, {"flows": table})
    assert report
    assert report.objective == pytest.approx(cost, rel=1e-9)
    assert solved_from_file(lower, tmp_path)[0] < flows.solve(network, iterations=5).bound


def test_an_uneven_partition_is_listed_and_a_huge_one_refused(tmp_path):
    for program in TESTBED.programs(odd_network("uneven starts", 0), 1, 0):
        assert "the breakpoints 0, 0." in program.about
        solved_from_file(program, tmp_path)
    with pytest.raises(InputError, match="choose at most 81920"):
        list(TESTBED.programs(example("3.1"), 10**6, 0))


@pytest.mark.parametrize("experiment", [RANDOM, PURIFIED, THEORY], ids=lambda each: each.name)
def test_the_instances_are_those_that_the_experiment_draws(experiment, monkeypatch):
    def contents(network):
        return str([network.arcs.tolist(), network.nodes.tolist(), network.horizon])

    def spy(*arguments, **options):
        drawn.append(random_network(*arguments, **options))
        return drawn[-1]

    task, drawn = experiment.job("quick", seed=1).tasks[1], []
    instances = TESTBED.drawn[experiment](task)
    exported = [instance.build() for instance in instances]
    monkeypatch.setattr("repro.papers.flows.experiments.random_network", spy)
    experiment.run(task)
    assert list(map(contents, exported)) == list(map(contents, drawn))
    assert {(each.size, each.seed) for each in instances} == {(len(drawn[0].node_names), task.seed)}


def test_each_example_has_its_size_and_the_optimum_of_its_experiment():
    for task in OPTIMA.job("quick").tasks:
        (instance,) = TESTBED.drawn[OPTIMA](task)
        network = instance.build()
        assert instance.size == len(network.node_names)
        found = TESTBED.reference(network, None, 0).objective
        assert found == OPTIMA.run(task)["optima"].objective.item()
