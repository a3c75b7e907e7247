"""The eight spherical shells of Ivezić et al. (1997), against DUSTY."""

import itertools

import feautrier
import numpy as np
import pytest
import second_opinion
from comparison import Curve, Panel, draw, percent, spectrum
from scipy.interpolate import CubicSpline

import amplux
from bench.dust.model import MICRON, Bins, DustModel, Star, bright, power_law
from bench.dust.shapes import Shell, graded
from bench.report import Table, verdict
from bench.skirt.dust_parameters import Options

DEPTHS = (1, 10, 100, 1000)
# DUSTY's radii of the inner edge, in metres, at which the dust has 800 K.
INNER = {0: (3.12e12, 3.12e12, 3.18e12, 3.49e12), 2: (3.36e12, 4.20e12, 6.45e12, 1.68e13)}
LUMINOSITY = 1e4 * 3.826e26
CASES = list(itertools.product(INNER, DEPTHS))
# Shells whose spectra miss DUSTY's, with the packets and iterations of each of SKIRT's runs.
DOUBTED = {(0, 1): (2e5, 1), (0, 10): (3e5, 4), (0, 1000): (5e4, 200), (2, 100): (1e5, 120)}
# Those whose spectra Feautrier's method shows to be wrong in DUSTY's runs by more than the bound.
WRONG = [*DOUBTED, (2, 1000)]


def bounds(depth):
    """For the temperature and for the spectrum."""
    return (0.01, 0.03) if depth <= 10 else (0.05, 0.1)


def dusty_spectrum(data, power, depth):
    """Wavelengths, and λ L_λ / L where that is bright enough."""
    path = data / f"ivezic97/sed_p{power}_tau{depth}.dat"
    microns, shares = np.loadtxt(path, skiprows=6, usecols=(0, 1)).T
    return microns[bright(shares)] * MICRON, shares[bright(shares)]


def shell(data, power, depth):
    microns = np.array([0.1, 1, 36000])
    q = np.minimum(1 / microns, 1)
    dust = amplux.Dust(microns * MICRON, q, q**4, phase_function="isotropic")
    inner = INNER[power][DEPTHS.index(depth)]
    per_radius = depth / {0: 999, 2: 0.999}[power]  # the extinction at the inner edge, at 1 µm
    radii = graded(1, 1000, min(0.05 / per_radius, 0.005), growth=1.15, relative=0.06, widest=20)
    bins = Bins(dusty_spectrum(data, power, depth)[0], narrow=True)
    shape = Shell(inner * radii, per_radius / (2 * inner), power)
    return DustModel(shape, dust, Star(2500, LUMINOSITY), (90,), bins)


def by_feautrier(data, power, depth):
    """Radii over the inner one, their temperatures, and λ L_λ / L at DUSTY's wavelengths."""
    model = shell(data, power, depth)
    inner = model.shape.radii[0]
    unit = model.shape.rho * inner
    radii = graded(1, 1000, min(0.05 / unit, 0.01), 1.2, 0.1, widest=np.inf if power else 20)
    if power == 0:
        radii = np.append(radii[radii < 890], 1000 - graded(0, 100, 2, 1.3, np.inf, 20)[::-1])
    wavelengths = np.union1d(np.geomspace(0.1, 1, 16), np.geomspace(1, 36000, 85)) * MICRON
    q = np.minimum(MICRON / wavelengths, 1)
    star = model.star.spectrum(wavelengths) / inner**2
    temperatures, shares, doubt = feautrier.extrapolated(
        radii, power, wavelengths, unit * q, unit * q**4, star
    )
    assert (doubt / shares)[bright(shares)].max() < bounds(depth)[1] / 10
    shares = shares * inner**2 / LUMINOSITY
    assert np.trapezoid(shares, np.log(wavelengths)) == pytest.approx(1, abs=1e-3)
    lit = shares > 1e-8
    smooth = CubicSpline(np.log(wavelengths[lit]), np.log(shares[lit]))
    return radii, temperatures, np.exp(smooth(np.log(model.bins.centers)))


def curves(data, power, depth, outcome):
    """The temperature and the spectrum."""
    radii = shell(data, power, depth).shape.radii
    y, theirs = np.loadtxt(data / f"ivezic97/profile_p{power}_tau{depth}.dat", usecols=(0, -1)).T
    middles = (radii[1:] + radii[:-1]) / (2 * radii[0])
    ours = power_law(y, middles, outcome.temperature)
    error = np.interp(y, middles, outcome.temperature_error)
    wavelengths, shares = dusty_spectrum(data, power, depth)
    sed = outcome.total[0] / LUMINOSITY, outcome.error[0] / LUMINOSITY
    label = f"τ = {depth}"
    return (
        Curve(label, y, ours, error, {"DUSTY": theirs}),
        spectrum(label, wavelengths, *sed, {"DUSTY": shares}),
    )


