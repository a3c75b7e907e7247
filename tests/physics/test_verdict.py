"""What a result says of itself: its warnings, its stop, its net heating and its unreached cells."""

import pickle
import signal
import time
import warnings
from pathlib import Path

import h5py
import numpy as np
import pytest
from scipy import constants, integrate

import amplux
from tests.saved import cases

pytestmark = pytest.mark.filterwarnings("error::amplux.AmpluxWarning")
SAVED = Path(cases.__file__).parent
GREY_DUST = amplux.Dust([1e-8, 1e-1], 2.0, 1.0)
ALL_LIGHT = np.geomspace(1e-8, 1e-1, 8)


def cube(cells):
    edges = np.linspace(-1, 1, cells + 1)
    return amplux.CartesianGrid(edges, edges, edges)


def warned(call, *arguments, **options):
    """The result of a call, which must have issued just its warnings, and at this line."""
    with pytest.warns(amplux.AmpluxWarning) as caught:
        result = call(*arguments, **options)
    assert [str(each.message) for each in caught] == result.warnings
    assert {each.filename for each in caught} == {__file__}
    return result


def starlit(grid, density=0.3, wavelengths=ALL_LIGHT):
    sim = amplux.Simulation(grid, wavelengths=wavelengths, threads=1)
    sim.add_dust(GREY_DUST, density)
    sim.add_point_source((0.1, 0.2, 0.3), 1e3, amplux.Blackbody(5000))
    return sim


def maser():
    sim = amplux.Simulation(cube(2), threads=1)
    sim.set_medium(-3.0)
    sim.add_background()
    return sim


SOLVERS = {
    "dust": lambda count, **how: starlit(cube(2), 3.0).solve_dust_temperature(count, **how),
    "populations": lambda count, **how: cases.molecular().solve_populations(count, **how),
    "saturation": lambda count, **how: maser().solve_saturation(count, 0.5, **how),
}


def test_plain_noise_is_no_warning():
    sim = cases.grey()
    sim.add_camera("fine", (0, 1, 0), pixels=64)
    noisy = sim.run(2000, fields=False)
    assert (noisy.converged, noisy.warnings) == (False, [])
    healthy = cases.grey().run(2e4)
    assert (healthy.converged, healthy.warnings) == (True, [])


def test_a_dark_camera_is_named_also_in_a_file_a_pickle_and_a_checkpoint(tmp_path):
    sim = cases.grey()
    sim.add_camera("astray", (0, 1, 0), center=(9, 0, 0), field_of_view=1)
    result = warned(sim.run, 1000, checkpoint=tmp_path / "run.h5")
    (sentence,) = result.warnings
    assert sentence.startswith('camera "astray" saw no light')
    assert amplux.load(tmp_path / "run.h5").warnings == [sentence]
    assert pickle.loads(pickle.dumps(result)).warnings == [sentence]
    with h5py.File(tmp_path / "run.h5") as file:
        assert (file["warnings/0"][()].decode(), file.attrs["format_version"]) == (sentence, 1)


def test_too_small_a_sample_is_warned_of_until_it_has_grown():
    sim = cases.grey()
    few = warned(sim.run, 5)
    assert "too few histories, 5 of" in few.warnings[0]
    assert sim.run(2e4, resume=few).warnings == []
    none = warned(sim.run, 1e9, progress=lambda *_: True)
    assert "before its first history" in none.warnings[0]
    with pytest.raises(amplux.AmpluxWarning):
        sim.run(5)
    assert sim.interrupted_result.packets == 5


def test_a_checkpoint_under_way_has_its_own_warnings(tmp_path):
    path, seen = tmp_path / "run.h5", []
    result = cases.grey().run(2e4, checkpoint=path, progress=lambda *_: peek(path, seen))
    assert result.warnings == []
    assert "let the run go on" in seen[-1][0]


def peek(path, seen):
    if path.exists():
        seen.append(amplux.load(path).warnings)


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_solver_says_that_it_ran_out_of_iterations(solver, tmp_path):
    result = warned(SOLVERS[solver], 4096, max_iterations=1, tolerance=1e-9)
    assert (result.stop, result.converged) == ("max_iterations", False)
    assert sum("max_iterations=1," in sentence for sentence in result.warnings) == 1
    result.save(tmp_path / "result.h5")
    loaded = amplux.load(tmp_path / "result.h5")
    assert (loaded.stop, loaded.warnings) == (result.stop, result.warnings)
    with h5py.File(tmp_path / "result.h5") as file:
        assert file.attrs["format_version"] == 2


