"""The part of a result that its cameras saw."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from copy import copy
from functools import partial
from itertools import product

from . import _capi, _convert, _description
from ._convert import Array, Scalar
from ._errors import InvalidInputError
from ._handle import Handle
from ._settings import SWITCH
from ._tally import STATISTICS, Tally
from ._velocities import SPEED_OF_LIGHT, rest_metres

_COMPONENTS = _convert.enumeration("COMPONENT")
_STOKES = {name.upper(): code for name, code in _convert.enumeration("STOKES").items()}

# A camera, and the codes of a component and a Stokes parameter.
_View = tuple[str, int, int]


class Images:
    """The images of a `Result`, and what is made of them."""

    def __init__(self, handle: Handle) -> None:
        self._handle: Handle | None = handle
        self.cameras = _description.cameras_of(handle)
        self.wavelengths = _description.array_of(handle, "wavelengths")
        self.polarization: bool = _description.choice_of(handle, "polarization", SWITCH)
        self._images: dict[_View, Tally] = {}
        self._seds: dict[_View, Tally] = {}
        self._moments: dict[tuple[str, float, int, int], Tally] = {}

    def image(self, camera: str, component: str = "total", stokes: str = "I") -> Tally:
        """A camera's surface brightness, averaged over each pixel and indexed [row, column].

        For an unobscured source, the sum times the area of a pixel is L / 4 pi.

        Args:
            camera: The name given to `Simulation.add_camera`.
            component: "total", or its parts: the "direct" and the "scattered" light of the
                sources, and what the "dust" emitted.
            stokes: "I", "Q", "U" or "V", in the IAU's convention with north along up.
        """
        view = self._view(camera, component, stokes)
        if view not in self._images:
            shape = self._live().shape(_capi.amplux_result_image_shape, camera)
            self._images[view] = fetched(self._live(), shape, _capi.amplux_fetch_image, *view)
        return self._images[view]

    def sed(
        self, camera: str, component: str = "total", stokes: str = "I", distance: Scalar = 1.0
    ) -> Tally:
        """The flux per metre of wavelength of all the light in a camera's field of view.

        Args:
            camera: The name given to `Simulation.add_camera`.
            component: As for `image`.
            stokes: As for `image`.
            distance: Of the observer, in metres. 1 gives the power per steradian.
        """
        view, shape = self._view(camera, component, stokes), (self._bins("sed"),)
        metres = _convert.positive_length("distance", distance)
        if view in self._seds:
            return Tally(shape, partial(_write_scaled, self._seds[view], 1 / metres / metres))
        return fetched(self._live(), shape, _capi.amplux_fetch_sed, *view, metres)

    def velocity_cube(self, camera: str, rest_wavelength: Scalar) -> Tally:
        """A camera's image per m/s, indexed [channel, row, column].

        The velocity is c (wavelength / rest_wavelength - 1), positive away from the camera.

        Args:
            camera: The name given to `Simulation.add_camera`.
            rest_wavelength: Of the line, in metres.
        """
        self._bins("velocity_cube")
        image, rest = self.image(camera), rest_metres(rest_wavelength)
        if self._handle is None:
            return Tally(image.shape, partial(_write_scaled, image, rest / SPEED_OF_LIGHT))
        return fetched(self._handle, image.shape, _capi.amplux_fetch_velocity_cube, camera, rest)

    def moment_map(
        self, camera: str, rest_wavelength: Scalar, order: int, *, subtract_continuum: bool = False
    ) -> Tally:
        """A moment of `velocity_cube`, indexed [row, column]. A pixel without light has 0.

        Its error takes the channels to be independent. A pickle holds the maps made before it.

        Args:
            camera: The name given to `Simulation.add_camera`.
            rest_wavelength: Of the line, in metres.
            order: 0 for the brightness of all channels, 1 for its mean velocity in m/s, or 2 for
                its dispersion.
            subtract_continuum: Takes away the straight line through the first and last channels.
        """
        self._bins("moment_map")
        shape = self.image(camera).shape[1:]
        key = (
            camera,
            rest_metres(rest_wavelength),
            _convert.choice("order", order, {0: 0, 1: 1, 2: 2}),
            _convert.choice("subtract_continuum", subtract_continuum, SWITCH),
        )
        if key not in self._moments:
            if self._handle is None:
                raise InvalidInputError(
                    "this result is a pickle or a copy, and has only the moment maps made before"
                )
            moment = fetched(self._handle, shape, _capi.amplux_fetch_moment_map, *key)
            # Fetched now, so that the library's refusals come from this call.
            _ = moment.value
            self._moments[key] = moment
        return self._moments[key]

    def _bins(self, name: str) -> int:
        if self.wavelengths is None:
            raise InvalidInputError(f"{name} needs a simulation with wavelengths")
        return len(self.wavelengths) - 1

    def _view(self, camera: str, component: str, stokes: str) -> _View:
        if not self.cameras:
            raise InvalidInputError(f"camera is {camera!r}, but the run had no camera")
        _convert.choice("camera", camera, self.cameras)
        part = _convert.choice("component", component, _COMPONENTS)
        parameter = _convert.choice("stokes", stokes, _STOKES)
        if stokes != "I" and not self.polarization:
            raise _convert.refusal("stokes", stokes, "'I', or a simulation with polarization=True")
        return camera, part, parameter

    def _live(self) -> Handle:
        if self._handle is None:
            raise InvalidInputError("the run did not keep that component")
        return self._handle

    def __getstate__(self) -> dict[str, object]:
        if self._handle is None:
            return vars(self)
        images, seds = {}, {}
        for names in product(self.cameras, _COMPONENTS, _STOKES):
            with suppress(InvalidInputError):
                images[self._view(*names)] = copy(self.image(*names))
                seds[self._view(*names)] = copy(self.sed(*names))
        return {**vars(self), "_handle": None, "_images": images, "_seds": seds}


def fetched(
    handle: Handle, shape: tuple[int, ...], fetch: Callable[..., None], *keys: object
) -> Tally:
    """The tally that a function of the library writes under these keys."""
    return Tally(shape, partial(handle.call, fetch, *keys))


def _write_scaled(kept: Tally, factor: float, statistic: int, out: Array) -> None:
    """For a pickled result, which the library no longer holds."""
    name = _convert.name_of(STATISTICS, statistic)
    out[...] = kept.fetch(name) * (factor if name in ("value", "error") else 1)
