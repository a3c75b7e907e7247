"""The particles of a yt dataset, as the sites of cells or deposited on a grid."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _convert
from ._amr import OctreeGrid
from ._convert import Array, Count
from ._errors import InvalidInputError
from ._grid import Grid, warn_of_lost_mass
from ._grid_kinds import VoronoiGrid
from ._yt_fields import Key, in_code_units, in_si, is_density, is_extensive

_MESHES = ("octree", "voronoi")


def _gas_types(dataset: Any) -> list[str]:
    return [kind for kind in getattr(dataset, "_sph_ptypes", ()) if kind in dataset.particle_types]


def default_type(dataset: Any) -> str | None:
    """The gas, or the only type of particle; None if the user must choose."""
    kinds = _gas_types(dataset)[:1] or list(dataset.particle_types_raw)
    return kinds[0] if len(kinds) == 1 else None


class Particles:
    """One type of particle and its grid. A call reads a field."""

    grid: Grid

    def __init__(
        self, dataset: Any, kind: str | None, mesh: object, max_particles: Count, metres: float
    ) -> None:
        if str(dataset.geometry) != "cartesian":
            raise _convert.invalid("the particles' geometry", str(dataset.geometry), "'cartesian'")
        _convert.choice("particle_type", kind, dict.fromkeys(dataset.particle_types))
        self._dataset, self._kind = dataset, str(kind)
        is_gas = _gas_types(dataset)[:1] in ([], [kind])
        self.field_types = [self._kind, "gas"] if is_gas else [self._kind]
        has_kernels = (kind, "smoothing_length") in dataset.derived_field_list
        if mesh is None:
            mesh = "octree" if has_kernels and "arepo" not in dataset.dataset_type else "voronoi"
        if not isinstance(mesh, Grid) and not (isinstance(mesh, str) and mesh in _MESHES):
            raise _convert.invalid("grid", mesh, "'octree', 'voronoi' or a grid")
        self._are_sites = mesh == "voronoi"
        if not (self._are_sites or has_kernels):
            raise InvalidInputError(
                f"grid is {mesh!r}, but the particles {kind!r} have no smoothing_length to deposit "
                "with; use grid='voronoi', or the dataset's add_sph_fields()"
            )

        scale = metres / (mesh.length_unit or metres) if isinstance(mesh, Grid) else 1.0
        order = [dataset.coordinates.axis_id[axis] for axis in "xyz"]
        corners = dataset.domain_left_edge, dataset.domain_right_edge
        box = scale * np.array([in_code_units(corner)[order] for corner in corners])
        places = [in_code_units(self._stored(f"particle_position_{axis}")) for axis in "xyz"]
        positions = scale * np.stack(places, axis=-1)
        if self._are_sites:
            self.grid = VoronoiGrid(positions, *box)
        else:
            reach = scale * in_code_units(self._stored("smoothing_length"))
            periodic = np.array(dataset.periodicity)[order]
            if isinstance(mesh, Grid):
                self.grid = mesh._copy()
            else:
                lower, upper = np.where(periodic, box, _around_kernels(positions, reach, box))
                self.grid = OctreeGrid.from_particles(positions, lower, upper, max_particles)
            # A grid that reaches past the box would get the mass there twice.
            overhang = ((self.grid.bounds - box) * [[-1], [1]]).max(axis=0)
            periodic &= overhang <= 1e-9 * (box[1] - box[0])
            fills_box = np.isclose(self.grid.volumes.sum(), np.prod(box[1] - box[0]), 1e-9, 0)
            self._holds_all = mesh == "octree" or bool(periodic.all() and fills_box)
            self._owners, self._positions = _with_images(positions, reach, box, periodic)
            self._half_reach = reach[self._owners] / 2
        self.grid.length_unit = self.grid.length_unit or metres

    def __call__(self, key: Key) -> Array:
        if key[0] not in self.field_types:
            raise _convert.invalid("name", key, f"a field of the particles {self._kind!r}")
        if key[1] == "density":
            return self._density.copy()
        field = self._dataset.all_data()[key]
        values = in_si(field)
        if values.shape != self._masses.shape:
            raise InvalidInputError(f"name is {key}, of the shape {values.shape}; expected scalars")
        if is_extensive(field.units):
            return self._per_volume(values) * self._volumes
        if is_density(field.units) and (self._kind, "density") in self._dataset.derived_field_list:
            return self._per_volume(values * (self._masses / in_si(self._stored("density"))))
        if self._are_sites:
            return values
        plus, minus = map(self._deposit, _signed(values * self._masses))
        weighted = plus - minus
        return np.divide(weighted, self._weights, out=weighted, where=self._weights > 0)

    def _stored(self, name: str) -> Any:
        if (self._kind, name) not in self._dataset.derived_field_list:
            raise InvalidInputError(f"dataset has no field {(self._kind, name)}, which is needed")
        return self._dataset.all_data()[self._kind, name]

    @cached_property
    def _masses(self) -> Array:
        return in_si(self._stored("particle_mass"))

    @cached_property
    def _volumes(self) -> Array:
        return self.grid.volumes * self.grid._metres(None) ** 3

    @cached_property
    def _weights(self) -> Array:
        return self._deposit(self._masses)

    @cached_property
    def _density(self) -> Array:
        if self._are_sites:
            return self._masses / self._volumes
        density, total = self._rescaled(self._weights, self._masses), float(self._masses.sum())
        warn_of_lost_mass(total - float((density * self._volumes).sum()), total)
        return density

    def _per_volume(self, amounts: Array) -> Array:
        """The density of an extensive quantity that the particles carry, of either sign."""
        if self._are_sites:
            return amounts / self._volumes
        plus, minus = (self._rescaled(self._deposit(part), part) for part in _signed(amounts))
        return plus - minus

    def _deposit(self, amounts: Array) -> Array:
        density = np.zeros(self.grid.shape)
        if amounts.any():
            self.grid._deposit(self._positions, amounts[self._owners], self._half_reach, density)
        return density / self.grid._metres(None) ** 3

    def _rescaled(self, density: Array, amounts: Array) -> Array:
        """Rescales a density to the particles' total, which sampled kernels only roughly keep."""
        total = float((density * self._volumes).sum())
        return density * (float(amounts.sum()) / total) if self._holds_all and total else density