def test_a_saved_warning_still_counts_its_cell_from_either_base(tmp_path):
    result = warned(SOLVERS["saturation"], 4096, max_iterations=1)
    result.save(tmp_path / "result.h5")
    handle = amplux.load(tmp_path / "result.h5")._handle
    from_0, from_1 = (handle.call(amplux._capi.amplux_result_warning, 0, first) for first in (0, 1))
    cell = from_0[from_0.index("[") : from_0.index("]") + 1]
    assert from_1 == from_0.replace(cell, cell.translate(str.maketrans("01", "12")))
    with pytest.raises(amplux.InvalidInputError, match="index is 9"):
        handle.call(amplux._capi.amplux_result_warning, 9, 0)
    with h5py.File(tmp_path / "result.h5", "r+") as file:
        file["warnings/0"].attrs["indices_at"] = np.array([-1, 3])
    with pytest.raises(amplux.InvalidInputError, match="indices that do not fit"):
        amplux.load(tmp_path / "result.h5")


def test_a_file_of_release_0_1_has_no_warnings_and_no_net_heating():
    result = amplux.load(SAVED / "format_1/polarized_run.h5")
    assert result.warnings == []
    with pytest.raises(amplux.InvalidInputError, match="lack it"):
        _ = result.net_heating


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_solver_says_early_that_its_time_is_too_short(solver):
    """As an exception the warning ends the call, long before the limit."""
    with pytest.raises(amplux.AmpluxWarning, match=r"would need at least .* max_seconds is 100;"):
        SOLVERS[solver](1e13, max_seconds=100)


@pytest.mark.parametrize("grid", [cube(3), amplux.SphericalGrid([0, 0.5, 0.8, 1, 1.5])])
@pytest.mark.parametrize("density", [0.02, 0.3])
def test_the_net_heating_is_0_in_radiative_equilibrium(grid, density):
    sim = starlit(grid, density)
    # So few, that the temperatures have most of the noise.
    assert sim.solve_dust_temperature(4000).converged
    result = sim.run(4e4, fields="integrated")
    net = result.net_heating
    assert np.all(abs(net.value) < 4 * net.error)
    assert np.mean((net.value / net.error) ** 2) > 0.05
    assert np.median(net.error / result.heating.value) < 0.1
    emitted = (result.heating.value - net.value).sum()
    assert emitted == pytest.approx(result.budget.emitted - 1e3, rel=1e-5)


@pytest.mark.parametrize("edges", [ALL_LIGHT, [1e-5, 3e-5]])
def test_thin_dust_loses_what_it_emits_within_the_bins(edges):
    def planck(log_wavelength):
        wavelength = np.exp(log_wavelength)
        x = constants.h * constants.c / (wavelength * constants.k * 100)
        return 2 * constants.h * constants.c**2 / wavelength**4 * np.exp(-x) / -np.expm1(-x)

    sim = amplux.Simulation(cube(2), wavelengths=edges, threads=1)
    density = 1e-9 * np.arange(8.0).reshape(2, 2, 2)
    sim.add_dust(GREY_DUST, density)
    sim.set_dust_temperature(100)
    intensity = integrate.quad(planck, *np.log([max(edges[0], 1e-6), edges[-1]]))[0]
    net = sim.run(1000).net_heating.value
    np.testing.assert_allclose(net, -4 * np.pi * 2 * density * intensity, rtol=2e-3)


def test_the_net_heating_counts_the_lines_of_molecules_and_no_source():
    sim = cases.molecular()
    sim.clear_sources()
    result = sim.run(2000)
    lost = result.budget.escaped
    assert abs(result.net_heating.value.sum() + lost.value) < 4 * lost.error + 1e-5 * lost.value
    grey = cases.grey().run(1000)
    np.testing.assert_array_equal(grey.net_heating.value, grey.heating.value)


@pytest.mark.parametrize("wavelengths", [None, ALL_LIGHT])
def test_a_cell_that_no_packet_reached_is_told_from_an_exact_value(wavelengths, tmp_path):
    """A beam crosses the cells [:, 0] alone, and the cells [0] are empty."""
    grid = amplux.CartesianGrid([0, 1, 2], [0, 1, 2], [0, 1])
    sim = amplux.Simulation(grid, wavelengths=wavelengths, threads=1)
    sim.set_medium(np.array([0.0, 0, 1, 1]).reshape(grid.shape))
    spectrum = None if wavelengths is None else amplux.Line(5e-7)
    sim.add_beam_source((0, 0.5, 0.5), (1, 0, 0), 1.0, spectrum)
    live = sim.run(1000)
    assert live.converged
    live.save(tmp_path / "result.h5")
    band = () if wavelengths is None else (1,)
    beside, beside_in_matter = [False, True, False, True], [False, False, False, True]
    for result in live, amplux.load(tmp_path / "result.h5"):
        for name, index, unreached in [
            ("mean_intensity", band, beside),
            ("flux", (*band, ..., 1), beside),
            ("absorbed", band, beside_in_matter),
            ("heating", (), beside_in_matter),
            ("net_heating", (), beside_in_matter),
            ("force", (..., 0), beside_in_matter),
        ]:
            tally = getattr(result, name)
            assert np.isinf(tally.relative_error[index]).ravel().tolist() == unreached, name
            assert np.isfinite(tally.error).all()
            assert not tally.converged[index].ravel()[unreached].any()


