"""A write is atomic, a bad file is refused, and HDF5 keeps quiet."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import h5py
import numpy as np
import pytest

import amplux
from tests.bindings.toolchain import PROJECT
from tests.saved.cases import assert_same_bits, grey

VALUE = "tallies/flux/value"


@pytest.fixture(scope="module")
def result():
    return grey().run(300)


@pytest.fixture(autouse=True)
def _silence(capfd):
    yield
    assert capfd.readouterr() == ("", "")


@pytest.fixture
def saved(result, path):
    result.save(path)
    assert amplux.load(path).packets == result.packets
    return path


def refusal(path):
    with pytest.raises(amplux.InvalidInputError) as caught:
        amplux.load(path)
    assert path.name in str(caught.value)
    return str(caught.value)


def replace(file, name, **options):
    attributes = dict(file[name].attrs)
    del file[name]
    file.create_dataset(name, **options).attrs.update(attributes)


def link(file, name, to):
    del file[name]
    file[name] = to


def virtual(file, name):
    layout = h5py.VirtualLayout(file[name].shape, float)
    layout[:] = h5py.VirtualSource("other.h5", name, file[name].shape)
    del file[name]
    file.create_virtual_dataset(name, layout)


EDITS = {
    "format version 3": lambda f: f.attrs.modify("format_version", 3),
    "of another kind": lambda f: f.attrs.clear(),
    "lacks the attribute seed": lambda f: f["settings"].attrs.pop("seed"),
    "packets is -1": lambda f: f.attrs.modify("packets", -1),
    'kind of grid is "x"': lambda f: f["grid"].attrs.modify("kind", b"x"),
    "lacks y_edges": lambda f: f.pop("grid/y_edges"),
    '"cameras/1/name" is missing': lambda f: f.attrs.modify("cameras", 10**12),
    "too large": lambda f: f["cameras/0"].attrs.modify("rows", 10**12),
    "expected (5, 3)": lambda f: f["cameras/0"].attrs.modify("rows", 5),
    "checksum": lambda f: f[VALUE].write_direct(np.zeros(f[VALUE].shape)),
    "claims 8e+12 bytes": lambda f: replace(f, "grid/x_edges", shape=10**12, dtype=float),
    "claims 1e+24": lambda f: replace(f, VALUE, shape=(10**12,) * 2, dtype=float, chunks=(1, 1)),
    "type": lambda f: replace(f, VALUE, data="text"),
    "filter": lambda f: replace(f, VALUE, data=f[VALUE][:], compression="lzf"),
    "external link": lambda f: link(f, "tallies", h5py.ExternalLink("other.h5", "tallies")),
    "a soft or": lambda f: link(f, VALUE, h5py.SoftLink("/tallies/force/value")),
    "external file": lambda f: replace(f, VALUE, shape=9, dtype=float, external="other.bin"),
    "in an external": lambda f: virtual(f, VALUE),
}


@pytest.mark.parametrize("cause", EDITS)
def test_a_spoilt_file_is_refused_with_its_cause(cause, saved):
    with h5py.File(saved, "r+") as file:
        EDITS[cause](file)
    assert cause in refusal(saved)


def test_a_file_that_is_cut_short_or_no_hdf5_is_refused(saved):
    whole = saved.read_bytes()
    for length in 8, 47, 1000, len(whole) // 2, len(whole) - 1:
        saved.write_bytes(whole[:length])
        assert f"cut short at {length} bytes" in refusal(saved)
    for content, cause in (b"", "is empty"), (b"1 2 3\n" * 999, "not an HDF5 file"):
        saved.write_bytes(content)
        assert cause in refusal(saved)


def test_a_flipped_bit_is_refused_unless_nothing_reads_it(result, saved):
    whole, refused = saved.read_bytes(), 0
    for bit in np.random.default_rng(1).integers(8 * len(whole), size=100):
        spoilt = bytearray(whole)
        spoilt[bit // 8] ^= 1 << bit % 8
        saved.write_bytes(spoilt)
        try:
            loaded = amplux.load(saved)
        except amplux.InvalidInputError:
            refused += 1
        else:
            assert_same_bits(loaded, result)
    assert refused > 50


@pytest.mark.parametrize(
    ("name", "cause"),
    [("no/folder.h5", "No such file"), (".", "a folder"), ("pipe", "a pipe"), ("loop", "links")],
)
def test_a_path_that_is_no_file_is_a_file_error_and_leaves_nothing(result, tmp_path, name, cause):
    os.mkfifo(tmp_path / "pipe")
    (tmp_path / "loop").symlink_to("loop")
    for use in result.save, amplux.load, amplux.Dust.read, amplux.Molecule.read:
        with pytest.raises(amplux.FileError, match=cause) as caught:
            use(tmp_path / name)
        assert isinstance(caught.value, OSError)
    assert sorted(os.listdir(tmp_path)) == ["loop", "pipe"]


def test_a_save_follows_a_link_and_keeps_the_old_files_permissions(result, path):
    link = path.with_name("link")
    link.symlink_to(path.name)
    result.save(link)
    path.chmod(0o660)
    grey().run(7).save(link)
    assert (link.is_symlink(), path.stat().st_mode & 0o777) == (True, 0o660)
    assert amplux.load(path).packets == 7
    assert len(os.listdir(path.parent)) == 2


def test_a_write_that_runs_out_of_room_leaves_the_old_file_and_a_clean_exit(saved):
    program = """if True:
        import resource, sys, amplux, pytest
        result = amplux.load(sys.argv[1])
        for room in 0, 100, 3000, 20000, int(sys.argv[2]) - 1:
            resource.setrlimit(resource.RLIMIT_FSIZE, (room, resource.RLIM_INFINITY))
            with pytest.raises(amplux.FileError, match="cannot be written: File too large"):
                result.save(sys.argv[1])
    """
    amplux.load(saved).save(saved)
    whole = saved.read_bytes()
    command = [sys.executable, "-B", "-c", program, saved, str(len(whole))]
    done = subprocess.run(command, cwd=PROJECT, capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")
    assert saved.read_bytes() == whole
    assert os.listdir(saved.parent) == [saved.name]


def test_threads_save_and_load_one_path_while_h5py_has_it_open(result, saved):
    def work(_):
        grey().run(5).save(saved)
        return amplux.load(saved).packets

    descriptors = len(os.listdir("/proc/self/fd"))
    with h5py.File(saved) as file, ThreadPoolExecutor(3) as pool:
        assert list(pool.map(work, range(9))) == [5] * 9
        np.testing.assert_equal(file[VALUE][:], result.flux.value)
    assert len(os.listdir("/proc/self/fd")) == descriptors
