"""Grids that are given by the edges of their cells, or by sites."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _capi, _convert, _units
from ._convert import Array, Vector
from ._grid import Grid, lengths


def _angles(name: str, edges: ArrayLike | None) -> Array | None:
    return None if edges is None else _convert.frozen_copy(name, edges, _units.ANGLE)


class _StructuredGrid(Grid):
    """A grid that is given by the edges of its cells along up to three axes."""

    edges: tuple[Array, ...]
    """The positions of the cell faces along each axis of a cell array. Read-only."""

    def _set_arrays(self, *arguments: Any) -> None:
        self._given = arguments
        self.edges = tuple(edges for edges in arguments if edges is not None)

    def _arguments(self) -> tuple[object, ...]:
        return self._given


class CartesianGrid(_StructuredGrid):
    """A box of cells with any spacing. Its cell arrays are indexed [x, y, z].

    Args:
        x_edges: Rising positions of the cell faces along x; at least two.
        y_edges: The same along y.
        z_edges: The same along z.
    """

    def __init__(self, x_edges: ArrayLike, y_edges: ArrayLike, z_edges: ArrayLike) -> None:
        edges, measured = lengths(x_edges=x_edges, y_edges=y_edges, z_edges=z_edges)
        super().__init__(_capi.amplux_grid_create_cartesian(*edges), measured)
        self._set_arrays(*edges)


class SphericalGrid(_StructuredGrid):
    """Cells in r, theta and phi about the origin, with the pole along z.

    Cell arrays have an axis for each array of edges that is given. An inner hole and all that a
    wedge leaves out are empty space.

    Args:
        r_edges: Rising radii, from 0 or above.
        theta_edges: Rising angles from the pole, between 0 and pi. By default all.
        phi_edges: Rising angles from x towards y, that span at most 2 pi. By default all.
    """

    def __init__(
        self,
        r_edges: ArrayLike,
        theta_edges: ArrayLike | None = None,
        phi_edges: ArrayLike | None = None,
    ) -> None:
        (r,), measured = lengths(r_edges=r_edges)
        self._set_arrays(r, _angles("theta_edges", theta_edges), _angles("phi_edges", phi_edges))
        super().__init__(_capi.amplux_grid_create_spherical(*self._given), measured)

    def _bounding_radius(self, point: Vector) -> float:
        return float(self.edges[0][-1]) + math.hypot(*point)


class CylindricalGrid(_StructuredGrid):
    """Cells in r, z and phi about the z axis. Cell arrays are indexed [r, z] or [r, z, phi].

    An inner hole and all that a wedge leaves out are empty space.

    Args:
        r_edges: Rising distances from the axis, from 0 or above.
        z_edges: Rising heights.
        phi_edges: Rising angles from x towards y, that span at most 2 pi. By default all.
    """

    def __init__(
        self, r_edges: ArrayLike, z_edges: ArrayLike, phi_edges: ArrayLike | None = None
    ) -> None:
        (r, z), measured = lengths(r_edges=r_edges, z_edges=z_edges)
        self._set_arrays(r, z, _angles("phi_edges", phi_edges))
        super().__init__(_capi.amplux_grid_create_cylindrical(*self._given), measured)

    def _bounding_radius(self, point: Vector) -> float:
        r, z = self.edges[:2]
        return math.hypot(r[-1] + math.hypot(*point[:2]), np.abs(z - point[2]).max())


class VoronoiGrid(Grid):
    """The Voronoi cells of sites in a box. Its cell arrays are indexed [site].

    Args:
        sites: As [site, 3], each in the box and no two the same.
        lower: The lower corner of the box.
        upper: The upper corner.
    """

    sites: Array
    """The sites, as [site, 3]. Read-only."""

    def __init__(self, sites: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> None:
        arrays, measured = lengths(sites=sites, lower=lower, upper=upper)
        self._set_arrays(*arrays)
        super().__init__(_capi.amplux_grid_create_voronoi(self.sites, *self._box), measured)

    def _set_arrays(self, *arguments: Any) -> None:
        self.sites, lower, upper = arguments
        self._box = _convert.vector("lower", lower), _convert.vector("upper", upper)

    def _arguments(self) -> tuple[object, ...]:
        return self.sites, *self._box
