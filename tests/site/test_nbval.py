import subprocess
import sys

import nbformat
import pytest

from repro.site.notebook_files import execute

SETUP = """
import altair as alt
import pandas as pd
from repro.ledger import digits
from repro.site import Chapter, Slider

chapter, hours = Chapter("speed"), Slider("hour", "Closes at", [1, 2])
printed = chapter.printed("table-2")["SOPR(1,7)", "Suez"]
chart = lambda fuel: alt.Chart(pd.DataFrame({"hour": [1, 2], "fuel": fuel})).mark_point()
"""
CELLS = (
    "chapter.table('table-2', digits(printed, {}))",
    "chapter.numbers(late='{}')",
    "chapter.slider(hours.at(chart({})), hours, caption='Fuel', alt='Two points.')",
)


@pytest.mark.slow
def test_a_changed_number_in_a_table_the_prose_or_a_chart_fails_nbval(tmp_path):
    file, new = tmp_path / "changed.ipynb", nbformat.v4
    code = [SETUP, *(cell.format(567.37) for cell in CELLS * 2)]
    text = new.new_markdown_cell('It is <span data-number="late"></span>.')
    nbformat.write(new.new_notebook(cells=[*map(new.new_code_cell, code), text]), file)
    execute(file)

    notebook = nbformat.read(file, as_version=4)
    assert ">567.37<" in notebook.cells[-1].source
    for cell in notebook.cells[1 : 1 + len(CELLS)]:
        cell.source = cell.source.replace("567.37", "567.38")
    nbformat.write(notebook, file)
    command = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", file.name]
    ran = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert "3 failed, 4 passed" in ran.stdout
