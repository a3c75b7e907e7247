"""Results are ordinary Python objects."""

import copy
import gc
import logging
import pickle

import numpy as np
import pytest

import amplux

STATISTICS = ["value", "error", "relative_error", "vov", "fom", "converged"]


def test_a_tally_has_arrays_of_one_shape_and_a_total_has_scalars(sim):
    result = sim.run(1000)
    for tally, shape in [
        (result.image("top"), (5, 8)),
        (result.mean_intensity, (2, 3, 4)),
        (result.absorbed, (2, 3, 4)),
        (result.flux, (2, 3, 4, 3)),
        (result.budget.escaped, ()),
    ]:
        assert {getattr(tally, name).shape for name in STATISTICS} == {shape}
        assert tally.converged.dtype == bool
        np.testing.assert_allclose(tally.error, tally.relative_error * np.abs(tally.value))
        np.testing.assert_array_equal(np.asarray(tally), tally.value)
    assert isinstance(result.budget.absorbed.value, float)
    assert float(result.budget.absorbed) == result.budget.absorbed.value


def test_a_tally_outlives_its_result_its_simulation_and_its_grid():
    sim = amplux.Simulation(amplux.CartesianGrid([0, 1], [0, 1], [0, 1]))
    sim.set_medium(2)
    sim.add_beam_source((0, 0.5, 0.5), (1, 0, 0))
    tally = sim.run(10).absorbed
    del sim
    gc.collect()
    assert tally.value.item() == pytest.approx(1 - np.exp(-2))


def test_a_result_is_untouched_by_later_changes_to_its_simulation(sim):
    expected, result = sim.run(500).absorbed.value, sim.run(500)
    sim.set_medium(5)
    sim.clear_cameras()
    sim.run(10)
    np.testing.assert_allclose(result.absorbed.value, expected, rtol=1e-5)
    assert result.image("top").value.any()


def test_a_result_survives_pickling_but_a_simulation_does_not(sim):
    sim.set_medium(-0.1, 0.5)
    result = sim.run(500, fields="mean_intensity")
    again = pickle.loads(pickle.dumps(result))
    assert repr(again) == repr(result)
    assert again.multiplication.error == result.multiplication.error > 0
    np.testing.assert_array_equal(again.image("top").vov, result.image("top").vov)
    np.testing.assert_array_equal(again.grid.volumes, sim.grid.volumes)
    with pytest.raises(TypeError, match="Simulation cannot be pickled"):
        copy.deepcopy(sim)


def test_a_refusal_keeps_its_k_through_pickling(sim):
    sim.set_medium(-3, 2)
    with pytest.raises(amplux.SupercriticalError) as refusal:
        sim.run(10)
    assert pickle.loads(pickle.dumps(refusal.value)).multiplication > 1


def test_an_estimate_is_a_float_with_an_error():
    k = amplux.Estimate(-0.5, 0.01)
    assert (k + 1, k.value, k.error, k.relative_error) == (0.5, -0.5, 0.01, 0.02)
    assert (f"{k:.2f}", str(k)) == ("-0.50", "-0.5 +/- 0.01")


def test_reprs_say_what_matters(sim):
    result = sim.run(2000)
    assert "2 x 3 x 4 cells" in repr(sim)
    assert "2,000 histories" in repr(result)
    assert "median relative error" in repr(result.mean_intensity)
    assert f"{result.budget.escaped.value:.6g} +/- " in repr(result.budget)


def test_the_librarys_log_goes_to_logging(sim, caplog):
    sim.set_medium(-0.1, 0.5)
    sim.criticality_check = False  # worth a warning
    with caplog.at_level(logging.INFO, "amplux"):
        sim.run(5)
    assert {record.name for record in caplog.records} == {"amplux"}
    assert {record.levelname for record in caplog.records} == {"INFO", "WARNING"}


def test_the_log_is_silent_until_logging_is_configured(run_python):
    """The warning that is filtered out here is logged too."""
    assert run_python("print(len(sim.run(5).warnings))") == "1"
