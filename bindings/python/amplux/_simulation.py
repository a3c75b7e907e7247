"""The simulation: set the medium, add sources and cameras, run."""

from __future__ import annotations

from contextlib import ExitStack, suppress

from numpy.typing import ArrayLike

from . import _capi, _convert
from ._camera import Camera, describe_camera
from ._convert import Count
from ._errors import AmpluxError, InvalidInputError, SupercriticalError
from ._estimate import Estimate
from ._grid import Grid
from ._handle import Handle
from ._progress import Progress, reporter
from ._result import Result
from ._settings import Settings
from ._simulation_handle import SimulationHandle

_PHASE_FUNCTIONS = _convert.enumeration("PHASE")
_FIELDS = {
    True: _capi.AMPLUX_FIELDS_ALL,
    False: _capi.AMPLUX_FIELDS_NONE,
    "mean_intensity": _capi.AMPLUX_FIELDS_MEAN_INTENSITY,
}


class Simulation(Settings):
    """A grid with its medium, sources, cameras and settings. It starts empty.

    Each argument after the grid is also a property, with its own description. A call that fails
    changes nothing. Threads that share a simulation take turns.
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
        population_control: bool = True,
        roulette: bool = True,
        path_stretching: bool = True,
        importance_sampling: bool = True,
        criticality_check: bool = True,
        lanes: str = "auto",
        threads: int | None = None,
    ) -> None:
        if not isinstance(grid, Grid):
            raise _convert.refusal("grid", grid, "a grid, such as amplux.CartesianGrid")
        super().__init__(SimulationHandle(grid._handle))
        self._grid = grid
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

    @property
    def grid(self) -> Grid:
        """The geometry of the cells."""
        return self._grid

    @property
    def cameras(self) -> dict[str, Camera]:
        """The cameras, by name."""
        return dict(self._cameras)

    def set_medium(
        self,
        absorption: ArrayLike = 0.0,
        scattering: ArrayLike = 0.0,
        asymmetry: ArrayLike | None = 0.0,
        phase_function: str = "henyey_greenstein",
    ) -> None:
        """Replaces the medium. Each array has the grid's shape, or is a scalar that fills it.

        The library keeps its own copy, so later changes to the arrays need another call.

        Args:
            absorption: Per unit length, of any sign: negative absorption is gain.
            scattering: Per unit length, not negative.
            asymmetry: Henyey-Greenstein's g, between -1 and 1.
            phase_function: "henyey_greenstein", "isotropic" or "two_stream".
        """
        self._handle.call(
            _capi.amplux_set_medium,
            _convert.array("absorption", absorption),
            _convert.array("scattering", scattering),
            None if asymmetry is None else _convert.array("asymmetry", asymmetry),
            _convert.choice("phase_function", phase_function, _PHASE_FUNCTIONS),
        )

    def add_point_source(self, position: ArrayLike, luminosity: float = 1.0) -> None:
        """Adds an isotropic point source, inside the grid or outside."""
        self._handle.call(
            _capi.amplux_add_point_source,
            _convert.vector("position", position),
            _convert.number("luminosity", luminosity),
            None,
        )

    def add_beam_source(
        self, position: ArrayLike, direction: ArrayLike, luminosity: float = 1.0
    ) -> None:
        """Adds a pencil beam, inside the grid or outside. Cameras see only its scattered light."""
        self._handle.call(
            _capi.amplux_add_beam_source,
            _convert.vector("position", position),
            _convert.vector("direction", direction),
            _convert.number("luminosity", luminosity),
            None,
        )

    def add_volume_source(self, luminosity: ArrayLike) -> None:
        """Adds isotropic emission, uniform within each cell, from the power of each cell."""
        power = _convert.array("luminosity", luminosity)
        self._handle.call(_capi.amplux_add_volume_source, power, None)

    def clear_sources(self) -> None:
        """Removes every source."""
        self._handle.call(_capi.amplux_clear_sources)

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
        name = _convert.text("name", name)
        camera = describe_camera(self._grid, direction, up, center, field_of_view, pixels)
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
        relative_error: float | None = None,
        max_seconds: float | None = None,
        fields: bool | str = True,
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
            fields: The cell fields to keep: True for all, False for none, or "mean_intensity"
                for that and the absorbed power.
            progress: None for a bar on a terminal, True or False to insist, or a function of
                `(done, total, seconds)` that cancels the run by returning True.
            resume: An earlier result of this simulation, to which the histories are added. The
                new result has that one's fields.

        Raises:
            InvalidInputError: An argument is wrong, or there is no source.
            SupercriticalError: The medium has no steady state.
            RangeError: A result lies beyond double precision.
        """
        count = _convert.whole("histories", histories)
        target = _convert.limit("relative_error", relative_error)
        seconds = _convert.limit("max_seconds", max_seconds)
        kept = _convert.choice("fields", fields, _FIELDS)
        with self._handle.lock, reporter(progress, seconds) as callback, ExitStack() as stack:
            if resume is None:
                call: tuple[object, ...] = (count,)
            else:
                earlier = _resumable(resume)
                stack.enter_context(earlier.lock)
                call = (earlier.pointer, count)
            self._handle.call(_capi.amplux_set_limits, target, seconds)
            self._handle.call(_capi.amplux_set_fields, kept)
            self.interrupted_result = None
            function = _capi.amplux_run if resume is None else _capi.amplux_resume
            try:
                self._handle.call(function, *call, callback=callback, keep=self._keep)
            except SupercriticalError as error:
                with suppress(AmpluxError):
                    error.multiplication = self.estimate_multiplication()
                raise
            result, self.interrupted_result = self.interrupted_result, None
        assert result is not None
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

    def _keep(self, pointer: object) -> None:
        handle = Handle(pointer, _capi.amplux_result_destroy)
        self.interrupted_result = Result(handle, self._grid, self.cameras)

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
