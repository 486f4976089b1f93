"""A module's source as separate definitions, each with its meaning and the names that it uses.

The meaning is taken from the parsed code, so comments, docstrings and layout are no part of it.
"""

import ast
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache, cached_property
from hashlib import sha256
from threading import Lock

# A name and the attributes that follow it, as in ``pipeline.instances.hilly``.
Chain = tuple[str, ...]
# The statements of a module that bind no name, and so may have any effect.
EFFECTS = "<effects>"

# Python 3.11 can raise SystemError if two threads parse at once, as a Dask worker's would.
_PARSING = Lock()
_FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef)
_COMPREHENSIONS = (ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)
# A function under such a decorator is called without ever being named.
_REGISTERING = ("overload", "register", "lower_")
# Of a `Fit`'s arguments, only its id and its adopted value reach a result.
_FIELDS_OF_A_FIT = ("id", "what", "fitted_to", "_adopted")


@dataclass
class Uses:
    """What a definition refers to.

    Attributes:
        names: The module's own names and imports that it computes with.
        types: Those in its annotations, which lead to the classes of the objects that it is given.
        words: Every attribute and text in it. Any of them may name a method, or a printed value.
        patterns: Its f-strings, with ``*`` for what is filled in.
        calls: The arguments of each call of a name, likewise as patterns.
        computes_attributes: Whether it builds an attribute's name, and so may call any method.
    """

    names: set[Chain] = field(default_factory=set)
    types: set[Chain] = field(default_factory=set)
    words: set[str] = field(default_factory=set)
    patterns: set[str] = field(default_factory=set)
    calls: dict[Chain, set[Chain]] = field(default_factory=lambda: defaultdict(set))
    computes_attributes: bool = False


class Definition:
    """The statements that bind one name of a module, or one method of a class."""

    def __init__(self) -> None:
        self.statements: list[ast.stmt] = []
        self.methods: dict[str, Definition] = defaultdict(Definition)

    @property
    def digest(self) -> str:
        return self._read[0]

    @property
    def uses(self) -> Uses:
        return self._read[1]

    @cached_property
    def _read(self) -> tuple[str, Uses]:
        reader = _Reader()
        meaning = reader.meaning(self.statements, frozenset())
        return sha256(ascii(meaning).encode()).hexdigest(), reader.uses


class Module:
    """``imports`` gives, for each imported name, its module and its name there, if it has one."""

    def __init__(self, source: bytes) -> None:
        with _PARSING:
            tree = ast.parse(source)
        self.definitions: dict[str, Definition] = defaultdict(Definition)
        self.imports: dict[str, set[tuple[str, str]]] = defaultdict(set)
        for statement in _statements_in(tree.body):
            if isinstance(statement, ast.ImportFrom):
                for alias in statement.names:
                    origin = "." * statement.level + (statement.module or "")
                    self.imports[alias.asname or alias.name].add((origin, alias.name))
            elif isinstance(statement, ast.Import):
                for alias in statement.names:
                    name = alias.name if alias.asname else alias.name.partition(".")[0]
                    self.imports[alias.asname or name].add((name, ""))
        for statement in tree.body:
            self._add(statement)

    def _add(self, statement: ast.stmt) -> None:
        if _is_docstring(statement) or _only_imports(statement):
            return
        names = _bound_by([statement])
        for name in names | ({EFFECTS} if _has_effects(statement) else set()):
            self.definitions[name].statements.append(statement)
        if isinstance(statement, ast.ClassDef):
            for method in (part for part in statement.body if isinstance(part, _FUNCTIONS)):
                self.definitions[statement.name].methods[method.name].statements.append(method)
            statement.body = [part for part in statement.body if not isinstance(part, _FUNCTIONS)]


@cache
def parsed(source: bytes) -> Module:
    return Module(source)


