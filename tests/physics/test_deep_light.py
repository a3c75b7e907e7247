"""Light that must get deep into a thick scatterer, for which packets are split by their age."""

import numpy as np
import pytest
from agreement import assert_agrees, assert_same_histories, assert_tally
from gases import THOMSON
from grids import around, leaves
from meshes import Boxes

import amplux

MILNE = 0.7104  # the extrapolation length, in transport mean free paths
WALK = 0.005  # the documented error of the random walk
slow = pytest.mark.validation


def lit_from_outside(grid, tau, absorption=0.0, **options):
    sim = amplux.Simulation(grid, **options)
    sim.set_medium(absorption, tau)
    sim.add_background(1)
    return sim


def shells():
    return amplux.SphericalGrid([0, 0.6, 1])


def slab():
    return amplux.CartesianGrid([-1, 1], [-1, 1], [-1, -0.4, 0.4, 1])


def octree():
    return Boxes("octree", *leaves(around((np.full(3, 0.1), 1))), 1).grid


@pytest.mark.parametrize(
    ("grid", "tau"),
    [(shells, 1e4), pytest.param(slab, 1e5, marks=slow), pytest.param(octree, 1e6, marks=slow)],
)
def test_an_even_background_fills_a_thick_scatterer(grid, tau):
    """Without the splits, only a few of these histories would get to the middle at tau = 1e4."""
    result = lit_from_outside(grid(), tau).run(1e5 * np.log10(tau / 1e3), fields="mean_intensity")
    assert_tally(result.mean_intensity, 1, batches=result.batches, slack=WALK, within=0.2)


def test_it_fills_thick_electrons_too():
    edges = [1e6, 2e6]
    sim = amplux.Simulation(shells(), wavelengths=edges)
    sim.add_electrons(1e4 / THOMSON)
    sim.add_background(1, amplux.TabulatedSpectrum(edges, [1, 1]))
    result = sim.run(1e5, fields="mean_intensity")
    assert_tally(result.mean_intensity, 1e-6, batches=result.batches, slack=WALK, within=0.2)


@pytest.mark.parametrize(
    "options", [{}, pytest.param({"forced_scattering": True, "life_cycle": "split"}, marks=slow)]
)
def test_a_pale_ball_absorbs_what_diffusion_says(options):
    """J goes as sinh(x r) / r, and is that of the background at the extrapolated surface."""
    tau, x = 1e4, 2.0
    sim = lit_from_outside(shells(), tau, x * x / (3 * tau), **options)
    absorbed = sim.run(2e5, fields=False).budget.absorbed
    slope = x / np.tanh(x) - 1
    exact = (4 * np.pi) ** 2 / (3 * tau) * slope / (1 + MILNE * slope / tau)
    assert_agrees(absorbed.value, absorbed.error, exact, slack=WALK)


def test_the_splits_do_not_depend_on_the_threads_or_the_lanes():
    ways = {"threads": 1}, {"threads": 3, "lanes": "scalar"}
    one, other = (lit_from_outside(shells(), 1e5, **way).run(2e4) for way in ways)
    assert_same_histories(one, other)
    plain = lit_from_outside(shells(), 1e5, importance_sampling=False).run(2e4)
    assert np.isinf(plain.mean_intensity.vov[0])
    assert np.isfinite(one.mean_intensity.vov[0])
