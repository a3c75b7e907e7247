"""Bad input is refused by name, and changes nothing."""

import numpy as np
import pytest

import amplux

NAN, INF = np.nan, np.inf
NOT_REAL = ["1", b"1", 1j, None, {}, object(), [[1, 2], [3]], np.datetime64("2020"), np.ma.masked]
BAD_ARRAYS = [
    *NOT_REAL,
    NAN,
    10**400,
    np.ones((4, 3, 2)),
    np.ones((2, 3)),
    np.ones(24),
    np.ones((1,) * 9),
    [],
    np.ones((2, 3, 4), dtype=complex),
    np.full((2, 3, 4), "1"),
    np.ma.masked_greater(np.arange(24.0).reshape(2, 3, 4), 20),
]
BAD_VECTORS = [*NOT_REAL, 1, (1, 2), (1, 2, 3, 4), [[1, 2, 3]], (NAN, 0, 1), (0, INF, 1), "xyz"]
BAD_COUNTS = [*NOT_REAL, 0, -1, 1.5, NAN, INF, 2**63, 1e300, True, [5]]
BAD_NUMBERS = [*NOT_REAL, -1, NAN, [1, 2]]
BAD_NAMES = ["bad", 7, None, ["explicit"], np.ones(2)]
VIEW = {"name": "side", "direction": (1, 0, 0)}

CALLS = [
    ("set_medium", {}, "absorption", [*BAD_ARRAYS, INF, -INF]),
    ("set_medium", {}, "scattering", [*BAD_ARRAYS, -1e-3]),
    ("set_medium", {}, "asymmetry", [1, -1, NAN, "0", np.zeros(3)]),
    ("set_medium", {"phase_function": "isotropic"}, "asymmetry", [0.5]),
    ("set_medium", {}, "phase_function", BAD_NAMES),
    ("add_volume_source", {}, "luminosity", [*BAD_ARRAYS, -1]),
    ("add_point_source", {}, "position", BAD_VECTORS),
    ("add_point_source", {"position": (1, 1, 1)}, "luminosity", [*BAD_NUMBERS, INF]),
    ("add_beam_source", {"position": (1, 1, 1)}, "direction", [*BAD_VECTORS, (0, 0, 0)]),
    ("add_camera", VIEW, "name", ["", "top", "a\0b", "\udc80", 3, None]),
    ("add_camera", VIEW, "direction", [*BAD_VECTORS, (0, 0, 0)]),
    ("add_camera", VIEW, "up", [(0, 0, 0), (-2, 0, 0), (NAN, 0, 1), (1, 0), "z"]),
    ("add_camera", VIEW, "center", BAD_VECTORS),
    ("add_camera", VIEW, "field_of_view", [0, (1, -1), (NAN, 1), INF, (1, 2, 3), "1"]),
    ("add_camera", VIEW, "pixels", [0, (4, -1), (2.5, 2), (1, 2, 3), "1", None, (2**63, 1)]),
    ("run", {}, "histories", BAD_COUNTS),
    ("run", {"histories": 1}, "relative_error", [0, -1, NAN, "1", [1, 2]]),
    ("run", {"histories": 1}, "max_seconds", [0, -1, NAN, "1", True]),
    ("run", {"histories": 1}, "fields", ["bad", 7, ["integrated"], np.ones(2)]),
    ("run", {"histories": 1}, "progress", ["yes", 0.5]),
    ("run", {"histories": 1}, "resume", [True, "result"]),
]
SETTINGS = {
    "seed": [*NOT_REAL, -1, 0.5, 2**64],
    "life_cycle": BAD_NAMES,
    "forced_scattering": ["no", 2],
    "roulette": ["no", None],
    "lanes": BAD_NAMES,
    "wavelengths": [[1e-6], [2e-6, 1e-6], [0, 1], [1, NAN], "V", 1e-6],
    "length_unit": [0, -1, NAN, INF, "au", [1, 2]],
    "boundaries": ["closed", 1, {"w": "open"}, {"x": "shut"}, {"x": ("open",) * 3}, ["open"]],
    "floor_albedo": [-0.1, 1.1, NAN, None],
    "polarization": ["yes", None],
    "basis": BAD_NAMES,
    "speed_of_light": [0, -1, NAN, None],
    "random_walk": ["no", None],
    "threads": [0, -1, 1.5, "2", 2**31],
}


