from dataclasses import replace

import numpy as np
import pandas as pd
import polars as pl
import pytest

from repro import InfeasibleError, InputError, speed
from repro.papers.speed.new_terms import FUEL, mixed_route, short_routes
from repro.speed import long_table
from repro.speed.schema import LEG_COLUMNS, STOP_COLUMNS


@pytest.fixture(autouse=True)
def _small_batches(monkeypatch):
    monkeypatch.setattr(long_table, "BATCH_ROWS", 200)


def rows_of(route, name):
    columns = {c: getattr(route, c) for c in (*STOP_COLUMNS, *LEG_COLUMNS, "late_cost")}
    table = pd.DataFrame({c: pd.Series(values) for c, values in columns.items()})
    names = {} if route.fuel is None else {"fuel_table": pd.Series(route.fuel_table)}
    return table.assign(route=name, **names)


def outcome(route):
    try:
        return "optimal", speed.solve(route).objective
    except InfeasibleError:
        return "infeasible", np.inf
    except InputError:
        return "unbounded", np.nan


@pytest.mark.filterwarnings("ignore::repro.InputWarning")
@pytest.mark.parametrize(
    "terms",
    [{"time_cost": 30}, {"time_cost": 0, "late_cost": None, "fuel": None, "fuel_table": None}],
)
def test_each_route_gets_what_it_would_alone(terms):
    routes = [replace(mixed_route(seed), c0=1, **terms) for seed in range(60)]
    routes[::9] = [replace(route, earliest=-np.inf) for route in routes[::9]]
    routes[5] = replace(routes[5], earliest=0, latest=0 * routes[5].service, late_cost=None)
    table = pd.concat(map(rows_of, routes, range(len(routes))), ignore_index=True)
    fuel = FUEL if "fuel_table" in table else None
    plans = speed.solve_many(table, fuel=fuel, time_cost=terms["time_cost"])
    statuses, costs = zip(*map(outcome, routes), strict=True)
    assert len(set(statuses)) > 1
    assert tuple(plans.routes.status) == statuses
    assert plans.objective.tolist() == pytest.approx(costs, rel=1e-10, nan_ok=True)
    assert plans.routes.bound.tolist() == pytest.approx(costs, rel=1e-9, nan_ok=True)
    for name, stops in plans.stops.groupby("route"):
        if statuses[name] != "optimal":
            assert stops.start.isna().all()
            continue
        route, legs = routes[name], stops[:-1]
        answer = {"start": stops.start.to_numpy(), "time_price": legs.time_price.to_numpy()}
        speeds = np.where(route.distance > 0, legs.speed, route.max_speed)
        assert speed.check(route, replace(speed.solve(route), speed=speeds, **answer)), name


def test_every_form_of_the_table_gives_one_answer(tmp_path):
    table = short_routes(50, 5, seed=1)
    plans = speed.solve_many(table)
    table.to_csv(tmp_path / "routes.csv", index=False)
    interleaved = table.iloc[np.argsort(np.arange(250) % 5, kind="stable")]
    named = table.assign(route="van " + table.route.astype(str), stop="here")
    hours = {end: pd.to_timedelta(table[end], "h") for end in ("earliest", "latest")}
    dated = table.assign(**{end: pd.Timestamp("2027-03-01") + hours[end] for end in hours})
    forms = tmp_path / "routes.csv", interleaved, named, dated, pl.DataFrame(table.to_dict("list"))
    for form in forms:
        assert speed.solve_many(form).objective.tolist() == pytest.approx(plans.objective.tolist())
    in_order = speed.solve_many(interleaved).stops.start
    assert in_order.tolist() == pytest.approx(plans.stops.start[interleaved.index].tolist())
    assert speed.solve_many(dated).stops.start[0] == pd.Timestamp("2027-03-01")


def test_an_infeasible_route_names_its_stop_and_a_lone_stop_costs_nothing():
    table = pd.DataFrame({"route": [7, 3, 3, 5], "stop": list("ABCD"), "latest": [0, 0, 4, 0]})
    table = table.assign(earliest=0, distance=[None, 100, None, None], max_speed=20, c2=1)
    routes = speed.solve_many(table).routes
    assert routes.objective.to_dict() == {7: 0, 3: np.inf, 5: 0}
    assert routes.message[3].startswith("stop C (number 2) cannot")
    assert routes.message[3].endswith("by 1")


@pytest.mark.parametrize("interleave", [False, True])
def test_faults_name_the_rows_of_the_table(interleave):
    table = short_routes(100, 5, seed=1)
    if interleave:
        table = table.iloc[np.argsort(np.arange(500) % 5, kind="stable")].reset_index(drop=True)
    table.loc[[2, 331], "max_speed"] = -1
    with pytest.raises(InputError) as caught:
        speed.solve_many(table)
    assert {fault.row for fault in caught.value.faults} == {3, 332}


def test_a_misspelt_column_or_setting_is_refused():
    table = short_routes(2, 5, seed=1)
    with pytest.raises(InputError, match="late_cost"):
        speed.solve_many(table.assign(late_cots=1))
    with pytest.raises(InputError, match="time_cost"):
        speed.solve_many(table, time_cots=1)
