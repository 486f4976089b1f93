"""Generated parts that are committed as Markdown, so that their pages read without the site.

Such a part stands between ``<!-- generated: NAME [ARGUMENT] -->`` and ``<!-- end -->``.
"""

import re
from collections.abc import Callable
from pathlib import Path

from repro._support.atomic import write_text
from repro._support.datafiles import ROOT
from repro._support.style import save_figure
from repro._support.topics import TOPICS
from repro.site import benchmark_parts, guide_parts

BOOK = ROOT.parent / "book"

_PARTS: list[Callable[..., str]] = [
    benchmark_parts.benchmark,
    benchmark_parts.benchmark_chart,
    benchmark_parts.cluster,
    benchmark_parts.overheads,
    benchmark_parts.unfavourable,
    guide_parts.columns,
    guide_parts.commands,
    guide_parts.example,
    guide_parts.fits,
    guide_parts.size_limits,
]
_PART = re.compile(r"^<!-- generated: (.+?) -->\n(?s:.*?)^<!-- end -->$", flags=re.M)


def pages() -> list[Path]:
    return [f for f in sorted(BOOK.rglob("*.md")) if _PART.search(f.read_text(encoding="utf-8"))]


def renewed(text: str) -> str:
    def part(found: re.Match[str]) -> str:
        name, *arguments = found[1].split()
        content = {part.__name__: part for part in _PARTS}[name](*arguments)
        return f"<!-- generated: {found[1]} -->\n\n{content}\n\n<!-- end -->"

    return _PART.sub(part, text)


def renew() -> None:
    """Rewrite every such part, and draw the pictures that they show."""
    for page in pages():
        write_text(page, renewed(page.read_text(encoding="utf-8")))
    save_figure(benchmark_parts.chart(), BOOK / "pictures" / "benchmarks.png")
    for topic in TOPICS:
        save_figure(guide_parts.example_plot(topic), BOOK / "pictures" / f"{topic}-example.png")
