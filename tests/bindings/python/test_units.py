"""A quantity means the same as its number in SI units, and no unit is ever dropped."""

import pickle

import astropy.units
import numpy as np
import pytest
import unyt
from astropy.table import Column
from astropy.utils.masked import Masked

import amplux

AU = 1.495978707e11
PACKAGES = {
    "astropy": lambda value, unit: astropy.units.Quantity(value, unit),
    "unyt": lambda value, unit: np.asarray(value) * unyt.Unit(unit),
}


@pytest.fixture(params=PACKAGES)
def q(request):
    return PACKAGES[request.param]


def model(given):
    """Every physical input of a simulation, each from its number in a unit and that unit in SI."""
    cm = "cm", 1e-2
    micron, gram, erg_s = ("um", 1e-6), ("g", 1e-3), ("erg/s", 1e-7)
    opacity, density, degree = ("cm**2/g", 0.1), ("g/cm**3", 1e3), ("deg", np.pi / 180)
    edges = np.linspace(-1, 1, 4)
    grid = amplux.CartesianGrid(edges, edges, edges)
    sim = amplux.Simulation(
        grid,
        wavelengths=given([1, 2, 4], *micron),
        length_unit=given(200, *cm),
        speed_of_light=given(3, "km/s", 1e3),
    )
    in_grid_unit = "cm", 1e-2 / 2
    sim.set_medium(given(1e-3, "1/cm", 200), given(2e-3, "1/cm", 200), given(30, "percent", 0.01))
    table = given([0.5, 5], *micron), given([1, 2], *opacity), given(3, *opacity)
    mueller = {"angles": given([0, 180], *degree), "matrix": np.ones((2, 2, 4)) * [1, 0, 1, 0]}
    torus = amplux.Torus(
        given(20, *in_grid_unit), given(180, *in_grid_unit), 0, 1, given(40, *degree)
    )
    rho = torus.density(grid, mass=given(900, *gram), length_unit=given(200, *cm))
    sim.add_dust(amplux.Dust(*table, **mueller), rho)
    grains = given([0.1, 0.2], *micron), given(3, *density), given([8, 1], "1/um", 1)
    sim.add_dust(amplux.Dust.from_mie(table[0], 1.5, 0.1, *grains), given(1e-7, *density))
    sim.set_dust_temperature(given(0.2, "kK", 1e3))
    line = amplux.Line(given(1500, "nm", 1e-9))
    place = given([10, 20, 30], *in_grid_unit)
    sim.add_point_source(place, given(1e7, *erg_s), amplux.Blackbody(given(2, "kK", 1e3)))
    sim.add_star(place, given(15, *in_grid_unit), given(2e7, *erg_s), line)
    sim.add_beam_source(place, given([1, 2, 2], *cm), given(1e7, *erg_s), line)
    sim.add_volume_source(given(1e6, *erg_s), amplux.TabulatedSpectrum(table[0], [1, 2]))
    sim.add_parallel_source((0, 0, 1), given(50, "erg/(s*cm**2)", 1e-3), line)
    sim.add_background(given(5, "erg/(s*cm**2*sr)", 1e-3), line)
    sim.add_camera("view", (1, 1, 1), None, place, given([500, 400], *in_grid_unit), pixels=3)
    result = sim.run(500, max_seconds=given(10, "min", 60))
    sed = result.sed("view", distance=given(2, "km", 1e3))
    return [result.budget.emitted, *sed.value, *np.abs(result.force.value).sum(axis=(0, 1, 2))]


def test_a_model_in_quantities_is_the_model_in_si_numbers(q):
    plain = model(lambda value, unit, size: np.multiply(value, size))
    np.testing.assert_allclose(model(lambda value, unit, size: q(value, unit)), plain, rtol=1e-4)


