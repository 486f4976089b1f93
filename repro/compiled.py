"""Numba compilation, with the settings that every kernel shares."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache
from hashlib import sha256
from inspect import getfile
from pathlib import Path
from typing import Any, TypeVar

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

# These let sums vectorise, and keep the meaning of infinity and NaN.
_REORDERING = {"reassoc", "nsz", "contract"}


def kernel(function: Function) -> Function:
    """Compile a function with strict floating-point arithmetic."""
    return _compile(function)


def vector_kernel(function: Function) -> Function:
    """Compile a small function into its callers, and let its sums be reordered."""
    return _compile(function, fastmath=_REORDERING, forceinline=True)


def inner_kernel(function: Function) -> Function:
    """Compile a function that creates no array, and so needs no reference counts.

    It must not return an array either: a slice would reach Python as its whole parent.
    """
    return _compile(function, _nrt=False)


def _compile(function: Any, **options: Any) -> Any:
    dispatcher = numba.njit(function, error_model="numpy", nogil=True, **options)
    # Without a writable cache folder, each process compiles for itself.
    with suppress(RuntimeError, AttributeError, OSError):
        stamp = _package_stamp(Path(getfile(function)).parent)
        dispatcher.enable_caching()
        # Numba watches only the kernel's own file, and would keep a callee that has changed.
        dispatcher._cache._cache_file._source_stamp = stamp
    return dispatcher


@cache
def _package_stamp(folder: Path) -> str:
    return sha256(b"".join(path.read_bytes() for path in sorted(folder.glob("*.py")))).hexdigest()
