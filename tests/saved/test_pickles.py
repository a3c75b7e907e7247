"""A pickled or copied result is a whole one, and the pickles of release 0.1 still open.

Release 0.1 wrote the files in pickles_0_1, which must never be written again. Each result is there
as a saved file and as a pickle, for which `cases.tallies_of` had made its moment maps.
"""

import copy
import gzip
import os
import pickle
from pathlib import Path

import numpy as np
import pytest

import amplux
from tests.saved import cases
from tests.saved.test_round_trips import RESULTS

FOLDER = Path(__file__).parent / "pickles_0_1"


def unpickled(result):
    return pickle.loads(pickle.dumps(result))


def from_release_0_1(name):
    return pickle.loads(gzip.decompress((FOLDER / f"{name}.pickle.gz").read_bytes()))


def assert_same_tallies(actual, expected):
    """To rounding, since SEDs and velocity cubes are scaled from stored tallies."""
    for name in [*cases.FACTS.split(), "seconds"]:
        assert getattr(actual, name) == getattr(expected, name), name
    np.testing.assert_array_equal(actual.grid.volumes, expected.grid.volumes)
    ours, theirs = cases.tallies_of(actual), cases.tallies_of(expected)
    assert ours.keys() == theirs.keys()
    for name, tally in theirs.items():
        for statistic in cases.STATISTICS:
            np.testing.assert_allclose(ours[name].fetch(statistic), tally.fetch(statistic), 1e-14)


@pytest.mark.parametrize("kind", RESULTS)
def test_every_kind_of_result_has_the_same_bits_after_pickling(kind):
    result = RESULTS[kind]()
    cases.assert_same_bits(unpickled(result), result)


@pytest.mark.parametrize("duplicate", [unpickled, copy.copy, copy.deepcopy])
def test_a_duplicate_has_every_tally_and_can_be_saved_and_resumed(duplicate, path):
    sim = cases.hydrogen()
    result = sim.run(300)
    result.label = ["first"]
    twin = duplicate(duplicate(result))
    assert twin.label == ["first"]
    cases.assert_same_bits(twin, result)
    twin.save(path)
    cases.assert_same_bits(amplux.load(path), result)
    cases.assert_same_run(sim.run(200, resume=twin), sim.run(200, resume=result))


def test_the_arrays_of_a_deep_copy_are_its_own():
    result = cases.grey().run(100)
    heating = result.heating.value
    copy.deepcopy(result).heating.value[...] = 0
    assert heating.all()


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy, unpickled])
def test_a_duplicate_keeps_what_was_done_to_a_fetched_array(duplicate):
    result = cases.grey().run(100)
    result.heating.value[...] = 7
    assert (duplicate(result).heating.value == 7).all()


@pytest.mark.may_skip
@pytest.mark.skipif(not hasattr(os, "memfd_create"), reason="files in memory are Linux's")
def test_unpickling_needs_no_temporary_folder(monkeypatch, tmp_path):
    result = cases.grey().run(100)
    pickled = pickle.dumps(result)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "missing"))
    cases.assert_same_bits(pickle.loads(pickled), result)


def test_a_result_that_cannot_be_saved_is_pickled_with_its_tallies(monkeypatch, tmp_path):
    result = cases.hydrogen().run(300)
    cases.tallies_of(result)  # makes the moment maps
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "missing"))
    twin = unpickled(result)
    assert_same_tallies(twin, result)
    with pytest.raises(amplux.InvalidInputError, match=r"could not be saved.*missing"):
        twin.save(tmp_path / "result.h5")


@pytest.mark.parametrize("name", ["lines", "polarized", "populations"])
@pytest.mark.parametrize("duplicate", [lambda result: result, unpickled, copy.deepcopy])
def test_a_result_that_release_0_1_pickled_gives_what_it_saved(name, duplicate):
    result = duplicate(from_release_0_1(name))
    assert_same_tallies(result, amplux.load(FOLDER / f"{name}.h5"))


def test_a_result_that_release_0_1_pickled_refuses_what_it_does_not_hold(path):
    result = from_release_0_1("lines")
    for call in [
        lambda: result.save(path),
        lambda: result.moment_map("eye", result.wavelengths[2], 1),
        lambda: cases.molecular().run(10, resume=result),
    ]:
        with pytest.raises(amplux.InvalidInputError, match=r"release 0\.1 pickled it"):
            call()


def test_the_other_objects_that_release_0_1_pickled_open():
    molecule, dust, spectrum, shell, k, grid, budget = from_release_0_1("objects")
    assert molecule.energies.tolist() == amplux.Molecule.read(cases.MOLECULE).energies.tolist()
    assert dust.at(1e-6) == pytest.approx((2, 1, 0))
    assert (spectrum.temperature, shell, k, k.error) == (300, amplux.Shell(1, 2), 0.5, 0.1)
    assert (type(grid), grid.shape) == (amplux.BlockGrid, (1, 2, 2, 2))
    assert budget.escaped.value == amplux.load(FOLDER / "lines.h5").budget.escaped.value
