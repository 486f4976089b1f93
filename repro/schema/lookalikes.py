"""Recognises a column that is not declared, but whose name says that it holds a limit or a cost.

To leave out a column of remarks does no harm. To leave out ``min_flow`` solves another problem than
the user's, whose answer would still be called optimal.
"""

import re
from collections.abc import Iterable
from typing import NamedTuple

from repro.schema.columns import Schema
from repro.schema.units import parse_unit

_KINDS = {
    "a lower bound": "min minimum minimal least lower lb floor safety reserve required mindest "
    "untergrenze 下限 最小 最低",
    "an upper bound": "max maximum maximal most upper ub ceiling cap capacity limit bound budget "
    "quota obergrenze kapazität 上限 最大 最高",
    "a cost": "cost price fee charge toll penalty tariff tax kosten preis 费用 成本",
}
_KIND_OF_WORD = {word: kind for kind, words in _KINDS.items() for word in words.split()}
# What a limit or a cost may apply to in any topic, beside the words of its own columns.
_QUANTITIES = frozenset(
    [
        *("amount", "arc", "edge", "flow", "inventory", "level", "load", "quantity", "rate"),
        *("stock", "storage", "throughput", "volume", "pressure", "power", "temperature"),
        *("dwell", "duration", "idle", "interval", "stay", "time", "wait", "waiting", "period"),
        *("early", "earliness", "lateness", "delay", "fixed", "setup", "handling", "start", "up"),
        *("end", "final", "allowed", "at", "of", "on", "per", "unit"),
    ]
)
_TIMES = frozenset(("dwell", "duration", "service", "stay", "time", "wait", "waiting", "delay"))
# Alone, these are as likely to head a result that the user has worked out.
_RESULTS = ("cost", "price", "kosten", "preis", "费用", "成本")
# These name a lower bound only when they stand alone, as "low" does in the DIMACS format of flows.
_LOWER_ALONE = (["low"], ["lo"], ["lbound"])


class Lookalike(NamedTuple):
    """What a column seems to hold.

    Attributes:
        kind: ``a lower bound``, ``an upper bound`` or ``a cost``.
        is_certain: Whether every word of its name belongs to the problem, as in ``min_flow``.
            The draught in ``max_draught`` does not, so that column may well be beside the point.
    """

    kind: str
    is_certain: bool

    @property
    def message(self) -> str:
        return f"it looks like {self.kind} that the model does not have"


def lookalike(name: str, are_zero: Iterable[bool], schema: Schema) -> Lookalike | None:
    """The limit or cost that an undeclared column seems to hold, if leaving it out could matter.

    Args:
        name: Its header.
        are_zero: For each number in it, whether that is 0. A lower bound or a cost of 0 is none.
        schema: The columns that are declared.

    Example:
        >>> lookalike("Min. flow (t/h)", [True, False], Schema({}))
        Lookalike(kind='a lower bound', is_certain=True)
    """
    declared = (c for columns in (*schema.tables.values(), schema.settings) for c in columns)
    known = {*_QUANTITIES, *_KIND_OF_WORD, *(w for c in declared for w in c.name.split("_"))}
    words = _words(name, known)
    words = ["lower"] if words in _LOWER_ALONE else words
    kinds = {_KIND_OF_WORD.get(word) for word in words}
    kind = next((kind for kind in _KINDS if kind in kinds), None)
    if kind is None or not any(kind == "an upper bound" or not zero for zero in are_zero):
        return None
    is_result = len(words) == 1 and words[0] in _RESULTS
    is_own = all(word in known or parse_unit(word) for word in words)
    return Lookalike(kind, is_own and not is_result)


def _words(name: str, known: set[str]) -> list[str]:
    """In lower case and the singular, without a remark in brackets. ``minflow`` is two words."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", re.sub(r"[(\[（].*", "", name)).casefold()
    words: list[str] = []
    for written in re.findall(r"[^\W\d_]+", text):
        word = written[:-1] if written.endswith("s") and written[:-1] in known else written
        cuts = (n for n in range(2, len(word) - 1) if word[:n] in known and word[n:] in known)
        cut = 0 if word in known else next(cuts, 0)
        words += filter(None, (word[:cut], word[cut:]))
    # After a time, "min" is minutes.
    return words[:-1] if words[-1:] == ["min"] and not _TIMES.isdisjoint(words) else words
