"""A new function of the header works in Python with no edit of the package."""

import runpy

import pytest
from astropy import units as u

import amplux
from amplux import _capi
from tests.bindings.test_generator import generate, header_with
from tests.bindings.test_new_functions import ADDITION


def test_a_new_setter_setting_and_getter_convert_their_arguments(grid, sim, tmp_path, monkeypatch):
    generate("--header", header_with(ADDITION, tmp_path), "--output", tmp_path)
    calls = []
    for name in ("amplux_set_clumping", "amplux_set_patience", "amplux_result_clumping"):
        monkeypatch.setattr(_capi, name, lambda _, *given: calls.append(given) or 4, raising=False)

    def generated(module):
        path = tmp_path / f"bindings/python/amplux/{module}.py"
        return runpy.run_path(str(path), run_name="amplux.generated")

    grown = generated("_simulation_base")["SimulationBase"](grid)
    grown.patience = 1 * u.min
    grown.set_clumping(5, size=3 * u.km)
    with pytest.raises(amplux.InvalidInputError, match="size is in s; expected a length"):
        grown.set_clumping(5, size=3 * u.s)
    assert (calls, grown.patience) == ([(2,), (60,), (5, 3000, 1)], 60)
    assert generated("_result")["Result"].clumping(sim.run(1)) == 4
