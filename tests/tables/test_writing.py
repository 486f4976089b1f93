"""What is written to a workbook comes back unchanged."""

import numpy as np
import pandas as pd
import pytest

from repro import InputError, tables


def written_and_read(table, folder, engine):
    tables.write({"t": table}, folder / "answer.xlsx")
    return pd.read_excel(folder / "answer.xlsx", engine=engine)


@pytest.mark.parametrize("engine", ["calamine", "openpyxl"])
def test_names_that_look_like_codes_and_all_digits_are_kept(engine, tmp_path):
    names = ["a_x0041_b", "_x0041_x0042_", "_x005F_", " =_x000a_ ", "plain"]
    table = pd.DataFrame(
        {"_x0041_": names * 20, "value": np.random.default_rng(0).lognormal(0, 9, 100)}
    )
    assert written_and_read(table, tmp_path, engine).to_dict("list") == table.to_dict("list")


def test_control_characters_are_kept(tmp_path):
    table = pd.DataFrame({"stop": ["a\rb", "a\r\nb", "a\x1bb", "_x0041\x01"]})
    assert written_and_read(table, tmp_path, "calamine").to_dict("list") == table.to_dict("list")


def test_a_text_too_long_for_a_cell_is_not_cut(tmp_path):
    with pytest.raises(InputError, match="too long for a cell"):
        tables.write({"t": pd.DataFrame({"stop": ["a" * 40_000]})}, tmp_path / "answer.xlsx")
    assert not list(tmp_path.iterdir())
