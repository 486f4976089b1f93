"""What a chapter asks of IPython: showing output, reporting progress, and keeping errors short."""

from collections.abc import Iterator
from contextlib import contextmanager
from html import escape
from time import monotonic
from typing import Any

from repro._support.extras import require
from repro.errors import InputError
from repro.runner.run import TasksFailedError
from repro.site import markup


def current() -> Any:
    return require("IPython.core.interactiveshell", "notebooks").InteractiveShell.instance()


def display(data: dict[str, Any], metadata: dict[str, Any] | None = None, **options: Any) -> Any:
    """Show one output, and give its handle if it has one.

    Args:
        data: The output in each of its forms, by MIME type.
        metadata: Further facts, such as a picture's description, by MIME type.
        **options: Those of IPython's ``display``.
    """
    shown = require("IPython.display", "notebooks").display
    return shown(data, metadata=metadata, raw=True, **options)


def show(*parts: str) -> None:
    display({"text/html": markup.block(*parts)})


def shorten_errors(shell: Any) -> None:
    """A wrong input or an interruption is no bug, so it gets its message and no traceback."""

    def message_alone(shell: Any, *error: Any, **_: Any) -> None:
        shell.showtraceback(error, exception_only=True)

    shell.set_custom_exc((InputError, KeyboardInterrupt, TasksFailedError), message_alone)


def has_reader() -> bool:
    """Whether a person is running the notebook. Tools that store or check it take no input."""
    request = getattr(current(), "parent_header", {})
    return bool(request.get("content", {}).get("allow_stdin"))


class Progress:
    """A bar that counts ``done`` of ``total`` pieces of work, which ``unit`` names."""

    def __init__(self, unit: str, total: int, done: int = 0) -> None:
        self.unit, self.total, self.done = unit, total, done
        self._began, self._done_before = monotonic(), done
        self._handle = display(self._bar(), display_id=True)

    def advance(self) -> None:
        self.done += 1
        self._replace(self._bar())

    def remove(self) -> None:
        self._replace({"text/html": ""})

    def _replace(self, data: dict[str, str]) -> None:
        self._handle.update(data, raw=True)

    def _bar(self) -> dict[str, str]:
        text = f"{self.done:,} of {self.total:,} {self.unit} done"
        if newly := self.done - self._done_before:
            left = (monotonic() - self._began) / newly * (self.total - self.done)
            text += f", about {left:,.0f} s to go"
        bar = f'<progress max="{self.total}" value="{self.done}"></progress> {escape(text)}'
        return {"text/html": bar, "text/plain": text}


@contextmanager
def progress(unit: str, total: int, done: int = 0) -> Iterator[Progress]:
    """Show a bar for as long as the block lasts.

    Args:
        unit: What is counted, in the plural: "tasks".
        total: How many there are.
        done: How many an earlier run has finished.
    """
    bar = Progress(unit, total, done)
    try:
        yield bar
    finally:
        bar.remove()
