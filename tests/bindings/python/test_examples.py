"""Every program in examples/python runs."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from matplotlib import image

ROOT = Path(__file__).parents[3]
EXAMPLES = ROOT / "examples" / "python"
WITH_ARGUMENTS = {"snapshot.py", "maser_disk.py", "save_and_export.py"}


def run_example(name, folder, *arguments, status=0):
    path = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))
    done = subprocess.run(
        [sys.executable, EXAMPLES / name, *arguments],
        cwd=folder,
        env={**os.environ, "MPLBACKEND": "Agg", "PYTHONPATH": path},
        capture_output=True,
        text=True,
    )
    assert done.returncode == status, done.stderr
    return done.stderr if status else done.stdout


def pictures(output, folder):
    """The PNG files that a program says it wrote, none of them blank."""
    paths = [folder / name for name in re.findall(r"\S+\.png", output)]
    assert all(image.imread(path).std() > 0.05 for path in paths)
    return paths


@pytest.mark.parametrize("name", sorted({p.name for p in EXAMPLES.glob("*.py")} - WITH_ARGUMENTS))
def test_a_short_example_runs_and_reports(name, tmp_path):
    output = run_example(name, tmp_path)
    assert re.search(r"\d", output)
    assert len(pictures(output, tmp_path)) == len(list(tmp_path.iterdir()))


def test_the_demo_draws_its_pictures(tmp_path):
    assert len(pictures(run_example("demo", tmp_path, "out", "--quick"), tmp_path)) == 2


def test_the_model_maser_has_spots_up_to_the_speed_of_its_ring(tmp_path):
    output = run_example("maser_disk.py", tmp_path, "--quick")
    assert "22.484 GHz has a gain" in output
    # The inner edge moves at 8.6 km/s, and a channel is 0.96 km/s wide.
    speeds = re.search(r"from (\S+) to (\S+) km/s", output).groups()
    assert [float(speed) for speed in speeds] == pytest.approx([-8.6, 8.6], abs=1)
    assert len(pictures(output, tmp_path)) == 1


def test_the_maser_example_takes_a_file_of_lamda(tmp_path, reference_data):
    file = reference_data / "lines" / "lamda" / "co.dat"
    output = run_example("maser_disk.py", tmp_path, file, "--quick", "--density", "1e10")
    assert "115.27 GHz has a gain" in output
    assert len(pictures(output, tmp_path)) == 1


def test_the_shell_of_the_pluto_blast_wave_amplifies(tmp_path, reference_data):
    snapshot = reference_data / "snapshots" / "pluto_sedov" / "data.0018.vtk"
    output = run_example("snapshot.py", tmp_path, snapshot)
    assert "48 x 48 x 48 cells" in output
    assert float(re.search(r"mass (\S+),", output)[1]) == pytest.approx(1, abs=1e-5)
    assert float(re.search(r"dense gas absorbs (\S+),", output)[1]) < 0
    assert len(pictures(output, tmp_path)) == 1


def test_the_snapshot_example_explains_a_file_it_cannot_read(tmp_path):
    (tmp_path / "notes.vtk").write_text("no snapshot")
    for name in ("notes.vtk", "missing.vtk"):
        assert f"{name} is not" in run_example("snapshot.py", tmp_path, name, status=1)
