"""The default method's three searches, each against the others."""

import numpy as np
import pytest

from repro import InfeasibleError, pipeline
from repro.pipeline import instances
from repro.pipeline.hydraulics.limits import screen
from repro.pipeline.hydraulics.plant import Plant
from repro.pipeline.ours import blocks, milp, reduced, windows
from repro.pipeline.published.algorithm_2_preprocessing import preprocess


def skip(*_):
    pass


def solve_by(search, line, monkeypatch):
    """One search alone. Those for long lines start from a poor scheme, and must improve it."""
    with monkeypatch.context() as patch:
        if search == "tree":
            patch.setattr(reduced, "solve_long_line", skip)
            patch.setattr(windows, "MOST_PIVOTS", 10**7)
        else:
            patch.setattr(reduced, "MOST_SECTIONS_IN_A_TREE", 0)
            patch.setattr(reduced, "roll", lambda _, relaxed, *__: relaxed)
            other = (milp, "prove_by_milp") if search == "blocks" else (blocks, "prove_by_blocks")
            patch.setattr(*other, skip)
        scheme = pipeline.solve(line)
    assert scheme.status == "optimal"
    assert pipeline.check(line, scheme)
    return scheme


@pytest.mark.parametrize("seed", range(8))
def test_blocks_prove_the_optimum_of_the_tree(seed, monkeypatch):
    line = instances.hilly(15, seed, segments=4, relief_m=60)
    tree, chain = (solve_by(search, line, monkeypatch) for search in ("tree", "blocks"))
    assert chain.objective == pytest.approx(tree.objective, rel=1e-6)
    assert chain.bound <= tree.objective * (1 + 1e-8)


@pytest.mark.parametrize("seed", range(4))
def test_highs_proves_the_optimum_of_the_tree(seed, monkeypatch):
    line = instances.hilly(8, seed, segments=4, relief_m=60)
    tree, peer = (solve_by(search, line, monkeypatch) for search in ("tree", "milp"))
    assert peer.objective == pytest.approx(tree.objective, rel=1e-6)
    assert peer.bound <= tree.objective * (1 + 1e-8)


def test_a_tree_out_of_pivots_hands_over(case, monkeypatch):
    monkeypatch.setattr(windows, "MOST_PIVOTS", 3)
    scheme = pipeline.solve(case("downhill-caps-temperature"))
    assert scheme.status == "optimal"
    assert scheme.objective == pytest.approx(168008.010915, rel=1e-6)


def test_81_stations_are_proven_optimal():
    line = instances.hilly(81, 0)
    scheme = pipeline.solve(line)
    assert scheme.status == "optimal"
    assert pipeline.check(line, scheme)
    # The best that HiGHS's mixed-integer solver finds on this line.
    assert scheme.objective == pytest.approx(3_641_084.013, rel=1e-6)


def test_the_caps_are_those_of_algorithm_2():
    lowered = 0
    for seed in range(60):
        plant = Plant(instances.steep(4, seed))
        tightened = preprocess(plant, plant.installed)
        if tightened is None:
            with pytest.raises(InfeasibleError):
                screen(plant)
            continue
        caps = screen(plant)[1].outlet_temp
        np.testing.assert_allclose(caps, tightened.max_outlet_temp, atol=1e-6)
        lowered += (caps < 47.9).any()
    assert lowered >= 5
