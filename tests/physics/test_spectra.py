"""Wavelengths, and dust that absorbs and scatters."""

import numpy as np
import pytest
from agreement import assert_agrees, assert_budget_closes, assert_tally
from dusts import BINS, MICRON, SIGMA, blackbody, cube, mean_over_bins, planck, power_law, watch
from grids import FULLEST, mesh

import amplux

GROUPS = 5e-4  # what the width of a group of wavelength may cost, at optical depths up to 3
WIDTHS = np.diff(BINS)


def lamp(spectrum, grid=None, **options):
    sim = amplux.Simulation(cube() if grid is None else grid, wavelengths=BINS, **options)
    sim.add_point_source((0, 0, 0), 2.0, spectrum=spectrum)
    watch(sim, pixels=(3, 3))
    return sim


def test_a_bare_star_has_plancks_spectrum_at_any_distance():
    result = lamp(amplux.Blackbody(3000), length_unit=5.0).run(100)
    exact = 2 * blackbody(3000) / (4 * np.pi)
    np.testing.assert_allclose(result.sed("a", distance=7).value, exact / 49, rtol=1e-8)
    np.testing.assert_allclose(result.image("a").value[:, 1, 1] * (20 / 3) ** 2, exact, rtol=1e-8)
    assert not result.sed("a").error.any()
    assert result.budget.emitted == pytest.approx(4 * np.pi * exact @ WIDTHS, rel=1e-8)


@pytest.mark.parametrize(("absorption", "albedo"), [(0.2, 0.5), (-0.3, 0)])
def test_direct_light_is_dimmed_or_amplified_by_every_medium_at_its_own_wavelength(
    absorption, albedo
):
    sim = lamp(amplux.Blackbody(3000))
    sim.set_medium(0.25, 0)
    sim.add_dust(power_law(1, absorption), density=1.0)
    sim.add_dust(power_law(0.5, 0.2 * (1 - albedo), 0.2 * albedo), density=2.0)

    def transmission(w):
        return np.exp(-0.25 - absorption * MICRON / w - 0.4 * (MICRON / w) ** 0.5)

    direct = sim.run(100, fields=False).sed("a", "direct").value
    np.testing.assert_allclose(direct, blackbody(3000, transmission) / (2 * np.pi), rtol=GROUPS)


@pytest.mark.parametrize("biasing", [True, False])
def test_a_tabulated_spectrum_escapes_as_it_was_given(biasing):
    at, values = np.array([3e3, 200, 40, 0.05]) * MICRON, [0, 1, 3, 0.5]
    sim = lamp(amplux.TabulatedSpectrum(at, values), wavelength_biasing=biasing)
    sim.add_point_source((0, 0, 30), 2.0, spectrum=amplux.TabulatedSpectrum(at, values))
    fine = np.union1d(BINS, at)
    below = np.interp(fine, at[::-1], values[::-1], right=0)
    summed = np.append(0, np.cumsum(np.diff(fine) * (below[1:] + below[:-1]) / 2))
    exact = 4 * np.diff(np.interp(BINS, fine, summed)) / summed[-1] / WIDTHS
    assert_tally(sim.run(2e5, fields=False).escaped_spectrum, exact, within=0.1)


def test_biasing_gives_the_faintest_bin_an_error_like_the_brightest():
    errors = lamp(amplux.Blackbody(3000)).run(2e4).escaped_spectrum.relative_error
    assert errors.max() < 4 * errors.min()


