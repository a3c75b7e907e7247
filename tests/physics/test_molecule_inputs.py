"""Collision partners, a host's populations, the limits of a solution, and what is refused."""

import dataclasses
import logging

import numpy as np
import pytest
from dusts import cube
from species import BINS, ROTOR, TWO, Species, density_for, simulation, width

import amplux

SPINS = dataclasses.replace(TWO, partners=((2, 1.0), (3, 4.0), (4, 1e3)))
GRID = amplux.SphericalGrid([0, 1, 2, 3])
SHELLS = np.array([0.0, 1, 1])


def thin(species=TWO, temperature=100.0, **partners):
    sim = simulation(GRID, species, 1e-9 * SHELLS, temperature, None)
    for name, density in partners.items():
        sim.set_collision_partner(name.replace("_", "-"), density)
    return sim


def shares_of(sim):
    return sim.solve_populations(32).molecule().populations.value


def thick():
    density = density_for(TWO, 30, TWO.thermal(20.0), width(20.0))
    return simulation(GRID, TWO, density, 20.0, 1e9, 2.725)


# At 100 K, 38.6% of H2 is para.
@pytest.mark.parametrize(
    ("species", "partners", "effective"),
    [
        (SPINS, {"H2": 1e11}, 1e11 * (0.386 + 4 * 0.614)),
        (SPINS, {"para_H2": 1e11, "ortho_H2": 2e10, "electrons": 1e8}, 2.8e11),
        (TWO, {"para_H2": 1e11, "ortho_H2": 2e10, "He": 1e13}, 1.2e11),
        (dataclasses.replace(TWO, partners=((2, 1.0),)), {"H2": 1e11}, 1e11),
        (TWO, {"H2": 0.0}, 0.0),
    ],
)
def test_partners_are_matched_to_the_tables(species, partners, effective):
    exact = TWO.equilibrium(100.0, effective, 0)
    np.testing.assert_allclose(shares_of(thin(species, **partners))[:, 1], exact, 2e-3, 1e-15)


def test_a_partner_that_is_left_out_is_logged_with_a_cell(caplog):
    with caplog.at_level(logging.WARNING, "amplux"):
        shares_of(thin(SPINS, H2=1e11))
    assert "cell [1] has molecule 0, and no density of its collision partner elec" in caplog.text


def with_dust():
    sim = simulation(GRID, ROTOR, 1.0, 20.0, 1e9, wavelengths=[2e-3, 4e-3])
    sim.add_dust(amplux.Dust([1e-3, 1e-2], 1.0, 0.0), density=1.0)
    return sim


APART = Species(((0, 1), (6, 3), (9, 1)), TWO.lines, TWO.rates)
REFUSED = {
    r"cell \[1\] has molecule 0 and no collision partner; expected a density of H2": thin,
    r"cell \[1\] .* ortho-H2 is missing": lambda: thin(SPINS, para_H2=1e9),
    "the sum or its parts": lambda: thin(SPINS, H2=1e9, para_H2=1e9),
    r"is 9 K in cell \[2\], outside .* 10 to 2000 K": lambda: thin(TWO, [5, 10, 9], H2=1e9),
    r"is 2001 K in cell \[1\]": lambda: thin(TWO, 2001.0, H2=1e9),
    r"leads from level 2 of molecule 0 in cell \[1\]": lambda: thin(APART, H2=1e9),
    "line 3 of molecule 0, at .* outside the opacity table of dust 0": with_dust,
    "no open face": lambda: simulation(cube(), TWO, 1.0, 20.0, 1e9, boundaries="periodic"),
    "no molecules": lambda: amplux.Simulation(GRID, wavelengths=BINS),
    "no wavelengths": lambda: simulation(GRID, TWO, 1.0, 20.0, 1e9, wavelengths=None),
    r"temperature\[1\] is 0": lambda: thin(TWO, 0.0 * SHELLS),
    r"number_density\[2\] is -1": lambda: simulation(GRID, TWO, [0, 1, -1], 20.0, 1e9),
    r"turbulence\[0\] is 1e\+08": lambda: simulation(GRID, TWO, 1, 20, 1, turbulence=[1e8, 0, 0]),
}


@pytest.mark.parametrize("message", REFUSED)
def test_what_has_no_answer_is_refused_by_name(message):
    with pytest.raises(amplux.InvalidInputError, match=message):
        REFUSED[message]().solve_populations(48)


def test_each_cell_with_molecules_needs_a_ray_in_each_batch():
    with pytest.raises(amplux.InvalidInputError, match="rays is 31; expected from 32"):
        thin(H2=1e9).solve_populations(31)


def test_a_cell_without_molecules_keeps_the_hosts_populations_through_refusals():
    sim, given = thin(H2=1e9), np.array([[0.2, 0.5, 0.5], [0.8, 0.5, 0.5]])
    sim.set_populations(given)
    for bad, message in [
        (given * [1, 1, 2], r"add up to 2 in cell \[2\]"),
        (given * [[1], [np.nan]], r"populations\[1\]\[0\] is nan"),
        (given.T, "shape"),
    ]:
        with pytest.raises(amplux.InvalidInputError, match=message):
            sim.set_populations(bad)
    with pytest.raises(amplux.InvalidInputError, match="index is 1"):
        sim.set_populations(given, index=1)
    assert shares_of(sim)[:, 0].tolist() == [0.2, 0.8]
    sim.set_populations(None)
    np.testing.assert_allclose(shares_of(sim)[:, 0], TWO.thermal(100.0))


def test_a_kind_without_lines_or_without_cells_is_no_trouble():
    sim = thin(dataclasses.replace(TWO, lines=()), H2=1e9)
    sim.add_molecule(ROTOR.molecule, 0.0, 0.0)
    result = sim.solve_populations(32)
    assert result.converged
    np.testing.assert_allclose(result.molecule().populations.value.T, [TWO.thermal(100.0)] * 3)
    assert result.molecule(1).populations.value[0].tolist() == [1, 1, 1]


def test_an_unfinished_solution_names_its_cell_and_goes_on(caplog):
    sim = thick()
    with caplog.at_level(logging.WARNING, "amplux"), pytest.warns(amplux.AmpluxWarning):
        assert not sim.solve_populations(960, max_iterations=2).converged
    assert "not settled after 2 iterations: level" in caplog.text
    assert "of molecule 0 in cell [" in caplog.text
    ends = (s.solve_populations(960, tolerance=1e-5).molecule().populations for s in (sim, thick()))
    np.testing.assert_allclose(*(end.value for end in ends), rtol=2e-5)


def test_a_stop_before_any_estimate_changes_nothing():
    sim = thick()
    with pytest.raises(amplux.AmpluxError, match="before there was any estimate"):
        sim.solve_populations(1e12, max_seconds=0.05)
    ends = (s.solve_populations(96).molecule().populations.value for s in (sim, thick()))
    np.testing.assert_allclose(*ends, rtol=1e-9)


def test_a_time_limit_keeps_the_last_estimate_and_owns_up_to_its_errors():
    with pytest.warns(amplux.AmpluxWarning):
        result = thick().solve_populations(48, tolerance=1e-30, max_iterations=1e9, max_seconds=0.2)
    shares = result.molecule().populations
    assert result.stop == "max_seconds"
    np.testing.assert_allclose(shares.value.sum(axis=0), 1)
    assert np.isinf(shares.error).all()
