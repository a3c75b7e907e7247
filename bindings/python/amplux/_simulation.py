"""The simulation: set the medium, add sources and cameras, run."""

from __future__ import annotations

from numpy.typing import ArrayLike

from . import _capi, _convert
from ._boundaries import Boundaries
from ._camera import describe_camera
from ._convert import Scalar
from ._grid import Grid, checked_grid
from ._matter import Matter
from ._sources import Sources
from ._steady_states import SteadyStates


class Simulation(Matter, Sources, SteadyStates):
    """A grid with its medium, dust, gas, sources, cameras and settings. It starts empty.

    Each argument after the grid is also a property, with its own description. A call that fails
    changes nothing. Threads that share a simulation take turns. On a grid that MPI ranks share,
    every call is collective.
    """

    def __init__(
        self,
        grid: Grid,
        seed: int = 1,
        life_cycle: str = "explicit",
        forced_scattering: bool | None = None,
        *,
        wavelengths: ArrayLike | None = None,
        length_unit: Scalar | None = None,
        boundaries: Boundaries = None,
        floor_albedo: Scalar = 0.0,
        polarization: bool = False,
        basis: str = "cartesian",
        speed_of_light: Scalar = _capi.AMPLUX_SPEED_OF_LIGHT,
        population_control: bool = True,
        roulette: bool = True,
        path_stretching: bool = True,
        importance_sampling: bool = True,
        criticality_check: bool = True,
        wavelength_biasing: bool = True,
        random_walk: bool = True,
        core_skipping: bool = True,
        velocity_gradients: bool = True,
        feedback_table: bool = True,
        lanes: str = "auto",
        threads: int | None = None,
    ) -> None:
        super().__init__(checked_grid("grid", grid))
        self._cameras = {}
        self.interrupted_result = None
        self.seed = seed
        self.life_cycle = life_cycle
        self.forced_scattering = forced_scattering
        self.population_control = population_control
        self.roulette = roulette
        self.path_stretching = path_stretching
        self.importance_sampling = importance_sampling
        self.criticality_check = criticality_check
        self.lanes = lanes
        self.threads = threads
        self.length_unit = length_unit
        self.boundaries = boundaries
        self.wavelengths = wavelengths
        self.floor_albedo = floor_albedo
        self.polarization = polarization
        self.basis = basis
        self.speed_of_light = speed_of_light
        self.wavelength_biasing = wavelength_biasing
        self.random_walk = random_walk
        self.core_skipping = core_skipping
        self.velocity_gradients = velocity_gradients
        self.feedback_table = feedback_table

    @property
    def grid(self) -> Grid:
        """The geometry of the cells. Set it after a regrid.

        Everything by cell then goes: the medium, the dust, the gas, its velocity and the volume
        sources. Other sources, the cameras and the settings stay.
        """
        return self._grid

    @grid.setter
    def grid(self, grid: Grid) -> None:
        with self._together():
            checked_grid("grid", grid)._metres(self.length_unit, "the simulation's length_unit")
        with self._handle.lock:
            self._handle.call(_capi.amplux_set_grid, grid._handle)
            self._grid, self._dust, self._molecules = grid, (), ()

    def add_camera(
        self,
        name: str,
        direction: ArrayLike,
        up: ArrayLike | None = None,
        center: ArrayLike = (0.0, 0.0, 0.0),
        field_of_view: ArrayLike | None = None,
        pixels: ArrayLike = (128, 128),
    ) -> None:
        """Adds a distant observer. Image rows run along up, and columns along up x direction.

        Args:
            name: What `Result.image` will call it.
            direction: Points at the observer.
            up: By default z, or y for a view along z.
            center: The point in the middle of the image.
            field_of_view: Width and height, or one for both. By default the whole grid fits.
            pixels: Columns and rows, or one number for both.
        """
        with self._together():
            name = _convert.text("name", name)
            view = direction, up, center, field_of_view, pixels
            camera = describe_camera(self._grid, self._length, *view)
        pose = camera.direction, camera.up, camera.center
        with self._handle.lock:
            self._handle.call(
                _capi.amplux_add_camera, name, *pose, *camera.field_of_view, *camera.pixels
            )
            self._cameras[name] = camera

    def clear_cameras(self) -> None:
        """Removes every camera."""
        with self._handle.lock:
            self._handle.call(_capi.amplux_clear_cameras)
            self._cameras.clear()

    def __repr__(self) -> str:
        return (
            f"<Simulation on {self._grid!r}, life_cycle={self.life_cycle!r}, seed={self.seed}, "
            f"cameras={list(self._cameras)}>"
        )
