import csv
import json
import subprocess
import sys
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from xml.etree import ElementTree

import pandas as pd
import pytest
from openpyxl import Workbook, load_workbook

from repro import speed
from repro._support.topics import TOPICS

NAMES = ["=1+1", "$a^$", "<b>[red]", "\x1b[2J", "@x"]


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def odd_route():
    rows = [f"{name},{10 * i},{10 * i},50,20,1" for i, name in enumerate(NAMES)]
    rows[-1] = rows[-1].replace("50,20,1", ",,")
    Path("route.csv").write_text(
        "\n".join(["stop,earliest,latest,distance,max_speed,c2", *rows]), encoding="utf-8"
    )
    return "route.csv"


@pytest.mark.parametrize("topic", TOPICS)
def test_the_example_gives_one_answer_from_csv_and_from_a_german_workbook(cli, topic):
    assert cli("example", topic, "problem").code == 0
    assert cli("example", topic, "problem").code == 2
    book = Workbook(write_only=True)
    for file in Path("problem").iterdir():
        sheet = book.create_sheet(file.stem.title())
        header, *rows = csv.reader(file.read_text(encoding="utf-8").splitlines())
        for row in [["A title"], [], [f" {name.upper()}" for name in header], *rows]:
            sheet.append(
                [c.replace(".", ",") if c.replace(".", "").strip("-").isdigit() else c for c in row]
            )
    book.save("problem.xlsx")
    clean = json.loads(cli("solve", topic, "problem", "--json").out)
    saved = cli(
        "solve", topic, "problem.xlsx", "--set", "decimal=comma", "--json", "--out", "out.xlsx"
    )
    assert json.loads(saved.out)["objective"] == pytest.approx(clean["objective"], rel=1e-12)
    assert load_workbook("out.xlsx").sheetnames == ["summary", *clean["tables"]]


@pytest.mark.parametrize("topic", TOPICS)
def test_odd_names_and_a_continental_dialect_change_nothing(cli, topic):
    cli("example", topic, "problem")
    clean = json.loads(cli("solve", topic, "problem", "--json").out)["objective"]
    for name, columns in import_module(f"repro.{topic}.schema").SCHEMA.tables.items():
        if (file := Path("problem", f"{name}.csv")).exists():
            table = pd.read_csv(file, dtype={c.name: str for c in columns if c.kind == "text"})
            for column in (c.name for c in columns if c.kind == "text" and c.name in table):
                table[column] = "=$a^$ <b>[/x] Ω" + table[column]
            table.to_csv(file, sep=";", decimal=",", encoding="utf-16", index=False)
    ran = cli("solve", topic, "problem", "--out", "out", "--plot", "plan.png")
    assert (ran.code, "=$a^$ <b>[/x] Ω" in ran.out) == (0, True), ran.err
    summary = pd.read_csv("out/summary.csv", index_col="name").value
    assert float(summary["objective"]) == pytest.approx(clean, rel=1e-9)
    for file in Path("out").iterdir():
        cells = csv.reader(file.read_text(encoding="utf-8-sig").splitlines())
        assert not any(cell.startswith("=") for row in cells for cell in row)


def test_names_stay_text_everywhere(cli, odd_route):
    ran = cli("solve", "speed", odd_route, "--out", "out", "--plot", "plan.svg")
    assert ran.code == 0
    assert all(name.replace("\x1b", r"\x1b") in ran.out for name in NAMES)
    assert ElementTree.parse("plan.svg").getroot().tag.endswith("svg")
    with Path("out/stops.csv").open(encoding="utf-8-sig") as file:
        assert [row["stop"] for row in csv.DictReader(file)] == ["'=1+1", *NAMES[1:4], "'@x"]
    cli("solve", "speed", odd_route, "--out", "out.xlsx")
    cell = load_workbook("out.xlsx")["stops"]["A2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")
    html = speed.solve(speed.read(odd_route))._repr_html_()
    assert "&lt;b&gt;" in html
    assert "<b>" not in html


@pytest.mark.parametrize(
    ("name", "start"), [("p.png", b"\x89PNG"), ("p.svg", b"<?xml"), ("p.PDF", b"%PDF")]
)
def test_plot_formats(cli, odd_route, name, start):
    assert cli("solve", "speed", odd_route, "--plot", name).code == 0
    assert Path(name).read_bytes().startswith(start)


