import re
import warnings
import zipfile
from datetime import datetime

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook

from repro import InputError, speed, tables
from repro.errors import InputWarning
from repro.schema import Column, Schema
from repro.tables import limits

SCHEMA = Schema(
    {
        "ports": (
            Column("port", "", "text"),
            Column("cost", ""),
            Column("discount", "", default=0.0),
        )
    },
    settings=(Column("horizon", "", default=1.0),),
)
CLEAN = "port,cost,discount\nNA,1234.5,0.25\n007,0.5,\n"
EXPECTED = {"port": ["NA", "007"], "cost": [1234.5, 0.5], "discount": [0.25, 0.0]}


@pytest.fixture
def read(tmp_path):
    def read_saved(content, name="ports.csv", **options):
        file = tmp_path / name
        file.write_bytes(content if isinstance(content, bytes) else content.encode())
        with warnings.catch_warnings(action="ignore", category=InputWarning):
            columns = tables.read(file, SCHEMA, options).tables["ports"]
        return {name: values.tolist() for name, values in columns.items()}

    return read_saved


def save_workbook(path, **sheets):
    book = Workbook(write_only=True)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        *(CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")),
        *(CLEAN.replace("\n", ending) for ending in ("\r\n", "\r", "\n\n,,\n")),
        CLEAN.replace(",", "\t"),
        "sep=;\nport;cost;discount\nNA;1.234,5;0,25\n007;0,5;\n",
        "port;cost;discount\nNA;1\u202f234,5;25 %\n007;0,5\n",
        'port,cost,discount\nNA,"1,234.50",25%\n007,5e-1,\n',
        "Ports, March\n\n DISCOUNT , Cost ,remark,Port\n0.25,1234.5,x, NA \n,0.5,,007",
    ],
)
def test_a_saved_variant_reads_as_the_clean_file(read, content):
    assert read(content) == EXPECTED


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["São Paulo", "Málaga"]),
        ("cp1250", ["Łódź", "Gdańsk"]),
        ("cp1251", ["Мурманск", "Находка"]),
        ("gbk", ["上海", "宁波"]),
        ("utf-8", ["بورسعيد", "부산"]),
    ],
)
def test_names_in_any_script(read, encoding, names):
    content = "port,cost\n" + "".join(f"{name},1\n" for name in names)
    assert read(content.encode(encoding))["port"] == names


def test_an_unclear_encoding_names_its_option(read):
    content = "port,cost\nΠειραιάς 港,1\n".replace("ά", "α").replace("ς", "σ").encode("shift_jis")
    with pytest.raises(InputError, match=r"row 2.*--set encoding="):
        read(content)
    assert read(content, encoding="shift_jis")["port"] == ["Πειραιασ 港"]


def test_an_ambiguous_number_names_its_option(read):
    content = "port;cost\nA;1,234\n"
    with pytest.raises(InputError, match=r"row 2, column cost.*--set decimal="):
        read(content)
    assert read(content, decimal="comma")["cost"] == [1.234]
    assert read(content, decimal="point")["cost"] == [1234]


@given(
    st.lists(st.integers(-(10**11), 10**11), min_size=1, max_size=5),
    st.sampled_from([".,", ",.", ", "]),
)
@settings(derandomize=True, deadline=None, max_examples=40, database=None)
def test_grouped_numbers_keep_their_value(cents, marks):
    texts = [f"{c / 100:,.2f}".translate(str.maketrans(".,", marks)) for c in cents]
    data = tables.read(pd.DataFrame({"port": "A", "cost": texts}), SCHEMA, {})
    assert data.tables["ports"]["cost"].tolist() == [c / 100 for c in cents]


def test_all_faults_come_at_once_with_their_places(read):
    with pytest.raises(InputError) as raised:
        read("A title\nport,cost,discuont\nA,x,\n\n,nan,\nC,1,2,3\n")
    assert [(fault.row, fault.column) for fault in raised.value.faults] == [
        (2, "'discuont'"),
        (3, "cost"),
        (5, "port"),
        (5, "cost"),
        (6, None),
    ]
    assert all(fault.table.endswith("ports.csv") for fault in raised.value.faults)
    assert "did you mean 'discount'" in str(raised.value)


@pytest.mark.parametrize(
    ("content", "name", "message"),
    [
        ("", "ports.csv", "no header"),
        ("port,cost\n", "ports.csv", "no rows"),
        ("port\nA\n", "ports.csv", "column cost: the column is missing"),
        ('port,cost\n"A,1\nB,2\n', "ports.csv", "row 2: a quote"),
        ("port,cost,Cost\nA,1,2\n", "ports.csv", "twice"),
        (CLEAN, "ports.xlsx", "not a workbook"),
        (CLEAN, "ports.xlsb", "save it as .xlsx"),
        ("<html><table>", "ports.xls", "web page"),
    ],
)
def test_a_broken_file_says_why(read, content, name, message):
    with pytest.raises(InputError, match=message):
        read(content, name)


