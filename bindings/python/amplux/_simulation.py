"""The simulation: set the medium, add sources and cameras, run."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from contextlib import suppress

from numpy.typing import ArrayLike

from . import _capi, _convert, _units
from ._boundaries import Boundaries
from ._camera import Camera, describe_camera
from ._convert import Count, Scalar
from ._errors import AmpluxError, AmpluxWarning, InvalidInputError, SupercriticalError
from ._estimate import Estimate
from ._grid import Grid, checked_grid
from ._handle import Handle
from ._matter import Matter
from ._progress import Progress, check_progress, reporter
from ._result import Result
from ._sources import Sources

_FIELDS = {
    None: _capi.AMPLUX_FIELDS_AUTO,
    True: _capi.AMPLUX_FIELDS_ALL,
    False: _capi.AMPLUX_FIELDS_NONE,
    "mean_intensity": _capi.AMPLUX_FIELDS_MEAN_INTENSITY,
    "integrated": _capi.AMPLUX_FIELDS_INTEGRATED,
}


class Simulation(Matter, Sources):
    """A grid with its medium, dust, sources, cameras and settings. It starts empty.

    Each argument after the grid is also a property, with its own description. A call that fails
    changes nothing. Threads that share a simulation take turns. On a grid that MPI ranks share,
    every call is collective.
    """

    interrupted_result: Result | None
    """What the last run had finished when an exception, such as that of Ctrl-C, ended it."""

    def __init__(
        self,
        grid: Grid,
        seed: int = 1,
        life_cycle: str = "explicit",
        forced_scattering: bool | None = None,
        *,
        wavelengths: ArrayLike | None = None,
        length_unit: Scalar | None = None,
        boundaries: Boundaries = None,
        floor_albedo: Scalar = 0.0,
        polarization: bool = False,
        basis: str = "cartesian",
        speed_of_light: Scalar = 299792458.0,
        population_control: bool = True,
        roulette: bool = True,
        path_stretching: bool = True,
        importance_sampling: bool = True,
        criticality_check: bool = True,
        wavelength_biasing: bool = True,
        random_walk: bool = True,
        lanes: str = "auto",
        threads: int | None = None,
    ) -> None:
        super().__init__(checked_grid("grid", grid))
        self._cameras: dict[str, Camera] = {}
        self.interrupted_result = None
        self.seed = seed
        self.life_cycle = life_cycle
        self.forced_scattering = forced_scattering
        self.population_control = population_control
        self.roulette = roulette
        self.path_stretching = path_stretching
        self.importance_sampling = importance_sampling
        self.criticality_check = criticality_check
        self.lanes = lanes
        self.threads = threads
        self.length_unit = length_unit
        self.boundaries = boundaries
        self.wavelengths = wavelengths
        self.floor_albedo = floor_albedo
        self.polarization = polarization
        self.basis = basis
        self.speed_of_light = speed_of_light
        self.wavelength_biasing = wavelength_biasing
        self.random_walk = random_walk

    @property
    def grid(self) -> Grid:
        """The geometry of the cells. Set it after a regrid.

        Everything by cell then goes: the medium, the dust and the volume sources. Other sources,
        the cameras and the settings stay.
        """
        return self._grid

    @grid.setter
    def grid(self, grid: Grid) -> None:
        with self._together():
            checked_grid("grid", grid)._metres(self.length_unit, "the simulation's length_unit")
        with self._handle.lock:
            self._handle.call(_capi.amplux_set_grid, grid._handle)
            self._grid, self._dust = grid, ()

    @property
    def cameras(self) -> dict[str, Camera]:
        """The cameras, by name."""
        return dict(self._cameras)

    def add_camera(
        self,
        name: str,
        direction: ArrayLike,
        up: ArrayLike | None = None,
        center: ArrayLike = (0.0, 0.0, 0.0),
        field_of_view: ArrayLike | None = None,
        pixels: ArrayLike = (128, 128),
    ) -> None:
        """Adds a distant observer. Image rows run along up, and columns along up x direction.

        Args:
            name: What `Result.image` will call it.
            direction: Points at the observer.
            up: By default z, or y for a view along z.
            center: The point in the middle of the image.
            field_of_view: Width and height, or one for both. By default the whole grid fits.
            pixels: Columns and rows, or one number for both.
        """
        with self._together():
            name = _convert.text("name", name)
            view = direction, up, center, field_of_view, pixels
            camera = describe_camera(self._grid, self._length, *view)
        pose = camera.direction, camera.up, camera.center
        with self._handle.lock:
            self._handle.call(
                _capi.amplux_add_camera, name, *pose, *camera.field_of_view, *camera.pixels
            )
            self._cameras[name] = camera

    def clear_cameras(self) -> None:
        """Removes every camera."""
        with self._handle.lock:
            self._handle.call(_capi.amplux_clear_cameras)
            self._cameras.clear()

    def run(
        self,
        histories: Count,
        *,
        relative_error: Scalar | None = None,
        max_seconds: Scalar | None = None,
        fields: bool | str | None = None,
        progress: Progress = None,
        resume: Result | None = None,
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
            resume: An earlier result of this simulation, to which the histories are added. The
                new result has that one's fields.

        Raises:
            InvalidInputError: An argument is wrong, or there is no source.
            SupercriticalError: The medium has no steady state.
            RangeError: A result lies beyond double precision.
        """
        with self._together():
            count = _convert.whole("histories", histories)
            target = _convert.limit("relative_error", relative_error)
            seconds = _convert.limit("max_seconds", max_seconds, _units.TIME)
            kept = _convert.choice("fields", fields, _FIELDS)
            check_progress(progress)
            call = (count,) if resume is None else (_resumable(resume), count)
        function = _capi.amplux_run if resume is None else _capi.amplux_resume
        with self._handle.lock:
            self._handle.call(_capi.amplux_set_fields, kept)
            return self._follow(function, call, target, seconds, progress)

    def solve_dust_temperature(
        self,
        histories: Count,
        *,
        tolerance: Scalar = 0.002,
        max_iterations: Count = 100,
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
            change = _convert.number("tolerance", tolerance)
            iterations = _convert.whole("max_iterations", max_iterations)
            seconds = _convert.limit("max_seconds", max_seconds, _units.TIME)
            check_progress(progress)
        with self._handle.lock:
            self._handle.call(_capi.amplux_set_iteration_limits, change, iterations)
            self._handle.call(_capi.amplux_set_fields, _capi.AMPLUX_FIELDS_AUTO)
            solve = _capi.amplux_solve_dust_temperature
            result = self._follow(solve, (count,), 0.0, seconds, progress)
        if not result.converged:
            warnings.warn(
                f"the dust temperatures have not converged (iterations={result.iterations}, "
                f"stop={result.stop!r}); another call goes on from them",
                AmpluxWarning,
                stacklevel=2,
            )
        return result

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
        self._handle.call(_capi.amplux_set_limits, relative_error, max_seconds)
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
        handle = Handle(pointer, _capi.amplux_result_destroy)
        self.interrupted_result = Result(handle, self, self.cameras)

    def __repr__(self) -> str:
        return (
            f"<Simulation on {self._grid!r}, life_cycle={self.life_cycle!r}, seed={self.seed}, "
            f"cameras={list(self._cameras)}>"
        )


def _resumable(resume: object) -> Handle:
    if not isinstance(resume, Result):
        raise _convert.refusal("resume", resume, "an earlier Result of this simulation")
    if resume._handle is None:
        raise InvalidInputError("resume is a pickled or copied result; expected the original")
    return resume._handle
