"""The handle of a simulation: its settings, and the Python end of the library's callbacks."""

from __future__ import annotations

import logging
from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Any

from . import _capi, _convert
from ._errors import InvalidInputError, warn
from ._grid import Grid
from ._handle import Handle, end_thread_at_exit
from ._mpi import collectively
from ._progress import Callback

_logger = logging.getLogger("amplux")
_logger.addHandler(logging.NullHandler())

_LEVELS = {
    _capi.AMPLUX_LOG_DEBUG: logging.DEBUG,
    _capi.AMPLUX_LOG_INFO: logging.INFO,
    _capi.AMPLUX_LOG_WARNING: logging.WARNING,
    _capi.AMPLUX_LOG_URGENT: logging.WARNING,
}


class SimulationHandle(Handle):
    """A simulation's handle, which is also the listener that the extension's callbacks call.

    An exception inside a callback, such as the KeyboardInterrupt of Ctrl-C, cannot cross the
    library. It waits in `failure`, cancels the call, and is raised when that returns.
    """

    def __init__(self, grid: Grid) -> None:
        pointer = _convert.instance("grid", grid, Grid)._handle.call(_capi.amplux_simulation_create)
        super().__init__(pointer, _capi.amplux_simulation_destroy)
        self.grid = grid
        self.settings: dict[str, Any] = {}
        self.failure: BaseException | None = None
        self._callback: Callback | None = None
        # Not through `call`, which would pass this object's pointer in its place.
        _capi.amplux_set_log_callback(
            self.pointer, _capi.AMPLUX_CALL_LOG, _capi.AMPLUX_LOG_DEBUG, self
        )
        _capi.amplux_set_progress_callback(self.pointer, _capi.AMPLUX_CALL_PROGRESS, self)

    def call(
        self,
        function: Callable[..., Any],
        *arguments: object,
        callback: Callback | None = None,
        keep: Callable[[Any], None] | None = None,
    ) -> Any:
        """As `Handle.call`, with a callback for the progress.

        `keep` takes the output even when an exception from a callback follows it.
        """

        def with_callback(*converted: object) -> Any:
            self._callback = callback
            try:
                output = function(*converted)
                if keep:
                    keep(output)
                return output
            finally:
                self._callback = None
                self._raise_failure()

        # Before the locks of the arguments, as in the methods that hold it over several calls.
        with self.lock:
            return super().call(with_callback, *arguments)

    def converting(self) -> AbstractContextManager[None]:
        """Surrounds the conversion of a call's arguments, so that all ranks raise its errors."""
        return collectively(self.grid._ranks)

    def set(self, name: str, setter: Callable[..., None], *arguments: object) -> None:
        """Calls the setter of a setting. If it succeeds, `settings` keeps the last argument."""
        with self.lock:
            try:
                self.call(setter, *arguments)
            except InvalidInputError as error:
                # The library names the argument of its setter, such as "edges".
                if name not in str(error):
                    error.args = (f"{name}: {error}",)
                raise
            self.settings[name] = arguments[-1]

    def log(self, level: int, message: str) -> None:
        """Called by the extension."""
        _logger.log(_LEVELS[level], "%s", message)
        # The other warnings come with the result, for which this one cannot wait.
        if level == _capi.AMPLUX_LOG_URGENT:
            warn(message)

    def progress(self, done: int, total: int, seconds: float) -> object:
        """Called by the extension. A true value cancels."""
        end_thread_at_exit()
        if self.failure is not None:
            return True
        return self._callback is not None and self._callback(done, total, seconds)

    def _raise_failure(self) -> None:
        failure, self.failure = self.failure, None
        if failure is not None:
            # The library's "cancelled" is only a consequence of this exception.
            raise failure from failure.__cause__