def _signed(amounts: Array) -> tuple[Array, Array]:
    """The positive and the negative part. What is not a number stays, to be refused."""
    return np.maximum(amounts, 0), np.maximum(-amounts, 0)


def _around_kernels(positions: Array, reach: Array, box: Array) -> Array:
    """The box, grown until it holds every kernel."""
    points = np.concatenate([box, positions - reach[:, None], positions + reach[:, None]])
    return np.array([points.min(axis=0), points.max(axis=0)])


def _with_images(
    positions: Array, reach: Array, box: Array, periodic: NDArray[np.bool_]
) -> tuple[NDArray[np.intp], Array]:
    """Adds the periodic images whose kernels reach into the box; gives each one's particle."""
    owners = np.arange(len(positions))
    for axis in np.flatnonzero(periodic):
        lower, upper = box[:, axis]
        period, along = upper - lower, positions[:, axis]
        first = np.ceil((lower - reach[owners] - along) / period)
        last = np.floor((upper + reach[owners] - along) / period)
        # What is not finite stays as it is, for the library to refuse.
        is_sound = np.isfinite(first + last) & (last >= first)
        first, counts = np.where(is_sound, [first, last - first + 1], [[0], [1]]).astype(np.intp)
        shifts = np.arange(counts.sum()) + np.repeat(first + counts - np.cumsum(counts), counts)
        owners, positions = np.repeat(owners, counts), np.repeat(positions, counts, axis=0)
        positions[:, axis] += shifts * period
    return owners, positions