def test_a_run_that_is_cancelled_in_its_set_up_can_be_resumed():
    sim = starlit(cube(48), 3.0)
    sim.set_dust_temperature(50)
    sim.add_camera("eye", (1, 1, 1), pixels=2)
    cancelled = warned(sim.run, 1e9, fields=False, progress=lambda *_: True)
    assert (cancelled.stop, cancelled.packets) == ("cancelled", 0)
    resumed, whole = sim.run(1000, resume=cancelled), sim.run(1000, fields=False)
    assert resumed.budget.escaped.value == whole.budget.escaped.value


@pytest.mark.parametrize("name", ["populations", "saturation"])
def test_a_run_is_no_better_than_the_solution_that_it_uses(name):
    sim = cases.molecular() if name == "populations" else maser()
    arguments = (2000,) if name == "populations" else (2000, 0.5)
    solve = getattr(sim, f"solve_{name}")
    warned(solve, *arguments, max_iterations=1)
    doubtful = warned(sim.run, 4000, fields=False)
    assert not doubtful.converged
    assert [each for each in doubtful.warnings if name in each and "solve for" in each]
    assert solve(*arguments).converged
    assert sim.run(4000, fields=False).warnings == []


@pytest.mark.parametrize("name", ["populations", "saturation"])
def test_a_time_limit_that_leaves_no_estimate_is_named(name):
    warnings.simplefilter("ignore", amplux.AmpluxWarning)  # a forecast may come first
    with pytest.raises(amplux.CancelledError, match=r"any estimate .* max_seconds=1e-09; raise"):
        SOLVERS[name](2000, max_seconds=1e-9)


def test_a_stop_in_the_set_up_does_not_pass_for_an_audit_nor_spoil_the_next_call():
    def thick():
        sim = amplux.Simulation(cube(32), threads=1)
        sim.set_medium(1e-3, 1e3)
        sim.add_point_source((0, 0, 0))
        return sim

    first, sim = thick().run(1000, fields=False), thick()
    assert first.converged
    stopped = warned(sim.run, 100, resume=first, progress=lambda *_: True)
    assert (stopped.packets, stopped.converged) == (1000, False)
    assert "stopped before it could check" in stopped.warnings[0]
    cases.assert_same_run(sim.run(100, resume=stopped), thick().run(100, resume=first))


@pytest.mark.validation
@pytest.mark.parametrize("name", ["dust", "scatterer", "spectral cube"])
def test_a_time_limit_holds_while_a_large_model_is_set_up(name):
    warnings.simplefilter("ignore", amplux.AmpluxWarning)  # it may end before its first history
    if name == "scatterer":
        sim = amplux.Simulation(cube(256), threads=1)
        sim.set_medium(1e-3, 1e3)
        sim.add_point_source((0, 0, 0))
    else:
        cells, bins, pixels = (128, 8, 8) if name == "dust" else (8, 64, 256)
        sim = starlit(cube(cells), 3.0, np.geomspace(1e-8, 1e-1, bins))
        sim.set_dust_temperature(50)
        sim.add_camera("eye", (1, 1, 1), pixels=pixels)
    start = time.process_time()
    assert sim.run(1e9, fields=False, max_seconds=0.2).stop == "max_seconds"
    assert time.process_time() - start < 1


class Alarm(Exception):
    pass


LONG_CALLS = {
    "voronoi": lambda points: amplux.VoronoiGrid(points, (0, 0, 0), (1, 1, 1)),
    "octree": lambda points: amplux.OctreeGrid.from_particles(
        points, (0, 0, 0), (1, 1, 1), max_particles=1
    ),
    "mie": lambda _: amplux.Dust.from_mie(
        [1e-7, 2e-7], 1.7, 1e-3, [1e-6, 1e-4], bulk_density=3000, size_distribution=[1, 1]
    ),
}


@pytest.mark.parametrize("name", LONG_CALLS)
def test_a_signal_ends_a_long_call_from_within(name):
    """Had the signal waited for the call's end, the last error would be the one before."""
    points = np.random.default_rng(1).random((1_000_000, 3))

    def ring(*_):
        raise Alarm

    before = signal.signal(signal.SIGVTALRM, ring)
    with pytest.raises(amplux.InvalidInputError):
        amplux.CartesianGrid([1, 0], [0, 1], [0, 1])
    try:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0.03)
        with pytest.raises(Alarm):
            LONG_CALLS[name](points)
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)
    assert amplux._capi.amplux_last_error(0) == "the call was cancelled"
