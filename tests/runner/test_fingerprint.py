"""An experiment's digest changes with what it computes with, and with nothing else."""

import ast
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import repro
from repro._support.topics import TOPICS
from repro.ledger import Printed
from repro.papers.paper import load_paper
from repro.runner.definitions import Module
from repro.runner.fingerprint import digest_of, inputs_of, is_named, reach_of
from repro.runner.fits import forget_remembered
from repro.runner.reach import LEFT_OUT, Place, Sources

PACKAGE = {
    "__init__": "",
    "toy/__init__": "from repro.toy import parts\nfrom repro.toy.solve import solve\n"
    "from repro.toy.files import read\ndef plot(): return 'picture'",
    "toy/files": "from repro.toy.problem import Problem\ndef read() -> Problem: return 'parsed'",
    "toy/problem": "class Problem:\n size = 'field'\n def __init__(self): self.x = 'built'\n"
    " def area(self): return 'area'\n def headline(self): return 'words'",
    "toy/parts": "import numpy as np\nLIMIT = 'limit'\nLIMIT += 'raised'\nTABLE = {}\n"
    "TABLE['a'] = 'filled'\ndef part(): return np.zeros(LIMIT)\ndef unused(): return 'idle'\n"
    "@overload(part)\ndef typed(): return 'registered'",
    "toy/late": "def late(): return 'lazy'",
    "toy/whole": "def any_of_them(): return 'passed around'",
    "toy/solve": "from repro.toy import parts, whole\ntables = 'shadowed'\n"
    "def solve(problem, tables=None):\n '''docstring'''\n # comment\n"
    " from .late import late\n return parts.part(), late(), problem.area(), vars(whole), tables",
    "paper": "from repro import toy\nFIT = Fit('id', 'what', 'to', lambda: 'adopted', 'refit')\n"
    "def run(task): return toy.solve(toy.read()), FIT.use()\n"
    "def other(task): return 'neighbour', toy.plot()\nCAPTION = 'caption'",
}


def digest(folder, package):
    for name, source in package.items():
        (file := folder / "repro" / f"{name}.py").parent.mkdir(parents=True, exist_ok=True)
        file.write_text(source, encoding="utf-8")
    return Sources(folder).reach(Place("repro.paper", "run")).digest


def is_changed_by(folder, old, new):
    changed = {name: source.replace(old, new) for name, source in PACKAGE.items()}
    assert changed != PACKAGE
    return digest(folder, PACKAGE) != digest(folder, changed)


@pytest.mark.parametrize(
    "text",
    [
        *("limit", "raised", "filled", "registered", "lazy", "passed around", "adopted"),
        *("field", "built", "area"),
    ],
)
def test_it_follows_all_that_is_computed_with(tmp_path, text):
    assert is_changed_by(tmp_path, f"'{text}'", "'changed'")


@pytest.mark.parametrize(
    "text",
    [
        *("docstring", "comment", "idle", "shadowed", "words", "parsed", "picture"),
        *("neighbour", "caption", "what", "refit"),
    ],
)
def test_it_ignores_all_else(tmp_path, text):
    assert not is_changed_by(tmp_path, text, "changed")


def test_another_library_changes_it_and_a_move_does_not(tmp_path):
    assert is_changed_by(tmp_path, "import numpy as", "import cupy as")
    moved = PACKAGE | {"toy/late": "from repro.toy.new import late", "toy/new": PACKAGE["toy/late"]}
    assert digest(tmp_path, moved) == digest(tmp_path, PACKAGE)


