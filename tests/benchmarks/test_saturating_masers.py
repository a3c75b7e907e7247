"""Masers that saturate, against the solutions of their equations."""

import numpy as np
import pumped
import pytest
from agreement import threshold
from comparison import COLOURS, new_figure, percent
from grids import KINDS, beam_through, row
from masers import DEPTHS, UNEVEN, even, one_way, power_added, saturate, tube, two_way

import amplux
from bench.report import Table, number, verdict

BOUND = 0.01
pytestmark = pytest.mark.validation


def on_every_grid(gain, limit):
    """Results with their edges along the beam, on ten cells of each kind."""
    for kind in KINDS:
        grid = row(kind, 10).grid
        sim = beam_through(grid, (0, 0, 0), (1, 0, 0), -gain)
        yield saturate(sim, limit / (10 * grid.volumes)), even(10)


def test_a_linear_maser_follows_its_equation_however_it_is_gridded(publish):
    rows, figure = [], new_figure(7.8, 3.2)
    logarithmic, linear = figure.subplots(1, 2)
    for (gain, limit), colour in zip([*DEPTHS.items(), (1000, 1e6)], COLOURS):
        tubes = [(saturate(tube(gain, e), limit), e) for e in (*map(even, (1, 10, 1000)), UNEVEN)]
        runs = [*tubes, *on_every_grid(gain, limit)]
        misses = [
            np.abs((1 + power_added(result)) / one_way(gain, limit, edges)[1:] - 1).max()
            for result, edges in runs
        ]
        shares = [power_added(result)[-1] / (gain * limit) for result, _ in runs]
        passed = max(misses) < BOUND and max(shares) < 1 and all(r.converged for r, _ in runs)
        cells = [f"{miss:.0e}" for miss in (*misses[:4], max(misses[4:]))]
        most = max(result.iterations for result, _ in runs)
        rows.append(
            [str(gain), f"{limit:g}", *cells, percent(max(shares)), str(most), verdict(passed)]
        )
        for axes, unit in (logarithmic, limit), (linear, gain * limit):
            axes.plot(even(200), one_way(gain, limit, even(200)) / unit, color=colour, lw=1)
            found = (1 + power_added(tubes[1][0])) / unit
            axes.plot(even(10)[1:], found, "o", color=colour, ms=4, label=f"g₀L = {gain}")
    logarithmic.set(xlabel="x / L", ylabel="I / I_sat", yscale="log")
    linear.set(xlabel="x / L", ylabel="I over the pump's power")
    linear.legend(frameon=False, title="Amplux on ten cells")
    header = ["g₀L", "I_sat / I₀", "1 cell", "10", "1000", "40 uneven", f"{len(KINDS)} grids"]
    caption = "One beam: the largest relative miss at any face of a cell. The bound is 0.01."
    header += ["Share of the pump", "Most iterations", "Verdict"]
    publish("linear-maser", Table(caption, header, rows), figure)
    assert [row for row in rows if row[-1] == verdict(False)] == []


def test_a_two_way_maser_solves_its_boundary_value_problem(publish):
    rows = []
    cases = (20, 1e3, 0), (50, 1e6, 0), (1000, 1, 0), (3.5, 10, 1), (10, 10, 1), (1000, 0.1, 1)
    for gain, limit, scattering in cases:
        result = saturate(tube(gain, even(100), scattering, 0.5), limit, 64000)
        forward, backward = two_way(gain, limit, scattering, 0.5, even(100))
        exact, escaped = forward[-1] + backward[0], result.budget.escaped
        net = forward - backward
        profile = np.abs(power_added(result) - (net[1:] - net[0])).max() / exact
        agrees = abs(escaped.value - exact) < 0.002 * exact + threshold(1, 16) * escaped.error
        share = power_added(result)[-1] / (gain * limit)
        cells = [*map(number, (gain, limit, scattering, float(result.multiplication)))]
        cells += [f"{escaped.value / exact:.4f} ± {escaped.error / exact:.4f}", percent(profile)]
        passed = result.converged and agrees and profile < BOUND and share < 1
        rows.append([*cells, percent(share), str(result.iterations), verdict(passed)])
    header = ["g₀L", "I_sat / I₀", "C_sca", "k", "Power over the exact", "Largest miss of the flux"]
    header += ["Share of the pump", "Iterations", "Verdict"]
    caption = "Beams of I₀ and I₀ / 2 from the two ends, on 100 cells, with 64,000 histories:"
    publish("two-way-maser", Table(caption, header, rows))
    assert [row for row in rows if row[-1] == verdict(False)] == []


def test_scattering_holds_a_molecular_oscillator_at_a_k_of_one(publish):
    """k is that of packets through the populations found, so it shows the table's error."""
    hole = np.r_[0, 0, 0, 0, 1, 1]
    cases = {
        "Isotropic, 1 shell": (1, {"scattering": 1}),
        "Isotropic, 4 shells": (4, {"scattering": 1}),
        "Isotropic, 12 shells": (12, {"scattering": 1}),
        "Isotropic, τ = 5": (4, {"scattering": 5}),
        "Rayleigh": (4, {"scattering": 1, "phase_function": "rayleigh"}),
        "g = 0.6, τ = 2": (4, {"scattering": 2, "asymmetry": 0.6}),
        "g = −0.5": (4, {"scattering": 1, "asymmetry": -0.5}),
        "In a shell of dust": (6, {"scattering": 3 * hole}),
    }
    rows = []
    for name, (shells, medium) in cases.items():
        grid = amplux.SphericalGrid(np.linspace(0, 1, shells + 1))
        sim, _ = pumped.maser(grid, 1e4 * (1 - hole if "dust" in name else 1), sky=None)
        sim.set_medium(0, **medium)
        result = sim.solve_populations(6000, tolerance=0.005, max_iterations=300)
        k, noise = sim.estimate_multiplication(), result.molecule().absorption.relative_error[0]
        figures = f"{k:.3f} ± {k.error:.3f}", percent(noise.max()), str(result.iterations)
        rows.append([name, *figures, verdict(result.converged and abs(k - 1) < 0.05)])
    header = ["Scattering", "k", "Noise of the gain", "Iterations", "Verdict"]
    publish("oscillators", Table("The bound on k − 1 is 0.05.", header, rows))
    assert all(row[-1] == verdict(True) for row in rows)