def test_a_short_run_of_a_shell_has_dustys_temperatures_and_spectrum(reference_data):
    outcome = shell(reference_data, 2, 10).solve(1e5, 1e5)
    assert outcome.converged
    for curve, bound in zip(curves(reference_data, 2, 10, outcome), bounds(10)):
        curve.assert_within(bound, quick=True)


def full_run(solved, data, case):
    heating = 4e4 if case == (2, 1000) else 3e5  # whose histories are 25 times as long
    return solved(f"ivezic{case}", shell(data, *case), heating, 1e5, bounds(case[1])[1] / 6, 5e5)


@pytest.fixture(scope="module")
def beside_feautrier(reference_data, solved, kept):
    """By case, the two curves with that solution as a second reference."""
    found = {}
    for case in CASES:
        outcome = full_run(solved, reference_data, case)
        assert outcome.converged
        radii, temperatures, shares = kept(
            f"ivezic{case}-feautrier", lambda case=case: by_feautrier(reference_data, *case)
        )
        found[case] = temperature, sed = curves(reference_data, *case, outcome)
        temperature.references["Feautrier"] = power_law(temperature.x, radii, temperatures)
        sed.references["Feautrier"] = shares
    return found


@pytest.mark.validation
def test_eight_shells_have_the_temperatures_and_spectra_of_feautriers_method(
    beside_feautrier, publish
):
    rows = []
    for case, pair in beside_feautrier.items():
        cells = [percent(x) for curve in pair for x in (curve.worst("Feautrier"), curve.noise())]
        passed = all(c.worst("Feautrier") <= bound for c, bound in zip(pair, bounds(case[1])))
        rows.append([*map(str, case), *cells, verdict(passed), percent(dustys_fault(pair[1]))])
    header = ["p", "τ", "Temperature", "Noise", "SED", "Noise", "Verdict", "Its SED from DUSTY's"]
    caption = "The largest differences from the solution by Feautrier's method:"
    publish("ivezic-feautrier", Table(caption, header, rows))
    assert [row for row in rows if verdict(True) not in row] == []


def dustys_fault(sed):
    return np.abs(sed.references["Feautrier"] / sed.references["DUSTY"] - 1).max()


@pytest.mark.validation
def test_eight_shells_have_dustys_temperatures_and_spectra_where_those_are_right(
    beside_feautrier, publish
):
    rows, found = [], beside_feautrier
    for case, pair in found.items():
        row, passed = [str(x) for x in case], True
        for curve, bound in zip(pair, bounds(case[1])):
            row += [percent(curve.worst("DUSTY")), percent(curve.noise()), percent(bound)]
            passed &= curve.worst("DUSTY") <= bound
        rows.append([*row, verdict(passed)])
    axes = ("r / r₁", "Temperature (K)"), ("Wavelength (µm)", "λ L_λ / L")
    panels = [
        Panel(f"p = {power}", *axes[i], [found[case][i] for case in CASES if case[0] == power])
        for i in range(2)
        for power in INNER
    ]
    header = ["p", "τ", "Temperature", "Noise", "Bound", "SED", "Noise", "Bound", "Verdict"]
    publish("ivezic", Table("The largest differences from DUSTY:", header, rows), draw(panels, 2))
    for case, (temperature, sed) in found.items():
        temperature.assert_within(bounds(case[1])[0], "DUSTY")
        if case in WRONG:
            assert dustys_fault(sed) > bounds(case[1])[1]
        else:
            sed.assert_within(bounds(case[1])[1], "DUSTY")


@pytest.mark.validation
def test_the_spectra_that_miss_dustys_are_skirts(reference_data, solved, skirt, publish):
    found = []
    for case, (packets, iterations) in DOUBTED.items():
        sed = curves(reference_data, *case, full_run(solved, reference_data, case))[1]
        ours = second_opinion.extremes(sed)
        model = second_opinion.narrowed(shell(reference_data, *case), 90, ours)
        options = Options(stretching=0, iterations=iterations, iterated=0.15, samples=3000)
        theirs = skirt(f"ivezic{case}", model, packets, options)
        shares = theirs.total[0] / LUMINOSITY, theirs.error[0] / LUMINOSITY
        name = "p = {}, τ = {}".format(*case)
        found += second_opinion.rows(name, "µm", ours, *shares, bounds(case[1])[1])
    second_opinion.conclude(publish, "ivezic", "DUSTY", found)
