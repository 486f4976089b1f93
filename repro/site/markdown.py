"""Tables in Markdown."""

from collections.abc import Iterable, Sequence


def table(
    header: Sequence[str], rows: Iterable[Sequence[object]], right: Iterable[int] = ()
) -> str:
    """A table whose cells are Markdown.

    Args:
        header: The columns' titles.
        rows: The cells of each row.
        right: The positions of the columns to align on the right.
    """
    numeric = set(right)
    rule = ["--:" if index in numeric else "---" for index in range(len(header))]
    lines = ([str(cell).replace("|", r"\|") for cell in row] for row in (header, rule, *rows))
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)
