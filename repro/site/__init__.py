"""What builds the book: the chapters' displays, the generated pages, and their upkeep."""

from repro.site.chapter import Chapter

__all__ = ["Chapter"]
