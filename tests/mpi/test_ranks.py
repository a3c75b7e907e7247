"""One, two and three ranks, from mpi4py, C and Fortran."""

import functools
import re
import sys

import numpy as np
import pytest

from tests.bindings.toolchain import PROJECT
from tests.mpi.launch import build, launch

HERE = PROJECT / "tests/mpi"
RANKS = [1, 2, 3]
FACTS = re.findall(r"^def fact_(\w+)", (HERE / "facts.py").read_text(), re.MULTILINE)


@functools.cache
def facts_on(ranks):
    return launch(
        ranks, [sys.executable, "-m", "mpi4py", "-m", "tests.mpi.facts"], PROJECT, check=False
    )


@pytest.mark.parametrize("ranks", RANKS)
@pytest.mark.parametrize("fact", FACTS)
def test_with_mpi4py(fact, ranks):
    done = facts_on(ranks)
    assert f"fact_{fact} holds" in done.stdout, done.stderr


@pytest.mark.parametrize("ranks", RANKS)
def test_python_exits_cleanly_after_mpi_has_ended(ranks):
    assert facts_on(ranks).returncode == 0, facts_on(ranks).stderr


def test_a_c_host_gets_the_same_heating_and_the_same_errors_on_every_rank(tmp_path):
    program = build("mpicc", "amplux", [HERE / "host.c"], tmp_path)
    for ranks in RANKS:
        regrids = [1000] if ranks < 3 else []
        # glibc counts the freed blocks in a thread's cache as in use.
        uncached = {"GLIBC_TUNABLES": "glibc.malloc.tcache_count=0"}
        assert launch(ranks, [program, *regrids], tmp_path, **uncached).stdout == ""


def test_a_fortran_host_gets_the_heating_of_its_own_blocks(tmp_path):
    traps = "-ffpe-trap=invalid,zero,overflow"
    program = build("mpifort", "amplux-fortran", [HERE / "host.f90"], tmp_path, traps)
    for ranks in RANKS:
        assert launch(ranks, [program], tmp_path).stdout == ""


def test_the_fortran_example_evolves_the_same_cloud_on_any_number_of_ranks(tmp_path):
    sources = [PROJECT / "examples/in_situ/fortran" / name for name in ("gas.f90", "cloud.f90")]
    program = build("mpifort", "amplux-fortran", sources, tmp_path, "-O1", "-fcheck=bounds")
    printed = [launch(ranks, [program], tmp_path).stdout for ranks in RANKS]
    figures = np.array([re.findall(r"[\d.]+", text) for text in printed], float)
    blocks, energy, push, expected, error = figures[0]
    assert blocks > 4
    assert max(abs(energy - expected), abs(push - expected)) < 4 * error < 0.01 * expected
    # The gas takes the rounding of one step into the next, where a rare history may then turn.
    np.testing.assert_allclose(figures, figures[[0] * len(RANKS)], rtol=0, atol=0.01 * error)
