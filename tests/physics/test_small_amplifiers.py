"""An amplifier far smaller than the spacing of peel-off rays, in front of an extended source."""

import numpy as np
import pytest
from agreement import assert_tally
from dusts import TABLE
from pumped import CHANNELS, SKY, UNSATURATED
from species import HOT, MASER, PUMP, density_for, simulation, width

import amplux

SIDE, GAIN, AT = 1e-4, 18, 0.3
ADDED = SIDE**2 * np.expm1(GAIN)  # the area of source that the amplifier is worth
EDGES = np.array([1e-5, 2e-5])
FLAT = amplux.TabulatedSpectrum(EDGES, [1, 1])
KERNELS = pytest.mark.parametrize("light", ["grey", "spectral", "moving"])


def model(light="spectral", gain=GAIN, **options):
    """The amplifier is the middle one of 3 x 3 x 3 cells, seen along z in one pixel of area 4."""
    grid = amplux.CartesianGrid(*[[-1, AT, AT + SIDE, 1]] * 3)
    sim = amplux.Simulation(grid, wavelengths=None if light == "grey" else EDGES, **options)
    absorption = np.zeros(grid.shape)
    absorption[1, 1, 1] = -gain / SIDE
    sim.set_medium(absorption)
    if light == "moving":
        sim.set_velocity(np.full((*grid.shape, 3), 1e-3))
    sim.add_camera("a", (0, 0, 1), center=(0, 0, 0), pixels=1, field_of_view=2)
    return sim, None if light == "grey" else FLAT


def add_volume_source(sim, spectrum):
    """Behind the amplifier. The cells in line with it do not emit, and so are not favoured."""
    luminosity = np.zeros(sim.grid.shape)
    luminosity[0, 0, 0] = 1
    sim.add_volume_source(luminosity, spectrum)


def add_dust(sim, _):
    density = np.zeros(sim.grid.shape)
    density[0, 0, 0] = 0.1
    sim.add_dust(amplux.Dust(TABLE, np.ones(3), np.zeros(3)), density)
    sim.set_dust_temperature(300)


def names_the_amplifier(result):
    return any("cell [1, 1, 1] amplifies" in text for text in result.warnings)


@KERNELS
@pytest.mark.parametrize("source", ["background", "star"])
def test_it_is_found_in_front_of_a_star_or_the_background(source, light):
    sim, spectrum = model(light)
    if source == "star":
        sim.add_star((0.1, 0.2, -3), 0.5, 16 * np.pi, spectrum)
    else:
        sim.add_background(1, spectrum)
    result = sim.run(2e4, fields=False)
    # The budget of a background rests on rare chords along the amplifier's diagonals.
    assert result.converged or source == "background"
    exact = 1 + ADDED / (np.pi * 0.5**2 if source == "star" else 4)
    span = 1 if spectrum is None else np.ptp(EDGES)
    assert_tally(result.image("a"), exact / span, slack=1e-4, within=0.02)


@pytest.mark.parametrize(
    "options", [{"importance_sampling": False}, {"boundaries": {"x": "periodic"}}]
)
@pytest.mark.parametrize("source", ["background", "star"])
def test_it_is_named_where_no_ray_is_aimed_at_it(source, options):
    def run(gain):
        sim, spectrum = model(gain=gain, **options)
        if source == "star":
            sim.add_star((0.1, 0.2, -3), 0.5, 1, spectrum)
        else:
            sim.add_background(1, spectrum)
        return sim.run(2e4, fields=False)

    strong = run(GAIN)
    assert names_the_amplifier(strong)
    assert not strong.converged
    assert not names_the_amplifier(run(5))


@pytest.mark.parametrize("source", ["background", "star"])
def test_a_molecular_maser_is_named_where_no_line_of_sight_serves(source):
    def run(gain, aimed):
        grid = amplux.CartesianGrid(*[[-1, AT, AT + SIDE, 1]] * 3)
        density = np.zeros(grid.shape)
        density[1, 1, 1] = density_for(MASER, -gain, UNSATURATED, width(HOT), SIDE)
        options = {"wavelengths": CHANNELS[::10], "importance_sampling": aimed}
        sim = simulation(grid, MASER, density, HOT, PUMP, **options)
        sim.set_populations(UNSATURATED)
        if source == "star":
            sim.add_star((0.1, 0.2, -3), 0.5, 1, amplux.TabulatedSpectrum(CHANNELS[::40], [1, 1]))
        else:
            sim.add_cosmic_background(SKY)
        sim.add_camera("a", (0, 0, 1), center=(0, 0, 0), pixels=1, field_of_view=2)
        return sim.run(5e3, fields=False)

    strong = run(GAIN + 6, aimed=False)
    assert names_the_amplifier(strong)
    assert not strong.converged
    assert not names_the_amplifier(run(2, aimed=False))
    if source == "background":
        assert not names_the_amplifier(run(GAIN + 6, aimed=True))


@pytest.mark.parametrize("light", ["spectral", "moving"])
@pytest.mark.parametrize("add_source", [add_volume_source, add_dust])
def test_it_is_named_in_front_of_emitting_cells_and_not_behind_them(add_source, light):
    def run(direction, gain=GAIN):
        sim, spectrum = model(light, gain)
        sim.add_camera("b", direction, center=(0, 0, 0), pixels=1, field_of_view=4)
        add_source(sim, spectrum)
        return sim.run(2e4, fields=False)

    behind = run((1, 0.9, 0.8))
    assert names_the_amplifier(behind)
    assert not behind.converged
    assert not names_the_amplifier(run((-1, -0.9, -0.8)))
    assert not names_the_amplifier(run((1, 0.9, 0.8), gain=5))


@pytest.mark.parametrize(
    ("side", "gain", "is_missed"), [(1e-5, 22, True), (1e-5, 2, False), (2e-2, 2, False)]
)
def test_hundreds_of_equal_amplifiers_that_lines_of_sight_miss_are_named(side, gain, is_missed):
    edges = np.append(-1, (np.linspace(-0.8, 0.8, 9)[:, None] + [0, side]).ravel())
    grid = amplux.CartesianGrid(edges, edges, edges)
    absorption, luminosity = np.zeros((2, *grid.shape))
    absorption[1::2, 1::2, 1::2] = -gain / side
    luminosity[..., 0] = grid.volumes[..., 0]
    sim = amplux.Simulation(grid)
    sim.set_medium(absorption)
    sim.add_volume_source(luminosity)
    sim.add_camera("a", (0.05, 0.03, 1), pixels=4, field_of_view=2)
    warnings = sim.run(2e4, fields=False).warnings
    assert any("and many like it" in text for text in warnings) == is_missed
