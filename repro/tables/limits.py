"""The largest inputs that are read. Anything larger is refused before it fills the memory."""

from repro.errors import Fault, InputError
from repro.tables.names import column_letters

MAX_BYTES = 2**30
MAX_ROWS = 5_000_000
MAX_COLUMNS = 1_000
MAX_CELLS = 50_000_000
# A sheet is loaded as one rectangle. Beyond this many cells, a share of them must be filled.
MAX_SPARSE_CELLS = 10_000_000
LEAST_FILLED = 0.05


def refuse_bytes(size: int, file: str, verb: str = "takes") -> None:
    """Refuse a file that is too large.

    Args:
        size: Its bytes.
        file: What messages call it.
        verb: How it comes to that size.
    """
    if size > MAX_BYTES:
        message = f"it {verb} more than {MAX_BYTES / 2**30:g} GiB, which is the limit"
        raise InputError(Fault(message, file))


def refuse_shape(rows: int, columns: int, file: str) -> None:
    """Refuse a table that is too large.

    Args:
        rows: Its height.
        columns: Its width.
        file: What messages call it.
    """
    for count, limit, what in (
        (rows, MAX_ROWS, "rows"),
        (columns, MAX_COLUMNS, "columns"),
        (rows * columns, MAX_CELLS, "cells"),
    ):
        if count > limit:
            raise InputError(Fault(f"it has more than {limit:,} {what}, which is the limit", file))


def refuse_sparse(rows: int, columns: int, filled: int, file: str) -> None:
    """Refuse a sheet in which a stray cell spans a vast and nearly empty rectangle.

    Args:
        rows: The number of its last row that holds anything.
        columns: The same for its columns.
        filled: The number of cells that hold anything.
        file: What messages call it.
    """
    if rows * columns > max(MAX_SPARSE_CELLS, filled / LEAST_FILLED):
        message = (
            f"something, if only a space, stands as far out as row {rows:,} and column "
            f"{column_letters(columns - 1)}, although only {filled:,} cells are filled. The limit "
            f"for so empty a sheet is {MAX_SPARSE_CELLS:,} cells; delete the rows and columns "
            "beyond the table"
        )
        raise InputError(Fault(message, file))
