"""The verdict on a run: its energy budget, and its errors weighted by what the cells hold."""

import zlib

import numpy as np
import pytest

import amplux

pytestmark = pytest.mark.filterwarnings("ignore::amplux.AmpluxWarning")


def ball(absorption, scattering, **options):
    sim = amplux.Simulation(amplux.SphericalGrid([0, 0.5, 1]), **options)
    sim.set_medium(absorption, scattering)
    sim.add_point_source((0, 0, 0.1))
    sim.add_point_source((0, 0.7, 0), 1e-3)
    return sim


@pytest.mark.parametrize(("factor", "converged"), [(1, True), (0.97, False), (1.03, False)])
def test_light_that_is_lost_or_made_fails_the_budget(factor, converged, tmp_path):
    """The saved mean of the escaped weight is changed by 3%, which is ten of its errors."""
    h5py = pytest.importorskip("h5py")
    path = tmp_path / "run.h5"
    ball(0.1, 2).run(5e4, fields=False).save(path)
    with h5py.File(path, "r+") as file:
        moments = file["resume/budget.escaped"]
        moments[2] *= factor
        moments.attrs.modify("crc32", zlib.crc32(moments[()].tobytes()))
    result = ball(0.1, 2).run(100, resume=amplux.load(path))
    assert result.converged == converged
    assert ("the energy budget fails" in " ".join(result.warnings)) != converged


@pytest.mark.parametrize("forced", [False, True])
@pytest.mark.parametrize(("absorption", "scattering"), [(0, 5), (1e-3, 1e-3), (3, 3), (-0.7, 1)])
def test_the_budget_of_few_histories_raises_no_false_alarm(absorption, scattering, forced):
    sim = ball(absorption, scattering, forced_scattering=forced)
    for seed in range(4):
        sim.seed = seed
        for histories in 16, 100, 1000:
            assert "energy budget" not in " ".join(sim.run(histories, fields=False).warnings)


def with_a_noisy_absorber():
    """The innermost of 60 shells absorbs all that is absorbed, and gets 1 history in 50."""
    sim = amplux.Simulation(amplux.SphericalGrid([0, *np.linspace(0.25, 1, 60)]))
    sim.set_medium([1] + [0] * 59, 0)
    sim.add_background(1.0)
    return sim


def test_the_verdict_weighs_cells_by_the_power_that_they_absorb():
    few = with_a_noisy_absorber().run(2000)
    noise = few.mean_intensity.error / few.mean_intensity.value
    assert noise.mean() < 0.1 < noise[0]
    assert not few.converged
    assert with_a_noisy_absorber().run(1e5).converged


def test_so_does_the_target_error():
    result = with_a_noisy_absorber().run(1e9, relative_error=0.01)
    assert result.absorbed.error[0] <= 0.01 * result.absorbed.value[0]
