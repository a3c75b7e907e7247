"""Where a result's tallies come from, and how they travel in a pickle."""

from __future__ import annotations

from contextlib import AbstractContextManager, nullcontext, suppress
from copy import copy
from functools import partial
from itertools import product
from typing import Any, NoReturn

from . import _capi, _convert, _metadata, _options
from ._convert import Array
from ._errors import InvalidInputError
from ._files import readable_path, temporary_path
from ._handle import Handle
from ._mpi import collectively
from ._tally import Tally
from ._velocities import SPEED_OF_LIGHT

# Names a tally: its kind, then the arguments of the C function that fetches that kind.
Key = tuple[Any, ...]

# The kinds that belong to a camera: the C function, and which axes of the image each one has.
_CAMERA_KINDS = {
    "image": (_capi.amplux_fetch_image, slice(None)),
    "sed": (_capi.amplux_fetch_sed, slice(1)),
    "velocity_cube": (_capi.amplux_fetch_velocity_cube, slice(None)),
    "moment_map": (_capi.amplux_fetch_moment_map, slice(1, None)),
}
# The other kinds: the C functions for the values and for the shape.
_OTHER_KINDS = {
    "tally": (_capi.amplux_fetch_tally, _capi.amplux_result_tally_shape),
    "molecule": (_capi.amplux_fetch_molecule_tally, _capi.amplux_result_molecule_tally_shape),
}


class ResultHandle(Handle):
    """The library's result. Copies share it, and a pickle holds the file that `save` writes."""

    def __init__(self, pointer: object, ranks: Handle | None = None) -> None:
        super().__init__(pointer, _capi.amplux_result_destroy)
        self._ranks = ranks
        self._moment_maps: list[Key] = []

    def tally(self, kind: str, *arguments: object) -> Tally:
        """The tally under a key. The library refuses one that the run did not keep."""
        if kind in _CAMERA_KINDS:
            fetch, axes = _CAMERA_KINDS[kind]
            shape = self.shape(_capi.amplux_result_image_shape, arguments[0])[axes]
        else:
            fetch, shape_of = _OTHER_KINDS[kind]
            shape = self.shape(shape_of, *arguments)
        tally = Tally(shape, partial(self.call, fetch, *arguments))
        if kind == "moment_map":
            _ = tally.value  # so that this call, and not a later one, raises for bad arguments
            self._moment_maps.append((kind, *arguments))
        return tally

    def converting(self) -> AbstractContextManager[None]:
        """Surrounds the conversion of a collective call's arguments."""
        return collectively(self._ranks)

    def __deepcopy__(self, memo: object) -> ResultHandle:
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        try:
            with temporary_path() as file:
                self.call(_capi.amplux_result_save_alone, bytes(file))
                return _from_file_contents, (file.read_bytes(),)
        except (InvalidInputError, OSError) as error:
            return TallyTable, (self._every_tally(), f"it could not be saved ({error})")

    def _every_tally(self) -> dict[Key, Tally]:
        molecules = range(self.call(_capi.amplux_result_count, _capi.AMPLUX_COUNTER_MOLECULES))
        keys = [*product(["tally"], _options.TALLY.values()), *self._moment_maps]
        keys += product(["molecule"], molecules, _options.MOLECULE_TALLY.values())
        cameras = _metadata.cameras_of(self)
        for view in product(cameras, _options.COMPONENT.values(), _options.STOKES.values()):
            keys += [("image", *view), ("sed", *view, 1.0)]
        tallies = {}
        for key in keys:
            with suppress(InvalidInputError):
                tallies[key] = copy(self.tally(*key))  # a copy holds all its arrays
        return tallies


class TallyTable:
    """Stands in for the `ResultHandle` of a pickle that holds arrays instead of a saved file.

    Release 0.1 wrote such pickles, and so does a result that cannot be saved.
    """

    converting = nullcontext

    def __init__(self, tallies: dict[Key, Tally], reason: str) -> None:
        self._tallies = tallies
        self._reason = reason

    @classmethod
    def from_release_0_1(cls, state: dict[str, Any]) -> TallyTable:
        """Moves the tallies out of the pickled attributes of a `Result` of release 0.1."""
        tallies: dict[Key, Tally] = {
            ("tally", _options.TALLY[name]): tally for name, tally in state.pop("_tallies").items()
        }
        for index, molecule in enumerate(state.pop("_molecules")):
            for name, tally in vars(molecule).items():
                tallies["molecule", index, _options.MOLECULE_TALLY[name]] = tally
        tallies.update({("image", *key): each for key, each in state.pop("_images").items()})
        tallies.update({("sed", *key, 1.0): each for key, each in state.pop("_seds").items()})
        tallies.update({("moment_map", *key): each for key, each in state.pop("_moments").items()})
        return cls(tallies, "release 0.1 pickled it")

    def tally(self, kind: str, *arguments: Any) -> Tally:
        """The tally under a key. SEDs and velocity cubes are multiples of stored tallies."""
        if kind == "sed":
            *view, distance = arguments
            return _scaled(self._stored(kind, *view, 1.0), 1 / distance / distance)
        if kind == "velocity_cube":
            camera, rest_wavelength = arguments
            image = self._stored("image", camera, _options.COMPONENT["total"], _options.STOKES["I"])
            return _scaled(image, rest_wavelength / SPEED_OF_LIGHT)
        return self._stored(kind, *arguments)

    def call(self, *arguments: object) -> NoReturn:
        """Refuses what needs the library's result."""
        raise InvalidInputError(
            f"this unpickled result holds only its tallies, because {self._reason}; to save it, "
            "resume it or make a new moment map, use the original or a saved file"
        )

    def _stored(self, *key: object) -> Tally:
        return self._tallies[key] if key in self._tallies else self.call()


def _from_file_contents(contents: bytes) -> ResultHandle:
    with readable_path(contents) as file:
        return ResultHandle(_capi.amplux_result_load(bytes(file)))


def _scaled(tally: Tally, factor: float) -> Tally:
    def write(statistic: int, out: Array) -> None:
        name = _convert.name_of(_options.STATISTIC, statistic)
        out[...] = tally.fetch(name) * (factor if name in ("value", "error") else 1)

    return Tally(tally.shape, write)
