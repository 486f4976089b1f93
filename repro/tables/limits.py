"""The largest inputs that are read. Anything larger is refused before it fills the memory."""

from repro.errors import Fault, InputError

MAX_BYTES = 2**30
MAX_ROWS = 5_000_000
MAX_COLUMNS = 1_000
MAX_CELLS = 50_000_000


def refuse_bytes(size: int, file: str, verb: str = "takes") -> None:
    if size > MAX_BYTES:
        message = f"it {verb} {size / 2**30:,.1f} GiB; the limit is {MAX_BYTES / 2**30:g} GiB"
        raise InputError(Fault(message, file))


def refuse_shape(rows: int, columns: int, file: str) -> None:
    for count, limit, what in (
        (rows, MAX_ROWS, "rows"),
        (columns, MAX_COLUMNS, "columns"),
        (rows * columns, MAX_CELLS, "cells"),
    ):
        if count > limit:
            raise InputError(Fault(f"it has more than {limit:,} {what}, which is the limit", file))
