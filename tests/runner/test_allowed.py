import json
from dataclasses import replace

import numpy as np
import pytest

from repro import InputError
from repro._support.topics import TOPICS
from repro.papers.paper import load_paper
from repro.runner import Experiment, Number, OneOf, Whole
from repro.runner.allowed import Allowed

EXPERIMENTS = [experiment for topic in TOPICS for experiment in load_paper(topic).runnable]
TOY = Experiment(
    "toy.settings",
    "",
    print,
    quick={"count": 3, "sizes": (2, 4), "share": 0.5, "nets": ("a",), "runs": (1,), "far": (1,)},
    full={"extra": 0},
    allowed={
        "sizes": Whole(2, rising=True),
        "share": Number(most=1),
        "nets": OneOf(("a", "b", "c")),
        "runs": Whole(each="nets"),
        "far": Whole(each="nets", order=("a", "b", "c")),
        "extra": Whole(0),
    },
)


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"count": 0}, "count: expected a whole number of at least 1, got 0"),
        ({"count": 2.5}, "got 2.5"),
        ({"count": True}, "got True"),
        ({"count": "3"}, "got '3'"),
        ({"count": [1, 2]}, "count: it takes one value"),
        ({"cuont": 1}, "did you mean 'count'"),
        ({"sizes": []}, "at least one value"),
        ({"sizes": [4, 2]}, "larger than the one before"),
        ({"share": 0}, "above 0 and at most 1"),
        ({"share": float("nan")}, "got nan"),
        ({"nets": ["z"]}, "choose from a, b, c"),
        ({"nets": []}, "nets: it needs at least one value"),
        ({"nets": ["a", "a"]}, "'a' is given more than once"),
        ({"nets": ["a", "b"], "far": [1, 1]}, "runs: it needs a value for each of a, b, and has 1"),
        ({"nets": ["c"]}, "far: it needs a value for each of a, b, c, and has 1"),
    ],
)
def test_a_wrong_value_is_refused_by_name(changes, said):
    with pytest.raises(InputError, match=r"^toy\.settings, ") as refused:
        TOY.job("quick", changes=changes)
    assert said in str(refused.value)


def test_values_from_python_are_stored_plainly():
    changes = {"sizes": np.arange(2, 4), "count": np.int64(2), "nets": "b", "far": [1, 1]}
    identity = TOY.job("quick", np.int64(1), changes | {"extra": 0}).settings
    assert json.dumps(identity["sizes"] + identity["nets"]) == '[2, 3, "b"]'
    with pytest.raises(InputError, match="seed must be a whole number"):
        TOY.job("quick", 0.5)


@pytest.mark.parametrize("experiment", EXPERIMENTS, ids=lambda experiment: experiment.id)
def test_every_setting_has_a_rule_that_leaves_the_job_as_it_is(experiment):
    assert set(experiment.allowed) <= set(experiment.usual)
    assert all(type(rule) is not Allowed for rule in experiment.rules.values())
    assert experiment.job("quick").settings == experiment.quick
    assert experiment.job("full").settings == {**experiment.quick, **experiment.full}
    anything = dict.fromkeys(experiment.usual, Allowed(repeats=True))
    assert (
        replace(experiment, allowed=anything).job("full").identity
        == experiment.job("full").identity
    )
    for name in experiment.usual:
        with pytest.raises(InputError, match=name):
            experiment.job("full", changes={name: -1})


@pytest.mark.parametrize(
    ("experiment", "change", "said"),
    [
        ("maintenance.random", "setups=1,000", "write 1000 for 1,000"),
        ("maintenance.random", "instances=1,500", "it takes one value"),
        ("maintenance.stress", "tolerances=0,01", "0.01 for 0,01"),
        ("maintenance.stress", "tolerances=0,5", "above 0"),
        ("speed.objectives", "nodes=10,10", "more than once"),
        ("speed.objectives", "nodes=0", "at least 2"),
        ("speed.objectives", "nodes=10,", "expected a number"),
        ("speed.objectives", "instances=inf", "whole number"),
        ("containers.p1", "methods=spel", "did you mean 'spell'"),
        ("containers.pilot", "networks=P2", "a value for each of P1, P2"),
    ],
)
def test_the_command_refuses_it(cli, experiment, change, said):
    ran = cli("run", experiment, "--set", change, "--list")
    assert ran.code == 2
    assert said in ran.err


def test_the_command_says_how_it_read_a_doubtful_list(cli):
    ran = cli("run", "maintenance.random", "--set", "setups=1,500", "--list")
    assert (ran.code, "setups=1,500" in ran.out.split()) == (0, True)
    assert "the values 1 and 500" in ran.err
    assert cli("run", "containers.p1", "--set", "block=0", "--list").code == 0
    assert "setups=12.5" in cli("run", "maintenance.random", "--set", "setups=12.5", "--list").out
