"""Includes run one way between the folders of the core, and between their subfolders."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]

# The folders from the bottom up. A file may include those of its own folder and of earlier rows.
# Folders in one row do not include each other.
LAYERS = [
    "base",
    "exec",
    "comm numerics",
    "grid/coordinates",
    "grid/view",
    "grid",
    "grid/amr grid/curved grid/voronoi",
    "medium",
    "medium/dust medium/molecules",
    "medium/scattering",
    "medium/gas",
    "source io tally",
    "io/text io/hdf5 setup tally/cells tally/images",
    "model transport/state",
    "transport/navigate transport/physics",
    "transport/simd/stages transport/history transport/line_rays",
    "transport/simd",
    "transport",
    "context/cells",
    "context",
    "result solve/criticality solve/direct",
    "result/file solve/variance",
    "solve/audit",
    "solve/run",
    "solve/dust solve/nlte solve/saturation",
    "simulation",
    "capi",
]
RANKS = {folder: rank for rank, row in enumerate(LAYERS) for folder in row.split()}
MOST_FILES = 22


def sources(root):
    return [*root.glob("lib/**/*.[ch]*"), *root.glob("capi/**/*.[ch]*")]


def folder_of(root, file):
    return file.parent.relative_to(root).as_posix().removeprefix("lib/")


def wrong_includes(root):
    for file in sources(root):
        folder = folder_of(root, file)
        assert folder in RANKS, f"give the folder of {file} its row in LAYERS"
        for name in re.findall(r'^\s*#\s*include\s*["<](.+?)[">]', file.read_text(), re.MULTILINE):
            places = [start / name for start in (file.parent, root / "lib", root / "capi")]
            found = next((place.resolve() for place in places if place.is_file()), None)
            other = folder_of(root, found) if found else folder
            if other != folder and not RANKS.get(other, len(LAYERS)) < RANKS[folder]:
                yield f"{file.relative_to(root)} includes {name}"


def test_includes_run_one_way():
    assert {folder_of(ROOT, file) for file in sources(ROOT)} == set(RANKS)
    assert list(wrong_includes(ROOT)) == []


def test_no_folder_of_the_core_is_crowded():
    counts = {folder: len(list(ROOT.glob(f"lib/{folder}/*.[ch]*"))) for folder in RANKS}
    assert {folder: count for folder, count in counts.items() if count > MOST_FILES} == {}


def test_the_unit_tests_mirror_the_core():
    unit = ROOT / "tests/unit"
    tested = {file.parent.relative_to(unit).as_posix() for file in unit.glob("**/test_*.cpp")}
    assert tested
    assert tested <= set(RANKS)


def test_the_manual_names_every_folder_and_no_lost_file():
    named = set(re.findall(r"`([\w/.-]+)`", (ROOT / "docs/architecture.md").read_text()))
    assert set(RANKS) - {"capi"} <= named
    paths = [name for name in named if "/" in name]
    assert [p for p in paths if not (ROOT / "lib" / p).exists() and not (ROOT / p).exists()] == []


def test_only_the_lowest_folders_and_transport_name_kokkos():
    naming = [file for file in sources(ROOT) if "Kokkos::" in file.read_text()]
    tops = {folder_of(ROOT, file).split("/")[0] for file in naming}
    assert tops == {"base", "exec", "transport"}


@pytest.mark.parametrize(
    "name",
    ["tally/b.hpp", "../../tally/b.hpp", "grid/curved/b.hpp", "../curved/b.hpp", "amplux.h"],
)
def test_an_include_that_runs_upwards_or_sideways_is_found(tmp_path, name):
    files = ["lib/grid/b.hpp", "lib/tally/b.hpp", "lib/grid/curved/b.hpp", "lib/grid/amr/a.hpp"]
    for file in [*files, "capi/amplux.h"]:
        (tmp_path / file).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / file).touch()
    (tmp_path / "lib/grid/amr/a.hpp").write_text(f'#include "grid/b.hpp"\n#include "{name}"\n')
    assert list(wrong_includes(tmp_path)) == [f"lib/grid/amr/a.hpp includes {name}"]