def test_no_input_is_overwritten(cli, odd_route):
    Path("legs.csv").write_bytes(before := Path(odd_route).read_bytes())
    try:
        Path("link").symlink_to(".", target_is_directory=True)
    except OSError:
        pytest.skip("Windows makes links only in developer mode")
    ran = cli("solve", "speed", "legs.csv", "--out", "link")
    assert (ran.code, Path("legs.csv").read_bytes()) == (2, before)
    assert not Path("stops.csv").exists()
    assert cli("solve", "speed", ".", "--out", "link").code == 2


def test_a_failed_write_leaves_the_old_files(cli, odd_route, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    Path("out").mkdir()
    Path("out/stops.csv").write_text("old", encoding="utf-8")
    monkeypatch.setattr("os.fsync", full_disk)
    ran = cli("solve", "speed", odd_route, "--out", "out")
    assert (ran.code, "No space left" in ran.err) == (2, True)
    assert {file.name: file.read_text(encoding="utf-8") for file in Path("out").iterdir()} == {
        "stops.csv": "old"
    }


def test_an_answer_that_fails_its_check_is_not_shown(cli, odd_route, monkeypatch):
    check = speed.check
    monkeypatch.setattr(speed, "check", lambda r, plan: check(r, replace(plan, objective=1.0)))
    ran = cli("solve", "speed", odd_route, "--out", "out")
    assert (ran.code, ran.out, Path("out").exists()) == (1, "", False)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("sped route.csv", "did you mean 'speed'"),
        ("speed nowhere", "no such file"),
        ("speed route.csv --method cvx", "did you mean 'cvxpy'"),
        ("speed route.csv --set decmal=comma", "did you mean 'decimal'"),
        ("speed route.csv --set decimal", "NAME=VALUE"),
        ("speed route.csv --time-limit 0", "positive"),
        ("speed route.csv --plot plan.gif", "must end in"),
        ("speed route.csv --out route.csv/plan", "route.csv/plan"),
        ("speed route.csv --out plan.ods", "ends in .xlsx or .json"),
        ("speed route.csv --fast", "No such option"),
    ],
)
def test_bad_usage_exits_2_with_a_reason(cli, odd_route, arguments, message):
    ran = cli("solve", *arguments.split())
    assert (ran.code, ran.out) == (2, "")
    assert message in ran.err


def test_a_missing_extra_names_its_install_command(cli, odd_route, monkeypatch):
    monkeypatch.setitem(sys.modules, "cvxpy", None)
    ran = cli("solve", "speed", odd_route, "--method", "cvxpy")
    assert ran.code == 2
    assert "pip install" in ran.err
    assert "[peers]" in ran.err


@pytest.mark.parametrize("topic", TOPICS)
def test_topics_have_one_shape(topic):
    package = import_module(f"repro.{topic}")
    assert {"METHODS", "read", "solve", "check", "plot"} <= set(package.__all__)
    files = {file.stem for file in Path(package.__file__).parent.glob("*.py")}
    assert {"problem", "solution", "solve", "check", "instances", "files", "plots"} <= files


@pytest.mark.parametrize(
    ("modules", "unwanted"),
    [
        (["cli"], {"numpy", "pandas", "numba"}),
        (TOPICS, {"cvxpy", "casadi", "pyscipopt", "matplotlib", "IPython"}),
    ],
)
def test_imports_stay_light(modules, unwanted):
    program = f"import sys, {', '.join(f'repro.{name}' for name in modules)}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert not unwanted & set(loaded)


@pytest.mark.parametrize("name", ["a.tex", "a.md", "a.DOCX", "a.7z", "a.csv"])
def test_an_unknown_suffix_does_not_become_a_folder(cli, odd_route, tmp_path, name):
    ran = cli("solve", "speed", odd_route, "--out", tmp_path / name)
    assert (ran.code, (tmp_path / name).exists()) == (2, False)
    assert ".xlsx or .json" in ran.err


def test_a_folder_may_have_a_number_in_its_name(cli, odd_route, tmp_path):
    assert cli("solve", "speed", odd_route, "--out", tmp_path / "speed-1.5").code == 0
