"""What a run found."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from copy import copy
from dataclasses import dataclass, fields
from functools import cached_property, partial
from itertools import product
from typing import Any

from . import _capi, _convert, _description, _fits, _plot, _plot_light, _plot_lines, _vtk
from ._convert import Array, FilePath, Scalar
from ._errors import InvalidInputError
from ._estimate import Estimate
from ._grid import Grid
from ._handle import Handle
from ._molecule import MoleculeTallies
from ._ranks import together
from ._settings import BASES, LANES, SWITCH
from ._tally import STATISTICS, Tally
from ._velocities import SPEED_OF_LIGHT, rest_metres

_TALLIES = _convert.enumeration("TALLY")
_COMPONENTS = _convert.enumeration("COMPONENT")
_STOKES = {name.upper(): code for name, code in _convert.enumeration("STOKES").items()}
_OF_MOLECULES = _convert.enumeration("MOLECULE_TALLY")
_STOPS = _convert.enumeration("STOP")

# A camera, and the codes of a component and a Stokes parameter.
_View = tuple[str, int, int]


@dataclass(frozen=True)
class Budget:
    """Where the power went: emitted = absorbed + escaped, within the errors."""

    emitted: float
    """The luminosities of the sources and of the dust, within the simulation's wavelengths."""

    absorbed: Tally
    """The net power that the medium takes up; negative if it amplifies on the whole."""

    escaped: Tally
    """The power that reaches infinity."""


