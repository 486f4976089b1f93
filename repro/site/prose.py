"""Computed numbers in a notebook's prose.

The prose says ``<span data-number="name">9.4</span>``, which reads as a plain number anywhere.
A cell shows the same spans as computed, and `renewed` copies them into the prose.
"""

import re
from collections.abc import Iterable, Mapping
from html import escape
from typing import Any

_SPAN = re.compile(r'<span data-number="([^"]+)"[^>]*>[^<]*</span>')


def span(name: str, text: str, labels: Iterable[str]) -> str:
    """A computed number, as it stands in the prose.

    Args:
        name: What the prose calls it.
        text: The number, formatted.
        labels: What it rests on, which shows when the pointer is over it.
    """
    hint = ", ".join(labels)
    # A dollar sign would begin mathematics.
    number = escape(text, quote=False).replace("$", "&#36;")
    title = f' title="{hint}"' if hint else ""
    return f'<span data-number="{name}"{title}>{number}</span>'


def computed(cells: Iterable[Mapping[str, Any]]) -> dict[str, str]:
    """The spans in the cells' outputs, by name."""
    outputs = (output for cell in cells for output in cell.get("outputs", ()))
    html = "".join("".join(output.get("data", {}).get("text/html", "")) for output in outputs)
    return {found[1]: found[0] for found in _SPAN.finditer(html)}


def names_in(text: str) -> set[str]:
    return set(_SPAN.findall(text))


def renewed(text: str, spans: Mapping[str, str]) -> str:
    if unknown := names_in(text) - spans.keys():
        raise ValueError(f"no call of chapter.numbers gives {', '.join(sorted(unknown))}")
    return _SPAN.sub(lambda found: spans[found[1]], text)
