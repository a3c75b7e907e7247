"""The SWIG extension carries the whole header."""

import re
from pathlib import Path

import numpy as np
import pytest

import amplux
from amplux import _capi

HEADER = (Path(__file__).parents[3] / "capi" / "amplux.h").read_text()
PACKAGE = Path(amplux.__file__).parent


def test_every_function_and_enumerator_of_the_header_is_in_the_extension():
    functions = re.findall(r"^AMPLUX_API [^(]*?(amplux_\w+)\(", HEADER, re.MULTILINE)
    enumerators = dict(re.findall(r"(AMPLUX_\w+) = (\d+)", HEADER))
    assert len(functions) == len(re.findall(r"^AMPLUX_API", HEADER, re.MULTILINE))
    assert [name for name in functions if not callable(getattr(_capi, name, None))] == []
    assert {name: str(getattr(_capi, name, None)) for name in enumerators} == enumerators


def test_the_package_uses_every_function_of_the_extension():
    source = "".join(path.read_text() for path in PACKAGE.glob("*.py"))
    functions = {name for name in vars(_capi) if name.startswith("amplux_")}
    in_the_extension = {"amplux_last_error", "amplux_set_cancel_callback"}
    assert functions - set(re.findall(r"_capi\.(\w+)", source)) == in_the_extension


def test_outputs_are_returned_and_a_failed_status_raises():
    edges = np.arange(3.0)
    grid = _capi.amplux_grid_create_cartesian(edges, edges[:2], edges)
    assert _capi.amplux_grid_shape(grid) == (3, (2, 1, 2, 0, 0, 0, 0, 0))
    with pytest.raises(amplux.InvalidInputError, match="out"):
        _capi.amplux_grid_volumes(grid, np.empty(3))
    with pytest.raises(TypeError, match="float32 or float64"):
        _capi.amplux_grid_volumes(grid, np.empty((2, 1, 2), dtype=int))
    with pytest.raises(ValueError, match="read-only"):
        _capi.amplux_grid_volumes(grid, np.broadcast_to(0.0, (2, 1, 2)))
    assert _capi.amplux_grid_destroy(grid) is None


def test_the_package_is_typed_and_documented():
    assert (PACKAGE / "py.typed").exists()
    assert amplux.__version__ == ".".join(re.findall(r"VERSION_\w+ (\d+)", HEADER))
    for kind in filter(callable, (getattr(amplux, name) for name in amplux.__all__)):
        members = [getattr(kind, name) for name in dir(kind) if not name.startswith("_")]
        documented = [m for m in members if callable(m) or isinstance(m, property)]
        assert all(item.__doc__ for item in (kind, *documented))


def test_the_example_in_the_packages_docstring_runs(run_python):
    assert run_python("import doctest; print(*doctest.testmod(amplux))") == "0 5"