class Result:
    """The tallies of a run. A result never changes, and outlives its simulation.

    `save` keeps it. A pickle only carries it to another process of the same release.

    With wavelengths, images, `mean_intensity`, `flux` and `absorbed` have a first axis of bins, and
    are per metre of wavelength.

    Attributes:
        grid: The grid that the cell fields are on.
        cameras: The cameras of the run, by name.
        wavelengths: The edges of the bins of wavelength, in metres; or None.
        length_unit: The metres in the grid's unit.
        polarization: Whether the run followed Stokes Q, U and V.
        basis: The axes of the flux and the force.
        seed: That of its histories.
        packets: The histories in the tallies.
        seconds: The wall time, summed over resumed runs.
        converged: Whether the errors can be believed: R and VOV are below 0.1 on average in every
            image, in the mean intensity and in the escaped power, every camera saw light, and
            the scores have no tail too heavy for a variance. For a steady state, whether it
            settled.
        multiplication: The growth k per order of scattering; None for a medium without gain.
        stop: Why the run ended: "histories", "relative_error", "time" or "cancelled"; or
            "checkpoint" for one that was saved on its way.
        forced_scattering: Whether the run forced scattering.
        lanes: The instructions that it ran on.
        abandoned: The histories left out because they outlasted a stop.
        flights: The flights of all packets.
        cells_crossed: The cells that all rays crossed.
        batches: The batches behind the errors of the cell fields.
        iterations: Those of the search for a steady state; 0 for any other run.
    """

    def __init__(self, pointer: object, grid: Grid | None = None) -> None:
        handle = Handle(pointer, _capi.amplux_result_destroy)
        self._handle: Handle | None = handle
        self.grid = grid or _description.grid_of(handle)
        self.cameras = _description.cameras_of(handle)
        self.wavelengths = _description.array_of(handle, "wavelengths")
        self.length_unit = _description.number_of(handle, "length_unit")
        self.polarization: bool = _description.choice_of(handle, "polarization", SWITCH)
        self.basis: str = _description.choice_of(handle, "basis", BASES)
        self.seed: int = handle.call(_capi.amplux_result_seed)
        self._tallies = _kept_tallies(handle)
        self._images: dict[_View, Tally] = {}
        self._seds: dict[_View, Tally] = {}
        self._moments: dict[tuple[str, float, int, int], Tally] = {}
        self._molecules = _molecule_tallies(handle)
        self._emitted: float = handle.call(_capi.amplux_result_emitted)
        count = partial(handle.call, _capi.amplux_result_count)
        self.packets: int = count(_capi.AMPLUX_COUNTER_PACKETS)
        self.abandoned: int = count(_capi.AMPLUX_COUNTER_ABANDONED)
        self.flights: int = count(_capi.AMPLUX_COUNTER_FLIGHTS)
        self.cells_crossed: int = count(_capi.AMPLUX_COUNTER_CELLS_CROSSED)
        self.batches: int = count(_capi.AMPLUX_COUNTER_BATCHES)
        self.iterations: int = count(_capi.AMPLUX_COUNTER_ITERATIONS)
        self.seconds: float = handle.call(_capi.amplux_result_seconds)
        self.converged = bool(handle.call(_capi.amplux_result_converged))
        k = Estimate(*handle.call(_capi.amplux_result_multiplication))
        self.multiplication = None if math.isnan(k) else k
        self.stop = _convert.name_of(_STOPS, handle.call(_capi.amplux_result_stop))
        self.lanes = _convert.name_of(LANES, handle.call(_capi.amplux_result_lanes))
        forcing = handle.call(_capi.amplux_result_forced_scattering)
        self.forced_scattering = bool(forcing == _capi.AMPLUX_FORCING_ALWAYS)

    @cached_property
    def settings(self) -> dict[str, Any]:
        """The other settings and limits that began it, by the names of their arguments."""
        return _description.settings_of(self._live())

    def save(self, path: FilePath) -> None:
        """Writes the result to an HDF5 file, which `load` opens in this release and all later ones.

        The file takes the place of any old one in one step, so a failure leaves that whole. With
        MPI ranks this is collective, and gives one file for the whole grid.

        Raises:
            FileError: The file cannot be written.
        """
        with together(self.grid._ranks):
            file = _convert.path("path", path)
        if self._handle is None:
            raise InvalidInputError("this result is a pickle or a copy; save the original")
        self._handle.call(_capi.amplux_result_save, file)

    @property
    def budget(self) -> Budget:
        """The emitted, absorbed and escaped power."""
        advice = "it comes from Simulation.run"
        parts = self._kept("budget_absorbed", advice), self._kept("budget_escaped", advice)
        return Budget(self._emitted, *parts)

    @property
    def mean_intensity(self) -> Tally:
        """J, the intensity averaged over all directions and over each cell."""
        return self._field("mean_intensity")

    @property
    def flux(self) -> Tally:
        """The flux averaged over each cell, with components along the basis on a last axis of 3."""
        return self._field("flux")

    @property
    def absorbed(self) -> Tally:
        """The net power that each cell takes up; negative where it amplifies."""
        return self._field("absorbed")

    @property
    def heating(self) -> Tally:
        """The net power that each cell takes up at all wavelengths."""
        return self._field("heating")

    @property
    def force(self) -> Tally:
        """The radiation force on each cell, with components along the basis on a last axis of 3."""
        return self._field("force")

    @property
    def escaped_spectrum(self) -> Tally:
        """The power that escapes in all directions, per metre of wavelength."""
        self._bins("escaped_spectrum")
        return self._kept("escaped_spectrum", "it comes from Simulation.run")

    @property
    def temperature(self) -> Tally:
        """Of the dust by cell, in kelvin. Several kinds of dust add a first axis."""
        return self._kept("dust_temperature", "it comes from Simulation.solve_dust_temperature")

    @property
    def saturation(self) -> Tally:
        """By cell, J / J_sat: the unsaturated gain over the gain, less 1. It is 0 without gain."""
        return self._kept("saturation", "it comes from Simulation.solve_saturation")

    def molecule(self, index: int = 0) -> MoleculeTallies:
        """The populations of one kind of molecule, and the state of its lines."""
        if not self._molecules:
            raise InvalidInputError(
                "the result has no populations; they come from Simulation.solve_populations"
            )
        kind = _convert.whole("index", index, least=0, bits=31)
        return _convert.choice("index", kind, dict(enumerate(self._molecules)))

    def image(self, camera: str, component: str = "total", stokes: str = "I") -> Tally:
        """A camera's surface brightness, averaged over each pixel and indexed [row, column].

        For an unobscured source, the sum times the area of a pixel is L / 4 pi.

        Args:
            camera: The name given to `Simulation.add_camera`.
            component: "total", or its parts: the "direct" and the "scattered" light of the
                sources, and what the "dust" emitted.
            stokes: "I", "Q", "U" or "V", in the IAU's convention with north along up.
        """
        view = self._view(camera, component, stokes)
        if view not in self._images:
            shape = self._live().shape(_capi.amplux_result_image_shape, camera)
            self._images[view] = _tally(self._live(), shape, _capi.amplux_fetch_image, *view)
        return self._images[view]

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
        view, shape = self._view(camera, component, stokes), (self._bins("sed"),)
        metres = _convert.positive_length("distance", distance)
        if view in self._seds:
            return Tally(shape, partial(_write_scaled, self._seds[view], 1 / metres / metres))
        return _tally(self._live(), shape, _capi.amplux_fetch_sed, *view, metres)

    def velocity_cube(self, camera: str, rest_wavelength: Scalar) -> Tally:
        """A camera's image per m/s, indexed [channel, row, column].

        The velocity is c (wavelength / rest_wavelength - 1), positive away from the camera.

        Args:
            camera: The name given to `Simulation.add_camera`.
            rest_wavelength: Of the line, in metres.
        """
        self._bins("velocity_cube")
        image, rest = self.image(camera), rest_metres(rest_wavelength)
        if self._handle is None:
            return Tally(image.shape, partial(_write_scaled, image, rest / SPEED_OF_LIGHT))
        return _tally(self._handle, image.shape, _capi.amplux_fetch_velocity_cube, camera, rest)

    def moment_map(
        self, camera: str, rest_wavelength: Scalar, order: int, *, subtract_continuum: bool = False
    ) -> Tally:
        """A moment of `velocity_cube`, indexed [row, column]. A pixel without light has 0.

        Its error takes the channels to be independent. A pickle holds the maps made before it.

        Args:
            camera: The name given to `Simulation.add_camera`.
            rest_wavelength: Of the line, in metres.
            order: 0 for the brightness of all channels, 1 for its mean velocity in m/s, or 2 for
                its dispersion.
            subtract_continuum: Takes away the straight line through the first and last channels.
        """
        self._bins("moment_map")
        shape = self.image(camera).shape[1:]
        key = (
            camera,
            rest_metres(rest_wavelength),
            _convert.choice("order", order, {0: 0, 1: 1, 2: 2}),
            _convert.choice("subtract_continuum", subtract_continuum, SWITCH),
        )
        if key not in self._moments:
            if self._handle is None:
                raise InvalidInputError(
                    "this result is a pickle or a copy, and has only the moment maps made before"
                )
            moment = _tally(self._handle, shape, _capi.amplux_fetch_moment_map, *key)
            # Fetched now, so that the library's refusals come from this call.
            _ = moment.value
            self._moments[key] = moment
        return self._moments[key]

    plot = _plot.plot
    plot_sed = _plot_light.plot_sed
    plot_polarization = _plot_light.plot_polarization
    plot_line = _plot_lines.plot_line
    plot_moment = _plot_lines.plot_moment
    write_fits = _fits.write_fits
    write_vtk = _vtk.write_vtk

    def _kept(self, name: str, advice: str) -> Tally:
        if name not in self._tallies:
            raise InvalidInputError(f"the run did not keep {name}; {advice}")
        return self._tallies[name]

    def _field(self, name: str) -> Tally:
        return self._kept(name, "run with fields=True")

    def _bins(self, name: str) -> int:
        if self.wavelengths is None:
            raise InvalidInputError(f"{name} needs a simulation with wavelengths")
        return len(self.wavelengths) - 1

    def _view(self, camera: str, component: str, stokes: str) -> _View:
        if not self.cameras:
            raise InvalidInputError(f"camera is {camera!r}, but the run had no camera")
        _convert.choice("camera", camera, self.cameras)
        part = _convert.choice("component", component, _COMPONENTS)
        parameter = _convert.choice("stokes", stokes, _STOKES)
        if stokes != "I" and not self.polarization:
            raise _convert.refusal("stokes", stokes, "'I', or a simulation with polarization=True")
        return camera, part, parameter

    def _live(self) -> Handle:
        if self._handle is None:
            raise InvalidInputError("the run did not keep that component")
        return self._handle

    def __getstate__(self) -> dict[str, object]:
        if self._handle is None:
            return vars(self)
        images, seds = {}, {}
        for names in product(self.cameras, _COMPONENTS, _STOKES):
            with suppress(InvalidInputError):
                images[self._view(*names)] = copy(self.image(*names))
                seds[self._view(*names)] = copy(self.sed(*names))
        kept = {"_images": images, "_seds": seds, "settings": self.settings}
        return {**vars(self), "_handle": None, **kept}

    def __repr__(self) -> str:
        parts = [
            f"{self.packets:,} histories in {self.seconds:.3g} s",
            "converged" if self.converged else "not converged",
            f"stop={self.stop!r}",
            f"cameras={list(self.cameras)}",
        ]
        if self.multiplication is not None:
            parts.append(f"k = {self.multiplication}")
        return f"<Result: {', '.join(parts)}>"


