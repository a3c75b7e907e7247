"""Includes run one way between the layers of the core."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]

# A layer may include itself and those of a lower rank.
RANKS = {
    "base": 0,
    "grid": 1,
    "medium": 1,
    "source": 1,
    "io": 2,
    "model": 2,
    "tally": 2,
    "transport": 3,
    "solve": 4,
    "capi": 5,
}


def layer_of(root, file):
    parts = file.relative_to(root).parts
    return parts[1] if parts[0] == "lib" else parts[0]


def wrong_includes(root):
    for file in [*root.glob("lib/**/*.[ch]*"), *root.glob("capi/**/*.[ch]*")]:
        layer = layer_of(root, file)
        assert layer in RANKS, f"give the layer of {file} its rank"
        for name in re.findall(r'^\s*#\s*include\s*["<](.+?)[">]', file.read_text(), re.MULTILINE):
            places = [folder / name for folder in (file.parent, root / "lib", root / "capi")]
            found = next((place.resolve() for place in places if place.is_file()), None)
            other = layer_of(root, found) if found else layer
            if other != layer and not RANKS.get(other, len(RANKS)) < RANKS[layer]:
                yield f"{file.relative_to(root)} includes {name}"


def test_includes_run_one_way():
    assert list(ROOT.glob("lib/base/*.hpp"))
    assert list(wrong_includes(ROOT)) == []


def test_only_base_and_transport_name_kokkos():
    files = [*ROOT.glob("lib/**/*.[ch]*"), *ROOT.glob("capi/**/*.[ch]*")]
    naming = {layer_of(ROOT, file) for file in files if re.search("Kokkos::", file.read_text())}
    assert naming == {"base", "transport"}


@pytest.mark.parametrize("name", ["tally/b.hpp", "../tally/b.hpp", "medium/b.hpp", "amplux.h"])
def test_an_include_that_runs_upwards_or_sideways_is_found(tmp_path, name):
    files = ["lib/base/b.hpp", "lib/tally/b.hpp", "lib/medium/b.hpp", "lib/grid/a.hpp"]
    for file in [*files, "capi/amplux.h"]:
        (tmp_path / file).parent.mkdir(parents=True)
        (tmp_path / file).touch()
    (tmp_path / "lib/grid/a.hpp").write_text(f'#include "base/b.hpp"\n#include "{name}"\n')
    assert list(wrong_includes(tmp_path)) == [f"lib/grid/a.hpp includes {name}"]
