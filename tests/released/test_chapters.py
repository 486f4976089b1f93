"""The chapters that readers downloaded from a release still run. Only their code is stored."""

import ast
import json
from importlib import import_module
from pathlib import Path
from types import ModuleType

import pytest

from repro.papers.paper import load_paper
from repro.site import Chapter

each_chapter = pytest.mark.parametrize(
    "chapter",
    sorted(Path(__file__).parent.glob("*/chapters/*.ipynb")),
    ids=lambda file: f"{file.parents[1].name}-{file.stem}",
)


def parsed(chapter):
    cells = json.loads(chapter.read_text(encoding="utf-8"))["cells"]
    return ast.parse("\n".join("".join(cell["source"]) for cell in cells))


def missing_names(code):
    """What the code imports from `repro`, or takes from its modules, and is not there."""
    nodes, missing = list(ast.walk(code)), []
    owners = {"chapter": Chapter}
    for node in nodes:
        if isinstance(node, ast.ImportFrom) and node.module.startswith("repro"):
            for alias in node.names:
                try:
                    # As the statement does, this imports a name that is a submodule.
                    found = getattr(__import__(node.module, fromlist=[alias.name]), alias.name)
                except (ImportError, AttributeError):
                    missing.append(f"{node.module}.{alias.name}")
                    continue
                if isinstance(found, ModuleType):
                    owners[alias.asname or alias.name] = found
    assigned = {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}
    for node in nodes:
        if isinstance(node, ast.Attribute) and (name := getattr(node.value, "id", "")) in owners:
            is_set_later = name == "chapter" and node.attr in ("evidence", "paper")
            is_shadowed = name != "chapter" and name in assigned
            if not (hasattr(owners[name], node.attr) or is_set_later or is_shadowed):
                missing.append(f"{name}.{node.attr}")
    return missing


def named_in(code, method):
    """The texts that the code passes by position to a method of its chapter."""
    return {
        argument.value
        for node in ast.walk(code)
        if isinstance(node, ast.Call) and ast.unparse(node.func) == f"chapter.{method}"
        for argument in node.args
        if isinstance(argument, ast.Constant) and isinstance(argument.value, str)
    }


def test_a_missing_name_is_seen():
    code = "from repro import speed, gone\nspeed.solve\nspeed.lost\nchapter.run\nchapter.left"
    assert missing_names(ast.parse(code)) == ["repro.gone", "speed.lost", "chapter.left"]


@each_chapter
def test_every_name_that_it_uses_is_there(chapter):
    code, paper = parsed(chapter), load_paper(chapter.stem)
    assert missing_names(code) == []
    claims = named_in(code, "claims") | named_in(code, "ours")
    assert claims - {claim.name for claim in paper.claims} == set()
    assert named_in(code, "figure") - {figure.name for figure in paper.illustrations} == set()


@each_chapter
@pytest.mark.built
def test_it_runs_to_its_end(chapter, tmp_path):
    notebook = import_module("nbformat").read(chapter, as_version=4)
    import_module("nbclient").NotebookClient(notebook, timeout=1200).execute(cwd=tmp_path)
    outputs = [output for cell in notebook.cells for output in cell.outputs]
    assert all(cell.execution_count for cell in notebook.cells)
    assert [output for output in outputs if output.output_type == "error"] == []