def scattering_ball(grid, line, **options):
    """The same medium as a grey one, or as a grey part and two kinds of dust at one wavelength."""
    sim = amplux.Simulation(grid, wavelengths=[1e-6, 3e-6] if line else None, **options)
    gain = -0.1 if options.get("life_cycle") != "analog" else 0.1
    if line:
        sim.set_medium(0.3, 0.2, 0.4)
        sim.add_dust(power_law(1, 4 * gain, 1.0, 0.4), density=0.5)
        sim.add_dust(power_law(2, 0.0, 2.0, 0.4), density=1.5)
    else:
        sim.set_medium(0.3 + gain, 0.2 + 0.25 + 0.75, 0.4)
    spectrum = amplux.Line(2e-6) if line else None
    sim.add_point_source((0.1, 0.2, 0.3), spectrum=spectrum)
    sim.add_volume_source(0.1 * grid.volumes, spectrum=spectrum)
    watch(sim, direction=(1, 2, 3), pixels=(2, 2))
    return sim


@pytest.mark.parametrize(
    ("kind", "options"),
    [(kind, {}) for kind in FULLEST]
    + [
        ("cartesian", {"life_cycle": c, "forced_scattering": c == "split"})
        for c in ("split", "analog")
    ],
)
def test_a_line_in_several_media_is_monochromatic_light_in_their_sum(kind, options):
    grid = mesh(kind).grid
    line = scattering_ball(grid, True, **options).run(2e4)
    grey = scattering_ball(grid, False, seed=2, **options).run(2e4)
    batches = min(line.batches, grey.batches)
    for name, width in [("mean_intensity", 2e-6), ("absorbed", 2e-6), ("heating", 1), ("force", 1)]:
        ours, theirs = getattr(line, name), getattr(grey, name)
        # A cell that few packets crossed has no error to go by.
        known = np.broadcast_to(
            (grid.volumes > 0.01).reshape(grid.shape + (1,) * (name == "force")), theirs.value.shape
        )
        value, error = (width * x.reshape(known.shape)[known] for x in (ours.value, ours.error))
        error = np.hypot(error, theirs.error[known])
        assert_agrees(value, error, theirs.value[known], batches=batches, within=0.5)
    ours, theirs = line.image("a"), grey.image("a")
    assert_agrees(2e-6 * ours.value[0], np.hypot(2e-6 * ours.error[0], theirs.error), theirs.value)
    assert line.sed("a").value == pytest.approx(4 * ours.value.sum(), rel=1e-9)
    assert_budget_closes(line)


def test_two_kinds_of_dust_each_scatter_by_their_own_law():
    sim = amplux.Simulation(cube(), wavelengths=[1e-6, 3e-6])
    sim.add_dust(power_law(0, 0, 1e-6, 0.6), density=1.0)
    sim.add_dust(power_law(0, 0, 1e-6, -0.3), density=3.0)
    sim.add_beam_source((0, 0, -2), (0, 0, 1), spectrum=amplux.Line(2e-6))
    watch(sim, direction=(0.6, 0, 0.8))
    phase = sum(n * (1 - g * g) / (1 + g * g - 1.6 * g) ** 1.5 for n, g in [(1, 0.6), (3, -0.3)])
    result = sim.run(2e4)
    assert_tally(result.sed("a"), 2e-6 * phase / (4 * np.pi) / 2e-6, slack=2e-5)
    push = 2e-6 * (0.4 + 3 * 1.3) / 299792458
    assert result.force.value[0, 0, 0, 2] == pytest.approx(push, rel=1e-4)


def test_dust_at_a_given_temperature_shines_by_kirchhoffs_law():
    sim = amplux.Simulation(cube(2), wavelengths=BINS, length_unit=2.0)
    sim.add_dust(power_law(1, 10.0), density=1.0)
    sim.set_dust_temperature(400.0)
    watch(sim, width=2.0)
    result = sim.run(1e5, fields=False)
    exact = mean_over_bins(lambda w: planck(w, 400) * -np.expm1(-40 * MICRON / w))
    bright = exact * BINS[1:] > 1e-6 * (exact * BINS[1:]).max()
    image = result.image("a", "dust")
    assert_agrees(image.value[bright, 0, 0], image.error[bright, 0, 0], exact[bright], slack=GROUPS)
    assert not result.image("a", "direct").value.any()
    thin = mean_over_bins(lambda w: 4 * np.pi * 64 * 10 * MICRON / w * planck(w, 400)) @ WIDTHS
    assert result.budget.emitted == pytest.approx(thin, rel=1e-4)
    assert_budget_closes(result)


