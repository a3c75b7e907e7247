"""Adaptive meshes that fill the cube from -1 to 1, and a model that is a function of place."""

import itertools

import numpy as np

import amplux

CORNERS = np.array(list(itertools.product([0.0, 1.0], repeat=3)))


def two_levels():
    """The lower corners and the widths of 15 cubes."""
    lower = np.concatenate([CORNERS[:-1] - 1, CORNERS / 2])
    return lower, np.array([1.0] * 7 + [0.5] * 8)


def blocks(rows, comm=None):
    lower, widths = two_levels()
    return amplux.BlockGrid(lower[rows], (lower + widths[:, None])[rows], (2, 3, 4), comm=comm)


def leaves(rows, comm=None):
    lower, widths = two_levels()
    return amplux.OctreeGrid((lower + widths[:, None] / 2)[rows], widths[rows], comm=comm)


def patches(rows, comm=None):
    lower = np.array([[-1, -1, -1], [0, -1, -1], [-0.5, -0.5, -0.5], [0, 0, 0]])
    upper = np.array([[0, 1, 1], [1, 1, 1], [0.5, 0.5, 1], [0.25, 0.25, 0.25]])
    cells = np.array([[2, 4, 4], [2, 4, 4], [4, 4, 6], [2, 2, 2]])
    return amplux.PatchGrid(lower[rows], upper[rows], cells[rows], comm=comm)


PARTS = {blocks: 15, leaves: 15, patches: 4}


def density(grid):
    x, y, z = np.moveaxis(grid.centers, -1, 0)
    return 1 + 0.5 * np.sin(3 * x + 2 * y + z)


def model(grid, absorption=0.4, **options):
    """Every kind of cell array, a lamp and a camera."""
    simulation = amplux.Simulation(grid, speed_of_light=1.0, **options)
    rho = density(grid)
    simulation.set_medium(absorption, 0.8, asymmetry=rho - 1, density=rho)
    simulation.add_volume_source(rho**2 * grid.volumes)
    simulation.add_point_source((0.1, 0.2, 0.3), 5.0)
    simulation.add_camera("eye", (1, 2, 3), pixels=(5, 4))
    return simulation


def places_in(whole, part):
    """For each cell of one grid, the flat index of the same cell in another."""

    def keys(grid):
        return map(tuple, np.c_[grid.centers.reshape(-1, 3), grid.volumes.ravel()].round(9))

    place = {key: i for i, key in enumerate(keys(whole))}
    return np.array([place[key] for key in keys(part)], int).reshape(part.shape)
