"""Adaptive meshes: blocks, patches and octrees."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _capi, _convert, _units
from ._convert import Array, Count, Scalar, frozen
from ._errors import InvalidInputError
from ._grid import Grid, lengths
from ._mpi import collectively, communicator
from ._tally import Tally


class _AdaptiveGrid(Grid):
    """A grid of which each rank may give only its own part."""

    def _distribute(self, comm: Any) -> None:
        if comm is not None:
            self._ranks, self._is_distributed = communicator(comm), True

    def _create(self, function: Callable[..., object], measured: bool, *arguments: object) -> None:
        ranks = self._ranks.pointer if self._ranks else None
        super().__init__(function(*arguments, ranks), measured)


def _rows(values: Array) -> Array:
    """Gives an empty list, from a rank that holds no cells, the shape [0, 3]."""
    return values.reshape(0, 3) if values.shape == (0,) else values


class BlockGrid(_AdaptiveGrid):
    """The leaf blocks of an adaptive mesh. Its cell arrays are indexed [block, x, y, z].

    The blocks may be at any levels of refinement and in any order. They must fill a box, with
    no gap or overlap.

    Args:
        lower: The lower corner of each block, as [block, 3].
        upper: The upper corners.
        cells_per_block: Along x, y and z, or one number for all; without ghost zones.
        comm: An mpi4py communicator. Each rank then gives only its own blocks, and its cell arrays
            hold only those.
    """

    lower: Array
    """The lower corner of each block. Read-only."""

    upper: Array
    """The upper corner of each block. Read-only."""

    def __init__(
        self, lower: ArrayLike, upper: ArrayLike, cells_per_block: ArrayLike, *, comm: Any = None
    ) -> None:
        self._distribute(comm)
        with collectively(self._ranks):
            corners, measured = lengths(lower=lower, upper=upper)
            cells = _convert.counts("cells_per_block", cells_per_block, 3)
        self._set_arrays(*map(_rows, corners))
        self._create(_capi.amplux_grid_create_blocks, measured, self.lower, self.upper, cells)

    def _set_arrays(self, *arguments: Any) -> None:
        self.lower, self.upper = arguments

    def _arguments(self) -> tuple[object, ...]:
        return self.lower, self.upper, self.shape[1:]


class PatchGrid(_AdaptiveGrid):
    """Nested patches, of which the finest at each point is used. The coarsest must fill a box.

    Cell arrays have one axis, which `join` and `split` convert from and to an array for each patch.
    A covered cell has no volume: its medium and its emission are not used, and its tallies are 0.

    Args:
        lower: The lower corner of each patch, as [patch, 3].
        upper: The upper corners.
        cells: The numbers of cells along x, y and z, as [patch, 3].
        comm: An mpi4py communicator. Each rank then gives only its own patches.
    """

    lower: Array
    """The lower corner of each patch. Read-only."""

    upper: Array
    """The upper corner of each patch. Read-only."""

    cells: tuple[tuple[int, ...], ...]
    """The numbers of cells along x, y and z of each patch."""

    def __init__(
        self, lower: ArrayLike, upper: ArrayLike, cells: ArrayLike, *, comm: Any = None
    ) -> None:
        self._distribute(comm)
        with collectively(self._ranks):
            corners, measured = lengths(lower=lower, upper=upper)
            counts = _rows(_convert.array("cells", cells))
        arrays = *map(_rows, corners), counts
        self._create(_capi.amplux_grid_create_patches, measured, *arrays)
        self._set_arrays(*arrays)

    def _set_arrays(self, *arguments: Any) -> None:
        self.lower, self.upper, counts = arguments
        self.cells = tuple(map(tuple, counts.astype(np.int64).tolist()))

    def join(self, arrays: Iterable[ArrayLike]) -> NDArray[Any]:
        """A cell array from an [x, y, z] array or a scalar for each patch. A unit is kept."""
        given = list(arrays) if isinstance(arrays, Iterable) else None
        if given is None or len(given) != len(self.cells):
            raise _convert.invalid("arrays", arrays, f"one for each of {len(self.cells)} patches")
        parts = [np.empty(0, np.float32)]
        for i, values in enumerate(_units.plain("arrays", given, None)):
            part = _convert.array(f"arrays[{i}]", values)
            if part.shape not in ((), self.cells[i]):
                raise InvalidInputError(
                    f"arrays[{i}] has the shape {part.shape}; expected {self.cells[i]} or a scalar"
                )
            parts.append(np.broadcast_to(part, self.cells[i]).ravel())
        unit = _units.unit_of(given)
        joined: NDArray[Any] = np.concatenate(parts)
        return joined if unit is None else joined * unit

    def split(self, flat: ArrayLike | Tally, axis: int | None = None) -> list[NDArray[Any]]:
        """The part of a cell array that belongs to each patch, as views indexed [x, y, z].

        Args:
            flat: A cell array or a tally. Any axes of wavelength and of components stay.
            axis: The axis of the cells; needed only if another has the same length.
        """
        values = np.asanyarray(flat)
        fitting = [i for i, length in enumerate(values.shape) if length == self.shape[0]]
        if axis is not None:
            fitting = [i for i in fitting if axis in (i, i - values.ndim)]
        if len(fitting) != 1:
            raise InvalidInputError(
                f"flat has the shape {values.shape}, and axis is {axis}; expected just one axis "
                f"of {self.shape[0]} cells"
            )
        (axis,) = fitting
        before, after = values.shape[:axis], values.shape[axis + 1 :]
        ends = np.cumsum([np.prod(shape) for shape in self.cells])
        parts = zip(np.split(values, ends[:-1], axis), self.cells)
        return [part.reshape(*before, *shape, *after) for part, shape in parts]

    def _arguments(self) -> tuple[object, ...]:
        return self.lower, self.upper, self.cells


class OctreeGrid(_AdaptiveGrid):
    """The leaves of an octree, in any order. Its cell arrays are indexed [leaf].

    The leaves must fill a box, with no gap or overlap.

    Args:
        centers: As [leaf, 3].
        widths: As [leaf] for cubes, or [leaf, 3].
        comm: An mpi4py communicator. Each rank then gives only its own leaves.
    """

    def __init__(self, centers: ArrayLike, widths: ArrayLike, *, comm: Any = None) -> None:
        self._distribute(comm)
        with collectively(self._ranks):
            (middles, sizes), measured = lengths(centers=centers, widths=widths)
        self._create(_capi.amplux_grid_create_octree, measured, _rows(middles), sizes)

    @classmethod
    def from_density(
        cls, grid: Grid, density: ArrayLike, max_mass_fraction: Scalar = 1e-4, max_level: Count = 10
    ) -> OctreeGrid:
        """An octree over the box of a grid, refined by a density. `resample` remaps that onto it.

        Args:
            grid: The grid that the density is on.
            density: A cell array of that grid, not negative.
            max_mass_fraction: A leaf with a larger fraction of the mass is split.
            max_level: The highest level of refinement.
        """
        pointer = _convert.instance("grid", grid, Grid)._handle.call(
            _capi.amplux_grid_create_octree_from_density,
            _convert.array("density", density, None),
            _convert.number("max_mass_fraction", max_mass_fraction),
            _convert.integer("max_level", max_level, least=0, bits=31),
        )
        return cls._from_pointer(pointer, grid.length_unit)

    @classmethod
    def from_particles(
        cls,
        positions: ArrayLike,
        lower: ArrayLike,
        upper: ArrayLike,
        max_particles: Count = 8,
        max_level: Count = 20,
    ) -> OctreeGrid:
        """An octree over a box, refined where particles crowd. `deposit` gives their density.

        Args:
            positions: As [particle, 3]. Those outside the box do not count.
            lower: The lower corner of the box.
            upper: The upper corner.
            max_particles: A leaf with more particles is split.
            max_level: The highest level of refinement.
        """
        (places, low, high), measured = lengths(positions=positions, lower=lower, upper=upper)
        pointer = _capi.amplux_grid_create_octree_from_particles(
            places,
            _convert.vector("lower", low),
            _convert.vector("upper", high),
            _convert.integer("max_particles", max_particles),
            _convert.integer("max_level", max_level, least=0, bits=31),
        )
        return cls._from_pointer(pointer, 1.0 if measured else None)

    @cached_property
    def widths(self) -> Array:
        """The width of each leaf along x, y and z, as [leaf, 3]. Read-only."""
        fetch = _capi.amplux_grid_fetch, _capi.AMPLUX_GRID_WIDTHS
        return frozen(self._handle.fetch((*self.shape, 3), *fetch))

    def _arguments(self) -> tuple[object, ...]:
        return self.centers, self.widths
