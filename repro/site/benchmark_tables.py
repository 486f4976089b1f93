"""Measurements as Markdown: a table for each kind, and a list of the unfavourable ones."""

from collections.abc import Iterable, Sequence
from typing import TypeVar

from repro.papers.benchmark import OUR_MEMORY, OUR_TIME, Growth, Measurement, SpeedUp, rounded
from repro.site import markdown

M = TypeVar("M", bound=Measurement)

# Time that grows by this many times more than the size is called out. Caches explain less.
STEEP = 2


def capitalised(text: object) -> str:
    return str(text)[:1].upper() + str(text)[1:]


def _unbroken(text: str) -> str:
    return text.replace(" ", "&nbsp;")


def _by_problem(found: Iterable[M]) -> dict[str, list[M]]:
    groups: dict[str, list[M]] = {}
    for m in found:
        groups.setdefault(m.problem, []).append(m)
    return groups


def _is_unfavourable(m: Measurement) -> bool:
    if isinstance(m, SpeedUp):
        return m.value < 1 and not m.lower_bound
    return isinstance(m, Growth) and m.value > STEEP * m.size


def _median_and_range(m: Measurement) -> tuple[str, str]:
    median = _unbroken(m.text)
    return f"**{median}**" if _is_unfavourable(m) else median, _unbroken(m.spread)


def speed_ups(found: Sequence[Measurement]) -> str:
    rows = [
        ("" if position else capitalised(problem), capitalised(m.baseline), *_median_and_range(m))
        for problem, group in _by_problem(m for m in found if isinstance(m, SpeedUp)).items()
        for position, m in enumerate(sorted(group, key=lambda m: m.baseline.of_paper))
    ]
    header = ("Problem", "Compared with", "Our speed-up", "Range")
    return markdown.table(header, rows, right=[2, 3]) if rows else ""


def growth(found: Sequence[Measurement]) -> str:
    rows = [
        (capitalised(m.problem), f"{rounded(m.size)}×", *_median_and_range(m))
        for m in found
        if isinstance(m, Growth)
    ]
    header = ("Problems", "Growth in size", "Growth in time", "Range")
    return markdown.table(header, rows, right=[1, 2, 3]) if rows else ""


def time_and_memory(found: Sequence[Measurement], first_column: str = "Problem") -> str:
    """A row for each problem. A column that no problem fills is left out."""
    rows = []
    plain = (m for m in found if not isinstance(m, SpeedUp | Growth))
    for problem, group in _by_problem(plain).items():
        of = {m.quantity: m for m in group}
        time, memory = of.pop(OUR_TIME, None), of.pop(OUR_MEMORY, None)
        rows.append(
            {
                first_column: capitalised(problem),
                "Time": _unbroken(time.text) if time else "",
                "Range": _unbroken(time.spread) if time else "",
                "Peak memory": _unbroken(memory.text) if memory else "",
                "Also measured": " ".join(f"{q}: {_unbroken(m.text)}." for q, m in of.items()),
            }
        )
    if not rows:
        return ""
    header = [name for name in rows[0] if any(row[name] for row in rows)]
    right = [k for k, name in enumerate(header) if name in ("Time", "Range", "Peak memory")]
    return markdown.table(header, ([row[name] for name in header] for row in rows), right)


def unfavourable(found: Sequence[Measurement]) -> list[str]:
    """A sentence for each comparison that we lose, and for each steep growth."""
    sentences = []
    for m in filter(_is_unfavourable, found):
        if isinstance(m, SpeedUp):
            lead = f"is {rounded(1 / m.value)} times as fast as" if m.value else "beats"
            sentences.append(f"On {m.problem}, {m.baseline} {lead} our method.")
        elif isinstance(m, Growth):
            sentences.append(
                f"On {m.problem}, {rounded(m.size)} times the size takes {rounded(m.value)} times "
                "as long."
            )
    return sentences
