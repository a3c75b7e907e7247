"""The simulation: set the medium, add sources and cameras, run."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

from numpy.typing import ArrayLike

from . import _capi, _convert, _options, _units
from ._boundaries import AXES, Boundaries, faces_of
from ._camera import Camera, describe_camera
from ._convert import Count, FilePath, Scalar
from ._dust import Dust
from ._errors import AmpluxError, SupercriticalError, warn
from ._estimate import Estimate
from ._grid import Grid
from ._molecule import Molecule
from ._progress import Progress, check_progress, reporter
from ._result import Result
from ._simulation_base import SimulationBase


class Simulation(SimulationBase):
    """A grid with its medium, dust, gas, sources, cameras and settings. It starts empty.

    Each argument after the grid is also a property, with its own description. The library keeps its
    own copy of each array. A call that fails changes nothing. Threads that share a simulation take
    turns. On a grid that MPI ranks share, every call is collective.
    """

    interrupted_result: Result | None = None
    """What the last run had finished when an exception, such as that of Ctrl-C, ended it."""

    _cameras: tuple[tuple[str, Camera], ...] = ()
    _dust: tuple[Dust, ...] = ()
    _molecules: tuple[Molecule, ...] = ()

    @property
    def grid(self) -> Grid:
        """The geometry of the cells. Set it after a regrid.

        That removes everything given by cell: the medium, the dust, the gas, its velocity and the
        volume sources. Other sources, the cameras and the settings stay.
        """
        return self._handle.grid

    @grid.setter
    def grid(self, grid: Grid) -> None:
        with self._handle.converting():
            _convert.instance("grid", grid, Grid)
            grid._metres(self.length_unit, "the simulation's length_unit")
        with self._handle.lock:
            self._handle.call(_capi.amplux_set_grid, grid._handle)
            self._handle.grid, self._dust, self._molecules = grid, (), ()

    @property
    def length_unit(self) -> float:
        """The metres in the grid's unit; by default the grid's own, or 1.

        Plain positions and the medium's coefficients are in the grid's unit, and those already set
        keep their numbers if it changes. Dust, light from outside and all tallies are in SI units.
        """
        return float(self._handle.settings["length_unit"])

    @length_unit.setter
    def length_unit(self, value: Scalar | None) -> None:
        with self._handle.converting():
            metres = self.grid._metres(value)
        self._handle.set("length_unit", _capi.amplux_set_length_unit, metres)

    @property
    def boundaries(self) -> dict[str, tuple[str, str]]:
        """The boundary conditions at the lower and upper faces of the grid's box, by axis.

        Set it to "open", "periodic" or "mirror" for all faces, or to a dict such as
        `{"x": "periodic", "z": ("mirror", "open")}`, whose missing axes are open.
        """
        return dict(self._handle.settings["boundaries"])

    @boundaries.setter
    def boundaries(self, value: Boundaries) -> None:
        with self._handle.converting():
            faces = faces_of(value)
        with self._handle.lock:
            before = self._handle.settings.get("boundaries", {})
            try:
                self._set_faces(faces)
            except AmpluxError:
                self._set_faces(before)
                raise

    @property
    def threads(self) -> int | None:
        """The most threads to use. With None, as many as OpenMP gives (OMP_NUM_THREADS)."""
        return self._handle.settings["threads"] or None

    @threads.setter
    def threads(self, threads: int | None) -> None:
        with self._handle.converting():
            count = 0 if threads is None else _convert.integer("threads", threads, bits=31)
        self._handle.set("threads", _capi.amplux_set_threads, count)

    @property
    def cameras(self) -> dict[str, Camera]:
        """The cameras, by name."""
        return dict(self._cameras)

    @property
    def dust(self) -> tuple[Dust, ...]:
        """The kinds of dust, by index."""
        return self._dust

    @property
    def molecules(self) -> tuple[Molecule, ...]:
        """The kinds of molecule, by index."""
        return self._molecules

    def set_medium(
        self,
        absorption: ArrayLike = 0.0,
        scattering: ArrayLike = 0.0,
        asymmetry: ArrayLike | None = 0.0,
        phase_function: str = "henyey_greenstein",
        *,
        density: ArrayLike | None = None,
    ) -> None:
        """Replaces the grey medium, which is the same at every wavelength and adds to any dust.

        Each array has the grid's shape, or is a scalar that fills it. The library keeps its own
        copy, so later changes to the arrays need another call.

        Args:
            absorption: The coefficient, per unit length in the grid's unit. Negative is gain.
            scattering: The coefficient, in the same unit; not negative.
            asymmetry: Henyey-Greenstein's g, between -1 and 1.
            phase_function: "henyey_greenstein", "isotropic", "rayleigh" or "two_stream".
            density: In kg/m^3. With it, absorption and scattering are opacities in m^2/kg.
        """
        with self._handle.converting():
            rho = _convert.optional("density", density, _units.DENSITY)
            per_length = _units.PER_LENGTH.in_units_of(1 / self.length_unit)
            dimension = per_length if rho is None else _units.OPACITY
            medium = (
                _convert.array("absorption", absorption, dimension),
                _convert.array("scattering", scattering, dimension),
                _convert.optional("asymmetry", asymmetry),
                _convert.choice("phase_function", phase_function, _options.PHASE_FUNCTION),
            )
        if rho is None:
            self._handle.call(_capi.amplux_set_medium, *medium)
        else:
            self._handle.call(_capi.amplux_set_medium_from_density, rho, *medium)

    def add_dust(self, dust: Dust, density: ArrayLike) -> int:
        """Adds a kind of dust with its own density and temperature, and returns its index.

        Args:
            dust: Its table must cover the simulation's wavelengths.
            density: By cell, in kg/m^3.
        """
        with self._handle.converting():
            handle = _convert.handle_of("dust", dust, Dust)
            rho = _convert.array("density", density, _units.DENSITY)
        with self._handle.lock:
            self._handle.call(_capi.amplux_add_dust, handle, rho)
            self._dust += (dust,)
            return len(self._dust) - 1

    def clear_dust(self) -> None:
        """Removes all dust, with its temperatures and its heating."""
        with self._handle.lock:
            self._handle.call(_capi.amplux_clear_dust)
            self._dust = ()

    def add_molecule(
        self,
        molecule: Molecule,
        number_density: ArrayLike,
        temperature: ArrayLike,
        *,
        turbulence: ArrayLike | None = 0.0,
    ) -> int:
        """Adds a kind of molecule, at first with the populations of LTE, and returns its index.

        Args:
            molecule: Its levels, lines and collision rates.
            number_density: By cell, per m^3.
            temperature: Of the gas, by cell, in kelvin.
            turbulence: By cell, in m/s. It adds in quadrature to the Doppler width sqrt(2 k T / m).
        """
        with self._handle.converting():
            converted = (
                _convert.handle_of("molecule", molecule, Molecule),
                _convert.array("number_density", number_density, _units.NUMBER_DENSITY),
                _convert.array("temperature", temperature, _units.TEMPERATURE),
                _convert.optional("turbulence", turbulence, _units.SPEED),
            )
        with self._handle.lock:
            self._handle.call(_capi.amplux_add_molecule, *converted)
            self._molecules += (molecule,)
            return len(self._molecules) - 1

    def clear_gas(self) -> None:
        """Removes the hydrogen, the electrons, the molecules and their collision partners."""
        with self._handle.lock:
            self._handle.call(_capi.amplux_clear_gas)
            self._molecules = ()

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
            name: The name by which `Result.image` finds it.
            direction: Points at the observer.
            up: By default z, or y for a view along z.
            center: The point in the middle of the image.
            field_of_view: Width and height, or one for both. By default the whole grid fits.
            pixels: Columns and rows, or one number for both.
        """
        with self._handle.converting():
            name = _convert.text("name", name)
            view = direction, up, center, field_of_view, pixels
            camera = describe_camera(self.grid, self.length_unit, *view)
        pose = camera.direction, camera.up, camera.center
        with self._handle.lock:
            self._handle.call(
                _capi.amplux_add_camera, name, *pose, *camera.field_of_view, *camera.pixels
            )
            self._cameras += ((name, camera),)

    def clear_cameras(self) -> None:
        """Removes every camera."""
        with self._handle.lock:
            self._handle.call(_capi.amplux_clear_cameras)
            self._cameras = ()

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
        """Follows histories until their count, the target error or the time limit is reached.

        A history is a photon packet with all its descendants. Other Python threads run meanwhile.
        Ctrl-C raises KeyboardInterrupt, and leaves the finished histories in `interrupted_result`.
        Each of the result's `warnings` is issued as an `AmpluxWarning`.

        Args:
            histories: The most histories to follow. A whole float, such as 1e6, will do.
            relative_error: The target for the mean relative error over the non-zero bins of every
                image, of the mean intensity if it is kept, and of the escaped power.
            max_seconds: The limit on wall time.
            fields: The cell fields to keep: True for all, False for none, "mean_intensity" for
                that with the absorbed power and the heating, or "integrated" for the heating and
                the force. None keeps all, or only those two above 2**19 cells x wavelengths.
            progress: None for a bar on a terminal, True or False to show or hide it, or a function
                of `(done, total, seconds)` that cancels the run by returning True.
            resume: The result of an earlier run of the same model, seed and method, which may be a
                loaded one. The histories are added to it, and the new result has its fields.
            checkpoint: A file that the run saves itself to as it goes. If it exists, the run
                continues from it, and ends as an uninterrupted one would.
            checkpoint_seconds: The wall time from one save to the next.

        Raises:
            InvalidInputError: An argument is wrong, or there is no source.
            FileError: The checkpoint cannot be read or written.
            SupercriticalError: The medium has no steady state.
            RangeError: A result lies beyond double precision.
        """
        with self._handle.converting():
            count = _convert.integer("histories", histories)
            target = _convert.limit("relative_error", relative_error)
            seconds = _convert.limit("max_seconds", max_seconds, _units.TIME)
            kept = _convert.choice("fields", fields, _options.FIELDS)
            check_progress(progress)
            saving = _checkpoint(checkpoint, checkpoint_seconds)
            earlier = [] if resume is None else [_convert.instance("resume", resume, Result)]
            arguments = *(result._library_handle() for result in earlier), count
        function = _capi.amplux_run if resume is None else _capi.amplux_resume
        with self._handle.lock:
            self._handle.call(_capi.amplux_set_fields, kept)
            self._handle.call(_capi.amplux_set_checkpoint, *saving)
            return self._run_packets(function, arguments, target, seconds, progress)

    def solve_dust_temperature(
        self,
        histories: Count,
        *,
        tolerance: Scalar = _capi.AMPLUX_DEFAULT_TOLERANCE,
        max_iterations: Count = _capi.AMPLUX_DEFAULT_MAX_ITERATIONS,
        max_seconds: Scalar | None = None,
        progress: Progress = None,
    ) -> Result:
        """Finds the dust temperatures of radiative equilibrium, with the dust's own emission.

        The iteration starts from the present temperatures and leaves the new ones in the
        simulation, so later runs include the dust's emission. If it does not settle, the result's
        `converged` is False and an `AmpluxWarning` says so. Ctrl-C acts as in `run`.

        Args:
            histories: The number for the final estimate. Each iteration takes a sixteenth as many.
            tolerance: The relative change of temperature, beyond its noise, that has converged.
            max_iterations: The limit on iterations.
            max_seconds: The limit on wall time.
            progress: As for `run`.

        Returns:
            A result with `temperature`, `budget`, `iterations` and `converged`.
        """
        with self._handle.converting():
            count = _convert.integer("histories", histories)
        limits = tolerance, max_iterations, max_seconds, progress
        return self._solve(_capi.amplux_solve_dust_temperature, (count,), *limits)

    def solve_populations(
        self,
        rays: Count,
        *,
        tolerance: Scalar = _capi.AMPLUX_DEFAULT_TOLERANCE,
        max_iterations: Count = _capi.AMPLUX_DEFAULT_MAX_ITERATIONS,
        max_seconds: Scalar | None = None,
        progress: Progress = None,
    ) -> Result:
        """Finds the level populations at which all molecules are in statistical equilibrium.

        It includes collisions and the radiation in every line, whatever the bins of wavelength. The
        iteration starts from the present populations and leaves the new ones in the simulation.
        The limits and the warning are as for `solve_dust_temperature`.

        Args:
            rays: The number in one iteration, in all cells together.
            tolerance: The relative change of a population, beyond its noise, that has converged.
            max_iterations: The limit on iterations.
            max_seconds: The limit on wall time.
            progress: As for `run`.

        Returns:
            A result with `molecule()`, `iterations` and `converged`.
        """
        with self._handle.converting():
            count = _convert.integer("rays", rays)
        limits = tolerance, max_iterations, max_seconds, progress
        return self._solve(_capi.amplux_solve_populations, (count,), *limits)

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
        """Finds the saturated gain: in each cell, that of `set_medium` divided by 1 + J / J_sat.

        J is the cell's mean intensity, summed over any wavelengths. Later runs have that gain,
        until the medium is set again. The warning is as for `solve_dust_temperature`.

        Args:
            histories: The number for the final estimate.
            saturation_intensity: J_sat by cell; positive where there is gain.
            tolerance: The relative change of gain, beyond its noise, that has converged.
            max_iterations: The limit on iterations.
            max_seconds: The limit on wall time.
            fields: As for `run`.
            progress: As for `run`.

        Returns:
            The result of a run in that state, with `saturation` and `iterations`.
        """
        with self._handle.converting():
            arguments = (
                _convert.array("saturation_intensity", saturation_intensity, _units.INTENSITY),
                _convert.integer("histories", histories),
            )
        limits = tolerance, max_iterations, max_seconds, progress
        return self._solve(_capi.amplux_solve_saturation, arguments, *limits, fields)

    def estimate_multiplication(self) -> Estimate:
        """Estimates the multiplication factor k: the growth of light per order of scattering.

        A steady state exists only for k < 1. This succeeds for any k, and needs a source only with
        two-stream scattering.
        """
        return Estimate(*self._handle.call(_capi.amplux_estimate_multiplication))

    def estimate_critical_gain(self) -> Estimate:
        """Estimates the factor on every negative absorption that would make k equal 1."""
        return Estimate(*self._handle.call(_capi.amplux_estimate_critical_gain))

    def _set_faces(self, faces: dict[str, tuple[str, str]]) -> None:
        for axis, kinds in faces.items():
            codes = (_options.BOUNDARY[kind] for kind in kinds)
            self._handle.call(_capi.amplux_set_boundaries, AXES[axis], *codes)
        self._handle.settings["boundaries"] = faces

    def _solve(
        self,
        solve: Callable[..., object],
        arguments: tuple[object, ...],
        tolerance: Scalar,
        max_iterations: Count,
        max_seconds: Scalar | None,
        progress: Progress,
        fields: bool | str | None = None,
    ) -> Result:
        """Iterates to a steady state."""
        with self._handle.converting():
            change = _convert.number("tolerance", tolerance)
            iterations = _convert.integer("max_iterations", max_iterations)
            seconds = _convert.limit("max_seconds", max_seconds, _units.TIME)
            kept = _convert.choice("fields", fields, _options.FIELDS)
            check_progress(progress)
        with self._handle.lock:
            self._handle.call(_capi.amplux_set_iteration_limits, change, iterations)
            self._handle.call(_capi.amplux_set_fields, kept)
            return self._run_packets(solve, arguments, 0.0, seconds, progress)

    def _run_packets(
        self,
        function: Callable[..., object],
        arguments: tuple[object, ...],
        relative_error: float,
        max_seconds: float,
        progress: Progress,
    ) -> Result:
        """Calls a C function that makes a result, and reports progress. The lock must be held."""
        self._handle.call(_capi.amplux_set_run_limits, relative_error, max_seconds)
        self.interrupted_result = None
        with reporter(progress, max_seconds) as callback:
            try:
                self._handle.call(function, *arguments, callback=callback, keep=self._keep_result)
            except SupercriticalError as error:
                with suppress(AmpluxError):
                    error.multiplication = self.estimate_multiplication()
                raise
        result = self.interrupted_result
        assert result is not None
        # A filter may make these raise, which leaves the result in `interrupted_result`.
        for sentence in result.warnings:
            warn(sentence)
        self.interrupted_result = None
        return result

    def _keep_result(self, pointer: object) -> None:
        self.interrupted_result = Result(pointer, self.grid)

    def __repr__(self) -> str:
        return (
            f"<Simulation on {self.grid!r}, life_cycle={self.life_cycle!r}, seed={self.seed}, "
            f"cameras={list(self.cameras)}>"
        )


def _checkpoint(file: FilePath | None, seconds: Scalar) -> tuple[bytes, float]:
    interval = _convert.number("checkpoint_seconds", seconds, _units.TIME)
    if not interval >= 0:
        raise _convert.invalid("checkpoint_seconds", seconds, "0 or more")
    path = b"" if file is None else _convert.path("checkpoint", file)
    if file is not None and not path:
        raise _convert.invalid("checkpoint", file, "the path of a file, or None")
    return path, interval
