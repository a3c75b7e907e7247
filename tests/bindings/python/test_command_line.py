"""`amplux show` and `amplux export`. What they write is read back without Amplux."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import h5py
import numpy as np
import pytest
from astropy.io import ascii as text_table
from astropy.io import fits
from matplotlib.figure import Figure
from matplotlib.image import imread
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLRectilinearGridReader

import amplux
from amplux import _pictures
from amplux._command import main

FORMAT_1 = Path(__file__).parents[2] / "saved/format_1"
SOLVED = {
    "checkpoint": "radiation field",
    "polarized_run": "radiation field, with polarisation",
    "populations": "level populations",
    "saturation": "saturated gain",
    "temperatures_blocks": "dust temperatures",
    "temperatures_octree": "dust temperatures",
    "temperatures_spherical": "dust temperatures",
}


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """Runs the command beside copies of the files of format 1; gives its status and output."""
    shutil.copytree(FORMAT_1, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)

    def run(line):
        try:
            status = main(line.split())
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


def files():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


@pytest.mark.parametrize("name", SOLVED)
def test_every_kind_of_result_is_shown(command, name):
    status, out, err = command(f"show {name}.h5")
    assert (status, err) == (0, "")
    assert SOLVED[name] in out.splitlines()[0]
    with h5py.File(f"{name}.h5") as file:
        assert ("NOT converged" in out) != bool(file.attrs["converged"])
        assert f"{file.attrs['packets']:,} in" in out


def test_the_summary_has_the_budget_the_errors_and_whole_warnings(command, sim):
    sim.add_camera("blind", (0, 0, 1), center=(99, 0, 0), field_of_view=1, pixels=2)
    with pytest.warns(amplux.AmpluxWarning):
        result = sim.run(2000)
    result.save("run.h5")
    out = " ".join(command("show run.h5")[1].split())
    assert result.warnings
    assert all(warning in out for warning in result.warnings)
    escaped, heating = result.budget.escaped, result.heating
    assert f"escaped {escaped.value:.6g} +/- {escaped.error:.2g} W" in out
    span = f"{heating.value.min():.3g} to {heating.value.max():.3g}"
    assert f"heating 2 x 3 x 4 W {span} {100 * np.median(heating.relative_error):.3g}%" in out
    assert "'top'" not in command("show run.h5 --camera blind")[1]


def test_the_exported_files_hold_the_numbers_of_the_saved_one(command):
    assert command("export polarized_run.h5")[::2] == (0, "")
    reader = vtkXMLRectilinearGridReader()
    reader.SetFileName("polarized_run.vtr")
    reader.Update()
    heating = vtk_to_numpy(reader.GetOutput().GetCellData().GetArray("heating"))
    table = text_table.read("polarized_run_spectra.txt", format="commented_header", header_start=-1)
    with h5py.File("polarized_run.h5") as file:
        assert np.array_equal(heating, file["tallies/heating/value"][:].ravel("F"))
        image = file["cameras/0/image/total/Q/value"]
        assert np.array_equal(fits.getdata("polarized_run.fits")[1], image)
        for column, expected in {
            "wavelength_upper": file["wavelengths"][1:],
            "escaped": file["tallies/escaped_spectrum/value"],
            "camera_1_dust_error": file["cameras/0/sed/dust/I/error"],
            "camera_1_U": file["cameras/0/sed/total/U/value"],
        }.items():
            assert np.array_equal(table[column], expected), column
    assert "column 5: camera_1_total [W m-1 sr-1]" in table.meta["comments"]


def test_the_options_reach_the_files(command):
    options = "--distance 1e18 --sky-position 80 -30 --rest-wavelength 1e-6"
    assert command(f"export polarized_run.h5 a.fits.gz {options} a.dat")[::2] == (0, "")
    header = fits.getheader("a.fits.gz")
    assert [header[key] for key in ("CRVAL1", "CRVAL2", "RESTWAV")] == pytest.approx(
        [80, -30, 1e-6]
    )
    with h5py.File("polarized_run.h5") as file:
        flux = file["cameras/0/sed/total/I/value"][:] / 1e36
    np.testing.assert_allclose(np.loadtxt("a.dat")[:, 4], flux, rtol=1e-14)
    assert "camera_1_total [W m-3]" in Path("a.dat").read_text()


def test_cameras_of_any_name_get_safe_and_distinct_pictures(command, sim):
    sim.clear_cameras()
    for name in ["../$\\x$ 星\n" + "é" * 300, "X"]:
        sim.add_camera(name, (0, 0, 1), pixels=2)
    sim.run(2000, fields=False).save("run.h5")
    assert command("show run.h5 --pictures new/plots")[::2] == (0, "")
    pictures = sorted(Path("new/plots").iterdir())
    assert [path.name for path in pictures] == ["camera_1_x_image.png", "camera_2_X_image.png"]
    assert all(imread(path).std() > 0 for path in pictures)


def test_a_camera_does_not_hide_the_field_of_its_name(sim):
    sim.add_camera("mean_intensity", (0, 0, 1), pixels=2)
    result, ax = sim.run(2000), Figure().subplots()
    _pictures.drawings(result, None, None, None)["mean_intensity"](ax=ax)
    drawn = ax.collections[0].get_array()
    assert np.array_equal(drawn.ravel(), result.mean_intensity.value[:, :, 2].T.ravel())


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("", "required"),
        ("show none.h5", "none.h5"),
        ("show old.txt", "old.txt"),
        ("show saturation.h5 extra", "unknown argument"),
        ("show saturation.h5 --camera ear", "'eye'"),
        ("show populations.h5 --camera ear", "no camera"),
        ("show saturation.h5 --pictures old.txt/plots", "cannot make the folder"),
        ("show saturation.h5 --pictures .", "heating.png exists"),
        ("show saturation.h5 --wavelength 1e-6", "only with --pictures"),
        ("show polarized_run.h5 --pictures . --wavelength 5", "expected one from"),
        ("export polarized_run.h5 a.fits old.txt", "--force"),
        ("export polarized_run.h5 link.txt --force", "the result itself"),
        ("export polarized_run.h5 a.txt ./a.txt", "twice"),
        ("export polarized_run.h5 a.txt none/a.fits", "no folder"),
        ("export polarized_run.h5 a.jpg", "format"),
        ("export polarized_run.h5 a.vtu --distance 1e18", "applies only"),
        ("export polarized_run.h5 --distance -1", "positive"),
        ("export polarized_run.h5 --distance 1e18 --sky-position 0 91", "degrees"),
        ("export populations.h5 a.vtu a.fits", "no camera"),
        ("export saturation.h5 a.txt", "no spectrum"),
        ("export saturation.h5 a.fits a.vtr", ".vtu"),
    ],
)
def test_bad_input_gives_one_line_and_changes_no_file(command, line, message):
    Path("old.txt").write_text("notes")
    Path("heating.png").write_text("an old picture")
    Path("link.txt").symlink_to("polarized_run.h5")
    before = files()
    status, out, err = command(line)
    assert status in (1, 2)
    assert (out, err.count("\n")) == ("", 1)
    assert message in err
    assert files() == before


@pytest.mark.parametrize(
    ("package", "line"),
    [
        ("astropy", "export saturation.h5"),
        ("scipy", "export populations.h5"),
        ("matplotlib", "show saturation.h5 --pictures plots"),
    ],
)
def test_a_missing_package_is_named(command, monkeypatch, package, line):
    monkeypatch.setitem(sys.modules, package, None)
    status, _, err = command(line)
    assert (status, err.count("\n")) == (1, 1)
    assert f"pip install {package}" in err


def test_force_replaces_a_file(command):
    Path("old.txt").write_text("notes")
    assert command("export polarized_run.h5 old.txt --force") == (0, "wrote old.txt\n", "")
    assert np.loadtxt("old.txt").shape == (3, 18)


def test_the_module_runs_on_a_terminal_that_has_only_ascii():
    done = subprocess.run(
        [sys.executable, "-m", "amplux", "show", FORMAT_1 / "polarized_run.h5"],
        capture_output=True,
        env={**os.environ, "PYTHONIOENCODING": "ascii"},
    )
    assert (done.returncode, done.stderr) == (0, b"")
    assert rb"""'a/b "\u03bc"\n'""" in done.stdout
