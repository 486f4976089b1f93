"""Where in the notebooks each claim and each section stands, read from the committed files."""

import re
from functools import cache

from docutils.nodes import make_id

from repro._support.topics import TOPICS
from repro.site import notebook_files

# A page's name in the book, and an id on that page.
Place = tuple[str, str]


@cache
def of_claims() -> dict[str, Place]:
    """By the claim's id."""
    return {
        f"{topic}.{name}": (f"notebooks/{file.stem}", f"claim-{name}")
        for topic in TOPICS
        for file in notebook_files.of(topic)
        for name in re.findall(r' id=\\"claim-([^\\]+)', file.read_text(encoding="utf-8"))
    }


@cache
def of_sections(topic: str) -> dict[str, Place]:
    """By the heading. Where two of a topic's notebooks share one, the first has it."""
    return {
        heading: (f"notebooks/{file.stem}", make_id(re.sub(r"<[^>]+>", "", heading)))
        for file in reversed(notebook_files.of(topic))
        for cell in notebook_files.cells(file, "markdown")
        for heading in re.findall(r"^#+ (.+)$", cell["source"], flags=re.M)
    }
