import json
import subprocess
import sys
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from repro import InputError, InputWarning, flows
from repro._support import style
from tests.flows.networks import one_arc

ARCS = "from,to,start,transit_time,capacity,cost\n"
NODES = "node,start,initial_storage,supply_rate,storage_capacity\n"


def folder(path, arcs, nodes, settings="horizon,4\n"):
    for name, text in (("arcs", ARCS + arcs), ("nodes", NODES + nodes)):
        (path / f"{name}.csv").write_text(text, encoding="utf-8")
    (path / "settings.csv").write_text(f"name,value\n{settings}", encoding="utf-8")
    return path


def test_every_fault_is_reported_with_its_place(tmp_path):
    arcs = "Port,Mill,1,1,-2,1\nPort,Mil,0,1,1,1\nMill,Port,0,1,1,1\nMill,Port,0,2,1,1\n"
    with pytest.raises(InputError) as refused:
        flows.read(folder(tmp_path, arcs, "Port,0,5,0,3\nMill,0,0,0,\nMill,2,1,0,\n", "horizon,4"))
    places = {(Path(fault.table).name, fault.row, fault.column) for fault in refused.value.faults}
    assert places == {
        ("arcs.csv", 2, "capacity"),
        ("arcs.csv", 2, "start"),
        ("arcs.csv", 3, "to"),
        ("arcs.csv", 5, "start"),
        ("nodes.csv", 2, "initial_storage"),
        ("nodes.csv", 4, "initial_storage"),
    }
    assert "did you mean 'Mill'" in str(refused.value)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"horizon": 0}, "horizon: must be positive"),
        ({"time": "discreet"}, "did you mean 'discrete'"),
        ({"time": "discrete", "arcs": {"transit_time": 0.5}}, "must be a whole number"),
        ({"arcs": {"capacity": np.nan}}, "capacity: expected a finite number"),
        ({"arcs": {"cost": np.nan}}, "cost: expected a finite number"),
        ({"arcs": {"cost_slop": 1}}, "did you mean 'cost_slope'"),
        ({"arcs": {"to": "a"}}, "two different nodes"),
        ({"nodes": {"storage_capacity": 2, "storage_capacity_slope": -1}}, "is negative"),
        ({"nodes": {"storage_capacity_slope": 1}}, "needs a storage_capacity"),
        ({"nodes": {"start": [0, 0]}}, "expected 3 values"),
    ],
)
def test_bad_data_are_refused(changes, message):
    with pytest.raises(InputError, match=message):
        one_arc(**changes)


def test_rows_may_come_in_any_order_and_outlast_the_horizon(tmp_path):
    arcs = "a,b,9,1,1,-50\na,b,1,1,1,3\na,b,0,1,1,1\n"
    with pytest.warns(InputWarning, match=r"row 2, column start: not used.*horizon"):
        network = flows.read(folder(tmp_path, arcs, "b,3,,-2,\na,0,2,,\nb,0,,,\n"))
    assert flows.solve(network).fraction == 4


def test_a_network_cannot_be_changed():
    with pytest.raises(ValueError, match="read-only"):
        one_arc().arcs["cost"][0] = 2


@pytest.mark.filterwarnings("ignore:Glyph")
def test_any_text_is_a_name(cli, tmp_path):
    names = ["NA", "007", "=x", "$a^$", "<b>", "_港"]
    arcs = "".join(f"{a},{b},0,0.5,1,1\n" for a, b in pairwise(names))
    nodes = "".join(f"{name},0,{int(name == 'NA')},0,\n" for name in names) + "_港,3,,-1,\n"
    ran = cli("solve", "flows", folder(tmp_path, arcs, nodes), "--json")
    assert {row["from"] for row in json.loads(ran.out)["tables"]["flows"]} == set(names[:-1])
    network = flows.read(tmp_path)
    assert style.png(flows.plot(network, flows.solve(network)))


def test_options_and_settings_reach_the_solver_from_the_command_line(cli, tmp_path):
    cli("example", "flows", tmp_path)
    changes = ["--set", "iterations=2", "--set", "purify=true", "--set", "horizon=11"]
    answer = json.loads(
        cli("solve", "flows", tmp_path, "--method", "uniform", *changes, "--json").out
    )
    assert len(answer["tables"]["iterations"]) == 2
    assert answer["tables"]["purification"]
    assert pd.DataFrame(answer["tables"]["storage"]).time.max() == 11


def test_importing_loads_no_plotting_library():
    code = "import sys, repro.flows; sys.exit('matplotlib' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
