"""FITS files, as astropy reads them back."""

import pickle
from urllib.parse import unquote

import numpy as np
import pytest
from astropy import units as u
from astropy.coordinates import SkyCoord
from astropy.io import fits
from astropy.wcs import WCS
from astropy.wcs.utils import proj_plane_pixel_area
from hypothesis import example, given, settings
from hypothesis import strategies as st

import amplux

pytestmark = pytest.mark.filterwarnings("error")

REST = 2.6e-3
BINS = {
    "WAVE": np.linspace(1e-6, 3e-6, 6),
    "WAVE-LOG": np.geomspace(1e-7, 1e-3, 6),
    "WAVE-TAB": np.array([1e-6, 1.1e-6, 1.5e-6, 2.9e-6, 3e-6, 7e-6]),
}
CHANNELS = {"VOPT": np.linspace(-20, 30, 6), "VOPT-TAB": np.array([-9e3, -2e3, 0, 1e3, 2e3, 5e3])}


def lamp(wavelengths=None, name="side"):
    """2 W, seen from +x at 3 au to the right (+y) of the centre and 0.75 au below it."""
    grid = amplux.CartesianGrid([-9, 9], [-9, 9], [-9, 9])
    sim = amplux.Simulation(grid, wavelengths=wavelengths, length_unit=u.au, threads=1)
    line = None if wavelengths is None else amplux.Line(wavelengths[3:5].mean())
    sim.add_point_source((0, 4, 1.25), 2.0, line)
    sim.add_camera(name, (1, 0, 0), center=(0, 1, 2), field_of_view=(16, 3), pixels=(8, 6))
    return sim.run(16, fields=False)


@pytest.fixture
def write(tmp_path):
    def write(result, *arguments, file="out.fits", **options):
        result.write_fits(tmp_path / file, *arguments, **options)
        with fits.open(tmp_path / file, memmap=False, lazy_load_hdus=False) as hdus:
            hdus.verify("exception")
            for hdu in hdus:
                assert hdu.data is not None
        return hdus

    return write


def brightest(hdus):
    """The coordinates of the primary image, and its brightest pixel in their order."""
    image = hdus[0].data
    return WCS(hdus[0].header, hdus), np.unravel_index(image.argmax(), image.shape)[::-1]


def total(hdu):
    return hdu.data.sum() * u.Unit(hdu.header["BUNIT"], format="fits")


def test_without_a_distance_a_source_lies_at_its_offset_in_metres(write):
    hdus = write(lamp())
    wcs, pixel = brightest(hdus)
    assert [x.to_value(u.au) for x in wcs.pixel_to_world(*pixel)] == pytest.approx([3, -0.75])
    power = total(hdus[0]) * np.linalg.det(wcs.pixel_scale_matrix) * u.m**2 * 4 * np.pi * u.sr
    assert power.to_value(u.W) == pytest.approx(2)


@pytest.mark.parametrize(
    ("given", "centre"),
    [
        (None, SkyCoord(0, 0, unit="deg")),
        ((-0.5, 1.1), SkyCoord(-0.5, 1.1, unit="rad")),
        ((4.5 * u.hourangle, -26 * u.deg), SkyCoord(67.5, -26, unit="deg")),
        ((1, np.pi / 2), SkyCoord(1, np.pi / 2, unit="rad")),
        (SkyCoord(10, 20, unit="deg", frame="galactic"),) * 2,
    ],
)
def test_on_the_sky_up_is_north_and_right_is_west(given, centre, write):
    hdus = write(lamp(), distance=100 * u.pc, sky_position=given)
    wcs, pixel = brightest(hdus)
    east, north = centre.icrs.spherical_offsets_to(wcs.pixel_to_world(*pixel))
    assert [east.mas, north.mas] == pytest.approx([-30, -7.5], rel=1e-6)
    flux = total(hdus[0]) * proj_plane_pixel_area(wcs) * u.deg**2
    assert (flux * 4 * np.pi * (100 * u.pc) ** 2).to_value(u.W) == pytest.approx(2)


@pytest.mark.parametrize("kind", [*BINS, *CHANNELS])
def test_the_edges_of_the_bins_lie_halfway_between_the_pixels_of_a_cube(kind, write):
    if kind in BINS:
        edges = BINS[kind] * u.m
        hdus = write(lamp(BINS[kind]), distance=u.pc)
    else:
        edges = CHANNELS[kind] * u.m / u.s
        result = lamp(amplux.velocity_bins(REST, edges))
        hdus = write(result, distance=u.pc, rest_wavelength=2.6 * u.mm)
        np.testing.assert_allclose(hdus[0].data, result.velocity_cube("side", REST), rtol=1e-12)
    wcs, pixel = brightest(hdus)
    assert (hdus[0].header["CTYPE3"], pixel[2]) == (kind, 3)
    found, table = wcs.pixel_to_world(0, 0, np.arange(6) - 0.5)[1], hdus["WCS-TAB"]
    for each in (found.quantity, table.data["EDGES"].ravel() * u.Unit(table.columns[0].unit)):
        assert (abs(each - edges) < 1e-6 * np.diff(edges).min()).all()
    power = total(hdus[0]) * (edges[4] - edges[3]) * u.au**2 * 4 * np.pi * u.sr
    assert power.to_value(u.W) == pytest.approx(2)
    if kind in CHANNELS:
        assert found.to_value(u.m) == pytest.approx(result.wavelengths, rel=1e-12, abs=0)


