"""The geometry of every kind of grid, worked out without Amplux.

A mesh knows the cell of a point and the surfaces that a ray may meet. Chords follow from the two.
Cells are numbered as in a flattened cell array, and -1 is empty space.
"""

import functools
import itertools

import numpy as np
from scipy import spatial
from scipy.stats import qmc

import amplux


def lattice(*axes):
    return np.stack(np.meshgrid(*axes, indexing="ij"), -1).reshape(-1, len(axes))


def roots(a, b, c):
    """Of a t^2 + 2 b t + c. A complex pair gives spurious values, which only split a chord."""
    q = -b - np.copysign(np.sqrt(np.maximum(b * b - a * c, 0)), b)
    return np.concatenate([np.ravel(q / a), np.ravel(c / q)])


class Mesh:
    """Subclasses give `box`, `volumes`, `corners`, `locate`, `crossings` and `build`."""

    movable = (1, 1, 1)

    @functools.cached_property
    def grid(self):
        return self.build(1.0, np.zeros(3))

    def shaped(self, values):
        return np.reshape(values, self.grid.shape + np.shape(values)[1:])

    def axes(self, points):
        """The grid's own unit vectors, as [point, component, 3]."""
        return np.broadcast_to(np.eye(3), (len(points), 3, 3))

    def segments(self, origin, direction):
        """The cells along a ray, in order, and the length in each."""
        direction = np.divide(direction, np.abs(direction).max())
        direction /= np.linalg.norm(direction)
        start = np.dot(origin, direction)
        nearest = origin - start * direction  # so that small cells about 0 keep their precision
        with np.errstate(all="ignore"):
            t = self.crossings(nearest, direction)
        t = np.unique([start, *t[(t > start) & (t < 2 * np.abs(self.box).max())]])
        return self.locate(nearest + np.outer(t[:-1] + t[1:], direction / 2)), np.diff(t)

    def by_cell(self, cells, values):
        return np.bincount(cells + 1, values, len(self.volumes) + 1)[1:]

    def chords(self, origin, direction):
        return self.by_cell(*self.segments(origin, direction))

    @functools.cached_property
    def sample(self):
        points = qmc.scale(qmc.Sobol(3, seed=1).random_base2(16), *self.box)
        return points, self.locate(points)

    def mean(self, function):
        """Of a smooth function of position over each cell; 0 in a cell without volume."""
        points, cells = self.sample
        return self.by_cell(cells, function(points)) / np.maximum(self.by_cell(cells, None), 1)


def lookup(edges, coordinates, table):
    index = [np.searchsorted(e, x, "right") for e, x in zip(edges, coordinates, strict=True)]
    return np.pad(table, 1, constant_values=-1)[tuple(index)]


class Boxes(Mesh):
    """Boxes that are each cut into equal cells. Where cells overlap, the smallest wins."""

    def __init__(self, kind, lower, upper, cells=1):
        self.kind, self.lower, self.upper = kind, np.array(lower, float), np.array(upper, float)
        self.cells = np.broadcast_to(cells, self.lower.shape)
        self.box = np.array([self.lower.min(axis=0), self.upper.max(axis=0)])
        faces = []
        for low, high, n in zip(self.lower, self.upper, self.cells, strict=True):
            i = lattice(*map(range, n))
            faces.append([(low * (n - j) + high * j) / n for j in (i, i + 1)])
        faces = np.concatenate(faces, axis=1)
        self.corners = np.unique(faces.reshape(-1, 3), axis=0)
        self.edges = [np.unique(x) for x in self.corners.T]
        first, last = np.stack([np.searchsorted(self.edges[a], faces[..., a]) for a in range(3)], 2)
        self.table = np.full([len(e) - 1 for e in self.edges], -1)
        for cell in np.argsort(-np.prod(faces[1] - faces[0], axis=1)):
            self.table[tuple(map(slice, first[cell], last[cell]))] = cell
        self.pieces = np.prod(lattice(*map(np.diff, self.edges)), axis=1)
        self.volumes = np.bincount(self.table.ravel(), self.pieces, len(first))

    def locate(self, points):
        return lookup(self.edges, points.T, self.table)

    def crossings(self, origin, direction):
        return np.concatenate([(self.edges[a] - origin[a]) / direction[a] for a in range(3)])

    def build(self, scale, shift):
        lower, upper = (self.lower + shift) * scale, (self.upper + shift) * scale
        if self.kind == "blocks":
            return amplux.BlockGrid(lower, upper, self.cells[0].tolist())
        if self.kind == "patches":
            return amplux.PatchGrid(lower, upper, self.cells)
        if self.kind == "octree":
            return amplux.OctreeGrid((lower + upper) / 2, (self.upper - self.lower) * scale)
        return amplux.CartesianGrid(*((self.edges[a] + shift[a]) * scale for a in range(3)))


