"""A run that goes on from a file ends as an unbroken one does, to the bit on one thread."""

import os
import signal
import subprocess
import sys
import zlib

import h5py
import numpy as np
import pytest

import amplux
from tests.bindings.toolchain import PROJECT
from tests.saved import cases
from tests.saved.cases import assert_same_run, grey

RUNS = {
    "pilot": (grey, 100_000, {}),
    "gain": (lambda: grey(absorption=-0.1), 20_000, {}),
    "target": (grey, 10**9, {"relative_error": 0.02}),
    "dust": (cases.warm, 5000, {}),
    "hydrogen": (cases.hydrogen, 2000, {}),
    "lines": (cases.molecular, 2000, {}),
}


def packets_in(path):
    return amplux.load(path).packets if path.exists() else 0


@pytest.mark.parametrize("kind", RUNS)
def test_a_run_goes_on_from_any_checkpoint_as_if_unbroken(kind, path, monkeypatch):
    make, histories, limits = RUNS[kind]
    unbroken = make().run(histories, **limits)
    early = []

    def keep_each_save(handle, level, message):
        if message.startswith("saved"):
            early.append(path.read_bytes())

    monkeypatch.setattr("amplux._simulation_handle.SimulationHandle.log", keep_each_save)
    saving = make().run(histories, checkpoint=path, checkpoint_seconds=0, **limits)
    assert_same_run(saving, unbroken)
    assert_same_run(amplux.load(path), unbroken)
    assert_same_run(make().run(histories, checkpoint=path, **limits), unbroken)

    path.write_bytes(early[2])
    on_the_way = amplux.load(path)
    assert (on_the_way.stop, on_the_way.batches) == ("checkpoint", 2)
    assert 0 < on_the_way.packets < unbroken.packets
    resumed = make().run(histories, checkpoint=path, **limits)
    assert_same_run(resumed, unbroken)
    assert resumed.seconds > on_the_way.seconds


def test_a_killed_run_goes_on_in_a_new_process(path):
    program = """if True:
        import logging, os, signal, sys
        from tests.saved.cases import grey
        class Killer(logging.Handler):
            def emit(self, record):
                words = record.getMessage().split()
                if words[0] == "saved" and int(words[1]) > 30_000:
                    os.kill(os.getpid(), signal.SIGKILL)
        logging.basicConfig(level=logging.DEBUG, handlers=[Killer()])
        grey(threads=2).run(100_000, checkpoint=sys.argv[1], checkpoint_seconds=0)
    """
    killed = subprocess.run([sys.executable, "-c", program, path], cwd=PROJECT)
    assert killed.returncode == -signal.SIGKILL
    assert 30_000 < packets_in(path) < 40_000
    assert os.listdir(path.parent) == [path.name]
    resumed, unbroken = grey().run(100_000, checkpoint=path), grey().run(100_000)
    assert (resumed.flights, resumed.batches) == (unbroken.flights, unbroken.batches)
    for tally, expected in zip(*(cases.tallies_of(r).values() for r in (resumed, unbroken))):
        np.testing.assert_allclose(tally.value, expected.value, rtol=1e-9)
        np.testing.assert_allclose(tally.error, expected.error, rtol=1e-4)


def test_a_cancelled_run_leaves_whole_batches_to_go_on_from(path):
    cancelled = grey().run(300_000, checkpoint=path, progress=lambda done, *_: done > 20_000)
    assert 0 < packets_in(path) <= cancelled.packets
    assert_same_run(grey().run(300_000, checkpoint=path), grey().run(300_000))


@pytest.mark.parametrize("kind", ["pilot", "dust", "lines"])
def test_histories_are_added_to_a_loaded_result_as_to_the_original(kind, path):
    make, histories, _ = RUNS[kind]
    sim = make()
    first = sim.run(histories)
    expected = sim.run(700, resume=first)
    sim.clear_cameras()
    del sim
    first.save(path)
    amplux.load(path).save(path)
    again = path.with_name("again.h5")
    for _ in range(2):
        assert_same_run(make().run(700, resume=amplux.load(path), checkpoint=again), expected)
    with pytest.raises(amplux.InvalidInputError, match=f"began with {histories}"):
        make().run(histories + 700, checkpoint=again)