def test_a_grid_made_from_quantities_is_in_metres(q):
    grid = amplux.SphericalGrid(q([1, 2], "km"), q([0, 90, 180], "deg"), q([0, 360], "deg"))
    assert [edges[-1] for edges in grid.edges] == [2000, np.pi, 2 * np.pi]
    assert pickle.loads(pickle.dumps(grid)).length_unit == amplux.Simulation(grid).length_unit == 1
    plummer, plain = amplux.Plummer(1), amplux.SphericalGrid([1, 2])
    for contradiction in (
        lambda: amplux.Simulation(grid, length_unit=q(1, "km")),
        lambda: plummer.density(grid, mass=1, length_unit=1000),
        lambda: setattr(amplux.Simulation(plain, length_unit=1000), "grid", grid),
    ):
        with pytest.raises(amplux.InvalidInputError, match=r"length_unit is 1000 m.*metres"):
            contradiction()


def test_every_kind_of_grid_takes_quantities(q):
    lower, upper, middle = q([[0, 0, 0]], "km"), q([[1, 2, 4]], "km"), q([[500, 1e3, 2e3]], "m")
    for grid in (
        amplux.CartesianGrid(q([0, 1], "km"), q([0, 2e3], "m"), [0, q(1, "km"), q(4e5, "cm")]),
        amplux.CylindricalGrid(q([0, 2], "km"), q([0, 2], "km"), q([0, 2], "rad")),
        amplux.BlockGrid(lower, upper, 2),
        amplux.PatchGrid(lower, upper, [(1, 2, 3)]),
        amplux.OctreeGrid(middle, upper),
        amplux.OctreeGrid.from_particles(middle, (0, 0, 0), upper[0]),
        amplux.VoronoiGrid(middle, (0, 0, 0), upper[0]),
    ):
        assert (grid.volumes.sum(), grid.length_unit) == (pytest.approx(8e9), 1)


def test_particles_in_quantities_give_kilograms_per_cubic_metre(q):
    grid = amplux.CartesianGrid([-1, 1], [-1, 1], [-1, 1])
    particle = q([[0, 0, 500]], "m"), q(8, "g"), q(100, "m")
    assert grid.deposit(*particle, length_unit=q(1, "km")).item() * 1e12 == pytest.approx(1)
    assert grid.resample(grid, q(1, "g/cm**3")).item() == pytest.approx(1000)


def test_a_density_and_an_opacity_in_quantities_give_the_optical_depth(q):
    sim = amplux.Simulation(amplux.CartesianGrid([0, 2], [0, 1], [0, 1]), length_unit=q(5, "cm"))
    sim.add_beam_source((0, 0.5, 0.5), (1, 0, 0))
    for opacity, density in [(q(3, "cm**2/g"), q(0.1, "g/cm**3")), (0.3, q(0.1, "g/cm**3"))]:
        sim.set_medium(opacity, density=density)
        assert sim.run(10).budget.escaped.value == pytest.approx(np.exp(-3), rel=1e-5)


def test_joined_patches_keep_their_unit(q):
    grid = amplux.PatchGrid([(0, 0, 0), (1, 0, 0)], [(1, 1, 1), (2, 1, 1)], [(1, 1, 1)] * 2)
    assert grid.join([q(1, "g"), q(2, "kg")]).to_value("kg") == pytest.approx([1e-3, 2])


def test_a_spectrum_per_frequency_is_converted(q):
    spectrum = amplux.TabulatedSpectrum(q([1, 2], "um"), q([3, 3], "Jy"))
    assert spectrum.values[0] / spectrum.values[1] == pytest.approx(4)
    with pytest.raises(amplux.InvalidInputError, match=r"values is in.*per wavelength"):
        amplux.TabulatedSpectrum([1, 2], q([3, 3], "W/m**2"))


def test_less_usual_quantities_are_converted_too():
    u = astropy.units
    for celsius in (26.85 * u.deg_C, unyt.unyt_quantity(26.85, "degC")):
        assert amplux.Blackbody(celsius).temperature == pytest.approx(300)
    for length in (u.au, unyt.Unit("AU"), np.float32(1) * u.au, u.Dex(0, u.dex(u.au))):
        assert amplux.Line(length).wavelength == pytest.approx(AU)
    assert amplux.SphericalGrid(Column([1, 2], unit="km")).edges[0].tolist() == [1000, 2000]
    sim = amplux.Simulation(amplux.SphericalGrid([0, 1]))
    sim.add_volume_source(np.float32([1e13]) * u.Lsun)  # too many watts for single precision
    assert sim.run(10).budget.emitted == pytest.approx(3.828e39)