def load(path: FilePath) -> Result:
    """Reads what `Result.save` or a checkpoint wrote. It has the same bits in every tally.

    Raises:
        FileError: The file cannot be read.
        InvalidInputError: It is damaged, of a newer format, or not a saved result.
    """
    return Result(_capi.amplux_result_load(_convert.path("path", path)))


def _tally(
    handle: Handle, shape: tuple[int, ...], fetch: Callable[..., None], *keys: object
) -> Tally:
    return Tally(shape, partial(handle.call, fetch, *keys))


def _kept_tallies(handle: Handle) -> dict[str, Tally]:
    tallies = {}
    for name, code in _TALLIES.items():
        with suppress(InvalidInputError):
            shape = handle.shape(_capi.amplux_result_tally_shape, code)
            tallies[name] = _tally(handle, shape, _capi.amplux_fetch_tally, code)
    return tallies


def _molecule_tallies(handle: Handle) -> list[MoleculeTallies]:
    """Only a search for populations has any."""

    def tally(index: int, name: str) -> Tally:
        keys = index, _OF_MOLECULES[name]
        shape = handle.shape(_capi.amplux_result_molecule_tally_shape, *keys)
        return _tally(handle, shape, _capi.amplux_fetch_molecule_tally, *keys)

    names = [field.name for field in fields(MoleculeTallies)]
    kinds = handle.call(_capi.amplux_result_count, _capi.AMPLUX_COUNTER_MOLECULES)
    return [MoleculeTallies(*(tally(i, name) for name in names)) for i in range(kinds)]


def _write_scaled(kept: Tally, factor: float, statistic: int, out: Array) -> None:
    """For a pickled result, which the library no longer holds."""
    name = _convert.name_of(STATISTICS, statistic)
    out[...] = kept.fetch(name) * (factor if name in ("value", "error") else 1)
