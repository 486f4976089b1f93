"""A limit is checked before the memory is spent."""

import io
import tracemalloc

import pandas as pd
import pytest

from repro.tables import limits
from tests.tables.saving import (
    as_workbook,
    assert_clean,
    attempt,
    clean_tables,
    rewrite,
    save_ods,
)

HEADER = "stop,earliest,latest,distance,max_speed,c2"
WIDE = "".join(f",x{number}" for number in range(94))


@pytest.mark.parametrize(
    "text",
    [
        HEADER + WIDE + "\n" + ("a,0,9,1,9,1" + ",12" * 94 + "\n") * 2_001,
        HEADER + WIDE + "\n" + ('"a,b",0,9,1,9,1' + ",12" * 94 + "\r\n") * 2_001,
        HEADER + "\n" + ("a,0,9,1,9,1" + ",12" * 94 + "\n") * 2_001,
        HEADER + "\n" + "12," * 190_000,
    ],
    ids=["plain", "quoted", "beyond the header", "one line"],
)
def test_too_many_cells_are_refused_before_they_are_kept(text, monkeypatch):
    monkeypatch.setattr(limits, "MAX_CELLS", 200_000)
    file = io.StringIO(text)
    tracemalloc.start()
    error = attempt("speed", file).error
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert "which is the limit" in error
    # Once kept, these cells take twenty times the room of their text.
    assert peak < 6 * len(text)


def test_commas_inside_quotes_are_not_counted_as_cells(monkeypatch):
    monkeypatch.setattr(limits, "MAX_CELLS", 12)
    text = f'{HEADER}\n"a,b,c,d,e,f",0,0,1,9,1\nb,0,9,,,\n'
    assert attempt("speed", io.StringIO(text)).problem.legs == 1


def test_a_stream_is_not_read_past_the_limit(monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 2**20)
    stream = io.BytesIO(bytes(2**26))
    assert "which is the limit" in attempt("speed", stream).error
    assert stream.tell() < 2**25


def test_a_table_in_python_has_the_same_limits(monkeypatch):
    monkeypatch.setattr(limits, "MAX_ROWS", 100)
    columns = {"stop": range(10**12), "distance": 1}
    assert "more than 100 rows" in attempt("speed", columns).error
    assert "more than 100 rows" in attempt("speed", pd.DataFrame({"stop": range(101)})).error


@pytest.mark.parametrize(("column", "stray"), [("AU", " "), ("Z", "x"), ("AU", "=1")])
def test_a_stray_cell_in_the_last_row_is_refused_by_its_place(column, stray, tmp_path):
    book = as_workbook(clean_tables("speed"))
    book["route"][f"{column}1048576"] = stray
    book.save(tmp_path / "route.xlsx")
    error = attempt("speed", tmp_path / "route.xlsx").error
    assert f"row 1,048,576 and column {column}," in error


def test_a_stray_cell_in_an_ods_file_is_refused_by_its_place(tmp_path):
    stray = (
        '<table:table-row><table:table-cell table:number-columns-repeated="46"/>'
        '<table:table-cell office:value-type="string"><text:p> </text:p></table:table-cell>'
        "</table:table-row></table:table>"
    )
    file = save_ods(clean_tables("speed"), tmp_path)
    rewrite(file, lambda text: text.replace("</table:table>", stray))
    assert "and column AU," in attempt("speed", file).error


def test_a_space_some_way_below_the_table_is_no_fault(tmp_path):
    book = as_workbook(clean_tables("speed"))
    book["route"]["B20000"] = " "
    book.save(tmp_path / "route.xlsx")
    assert_clean("speed", attempt("speed", tmp_path / "route.xlsx"))
