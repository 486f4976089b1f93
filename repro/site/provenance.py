"""Whether what a notebook's cell shows rests on a fitted input, a record or the reader's run.

A cell rests on what it has used so far, and on all that the variables which it reads rest on.
"""

import ast
from contextlib import ExitStack
from functools import cache
from types import ModuleType
from typing import Any

from repro.papers.evidence import Evidence
from repro.papers.exhibits import FITTED, OWN_RUN, RECORDED
from repro.runner.fits import watching_fits

_FILLING_METHODS = {"add", "append", "extend", "insert", "setdefault", "update"}


class Provenance:
    """Follows the cells of one IPython shell.

    Attributes:
        sources_read: Shared with each `Evidence` that the cells read.
    """

    def __init__(self, shell: Any, chapter_type: type) -> None:
        self.sources_read: set[str] = set()
        # Variables of these types hold no result, whichever cell made them.
        self._neutral = (Evidence, ModuleType, chapter_type)
        self._shell = shell
        self._of_variable: dict[str, list[str]] = {}
        self._inherited: set[str] = set()
        self._assigned: dict[str, bool] = {}
        self._watch = ExitStack()
        self._fits = self._watch.enter_context(watching_fits())
        shell.events.register("pre_run_cell", self._begin)
        shell.events.register("post_run_cell", self._end)

    @property
    def labels(self) -> list[str]:
        read = self.sources_read
        used = {FITTED: bool(self._fits), RECORDED: "recorded" in read, OWN_RUN: "own" in read}
        return [label for label in used if used[label] or label in self._inherited]

    def _begin(self, cell: Any) -> None:
        self.sources_read.clear()
        self._fits = self._watch.enter_context(watching_fits())
        read, self._assigned = _variables(self._shell.transform_cell(cell.raw_cell))
        self._inherited = {label for name in read for label in self._of_variable.get(name, ())}

    def _end(self, _: Any) -> None:
        for name, computed in self._assigned.items():
            is_result = computed and not isinstance(self._shell.user_ns.get(name), self._neutral)
            self._of_variable[name] = self.labels if is_result else []
        self._watch.close()


@cache
def provenance_of(shell: Any, chapter_type: type) -> Provenance:
    return Provenance(shell, chapter_type)


def _variables(code: str) -> tuple[set[str], dict[str, bool]]:
    """The names that a cell takes from earlier ones, and whether it computes each that it sets."""
    read: set[str] = set()
    assigned: dict[str, bool] = {}
    try:
        statements = ast.parse(code).body
    except SyntaxError:
        statements = []
    for statement in statements:
        loaded, stored = _names(statement, ast.Load), _names(statement, ast.Store)
        inner = {node.arg for node in ast.walk(statement) if isinstance(node, ast.arg)}
        for node in ast.walk(statement):
            if isinstance(node, ast.comprehension | ast.FunctionDef):
                inner |= _names(getattr(node, "target", node), ast.Store)
            elif isinstance(node, ast.AugAssign):
                loaded |= _names(node.target, ast.Store)
        own = inner if isinstance(statement, ast.Assign | ast.AugAssign) else inner | stored
        read |= loaded - own - assigned.keys()
        defined = {statement.name} if isinstance(statement, ast.FunctionDef) else stored - inner
        assigned |= dict.fromkeys(defined, bool(loaded)) | dict.fromkeys(_filled(statement), True)
    return read, assigned


def _names(tree: ast.AST, use: type) -> set[str]:
    return {n.id for n in ast.walk(tree) if isinstance(n, ast.Name) and isinstance(n.ctx, use)}


def _filled(statement: ast.stmt) -> set[str]:
    """The containers that it changes in place, as ``rows.append(x)`` and ``found[key] = x`` do."""
    names: set[str] = set()
    for node in ast.walk(statement):
        if isinstance(node, ast.Attribute | ast.Subscript) and (
            isinstance(node.ctx, ast.Store) or getattr(node, "attr", "") in _FILLING_METHODS
        ):
            names |= _names(node.value, ast.Load)
    return names
