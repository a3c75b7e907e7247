"""Monte Carlo radiative transfer in media that absorb, scatter and amplify.

Make a grid, put a `Simulation` on it, give that a medium, sources and cameras, and run it:

>>> import amplux
>>> sim = amplux.Simulation(amplux.CartesianGrid([0, 1], [0, 1], [0, 1]))
>>> sim.set_medium(absorption=-1.0)
>>> sim.add_beam_source((0, 0.5, 0.5), direction=(1, 0, 0))
>>> round(float(sim.run(100).budget.escaped.value), 3)
2.718

The library logs to the logger "amplux", which is silent until `logging` is configured.
"""

from . import _capi
from ._amr import BlockGrid, OctreeGrid, PatchGrid
from ._camera import Camera
from ._dust import Dust, Opacities
from ._errors import (
    AmpluxError,
    AmpluxWarning,
    CancelledError,
    FileError,
    InvalidInputError,
    OutOfMemoryError,
    RangeError,
    SupercriticalError,
)
from ._estimate import Estimate
from ._geometry import ExponentialDisk, FlaredDisk, Geometry, Plummer, Sersic, Shell, Torus
from ._grid import Grid
from ._grid_kinds import CartesianGrid, CylindricalGrid, SphericalGrid, VoronoiGrid
from ._molecule import Molecule, MoleculeTallies
from ._result import Budget, Result, load
from ._simulation import Simulation
from ._spectrum import Blackbody, Line, Spectrum, TabulatedSpectrum
from ._tally import Tally
from ._velocities import LYMAN_ALPHA, velocity_bins
from ._yt import Snapshot, from_yt

__version__: str = _capi.amplux_version()

__all__ = [
    "LYMAN_ALPHA",
    "AmpluxError",
    "AmpluxWarning",
    "Blackbody",
    "BlockGrid",
    "Budget",
    "Camera",
    "CancelledError",
    "CartesianGrid",
    "CylindricalGrid",
    "Dust",
    "Estimate",
    "ExponentialDisk",
    "FileError",
    "FlaredDisk",
    "Geometry",
    "Grid",
    "InvalidInputError",
    "Line",
    "Molecule",
    "MoleculeTallies",
    "OctreeGrid",
    "Opacities",
    "OutOfMemoryError",
    "PatchGrid",
    "Plummer",
    "RangeError",
    "Result",
    "Sersic",
    "Shell",
    "Simulation",
    "Snapshot",
    "Spectrum",
    "SphericalGrid",
    "SupercriticalError",
    "TabulatedSpectrum",
    "Tally",
    "Torus",
    "VoronoiGrid",
    "from_yt",
    "load",
    "velocity_bins",
]
