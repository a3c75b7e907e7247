"""What the writers of FITS and VTK files have in common."""

import os
import resource
import runpy
import stat
import sys

import pytest

import amplux
from tests.bindings.toolchain import PROJECT


@pytest.fixture(params=[("write_fits", "out.fits"), ("write_vtk", "out.vtu")])
def writer(request, sim, tmp_path):
    method, file = request.param
    return getattr(sim.run(100), method), tmp_path / file


def test_a_loaded_result_writes_the_same_bytes(any_grid, tmp_path):
    sim = amplux.Simulation(any_grid, wavelengths=[1, 2, 5], length_unit=3, basis="grid", threads=1)
    sim.set_medium(0.3, 0.5)
    sim.add_volume_source(1.0, amplux.Line(3))
    sim.add_camera("it's 30°\n ", (1, 2, 3), pixels=2)
    result = sim.run(32)
    result.save(tmp_path / "run.h5")
    for name, each in (("first", result), ("loaded", amplux.load(tmp_path / "run.h5"))):
        each.write_vtk(tmp_path / f"{name}.vtu")
        if isinstance(any_grid, amplux.CartesianGrid):
            each.write_fits(tmp_path / f"{name}.fits", distance=1e3)
    for first in tmp_path.glob("first.*"):
        assert first.read_bytes() == first.with_stem("loaded").read_bytes()


def test_the_example_saves_loads_and_exports(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(PROJECT / "examples/python/save_and_export.py"))
    assert {path.name for path in tmp_path.iterdir()} == {"torus.h5", "torus.fits", "torus.vtu"}


def test_a_write_that_runs_out_of_room_leaves_the_old_file_and_nothing_else(writer):
    write, path = writer
    write(path)
    whole = path.read_bytes()
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    for room in (0, len(whole) // 2, len(whole) - 1):
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, limits[1]))
        try:
            with pytest.raises(amplux.FileError, match=path.name):
                write(path)
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        assert list(path.parent.iterdir()) == [path]
        assert path.read_bytes() == whole


def test_a_new_file_replaces_what_a_link_points_at_and_keeps_its_permissions(writer):
    write, link = writer
    real = link.with_name(os.fsdecode(b"caf\xe9"))
    real.write_text("old")
    real.chmod(0o640)
    link.symlink_to(real)
    write(os.fsencode(link))
    assert link.is_symlink()
    assert (stat.S_IMODE(real.stat().st_mode), real.stat().st_size > 1000) == (0o640, True)


def test_a_path_that_cannot_be_a_file_is_named(writer):
    write, path = writer
    with pytest.raises(amplux.FileError, match=r"missing.*: No such file"):
        write(path.parent / "missing" / path.name)
    os.mkfifo(path)
    for wrong in (path, path.parent):
        with pytest.raises(amplux.FileError, match="not a regular file"):
            write(wrong)


def test_a_run_that_kept_nothing_to_write_is_refused(sim, tmp_path):
    sim.clear_cameras()
    result = sim.run(100, fields=False)
    with pytest.raises(amplux.InvalidInputError, match="no camera"):
        result.write_fits(tmp_path / "out.fits")
    with pytest.raises(amplux.InvalidInputError, match="fields=True"):
        result.write_vtk(tmp_path / "out.vtu")


def test_a_missing_package_is_named(sim, tmp_path, monkeypatch):
    sim.grid = amplux.VoronoiGrid([(0, 0, 0), (1, 1, 1)], (0, 0, 0), (3, 3, 3))
    result = sim.run(100)
    monkeypatch.setitem(sys.modules, "astropy.io.fits", None)
    monkeypatch.setitem(sys.modules, "scipy.spatial", None)
    with pytest.raises(ImportError, match="write_fits needs astropy: pip install astropy"):
        result.write_fits(tmp_path / "out.fits")
    with pytest.raises(ImportError, match="VoronoiGrid needs scipy: pip install scipy"):
        result.write_vtk(tmp_path / "out.vtu")
