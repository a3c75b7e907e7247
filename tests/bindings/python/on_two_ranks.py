"""What mpi4py's users meet. Each rank runs this; test_processes.py starts them."""

import copy
import pickle

import numpy as np
import pytest
from mpi4py import MPI

import amplux

rank = MPI.COMM_WORLD.rank


def lit(grid):
    sim = amplux.Simulation(grid, threads=1)
    sim.set_medium(0.5, 0.5)
    sim.add_point_source((0.3, 0.5, 0.5))
    return sim


whole = amplux.BlockGrid([(0, 0, 0), (1, 0, 0)], [(1, 1, 1), (2, 1, 1)], 2)
expected = lit(whole).run(500).heating.value

# The grid outlives the communicator that it was given.
comm = MPI.COMM_WORLD.Dup()
sim = lit(amplux.BlockGrid([(rank, 0, 0)], [(rank + 1, 1, 1)], 2, comm=comm))
comm.Free()

# What Python itself refuses on one rank is raised on both, and the simulation stays as it was.
for name, call in [
    ("absorption", lambda: sim.set_medium("thick" if rank else 1)),
    ("life_cycle", lambda: setattr(sim, "life_cycle", "short" if rank else "split")),
    ("histories", lambda: sim.run(1.5 if rank else 10)),
    ("lower", lambda: amplux.BlockGrid("here" if rank else [], [], 2, comm=MPI.COMM_WORLD)),
]:
    with pytest.raises(amplux.InvalidInputError, match=f"^{name}" if rank else f"rank 1: {name}"):
        call()

# Ranks that make different calls, or give different settings, are told so.
with pytest.raises(amplux.InvalidInputError, match="rank"):
    sim.clear_sources() if rank else sim.add_volume_source(1)
sim.boundaries = {"y": "mirror"} if rank else "open"
with pytest.raises(amplux.InvalidInputError, match="rank"):
    sim.run(10)
sim.boundaries = "open"

result = sim.run(500)
parts = [tally.value for tally in MPI.COMM_WORLD.allgather(result.heating)]
np.testing.assert_allclose(np.concatenate(parts), expected, rtol=1e-5)
with pytest.raises(TypeError, match="tallies can"):
    pickle.dumps(result)

# A rank may hold nothing.
corners = ([], []) if rank else (whole.lower, whole.upper)
heating = lit(amplux.BlockGrid(*corners, 2, comm=MPI.COMM_WORLD)).run(500).heating.value
np.testing.assert_allclose(heating, expected[: 0 if rank else 2], rtol=1e-5)

# One rank alone can pickle the result of a replicated grid, and each duplicate can be resumed.
sim = lit(whole.replicate(MPI.COMM_WORLD))
replicated = sim.run(500)
if rank:
    twin = pickle.loads(pickle.dumps(replicated))
    np.testing.assert_allclose(twin.heating.value, expected, rtol=1e-5)
    assert lit(whole).run(100, resume=twin).packets == 600
assert sim.run(100, resume=copy.deepcopy(replicated)).packets == 600
with pytest.raises(amplux.InvalidInputError, match="comm"):
    whole.replicate(MPI.COMM_NULL)
print("done")
