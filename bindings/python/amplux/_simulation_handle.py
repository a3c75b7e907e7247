"""The Python end of the library's callbacks."""

from __future__ import annotations

import logging
from collections.abc import Callable
from typing import Any

from . import _capi
from ._handle import Handle, end_thread_at_exit
from ._progress import Callback

_logger = logging.getLogger("amplux")
_logger.addHandler(logging.NullHandler())

_LEVELS = {
    _capi.AMPLUX_LOG_DEBUG: logging.DEBUG,
    _capi.AMPLUX_LOG_INFO: logging.INFO,
    _capi.AMPLUX_LOG_WARNING: logging.WARNING,
}


class SimulationHandle(Handle):
    """A simulation's handle, which is also the listener that the extension's callbacks call.

    An exception inside a callback, such as the KeyboardInterrupt of Ctrl-C, cannot cross the
    library. It waits in `failure`, cancels the call, and is raised when that returns.
    """

    def __init__(self, grid: Handle) -> None:
        super().__init__(grid.call(_capi.amplux_simulation_create), _capi.amplux_simulation_destroy)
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

        def listened(*everything: object) -> Any:
            self._callback = callback
            try:
                output = function(*everything)
                if keep:
                    keep(output)
                return output
            finally:
                self._callback = None
                self._raise_failure()

        # Before the locks of the arguments, as in the methods that hold it over several calls.
        with self.lock:
            return super().call(listened, *arguments)

    def log(self, level: int, message: str) -> None:
        """Called by the extension."""
        _logger.log(_LEVELS[level], "%s", message)

    def progress(self, done: int, total: int, seconds: float) -> object:
        """Called by the extension. A true value cancels."""
        end_thread_at_exit()
        if self.failure is not None:
            return True
        return self._callback is not None and self._callback(done, total, seconds)

    def _raise_failure(self) -> None:
        failure, self.failure = self.failure, None
        if failure is not None:
            # The library's "cancelled" is only the echo of this exception.
            raise failure from failure.__cause__
