"""How a source's luminosity is spread over wavelength."""

from __future__ import annotations

from numpy.typing import ArrayLike

from . import _capi, _convert, _units
from ._convert import Array, FilePath, Scalar, frozen
from ._errors import InvalidInputError
from ._handle import Handle

_PER_WAVELENGTH = ("W/m", "W/m**3", "W/(m*sr)", "W/(m**3*sr)", "1/m", "")
_PER_FREQUENCY = ("W/Hz", "W/(m**2*Hz)", "W/(Hz*sr)", "W/(m**2*Hz*sr)")


class Spectrum:
    """The shape of a source's spectrum. It never changes, and many sources can share one.

    A source's luminosity is that of the whole spectrum; a run follows the part within the
    simulation's wavelengths.
    """

    def __init__(self, pointer: object, *arguments: object) -> None:
        self._handle = Handle(pointer, _capi.amplux_spectrum_destroy)
        self._arguments = arguments

    def __reduce__(self) -> tuple[type[Spectrum], tuple[object, ...]]:
        return type(self), self._arguments


class Blackbody(Spectrum):
    """Planck's spectrum at a temperature in kelvin."""

    def __init__(self, temperature: Scalar) -> None:
        self.temperature = _convert.number("temperature", temperature, _units.TEMPERATURE)
        super().__init__(_capi.amplux_spectrum_create_blackbody(self.temperature), self.temperature)

    def __repr__(self) -> str:
        return f"Blackbody({self.temperature:g})"


class Line(Spectrum):
    """Light of one wavelength, in metres."""

    def __init__(self, wavelength: Scalar) -> None:
        self.wavelength = _convert.number("wavelength", wavelength, _units.LENGTH)
        super().__init__(_capi.amplux_spectrum_create_line(self.wavelength), self.wavelength)

    def __repr__(self) -> str:
        return f"Line({self.wavelength:g})"


class TabulatedSpectrum(Spectrum):
    """A spectrum that is linear between the values of a table, and 0 outside it.

    Args:
        wavelengths: In metres, rising or falling; at least two.
        values: The power per unit wavelength, on any scale; not negative. A quantity may also be
            per unit frequency, as janskys are.
    """

    def __init__(self, wavelengths: ArrayLike, values: ArrayLike) -> None:
        self.wavelengths = _convert.frozen_copy("wavelengths", wavelengths, _units.LENGTH)
        self.values = _per_wavelength(self.wavelengths, values)
        table = self.wavelengths, self.values
        super().__init__(_capi.amplux_spectrum_create_tabulated(*table), *table)

    @classmethod
    def read(cls, path: FilePath, *, columns: str | None = None) -> TabulatedSpectrum:
        """Reads columns under a header with units. The values are scaled to the integral 1.

        Args:
            path: Of the file.
            columns: A header in place of the file's own, such as "wavelength[um] - F_nu[Jy]", where
                "-" skips a column.
        """
        pointer = _capi.amplux_spectrum_read(*_convert.table(path, columns))
        table = Handle(pointer, _capi.amplux_spectrum_destroy)
        return cls(*table.array(_capi.amplux_spectrum_shape, _capi.amplux_spectrum_fetch))

    def __repr__(self) -> str:
        return f"<TabulatedSpectrum: {_convert.describe_wavelengths(self.wavelengths)}>"


def _per_wavelength(wavelengths: Array, values: ArrayLike) -> Array:
    unit = _units.unit_of(values)
    if unit is None:
        return _convert.frozen_copy("values", values)
    for si_unit in (*_PER_WAVELENGTH, *_PER_FREQUENCY):
        if _units.measures(unit, si_unit):
            table = _convert.frozen_copy("values", values, _units.Dimension("a spectrum", si_unit))
            # A table that cannot be converted is one that the library refuses.
            if si_unit in _PER_WAVELENGTH or table.shape != wavelengths.shape:
                return table
            return frozen(table / wavelengths**2) if wavelengths.all() else table
    raise InvalidInputError(
        f"values is in {unit}; expected a power, flux or intensity per wavelength or per frequency"
    )
