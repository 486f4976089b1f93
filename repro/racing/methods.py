"""The methods of a race, in a form that can be sent to another process or machine."""

import ast
import pickle
import sys
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from hashlib import sha256
from importlib import import_module
from importlib.util import find_spec
from itertools import takewhile
from pathlib import Path
from types import ModuleType
from typing import Any, Literal

import cloudpickle

from repro.errors import Fault, InputError, unknown
from repro.papers.testbed import Testbed, load_testbed

Given = str | Callable[[Any], Any]
# A method as it is called: with a problem, and with the seconds allowed.
Call = Callable[[Any, float], Any]

_USUAL_FUNCTION = "solve"
# Our methods are told to stop a little before the limit, so as to have time to return an answer.
_SHARE_OF_THE_LIMIT = 0.8


@dataclass(frozen=True)
class Method:
    """One of a topic's own methods, or a user's function.

    Attributes:
        name: What the results call it.
        kind: Where it comes from: the topic, a ``file``, a ``module``, or a Python ``object``.
        home: The topic, the file's path or the module's name.
        function: Its name there.
        content: The file's text or the pickled object.
        search_path: Where to look for the modules that it imports.
        package: The package in which the file lies, if any.
    """

    name: str
    kind: Literal["ours", "file", "module", "object"]
    home: str = ""
    function: str = ""
    content: bytes = b""
    search_path: tuple[str, ...] = ()
    package: str = ""

    @property
    def identity(self) -> list[str]:
        """What must stay the same, with the files that it imports, for a stored result to count."""
        return [self.kind, self.home, self.function, sha256(self.content).hexdigest()]

    def load(self) -> tuple[Call, ModuleType | None]:
        """The method, and its module. This runs the user's code, so only a sandbox calls it."""
        if self.kind == "ours":
            solve, name = load_testbed(self.home).solve, self.function
            return lambda problem, limit: solve(problem, name, _SHARE_OF_THE_LIMIT * limit), None
        sys.path[:0] = [path for path in self.search_path if path not in sys.path]
        if self.kind == "object":
            function = pickle.loads(self.content)
            module = sys.modules.get(getattr(function, "__module__", ""))
        else:
            module = self._executed() if self.kind == "file" else import_module(self.home)
            function = getattr(module, self.function)
        return lambda problem, _: function(problem), module

    def _executed(self) -> ModuleType:
        """The file as it was when the race began. A cluster's workers need not have it."""
        # The method may pickle its own functions, and a dot in a name would stand for a package.
        name = f"{self.package}.{Path(self.home).stem.replace('.', '_')}".lstrip(".")
        while name in sys.modules:
            name += "_"
        if self.package:
            # As in an ordinary import, the package comes first. It may import this very file.
            with suppress(ModuleNotFoundError):
                import_module(self.package)
        module = sys.modules[name] = ModuleType(name)
        module.__file__, module.__package__ = self.home, self.package
        exec(compile(self.content, self.home, "exec"), vars(module))
        return module


def line_up(testbed: Testbed, given: Given | Sequence[Given] | Mapping[str, Given]) -> list[Method]:
    """The methods that were named, and then our default and the paper's unless any is ours."""
    if isinstance(given, Mapping):
        methods = [replace(_method(testbed, item), name=str(name)) for name, item in given.items()]
    else:
        items = [given] if isinstance(given, str) or callable(given) else given
        methods = list(dict.fromkeys(_method(testbed, item) for item in items))
    if not any(method.kind == "ours" for method in methods):
        usual = dict.fromkeys([testbed.package.METHODS[0], *testbed.paper_methods])
        methods += [_method(testbed, name) for name in usual]
    uses = Counter(method.name for method in methods)
    return [
        replace(m, name=f"{Path(m.home).parent.name}/{m.name}")
        if uses[m.name] > 1 and m.kind == "file"
        else m
        for m in methods
    ]


def _method(testbed: Testbed, given: Given) -> Method:
    if callable(given):
        return _from_object(given)
    if not isinstance(given, str):
        raise InputError(f"a method is a function or a name, and not {given!r:.40}")
    if given in testbed.package.METHODS:
        return Method(given, "ours", testbed.topic, given)
    home, _, function = given.rpartition(":")
    if given.endswith(".py"):
        home, function = given, _USUAL_FUNCTION
    if home.endswith(".py"):
        return _from_file(Path(home), function)
    if function.isidentifier() and all(map(str.isidentifier, home.split("."))):
        package = home.partition(".")[0]
        if not (Path(package).is_dir() or Path(f"{package}.py").is_file() or find_spec(package)):
            raise InputError(f"there is no module {home!r}; for a file, write {home}.py:{function}")
        return Method(given, "module", home, function, search_path=_search_path())
    refusal = unknown("method", given, testbed.package.METHODS)
    raise InputError(f"{refusal} (a method of your own is given as FILE.py:FUNCTION)")


def _search_path() -> tuple[str, ...]:
    return tuple(str(Path(path).absolute()) for path in ("", *sys.path))


def _from_object(function: Callable) -> Method:
    name = getattr(function, "__name__", type(function).__name__)
    try:
        content = cloudpickle.dumps(function)
    except (pickle.PicklingError, TypeError) as error:
        raise InputError(
            f"the method {name} must run in a process of its own, but it uses something that "
            f"cannot be sent there ({error}); create that inside the function"
        ) from None
    return Method(name, "object", content=content, search_path=_search_path())


def _from_file(path: Path, function: str) -> Method:
    """A slip in the file or in its name is refused at once, without running any of it."""
    if not path.is_file():
        raise InputError(Fault("there is no such file", str(path)))
    content, home = path.read_bytes(), path.resolve()
    try:
        nodes = list(ast.walk(ast.parse(content, str(path))))
    except SyntaxError as error:
        raise InputError(Fault(error.msg, f"{path}, line {error.lineno}")) from None
    names = {getattr(node, field, None) for node in nodes for field in ("name", "asname")}
    names |= {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}
    if function not in names and "*" not in names:
        functions = [node.name for node in nodes if isinstance(node, ast.FunctionDef)]
        raise InputError(Fault(unknown("function", function, functions), str(path)))
    packages = list(takewhile(lambda folder: (folder / "__init__.py").is_file(), home.parents))
    package = ".".join(folder.name for folder in reversed(packages))
    folders = tuple(map(str, dict.fromkeys([home.parent, home.parents[len(packages)]])))
    return Method(f"{path.name}:{function}", "file", str(home), function, content, folders, package)
