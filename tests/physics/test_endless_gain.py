"""Lines that close on themselves between periodic faces or mirrors. Light stays beside one for n
periods with a chance of 1 / n^2, so a net gain on it makes the true mean infinite."""

import re

import numpy as np
import pytest
from agreement import assert_tally
from pumped import CHANNELS, UNSATURATED, maser
from species import HOT, MASER, PUMP, density_for, simulation, width

import amplux

THIRDS = [-1, -0.1, 0.1, 1]
GRID = amplux.CartesianGrid(THIRDS, THIRDS, THIRDS)
ALONG_X = {"x": "periodic"}
EDGES = np.array([1e-5, 2e-5])
FLAT = amplux.TabulatedSpectrum(EDGES, [1, 1])


def cells(middle, others=0.0, beside=None):
    """`beside` is for the two neighbours of the middle cell along x."""
    values = np.full(GRID.shape, float(others))
    if beside is not None:
        values[:, 1, 1] = beside
    values[1, 1, 1] = middle
    return values


def tube(absorption, scattering=0.0, boundaries=ALONG_X, grid=GRID, **options):
    sim = amplux.Simulation(grid, boundaries=boundaries, threads=1, **options)
    sim.set_medium(absorption, scattering)
    return sim


def endless(result):
    """The cell and the gain in one period that the result names, or None."""
    for text in result.warnings:
        if found := re.search(r"cell (\[.*?\]) never leaves.* e\^(\S+) .*infinite; open", text):
            assert not result.converged
            return found[1], pytest.approx(float(found[2]), rel=6e-3)
    return None


@pytest.mark.parametrize("light", ["grey", "spectral", "moving"])
@pytest.mark.parametrize(("faces", "crossings"), [("periodic", 1), ("mirror", 2)])
def test_a_line_with_net_gain_is_named_with_its_gain(faces, crossings, light):
    spectrum, edges = (None, None) if light == "grey" else (FLAT, EDGES)
    sim = tube(cells(-1), cells(0, 0.01), {"x": faces}, wavelengths=edges)
    if light == "moving":
        sim.set_velocity(np.full((*GRID.shape, 3), 1e3))
    sim.add_point_source((0.5, 0.5, 0.5), 1, spectrum)
    assert endless(sim.run(1000, fields=False)) == ("[1, 1, 1]", crossings * (0.2 - 0.018))


@pytest.mark.parametrize(
    ("boundaries", "beside"), [(ALONG_X, 0.2), ({"x": ("mirror", "open")}, 0), ("open", 0)]
)
def test_lines_that_have_net_extinction_or_an_end_are_no_fault(boundaries, beside):
    sim = tube(cells(-1), cells(0, beside=beside), boundaries)
    sim.add_point_source((0, 0, 0))
    result = sim.run(1e5, fields=False)
    assert result.converged
    assert not result.warnings


@pytest.mark.parametrize("source", ["point", "volume", "background"])
@pytest.mark.parametrize(("shield", "is_named"), [(0, True), (0.001, True), (0.1, False)])
def test_light_from_the_side_counts_unless_it_loses_more_than_it_gains(source, shield, is_named):
    # Across the tube, the optical depths of the periods add up to -0.04 + 0.8 x shield or more.
    across = [-1, -0.5, -0.1, 0.1, 0.5, 1]
    grid = amplux.CartesianGrid(THIRDS, across, across)
    absorption, luminosity = np.zeros((2, *grid.shape))
    absorption[:, 1:4, 1:4] = shield
    absorption[:, 2, 2] = 0, -1, 0
    luminosity[0, 4, 2] = 1
    sim = tube(absorption, grid=grid)
    if source == "point":
        sim.add_point_source((0.3, 0.8, 0))
    elif source == "volume":
        sim.add_volume_source(luminosity)
    else:
        sim.add_background(1)
    assert endless(sim.run(1000, fields=False)) == (("[1, 2, 2]", 0.2) if is_named else None)


@pytest.mark.parametrize(("height", "is_named"), [(0, False), (0.5, True)])
def test_a_beam_gets_onto_the_line_only_by_scattering(height, is_named):
    scattering = np.zeros(GRID.shape)
    scattering[1, 1, 2] = 0.01
    sim = tube(cells(-1), scattering)
    sim.add_beam_source((0, -1, height), (0, 1, 0))
    result = sim.run(2000, fields=False)
    assert (endless(result) is not None) == is_named
    if not is_named:
        assert result.converged
        assert_tally(result.budget.escaped, np.exp(0.2), slack=1e-5)


