"""The base class of the grids."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _capi, _convert, _units
from ._convert import Array, Scalar, Vector, frozen
from ._errors import AmpluxWarning, InvalidInputError
from ._handle import Handle
from ._mpi import communicator

G = TypeVar("G", bound="Grid")

# A fraction of the mass that rounding in a sum over many cells can account for.
_ROUNDING = 1e-9


class Grid:
    """The base of every kind of grid. A grid never changes, and many simulations can share one."""

    shape: tuple[int, ...]
    """The shape of the grid's cell arrays."""

    bounds: Array
    """The lower and the upper corner of a box around the grid, as [2, 3]."""

    length_unit: float | None
    """The metres in the grid's unit: 1 if it was made from quantities, and the dataset's if it came
    from yt. None if it was made from plain numbers, whose unit the simulation gives."""

    _ranks: Handle | None = None
    _is_distributed = False

    def __init__(self, pointer: object, measured: bool) -> None:
        self._handle = Handle(pointer, _capi.amplux_grid_destroy)
        self.shape = self._handle.shape(_capi.amplux_grid_shape)
        self.bounds = frozen(self._handle.fetch((2, 3), _capi.amplux_grid_bounds))
        self.length_unit = 1.0 if measured else None

    @cached_property
    def volumes(self) -> Array:
        """The volume of each cell, in the grid's unit. Read-only."""
        return frozen(self._handle.fetch(self.shape, _capi.amplux_grid_volumes))

    @cached_property
    def centers(self) -> Array:
        """The centre of each cell, with x, y and z on a last axis. Read-only."""
        return frozen(self._handle.fetch((*self.shape, 3), _capi.amplux_grid_centers))

    def replicate(self: G, comm: Any) -> G:
        """The same grid, with its histories shared among the ranks of an mpi4py communicator.

        Every rank then gives the same cell arrays, and gets all the tallies. Collective.
        """
        ranks = communicator(comm)
        pointer = self._handle.call(_capi.amplux_grid_replicate, ranks)
        shared = self._copy()
        shared._handle, shared._ranks = Handle(pointer, _capi.amplux_grid_destroy), ranks
        return shared

    def deposit(
        self,
        positions: ArrayLike,
        masses: ArrayLike,
        smoothing_lengths: ArrayLike,
        *,
        length_unit: Scalar | None = None,
        out: NDArray[Any] | None = None,
    ) -> Array:
        """The density of SPH particles, spread over the cells with the cubic spline kernel.

        Mass is conserved. If some lies in no cell, an `AmpluxWarning` says how much.

        Args:
            positions: As [particle, 3].
            masses: By particle, or one for all.
            smoothing_lengths: By particle, or one for all. The kernel reaches twice as far.
            length_unit: The metres in the grid's unit; the density is per cubic metre.
            out: A cell array to write into, in place of a new one.
        """
        metres = self._metres(length_unit)
        length = _units.LENGTH.in_units_of(metres)
        places = _convert.array("positions", positions, length)
        weights = _convert.array("masses", masses, _units.MASS)
        sizes = _convert.array("smoothing_lengths", smoothing_lengths, length)
        density = _convert.output(out, self.shape)
        outside = self._deposit(places, weights, sizes, density)
        warn_of_lost_mass(outside, float(np.broadcast_to(weights, len(places)).sum(dtype=float)))
        if metres != 1:
            density *= np.float64(metres) ** -3
        return density

    def resample(
        self, source_grid: Grid, density: ArrayLike, *, out: NDArray[Any] | None = None
    ) -> Array:
        """A density on another grid with the same unit of length, remapped onto this one.

        Mass is conserved. If some lies in no cell, an `AmpluxWarning` says how much.

        Args:
            source_grid: The grid that the density is on.
            density: A cell array of that grid, not negative.
            out: A cell array to write into, in place of a new one.
        """
        source = _convert.instance("source_grid", source_grid, Grid)
        if source.length_unit is not None:
            self._metres(source.length_unit, "the length_unit of source_grid")
        given = _convert.array("density", density, _units.DENSITY)
        remapped = _convert.output(out, self.shape)
        outside = self._handle.call(_capi.amplux_grid_resample, source._handle, given, remapped)
        if outside:
            warn_of_lost_mass(outside, float((given * source.volumes).sum()))
        return remapped

    @classmethod
    def _from_pointer(cls: type[G], pointer: object, length_unit: float | None) -> G:
        """Wraps a grid that the library has made, without calling the constructor."""
        grid = object.__new__(cls)
        Grid.__init__(grid, pointer, measured=False)
        grid.length_unit = length_unit
        return grid

    def _set_arrays(self, *arguments: Any) -> None:
        """Sets the attributes that come from the constructor's arrays."""

    def _copy(self: G) -> G:
        twin = object.__new__(type(self))
        vars(twin).update(vars(self))
        return twin

    def _deposit(self, *arrays: NDArray[Any]) -> float:
        return float(self._handle.call(_capi.amplux_grid_deposit_particles, *arrays))

    def _metres(self, length_unit: object, name: str = "length_unit") -> float:
        """The unit of length that a call works with: the one given, the grid's own, or 1."""
        if length_unit is None:
            return self.length_unit or 1.0
        metres = _convert.number(name, length_unit, _units.LENGTH)
        if not 0 < metres < math.inf:
            raise _convert.invalid(name, length_unit, "a positive, finite length")
        if self.length_unit and not math.isclose(metres, self.length_unit):
            raise InvalidInputError(
                f"{name} is {metres:.10g} m; expected the grid's own unit of "
                f"{self.length_unit:.10g} m (a grid made from quantities is in metres)"
            )
        return metres

    def _bounding_radius(self, point: Vector) -> float:
        """The radius of a sphere about the point that holds the grid."""
        return math.hypot(*np.abs(self.bounds - point).max(axis=0))

    def _arguments(self) -> tuple[object, ...]:
        """The arguments with which the constructor makes this grid again."""
        raise NotImplementedError

    def __reduce__(self) -> tuple[Callable[..., Grid], tuple[object, ...], dict[str, object]]:
        if self._is_distributed:
            raise TypeError(
                "a grid of which each rank holds a part cannot be pickled, nor can its results; "
                "their tallies can"
            )
        return type(self), self._arguments(), {"length_unit": self.length_unit}

    def __repr__(self) -> str:
        cells = " x ".join(map(str, self.shape))
        box = " x ".join(f"[{lower:g}, {upper:g}]" for lower, upper in self.bounds.T)
        return f"<{type(self).__name__}: {cells} cells in {box}>"


def lengths(**given: object) -> tuple[list[Array], bool]:
    """Read-only copies of the lengths that make a grid, and whether they were quantities."""
    arrays = [_convert.frozen_copy(name, value, _units.LENGTH) for name, value in given.items()]
    return arrays, _units.all_or_none(**given)


def warn_of_lost_mass(outside: float, total: float) -> None:
    """Warns if more mass lies outside the cells than rounding can explain."""
    if outside > _ROUNDING * total:
        message = f"{100 * outside / total:.3g}% of the mass lies in no cell, and is left out"
        warnings.warn(message, AmpluxWarning, stacklevel=3)
