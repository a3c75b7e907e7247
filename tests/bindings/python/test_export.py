"""What the writers of FITS and VTK files have in common."""

import errno
import os
import resource
import stat
import sys

import pytest

import amplux


@pytest.fixture(params=[("write_fits", "out.fits"), ("write_vtk", "out.vtu")])
def writer(request, sim, tmp_path):
    method, file = request.param
    return getattr(sim.run(100), method), tmp_path / file


def test_a_write_that_runs_out_of_room_leaves_the_old_file_and_nothing_else(writer):
    write, path = writer
    write(path)
    whole = path.read_bytes()
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    for room in (0, len(whole) // 2, len(whole) - 1):
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, limits[1]))
        try:
            with pytest.raises(OSError, match=path.name):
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
    with pytest.raises(OSError, match="missing") as caught:
        write(path.parent / "missing" / path.name)
    assert caught.value.errno == errno.ENOENT
    os.mkfifo(path)
    for wrong in (path, path.parent, None):
        with pytest.raises(amplux.InvalidInputError, match="path is"):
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
