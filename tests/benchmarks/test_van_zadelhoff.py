"""The four spheres of van Zadelhoff et al. (2002), against RATRAN."""

import numpy as np
import pytest
from agreement import assert_agrees
from comparison import Curve, Panel, draw, percent
from infall import RATRAN_REACH, Collapse, Infall
from species import MASS, TWO, Shells, width

import amplux
from bench.report import Table, verdict

BOUNDS = {"1a": 0.02, "1b": 0.1, "2a": 0.12, "2b": 0.12}
COSMIC = 2.725
LEVELS = 5  # those that are compared


class Problem:
    """On RATRAN's own shells, each uniform and with one speed."""

    def __init__(self, data, name):
        folder = data / "lines/vanzadelhoff2002"
        self.file = folder / ("two_level.dat" if name < "2" else "hco+_21_levels.dat")
        self.molecule = amplux.Molecule.read(self.file)
        rows = np.loadtxt(folder / f"vanZadelhoff_{name}.out", skiprows=14)
        rows = rows[rows[:, 5] > 0]
        self.radii = np.r_[rows[0, 1], rows[:, 2]]
        self.partner, self.temperature, self.density, self.speed, self.turbulence = (
            rows[:, 3:8] * [1e6, 1, 1e6, 1e3, 1e3]
        ).T
        self.theirs = rows[:, 9:].T

    def solve(self, rays):
        grid = amplux.SphericalGrid(self.radii)
        sim = amplux.Simulation(grid, wavelengths=[1e-3, 4e-3], velocity_gradients=False)
        sim.add_molecule(self.molecule, self.density, self.temperature, turbulence=self.turbulence)
        sim.set_collision_partner("H2", self.partner)
        if self.speed.any():
            sim.set_velocity(np.outer(self.speed, (1, 0, 0)), basis="grid")
        sim.add_cosmic_background(COSMIC)
        result = sim.solve_populations(rays, tolerance=1e-3)
        assert result.converged
        return result

    def curves(self, result):
        ours, middles = result.molecule().populations, np.sqrt(self.radii[1:] * self.radii[:-1])
        return [
            Curve(f"level {j}", middles, ours.value[j], ours.error[j], {"RATRAN": theirs})
            for j, theirs in enumerate(self.theirs[:LEVELS])
        ]

    def by_quadrature(self, result, reach=np.inf):
        """Problem 1 on the same shells. Its molecule has a mass of 1, which turbulence makes up."""
        turbulence = np.hypot(self.turbulence[0], width(20) * np.sqrt(MASS - 1))
        start = TWO.photons(result.molecule().mean_intensity)[0]
        model = self.density, 20, self.partner, COSMIC, start, turbulence
        return Shells(self.radii, 6, reach).solve(TWO, *model)

    def stepped(self, shares, shells, as_ratran=False):
        """Problem 2 after one step of quadrature from these populations."""
        return Infall(self, as_ratran).step(shares, shells, COSMIC)[:LEVELS]


def largest(values, reference):
    return np.abs(values / reference - 1).max()


def assert_exact(ours, exact, shells=slice(None)):
    value, error = (x[:LEVELS, shells] for x in (ours.value, ours.error))
    assert_agrees(value, error, exact, batches=16, slack=0.005, within=0.02)


def test_a_short_run_of_two_levels_has_ratrans_populations(reference_data):
    problem = Problem(reference_data, "1a")
    for curve in problem.curves(problem.solve(3200)):
        curve.assert_within(BOUNDS["1a"], quick=True)


def test_a_short_run_of_the_collapse_balances_its_light_by_quadrature(reference_data):
    problem, shells = Problem(reference_data, "2a"), [0, 16, 32, 48]
    ours = problem.solve(1600).molecule().populations
    assert_exact(ours, problem.stepped(ours.value, shells), shells)


@pytest.fixture(scope="module")
def solutions(reference_data):
    problems = {name: Problem(reference_data, name) for name in BOUNDS}
    return {name: (p, p.solve(5e4 if name < "2" else 2e4)) for name, p in problems.items()}


@pytest.mark.validation
def test_the_spheres_at_rest_have_ratrans_populations(solutions, publish):
    """The collapsing ones miss them near the centre, and are held to quadrature below."""
    rows, panels = [], []
    for name, (problem, result) in solutions.items():
        curves, bound = problem.curves(result), BOUNDS[name]
        misses = np.abs([curve.misses() for curve in curves]).max(axis=0)
        noise = max((curve.error / curve.value).max() for curve in curves)
        figures = [percent(x) for x in (misses.max(), np.median(misses), noise, bound)]
        beyond = f"{np.sum(misses > bound)} of {misses.size}"
        rows.append(
            [name, str(result.iterations), *figures, beyond, verdict(misses.max() <= bound)]
        )
        panels.append(Panel(f"Problem {name}", "Radius (m)", "Population", curves, bound))
    header = ["Problem", "Iterations", "Largest", "Median", "Noise", "Bound", "Beyond", "Verdict"]
    caption = "Differences from RATRAN, in the worst level of each shell up to J = 4:"
    publish("zadelhoff", Table(caption, header, rows), draw(panels, 2))
    for panel in panels[:2]:
        for curve in panel.curves:
            curve.assert_within(panel.bound)


@pytest.mark.validation
def test_quadrature_has_our_populations_and_with_ratrans_shortcuts_has_ratrans(solutions, publish):
    rows, found = [], []
    for name, (problem, result) in solutions.items():
        ours, theirs = result.molecule().populations, problem.theirs[:LEVELS]
        if name < "2":
            exact = problem.by_quadrature(result)
            imitated = problem.by_quadrature(result, RATRAN_REACH)
        else:
            exact = Collapse(problem).solve(COSMIC)[:LEVELS]
            imitated = problem.stepped(problem.theirs, range(theirs.shape[1]), as_ratran=True)
        pairs = (ours.value[:LEVELS], exact), (exact, theirs), (imitated, theirs)
        rows.append([name, *(percent(largest(*pair)) for pair in pairs)])
        found.append((ours, exact, largest(theirs, imitated)))
    header = ["Problem", "Amplux from quadrature", "Quadrature from RATRAN", "With its shortcuts"]
    publish("zadelhoff-quadrature", Table("The largest differences:", header, rows))
    for ours, exact, miss in found:
        assert_exact(ours, exact)
        assert miss < 0.035  # twice the largest noise that RATRAN states
