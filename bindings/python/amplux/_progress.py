"""The progress bar."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TextIO, Union

from . import _convert

Callback = Callable[[int, int, float], object]
Progress = Union[Callback, bool, None]

_WIDTH = 20
_SECONDS_BETWEEN_FRAMES = 0.1
_SECONDS_WORTH_A_LINE = 1.0


def _is_terminal(stream: TextIO | None) -> bool:
    return stream is not None and not stream.closed and stream.isatty()


class Bar:
    """One line that rewrites itself. It shows progress towards the nearer limit: count or time."""

    def __init__(self, stream: TextIO, max_seconds: float) -> None:
        self._stream = stream
        self._max_seconds = max_seconds
        self._line = ""
        self._seconds = 0.0
        self._next_frame = 0.0
        self._drawn = 0

    def __call__(self, done: int, total: int, seconds: float) -> None:
        fraction = done / total if total else 0.0
        if self._max_seconds:
            fraction = min(1.0, max(fraction, seconds / self._max_seconds))
        bar = ("#" * int(fraction * _WIDTH)).ljust(_WIDTH, ".")
        self._line = f"{int(100 * fraction):3d}% [{bar}] {done:.3g}/{total:.3g} histories, "
        self._line += f"{seconds:.1f} s"
        if 0 < fraction < 1:
            self._line += f", {seconds * (1 - fraction) / fraction:.0f} s left"
        self._seconds = seconds
        if seconds >= self._next_frame or done == total:
            self._next_frame = seconds + _SECONDS_BETWEEN_FRAMES
            self._draw(self._line)

    def close(self) -> None:
        """Leaves the last state, unless a host's many short runs would fill the terminal."""
        if not self._drawn:
            return
        if self._seconds < _SECONDS_WORTH_A_LINE and _is_terminal(self._stream):
            self._draw("", end="\r")
        else:
            self._draw(self._line, end="\n")

    def _draw(self, line: str, end: str = "") -> None:
        padded = line.ljust(self._drawn)
        self._drawn = len(line)
        # A line that wraps cannot be rewritten.
        with suppress(OSError, ValueError):
            padded = padded[: (os.get_terminal_size(self._stream.fileno()).columns or 80) - 1]
        # A closed terminal must not end the run.
        with suppress(OSError):
            print("\r" + padded, end=end, file=self._stream, flush=True)


def check_progress(progress: object) -> None:
    """Refuses what `reporter` cannot take."""
    if not (progress is None or callable(progress) or _convert.is_flag(progress)):
        raise _convert.invalid("progress", progress, "None, True, False or a function")


@contextmanager
def reporter(progress: Progress, max_seconds: float) -> Iterator[Callback | None]:
    """The callback that the argument `progress` asks for, for the length of one run."""
    if callable(progress):
        yield progress
        return
    if not (_is_terminal(sys.stderr) if progress is None else progress):
        yield None
        return
    bar = Bar(sys.stderr, max_seconds)
    try:
        yield bar
    finally:
        bar.close()