def test_it_follows_the_inputs_as_they_are_read(data_copy):
    (experiment,) = (e for e in load_paper("pipeline").experiments if e.name == "routines")
    reach, folder = reach_of(experiment.run), data_copy / "pipeline"

    def changes_it(name, change):
        before, file = digest_of(reach, "pipeline"), folder / name
        file.write_bytes(change(file.read_bytes() if file.exists() else b""))
        return digest_of(reach, "pipeline") != before

    line = "problems/qt-calibrated/segments.csv"
    assert not changes_it(line, lambda text: b"\xef\xbb\xbf" + text.replace(b"\n", b"\r\n"))
    assert changes_it(line, lambda text: text.rstrip() + b"1\n")
    assert not changes_it("problems/example/segments.csv", lambda text: text.rstrip() + b"1\n")
    assert not changes_it("published/table-4.csv", lambda text: text + b"\n")
    assert changes_it("published/table-4.csv", lambda text: text.replace(b"1", b"2", 1))
    assert not changes_it("published/text.csv", lambda text: text + b"a new remark,its words\n")
    for litter in (".DS_Store", "._table-4.csv", "~$table-4.csv"):
        assert not changes_it(f"published/{litter}", lambda _: b"\xff\0")


def module_of(frame):
    file, package = Path(frame.f_code.co_filename), Path(repro.__file__).parent
    if not file.is_relative_to(package):
        return ""
    return ".".join(file.relative_to(package.parent).with_suffix("").parts).removesuffix(
        ".__init__"
    )


def computes(frame):
    """Whether the task called it, other than through a reader, an import or Numba's compiler."""
    while frame and frame.f_code is not watched.__code__:
        is_numba = frame.f_globals.get("__name__", "").startswith("numba.core")
        if is_numba or frame.f_code.co_name == "<module>" or LEFT_OUT.match(module_of(frame)):
            return False
        frame = frame.f_back
    return True


def watched(experiment, task):
    """The functions that a task computes with, the files that it opens, and its rows of text."""
    package, called, paths, rows = str(Path(repro.__file__).parent), {}, set(), set()

    def watch(frame, event, value):
        code = frame.f_code
        if event != "return" or not code.co_filename.startswith(package):
            return
        if code.co_name == "data_path":
            paths.add(value)
        elif isinstance(value, Printed) and value.table == "text" and code.co_name == "__getitem__":
            rows.add(value.row)
        elif code not in called and computes(frame):
            called[code] = Place(module_of(frame), code.co_qualname.partition(".<")[0])

    sys.setprofile(watch)
    try:
        experiment.run(task)
    finally:
        sys.setprofile(None)
    return {place for place in called.values() if not place.name.startswith("<")}, paths, rows


def missed(experiment, task):
    reach = reach_of(experiment.run)
    # Compiling would be very slow while it is watched.
    experiment.run(task)
    forget_remembered()
    places, paths, rows = watched(experiment, task)
    assert any(place.module.startswith(f"repro.{experiment.topic}.") for place in places)
    inputs = set(inputs_of(reach, experiment.topic))
    unnamed = [row for row in rows if not is_named(row, reach)]
    return [*(places - reach.definitions.keys()), *(paths - inputs), *unnamed]


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("speed.objectives", {"nodes": 10, "instances": 2}),
        ("maintenance.readings", {"instances": 5}),
        ("flows.optima", {}),
        ("pipeline.redrawn", {"lines": 1}),
        ("containers.seeds", {"iterations": 2, "samples": 2, "scenarios": 2}),
    ],
)
def test_a_running_task_uses_nothing_that_the_digest_lacks(name, changes):
    (experiment,) = (e for e in load_paper(name.partition(".")[0]).runnable if e.id == name)
    assert missed(experiment, experiment.job("quick", changes=changes).tasks[0]) == []


@pytest.mark.parametrize("topic", TOPICS)
def test_no_experiment_reaches_a_claim_or_the_records(topic):
    for experiment in load_paper(topic).runnable:
        modules = {place.module for place in reach_of(experiment.run).definitions}
        assert not modules & {"repro.ledger.claims", "repro.papers.evidence"}, experiment.id


def test_the_threads_of_a_worker_never_parse_at_once(monkeypatch):
    parse, parsing, counts = ast.parse, [], []

    def slowly(source):
        parsing.append(source)
        time.sleep(0.02)
        counts.append(len(parsing))
        parsing.remove(source)
        return parse(source)

    with monkeypatch.context() as patch, ThreadPoolExecutor(3) as threads:
        patch.setattr(ast, "parse", slowly)
        list(threads.map(Module, [b"a", b"b", b"c"]))
    assert counts == [1, 1, 1]
