"""The direct light of dust, which comes from points whose rays serve every wavelength."""

import numpy as np
import pytest
from agreement import assert_same_tally, assert_tally
from scipy import constants

import amplux

EDGES = np.geomspace(5e-6, 5e-4, 9)
SWEEPS = 40
GROUPS = 1e-3  # the light of a group has the opacity of its middle


def layers(grey=0.0, scattering=0.0, **options):
    """Two kinds of dust in two layers, seen from above by a camera that cuts them off at x = 0."""
    grid = amplux.CartesianGrid([-1, 1], [0, 1, 2], [0, 1, 2])
    sim = amplux.Simulation(grid, wavelengths=EDGES, **options)
    sim.set_medium(grey, 0)
    for index, (absorption, density, temperature) in enumerate(
        [([30, 0.03], [1, 0.2], [200, 80]), ([0.5, 0.5], [0, 1], [0, 40])]
    ):
        sim.add_dust(amplux.Dust([1e-6, 1e-3], absorption, scattering), np.tile(density, (1, 2, 1)))
        sim.set_dust_temperature(np.tile(temperature, (1, 2, 1)), index)
    sim.add_camera("top", (0, 0, 1), (0, 1, 0), (0.5, 1, 0), (1, 2), (1, 2))
    return sim


def formal_solution(grey):
    """The intensity above the layers, averaged over each bin."""
    wavelength = EDGES[:-1, None] + np.diff(EDGES)[:, None] * (np.arange(400) + 0.5) / 400

    def planck(temperature):
        x = constants.h * constants.c / (wavelength * constants.k * temperature)
        return 2 * constants.h * constants.c**2 / wavelength**5 / np.expm1(x)

    first = 30e-6 / wavelength
    lower, upper = first + grey, 0.2 * first + 0.5 + grey
    below = first * planck(200) * -np.expm1(-lower) / lower
    above = (0.2 * first * planck(80) + 0.5 * planck(40)) * -np.expm1(-upper) / upper
    return (below * np.exp(-upper) + above).mean(axis=1)


@pytest.mark.parametrize("grey", [0, -1.5])
def test_dust_shines_by_the_formal_solution_through_loss_and_gain(grey):
    result = layers(grey).run(1e5, fields=False)
    exact = formal_solution(grey)
    options = {"batches": SWEEPS, "slack": GROUPS, "within": 0.005}
    assert_tally(result.image("top", "dust"), exact[:, None, None], **options)
    assert_tally(result.sed("top"), 2 * exact, **options)
    assert result.sed("top").value == pytest.approx(result.image("top").value.sum(axis=(1, 2)))
    assert not result.sed("top", "direct").value.any()


def test_points_and_launches_give_the_same_spectrum_of_scattering_dust():
    ours = layers(scattering=0.5).run(5e4, fields=False)
    plain = layers(scattering=0.5, importance_sampling=False, seed=2).run(1e5, fields=False)
    assert_same_tally(ours.sed("top"), plain.sed("top"), batches=SWEEPS)


def test_a_resumed_run_adds_points_and_leaves_the_first_result_alone():
    sim = layers()
    first = sim.run(5e4, fields=False)
    before = first.sed("top").value.copy()
    both = sim.run(15e4, resume=first)
    assert_tally(both.sed("top"), 2 * formal_solution(0), batches=SWEEPS, slack=GROUPS)
    assert np.median(both.sed("top").error / first.sed("top").error) == pytest.approx(0.5, abs=0.2)
    assert (first.sed("top").value == before).all()
