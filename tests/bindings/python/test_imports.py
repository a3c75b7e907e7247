"""The modules of the package import one way, inside functions and for type checking too."""

import ast
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[3] / "bindings/python/amplux"


def imported_by(file):
    """The modules of the package that a file imports. Any other name comes from __init__."""
    names = []
    for node in ast.walk(ast.parse(file.read_text())):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            origin = ".".join(filter(None, ["amplux" if node.level else None, node.module]))
            names += [f"{origin}.{alias.name}" for alias in node.names]
    for package, module, *_ in (f"{name}.".split(".") for name in names):
        if package == "amplux":
            yield module if any(file.parent.glob(f"{module}.py*")) else "__init__"


def import_order(folder):
    graph = {file.stem: imported_by(file) for file in folder.glob("*.py")}
    return list(TopologicalSorter(graph).static_order())


def test_imports_run_one_way():
    order = import_order(PACKAGE)
    assert order.index("_plot") < order.index("_result") < order.index("_simulation")


@pytest.mark.parametrize(
    "code",
    [
        "def f():\n    from . import _b",
        "if TYPE_CHECKING:\n    from ._b import B",
        "import amplux._b",
        "from amplux import B",
    ],
)
def test_a_circle_of_imports_is_found(tmp_path, code):
    (tmp_path / "__init__.py").write_text("from ._b import B")
    (tmp_path / "_b.py").write_text("from . import _a")
    (tmp_path / "_a.py").write_text(code)
    with pytest.raises(CycleError):
        import_order(tmp_path)