def test_a_result_can_be_resumed_however_many_models_came_after_it(path):
    sim, results = grey(), []
    for absorption in 0.1, 0.2, 0.3, 0.4:
        sim.set_medium(absorption, 0.5)
        results.append(sim.run(100))
    results[0].save(path)
    sim.set_medium(0.1, 0.5)
    assert_same_run(sim.run(50, resume=amplux.load(path)), sim.run(50, resume=results[0]))


def test_a_result_that_was_cancelled_before_its_plan_can_be_resumed_from_a_file(path):
    grey().run(500, progress=lambda *_: True).save(path)
    assert_same_run(grey().run(500, resume=amplux.load(path)), grey().run(500))


def test_a_larger_count_takes_a_finished_checkpoint_further(path):
    path.touch()
    grey().run(500, checkpoint=path)
    assert grey().run(800, checkpoint=path).packets == packets_in(path) == 800


def one_cell(sim):
    return np.where(np.arange(6).reshape(sim.grid.shape) == 5, 1.001, 1)


def regas(sim, density=1.0, electrons=1.0, recoil=True):
    sim.clear_gas()
    sim.add_lyman_alpha(1e5 * cases.ramp(sim.grid) * density, 1e4, recoil=recoil)
    sim.add_electrons(1e15 * electrons)


CHANGES = [
    ("grid", grey, lambda s: grey(amplux.CartesianGrid([-1, 0.1, 1], *s.grid.edges[1:]))),
    ("boundaries", grey, lambda s: setattr(s, "floor_albedo", 0.5)),
    ("length_unit", grey, lambda s: setattr(s, "length_unit", 2)),
    ("matter", grey, lambda s: grey(absorption=0.3 * one_cell(s))),
    ("matter", cases.dusty, lambda s: s.set_dust_density(1e-12 * one_cell(s))),
    ("matter", cases.dusty, lambda s: s.set_dust_temperature(50, 1)),
    ("matter", cases.hydrogen, lambda s: s.set_velocity(1.001e4 * s.grid.centers)),
    ("matter", cases.hydrogen, lambda s: regas(s, density=one_cell(s))),
    ("matter", cases.hydrogen, lambda s: regas(s, electrons=one_cell(s))),
    ("matter", cases.hydrogen, lambda s: regas(s, recoil=False)),
    ("matter", cases.molecular, lambda s: s.set_populations([0.5, 0.4, 0.1], 1)),
    ("sources", grey, lambda s: s.add_background(1e-3)),
    ("cameras", grey, lambda s: grey(camera="other")),
    ("seed, 1 and 2", grey, lambda s: grey(seed=2)),
    ("method", grey, lambda s: grey(roulette=False)),
    ("speed of light", grey, lambda s: grey(speed_of_light=1)),
]


@pytest.mark.parametrize(("difference", "make", "change"), CHANGES)
def test_a_checkpoint_of_another_model_is_refused_and_left_alone(difference, make, change, path):
    sim = make()
    sim.run(20, checkpoint=path)
    whole = path.read_bytes()
    with pytest.raises(amplux.InvalidInputError, match=f"result.h5.* {difference}"):
        (change(sim) or sim).run(20, checkpoint=path)
    assert path.read_bytes() == whole


def test_a_file_that_is_no_checkpoint_of_this_call_is_refused_and_left_alone(path):
    def refused(cause, histories=20, **options):
        whole = path.read_bytes()
        with pytest.raises(amplux.InvalidInputError, match=cause):
            grey().run(histories, checkpoint=path, **options)
        assert path.read_bytes() == whole

    grey().run(20, checkpoint=path)
    refused("at least the 20", histories=19)
    refused("other fields", fields=False)
    with h5py.File(path, "r+") as file:
        file["resume/library_version"][()] = b"0.0.0"
        file["resume/library_version"].attrs.modify("crc32", zlib.crc32(b"0.0.0"))
    refused('made by Amplux "0.0.0"')
    assert amplux.load(path).packets == 20
    cases.solved(cases.dusty().solve_dust_temperature, 100).save(path)
    refused("no sums")
    path.write_text("my thesis")
    refused("not an HDF5 file")


def test_a_checkpoint_that_cannot_be_written_fails_before_the_histories(tmp_path):
    sim = grey()
    with pytest.raises(amplux.FileError, match="No such file"):
        sim.run(10**15, checkpoint=tmp_path / "no/folder.h5")
    for options in {"checkpoint": ""}, {"checkpoint": 3}, {"checkpoint_seconds": -1}:
        with pytest.raises(amplux.InvalidInputError, match=next(iter(options))):
            sim.run(10, **options)
    assert sim.run(10).packets == 10
