"""Time limits, on a clock that counts its readings, and absurd options."""

import sys
from itertools import count

import pytest

from repro import InputError, pipeline
from repro.pipeline.instances import hilly, steep
from repro.pipeline.ours import tree


@pytest.fixture
def clock(monkeypatch):
    """Each reading is 100 s after the last, so that no engine's own clock ever runs out."""
    for method in pipeline.METHODS:
        pipeline.solve(hilly(20 if method == "reduced" else 2, 0, segments=1), method)
    ticks = count(0, 100)
    for name, module in list(sys.modules.items()):
        if name.startswith("repro.pipeline") and hasattr(module, "perf_counter"):
            monkeypatch.setattr(module, "perf_counter", lambda: float(next(ticks)))


@pytest.mark.parametrize("readings", [3, 12, 40])
@pytest.mark.parametrize("method", pipeline.METHODS)
def test_a_method_stopped_at_any_stage_gives_a_scheme_that_runs(clock, method, readings):
    line = hilly(60 if method == "reduced" else 12, 0, segments=4)
    scheme = pipeline.solve(line, method, time_limit=100 * readings)
    assert pipeline.check(line, scheme)
    assert "time limit" in scheme.message
    assert scheme.seconds <= 100 * (readings + 8)
    assert scheme.solves <= readings or method == "reduced"


def test_the_tree_of_a_finely_cut_line_gets_only_the_rounds_that_fit(clock, monkeypatch):
    budgets, search = [], tree.search
    monkeypatch.setattr(tree, "search", lambda *given: budgets.append(given[-2]) or search(*given))
    line = hilly(18, 0, segments=40)
    scheme = pipeline.solve(line, time_limit=500)
    assert pipeline.check(line, scheme)
    assert "time limit" in scheme.message
    assert 0 < sum(budgets) <= 5


@pytest.mark.parametrize("seconds", [1e20, 1e30, 1e308, float("inf")])
@pytest.mark.parametrize("method", pipeline.METHODS)
def test_a_vast_time_limit_is_no_limit(method, seconds):
    assert pipeline.solve(hilly(2, 0, segments=2), method, time_limit=seconds).status == "optimal"


@pytest.mark.parametrize("value", [0, -1, float("nan"), float("inf"), 1e9, "fine"])
@pytest.mark.parametrize("name", ["friction_shortfall_m", "tolerance"])
def test_an_absurd_shortfall_is_refused(name, value):
    with pytest.raises(InputError, match=name):
        pipeline.solve(hilly(2, 0), "oap", **{name: value})


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: hilly(10**9, 0), "the most is"),
        (lambda: steep(1, 0), "stations"),
        (lambda: hilly(2.5, 0), "stations"),
        (lambda: hilly(3, -1), "seed"),
        (lambda: hilly(3, 0, segments=0), "segments"),
        (lambda: hilly(3, 0, relief_m=-1), "relief_m"),
    ],
)
def test_an_absurd_line_is_not_drawn(make, words):
    with pytest.raises(InputError, match=words):
        make()
