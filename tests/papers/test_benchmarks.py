"""The benchmarks' measurements, the races to equal cost, and the page that shows them."""

import re
from itertools import islice

import numpy as np
import pandas as pd
import pytest

from repro._support.topics import TOPICS
from repro.containers import instances
from repro.containers.model import scenarios
from repro.containers.peers.compact_extensive_form import compact_extensive_form
from repro.containers.peers.extensive_form import extensive_form
from repro.containers.two_stage.stages import Stages
from repro.papers.benchmark import Baseline, Growth, Measurement, SpeedUp, headlines
from repro.papers.containers import benchmark, equal_cost
from repro.papers.containers.experiments import Stop
from repro.runner import Task
from repro.site import benchmark_parts, benchmark_tables
from repro.site.stored_parts import BOOK

PEER = Baseline("Simplex", "a general solver")
PAPER = Baseline("Algorithm 1", "the paper's method", of_paper=True)
FOUND = [
    SpeedUp.over(PAPER, "a long route", [700], lower_bound=True),
    SpeedUp.over(PAPER, "a short route", [3]),
    SpeedUp.over(PEER, "a short route", [0.4, 0.5, 2], headline=True),
    Growth.between("easy routes", 10, [19]),
    Growth.between("hard routes", 10, [100]),
    Measurement.of("Our time: a long route", "s", [0.002]),
    Measurement.of("Share proven: a long route", "", [1]),
]


def test_a_headline_is_paired_with_the_papers_method_on_its_own_problem():
    assert headlines(FOUND) == [(FOUND[2], FOUND[1])]
    with pytest.raises(LookupError, match="not timed on a short route"):
        headlines([FOUND[0], FOUND[2]])


def test_the_tables_say_what_a_peer_is_and_mark_a_loss():
    assert benchmark_tables.speed_ups(FOUND).replace("&nbsp;", " ").splitlines()[2:] == [
        "| A long route | The paper's method (Algorithm 1) | at least 700× |  |",
        "| A short route | A general solver (Simplex) | **0.5×** | 0.4 to 2 |",
        "|  | The paper's method (Algorithm 1) | 3× |  |",
    ]
    assert benchmark_tables.time_and_memory(FOUND).splitlines()[::2] == [
        "| Problem | Time | Also measured |",
        "| A long route | 2&nbsp;ms | Share proven: 1. |",
    ]


def test_losses_and_steep_growth_are_listed():
    assert benchmark_tables.unfavourable(FOUND) == [
        "On a short route, a general solver (Simplex) is 2 times as fast as our method.",
        "On hard routes, 10 times the size takes 100 times as long.",
    ]


@pytest.mark.parametrize("topic", TOPICS)
def test_every_solver_has_a_headline_and_a_growth(topic):
    found = benchmark_parts.measurements(topic)
    assert headlines(found)
    assert any(isinstance(m, Growth) for m in found)
    assert all(m.problem for m in found)
    assert len({m.label for m in found}) == len(found)


def test_the_page_speaks_of_no_aims():
    page = (BOOK / "benchmarks.md").read_text(encoding="utf-8")
    assert re.findall(r"\b(?:aim(?:s|ed)?|targets?|goals?)\b", page, flags=re.I) == []


@pytest.mark.parametrize(("name", "weeks"), [("P1", 2), ("P1", 4), ("P2", 2)])
def test_the_compact_extensive_form_has_the_optimum_of_the_plain_one(name, weeks):
    stages = Stages(instances.synthetic(name, 1, weeks=weeks))
    sample = list(islice(scenarios.draw(stages.liner, 1, scenarios.LEARNING), 3))
    compact, plain = (form(stages, sample)[0] for form in (compact_extensive_form, extensive_form))
    assert compact == pytest.approx(plain, rel=1e-9)


@pytest.mark.parametrize(
    ("costs", "expected"),
    [([5, 4, 3], (1, True)), ([4, 6, 5], (3, True)), ([4, 4, 6], (3, False))],
)
def test_a_plan_counts_only_if_all_later_ones_are_as_cheap(costs, expected):
    stops = [Stop("spell", k, 0, k, np.zeros(1)) for k in (1, 2, 3)]
    assert equal_cost.time_to_reach(stops, np.array(costs), 5) == expected


def test_highs_and_the_default_method_make_equally_good_plans_on_p1():
    task = Task("containers.benchmark", {}, benchmark.BENCHMARK.experiment.quick, 0)
    (race,) = equal_cost.on_p1(task)["p1"].itertuples()
    assert abs(race.difference) < 1e-3


@pytest.mark.parametrize(("cut_short", "is_bound"), [(0, True), (1, True), (2, False)])
def test_a_speed_up_is_a_lower_bound_if_a_longer_run_could_raise_it(cut_short, is_bound):
    races = pd.DataFrame({"samples": 5, "extensive_seconds": 1.0, "spell_seconds": [1.0, 2.0, 3.0]})
    races["spell_reached"] = races.index != cut_short
    _, over_spell = benchmark._of_plans("P1", races, races.extensive_seconds, headline=True)
    assert over_spell.lower_bound == is_bound
