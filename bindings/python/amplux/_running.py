"""The part of a simulation that follows packets."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

from . import _capi, _convert, _units
from ._camera import Camera
from ._convert import Count, FilePath, Scalar
from ._errors import AmpluxError, SupercriticalError
from ._estimate import Estimate
from ._gas import Gas
from ._handle import Handle
from ._progress import Progress, check_progress, reporter
from ._result import Result
from ._result_handle import TallyTable
from ._settings import FIELDS


class Running(Gas):
    """The runs of a `Simulation`, and its estimates of criticality."""

    _cameras: dict[str, Camera]

    interrupted_result: Result | None
    """What the last run had finished when an exception, such as that of Ctrl-C, ended it."""

    @property
    def cameras(self) -> dict[str, Camera]:
        """The cameras, by name."""
        return dict(self._cameras)

    def run(
        self,
        histories: Count,
        *,
        relative_error: Scalar | None = None,
        max_seconds: Scalar | None = None,
        fields: bool | str | None = None,
        progress: Progress = None,
        resume: Result | None = None,
        checkpoint: FilePath | None = None,
        checkpoint_seconds: Scalar = _capi.AMPLUX_DEFAULT_CHECKPOINT_SECONDS,
    ) -> Result:
        """Follows packets until the count, the target error or the time limit is reached.

        Other Python threads go on meanwhile. Ctrl-C raises KeyboardInterrupt, and leaves the
        finished histories in `interrupted_result`.

        Args:
            histories: The most histories to follow. A whole float, such as 1e6, will do.
            relative_error: The target for the mean relative error over the lit bins of every
                image, of the mean intensity if it is kept, and of the escaped power.
            max_seconds: The limit on wall time.
            fields: The cell fields to keep: True for all, False for none, "mean_intensity" for
                that with the absorbed power and the heating, or "integrated" for the heating and
                the force. None keeps all, or only those two above 2**19 cells x wavelengths.
            progress: None for a bar on a terminal, True or False to insist, or a function of
                `(done, total, seconds)` that cancels the run by returning True.
            resume: The result of an earlier run of the same model, seed and method, which may be a
                loaded one. The histories are added to it, and the new result has its fields.
            checkpoint: A file that the run saves itself to as it goes. If it is there already, the
                run goes on from it, and ends as an unbroken one would.
            checkpoint_seconds: The wall time from one save to the next.

        Raises:
            InvalidInputError: An argument is wrong, or there is no source.
            FileError: The checkpoint cannot be read or written.
            SupercriticalError: The medium has no steady state.
            RangeError: A result lies beyond double precision.
        """
        with self._together():
            count = _convert.whole("histories", histories)
            target = _convert.limit("relative_error", relative_error)
            seconds = _convert.limit("max_seconds", max_seconds, _units.TIME)
            kept = _convert.choice("fields", fields, FIELDS)
            check_progress(progress)
            saving = _checkpoint(checkpoint, checkpoint_seconds)
            call = (count,) if resume is None else (_resumable(resume), count)
        function = _capi.amplux_run if resume is None else _capi.amplux_resume
        with self._handle.lock:
            self._handle.call(_capi.amplux_set_fields, kept)
            self._handle.call(_capi.amplux_set_checkpoint, *saving)
            return self._follow(function, call, target, seconds, progress)

    def estimate_multiplication(self) -> Estimate:
        """Estimates k, the growth of the light from one order of scattering to the next.

        A steady state exists only for k < 1. This succeeds for any k, and needs a source only with
        two-stream scattering.
        """
        return Estimate(*self._handle.call(_capi.amplux_estimate_multiplication))

    def estimate_critical_gain(self) -> Estimate:
        """Estimates the factor on every negative absorption that would make k equal 1."""
        return Estimate(*self._handle.call(_capi.amplux_estimate_critical_gain))

    def _follow(
        self,
        function: Callable[..., object],
        arguments: tuple[object, ...],
        relative_error: float,
        max_seconds: float,
        progress: Progress,
    ) -> Result:
        """Makes a call that follows packets. The caller holds the lock."""
        self._handle.call(_capi.amplux_set_run_limits, relative_error, max_seconds)
        self.interrupted_result = None
        with reporter(progress, max_seconds) as callback:
            try:
                self._handle.call(function, *arguments, callback=callback, keep=self._keep)
            except SupercriticalError as error:
                with suppress(AmpluxError):
                    error.multiplication = self.estimate_multiplication()
                raise
        result, self.interrupted_result = self.interrupted_result, None
        assert result is not None
        return result

    def _keep(self, pointer: object) -> None:
        self.interrupted_result = Result(pointer, self._grid)


def _checkpoint(file: FilePath | None, seconds: Scalar) -> tuple[bytes, float]:
    interval = _convert.number("checkpoint_seconds", seconds, _units.TIME)
    if not interval >= 0:
        raise _convert.refusal("checkpoint_seconds", seconds, "0 or more")
    path = b"" if file is None else _convert.path("checkpoint", file)
    if file is not None and not path:
        raise _convert.refusal("checkpoint", file, "the path of a file, or None")
    return path, interval


def _resumable(resume: object) -> Handle:
    if not isinstance(resume, Result):
        raise _convert.refusal("resume", resume, "the Result of an earlier run")
    if isinstance(resume._handle, TallyTable):
        resume._handle.call()
    return resume._handle
