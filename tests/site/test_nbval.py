import subprocess
import sys
from pathlib import Path

import nbformat

NOTEBOOK = Path(__file__).parents[2] / "notebooks" / "speed.ipynb"


def test_a_changed_number_in_a_table_or_in_the_prose_fails_nbval(tmp_path):
    changed = NOTEBOOK.read_text(encoding="utf-8")
    for old, new in (("567.37", "567.38"), ("'9.4'", "'9.5'")):
        assert old in changed
        changed = changed.replace(old, new)
    notebook = nbformat.reads(changed, as_version=4)
    setup, *others = (cell for cell in notebook.cells if cell.cell_type == "code")
    notebook.cells = [
        setup,
        *(cell for cell in others if "counts()" in cell.source or '"table-2"' in cell.source),
    ]
    nbformat.write(notebook, tmp_path / "changed.ipynb")
    command = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", "changed.ipynb"]
    ran = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert "2 failed, 1 passed" in ran.stdout