def test_a_workbook_reads_as_the_clean_file(tmp_path):
    ports = [
        ["Ports"],
        [],
        ["Port", "Cost", "Discount"],
        ["NA", 1234.5, 0.25],
        ["007", "0.5", None],
    ]
    file = save_workbook(
        tmp_path / "p.xlsx", Ports=ports, Settings=[["name", "value"], ["Horizon", 9]]
    )
    data = tables.read(file, SCHEMA, {})
    assert {name: values.tolist() for name, values in data.tables["ports"].items()} == EXPECTED
    assert data.settings == {"horizon": 9}
    assert tables.read(file, SCHEMA, {"horizon": "2.5"}).settings == {"horizon": 2.5}


def test_an_uncalculated_formula_is_not_taken_for_an_empty_cell(tmp_path):
    file = save_workbook(
        tmp_path / "p.xlsx", ports=[["port", "cost", "discount"], ["A", 1, "=1/4"]]
    )
    with pytest.raises(InputError, match=r"sheet ports, row 2, column discount.*formula"):
        tables.read(file, SCHEMA, {})


def test_a_workbook_that_unpacks_past_the_limit_is_refused_unopened(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 2**20)
    with zipfile.ZipFile(tmp_path / "p.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", b" " * 2**21)
    with pytest.raises(InputError, match="unpacks to"):
        tables.read(tmp_path / "p.xlsx", SCHEMA, {})


def test_too_many_rows_are_refused(read, monkeypatch):
    monkeypatch.setattr(limits, "MAX_ROWS", 100)
    with pytest.raises(InputError, match="more than 100 rows"):
        read("port,cost\n" + "A,1\n" * 101)


def dated_route(opens, closes, **options):
    columns = {"stop": ["A", "B"], "earliest": [opens, None], "latest": [opens, closes]}
    legs = {"distance": [360, None], "max_speed": [20, None], "c2": [1, None]}
    return speed.read(pd.DataFrame(columns | legs), **options)


@pytest.mark.parametrize(
    ("opens", "closes"),
    [
        ("2026-03-12 06:00", "2026-03-13T18:00"),
        ("12/03/2026 06:00", "13/03/2026 18:00"),
        ("3/12/26 6:00 AM", "3/13/26 6:00 PM"),
        ("12.03.2026 06:00", "13 March 2026 18:00"),
        ("2026年3月12日 6:00", "2026/3/13 18:00"),
        (datetime(2026, 3, 12, 6), datetime(2026, 3, 13, 18)),
    ],
)
def test_dates_come_back_as_dates(opens, closes):
    plan = speed.solve(dated_route(opens, closes))
    assert plan.speed == pytest.approx([10])
    assert list(plan.tables["stops"].start) == [datetime(2026, 3, 12, 6), datetime(2026, 3, 13, 18)]


def test_dates_saved_as_day_numbers_get_a_warning():
    with pytest.warns(InputWarning, match="format their cells as dates"):
        dated_route(46095.25, 46098)


def test_names_that_look_alike_are_equal(read):
    assert set(read("port,cost\nSão Paulo,1\nSa\u0303o\xa0Paulo,2\n")["port"]) == {"São Paulo"}


def test_offsets_from_utc_count():
    route = dated_route("2026-03-12 06:00+08:00", "2026-03-13 18:00+01:00")
    assert np.ptp(route.latest) == 43


@pytest.mark.filterwarnings("ignore:.*a date with no time")
def test_an_ambiguous_date_names_its_option():
    with pytest.raises(InputError, match=re.escape("--set date_order=dmy")):
        dated_route("03/04/2026", "04/04/2026")
    assert dated_route("03/04/2026", "04/04/2026", date_order="dmy").latest[1] == 24
    assert dated_route("03/04/2026", "04/04/2026", date_order="mdy").latest[1] == 31 * 24


def test_a_problems_own_faults_get_the_row_of_the_file(tmp_path):
    file = tmp_path / "route.csv"
    file.write_text(
        "Title\n\nstop,earliest,latest,distance,max_speed,c2\nA,0,0,5,9,-1\n\nB,3,2,,,\n",
        encoding="utf-8",
    )
    with pytest.raises(
        InputError, match=r"(?s)route.csv, row 4.*convex.*route.csv, row 6, column latest"
    ):
        speed.read(file)
