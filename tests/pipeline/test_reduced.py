"""The default method's three searches, each against the others."""

from itertools import product

import numpy as np
import pytest

from repro import InfeasibleError, pipeline
from repro.papers.pipeline.peer_trials import solve_by_blocks
from repro.papers.pipeline.studies import with_variable_heat
from repro.pipeline import instances
from repro.pipeline.hydraulics.limits import screen
from repro.pipeline.hydraulics.plant import BestSoFar, Plant
from repro.pipeline.ours import blocks, labels, milp, reduced, windows
from repro.pipeline.ours.boxes import Boxes
from repro.pipeline.ours.formulation import ReducedModel
from repro.pipeline.ours.whole_line import WholeLine
from repro.pipeline.published.algorithm_2_preprocessing import preprocess
from repro.pipeline.search import as_scheme
from tests.pipeline.changes import changed, cost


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
            patch.setattr(labels, "good_pumps", lambda _, relaxed, *__: relaxed)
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


@pytest.mark.parametrize(
    ("make", "stations", "optimum"),
    [
        (instances.hilly, 81, 3_641_084.013),
        (instances.hilly, 161, 7_456_044.262),
        pytest.param(instances.equipped, 161, 5_386_038.625, marks=pytest.mark.slow),
    ],
)
def test_the_blocks_alone_prove_a_long_line(make, stations, optimum, monkeypatch):
    monkeypatch.setattr(milp, "prove_by_milp", skip)
    assert cost(make(stations, 0)) == pytest.approx(optimum, rel=1e-6)


def test_20_stations_with_a_variable_heat_are_proven_optimal():
    line = with_variable_heat(instances.hilly(20, 0))
    assert cost(line) == pytest.approx(825_053.404, rel=1e-6)


@pytest.mark.filterwarnings("ignore:.*Are the units right")
def test_huge_multipliers_still_allow_a_pivot(monkeypatch):
    monkeypatch.setattr(reduced, "_OTHER_BLOCK_LENGTHS", ())
    line = with_variable_heat(instances.hilly(24, 106, segments=3, relief_m=35))
    assert cost(changed(line, electricity_price_per_kwh=6e6)) == pytest.approx(5.791726e12)


@pytest.mark.filterwarnings("ignore:.*Are the units right")
def test_a_proof_that_stalls_at_a_joint_is_finished_with_other_blocks():
    line = with_variable_heat(instances.hilly(32, 105, segments=3, relief_m=35))
    line = changed(line, segments={"ground_temp_c": 36}, heat_price_per_gj=4e7)
    assert cost(line) == pytest.approx(752_273.487)


def varied(stations, seed):
    """A line with rough ground. Its stations have up to three variable pumps, of any range."""
    rng = np.random.default_rng(seed)
    make = instances.equipped if seed % 2 else instances.hilly
    pumps = {
        "variable_pumps": np.append(rng.integers(0, 4, stations - 1), 0),
        "variable_pump_min_head_m": np.append(rng.choice([0, 60, 150, 200], stations - 1), 0),
    }
    return changed(make(stations, seed, segments=2, relief_m=70), pumps)


@pytest.mark.parametrize("seed", range(12))
def test_no_bound_of_short_blocks_passes_the_optimum_of_the_tree(seed):
    line = varied(11, seed)
    if (optimum := cost(line)) is None:
        return
    scheme = solve_by_blocks(line)
    assert pipeline.check(line, scheme)
    assert scheme.objective == pytest.approx(optimum, rel=1e-6)
    assert optimum * (1 - 1e-6) <= scheme.bound <= optimum * (1 + 1e-8)


@pytest.mark.slow
@pytest.mark.parametrize("seed", [0, 1, 3])
@pytest.mark.parametrize("heat", ["constant", "variable"])
def test_several_blocks_prove_the_optimum_of_scip(seed, heat):
    line = varied(6, seed) if heat == "constant" else with_variable_heat(varied(6, seed))
    optimum = cost(line, "scip")
    if optimum is not None:
        scheme = solve_by_blocks(line)
        assert scheme.status == "optimal"
        assert scheme.objective == pytest.approx(optimum, rel=2e-6)
    assert cost(line) == (optimum and pytest.approx(optimum, rel=2e-6))


@pytest.mark.parametrize("seed", range(0, 12, 2))
def test_the_best_label_is_a_scheme_that_runs_and_is_nearly_optimal(seed):
    line = varied(13, seed)
    model = ReducedModel(Plant(line, rescaled=True))
    relaxed = WholeLine(model, BestSoFar(model.hottest), np.inf).relax()
    setting = model.setting(labels.good_pumps(model, relaxed, np.inf))
    scheme = as_scheme(model.plant, BestSoFar(setting), "labels", 0.0)
    assert pipeline.check(line, scheme)
    assert scheme.objective == pytest.approx(cost(line), rel=3e-3)


@pytest.mark.parametrize("seed", range(3))
def test_splitting_and_repricing_keep_every_bound_valid(seed):
    """Three blocks, each a list of points: its two ends, and its cost."""
    rng, boxes = np.random.default_rng(seed), Boxes(np.zeros((4, 2)), np.ones((4, 2)))
    starts, ends = rng.random((2, 3, 200, 2))
    costs = rng.random((3, 200))

    def optimum(k, a, b):
        inside = [
            ((corners[0] <= points[k]) & (points[k] <= corners[1])).all(axis=1)
            for points, corners in ((starts, boxes.corners[k, a]), (ends, boxes.corners[k + 1, b]))
        ]
        priced = costs[k] - starts[k] @ boxes.prices[k, a] + ends[k] @ boxes.prices[k + 1, b]
        return priced[inside[0] & inside[1]].min(initial=np.inf)

    for _ in range(24):
        path = boxes.shortest_path()[0]
        for arc in zip(range(3), path, path[1:], strict=False):
            boxes.bounds[arc] = optimum(*arc)
        joint, variable = rng.integers(1, 3), rng.integers(2)
        box = rng.integers(boxes.sizes[joint])
        boxes.split(joint, box, variable, boxes.corners[joint, box, :, variable].mean())
        boxes.reprice(joint, box, rng.normal(size=2), 0.0)
    for k in range(3):
        for arc in product([k], range(boxes.sizes[k]), range(boxes.sizes[k + 1])):
            assert boxes.bounds[arc] <= optimum(*arc) + 1e-12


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
