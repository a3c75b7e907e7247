"""What a solution for the dust leaves to later calls, and what a stop leaves of it."""

import logging
import time

import numpy as np
import pytest
from dusts import BINS, MICRON, SIGMA, cube, power_law

import amplux
from tests.saved import cases

pytestmark = pytest.mark.filterwarnings("ignore::amplux.AmpluxWarning")


def says(result, phrase):
    return any(phrase in each for each in result.warnings)


def heated_cell(dust, density):
    sim = amplux.Simulation(cube(), wavelengths=BINS)
    sim.add_dust(dust, density=density)
    sim.set_dust_heating(1)
    return sim


def opaque_clump_in_a_bath():
    sim = amplux.Simulation(cube(6), wavelengths=BINS)
    sim.add_dust(power_law(0), density=np.pad(np.full((4, 4, 4), 1e4), 1, constant_values=0.1))
    sim.add_cosmic_background(50)
    return sim


class Pause(logging.Filter):
    """Holds the solver up when it first logs a phrase, so that a stop comes at a known step."""

    def __init__(self, phrase, seconds):
        super().__init__()
        self.phrase, self.seconds, self.is_over = phrase, seconds, False

    def filter(self, record):
        if not self.is_over and self.phrase in record.getMessage():
            time.sleep(self.seconds)
            self.is_over = True
        return True


@pytest.fixture
def pause(caplog):
    caplog.set_level(logging.DEBUG, "amplux")
    filters = list(caplog.handler.filters)

    def at(phrase, seconds):
        caplog.handler.addFilter(added := Pause(phrase, seconds))
        return added

    yield at
    caplog.handler.filters = filters


@pytest.mark.parametrize("stop", ["cancelled", "max_seconds"])
def test_a_stop_gives_up_the_diffusion(stop, pause, caplog):
    diffused = "have their temperature from diffusion"
    sim = opaque_clump_in_a_bath()
    sim.solve_dust_temperature(500, max_iterations=1)
    assert diffused in caplog.text
    caplog.clear()

    limit = 1 if stop == "max_seconds" else None
    paused = pause("iteration 1 followed", 1.5 if limit else 0.1)
    result = sim.solve_dust_temperature(
        500, max_iterations=1, max_seconds=limit, progress=lambda *_: paused.is_over and not limit
    )
    assert diffused not in caplog.text
    assert (result.stop, result.converged) == (stop, False)
    assert says(result, "not converged")


def test_a_balance_that_was_not_checked_fails_the_solution_and_later_runs(pause):
    sim = heated_cell(power_law(0), 500)
    paused = pause("the dust's balance took", 0.1)
    solved = sim.solve_dust_temperature(500, progress=lambda *_: paused.is_over)
    assert says(solved, "could not be checked")
    assert not solved.converged
    later = sim.run(1e5, fields=False)
    assert says(later, "failed an audit")
    assert not later.converged


@pytest.mark.parametrize(("shortest", "is_too_hot"), [(18, True), (15, False)])
def test_a_correction_beyond_the_table_fails_the_audit(shortest, is_too_hot):
    # Under grazing light a slab has a mean of 69 K, and gives out that light at 84 K. 1% of a black
    # body's power lies below 1448 µm K, so the tables allow 80 K and 97 K.
    table = np.array([shortest, 1e5]) * MICRON
    faces = {"x": "periodic", "y": "periodic"}
    sim = amplux.Simulation(cube(), wavelengths=table, boundaries=faces)
    sim.add_dust(amplux.Dust(table, absorption=1, scattering=0), density=1e4)
    direction = (np.sqrt(1 - 0.02**2), 0, -0.02)
    sim.add_parallel_source(direction, 50 * SIGMA * 100**4, spectrum=amplux.Line(50 * MICRON))
    solved = sim.solve_dust_temperature(4000)
    assert says(solved, "keeps its balance only if") == is_too_hot
    assert solved.converged != is_too_hot


def test_a_second_solution_starts_from_the_mean_temperatures():
    sim, given = (heated_cell(power_law(1, 100), 1e4) for _ in range(2))
    given.set_dust_temperature(sim.solve_dust_temperature(300).temperature.value)
    ours, theirs = (each.solve_dust_temperature(300) for each in (sim, given))
    assert (ours.iterations, ours.flights) == (theirs.iterations, theirs.flights)


def test_a_new_density_emits_at_the_mean_temperatures():
    sim = heated_cell(power_law(0), 50)
    solved = sim.solve_dust_temperature(500)
    assert says(solved, "they emit at temperatures that give the right power")
    sim.set_dust_density(1e-5)
    thin = sim.run(1e4, fields=False)
    exact = 4 * SIGMA * solved.temperature.value.item() ** 4 * 1e-5 * 8
    assert thin.budget.emitted == pytest.approx(exact, rel=1e-3)
    assert not thin.warnings
    sim.set_dust_density(51)
    assert says(sim.run(1e5, fields=False), "solve for it again")


def test_the_populations_repeat_the_doubts_of_the_dust():
    sim = cases.molecular()
    sim.add_dust(power_law(0), density=1e-30)
    sim.add_cosmic_background(50)
    assert not sim.solve_dust_temperature(100, max_iterations=1).converged
    solved = sim.solve_populations(2000)
    assert says(solved, "the dust emits at temperatures that did not settle")
    assert not solved.converged


def test_the_temperatures_repeat_the_doubts_of_a_saturation():
    sim = amplux.Simulation(cube(2), wavelengths=BINS)
    sim.set_medium(-3.0)
    sim.add_dust(power_law(0), density=1e-3)
    sim.add_cosmic_background(50)
    assert not sim.solve_saturation(1000, 1e-3, max_iterations=1).converged
    solved = sim.solve_dust_temperature(1e4)
    assert says(solved, "a saturation that did not settle")
    assert not solved.converged