@pytest.mark.parametrize(
    ("name", "expected", "call"),
    [
        ("x_edges", "length", lambda sim, t: amplux.CartesianGrid([0, t], [0, 1], [0, 1])),
        ("theta_edges", "angle", lambda sim, t: amplux.SphericalGrid([0, 1], [0, t])),
        ("length_unit", "length", lambda sim, t: amplux.Simulation(sim.grid, length_unit=t)),
        ("wavelengths", "length", lambda sim, t: amplux.Simulation(sim.grid, wavelengths=[t, t])),
        ("floor_albedo", "pure number", lambda sim, t: setattr(sim, "floor_albedo", t)),
        ("absorption", "inverse length", lambda sim, t: sim.set_medium(t)),
        ("asymmetry", "pure number", lambda sim, t: sim.set_medium(asymmetry=t)),
        ("scattering", "area per mass", lambda sim, t: sim.set_medium(0, t, density=1)),
        ("position", "length", lambda sim, t: sim.add_point_source((0, 0, t))),
        ("direction", "pure number", lambda sim, t: sim.add_parallel_source((0, 0, t))),
        ("luminosity", "power", lambda sim, t: sim.add_volume_source(t)),
        ("intensity", "solid angle", lambda sim, t: sim.add_background(t)),
        ("pixels", "pure number", lambda sim, t: sim.add_camera("c", (1, 0, 0), pixels=t)),
        ("histories", "whole number", lambda sim, t: sim.run(t)),
        ("temperature", "temperature", lambda sim, t: amplux.Blackbody(t)),
        ("absorption", "area per mass", lambda sim, t: amplux.Dust([1, 2], t, 1)),
        ("power", "pure number", lambda sim, t: amplux.Shell(1, 2, t)),
        ("mass", "mass", lambda sim, t: amplux.Plummer(1).density(sim.grid, mass=t)),
        ("masses", "mass", lambda sim, t: sim.grid.deposit([(1, 1, 1)], t, 1)),
        ("out", "plain array", lambda sim, t: sim.run(1).budget.escaped.fetch(out=t)),
    ],
)
def test_a_wrong_dimension_is_refused_by_name(name, expected, call, sim, q):
    with pytest.raises(amplux.InvalidInputError, match=f"^{name}.*expected.*{expected}"):
        call(sim, q(1.0, "s"))


def test_plain_numbers_among_quantities_are_refused(q, sim):
    with pytest.raises(amplux.InvalidInputError, match=r"position\[2\] has no unit"):
        sim.add_point_source((q(1, "m"), 0, 1))
    with pytest.raises(amplux.InvalidInputError, match="z_edges has no unit, but r_edges has"):
        amplux.CylindricalGrid(q([0, 1], "km"), [0, 1])
    with pytest.raises(amplux.InvalidInputError, match="outer_radius has no unit"):
        amplux.Shell(q(1, "km"), 5000)


def test_a_mask_or_the_unit_of_another_package_is_not_dropped(sim):
    class Foreign(np.ndarray):
        units = "furlong"

    with pytest.raises(amplux.InvalidInputError, match="position has the unit 'furlong'"):
        sim.add_point_source(np.ones(3).view(Foreign))
    with pytest.raises(amplux.InvalidInputError, match="position has masked"):
        sim.add_point_source(Masked([1, 2, 3] * astropy.units.m, mask=[False, True, False]))


def test_no_optional_package_is_imported(run_python):
    code = "import sys; sim.run(10); print({'astropy', 'unyt', 'yt', 'mpi4py'} & set(sys.modules))"
    assert run_python(code) == "set()"