def test_every_component_and_stokes_parameter_of_every_camera_has_its_error(dusty, write):
    dusty.set_dust_temperature(300)
    dusty.set_medium(scattering=1e-12, phase_function="rayleigh")
    dusty.add_camera("top", (0, 0, 1), pixels=(2, 3))
    result = dusty.run(500, fields=False)
    hdus = write(result)
    for number, camera in enumerate(result.cameras, 1):
        for component in ("total", "direct", "scattered", "dust"):
            value, error = (hdus[component.upper() + end, number] for end in ("", "_ERROR"))
            assert value.header["CAMERA"] == error.header["CAMERA"] == camera
            parameters = WCS(error.header, hdus).pixel_to_world(0, 0, 0, np.arange(4))[-1].symbol
            tallies = [result.image(camera, component, stokes) for stokes in parameters]
            np.testing.assert_array_equal(value.data, [tally.value for tally in tallies])
            np.testing.assert_array_equal(error.data, [tally.error for tally in tallies])
    assert hdus["SCATTERED_ERROR", 2].data[2].any()
    alone = write(pickle.loads(pickle.dumps(result)), "top", file="top.fits.gz")
    assert len(alone) == 9
    np.testing.assert_array_equal(alone[0].data, hdus["TOTAL", 2].data)


def test_the_angle_of_polarisation_is_across_the_direction_of_the_lamp_on_the_sky(write):
    grid = amplux.CartesianGrid([-0.01, 0.01], [0.99, 1.01], [1.99, 2.01])
    sim = amplux.Simulation(grid, polarization=True)
    sim.set_medium(scattering=1e-3, phase_function="rayleigh")
    sim.add_beam_source((0, 0, 0), (0, 1, 2))
    sim.add_camera("side", (1, 0, 0), field_of_view=5, pixels=5)
    hdus = write(sim.run(100, fields=False), distance=1e6, sky_position=(2, 1))
    wcs, (column, row, _) = brightest(hdus)
    _, q, v, _ = hdus[0].data[:, row, column]
    outwards = SkyCoord(2, 1, unit="rad").position_angle(wcs.celestial.pixel_to_world(column, row))
    assert np.arctan2(v, q) / 2 % np.pi == pytest.approx((outwards.rad + np.pi / 2) % np.pi, 1e-3)


@settings(max_examples=20, derandomize=True, deadline=None, database=None)
@given(st.text(st.sampled_from(" '\"&/:%=.a1Fé\n🔭"), min_size=1, max_size=150))
@example("a: 1")
@example("it's' / so ")
@example("%41" + "'" * 70)
@example("x" * 66 + "&" * 5)
@example(" " * 80)
def test_a_name_of_any_characters_is_read_back_exactly(tmp_path_factory, name):
    path = tmp_path_factory.getbasetemp() / "name.fits"
    lamp(name=name).write_fits(path)
    assert unquote(fits.getheader(path)["CAMERA"]) == name


@pytest.mark.parametrize("name", ["1e5", "T", ' Bob\'s 50% view: "a/b"', "i" * 100])
def test_a_name_that_a_header_can_hold_stands_there_as_text(name, write):
    assert write(lamp(name=name))[0].header["CAMERA"] == name


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"camera": "top"}, "camera is 'top'; expected one of 'side'"),
        ({"distance": 140}, "distance is 140.0; expected metres .* field of view of 2.39"),
        ({"distance": -u.pc.to(u.m)}, "distance is -3.*positive"),
        ({"sky_position": (0, 0)}, "sky_position is given without a distance"),
        ({"distance": u.pc, "sky_position": (83.8, -5.4)}, "sky_position is .* in radians"),
        ({"distance": u.pc, "sky_position": (np.nan, 0)}, "sky_position is"),
        ({"distance": u.pc, "sky_position": SkyCoord([1, 2], [3, 4], unit="deg")}, "one SkyCoord"),
        ({"rest_wavelength": REST}, "rest_wavelength is 0.0026; .* no wavelengths"),
    ],
)
def test_a_bad_argument_is_refused_before_anything_is_written(options, message, tmp_path):
    with pytest.raises(amplux.InvalidInputError, match=message):
        lamp().write_fits(tmp_path / "out.fits", **options)
    assert not list(tmp_path.iterdir())