def fingerprint(sim):
    result = sim.run(200)
    return pytest.approx([result.budget.escaped.value, result.image("top").value.sum()], rel=1e-6)


@pytest.mark.parametrize(
    ("method", "others", "name", "values"), CALLS, ids=[f"{c[0]}-{c[2]}" for c in CALLS]
)
def test_a_bad_argument_is_named_and_changes_nothing(method, others, name, values, sim):
    before = fingerprint(sim)
    for value in values:
        with pytest.raises(amplux.InvalidInputError, match=name):
            getattr(sim, method)(**{**others, name: value})
    assert fingerprint(sim).expected == before
    assert list(sim.cameras) == ["top"]


@pytest.mark.parametrize("name", SETTINGS)
def test_a_bad_setting_is_named_and_the_last_good_one_stays(name, sim):
    before = getattr(sim, name)
    for value in SETTINGS[name]:
        with pytest.raises(amplux.InvalidInputError, match=name):
            setattr(sim, name, value)
        with pytest.raises(amplux.InvalidInputError, match=name):
            amplux.Simulation(sim.grid, **{name: value})
    assert getattr(sim, name) == before


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("absorption", NAN),
        ("absorption", -INF),
        ("scattering", INF),
        ("scattering", -0.25),
        ("asymmetry", -1.5),
        ("luminosity", -0.25),
        ("luminosity", NAN),
    ],
)
def test_a_bad_cell_is_refused_with_its_array_index_and_value(name, value, sim):
    cells = np.full(sim.grid.shape, 0.5, order="F")
    cells[1, 0, 3] = value
    method = sim.add_volume_source if name == "luminosity" else sim.set_medium
    with pytest.raises(amplux.InvalidInputError, match=rf"(?i){name}.1, 0, 3.*{value}"):
        method(**{name: cells})


@pytest.mark.parametrize(
    "edges", [[0], [], 1, [0, 0], [1, 0], [0, 2, 1], [0, NAN], [0, INF], [[0, 1]], *NOT_REAL]
)
def test_bad_edges_are_named(edges):
    with pytest.raises(amplux.InvalidInputError, match="y_edges"):
        amplux.CartesianGrid([0, 1], edges, [0, 1])


def test_a_simulation_needs_a_grid_and_a_run_needs_a_source(grid):
    with pytest.raises(amplux.InvalidInputError, match="grid"):
        amplux.Simulation([0, 1])
    with pytest.raises(amplux.InvalidInputError, match="source"):
        amplux.Simulation(grid).run(10)


def test_a_grid_too_large_for_memory_is_refused_with_its_size():
    edges = np.arange(1e5 + 1)
    with pytest.raises(amplux.InvalidInputError, match=r"100000|1e\+15"):
        amplux.Simulation(amplux.CartesianGrid(edges, edges, edges))


@pytest.mark.parametrize("side", [10**6, 2**32, 2**62])
def test_an_image_too_large_for_memory_is_refused_with_its_size(side, sim):
    with pytest.raises(amplux.InvalidInputError, match=str(side)):
        sim.add_camera("huge", (1, 0, 0), pixels=side)
    assert sim.run(10).packets == 10


def test_a_result_says_what_it_has_when_asked_for_something_else(sim):
    result = sim.run(10, fields="mean_intensity")
    with pytest.raises(amplux.InvalidInputError, match=r"camera.*'top'"):
        result.image("tpo")
    with pytest.raises(amplux.InvalidInputError, match=r"component.*'scattered'"):
        result.image("top", "diffuse")
    with pytest.raises(amplux.InvalidInputError, match="fields=True"):
        _ = result.flux


def test_every_error_is_an_amplux_error_and_bad_input_a_value_error():
    errors = [getattr(amplux, name) for name in amplux.__all__ if name.endswith("Error")]
    assert all(issubclass(error, amplux.AmpluxError) for error in errors)
    assert issubclass(amplux.InvalidInputError, ValueError)
