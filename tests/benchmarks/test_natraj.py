"""Rayleigh atmospheres over a Lambert floor, against the tables of Natraj, Li & Yung (2009)."""

import itertools

import numpy as np
import pytest
from agreement import threshold
from comparison import COLOURS, new_figure, percent

import amplux
from bench.report import Table, verdict

BOUND = 0.003  # of I
ALBEDOS = (0, 0.25, 0.8)
# Every depth with every floor, and every tabulated cosine of the beam at least once.
BEAMS = (0.1, 0.6, 1, 0.92, 0.2, 0.4, 0.8, 0.4, 0.6)
CASES = [(*pair, mu0) for pair, mu0 in zip(itertools.product((0.1, 0.5, 1), ALBEDOS), BEAMS)]
COSINES, AZIMUTHS = (0.1, 0.4, 0.72, 1), (30, 120)
VIEWS = list(itertools.product(("UP", "DN"), AZIMUTHS, COSINES))


def table(data, depth, albedo, mu0, side, stokes):
    """The tabulated cosines, and the values by cosine and azimuth in the IAU's convention.

    North is towards the zenith, along -e_theta, so east is -e_phi. The tables' Q is positive along
    e_phi, and so changes sign. Their U is positive along e_theta + e_phi, which is north-east.
    """
    text = (data / f"polarisation/natraj2009/{stokes}_{side}_TAU_{depth:g}").read_text()
    rows = np.loadtxt([line for line in text.splitlines() if line.strip()[:1].isdigit()])
    rows = rows.reshape(len(ALBEDOS), -1, 9)[ALBEDOS.index(albedo)]
    rows = rows[rows[:, 0] == mu0]
    return rows[:, 1], rows[:, 2:] * (-1 if stokes == "Q" else 1)


def tabulated(data, case):
    """As [view, Stokes parameter]."""
    tables = {key: table(data, *case, *key) for key in itertools.product(("UP", "DN"), "IQU")}

    def at(side, azimuth, mu, stokes):
        cosines, values = tables[side, stokes]
        return values[cosines == mu, azimuth // 30].item()

    return np.array([[at(*view, stokes) for stokes in "IQU"] for view in VIEWS])


def simulate(depth, albedo, mu0, histories):
    """Values and errors, each as [view, Stokes parameter]."""
    sim = amplux.Simulation(
        amplux.CartesianGrid([-50, 50], [-50, 50], [0, 1]),
        boundaries={"x": "periodic", "y": "periodic"},
        floor_albedo=albedo,
        polarization=True,
    )
    sim.set_medium(0, depth, phase_function="rayleigh")
    sim.add_parallel_source((np.sqrt(1 - mu0**2), 0, -mu0), np.pi)
    for view in VIEWS:
        side, azimuth, mu = view
        cosine, sine = mu if side == "UP" else -mu, np.sqrt(1 - mu**2)
        across = np.array([np.cos(np.radians(azimuth)), np.sin(np.radians(azimuth))])
        direction, north = (*sine * across, cosine), (*-cosine * across, sine)
        sim.add_camera(str(view), direction, north, (0, 0, 0.5), 1e6, (1, 1))
    result = sim.run(histories, fields=False, progress=False)
    images = [[result.image(str(view), stokes=stokes) for stokes in "IQU"] for view in VIEWS]
    return np.moveaxis(
        [[(one.value.item(), one.error.item()) for one in row] for row in images], 2, 0
    )


def scores(value, error, exact):
    """Misses in stated errors."""
    return np.abs(value - exact) / error


def test_a_short_run_has_the_stokes_parameters_of_the_tables(reference_data):
    case = 0.5, 0.25, 0.2
    (value, error), exact = simulate(*case, 4e4), tabulated(reference_data, case)
    assert scores(value, error, exact).max() < threshold(exact.size)
    assert (error / exact[:, :1]).max() < 0.03


def draw(data, case, value):
    figure = new_figure(11, 6)
    ours = value.reshape(2, len(AZIMUTHS), len(COSINES), 3)
    for (i, j), axes in np.ndenumerate(figure.subplots(2, 3, sharex=True)):
        cosines, values = table(data, *case, ("UP", "DN")[i], "IQU"[j])
        for k, (azimuth, colour) in enumerate(zip(AZIMUTHS, COLOURS)):
            axes.plot(
                cosines, values[:, azimuth // 30], color=colour, lw=1, label=f"φ = {azimuth}°"
            )
            axes.plot(COSINES, ours[i, k, :, j], "o", color=colour, ms=4)
        axes.set(title=f"{'IQU'[j]}, {('leaving the top', 'at the floor')[i]}", xlabel="μ" * i)
    figure.axes[0].legend(frameon=False)
    figure.suptitle(
        "τ = {}, floor albedo {}, μ₀ = {}: tables (lines) and Amplux (dots)".format(*case)
    )
    return figure


@pytest.mark.validation
def test_nine_atmospheres_have_the_stokes_parameters_of_the_tables(reference_data, kept, publish):
    limit, rows, runs = threshold(3 * len(CASES) * len(VIEWS)), [], {}
    for case in CASES:
        value, error = runs[case] = kept(f"natraj{case}", lambda case=case: simulate(*case, 5e5))
        exact = tabulated(reference_data, case)
        misses, score = np.abs(value - exact) / exact[:, :1], scores(value, error, exact).max()
        noise = (error / exact[:, :1]).max()
        rows.append(
            [
                *(f"{x:g}" for x in case),
                *map(percent, misses.max(axis=0)),
                percent(noise),
                f"{score:.1f}σ",
                verdict(noise <= BOUND and score < limit),
            ]
        )
    header = ["τ", "Floor albedo", "μ₀", "I", "Q", "U", "Largest error", "Worst miss", "Verdict"]
    caption = f"The largest differences over {len(VIEWS)} directions, as shares of I:"
    publish(
        "natraj", Table(caption, header, rows), draw(reference_data, CASES[4], runs[CASES[4]][0])
    )
    assert [row for row in rows if row[-1] != verdict(True)] == []
