"""The files of release 0.1 open, whole. Neither they nor the numbers here may ever change."""

from pathlib import Path

import h5py
import numpy as np
import pytest

import amplux
from tests.saved.cases import assert_same_bits, grey

FOLDER = Path(__file__).parent / "format_1"
CAMERA = 'a/b "μ"\n'
WARMEST = "tallies/dust_temperature"

# The grid, its volume, the number of tallies, and one bin of a tally with its value and error.
FILES = {
    "polarized_run": (
        *(amplux.CartesianGrid, 8, 40),
        *("cameras/0/image/scattered/U", 5, 915300.8133108402, 246589.36491448805),
    ),
    "checkpoint": (
        *(amplux.PatchGrid, 24, 9),
        *("tallies/mean_intensity", 5, 0.4578623011889639, 0.030390759035019442),
    ),
    "saturation": (
        *(amplux.CylindricalGrid, 12, 12),
        *("tallies/saturation", 4, 3.218136878506426, 0.24444634598518553),
    ),
    "populations": (
        *(amplux.VoronoiGrid, 24, 8),
        *("molecules/1/populations", 24, 0.5021104925397013, 4.218462369398827e-07),
    ),
    "temperatures_blocks": (
        *(amplux.BlockGrid, 24, 3),
        *(WARMEST, 90, 707.1663404763542, 2.6287947290631597),
    ),
    "temperatures_octree": (
        *(amplux.OctreeGrid, 24, 3),
        *(WARMEST, 22, 757.232747759808, 2.8380787232159363),
    ),
    "temperatures_spherical": (
        *(amplux.SphericalGrid, (8 - 0.125) / 3 * (np.cos(0.3) - np.cos(3)) * 5.5, 3),
        *(WARMEST, 24, 671.7574936456253, 12.809416825808968),
    ),
}


def tally_at(result, group):
    kind, name, *rest = group.split("/")
    if kind == "cameras":
        return getattr(result, rest[0])(list(result.cameras)[int(name)], *rest[1:])
    if kind == "molecules":
        return getattr(result.molecule(int(name)), rest[0])
    if name.startswith("budget_"):
        return getattr(result.budget, name.removeprefix("budget_"))
    return getattr(result, name.removeprefix("dust_"))


@pytest.mark.parametrize("name", FILES)
def test_a_file_of_format_1_gives_every_number_that_it_holds(name, path):
    kind, volume, tallies, group, index, value, error = FILES[name]
    result = amplux.load(FOLDER / f"{name}.h5")
    assert (type(result.grid), result.grid.volumes.sum()) == (kind, pytest.approx(volume))
    tally = tally_at(result, group)
    assert (tally.value.flat[index], tally.error.flat[index]) == (value, error)
    with h5py.File(FOLDER / f"{name}.h5") as file:
        objects = []
        file.visit(objects.append)
        groups = [each.removesuffix("/vov") for each in objects if each.endswith("/vov")]
        assert (file.attrs["format_version"], len(groups)) == (1, tallies)
        for group in groups:
            for statistic, stored in file[group].items():
                np.testing.assert_equal(tally_at(result, group).fetch(statistic), stored[()])
        for fact in "packets", "flights", "batches", "iterations", "seconds", "converged":
            assert getattr(result, fact) == file.attrs[fact]
    result.save(path)
    assert_same_bits(amplux.load(path), result)


def test_the_files_of_format_1_tell_what_they_are_of():
    run = amplux.load(FOLDER / "polarized_run.h5")
    assert (run.seed, run.length_unit, run.polarization) == (2**64 - 1, 1e11, True)
    assert run.wavelengths.tolist() == [1e-7, 1e-6, 1e-5, 1e-3]
    assert (run.cameras[CAMERA].direction, run.cameras[CAMERA].pixels) == ((1, 2, 3), (3, 2))
    assert run.settings["floor_albedo"] == 0.25
    checkpoint = amplux.load(FOLDER / "checkpoint.h5")
    assert (checkpoint.stop, checkpoint.packets) == ("checkpoint", 1597)
    unusual = {"life_cycle": "split", "roulette": False, "fields": "mean_intensity"}
    assert checkpoint.settings == checkpoint.settings | unusual
    assert checkpoint.settings["boundaries"]["y"] == ("mirror", "open")
    saturation = amplux.load(FOLDER / "saturation.h5")
    assert (saturation.basis, round(saturation.multiplication, 6)) == ("grid", 0.417286)


def test_a_run_of_release_0_1_is_not_taken_further(path):
    """Its histories are not those of this release, whatever the model."""
    earlier = (FOLDER / "checkpoint.h5").read_bytes()
    path.write_bytes(earlier)
    for start in {"checkpoint": path}, {"resume": amplux.load(path)}:
        with pytest.raises(amplux.InvalidInputError, match=r'made by Amplux "0\.1\.0"'):
            grey().run(2000, **start)
    assert path.read_bytes() == earlier
