"""The result of a run."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

from . import _capi, _convert, _fits, _metadata, _options, _plot, _plot_lines, _plot_sed, _vtk
from ._convert import SWITCH, FilePath, Scalar
from ._errors import InvalidInputError
from ._estimate import Estimate
from ._grid import Grid
from ._molecule import MoleculeTallies
from ._result_handle import Key, ResultHandle, TallyTable
from ._result_view import wavelength_edges
from ._tally import Tally
from ._velocities import rest_metres


@dataclass(frozen=True)
class Budget:
    """The energy budget, in watts: emitted = absorbed + escaped, within the errors."""

    emitted: float
    """The luminosities of the sources and of the dust, within the simulation's wavelengths."""

    absorbed: Tally
    """The power that the matter absorbs; negative if it amplifies on the whole."""

    escaped: Tally
    """The power that reaches infinity."""


class Result:
    """The tallies of a run. A result never changes, and outlives its simulation.

    `save` stores it for every later release. A pickle carries it to another process.

    With wavelengths, images, `mean_intensity`, `flux` and `absorbed` have a first axis of bins, and
    are per metre of wavelength.

    Attributes:
        grid: The grid that the cell fields are on.
        cameras: The cameras of the run, by name.
        wavelengths: The edges of the bins of wavelength, in metres; or None.
        length_unit: The metres in the grid's unit.
        polarization: Whether the run followed Stokes Q, U and V.
        basis: The axes of the flux and the force.
        seed: The seed of the random numbers.
        packets: The number of histories in the tallies.
        seconds: The wall time, summed over resumed runs.
        converged: Whether the error estimates are reliable: the relative error and the variance of
            the variance are below 0.1 on average in every image, in the mean intensity and in the
            escaped power, every camera saw light, the scores have no tail too heavy for a
            variance, and no audit has failed. From a solver, also whether its iteration settled.
        warnings: Sentences that each name a cause, the tally or cell at fault, and the cure; empty
            when all is well. Plain noise, which the errors show, is not among them.
        multiplication: The factor k of growth per order of scattering; None without gain.
        stop: Why the run ended: "histories", "relative_error", "max_seconds" or "cancelled";
            "max_iterations" for a solver that had not settled at that limit; or "checkpoint" for
            the checkpoint of an unfinished run.
        forced_scattering: Whether the run forced scattering.
        lanes: The SIMD instructions that it used.
        abandoned: The histories left out because they were unfinished when the run ended.
        flights: The flights of all packets.
        cells_crossed: The cells that all rays crossed.
        batches: The number of batches from which the errors of the cell fields are estimated.
        iterations: The number of iterations to a steady state; 0 for a plain run.
    """

    def __init__(self, pointer: object, grid: Grid | None = None) -> None:
        handle = ResultHandle(pointer, grid._ranks if grid else None)
        self.grid = grid or _metadata.grid_of(handle)
        self._handle: ResultHandle | TallyTable = handle
        self._cache: dict[Key, Tally] = {}
        self.cameras = _metadata.cameras_of(handle)
        self.wavelengths = _metadata.array_of(handle, "wavelengths")
        self.polarization: bool = _metadata.choice_of(handle, "polarization", SWITCH)
        self.length_unit = _metadata.number_of(handle, "length_unit")
        self.basis: str = _metadata.choice_of(handle, "basis", _options.BASIS)
        self.seed: int = handle.call(_capi.amplux_result_seed)
        self._emitted: float = handle.call(_capi.amplux_result_emitted)
        count = partial(handle.call, _capi.amplux_result_count)
        self._species: int = count(_capi.AMPLUX_COUNTER_MOLECULES)
        self.packets: int = count(_capi.AMPLUX_COUNTER_PACKETS)
        self.abandoned: int = count(_capi.AMPLUX_COUNTER_ABANDONED)
        self.flights: int = count(_capi.AMPLUX_COUNTER_FLIGHTS)
        self.cells_crossed: int = count(_capi.AMPLUX_COUNTER_CELLS_CROSSED)
        self.batches: int = count(_capi.AMPLUX_COUNTER_BATCHES)
        self.iterations: int = count(_capi.AMPLUX_COUNTER_ITERATIONS)
        self.seconds: float = handle.call(_capi.amplux_result_seconds)
        self.converged = bool(handle.call(_capi.amplux_result_converged))
        self.warnings: list[str] = [
            handle.call(_capi.amplux_result_warning, index, 0)
            for index in range(count(_capi.AMPLUX_COUNTER_WARNINGS))
        ]
        k = Estimate(*handle.call(_capi.amplux_result_multiplication))
        self.multiplication = None if math.isnan(k) else k
        self.stop = _convert.name_of(_options.STOP, handle.call(_capi.amplux_result_stop))
        self.lanes = _convert.name_of(_options.LANES, handle.call(_capi.amplux_result_lanes))
        forcing = handle.call(_capi.amplux_result_forced_scattering)
        self.forced_scattering = bool(forcing == _capi.AMPLUX_FORCING_ALWAYS)

    @cached_property
    def settings(self) -> dict[str, Any]:
        """The other settings and limits at the start of the run, by their keywords."""
        return _metadata.settings_of(self._library_handle())

    def save(self, path: FilePath) -> None:
        """Writes the result to an HDF5 file, which `load` opens in this release and all later ones.

        The file replaces any old one in one step, so a failure leaves that intact. With MPI ranks
        this is collective, and gives one file for the whole grid.

        Raises:
            FileError: The file cannot be written.
        """
        with self._handle.converting():
            file = _convert.path("path", path)
        self._handle.call(_capi.amplux_result_save, file)

    def image(self, camera: str, component: str = "total", stokes: str = "I") -> Tally:
        """A camera's surface brightness, averaged over each pixel and indexed [row, column].

        For an unobscured source, the sum times the area of a pixel is L / 4 pi.

        Args:
            camera: The name given to `Simulation.add_camera`.
            component: "total", or its parts: the "direct" and the "scattered" light of the
                sources, and what the "dust" emitted.
            stokes: "I", "Q", "U" or "V", in the IAU's convention with north along up.
        """
        return self._cached("image", *self._view(camera, component, stokes))

    def sed(
        self, camera: str, component: str = "total", stokes: str = "I", distance: Scalar = 1.0
    ) -> Tally:
        """The flux per metre of wavelength of all the light in a camera's field of view.

        Args:
            camera: The name given to `Simulation.add_camera`.
            component: As for `image`.
            stokes: As for `image`.
            distance: Of the observer, in metres. 1 gives the power per steradian.
        """
        view = self._view(camera, component, stokes)
        wavelength_edges(self, "sed")
        return self._handle.tally("sed", *view, _convert.positive_length("distance", distance))

    def velocity_cube(self, camera: str, rest_wavelength: Scalar) -> Tally:
        """A camera's image per m/s, indexed [channel, row, column].

        The velocity is c (wavelength / rest_wavelength - 1), positive away from the camera.

        Args:
            camera: The name given to `Simulation.add_camera`.
            rest_wavelength: Of the line, in metres.
        """
        wavelength_edges(self, "velocity_cube")
        self._view(camera)
        return self._handle.tally("velocity_cube", camera, rest_metres(rest_wavelength))

    def moment_map(
        self, camera: str, rest_wavelength: Scalar, order: int, *, subtract_continuum: bool = False
    ) -> Tally:
        """A moment of `velocity_cube`, indexed [row, column]. A pixel without light has 0.

        Its error takes the channels to be independent.

        Args:
            camera: The name given to `Simulation.add_camera`.
            rest_wavelength: Of the line, in metres.
            order: 0 for the integrated intensity, 1 for the mean velocity in m/s, or 2 for the
                velocity dispersion.
            subtract_continuum: Subtracts the straight line through the first and last channels.
        """
        wavelength_edges(self, "moment_map")
        self._view(camera)
        return self._cached(
            "moment_map",
            camera,
            rest_metres(rest_wavelength),
            _convert.choice("order", order, {0: 0, 1: 1, 2: 2}),
            _convert.choice("subtract_continuum", subtract_continuum, SWITCH),
        )

    @property
    def budget(self) -> Budget:
        """The emitted, absorbed and escaped power."""
        advice = "it comes from Simulation.run"
        parts = (self._tally(f"budget_{name}", advice) for name in ("absorbed", "escaped"))
        return Budget(self._emitted, *parts)

    @property
    def mean_intensity(self) -> Tally:
        """J, the intensity averaged over all directions and over each cell."""
        return self._tally("mean_intensity")

    @property
    def flux(self) -> Tally:
        """The flux averaged over each cell, with components along the basis on a last axis of 3."""
        return self._tally("flux")

    @property
    def absorbed(self) -> Tally:
        """The power that each cell absorbs; negative where it amplifies."""
        return self._tally("absorbed")

    @property
    def heating(self) -> Tally:
        """The power that each cell absorbs at all wavelengths, whatever it emits."""
        return self._tally("heating")

    @property
    def net_heating(self) -> Tally:
        """The heating less the power that dust and molecules emit, within the run's wavelengths.

        It is 0 in radiative equilibrium, if those wavelengths hold all the light.
        """
        return self._tally("net_heating", "run with fields=True; results of release 0.1 lack it")

    @property
    def force(self) -> Tally:
        """The radiation force on each cell, with components along the basis on a last axis of 3."""
        return self._tally("force")

    @property
    def escaped_spectrum(self) -> Tally:
        """The power that escapes in all directions, per metre of wavelength."""
        wavelength_edges(self, "escaped_spectrum")
        return self._tally("escaped_spectrum", "it comes from Simulation.run")

    @property
    def temperature(self) -> Tally:
        """The dust temperature by cell, in kelvin. Several kinds of dust add a first axis."""
        return self._tally("dust_temperature", "it comes from Simulation.solve_dust_temperature")

    @property
    def saturation(self) -> Tally:
        """By cell, J / J_sat: the unsaturated gain over the gain, less 1. It is 0 without gain."""
        return self._tally("saturation", "it comes from Simulation.solve_saturation")

    def molecule(self, index: int = 0) -> MoleculeTallies:
        """The level populations of one kind of molecule, and the radiation in its lines."""
        if not self._species:
            raise InvalidInputError(
                "the result has no populations; they come from Simulation.solve_populations"
            )
        index = _convert.integer("index", index, least=0, bits=31)
        _convert.choice("index", index, dict.fromkeys(range(self._species)))
        codes = _options.MOLECULE_TALLY.items()
        return MoleculeTallies(**{name: self._cached("molecule", index, c) for name, c in codes})

    plot = _plot.plot
    plot_sed = _plot_sed.plot_sed
    plot_polarization = _plot_sed.plot_polarization
    plot_line = _plot_lines.plot_line
    plot_moment = _plot_lines.plot_moment
    write_fits = _fits.write_fits
    write_vtk = _vtk.write_vtk

    # fmt: off
    # BEGIN GENERATED methods: `make bindings` wraps here any getter that no module calls.
    # END GENERATED
    # fmt: on

    def _library_handle(self) -> ResultHandle:
        """Refuses a result whose pickle held only its tallies."""
        return self._handle if isinstance(self._handle, ResultHandle) else self._handle.call()

    def _cached(self, *key: Any) -> Tally:
        if key not in self._cache:
            self._cache[key] = self._handle.tally(*key)
        return self._cache[key]

    def _tally(self, name: str, advice: str = "run with fields=True") -> Tally:
        try:
            return self._cached("tally", _options.TALLY[name])
        except InvalidInputError:
            raise InvalidInputError(f"the run did not keep {name}; {advice}") from None

    def _view(self, camera: str, component: str = "total", stokes: str = "I") -> Key:
        """Checks the arguments that choose an image, and converts them for the library."""
        if not self.cameras:
            raise InvalidInputError(f"camera is {camera!r}, but the run had no camera")
        _convert.choice("camera", camera, self.cameras)
        part = _convert.choice("component", component, _options.COMPONENT)
        parameter = _convert.choice("stokes", stokes, _options.STOKES)
        if stokes != "I" and not self.polarization:
            raise _convert.invalid("stokes", stokes, "'I', or a simulation with polarization=True")
        return camera, part, parameter

    def __getstate__(self) -> dict[str, object]:
        # Arrays that have been fetched go along, since their owner may have changed them.
        fetched = {key: tally._arrays for key, tally in self._cache.items()}
        return {**vars(self), "settings": self.settings, "_cache": {}, "_fetched": fetched}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["_handle"] is None:
            state.update(_species=len(state["_molecules"]), _cache={})
            state["_handle"] = TallyTable.from_release_0_1(state)
        fetched = state.pop("_fetched", {})
        vars(self).update({"warnings": [], **state})
        for key, arrays in fetched.items():
            self._cached(*key)._arrays.update(arrays)

    def __repr__(self) -> str:
        parts = [
            f"{self.packets:,} histories in {self.seconds:.3g} s",
            "converged" if self.converged else "not converged",
            f"stop={self.stop!r}",
            f"cameras={list(self.cameras)}",
        ]
        if self.multiplication is not None:
            parts.append(f"k = {self.multiplication}")
        if self.warnings:
            parts.append(f"{len(self.warnings)} warning{'s' * (len(self.warnings) > 1)}")
        return f"<Result: {', '.join(parts)}>"


def load(path: FilePath) -> Result:
    """Reads what `Result.save` or a checkpoint wrote. It has the same bits in every tally.

    Raises:
        FileError: The file cannot be read.
        InvalidInputError: It is damaged, of a newer format, or not a saved result.
    """
    return Result(_capi.amplux_result_load(_convert.path("path", path)))
