"""The settings of a simulation, as properties."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager
from typing import Any, Generic, TypeVar, overload

from numpy.typing import ArrayLike

from . import _capi, _convert, _units
from ._boundaries import AXES, CODES, Boundaries, faces_of
from ._convert import SWITCH, Array, Scalar
from ._errors import AmpluxError, InvalidInputError
from ._grid import Grid
from ._ranks import collectively
from ._simulation_handle import SimulationHandle

T = TypeVar("T")

# From a setting's name and a user's value to the value to remember and the C setter's arguments.
Converter = Callable[[str, object], tuple[T, tuple[object, ...]]]


class Setting(Generic[T]):
    """A property that sends its value to the library, and remembers it if the library agrees."""

    def __init__(self, setter: Callable[..., None], convert: Converter[T], doc: str) -> None:
        self._setter = setter
        self._convert = convert
        self.__doc__ = doc

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    @overload
    def __get__(self, settings: None, owner: type) -> Setting[T]: ...
    @overload
    def __get__(self, settings: Settings, owner: type) -> T: ...
    def __get__(self, settings: Settings | None, owner: type) -> Any:
        return self if settings is None else settings._values[self._name]

    def __set__(self, settings: Settings, value: object) -> None:
        with settings._together():
            kept, arguments = self._convert(self._name, value)
        with settings._handle.lock:
            try:
                settings._handle.call(self._setter, *arguments)
            except InvalidInputError as error:
                # The library names the argument of its setter, such as "edges".
                if self._name not in str(error):
                    error.args = (f"{self._name}: {error}",)
                raise
            settings._values[self._name] = kept


def _one_of(options: Mapping[T, int], *leading: int) -> Converter[T]:
    outcomes = {key: (key, (*leading, code)) for key, code in options.items()}
    return lambda name, value: _convert.choice(name, value, outcomes)


def _technique(technique: int, doc: str) -> Setting[bool]:
    return Setting(_capi.amplux_set_technique, _one_of(SWITCH, technique), doc)


def _seed(name: str, value: object) -> tuple[int, tuple[int, ...]]:
    seed = _convert.whole(name, value, least=0, bits=64)
    return seed, (seed,)


def _threads(name: str, value: object) -> tuple[int | None, tuple[int, ...]]:
    threads = None if value is None else _convert.whole(name, value, bits=31)
    return threads, (threads or 0,)


def _number(dimension: _units.Dimension) -> Converter[float]:
    def convert(name: str, value: object) -> tuple[float, tuple[object, ...]]:
        number = _convert.number(name, value, dimension)
        return number, (number,)

    return convert


def _wavelengths(name: str, value: object) -> tuple[Array | None, tuple[object, ...]]:
    edges = None if value is None else _convert.kept(name, value, _units.LENGTH)
    return edges, (edges,)


FORCING: dict[bool | None, int] = {
    None: _capi.AMPLUX_FORCING_AUTO,
    True: _capi.AMPLUX_FORCING_ALWAYS,
    False: _capi.AMPLUX_FORCING_NEVER,
}
FIELDS: dict[bool | str | None, int] = {
    None: _capi.AMPLUX_FIELDS_AUTO,
    True: _capi.AMPLUX_FIELDS_ALL,
    False: _capi.AMPLUX_FIELDS_NONE,
    "mean_intensity": _capi.AMPLUX_FIELDS_MEAN_INTENSITY,
    "integrated": _capi.AMPLUX_FIELDS_INTEGRATED,
}
LIFE_CYCLES = _convert.enumeration("LIFE_CYCLE")
LANES = _convert.enumeration("LANES")
BASES = _convert.enumeration("BASIS")


class Settings:
    """The part of a `Simulation` that says how it runs."""

    def __init__(self, grid: Grid) -> None:
        self._handle = SimulationHandle(grid._handle)
        self._grid = grid
        self._values: dict[str, Any] = {"boundaries": faces_of(None)}

    def _together(self) -> AbstractContextManager[None]:
        return collectively(self._grid._ranks)

    def _set_cells(
        self,
        setter: Callable[..., None],
        index: int,
        name: str,
        values: ArrayLike | None,
        dimension: _units.Dimension,
    ) -> None:
        with self._together():
            kind = _convert.whole("index", index, least=0, bits=31)
            cells = _convert.optional(name, values, dimension)
        self._handle.call(setter, kind, cells)

    @property
    def _length(self) -> _units.Dimension:
        return _units.LENGTH.in_units_of(self.length_unit)

    @property
    def length_unit(self) -> float:
        """The metres in the grid's unit; by default the grid's own, or 1.

        Plain positions and the medium's coefficients are in the grid's unit, and those already set
        keep their numbers if it changes. Dust, light from outside and all tallies are in SI units.
        """
        return float(self._values["length_unit"])

    @length_unit.setter
    def length_unit(self, value: Scalar | None) -> None:
        with self._together():
            metres = self._grid._metres(value)
        with self._handle.lock:
            self._handle.call(_capi.amplux_set_length_unit, metres)
            self._values["length_unit"] = metres

    @property
    def boundaries(self) -> dict[str, tuple[str, str]]:
        """What light meets at the lower and upper faces of the grid's box, by axis.

        Set it to "open", "periodic" or "mirror" for all faces, or to a dict such as
        `{"x": "periodic", "z": ("mirror", "open")}`, whose missing axes are open.
        """
        return dict(self._values["boundaries"])

    @boundaries.setter
    def boundaries(self, value: Boundaries) -> None:
        with self._together():
            faces = faces_of(value)
        with self._handle.lock:
            before = self.boundaries
            try:
                self._set_faces(faces)
            except AmpluxError:
                self._set_faces(before)
                raise

    def _set_faces(self, faces: dict[str, tuple[str, str]]) -> None:
        for axis, kinds in faces.items():
            codes = (CODES[kind] for kind in kinds)
            self._handle.call(_capi.amplux_set_boundaries, AXES[axis], *codes)
        self._values["boundaries"] = faces

    wavelengths = Setting(
        _capi.amplux_set_wavelengths,
        _wavelengths,
        "The rising edges of the bins of wavelength, in metres. Set before sources, dust and gas.",
    )
    floor_albedo = Setting(
        _capi.amplux_set_floor_albedo,
        _number(_units.NUMBER),
        "The share of the light that a Lambert surface on the open lower z face reflects.",
    )
    polarization = Setting(
        _capi.amplux_set_polarization,
        _one_of(SWITCH),
        "Whether Stokes Q, U and V are followed; if not, light always scatters as if unpolarised.",
    )
    basis = Setting(
        _capi.amplux_set_basis,
        _one_of(BASES),
        'The axes of the flux and the force: "cartesian", or "grid" for (r, theta, phi) and so on.',
    )
    speed_of_light = Setting(
        _capi.amplux_set_speed_of_light,
        _number(_units.SPEED),
        "The speed that turns power into force, for a host with units of its own.",
    )
    seed = Setting(
        _capi.amplux_set_seed,
        _seed,
        "One seed gives the same histories on any number of threads, and in every run.",
    )
    life_cycle = Setting(
        _capi.amplux_set_life_cycle,
        _one_of(LIFE_CYCLES),
        '"explicit" takes any gain, "split" gain below the scattering, and "analog" none.',
    )
    forced_scattering = Setting(
        _capi.amplux_set_forced_scattering,
        _one_of(FORCING),
        "Whether every flight ends in a scattering. With None the library chooses.",
    )
    population_control = _technique(
        _capi.AMPLUX_TECHNIQUE_POPULATION_CONTROL,
        "Splitting of amplified packets. Without it the variance is infinite at high gain.",
    )
    roulette = _technique(
        _capi.AMPLUX_TECHNIQUE_ROULETTE, "Unbiased roulette on faint packets and peel-off rays."
    )
    path_stretching = _technique(
        _capi.AMPLUX_TECHNIQUE_PATH_STRETCHING, "Path-length stretching in forced flights."
    )
    importance_sampling = _technique(
        _capi.AMPLUX_TECHNIQUE_IMPORTANCE_SAMPLING,
        "Aimed launches, a pilot run with its importance maps, and several peel-offs a flight.",
    )
    criticality_check = _technique(
        _capi.AMPLUX_TECHNIQUE_CRITICALITY_CHECK,
        "The estimate of k before a run with gain. Without it such a run is never converged.",
    )
    wavelength_biasing = _technique(
        _capi.AMPLUX_TECHNIQUE_WAVELENGTH_BIASING,
        "Half of the launches are spread evenly over the bins of wavelength.",
    )
    random_walk = _technique(
        _capi.AMPLUX_TECHNIQUE_RANDOM_WALK,
        "The modified random walk through very thick cells, while temperatures are solved for.",
    )
    core_skipping = _technique(
        _capi.AMPLUX_TECHNIQUE_CORE_SKIPPING,
        "Deep in hydrogen, Lyman-alpha in the core of the line scatters straight into the wing.",
    )
    velocity_gradients = _technique(
        _capi.AMPLUX_TECHNIQUE_VELOCITY_GRADIENTS,
        "The velocity changes across a cell. Without it a ray can step over a narrow line.",
    )
    feedback_table = _technique(
        _capi.AMPLUX_TECHNIQUE_FEEDBACK_TABLE,
        "Where scattering feeds a molecular maser, its light is kept in a table by cell.",
    )
    lanes = Setting(
        _capi.amplux_set_lanes,
        _one_of(LANES),
        'The instructions to run on: "auto", "scalar", "avx2", "avx512" or "neon".',
    )
    threads = Setting(
        _capi.amplux_set_threads,
        _threads,
        "The most threads to use. With None, as many as OpenMP gives (OMP_NUM_THREADS).",
    )