class _Reader:
    """Walks a definition once, for its meaning and for its uses."""

    def __init__(self) -> None:
        self.uses = Uses()

    def meaning(self, node: object, local: frozenset[str]) -> object:
        """The node in a form that every version of Python shares. ``local`` names are not uses."""
        if isinstance(node, list):
            return [self.meaning(item, local) for item in node if not _is_silent(item)]
        if not isinstance(node, ast.AST):
            return node
        if chain := _chain(node):
            self.uses.words.update(chain[1:])
            if chain[0] not in local:
                # In a class's body, a bare name may be that of a method.
                self.uses.words.add(chain[0])
                self.uses.names.add(chain)
                self.uses.calls[chain].add(("*", "*", "*"))
            return chain
        self._note(node)
        inner = local | _locals_of(node)
        fields = []
        for name, value in ast.iter_fields(node):
            if name in ("annotation", "returns"):
                value = self._annotation(node, value)
            elif name == "func" and (chain := _chain(value)) and chain[0] not in local:
                value = self._called(chain, node)  # type: ignore[arg-type]
            else:
                # A comprehension's own names might hide those that its first iterable uses.
                is_inside = name in ("body", "elt", "key", "value")
                value = self.meaning(value, inner if is_inside else local)
            # Later versions of Python add fields, which stay empty unless new syntax is used.
            if value not in (None, []):
                fields.append((name, value))
        return type(node).__name__, fields

    def _note(self, node: ast.AST) -> None:
        if isinstance(node, ast.Attribute):
            self.uses.words.add(node.attr)
        elif isinstance(node, ast.Constant) and isinstance(node.value, str):
            self.uses.words.update([node.value, *node.value.split()])
        elif isinstance(node, ast.JoinedStr):
            # Some versions of Python leave empty pieces in an f-string.
            node.values = [piece for piece in node.values if getattr(piece, "value", None) != ""]
            self.uses.patterns.add(_pattern(node))

    def _annotation(self, owner: ast.AST, annotation: ast.expr | None) -> object:
        """That of a field can decide what a class does, as ``ClassVar`` does."""
        reader = _Reader()
        meaning = reader.meaning(annotation, frozenset())
        quoted = reader.uses.words.difference(*reader.uses.names)
        self.uses.types |= reader.uses.names | {tuple(text.split(".")) for text in quoted}
        return meaning if isinstance(owner, ast.AnnAssign) else None

    def _called(self, chain: Chain, call: ast.Call) -> Chain:
        self.uses.names.add(chain)
        self.uses.words.update(chain)
        self.uses.calls[chain].add((*map(_pattern, call.args), *["*"] * len(call.keywords)))
        if chain == ("getattr",) and isinstance(call.args[1], ast.JoinedStr | ast.BinOp):
            self.uses.computes_attributes = True
        if chain == ("Fit",):
            named = [*map(ast.keyword, _FIELDS_OF_A_FIT, call.args), *call.keywords]
            call.args, call.keywords = [], [k for k in named if k.arg in ("id", "_adopted")]
        return chain


def _chain(node: object) -> Chain:
    if isinstance(node, ast.Name):
        return (node.id,)
    if isinstance(node, ast.Attribute) and (start := _chain(node.value)):
        return (*start, node.attr)
    return ()


def _pattern(node: ast.expr) -> str:
    if isinstance(node, ast.JoinedStr):
        return "".join(map(_pattern, node.values))
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else "*"


def _locals_of(node: ast.AST) -> set[str]:
    if isinstance(node, _COMPREHENSIONS):
        return _bound_by(generator.target for generator in node.generators)
    if not isinstance(node, (*_FUNCTIONS, ast.Lambda)):
        return set()
    given = node.args
    arguments = [*given.posonlyargs, *given.args, *given.kwonlyargs, given.vararg, given.kwarg]
    names = {argument.arg for argument in arguments if argument}
    if isinstance(node, ast.Lambda):
        return names
    shared = (s.names for s in _statements_in(node.body) if isinstance(s, ast.Global))
    return names | _bound_by(node.body).difference(*shared)


def _bound_by(nodes: Iterable[ast.AST]) -> set[str]:
    """The names that these nodes bind in their own scope, other than by importing."""
    names = set()
    for node in nodes:
        if isinstance(node, (*_FUNCTIONS, ast.ClassDef)):
            names.add(node.name)
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            names.add(node.id)
        elif not isinstance(node, (*_COMPREHENSIONS, ast.Lambda)):
            names |= _bound_by(ast.iter_child_nodes(node))
    return names


def _statements_in(statements: Iterable[ast.AST]) -> Iterator[ast.AST]:
    """At every depth."""
    for statement in statements:
        yield statement
        for part in ("body", "orelse", "handlers", "finalbody", "cases"):
            yield from _statements_in(getattr(statement, part, ()))


def _has_effects(statement: ast.stmt) -> bool:
    if isinstance(statement, (*_FUNCTIONS, ast.ClassDef)):
        decorators = " ".join(map(ast.unparse, statement.decorator_list))
        return any(word in decorators for word in _REGISTERING)
    if isinstance(statement, ast.Assign):
        return not all(isinstance(target, ast.Name | ast.Tuple) for target in statement.targets)
    if isinstance(statement, ast.If) and "__main__" in ast.unparse(statement.test):
        return False
    is_assignment = isinstance(statement, ast.AnnAssign | ast.AugAssign)
    return not (is_assignment and isinstance(getattr(statement, "target", None), ast.Name))


def _only_imports(statement: ast.stmt) -> bool:
    if isinstance(statement, ast.If):
        return all(map(_only_imports, [*statement.body, *statement.orelse]))
    return isinstance(statement, ast.Import | ast.ImportFrom)


def _is_silent(node: object) -> bool:
    """An import says only where a name lives, and moving a definition changes no result."""
    return _is_docstring(node) or isinstance(node, ast.Import | ast.ImportFrom)


def _is_docstring(node: object) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
