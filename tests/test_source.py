"""Rules for the source that neither ruff nor the import contracts can express."""

import ast
import inspect
from importlib import import_module
from pathlib import Path

import pytest

from repro._support.topics import TOPICS

ROOT = Path(__file__).parents[1]


def lacks_encoding(call):
    name = getattr(call.func, "attr", getattr(call.func, "id", ""))
    modes = [arg.value for arg in call.args if isinstance(arg, ast.Constant)]
    named = {keyword.arg for keyword in call.keywords}
    if name == "open":
        is_text = all(mode in ("r", "w", "a") for mode in modes) and len(modes) == len(call.args)
        return is_text and "encoding" not in named
    is_of_a_path = isinstance(call.func, ast.Attribute) and "formatter" not in ast.unparse(
        call.func
    )
    return is_of_a_path and name in ("read_text", "write_text") and "encoding" not in named


def test_text_files_are_opened_with_an_encoding():
    """Windows would otherwise use its code page."""
    faults = [
        f"{file.relative_to(ROOT)}:{node.lineno}"
        for folder in ("repro", ".ci")
        for file in (ROOT / folder).rglob("[!.]*.py")
        for node in ast.walk(ast.parse(file.read_bytes()))
        if isinstance(node, ast.Call) and lacks_encoding(node)
    ]
    assert faults == []


@pytest.mark.parametrize("topic", TOPICS)
def test_every_public_function_has_an_example(topic):
    package = import_module(f"repro.{topic}")
    public = [getattr(m, name) for m in (package, package.instances) for name in m.__all__]
    functions = list(filter(inspect.isfunction, public))
    assert functions
    assert [f.__name__ for f in functions if ">>>" not in (f.__doc__ or "")] == []
