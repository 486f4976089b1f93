"""Each folder of ``tests/cases`` is a problem, with its answer from an independent solver."""

import json
from pathlib import Path

import pytest

CASES = sorted((Path(__file__).parents[1] / "cases").glob("*/*"))


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case.parent.name}/{case.name}")
def test_case_gives_its_expected_result(cli, case):
    expected = json.loads((case / "expected.json").read_text())
    ran = cli("solve", case.parent.name, case, "--json")
    answer = json.loads(ran.out)
    assert list(answer) == [
        "status",
        "objective",
        "bound",
        "method",
        "seconds",
        "tables",
        "message",
    ]
    assert answer["status"] == expected["status"]
    assert ran.code == (expected["status"] == "infeasible")
    if expected["status"] == "infeasible":
        assert expected.get("first_unreachable", " ") in answer["message"]
    else:
        tolerance = expected["relative_tolerance"]
        assert answer["objective"] == pytest.approx(expected["objective"], rel=tolerance)
