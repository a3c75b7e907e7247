"""The disks of Pascucci et al. (2004), against RADICAL and the curves that TORUS is tested on."""

from dataclasses import replace

import numpy as np
import pytest
import second_opinion
from comparison import Panel, disk_temperature, draw, percent, spectrum

from bench.dust.cases import pascucci
from bench.dust.model import SOLAR_RADIUS
from bench.report import Table, verdict
from bench.sections.dust import with_wide_bins
from bench.skirt.dust_parameters import Options

DEPTHS = (0.1, 1, 10, 100)
COLUMNS = [(d, i) for d in DEPTHS for i in (12.5, 42.5, 77.5) if d == 100 or i != 42.5]
TEMPERATURE, WORST, MEDIAN = 0.05, 0.15, 0.05
RIM = 1.2  # AU; within it RADICAL's temperatures are in doubt, and ours are held to SKIRT's


def spectra(data, depth, outcome):
    model = pascucci(data, depth)
    radical = np.loadtxt(data / "pascucci04/sed_radical.dat")[:, 1:] * 1e-7
    for i, inclination in enumerate(model.inclinations):
        if (depth, inclination) in COLUMNS:
            references = {"RADICAL": radical[:, COLUMNS.index((depth, inclination))]}
            if depth == 100 and inclination != 42.5:
                flux = np.loadtxt(data / f"pascucci04/sed100_{10 * inclination:.0f}.dat")[:, 1]
                references["TORUS"] = flux * 4 * np.pi * SOLAR_RADIUS**2
            sed = outcome.total[i], outcome.error[i]
            yield spectrum(f"{inclination}°", model.bins.centers, *sed, references)


def temperatures(data, outcome):
    """The two cuts along the radius, and the two in latitude, at τ = 100."""
    disk = pascucci(data, 100).shape
    radii, *radial = np.loadtxt(data / "pascucci04/temperature_radial_tau100_radical.dat").T
    angles, *polar = np.loadtxt(data / "pascucci04/temperature_polar_tau100_radical.dat").T
    radii, latitudes = radii / 100, np.pi / 2 - angles
    cuts = [
        (f"latitude {np.degrees(angle):.1f}°", radii / disk.radii[0], (radii, angle), theirs)
        for angle, theirs in zip(latitudes[::-1], radial)
    ] + [
        (f"r = {radius / disk.radii[0]:.2f} AU", np.degrees(latitudes), (radius, latitudes), theirs)
        for radius, theirs in zip((2.7720e11, 3.1359e11), polar)
    ]
    return [
        disk_temperature(label, x, disk, outcome, place, {"RADICAL": theirs})
        for label, x, place, theirs in cuts
    ]


def test_the_disk_has_its_published_mass(reference_data):
    disk = pascucci(reference_data, 1).shape
    assert disk.mass() == pytest.approx(1.114e-6 * 1.989e30, rel=1e-3)
    assert (disk.density() * disk.grid().volumes).sum() == pytest.approx(disk.mass(), rel=2e-3)


def test_a_short_run_of_a_disk_has_radicals_spectra(reference_data):
    outcome = pascucci(reference_data, 10).solve(5e4, 1e5)
    assert outcome.converged
    for curve in spectra(reference_data, 10, outcome):
        curve.assert_within(WORST, quick=True)
        assert curve.median() < MEDIAN


def full_run(solved, data, depth):
    return solved(f"pascucci{depth}", pascucci(data, depth), 1e6, 1e5, 0.015, 3e5)


@pytest.mark.validation
def test_four_disks_have_the_published_spectra_and_temperatures(reference_data, solved, publish):
    rows, panels = [], []

    def add_row(quantity, curve, name, passed):
        found = map(percent, (curve.worst(name), curve.median(name), curve.noise()))
        rows.append([str(depth), f"{quantity} {curve.label}", name, *found, passed])

    for depth in DEPTHS:
        outcome = full_run(solved, reference_data, depth)
        assert outcome.converged
        curves = list(spectra(reference_data, depth, outcome))
        panels.append(Panel(f"τ = {depth}", "Wavelength (µm)", "4π d² λ F_λ (W)", curves, WORST))
        for curve in curves:
            names = list(curve.references)
            passed = any(curve.worst(n) <= WORST and curve.median(n) <= MEDIAN for n in names)
            for name in names:
                add_row("SED at", curve, name, verdict(passed) if name == names[0] else "")
    assert verdict(False) not in [row[-1] for row in rows], rows
    cuts = temperatures(reference_data, outcome)
    for curve in cuts:
        add_row("T at", curve, "RADICAL", verdict(curve.worst() <= TEMPERATURE))
    panels.append(Panel("τ = 100", "r (AU)", "Temperature (K)", cuts[:2], TEMPERATURE))
    panels.append(
        Panel("τ = 100", "Latitude (°)", "Temperature (K)", cuts[2:], TEMPERATURE, "linear")
    )
    header = ["τ", "Quantity", "Against", "Largest", "Median", "Noise", "Verdict"]
    table = Table("The differences from the references:", header, rows)
    publish("pascucci", table, draw(panels, 3))
    for curve in [cut.only(cut.x > RIM) for cut in cuts[:2]] + cuts[2:]:
        curve.assert_within(TEMPERATURE)


@pytest.mark.validation
def test_the_temperatures_behind_the_rim_are_skirts(reference_data, solved, skirt, publish):
    model = replace(pascucci(reference_data, 100), inclinations=(12.5,))
    theirs = skirt("pascucci100", model, 1e5, Options(emitted=0.01, iterations=5, iterated=0.5))
    ours, theirs = (
        (cut := temperatures(reference_data, outcome)[0]).only(cut.x <= RIM)
        for outcome in (full_run(solved, reference_data, 100), theirs)
    )
    found = second_opinion.rows("T, τ = 100", "AU", ours, theirs.value, theirs.error, TEMPERATURE)
    second_opinion.conclude(publish, "pascucci", "RADICAL", found)


@pytest.mark.validation
def test_the_spectra_that_are_raced_are_skirts_in_long_runs(reference_data, kept, skirt, publish):
    model = with_wide_bins(pascucci(reference_data, 100))
    ours = kept("pascucci-raced", lambda: model.solve(1e6, 5e5))
    theirs = skirt("pascucci-raced", model, 2e5, Options(iterations=3, emitted=2.5))
    rows = []
    for i, inclination in enumerate(model.inclinations):
        error = np.hypot(ours.error[i], theirs.error[i])
        references = {"SKIRT": theirs.total[i]}
        curve = spectrum(f"{inclination}°", model.bins.centers, ours.total[i], error, references)
        ratio = f"{1 + curve.misses().mean():.3f}"
        rows.append(
            [curve.label, ratio, *map(percent, (curve.worst(), curve.median(), curve.noise()))]
        )
        curve.assert_within(MEDIAN, quick=True)
    header = ["View", "Mean ratio", "Largest difference", "Median", "Noise"]
    publish("pascucci-raced", Table("Amplux's spectra against SKIRT's:", header, rows))
