"""Releases up to 6d4b81c promised that a pickled problem or solution opens later.

Each file holds a topic's example, and its solution by every method, as that release pickled them:
once before their tables were asked for, and once after. It also holds the text of those tables.
"""

import gzip
import json
import pickle
from contextlib import suppress
from importlib import import_module
from pathlib import Path

import pytest

from tests.released import surface


@pytest.fixture(
    params=sorted(Path(__file__).parent.glob("*/pickles/*.pickle.gz")),
    ids=lambda file: f"{file.parents[1].name}-{file.name.partition('.')[0]}",
)
def file(request):
    return request.param


@pytest.fixture
def stored(file):
    return pickle.loads(gzip.decompress(file.read_bytes()))


def test_the_problem_opens_whole_and_is_solved(file, stored):
    topic, release = file.name.partition(".")[0], file.parents[1]
    package, problem = import_module(f"repro.{topic}"), pickle.loads(stored["problem"])
    read_today = package.read(release / "problems" / topic)
    assert surface.contents(problem) == surface.contents(read_today)
    assert repr(problem) == repr(read_today)
    assert package.check(problem, package.solve(problem, **surface.OPTIONS[topic]))


def nearly(text):
    """Adding up in another order can change the last of the twelve digits that are stored."""
    return pytest.approx(float(text), rel=1e-10, abs=0, nan_ok=True)


def cells(text, as_number=float):
    """A column that `surface.contents` wrote as text, with its numbers as numbers again."""
    found = text.split(" | ")
    for row, cell in enumerate(found):
        with suppress(ValueError):
            found[row] = as_number(cell)
    return found


@pytest.mark.parametrize("when", ["solutions", "solutions with tables"])
def test_the_solutions_open_with_their_tables(file, stored, when):
    package = import_module(f"repro.{file.name.partition('.')[0]}")
    problem, before = pickle.loads(stored["problem"]), json.loads(stored["tables"])
    for method, solution in pickle.loads(stored[when]).items():
        now = surface.contents(solution.tables)
        for name, columns in before[method].items():
            for column, text in columns.items():
                assert cells(now[name][column]) == cells(text, nearly), (method, name, column)
        assert package.check(problem, solution), method
        assert solution.method in repr(solution)
