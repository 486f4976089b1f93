"""Follows names from one function to every definition that it can compute with.

It reads the source and runs nothing. Where it cannot tell, it includes too much: a module that is
passed around counts whole, and a method counts if any attribute or text has its name.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from hashlib import sha256
from importlib.util import resolve_name
from pathlib import Path
from typing import NamedTuple

from repro.runner.definitions import EFFECTS, Chain, Definition, Module, parsed

# Readers are left out, since what they read is digested. The others only display.
LEFT_OUT = re.compile(
    r"repro\.(tables|cli|site|ledger\.published|\w+\.(files|plots)"
    r"|_support\.(datafiles|progress|style))(\.|$)"
)
# Any other foreign base class may call a method that our code never names.
_PASSIVE_BASES = {"ABC", "Enum", "Generic", "IntEnum", "NamedTuple", "Protocol", "StrEnum"}
_SEEDS_OF_A_TASK = {"seed", "shared_seed", "run_seed"}


class Place(NamedTuple):
    """A name in a module. With no name, it is the module itself."""

    module: str
    name: str = ""


@dataclass
class Reach:
    """All that a function can compute with.

    Attributes:
        definitions: A digest of each definition, by its place. A method is ``Class.method``.
        left_out: The arguments of the calls to each reader or display, as patterns.
        words: The attributes and texts in the definitions.
        patterns: Their f-strings, with ``*`` for what is filled in.
        takes_a_seed: Whether any of them, outside the runner, may ask a task for a seed.
    """

    definitions: dict[Place, str] = field(default_factory=dict)
    left_out: dict[Place, set[Chain]] = field(default_factory=dict)
    words: set[str] = field(default_factory=set)
    patterns: set[str] = field(default_factory=set)
    takes_a_seed: bool = False

    @property
    def digest(self) -> str:
        """It does not depend on which module holds a definition."""
        return sha256(" ".join(sorted(self.definitions.values())).encode()).hexdigest()


class Sources:
    """The package `repro` in a folder, and any other modules, given by name with their files."""

    def __init__(self, folder: Path, **others: Path) -> None:
        self._folder, self._others = folder, others
        self._file = cache(self._find_file)
        self._module = cache(self._read_module)
        self._linked = cache(self._link)

    def reach(self, *starts: Place) -> Reach:
        reach, any_method = Reach(), False
        waiting = [place for start in starts for place in self._resolve(start)]
        unnamed: list[tuple[str, Place]] = []
        while waiting:
            place = waiting.pop()
            if place not in reach.definitions:
                definition = self._definition(place)
                reach.definitions[place], targets = self._linked(place)
                reach.words |= definition.uses.words
                reach.patterns |= definition.uses.patterns
                if not place.module.startswith("repro.runner."):
                    reach.takes_a_seed |= bool(definition.uses.words & _SEEDS_OF_A_TASK)
                any_method |= definition.uses.computes_attributes
                waiting += self._follow(targets, reach)
                for name in definition.methods:
                    method = Place(place.module, f"{place.name}.{name}")
                    if name.startswith("__") or self._has_an_active_base(place):
                        waiting.append(method)
                    else:
                        unnamed.append((name, method))
            if not waiting:
                waiting = [method for name, method in unnamed if any_method or name in reach.words]
                waiting = [method for method in waiting if method not in reach.definitions]
        return reach

    def _follow(self, targets: list[tuple[Place, set[Chain]]], reach: Reach) -> Iterator[Place]:
        for target, calls in targets:
            if not LEFT_OUT.match(target.module):
                yield target
            elif calls:
                reach.left_out.setdefault(target, set()).update(calls)
                # The problem that a reader returns has methods of its own.
                for chain in self._definition(target).uses.types:
                    found = self._targets(target.module, chain)
                    yield from (place for place in found if place.module.endswith(".problem"))

    def _link(self, place: Place) -> tuple[str, list[tuple[Place, set[Chain]]]]:
        """A definition's digest, which covers what each of its names stands for, and those."""
        definition, targets = self._definition(place), []
        links: list[tuple] = []
        for chain in definition.uses.names:
            for target in self._targets(place.module, chain):
                if not self._file(target.module):
                    links.append((chain, *target))
                    continue
                is_left_out = LEFT_OUT.match(target.module)
                links.append((chain, "" if is_left_out else self._definition(target).digest))
                targets.append((target, definition.uses.calls[chain]))
        for chain in definition.uses.types:
            found = self._targets(place.module, chain)
            targets += [(target, set()) for target in found if self._file(target.module)]
        if EFFECTS in self._module(place.module).definitions:
            targets.append((Place(place.module, EFFECTS), set()))
        text = ascii((place.name, definition.digest, sorted(set(links))))
        return sha256(text.encode()).hexdigest(), targets

    def _targets(self, module: str, chain: Chain) -> Iterator[Place]:
        """The definitions, or foreign names, that a name and its attributes can stand for."""
        if chain in (("globals",), ("eval",), ("exec",)):
            yield from self._resolve(Place(module))
        for place in self._named(module, chain[0]):
            yield from self._resolve(place, chain[1:])

    def _resolve(self, place: Place, attributes: Chain = ()) -> Iterator[Place]:
        if place.name or not self._file(place.module):
            yield place
        elif attributes and (found := self._member(place.module, attributes[0])):
            for member in found:
                yield from self._resolve(member, attributes[1:])
        else:
            module = self._module(place.module)
            for name in [*module.definitions, *module.imports]:
                yield from (found for found in self._named(place.module, name) if found.name)

    def _member(self, module: str, name: str) -> list[Place]:
        """What ``from module import name`` gives."""
        if not self._file(module):
            return [Place(module, name)]
        submodule = [Place(f"{module}.{name}")] if self._file(f"{module}.{name}") else []
        return self._named(module, name) or submodule

    def _named(self, module: str, name: str) -> list[Place]:
        """What a name stands for inside a module."""
        source = self._module(module)
        places = [Place(module, name)] if name in source.definitions else []
        for origin, imported in source.imports.get(name, ()):
            is_package = str(self._file(module)).endswith("__init__.py")
            origin = resolve_name(origin, module if is_package else module.rpartition(".")[0])
            if not imported:
                places.append(Place(origin))
            elif origin == module:
                places.append(Place(f"{module}.{imported}"))
            else:
                places += self._member(origin, imported) or [Place(origin)]
        return places

    def _has_an_active_base(self, place: Place) -> bool:
        for statement in self._definition(place).statements:
            for base in getattr(statement, "bases", ()):
                name = getattr(getattr(base, "value", base), "id", "")
                found = self._named(place.module, name)
                is_ours = bool(found) and all(self._file(each.module) for each in found)
                if not is_ours and name not in _PASSIVE_BASES:
                    return True
        return False

    def _definition(self, place: Place) -> Definition:
        name, _, method = place.name.partition(".")
        definition = self._module(place.module).definitions[name]
        return definition.methods[method] if method else definition

    def _find_file(self, module: str) -> Path | None:
        if module.partition(".")[0] != "repro":
            return self._others.get(module)
        stem = self._folder.joinpath(*module.split("."))
        return next(filter(Path.is_file, (stem.with_suffix(".py"), stem / "__init__.py")), None)

    def _read_module(self, module: str) -> Module:
        file = self._file(module)
        assert file, module
        return parsed(file.read_bytes())
