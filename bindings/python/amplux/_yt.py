"""A dataset of yt, on its own mesh."""

from __future__ import annotations

import difflib
import sys
from typing import Any, Union

from . import _convert
from ._convert import Array, Count
from ._errors import InvalidInputError
from ._grid import Grid
from ._yt_fields import Key, Reader
from ._yt_meshes import read_mesh
from ._yt_particles import Particles, default_type

Name = Union[str, Key]


class Snapshot:
    """The grid of a yt dataset, and its fields as cell arrays. `from_yt` makes one.

    Attributes:
        dataset: The dataset.
        grid: Its mesh, in its code units. Simulations on it take their `length_unit` from it.
    """

    def __init__(self, dataset: Any, grid: Grid, read: Reader, field_types: list[str]) -> None:
        self.dataset = dataset
        self.grid = grid
        self._read = read
        self._field_types = field_types

    def __getitem__(self, name: Name) -> Array:
        """A field of the dataset, stored or derived, as a new cell array in SI units.

        From particles, a mass, a power, an energy and their densities are conserved; any
        other field is a mean by mass, and 0 in an empty cell.

        Args:
            name: Such as `("gas", "density")`, or just `"density"`.
        """
        return self._read(self._key(name))

    def _key(self, name: Name) -> Key:
        is_pair = isinstance(name, tuple) and len(name) == 2
        keys = [name] if is_pair else [(kind, name) for kind in self._field_types]
        known = self.dataset.derived_field_list
        # Any particles with a mass have a density on the grid.
        deposited = self._field_types if isinstance(self._read, Particles) else []
        for key in keys:
            if key in known or key in [(kind, "density") for kind in deposited]:
                return str(key[0]), str(key[1])
        names = sorted({field for kind, field in known if kind in self._field_types})
        close = difflib.get_close_matches(str(name[1] if is_pair else name), names)
        hint = ", such as " + " or ".join(map(repr, close)) if close else ""
        raise _convert.invalid("name", name, "a field of the dataset" + hint)

    def __repr__(self) -> str:
        metres = self.grid._metres(None)
        return f"<Snapshot of {self.dataset} on {self.grid!r}, in units of {metres:g} m>"


def from_yt(
    dataset: Any,
    *,
    grid: str | Grid | None = None,
    particle_type: str | None = None,
    max_particles: Count = 8,
) -> Snapshot:
    """Takes a dataset of yt on its own mesh, with no interpolation.

    Uniform and stretched meshes become a `CartesianGrid`, a `SphericalGrid` or a `CylindricalGrid`,
    with the axes in that grid's order. Cartesian AMR becomes a `BlockGrid`, a `PatchGrid` or an
    `OctreeGrid`. On a refined mesh that is also curved or stretched, each coarse cell is cut along
    the edges of the finer ones. The other arguments are for datasets of particles alone.

    Args:
        dataset: What `yt.load` or a similar loader returned.
        grid: "voronoi" makes each particle the site of a cell. "octree" refines one around them and
            deposits them, with yt's smoothing length as the kernel's support. A `Grid` takes
            the deposit as it is. By default "octree" for SPH, and "voronoi" for Arepo and for
            particles without smoothing lengths.
        particle_type: By default the gas, or the only type that there is.
        max_particles: The most particles in a leaf of the octree.
    """
    yt = sys.modules.get("yt")
    if yt is None or not isinstance(dataset, yt.data_objects.static_output.Dataset):
        raise _convert.invalid("dataset", dataset, "a whole dataset of yt, as yt.load returns")
    metres = float(dataset.quan(1.0, "code_length").to_value("m"))
    if isinstance(dataset.index, yt.geometry.particle_geometry_handler.ParticleIndex):
        kind = default_type(dataset) if particle_type is None else particle_type
        particles = Particles(dataset, kind, grid, max_particles, metres)
        return Snapshot(dataset, particles.grid, particles, particles.field_types)
    if grid is not None or particle_type is not None:
        raise InvalidInputError(
            "grid and particle_type are for datasets of particles, and this one has its own mesh"
        )
    mesh, read = read_mesh(dataset)
    mesh.length_unit = metres
    field_types = ["gas", *(kind for kind in dataset.fluid_types if kind != "gas")]
    return Snapshot(dataset, mesh, read, field_types)
