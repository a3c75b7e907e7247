"""Stokes parameters in the IAU's convention. The Rayleigh tables are in tests/benchmarks."""

import itertools

import numpy as np
import pytest
from agreement import assert_same_histories, assert_same_tally
from dusts import cube, watch

import amplux

ANGLES = np.linspace(0, np.pi, 181)
MU = np.cos(ANGLES)
DIPOLE = np.stack([1 + MU**2, MU**2 - 1, 2 * MU, 0 * MU], axis=-1)
TABLE = [1e-6, 3e-6]


@pytest.mark.parametrize(
    ("beam", "q", "u"),
    # Seen from +z with north along y, east is -x. The field is across the beam.
    [((1, 0, 0), 1, 0), ((0, 1, 0), -1, 0), ((1, 1, 0), 0, 1), ((1, 0, 1), 1 / 3, 0)],
)
def test_light_scattered_once_is_polarised_across_the_plane_of_scattering(beam, q, u):
    sim = amplux.Simulation(cube(), polarization=True)
    sim.set_medium(0, 1e-7, phase_function="rayleigh")
    sim.add_beam_source((0, 0, 0), beam)
    watch(sim)
    result = sim.run(1000)
    found = [result.image("a", stokes=s).value.item() for s in "IQUV"]
    assert np.array(found[1:]) / found[0] == pytest.approx([q, u, 0], abs=1e-5)


def cloud(matrix, octant=False, **options):
    edges = [0, 1] if octant else [-1, 1]
    boundaries = dict.fromkeys("xyz", ("mirror", "open")) if octant else None
    grid = amplux.CartesianGrid(edges, edges, 0.4 * np.array(edges))
    sim = amplux.Simulation(
        grid, wavelengths=TABLE, boundaries=boundaries, polarization=True, **options
    )
    if matrix is None:
        sim.set_medium(0.1, 2.0, phase_function="rayleigh")
    else:
        sim.add_dust(amplux.Dust(TABLE, 0.1, 2.0, angles=ANGLES, matrix=[matrix] * 2), density=1)
    spectrum = amplux.Line(2e-6)
    sim.add_point_source((0, 0, 0), spectrum=spectrum)
    watch(sim, direction=(1, 2, 1.5), up=(0, 0, 1), width=3.0, pixels=(2, 2))
    return sim


def assert_same_stokes(ours, theirs, parameters):
    for stokes in parameters:
        images = (result.image("a", "scattered", stokes) for result in (ours, theirs))
        assert_same_tally(*images, within=0.3)


def test_a_tabulated_dipole_matrix_is_rayleigh_scattering():
    assert_same_stokes(cloud(DIPOLE).run(5e4), cloud(None, seed=2).run(5e4), "IQU")


# A dipole whose two amplitudes are out of phase, which turns linear light into circular.
RETARDER = np.stack(
    [1 + MU**2, MU**2 - 1, 2 * MU * np.cos(1 - MU**2), 2 * MU * np.sin(1 - MU**2)], -1
)


def test_mirrors_turn_the_polarisation_as_the_whole_model_would():
    def beams(octant, seed):
        sim = cloud(RETARDER, octant, seed=seed)
        sim.clear_sources()
        for signs in [(1, 1, 1)] if octant else itertools.product((1, -1), repeat=3):
            start = np.multiply(signs, (0, 0.5, 0.2))
            sim.add_beam_source(start, (signs[0], 0, 0), spectrum=amplux.Line(2e-6))
        return sim.run(4e5, fields=False)

    whole = beams(False, 1)
    assert whole.image("a", stokes="V").relative_error.min() < 0.1
    assert_same_stokes(beams(True, 2), whole, "IQUV")


def test_polarised_histories_are_the_same_on_any_lanes_and_threads():
    ours = cloud(RETARDER, lanes="scalar", threads=1).run(3000)
    theirs = cloud(RETARDER).run(3000)
    assert_same_histories(ours, theirs)
    np.testing.assert_allclose(ours.sed("a", stokes="V").value, theirs.sed("a", stokes="V").value)


def test_a_run_without_polarisation_has_no_stokes_parameters():
    sim = amplux.Simulation(cube())
    sim.add_point_source((0, 0, 0))
    watch(sim)
    with pytest.raises(amplux.InvalidInputError, match="polarization"):
        _ = sim.run(10).image("a", stokes="Q").value
