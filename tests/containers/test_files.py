import shutil
from dataclasses import replace

import numpy as np
import pytest

from repro import InputError, containers
from repro._support.datafiles import data_path
from repro.containers.evaluation import out_of_sample


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(data_path("containers", "problems", "example"), tmp_path / "liner")


def edit(folder, table, old, new):
    file = folder / f"{table}.csv"
    assert old in file.read_text(encoding="utf-8")
    file.write_text(file.read_text(encoding="utf-8").replace(old, new, 1), encoding="utf-8")


@pytest.mark.parametrize(
    ("table", "old", "new", "says"),
    [
        ("calls", "Tokyo", "Tokio", "calls.csv, row 2, column port: unknown port 'Tokio'; did you"),
        ("calls", "Busan,6", "Busan,2", "calls.csv, row 3, column day: must not be earlier"),
        ("calls", "Shanghai,6", "Shanghai,10", "row 7, column day: the vessel is due back"),
        ("calls", "180", "-1", "row 2, column free_slots: must not be negative"),
        ("sizes", "40ft,2", "40ft,0", "sizes.csv, row 3, column teu: must be positive"),
        ("sizes", "40ft,2", "40ft,2\n45ft,2.25", "Tokyo has no row for the size 45ft"),
        ("ports", "Tokyo,40ft", "Tokyo,20ft", "row 3, column port: an earlier row has the same"),
        ("ports", "120", "1e12", "row 2, column stock"),
        ("services", "Yellow Sea,1", "Yellow Sea,1\nIdle,1", "row 4, column service: a service"),
        ("services", "Yellow Sea,1", "Yellow Sea,0", "row 3, column weeks: must be positive"),
        ("aboard", "Shanghai,2", "Shanghai,3", "no such call on that day of the week"),
        ("aboard", "40ft", "20ft", "row 3, column port: an earlier row is about the same call"),
        ("bookings", "Busan", "Tokyo", "bookings.csv, row 2, column port: the service has no such"),
        ("forecast", "1,Shanghai", "0,Shanghai", "row 2, column week: must be positive"),
        ("settings", "weeks,3", "weeks,1", "settings.csv, row 2, column value: weeks: must be"),
        ("settings", "variation,0.3", "distribution,gauss", "unknown distribution 'gauss'"),
        ("settings", "variation,0.3", "distribution,history", "there is no table history"),
        ("settings", "0.3", "30", "30% is 0.3"),
    ],
)
def test_a_fault_is_named_by_file_row_and_column(folder, table, old, new, says):
    edit(folder, table, old, new)
    with pytest.raises(InputError) as raised:
        containers.read(folder)
    assert says in str(raised.value)


def test_all_faults_come_at_once(folder):
    edit(folder, "calls", "Tokyo", "Tokio")
    edit(folder, "sizes", "40ft,2", "40ft,0")
    with pytest.raises(InputError) as raised:
        containers.read(folder, weeks=0)
    assert len(raised.value.faults) == 3


def test_a_port_that_is_called_twice_needs_the_number_of_the_call(folder):
    edit(folder, "calls", "Yellow Sea,Shanghai", "Yellow Sea,Busan")
    with pytest.raises(InputError, match="calls there twice"):
        containers.read(folder)
    (folder / "bookings.csv").write_text(
        "week,service,port,call,free_slots\n1,Yellow Sea,Busan,3,5", encoding="utf-8"
    )
    slots = next(out_of_sample.unseen(containers.read(folder), 0, 1)).slots
    assert slots[0].tolist() == [180, 200, 120, 120, 100, 5]


def test_forecasts_change_only_their_week_and_column(example):
    scenario = next(out_of_sample.unseen(replace(example, variation=0), 0, 1))
    assert scenario.demand[:, 0, 2].tolist() == [165, 150, 150]
    assert scenario.demand[:, 1, 3].tolist() == [50, 70, 50]
    assert scenario.supply[:, 1, 3].tolist() == [25, 25, 25]


def test_a_past_week_is_resampled_whole(folder):
    history = "week,port,size,supply,demand\n007,Tokyo,20ft,1,10\nNA,Tokyo,20ft,2,20\n"
    (folder / "history.csv").write_text(history, encoding="utf-8")
    slots = "week,service,port,free_slots\nNA,Yellow Sea,Busan,200\n007,Yellow Sea,Busan,100\n"
    (folder / "slot_history.csv").write_text(slots, encoding="utf-8")
    liner = containers.read(folder)
    drawn = list(out_of_sample.unseen(liner, 0, 20))
    weeks = {
        (s.supply[2, 0, 0], s.demand[2, 0, 0], s.slots[2, 3], s.demand[2, 0, 1]) for s in drawn
    }
    assert weeks == {(1, 10, 100, 70), (2, 20, 200, 70)}
    assert all(s.supply[0, 0, 0] == 110 for s in drawn)

    (folder / "history.csv").write_text(history + "NA,Qingdao,40ft,0,0\n", encoding="utf-8")
    with pytest.raises(InputError) as raised:
        containers.read(folder, distribution="history")
    assert "history.csv, row 4, column week: it lacks a row" in str(raised.value)
    assert "forecast.csv, row 3, column week: after week 1, history takes" in str(raised.value)


def test_tables_from_python_are_checked_and_frozen(example):
    with pytest.raises(InputError, match="did you mean 'sailing_cost'"):
        replace(example, calls={**example.calls, "sailing_costs": 1})
    with pytest.raises(InputError, match="sizes, column teu: the column is missing"):
        replace(example, sizes={"size": ["20ft", "40ft"]})
    with pytest.raises(InputError, match="row 1, column demand: expected a finite number"):
        replace(example, ports={**example.ports, "demand": np.nan})
    with pytest.raises(ValueError, match="read-only"):
        example.ports["stock"][0] = 0


@pytest.mark.parametrize(
    "option", ["iterations=0", "scenarios=1", "seed=-1", "delta=0", "curvature=-1", "tolerance=-1"]
)
def test_an_option_out_of_range_is_refused(cli, folder, option):
    ran = cli("solve", "containers", folder, "--set", option)
    assert ran.code == 2
    assert option.partition("=")[0] in ran.err


def test_a_sample_that_would_not_fit_is_refused(example):
    with pytest.raises(InputError, match="can hold at most"):
        containers.solve(example, "extensive", samples=10**6)
