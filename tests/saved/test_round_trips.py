"""A loaded result is the result that was saved."""

import pickle
import zlib

import h5py
import numpy as np
import pytest

import amplux
from tests.bindings.python.conftest import GRIDS
from tests.saved import cases
from tests.saved.cases import assert_same_bits, grey, solved

UNUSUAL = {
    "seed": 2**64 - 1,
    "life_cycle": "split",
    "forced_scattering": False,
    "boundaries": {"x": ("periodic", "periodic"), "y": ("mirror", "open"), "z": ("open", "open")},
    "floor_albedo": 0.25,
    "speed_of_light": 2.0,
    "roulette": False,
    "feedback_table": False,
}
RESULTS = {
    "gain": lambda: grey(absorption=-0.1).run(2000),
    "no fields": lambda: grey().run(500, fields=False),
    "mean intensity": lambda: grey().run(500, fields="mean_intensity"),
    "one history": lambda: grey().run(1),
    "cancelled": lambda: grey().run(10**9, progress=lambda done, *_: done > 0),
    "cancelled at once": lambda: grey().run(500, progress=lambda *_: True),
    "unusual settings": lambda: grey(**UNUSUAL).run(500, relative_error=0.5, max_seconds=100),
    "polarised dust": lambda: cases.warm().run(2000),
    "integrated": lambda: cases.dusty(False).run(500, fields="integrated"),
    "temperatures": lambda: solved(cases.dusty().solve_dust_temperature, 2000),
    "hydrogen": lambda: cases.hydrogen().run(500),
    "lines": lambda: cases.molecular().run(500),
    "populations": lambda: solved(cases.molecular().solve_populations, 1000),
    "saturation": lambda: solved(grey(absorption=-0.3).solve_saturation, 2000, 0.1),
}


def through_a_file(result, path):
    result.save(path)
    return amplux.load(path)


@pytest.mark.parametrize("kind", RESULTS)
def test_every_kind_of_result_has_the_same_bits_after_two_saves(kind, path):
    result = RESULTS[kind]()
    assert_same_bits(through_a_file(through_a_file(result, path), str(path)), result)


@pytest.mark.parametrize("kind", GRIDS)
def test_every_kind_of_grid_comes_back_as_it_was(kind, path):
    grid = GRIDS[kind]()
    result = grey(grid, basis="grid").run(500)
    loaded = through_a_file(result, path)
    assert_same_bits(loaded, result)
    assert type(loaded.grid) is type(grid)
    np.testing.assert_equal(loaded.grid._arguments(), grid._arguments())
    np.testing.assert_equal(loaded.grid.volumes, grid.volumes)
    np.testing.assert_equal(pickle.loads(pickle.dumps(loaded)).grid.centers, grid.centers)
    # Its grid is the same grid to a simulation too.
    assert grey(loaded.grid, basis="grid").run(10, resume=loaded).packets == 510


def test_a_result_tells_the_settings_that_made_it(path):
    loaded = through_a_file(RESULTS["unusual settings"](), path)
    told = {"seed": loaded.seed, **loaded.settings}
    limits = {"relative_error": 0.5, "max_seconds": 100, "fields": None, "path_stretching": True}
    assert told == told | UNUSUAL | limits


def test_a_loaded_result_plots(path):
    pyplot = pytest.importorskip("matplotlib.pyplot")
    loaded = through_a_file(cases.dusty().run(500), path)
    assert loaded.grid.length_unit == loaded.length_unit == 1e11
    assert loaded.plot("heating") is not None
    assert loaded.plot_sed("eye") is not None
    pyplot.close("all")


def test_a_cameras_name_is_any_text(path):
    names = ["/", ".", "../a/b", "a\nb", "'\"\\", " x ", "0", "name", "μ星🔭", "n" * 200_000]
    sim = grey()
    for i, name in enumerate(names):
        sim.add_camera(name, (1, i, 2), pixels=(2, 1))
    result = sim.run(100, fields=False)
    assert_same_bits(through_a_file(result, path), result)
    with h5py.File(path) as file:
        assert [file[f"cameras/{i + 1}/name"][()].decode() for i in range(10)] == names


def test_h5py_sees_named_numbers_with_their_units_and_checksums(path):
    result = cases.dusty().run(500)
    result.save(path)
    with h5py.File(path) as file:
        assert file.attrs["format_version"] == 1
        assert file.attrs["library_version"].decode() == amplux.__version__
        assert file["settings"].attrs["seed"] == 1
        assert file["grid"].attrs["kind"] == b"cartesian"
        np.testing.assert_equal(file["grid/y_edges"][:], result.grid.edges[1])
        np.testing.assert_equal(file["tallies/flux/error"][:], result.flux.error)
        image = file["cameras/0/image/scattered/U"]
        assert image.attrs["unit"] == b"W m-2 sr-1 m-1"
        assert image.attrs["axes"] == b"wavelength, row, column"
        np.testing.assert_equal(image["value"][:], result.image("eye", "scattered", "U").value)
        assert image["vov"].attrs["crc32"] == zlib.crc32(image["vov"][:].tobytes()) != 0
        dark = file["cameras/0/image/dust/I/value"]
        assert (dark.id.get_storage_size(), dark[:].any()) == (0, False)


def test_a_file_loads_without_its_sums_with_notes_and_compressed(path, tmp_path):
    result = grey().run(500)
    result.save(path)
    with h5py.File(path, "r+") as file:
        del file["resume"]
        file.attrs["note"] = "mine"
        file["mine"] = [1, 2]
        flux = file["tallies/flux"]
        values, attributes = flux["value"][:], dict(flux["value"].attrs)
        del flux["value"]
        flux.create_dataset("value", data=values, compression="gzip").attrs.update(attributes)
    assert_same_bits(amplux.load(path), result)
    with pytest.raises(amplux.InvalidInputError, match="no sums"):
        grey().run(10, resume=amplux.load(path))