class Voronoi(Mesh):
    def __init__(self, sites, box):
        self.sites, self.box = np.array(sites, float), np.array(box, float)
        self.tree = spatial.KDTree(self.sites)

    @functools.cached_property
    def polyhedra(self):
        """The vertices of each cell. The sites' images in the walls close the outer ones."""
        images = [self.sites]
        for wall, axis in itertools.product(self.box, np.eye(3)):
            images.append(self.sites + 2 * axis * (wall - self.sites))
        diagram = spatial.Voronoi(np.concatenate(images))
        regions = diagram.point_region[: len(self.sites)]
        return [diagram.vertices[diagram.regions[region]] for region in regions]

    @functools.cached_property
    def volumes(self):
        return np.array([spatial.ConvexHull(vertices).volume for vertices in self.polyhedra])

    @functools.cached_property
    def corners(self):
        return np.unique(np.concatenate(self.polyhedra).round(14), axis=0)

    def by_cell(self, cells, values):
        return np.bincount(cells + 1, values, len(self.sites) + 1)[1:]

    def locate(self, points):
        inside = ((points >= self.box[0]) & (points < self.box[1])).all(axis=1)
        return np.where(inside, self.tree.query(points)[1], -1)

    def crossings(self, origin, direction):
        a, b = (self.sites[i] for i in np.triu_indices(len(self.sites), 1))
        bisectors = np.sum(((a + b) / 2 - origin) * (a - b), axis=1) / ((a - b) @ direction)
        return np.concatenate([bisectors, np.ravel((self.box - origin) / direction)])

    def build(self, scale, shift):
        return amplux.VoronoiGrid((self.sites + shift) * scale, *(self.box + shift) * scale)


class Curved(Mesh):
    """What spheres and cylinders share: a radius, a second coordinate and an azimuth."""

    def __init__(self, r, second, phi):
        self.given = np.array(r, float), second, phi
        whole = [0, np.pi] if second is None else second, [0, 2 * np.pi] if phi is None else phi
        self.edges = [np.array(edges, float) for edges in (r, *whole)]
        self.volumes = np.prod(lattice(*map(np.diff, self.measures(*self.edges))), axis=1)
        self.table = np.arange(self.volumes.size).reshape([len(e) - 1 for e in self.edges])
        self.corners = self.place(*lattice(*self.edges).T)

    def locate(self, points):
        first = self.edges[2][0]
        phi = first + (np.arctan2(points[:, 1], points[:, 0]) - first) % (2 * np.pi)
        phi = np.minimum(phi, np.nextafter(first + 2 * np.pi, first))
        return lookup(self.edges, [*self.meridional(*points.T), phi], self.table)

    def crossings(self, origin, direction):
        normals = np.outer(np.sin(self.edges[2]), (1, 0, 0))
        normals[:, 1] = -np.cos(self.edges[2])
        planes = -(normals @ origin) / (normals @ direction)
        return np.concatenate([planes, *self.walls(origin, direction)])

    def axes(self, points):
        around = np.cross((0, 0, 1), points)
        axes = np.stack([*self.meridional_axes(points, around), around], axis=1)
        return axes / np.linalg.norm(axes, axis=-1, keepdims=True)


class Spheres(Curved):
    movable = (0, 0, 0)

    def __init__(self, r, theta=None, phi=None):
        super().__init__(r, theta, phi)
        self.box = np.outer([-1, 1], [r[-1]] * 3)

    def measures(self, r, theta, phi):
        return r**3 / 3, -np.cos(theta), phi

    def place(self, r, theta, phi):
        across = r * np.sin(theta)
        return np.stack([across * np.cos(phi), across * np.sin(phi), r * np.cos(theta)], -1)

    def meridional(self, x, y, z):
        across = np.hypot(x, y)
        return np.hypot(across, z), np.minimum(np.arctan2(across, z), np.nextafter(np.pi, 0))

    def meridional_axes(self, points, around):
        return points, np.cross(around, points)

    def walls(self, p, n):
        c2 = np.cos(self.edges[1]) ** 2
        yield roots(1, p @ n, p @ p - self.edges[0] ** 2)
        yield roots(n[2] ** 2 - c2, p[2] * n[2] - c2 * (p @ n), p[2] ** 2 - c2 * (p @ p))

    def build(self, scale, shift):
        return amplux.SphericalGrid(self.given[0] * scale, *self.given[1:])


class Cylinders(Curved):
    movable = (0, 0, 1)

    def __init__(self, r, z, phi=None):
        super().__init__(r, z, phi)
        self.box = np.array([[-r[-1], -r[-1], z[0]], [r[-1], r[-1], z[-1]]], float)

    def measures(self, r, z, phi):
        return r**2 / 2, z, phi

    def place(self, r, z, phi):
        return np.stack([r * np.cos(phi), r * np.sin(phi), z], -1)

    def meridional(self, x, y, z):
        return np.hypot(x, y), z

    def meridional_axes(self, points, around):
        return points * (1, 1, 0), np.broadcast_to((0, 0, 1), points.shape)

    def walls(self, p, n):
        yield roots(n[:2] @ n[:2], p[:2] @ n[:2], p[:2] @ p[:2] - self.edges[0] ** 2)
        yield (self.edges[1] - p[2]) / n[2]

    def build(self, scale, shift):
        r, z = self.edges[0] * scale, (self.edges[1] + shift[2]) * scale
        return amplux.CylindricalGrid(r, z, self.given[2])
