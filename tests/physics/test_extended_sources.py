"""Stars of finite radius, parallel light, the background and the Lambert floor."""

import numpy as np
import pytest
from agreement import assert_agrees, assert_budget_closes, assert_tally
from dusts import cube, watch
from grids import FULLEST, mesh

import amplux

SLAB = {"x": "periodic", "y": "periodic"}


@pytest.mark.parametrize("height", [0.0, 1.2, 1e6])
def test_a_star_is_a_disk_of_even_brightness(height):
    sim = amplux.Simulation(cube())
    sim.add_star((0, 0, height), 0.5, 3.0)
    watch(sim, "inside", width=0.7, pixels=(2, 2))
    watch(sim, "whole", direction=(0, 0, -1), width=1.0)
    result = sim.run(2e4)
    assert_tally(result.image("inside"), 3 / (4 * np.pi**2 * 0.25))
    assert_tally(result.image("whole", "direct"), 3 / (4 * np.pi))
    assert_budget_closes(result)


def test_the_light_near_a_star_is_diluted_by_its_solid_angle():
    edges = np.array([1, 1.001, 1.5, 1.501, 4, 4.001])
    sim = amplux.Simulation(amplux.SphericalGrid(edges))
    sim.add_star((0, 0, 0), 0.9, 4 * np.pi**2 * 0.81)
    result = sim.run(5e4)
    exact = (1 - np.sqrt(1 - (0.9 / (edges[::2] + 0.0005)) ** 2)) / 2
    field = result.mean_intensity
    assert_agrees(field.value[::2], field.error[::2], exact, batches=result.batches)


def test_a_far_star_wastes_few_packets_and_is_seen_through_the_grid():
    sim = amplux.Simulation(cube())
    sim.set_medium(0.5, 0)
    sim.add_star((0, 0, -1e6), 0.1, 1e12)
    watch(sim)
    result = sim.run(2e4)
    exact = -np.expm1(-1) / (4 * np.pi) ** 2
    assert_tally(result.mean_intensity, exact, batches=result.batches, within=0.02)
    assert_tally(result.image("a"), 1e12 * np.exp(-1) / (4 * np.pi * 16))


@pytest.mark.parametrize("kind", FULLEST)
def test_a_background_fills_a_scattering_medium_evenly(kind):
    grid = mesh(kind).grid
    sim = amplux.Simulation(grid, length_unit=3.0)
    sim.set_medium(0, 1.0, 0.3)
    sim.add_background(2.0)
    watch(sim, direction=(1, 2, 3), pixels=(2, 2))
    result = sim.run(2e4)
    large, field = grid.volumes > 0.01, result.mean_intensity
    assert_agrees(field.value[large], field.error[large], 2, batches=result.batches)
    assert_tally(result.image("a"), 2)


def test_an_absorbing_box_is_a_silhouette_on_the_background():
    sim = amplux.Simulation(cube(), boundaries={"x": ("mirror", "open")})
    sim.set_medium(0.75, 0)
    sim.add_background(1.0)
    watch(sim, width=(8, 2), pixels=(8, 1))
    shadow = np.exp(-1.5)
    assert_tally(sim.run(2e4).image("a"), [[1, shadow, shadow, shadow, shadow, 1, 1, 1]])


def test_parallel_light_enters_by_every_face_that_is_turned_to_it():
    sim = amplux.Simulation(cube(2), length_unit=2.0)
    sim.add_parallel_source((1, 2, -2), 5.0)
    result = sim.run(2e4)
    assert result.budget.emitted == pytest.approx(5 * 16 * 5 / 3)
    assert_tally(result.flux, 5 * np.array([1, 2, -2]) / 3, batches=result.batches)


@pytest.mark.parametrize("forced", [True, False])
def test_a_lambert_floor_is_equally_bright_from_all_sides_but_for_the_air(forced):
    sim = amplux.Simulation(cube(), boundaries=SLAB, floor_albedo=0.4, forced_scattering=forced)
    sim.set_medium(0.1, 0)
    sim.add_parallel_source((0.8, 0, -0.6), 1.0)
    for mu in (1, 0.3):
        watch(sim, str(mu), direction=(0, np.sqrt(1 - mu * mu), mu), up=(1, 0, 0), width=50.0)
    result = sim.run(2e4)
    for mu in (1, 0.3):
        assert_tally(result.image(str(mu)), 0.4 * 0.6 / np.pi * np.exp(-0.2 / 0.6 - 0.2 / mu))
    assert_budget_closes(result)
