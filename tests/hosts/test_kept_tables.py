"""Tables that are kept between calls change no result: a used simulation is like a new one."""

import numpy as np
import pytest

import amplux
from tests.saved.cases import assert_same_run

pytestmark = pytest.mark.filterwarnings("ignore::amplux.AmpluxWarning")

# Wide cells, and two slices of 1e-3.
EDGES = np.array([-1, -0.8, -0.6, -0.4, -0.2, 0, 0.001, 0.2, 0.4, 0.401, 0.7, 1])
SHAPE = (len(EDGES) - 1,) * 3


def speck(index, value):
    cells = np.zeros(SHAPE)
    cells[index] = value
    return cells


def set_matter(sim, block=4, dense=(5, 5, 5)):
    """A thick block that packets jump through, and a speck that they are aimed at."""
    sim.set_medium(speck(dense, 1e3), speck(np.s_[:block, :block, :block], 80))


def set_light(sim, bright=(8, 8, 5)):
    sim.clear_sources()
    sim.add_volume_source(speck(bright, 1) + 1e-3)
    sim.add_point_source((-0.7, -0.7, -0.7))


def set_camera(sim, direction=(1, 2, 3)):
    sim.clear_cameras()
    sim.add_camera("eye", direction, pixels=4)


def model():
    sim = amplux.Simulation(amplux.CartesianGrid(EDGES, EDGES, EDGES), threads=1)
    for part in set_matter, set_light, set_camera:
        part(sim)
    return sim


CHANGES = {
    "nothing": lambda sim: None,
    "histories": lambda sim: None,
    "thick block": lambda sim: set_matter(sim, block=3),
    "speck": lambda sim: set_matter(sim, dense=(8, 5, 8)),
    "sources": lambda sim: set_light(sim, (5, 8, 8)),
    "cameras": lambda sim: set_camera(sim, (3, -1, 1)),
    "seed": lambda sim: setattr(sim, "seed", 7),
    "method": lambda sim: setattr(sim, "importance_sampling", False),
}


@pytest.mark.parametrize("name", CHANGES)
def test_a_call_after_a_change_is_that_of_a_new_simulation(name):
    histories = 5000 if name == "histories" else 2000
    used, new = model(), model()
    used.run(2000, fields=False)
    for sim in used, new:
        CHANGES[name](sim)
    ours, theirs = (sim.run(histories, fields=False) for sim in (used, new))
    assert_same_run(ours, theirs)
    assert ours.warnings == theirs.warnings
