"""The part of a simulation that says where light is born."""

from __future__ import annotations

from numpy.typing import ArrayLike

from . import _capi, _convert, _units
from ._convert import Scalar
from ._settings import Settings
from ._spectrum import Spectrum, handle_of


class Sources(Settings):
    """The sources of a `Simulation`. Each has a spectrum if, and only if, there are wavelengths."""

    def add_point_source(
        self,
        position: ArrayLike,
        luminosity: Scalar = 1.0,
        spectrum: Spectrum | None = None,
        *,
        velocity: ArrayLike | None = None,
    ) -> None:
        """Adds an isotropic point source, inside the grid or outside: a star of radius 0."""
        with self._together():
            place = _convert.vector("position", position, self._length)
            light = *_light(luminosity, spectrum), _motion(velocity)
        self._handle.call(_capi.amplux_add_point_source, place, *light)

    def add_star(
        self,
        position: ArrayLike,
        radius: Scalar,
        luminosity: Scalar = 1.0,
        spectrum: Spectrum | None = None,
        *,
        velocity: ArrayLike | None = None,
    ) -> None:
        """Adds a sphere of even surface brightness, inside the grid or outside, with no shadow.

        With a velocity, in m/s, its spectrum is that of its own frame.
        """
        with self._together():
            place = _convert.vector("position", position, self._length)
            size = _convert.number("radius", radius, self._length)
            light = *_light(luminosity, spectrum), _motion(velocity)
        self._handle.call(_capi.amplux_add_star, place, size, *light)

    def add_beam_source(
        self,
        position: ArrayLike,
        direction: ArrayLike,
        luminosity: Scalar = 1.0,
        spectrum: Spectrum | None = None,
    ) -> None:
        """Adds a pencil beam, inside the grid or outside. Cameras see only its scattered light."""
        with self._together():
            place = _convert.vector("position", position, self._length)
            heading = _convert.direction("direction", direction)
            light = _light(luminosity, spectrum)
        self._handle.call(_capi.amplux_add_beam_source, place, heading, *light)

    def add_parallel_source(
        self, direction: ArrayLike, flux: Scalar = 1.0, spectrum: Spectrum | None = None
    ) -> None:
        """Adds parallel light on every open face of the grid's box that is turned to it.

        Cameras see only its scattered light.

        Args:
            direction: In which it travels.
            flux: Its power per square metre across that direction.
            spectrum: How that is spread over wavelength.
        """
        with self._together():
            heading = _convert.direction("direction", direction)
            light = _convert.number("flux", flux, _units.FLUX), handle_of(spectrum)
        self._handle.call(_capi.amplux_add_parallel_source, heading, *light)

    def add_background(self, intensity: Scalar = 1.0, spectrum: Spectrum | None = None) -> None:
        """Adds isotropic light on every open face of the grid's box. Cameras see it as direct.

        Args:
            intensity: Its power per square metre and steradian.
            spectrum: How that is spread over wavelength.
        """
        with self._together():
            light = _convert.number("intensity", intensity, _units.INTENSITY), handle_of(spectrum)
        self._handle.call(_capi.amplux_add_background, *light)

    def add_cosmic_background(self, temperature: Scalar = _capi.AMPLUX_COSMIC_TEMPERATURE) -> None:
        """Adds a background with the spectrum and the intensity of a black body, in kelvin."""
        with self._together():
            kelvins = _convert.number("temperature", temperature, _units.TEMPERATURE)
        self._handle.call(_capi.amplux_add_cosmic_background, kelvins)

    def add_volume_source(self, luminosity: ArrayLike, spectrum: Spectrum | None = None) -> None:
        """Adds isotropic emission, uniform within each cell, from the power of each cell."""
        with self._together():
            light = _convert.array("luminosity", luminosity, _units.POWER), handle_of(spectrum)
        self._handle.call(_capi.amplux_add_volume_source, *light)

    def clear_sources(self) -> None:
        """Removes every source."""
        self._handle.call(_capi.amplux_clear_sources)


def _light(luminosity: Scalar, spectrum: Spectrum | None) -> tuple[object, ...]:
    return _convert.number("luminosity", luminosity, _units.POWER), handle_of(spectrum)


def _motion(velocity: ArrayLike | None) -> _convert.Vector:
    return _convert.vector("velocity", (0, 0, 0) if velocity is None else velocity, _units.SPEED)
