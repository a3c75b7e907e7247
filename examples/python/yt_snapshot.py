"""Puts a point source in a snapshot on its own mesh, and draws the heating and radiation force.

Name any file that yt can load. Without one, a small adaptive mesh is made up in memory.
"""

# mypy: disable-error-code="attr-defined, no-untyped-call"

import sys
from typing import Any

import numpy as np
import yt
from matplotlib import pyplot

import amplux


def clumps_on_nested_grids() -> Any:
    grids: list[dict[Any, Any]] = []
    for level in range(3):
        half = 0.5**level
        x, y, z = np.meshgrid(*[np.linspace(-half, half, 49)[1::2]] * 3, indexing="ij")
        density = 1 + 60 * np.exp(-((x - 0.15) ** 2 + y**2 + z**2) / 0.003)
        density += 15 * np.exp(-((x + 0.3) ** 2 + (y - 0.25) ** 2 + z**2) / 0.02)
        box: dict[Any, Any] = {
            "left_edge": [-half] * 3,
            "right_edge": [half] * 3,
            "dimensions": x.shape,
        }
        grids.append({**box, "level": level, ("gas", "density"): (1e-21 * density, "g/cm**3")})
    return yt.load_amr_grids(grids, [24] * 3, np.array([[-1, 1]] * 3), length_unit="pc")


yt.set_log_level("error")
dataset = yt.load(sys.argv[1]) if len(sys.argv) > 1 else clumps_on_nested_grids()
snapshot = amplux.from_yt(dataset)
print(snapshot)

sim = amplux.Simulation(snapshot.grid)
opacity = 10.0  # m^2/kg
sim.set_medium(opacity, opacity, asymmetry=0.5, density=snapshot["density"])
sim.add_point_source(snapshot.grid.bounds.mean(axis=0), luminosity=1e4 * yt.units.Lsun)
result = sim.run(1e5, fields="integrated")
print(f"The gas absorbs {result.budget.absorbed.value:.3g} of {result.budget.emitted:.3g} W")

figure, (left, right) = pyplot.subplots(1, 2, figsize=(11, 4.4), layout="constrained")
result.plot("heating", per_volume=True, ax=left)
result.plot("force", component="x", per_volume=True, ax=right)
figure.savefig("yt_snapshot.png")
print("Wrote yt_snapshot.png")
