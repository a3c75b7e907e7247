"""What a run found."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass, fields
from functools import cached_property, partial
from typing import Any

from . import _capi, _convert, _description, _fits, _plot, _plot_light, _plot_lines, _vtk
from ._convert import FilePath
from ._errors import InvalidInputError
from ._estimate import Estimate
from ._grid import Grid
from ._handle import Handle
from ._images import Images, fetched
from ._molecule import MoleculeTallies
from ._ranks import together
from ._settings import BASES, LANES
from ._tally import Tally

_TALLIES = _convert.enumeration("TALLY")
_OF_MOLECULES = _convert.enumeration("MOLECULE_TALLY")
_STOPS = _convert.enumeration("STOP")


@dataclass(frozen=True)
class Budget:
    """Where the power went: emitted = absorbed + escaped, within the errors."""

    emitted: float
    """The luminosities of the sources and of the dust, within the simulation's wavelengths."""

    absorbed: Tally
    """The net power that the medium takes up; negative if it amplifies on the whole."""

    escaped: Tally
    """The power that reaches infinity."""


class Result(Images):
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
        stop: Why the run ended: "histories", "relative_error", "max_seconds" or "cancelled"; or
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
        super().__init__(handle)
        self.grid = grid or _description.grid_of(handle)
        self.length_unit = _description.number_of(handle, "length_unit")
        self.basis: str = _description.choice_of(handle, "basis", BASES)
        self.seed: int = handle.call(_capi.amplux_result_seed)
        self._tallies = _kept_tallies(handle)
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

    def __getstate__(self) -> dict[str, object]:
        return {**super().__getstate__(), "settings": self.settings}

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


def _kept_tallies(handle: Handle) -> dict[str, Tally]:
    tallies = {}
    for name, code in _TALLIES.items():
        with suppress(InvalidInputError):
            shape = handle.shape(_capi.amplux_result_tally_shape, code)
            tallies[name] = fetched(handle, shape, _capi.amplux_fetch_tally, code)
    return tallies


def _molecule_tallies(handle: Handle) -> list[MoleculeTallies]:
    """Only a search for populations has any."""

    def tally(index: int, name: str) -> Tally:
        keys = index, _OF_MOLECULES[name]
        shape = handle.shape(_capi.amplux_result_molecule_tally_shape, *keys)
        return fetched(handle, shape, _capi.amplux_fetch_molecule_tally, *keys)

    names = [field.name for field in fields(MoleculeTallies)]
    kinds = handle.call(_capi.amplux_result_count, _capi.AMPLUX_COUNTER_MOLECULES)
    return [MoleculeTallies(*(tally(i, name) for name in names)) for i in range(kinds)]
