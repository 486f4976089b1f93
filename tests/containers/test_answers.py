"""What a plan promises: whole containers, its distance from the best, and its notes."""

from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np
import pytest

from repro import InputError, containers
from repro.containers import instances
from repro.containers.evaluation import out_of_sample
from repro.containers.methods.first_week import plan_first_week
from repro.containers.methods.options import Options
from repro.containers.model import scenarios
from repro.containers.model.time_space import demand_shares
from repro.containers.ours.gap_bound import least_cost
from repro.containers.ours.safety_stock import Buffer, safety_stock
from repro.containers.two_stage.stages import Stages
from repro.engines.highs import Model

CASES = Path(__file__).parents[1] / "cases" / "containers"


def every_future(liner):
    """Written from the tables, for a history that covers every port and size."""
    known = next(out_of_sample.unseen(liner, 0, 1))
    if liner.distribution != "history":
        return [known]
    rows, found = len(liner.ports["port"]), []
    place = liner.index.size_of(liner.ports), liner.index.port_of(liner.ports)
    for picks in product(range(len(liner.history["week"]) // rows), repeat=liner.weeks - 1):
        parts = {name: getattr(known, name).copy() for name in ("supply", "demand")}
        for (week, pick), name in product(enumerate(picks, start=1), parts):
            parts[name][week][place] = liner.history[name][pick * rows :][:rows]
        found.append(known._replace(**parts))
    return found


@pytest.mark.parametrize("seed", range(12))
def test_small_problems_reach_the_optimum_in_whole_containers(
    random_liner, with_history, reference, seed
):
    liner = random_liner(seed, variation=0)
    liner = with_history(replace(liner, weeks=2 + seed % 2), seed) if seed % 3 == 0 else liner
    plan = containers.solve(liner)
    assert (plan.method, plan.status, plan.margin) == ("exact", "optimal", 0)
    assert plan.objective == pytest.approx(reference(liner, every_future(liner), True), rel=1e-6)
    assert containers.check(liner, plan)


def test_rounding_buys_no_needless_lease_and_says_what_it_cost():
    plan = containers.solve(containers.read(CASES / "needless-lease"), "mean-value")
    assert 17_466 <= plan.objective < 17_466 + 100
    assert plan.bound == pytest.approx(17_445)
    assert plan.rounding_cost == pytest.approx(plan.objective - 17_445)
    assert "Rounding to whole containers cost" in plan.message


def test_judging_does_not_stop_before_it_has_met_a_rare_past_week():
    demand = [120 if week == 7 else 40 + week % 5 for week in range(52)]
    ports, prices = ["A", "B"], {"load_cost": 10, "unload_cost": 10, "holding_cost": 1}
    trade = {"stock": [300, 45], "supply": [60, 0], "demand": [0, 42], "shortage_cost": 1500}
    liner = containers.Liner(
        sizes={"size": "40ft", "teu": 2},
        ports={"port": ports, "size": "40ft", **trade, **prices},
        services={"service": "S", "weeks": 2},
        calls={"service": "S", "port": ports, "day": [1, 8], "free_slots": 900, "sailing_cost": 5},
        history={"week": range(52), "port": "B", "size": "40ft", "supply": 0, "demand": demand},
        weeks=3,
    )
    plan = containers.solve(liner, "mean-value")
    # Over all 2,704 futures this plan costs 10,722, and one that loads 117 costs 10,403.
    assert plan.load.sum() == 86
    assert abs(plan.objective - 10_722) <= plan.margin
    assert plan.excess_limit >= 10_722 - 10_403


def two_yards(ports, calls, **others):
    """Ports A and B on one weekly service, where a lift costs 1 and a lease 1,000."""
    usual = {"port": ["A", "B"], "size": "box", "stock": 0, "supply": 0, "demand": 0}
    usual |= {"load_cost": 1, "unload_cost": 1, "holding_cost": 0, "shortage_cost": 1000}
    return containers.Liner(
        **{"sizes": {"size": "box", "teu": 1}, "weeks": 2, **others},
        ports=usual | ports,
        services={"service": "S", "weeks": 1},
        calls={"service": "S", "port": ["A", "B"], "day": [1, 2], **calls},
    )


@pytest.mark.parametrize("seed", range(4))
def test_judging_does_not_stop_before_it_has_met_a_rare_shortage(seed):
    """Nothing can be shipped. B lacks containers in about one future in forty."""
    trade = {"stock": [0, 28], "demand": [0, 10], "holding_cost": 10}
    liner = two_yards(trade, {"free_slots": 0}, distribution="exponential")
    plan = containers.solve(liner, "mean-value", seed=seed, margin=0.5)
    assert plan.tables["ports"].chance_short_later.max() > 0
    assert (len(plan.costs), "may be too narrow" in plan.message) == (1000, True)


def test_a_sample_is_too_skewed_while_it_has_met_a_rare_cost_too_seldom():
    rare = np.append(np.zeros(98), [1.0, 1.0])
    assert out_of_sample.is_too_skewed(np.tile(rare, 11))
    assert not out_of_sample.is_too_skewed(np.tile(rare, 12))
    assert not out_of_sample.is_too_skewed(np.ones(5))


def test_no_plan_is_said_to_save_more_than_everything(example):
    plans = (containers.solve(example, "myopic", scenarios=2, seed=seed) for seed in range(4))
    assert max(plan.excess_limit / plan.objective for plan in plans) == 1


def test_a_part_of_a_slot_counts():
    sizes, trade = {"size": "box", "teu": 2.25}, {"stock": [3, 0]}
    needed = {"week": 1, "port": ["B"], "size": "box", "demand": 3}
    liner = two_yards(trade, {"free_slots": 6.75}, sizes=sizes, forecast=needed, variation=0)
    plan = containers.solve(liner)
    assert (plan.status, plan.objective, bool(containers.check(liner, plan))) == (
        "optimal",
        6,
        True,
    )


@pytest.mark.parametrize(("slots", "is_noted"), [(3, True), (4, False)])
def test_later_fractions_of_a_single_size_are_noted(slots, is_noted):
    sizes, trade = {"size": "box", "teu": 2}, {"stock": [50, 0], "demand": [0, 2]}
    plan = containers.solve(two_yards(trade, {"free_slots": slots}, sizes=sizes, variation=0))
    assert ("fractions" in plan.message) == is_noted


def test_all_that_rests_on_split_slots_says_so(example):
    plan, shared = (
        containers.solve(example, "mean-value", scenarios=3, split_slots=split)
        for split in (True, False)
    )
    assert "no plan with fixed shares of the slots is more than" in plan.message
    weeks = containers.simulate(example, 2.0, "mean-value", split_slots=True)
    for table in (plan.tables["costs"], containers.compare([plan]), weeks):
        assert set(table.slots) == {"in fixed shares"}
    assert "slots" not in shared.tables["costs"]
    with pytest.raises(InputError, match="split_slots"):
        containers.compare([plan, shared])


def test_split_and_shared_slots_can_be_compared_where_no_leg_fills(example):
    roomy = replace(example, calls={**example.calls, "free_slots": 1e6}, bookings={})
    plans = [containers.solve(roomy, "myopic", scenarios=2, split_slots=s) for s in (True, False)]
    assert containers.compare(plans).slots.tolist() == ["in fixed shares", "shared"]


@pytest.mark.parametrize("table", ["forecast", "history"])
def test_split_slots_follow_a_demand_that_is_not_in_the_usual_week(table):
    sizes = {"size": ["box", "tank"], "teu": 1}
    ports = {"port": list("ABAB"), "size": np.repeat(sizes["size"], 2), "demand": [0, 10, 0, 0]}
    unusual = {table: {"week": 2, "port": ["B"], "size": "tank", "supply": 0, "demand": 60}}
    liner = two_yards(ports, {"free_slots": 8}, sizes=sizes, **unusual)
    assert demand_shares(liner).tolist() == [0.25, 0.75]


def test_exact_needs_few_futures(example):
    with pytest.raises(InputError, match="exact needs"):
        containers.solve(example, "exact")


def test_exact_out_of_time_gives_the_mean_value_plan_and_no_proof(two_ports):
    plan = containers.solve(two_ports, time_limit=1e-9)
    assert "mean-value plan" in plan.message
    assert (plan.bound, len(plan.costs)) == (None, 2)
    assert containers.check(two_ports, plan)


def test_a_search_that_stops_short_says_so(monkeypatch):
    real = Model.info
    monkeypatch.setattr(Model, "info", lambda *asked: 0.99 * real(*asked))
    plan = containers.solve(containers.read(CASES / "needless-lease"))
    assert plan.bound == pytest.approx(17_445)
    assert plan.status == "feasible"
    assert "before it had proved" in plan.message


@pytest.mark.parametrize("seed", range(4))
def test_the_cuts_bound_a_samples_optimum_closely_from_below(random_liner, reference, seed):
    liner = random_liner(seed)
    stages, sample = Stages(liner), list(out_of_sample.unseen(liner, 0, 3))
    flows = plan_first_week(stages, "mean-value", Options()).flows
    optimum = reference(liner, sample)
    assert 0.995 * optimum <= least_cost(stages, sample, flows, np.inf) <= optimum * (1 + 1e-7)


@pytest.mark.parametrize("method", ["mean-value", "l-shaped-strong"])
def test_the_gap_limit_covers_the_true_excess_and_beats_the_posterior_bound(
    two_ports, monkeypatch, method
):
    """Shipping 28 costs 1,400 on average, and the best plan 1,330."""
    monkeypatch.setattr("repro.containers.methods.options.MOST_FUTURES", 1)
    close, loose = (
        containers.solve(two_ports, method, scenarios=50, gap_samples=count) for count in (100, 0)
    )
    shipped = close.load[0, 0]
    excess = 30 * shipped + 80 * np.maximum(np.array([7, 21, 35, 49]) - shipped, 0).mean() - 1330
    assert excess <= close.excess_limit < excess + 80 < loose.excess_limit
    assert ("posterior" in close.message, "posterior" in loose.message) == (False, True)


def test_judging_goes_on_until_the_margin_is_met(example):
    plans = [containers.solve(example, "mean-value", margin=part) for part in (0.5, 0.01)]
    assert len(plans[0].costs) == 300 < len(plans[1].costs)
    last, before = (
        out_of_sample.margin(c) / c.mean() for c in (plans[1].costs, plans[1].costs[:-1])
    )
    assert last <= 0.01 < before
    assert "More scenarios" not in plans[1].message
    capped = containers.solve(example, "mean-value", margin=0.001, scenarios=40)
    assert "More scenarios" in capped.message


def test_a_short_horizon_is_noted(example):
    long = replace(example, services={**example.services, "weeks": [5, 1]}, aboard={})
    assert "horizon" not in containers.solve(example, "myopic", scenarios=2).message
    assert "give it 6 weeks" in containers.solve(long, "myopic", scenarios=2).message


def test_a_last_call_may_share_its_day_with_the_next_rounds_first():
    """The vessel leaves Mouth for North on day 8, which is day 1 for the vessel before it."""
    liner = containers.read(CASES / "two-calls-in-a-day")
    ports = {**liner.ports, "supply": [0, 0, 70], "demand": [70, 0, 0], "stock": [0, 0, 70]}
    liner = replace(liner, ports=ports, calls={**liner.calls, "day": [1, 4, 8]})
    plan = containers.solve(liner)
    assert containers.check(liner, plan)
    assert plan.tables["moves"].query("port == 'Mouth'").bound_for.tolist() == ["North 70"]
    assert plan.lease.sum() == 0
    with pytest.raises(InputError, match="only once"):
        replace(liner, calls={**liner.calls, "port": ["North", "River", "North"]})


def test_a_loop_of_ports_within_a_day_is_refused():
    """On A, B, C, A, a container from C could otherwise be loaded at the first call."""
    ports, calls = {"port": list("ABCD")}, {"port": list("ABCAD"), "free_slots": 9}
    with pytest.raises(InputError, match=r"row 1, column day: .* back to this one"):
        two_yards(ports, calls | {"day": [1, 1, 1, 1, 3]})
    assert two_yards(ports, calls | {"day": [1, 1, 1, 2, 2]}).transit.tolist() == [0, 0, 1, 0, 6]


def test_moves_say_where_the_containers_go():
    plan = containers.solve(containers.read(CASES / "two-calls-in-a-day"))
    moves = plan.tables["moves"].set_index("port")
    landed = f"River {moves.unload['River']}; Mouth {moves.unload['Mouth']}"
    assert moves.bound_for.to_dict() == {"North": landed, "River": "", "Mouth": ""}


@pytest.mark.parametrize("seed", range(8))
def test_every_container_loaded_has_a_destination(random_liner, seed):
    plan = containers.solve(random_liner(seed), "mean-value", scenarios=3)
    going = plan.tables["shipments"]
    assert going.containers.sum() == plan.load.sum()
    assert (going.containers > 0).all()


def test_positions_give_a_map_even_across_the_date_line(example):
    ports = {**example.ports, "longitude": np.repeat([-170.0, -179.0, 175.0, 178.0], 2)}
    liner = replace(example, ports=ports)
    plan = containers.solve(liner, "mean-value", scenarios=2)
    axes = containers.plot(liner, plan).axes[0]
    going = plan.tables["shipments"].query("destination in @liner.index.ports")
    arrows = [text for text in axes.texts if text.arrow_patch]
    assert len(arrows) == len(going.groupby(["origin", "destination"])) > 0
    assert np.ptp(axes.get_xlim()) < 40


@pytest.mark.parametrize(
    ("latitude", "words"),
    [(95.0, "at most 90"), (np.nan, "needed with a longitude"), (10.0, "another above")],
)
def test_a_wrong_position_is_refused(example, latitude, words):
    column = example.ports["latitude"].copy()
    column[1] = latitude
    with pytest.raises(InputError, match=f"row 2, column latitude: .*{words}"):
        replace(example, ports={**example.ports, "latitude": column})


def test_a_buffer_of_nothing_is_the_plan_for_the_forecast_and_a_larger_one_ships_more():
    stages = Stages(instances.four_ports())
    none, some = (safety_stock(stages, Buffer(size, 0.0, True)).state for size in (0.0, 2.0))
    assert none == pytest.approx(stages.hindsight(scenarios.forecast(stages.liner))[1].state)
    at_exporters = np.tile(stages.state_ports >= 2, 2)
    assert some[at_exporters].sum() > none[at_exporters].sum()
