"""Progress of long calls: to a callback, or as a bar."""

from __future__ import annotations

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, TypeAlias

# Work that ends within so many seconds shows no bar.
_PATIENCE = 0.5
_WIDTH = 30


@dataclass(frozen=True)
class Progress:
    """How far a long call has come. A field is None where it is not known.

    Attributes:
        done: The part that is done, from 0 to 1.
        makespan: In a search, the best makespan so far.
        lower_bound: In a search, the best proven bound so far.
    """

    done: float | None
    makespan: float | None
    lower_bound: float | None


Watcher: TypeAlias = Callable[[Progress], object] | bool | None

_listener: ContextVar[Callable[[Progress], object] | None] = ContextVar("listener", default=None)


def report(done: float | None, makespan: float | None = None, bound: float | None = None) -> None:
    """Called on the caller's thread, at most twenty times a second."""
    if listener := _listener.get():
        listener(Progress(done, makespan, bound))


@contextmanager
def watched(progress: Watcher) -> Iterator[None]:
    """Send the progress of the calls in this block where `progress` asks."""
    if not (progress is None or isinstance(progress, bool) or callable(progress)):
        raise ValueError(f"progress must be a function, True or False, not {progress!r}")
    if progress is None and (_listener.get() or not _is_someone_watching()):
        yield
        return
    bar = _Bar()
    token = _listener.set(progress if callable(progress) else _ignore if progress is False else bar)
    try:
        yield
    finally:
        _listener.reset(token)
        bar.clear()


def _ignore(_: Progress) -> None:
    pass


def _notebook_display() -> Any:
    """IPython's display module, if this runs in a notebook."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return sys.modules.get("IPython.display") if hasattr(shell, "kernel") else None


def _is_someone_watching() -> bool:
    is_terminal = sys.stderr is not None and sys.stderr.isatty()
    is_main = threading.current_thread() is threading.main_thread()
    return is_main and (is_terminal or _notebook_display() is not None)


class _Bar:
    """One line that is rewritten, and wiped at the end."""

    def __init__(self) -> None:
        self._start = time.monotonic()
        self._line = ""
        self._cell: Any = None

    def __call__(self, progress: Progress) -> None:
        seconds = time.monotonic() - self._start
        if seconds < _PATIENCE:
            return
        line = f"{seconds:.0f} s"
        if progress.done is not None:
            filled = round(_WIDTH * progress.done)
            line = f"[{'#' * filled:<{_WIDTH}}] {progress.done:4.0%} {line}"
        if progress.makespan is not None and progress.lower_bound is not None:
            line += f", makespan {progress.makespan:g}, lower bound {progress.lower_bound:g}"
        self._show(line)

    def clear(self) -> None:
        self._show("")

    def _show(self, line: str) -> None:
        if line == self._line:
            return
        if not (notebook := _notebook_display()):
            print(f"\r{line:<{len(self._line)}}\r", end="", file=sys.stderr, flush=True)
        elif self._cell is None:
            self._cell = notebook.display(notebook.Pretty(line), display_id=True)
        else:
            self._cell.update(notebook.Pretty(line))
        self._line = line
