"""Outputs of hydrodynamics codes run on their own geometry.

The disc of Idefix (Lesur et al. 2023) is from the test data of yt_idefix, and that of Phantom
(Price et al. 2018) from the test data of Plonk.
"""

import h5py
import numpy as np
import pytest
from agreement import assert_agrees, assert_budget_closes, assert_same_tally, assert_tally
from grids import staged

import amplux

MASS = 1e-3  # the relative error allowed in a snapshot's mass


@pytest.fixture(scope="module")
def idefix(reference_data):
    """The edges in r, theta and phi, and the density."""
    data = (reference_data / "snapshots/idefix_spherical/data.0010.vtk").read_bytes()

    def after(line, *shape):
        start = data.index(b"\n", data.index(line)) + 1
        return np.frombuffer(data, ">f4", np.prod(shape), start).reshape(shape).T.astype(float)

    x, y, z = after(b"POINTS", 65, 65, 17, 3)
    r = np.sqrt(x**2 + y**2 + z**2)
    edges = r[:, 0, 0], np.arccos(z / r)[0, :, 0], np.unwrap(np.arctan2(y, x)[0, 0])
    density = after(b"LOOKUP_TABLE", 64, 64, 16)
    assert density[5, 10, 20] == pytest.approx(1.0000126, abs=1e-7)
    return edges, density


def test_the_idefix_disc_has_its_mass_on_its_spherical_wedge(idefix):
    edges, density = idefix
    volumes = amplux.SphericalGrid(*edges).volumes
    assert volumes.sum() == pytest.approx(8.66511, rel=MASS)
    assert (density * volumes).sum() == pytest.approx(8.66463, rel=MASS)


def test_a_star_heats_the_idefix_disc_as_its_radial_depths_say(idefix):
    (r, theta, phi), density = idefix
    sim = amplux.Simulation(amplux.SphericalGrid(r, theta, phi))
    sim.set_medium(2.0, 0.0, density=density)
    sim.add_point_source((0, 0, 0))
    result = sim.run(4e5)
    depth = np.cumsum(2 * density * np.diff(r)[:, None, None], axis=0)
    sky = np.outer(-np.diff(np.cos(theta)), np.diff(phi)) / (4 * np.pi)
    heating = -np.diff(np.exp(-depth), axis=0, prepend=1) * sky
    assert_tally(result.budget.absorbed, heating.sum(), within=0.005)
    # A cell sees few rays. Those of one shell meet one cell each, so their errors add as squares.
    tally = result.heating
    value, error = tally.value.sum(axis=2), np.linalg.norm(tally.error, axis=2)
    assert_agrees(value, error, heating.sum(axis=2), within=0.03)


def lit(grid, density, opacity):
    sim = amplux.Simulation(grid)
    sim.set_medium(-0.2 * opacity, opacity, 0.3, density=density)
    sim.add_point_source((0, 0, 0))
    size = np.ptp(grid.bounds[:, 0])
    sim.add_camera("tilted", (1, 0, 1), field_of_view=size / 2, pixels=3)
    result = sim.run(5e4, fields=False)
    assert result.converged
    assert_budget_closes(result)
    return result


def test_the_idefix_disc_scatters_like_the_even_ring_that_it_nearly_is(idefix):
    (r, theta, phi), density = idefix
    disc = lit(amplux.SphericalGrid(r, theta, phi), density, 1.5)
    ring = lit(amplux.SphericalGrid(r[[0, -1]], theta[[0, -1]]), 1.0, 1.5)
    assert_same_tally(disc.budget.escaped, ring.budget.escaped, slack=1e-3)
    assert_same_tally(*(run.image("tilted", "scattered") for run in (disc, ring)), slack=1e-3)


@pytest.mark.parametrize(
    ("species", "mass"),
    [
        pytest.param(1, 0.05, id="gas"),
        pytest.param(7, 5e-4, id="dust", marks=pytest.mark.validation),
    ],
)
@staged("kind", ["octree", "voronoi"], ["octree"])
def test_the_phantom_disc_keeps_its_mass_on_a_grid_of_its_own(kind, species, mass, reference_data):
    with h5py.File(reference_data / "snapshots/phantom_disc/dustseparate_00000.h5") as file:
        chosen = file["particles/itype"][:] == species
        positions, h = file["particles/xyz"][:][chosen], file["particles/h"][:][chosen]
        each = file["header/massoftype"][species - 1]
    box = np.outer([-260, 260], (1, 1, 1))  # it holds every kernel
    if kind == "octree":
        grid = amplux.OctreeGrid.from_particles(positions, *box, max_particles=2)
    else:
        grid = amplux.VoronoiGrid(positions, *box)
    density = grid.deposit(positions, each, h)
    assert (density * grid.volumes).sum() == pytest.approx(mass, rel=MASS)
    assert lit(grid, density, 1e4 / mass).budget.escaped.value > 1