def test_dust_in_a_bath_of_its_own_temperature_cannot_be_seen():
    sim = amplux.Simulation(cube(2), wavelengths=BINS[4:])
    sim.add_dust(power_law(1, 20.0, 30.0, 0.5), density=1.0)
    sim.set_dust_temperature(100.0)
    sim.add_background(SIGMA * 100**4 / np.pi, spectrum=amplux.Blackbody(100))
    watch(sim, direction=(1, 2, 3), pixels=(2, 1))
    result = sim.run(1e5)
    exact = mean_over_bins(lambda w: planck(w, 100), BINS[4:])
    assert_tally(result.image("a"), exact[:, None, None], slack=GROUPS)
    assert_tally(
        result.mean_intensity, exact[:, None, None, None], batches=result.batches, slack=GROUPS
    )
    parts = sum(result.image("a", part).value for part in ("direct", "scattered", "dust"))
    np.testing.assert_allclose(parts, result.image("a").value, rtol=1e-9)


def test_gain_in_one_narrow_line_decides_criticality():
    def ball(gain):
        sim = amplux.Simulation(amplux.SphericalGrid([0, 1]), wavelengths=BINS)
        at = np.array([0.1, 9.9, 10, 10.1, 10.2, 1e4]) * MICRON
        sim.add_dust(amplux.Dust(at, [1, 1, -gain, -gain, 1, 1], 1.3 * 2.4248), density=1.0)
        sim.add_point_source((0, 0, 0), spectrum=amplux.Blackbody(3000))
        return sim

    # The critical sphere of Sood, Forster & Parsons, with four fifths of its gain.
    grey = amplux.Simulation(amplux.SphericalGrid([0, 1]))
    grey.set_medium(-0.58, 1.3 * 2.4248)
    ours, theirs = ball(0.58).estimate_multiplication(), grey.estimate_multiplication()
    assert_agrees(ours.value, np.hypot(ours.error, theirs.error), theirs.value, batches=8)
    with pytest.raises(amplux.SupercriticalError, match=r"wavelength near 1\.0\d*e-05 m"):
        ball(1.2).run(100)


def test_fields_by_wavelength_are_kept_on_a_large_grid_only_if_asked_for():
    sim = amplux.Simulation(cube(40), wavelengths=BINS)
    sim.set_medium(1.0, 0)
    sim.add_point_source((0, 0, 0), spectrum=amplux.Blackbody(3000))
    result = sim.run(1000)
    assert result.heating.value.sum() == pytest.approx(result.budget.absorbed.value, rel=1e-5)
    with pytest.raises(amplux.InvalidInputError, match="did not keep"):
        _ = result.mean_intensity.value
    assert sim.run(1000, fields="mean_intensity").mean_intensity.value.shape == (10, 40, 40, 40)


@pytest.mark.parametrize(
    ("act", "message"),
    [
        (
            lambda s: s.add_dust(amplux.Dust([1e-6, 1], 1, 0), density=1),
            "1e-07 m is outside .* dust 0",
        ),
        (
            lambda s: s.add_point_source((0, 0, 0), spectrum=amplux.Line(1)),
            "line at 1 m.* no power",
        ),
        (lambda s: s.add_background(1, spectrum=amplux.Blackbody(1e-3)), "0.001 K.* no power"),
        (lambda s: s.add_point_source((0, 0, 0)), "spectrum is missing"),
        (lambda s: s.set_dust_temperature(10), "no dust"),
    ],
)
def test_what_does_not_go_with_the_wavelengths_is_refused(act, message):
    with pytest.raises(amplux.InvalidInputError, match=message):
        act(amplux.Simulation(cube(), wavelengths=BINS))
