"""The package's own source: where a function is, what it says, and links to it.

A link in a notebook leads to the file in a checkout, and names no line, as the stored output
would change whenever one moved. The site's build points it at the line: see `source_pages`.
"""

import ast
import inspect
import textwrap
from functools import partial
from pathlib import Path
from typing import Any

from repro.ledger import Claim
from repro.ledger.entries import Entry
from repro.runner import Fit

PACKAGE_PARENT = Path(__file__).resolve().parents[2]


def definition(item: Any) -> Any:
    """The plain function, class or module behind a claim, a fit, a partial or a compiled kernel."""
    while True:
        item = inspect.unwrap(item)
        if isinstance(item, Claim):
            item = item.examine
        elif isinstance(item, Fit):
            item = item.refit
        elif isinstance(item, partial):
            item = item.func
        elif hasattr(item, "py_func"):
            item = item.py_func
        else:
            return item


def file_of(item: Any) -> str:
    """As a path from the top of a checkout."""
    file = Path(inspect.getfile(definition(item))).resolve()
    return file.relative_to(PACKAGE_PARENT).as_posix()


def line_of(item: Any) -> int:
    return max(inspect.getsourcelines(definition(item))[1], 1)


def text_of(item: Any, docstring: bool) -> str:
    text = textwrap.dedent(inspect.getsource(definition(item))).rstrip()
    module = ast.parse(text)
    node: Any = module if inspect.ismodule(item) else module.body[0]
    if docstring or not ast.get_docstring(node):
        return text
    lines = text.splitlines()
    del lines[node.body[0].lineno - 1 : node.body[0].end_lineno]
    return "\n".join(lines).strip()


def link(item: Any, text: str) -> str:
    found = definition(item)
    name = found.__name__ if inspect.ismodule(found) else f"{found.__module__}:{found.__qualname__}"
    return _link(item, name, text)


def claim_link(entry: Entry) -> str:
    return _link(entry.claim, f"claim {entry.id}", "the code that judges it")


def proof_link(entry: Entry) -> str:
    return f'<a class="proof" href="../book/proofs/{entry.id}.py">the proof of one page</a>'


def fit_link(fit: Fit) -> str:
    return _link(fit, f"fit {fit.id}", "The code that fits it")


def _link(item: Any, name: str, text: str) -> str:
    """A link to the file that defines something.

    Args:
        item: The function, claim or fit.
        name: What `source_pages` finds it by, to point the link at its line.
        text: The link's words, as HTML.
    """
    return f'<a class="source" href="../{file_of(item)}" data-source="{name}">{text}</a>'
