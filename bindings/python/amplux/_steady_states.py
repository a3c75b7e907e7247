"""The part of a simulation that searches for steady states."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from typing import NamedTuple

from numpy.typing import ArrayLike

from . import _capi, _convert, _units
from ._convert import Count, Scalar
from ._errors import AmpluxWarning
from ._progress import Progress, check_progress
from ._result import Result
from ._running import Running
from ._settings import FIELDS


class _Limits(NamedTuple):
    """When a search ends, and who hears of it meanwhile, as the user gave them."""

    tolerance: Scalar
    max_iterations: Count
    max_seconds: Scalar | None
    progress: Progress


class SteadyStates(Running):
    """The searches of a `Simulation`. Each leaves the state that it found in the simulation."""

    def solve_dust_temperature(
        self,
        histories: Count,
        *,
        tolerance: Scalar = _capi.AMPLUX_DEFAULT_TOLERANCE,
        max_iterations: Count = _capi.AMPLUX_DEFAULT_MAX_ITERATIONS,
        max_seconds: Scalar | None = None,
        progress: Progress = None,
    ) -> Result:
        """Finds the temperatures at which all dust emits what it absorbs, its own light included.

        The search starts from the present temperatures and leaves the new ones in the simulation,
        so later runs include the dust's emission. If they do not settle, the result's `converged`
        is False and an `AmpluxWarning` says so. Ctrl-C acts as in `run`.

        Args:
            histories: Those behind the final estimate. Settling takes a sixteenth as many a time.
            tolerance: The relative change of temperature, beyond its noise, that counts as settled.
            max_iterations: The limit on iterations.
            max_seconds: The limit on wall time.
            progress: As for `run`.

        Returns:
            A result with `temperature`, `budget`, `iterations` and `converged`.
        """
        with self._together():
            count = _convert.whole("histories", histories)
        limits = _Limits(tolerance, max_iterations, max_seconds, progress)
        doubt = "the dust temperatures have not converged ({}); another call goes on from them"
        return self._search(_capi.amplux_solve_dust_temperature, (count,), limits, doubt)

    def solve_populations(
        self,
        rays: Count,
        *,
        tolerance: Scalar = _capi.AMPLUX_DEFAULT_TOLERANCE,
        max_iterations: Count = _capi.AMPLUX_DEFAULT_MAX_ITERATIONS,
        max_seconds: Scalar | None = None,
        progress: Progress = None,
    ) -> Result:
        """Finds the populations at which all molecules are in statistical equilibrium.

        That is with their collision partners, and with the light in all their lines, whatever the
        bins of wavelength. The search starts from the present populations and leaves the new ones
        in the simulation. The limits and the warning are as for `solve_dust_temperature`.

        Args:
            rays: Those of one iteration, in all cells together.
            tolerance: The relative change of a population, beyond its noise, that is settled.
            max_iterations: The limit on iterations.
            max_seconds: The limit on wall time.
            progress: As for `run`.

        Returns:
            A result with `molecule()`, `iterations` and `converged`.
        """
        with self._together():
            count = _convert.whole("rays", rays)
        limits = _Limits(tolerance, max_iterations, max_seconds, progress)
        doubt = "the populations have not converged ({}); another call goes on from them"
        return self._search(_capi.amplux_solve_populations, (count,), limits, doubt)

    def solve_saturation(
        self,
        histories: Count,
        saturation_intensity: ArrayLike,
        *,
        tolerance: Scalar = _capi.AMPLUX_DEFAULT_TOLERANCE,
        max_iterations: Count = _capi.AMPLUX_DEFAULT_MAX_ITERATIONS,
        max_seconds: Scalar | None = None,
        fields: bool | str | None = None,
        progress: Progress = None,
    ) -> Result:
        """Finds the steady state in which each gain is that of `set_medium` over 1 + J / J_sat.

        J is the cell's mean intensity, summed over any wavelengths. Later runs have that gain,
        until the medium is set again. The warning is as for `solve_dust_temperature`.

        Args:
            histories: Those behind the final estimate.
            saturation_intensity: J_sat by cell; positive where there is gain.
            tolerance: The relative change of gain, beyond its noise, that counts as settled.
            max_iterations: The limit on iterations.
            max_seconds: The limit on wall time.
            fields: As for `run`.
            progress: As for `run`.

        Returns:
            The result of a run in that state, with `saturation` and `iterations`.
        """
        with self._together():
            arguments = (
                _convert.array("saturation_intensity", saturation_intensity, _units.INTENSITY),
                _convert.whole("histories", histories),
            )
        limits = _Limits(tolerance, max_iterations, max_seconds, progress)
        doubt = "the saturation, or the run in that state, has not converged ({})"
        return self._search(_capi.amplux_solve_saturation, arguments, limits, doubt, fields)

    def _search(
        self,
        solve: Callable[..., object],
        arguments: tuple[object, ...],
        limits: _Limits,
        doubt: str,
        fields: bool | str | None = None,
    ) -> Result:
        with self._together():
            change = _convert.number("tolerance", limits.tolerance)
            iterations = _convert.whole("max_iterations", limits.max_iterations)
            seconds = _convert.limit("max_seconds", limits.max_seconds, _units.TIME)
            kept = _convert.choice("fields", fields, FIELDS)
            check_progress(limits.progress)
        with self._handle.lock:
            self._handle.call(_capi.amplux_set_iteration_limits, change, iterations)
            self._handle.call(_capi.amplux_set_fields, kept)
            result = self._follow(solve, arguments, 0.0, seconds, limits.progress)
        if not result.converged:
            ending = f"iterations={result.iterations}, stop={result.stop!r}"
            warnings.warn(doubt.format(ending), AmpluxWarning, stacklevel=3)
        return result