def test_two_stream_light_keeps_to_its_own_line():
    sim = tube(0, boundaries={"x": "periodic", "y": "mirror"})
    sim.set_medium(-0.2, 0.1, phase_function="two_stream")
    sim.add_beam_source((0, 0, -1), (0, 0, 1))
    result = sim.run(1e4, fields=False)
    assert result.converged
    # The sum of the transmission and the reflection of the two streams.
    back, extinction = 0.05, -0.2 + 0.05
    rate = np.sqrt(extinction**2 - back**2)
    exact = (rate + back * np.sinh(2 * rate)) / (
        rate * np.cosh(2 * rate) + extinction * np.sinh(2 * rate)
    )
    assert_tally(result.budget.escaped, exact, slack=1e-5)


def test_a_diagonal_is_found_where_every_axis_has_net_extinction():
    eighths = np.linspace(-1, 1, 9)
    grid = amplux.CartesianGrid(eighths, eighths, [-1, 1])
    i, j = np.indices(grid.shape)[:2]
    absorption = np.where(np.isin((i - j) % 8, [7, 0, 1]), -0.1, 0.2)
    sim = tube(absorption, 0, {"x": "periodic", "y": "periodic"}, grid)
    sim.add_volume_source(1)
    result = sim.run(1000, fields=False)
    assert endless(result)[1] == 0.1 * np.sqrt(8)


@pytest.mark.parametrize(("wavelength", "is_named"), [(1e-5, False), (1e-4, True)])
def test_only_wavelengths_that_have_light_count(wavelength, is_named):
    # The dust hides the gain at short wavelengths.
    sim = tube(cells(-1), wavelengths=[5e-6, 3e-5, 2e-4])
    sim.add_dust(amplux.Dust([1e-6, 2e-5, 5e-5, 1e-3], [1, 1, 1e-3, 1e-3], 0), 1.0)
    sim.add_point_source((0, 0, 0), 1, amplux.Line(wavelength))
    assert endless(sim.run(1000, fields=False)) == (("[1, 1, 1]", 0.198) if is_named else None)


def test_a_molecular_maser_is_named_with_the_gain_at_the_centre_of_its_line():
    sim, _ = maser(amplux.CartesianGrid(*[[-1, 1]] * 3), 0.1, boundaries=ALONG_X)
    assert endless(sim.run(1000, fields=False)) == ("[0, 0, 0]", 0.1)


@pytest.mark.parametrize(("speed", "is_named"), [(0, False), (20, True)])
def test_gas_that_absorbs_the_line_hides_it_only_at_the_same_velocity(speed, is_named):
    density = cells(1, beside=1) * density_for(MASER, -0.1, UNSATURATED, width(HOT), 0.2)
    sim = simulation(GRID, MASER, density, HOT, PUMP, wavelengths=CHANNELS, boundaries=ALONG_X)
    inverted = cells(1) > 0
    sim.set_populations(
        np.stack(
            [
                np.where(inverted, own, other)
                for own, other in zip(UNSATURATED, [1, 0, 0], strict=True)
            ]
        )
    )
    velocity = np.zeros((*GRID.shape, 3))
    velocity[..., 0] = np.where(inverted, 2, 2 + speed) * width(HOT)
    sim.set_velocity(velocity)
    assert endless(sim.run(1000, fields=False)) == (("[1, 1, 1]", 0.1) if is_named else None)


def test_a_slab_whose_gain_saturates_below_its_scattering_converges():
    # Unsaturated, its lines have net gain. Saturated, each volume gives 4 pi g J = 4 pi g0 J_sat.
    gain, saturation = 5, 1e-4
    slab = {"x": "periodic", "y": "periodic"}
    sim = tube(-gain, 1, slab, amplux.CartesianGrid([0, 1], [0, 1], [0, 1]))
    sim.add_volume_source(1)
    result = sim.solve_saturation(2e4, saturation)
    assert result.converged
    assert not result.warnings
    assert_tally(result.budget.escaped, 1 + 4 * np.pi * gain * saturation, slack=1e-5)
