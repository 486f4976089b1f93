import re
import warnings
from importlib import import_module
from pathlib import Path

import pandas as pd
import pytest

from repro import InputWarning, maintenance, racing, tables
from repro._support.topics import TOPICS
from repro.papers.testbed import load_testbed
from repro.racing import instances
from repro.runner.fingerprint import _contents

GUIDES = Path(__file__).parents[2] / "book/guides"


def digits(problem):
    return str(_contents(problem)).replace("'-0.0'", "'0.0'")


def one_of_each_family(topic):
    listed = instances.of_paper(load_testbed(topic), "quick", 0)
    by_size = sorted((each.instance for each in listed.values()), key=lambda i: -i.size)
    return {re.sub(r"-[a-z]?[\d.]+", "", i.name) if i.seed else i.name: i for i in by_size}.values()


@pytest.mark.parametrize("topic", TOPICS)
def test_a_written_instance_is_read_as_the_very_same_problem(topic, tmp_path):
    package, schema = import_module(f"repro.{topic}"), import_module(f"repro.{topic}.schema").SCHEMA
    for instance in one_of_each_family(topic):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore" if topic == "pipeline" else "error", InputWarning)
            problem = instance.build()
            tables.write_problem(problem, schema, tmp_path / instance.name)
            assert digits(package.read(tmp_path / instance.name)) == digits(problem), instance.name


@pytest.mark.parametrize("topic", TOPICS)
def test_the_guides_smallest_method_is_feasible(topic):
    text = (GUIDES / f"{topic}.md").read_text(encoding="utf-8")
    exec(re.search(r"```python\n(# mine\.py.*?)```", text, flags=re.S)[1], names := {})
    testbed = load_testbed(topic)
    listed = instances.of_paper(testbed, "quick", 0)
    raced = [listed[name].instance for name in instances.matching(listed, testbed.raced)]
    problem = min(raced, key=lambda instance: instance.size).build()
    assert testbed.check(problem, names["solve"](problem), 1e-6, 0).violations == ()


def test_the_index_marks_a_fitted_instance_and_a_race_keeps_the_mark(tmp_path):
    index = racing.export("flows", tmp_path, only=["example-3.[13]"])
    assert index["fitted"].tolist() == [False, True]
    read = instances.read_problems(load_testbed("flows"), instances.entries(tmp_path, ()))
    assert [problem.is_fitted for problem in read] == [False, True]
    assert (tmp_path / "index.csv").read_bytes().startswith(b"instance,seed,size,objective,bound")


def test_an_export_replaces_only_itself(cli, tmp_path):
    command = "export", "flows", "--only", "example-3.1", "--out"
    assert [cli(*command, tmp_path / "a").code for _ in range(2)] == [0, 0]
    assert cli(*command, tmp_path / "a", "--seed", 1).code == 2
    assert cli(*command, tmp_path).code == 2


@pytest.mark.parametrize(("option", "named"), [("--mps", "only flows"), ("--only=x*", "'x*'")])
def test_what_cannot_be_exported_is_refused_before_anything_is_written(
    cli, tmp_path, option, named
):
    ran = cli("export", "speed", "--out", tmp_path / "a", option)
    assert (ran.code, (tmp_path / "a").exists()) == (2, False)
    assert named in ran.err


@pytest.mark.slow
def test_a_runs_tasks_lead_to_its_instances(cli, tmp_path):
    few = "--set", "groups=3", "--set", "setups=10", "--set", "instances=2"
    assert cli("run", "maintenance.random", "--seed", 5, *few, "--out", tmp_path).code == 0
    tasks = pd.read_csv(tmp_path / "maintenance/random/tasks.csv")
    names = tasks["instance_names"][0].split()
    index = racing.export("maintenance", tmp_path / "fleets", seed=5, only=names)
    for row in index.itertuples():
        fleet = maintenance.read(tmp_path / "fleets" / row.instance)
        drawn = maintenance.instances.random_fleet(3, 10, tasks["seed"][0], number=row.Index + 1)
        assert digits(fleet) == digits(drawn)
    assert index["seed"].tolist() == [tasks["seed"][0]] * 2
