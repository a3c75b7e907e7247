"""Ownership of C handles, each of which takes one call at a time."""

from __future__ import annotations

import atexit
import os
import threading
import weakref
from collections.abc import Callable
from contextlib import ExitStack
from typing import Any

import numpy as np

from ._convert import Array, frozen
from ._errors import InvalidInputError

# Keyed by id in a plain dict, because that can be copied while other threads change it.
_live: dict[int, weakref.ref[Handle]] = {}
_exiting = threading.Event()


class Handle:
    """Destroys a C handle along with itself, and makes threads take turns on it."""

    def __init__(self, pointer: object, destroy: Callable[[object], None]) -> None:
        self.pointer = pointer
        self.lock = threading.RLock()
        self._in_call = False
        _live[id(self)] = weakref.ref(self)
        # Not at exit: other exit handlers may still want the handle.
        weakref.finalize(self, _release, id(self), destroy, pointer).atexit = False

    def call(self, function: Callable[..., Any], *arguments: object) -> Any:
        """Calls a function of the C interface, with this handle as its first argument.

        Other arguments may be handles too.
        """
        others = [argument for argument in arguments if isinstance(argument, Handle)]
        pointers = [a.pointer if isinstance(a, Handle) else a for a in arguments]
        with ExitStack() as stack:
            # In one order, so that two threads never wait for each other.
            for handle in sorted([self, *others], key=id):
                stack.enter_context(handle.lock)
            end_thread_at_exit()
            if self._in_call:
                raise InvalidInputError(
                    "this object is in the middle of a call; it cannot be used from its own "
                    "callback, or in a process that was forked during that call"
                )
            try:
                self._in_call = True
                return function(self.pointer, *pointers)
            finally:
                self._in_call = False

    def shape(self, function: Callable[..., Any], *arguments: object) -> tuple[int, ...]:
        """Calls a function that gives a rank and a shape."""
        rank, lengths = self.call(function, *arguments)
        return tuple(lengths[:rank])

    def fetch(self, shape: tuple[int, ...], function: Callable[..., Any], *keys: object) -> Array:
        """Calls a function that fills its last argument, and returns that new array."""
        out = np.empty(shape)
        self.call(function, *keys, out)
        return out

    def array(self, shape_of: Any, function: Callable[..., Any], *keys: object) -> Array:
        """As `fetch`, with a function that gives the shape. The array is read-only."""
        return frozen(self.fetch(self.shape(shape_of, *keys), function, *keys))

    def __reduce__(self) -> tuple[Any, ...]:
        raise TypeError(
            "a Simulation cannot be pickled or copied; make one in each process. "
            "Grids, dust, spectra, results and tallies can be pickled."
        )


def end_thread_at_exit() -> None:
    """Ends a daemon thread at exit, before Python can kill it inside the library."""
    if _exiting.is_set() and threading.current_thread() is not threading.main_thread():
        raise SystemExit


def _release(key: int, destroy: Callable[[object], None], pointer: object) -> None:
    del _live[key]
    destroy(pointer)


def _handles() -> list[Handle]:
    return [handle for reference in _live.copy().values() if (handle := reference())]


def _wait_for_calls() -> None:
    _exiting.set()
    for handle in _handles():
        with handle.lock:
            pass


def _renew_locks() -> None:
    """Replaces the locks in a forked child, where the threads that held them do not exist."""
    for handle in _handles():
        handle.lock = threading.RLock()


atexit.register(_wait_for_calls)
os.register_at_fork(after_in_child=_renew_locks)
