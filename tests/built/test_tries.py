"""Every change that a notebook's comments suggest, made as a reader would after a full run."""

import nbformat
import pytest
from nbclient import NotebookClient

from repro.site import notebook_files
from tests.built.pages import NOTEBOOKS

pytestmark = pytest.mark.built


def shown(cell):
    """What a cell shows. A finished progress bar leaves an empty output, which is no change."""
    printed = "".join(output.get("text", "") for output in cell.outputs)
    displayed = [output.data for output in cell.outputs if any(output.get("data", {}).values())]
    return printed, displayed


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_each_suggestion_changes_its_cell_and_each_cell_stands_on_its_own_inputs(name, tmp_path):
    notebook = nbformat.read(notebook_files.named(name), as_version=4)
    client = NotebookClient(notebook, timeout=600)
    cells = [(at, cell) for at, cell in enumerate(notebook.cells) if cell.cell_type == "code"]

    def run(at, code):
        return shown(client.execute_cell(nbformat.v4.new_code_cell(code), at))

    faults = []
    with client.setup_kernel(cwd=tmp_path):
        first = {at: run(at, cell.source) for at, cell in cells}
        for at, cell in cells:
            tries = dict(notebook_files.tries(cell.source))
            for statement, code in tries.items():
                if run(at, code) == first[at]:
                    faults.append(f"cell {at + 1}: nothing changes with {statement}")
            if tries and run(at, cell.source) != first[at]:
                faults.append(f"cell {at + 1} shows something else when it is run again")
    assert faults == []
