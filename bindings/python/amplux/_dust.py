"""The optical properties of dust."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property, partial
from typing import NamedTuple

from numpy.typing import ArrayLike

from . import _capi, _convert, _options, _units
from ._convert import Array, FilePath, Scalar
from ._errors import InvalidInputError
from ._handle import Handle


class Opacities(NamedTuple):
    """The opacities of dust at one wavelength."""

    absorption: float
    """In m^2/kg."""

    scattering: float
    """In m^2/kg."""

    asymmetry: float
    """The mean cosine of scattering."""

    @property
    def extinction(self) -> float:
        """The extinction opacity: absorption plus scattering."""
        return self.absorption + self.scattering


class Dust:
    """The optical properties of one kind of grain. They never change, and can be pickled.

    Between two wavelengths an opacity follows a power law, or a straight line where it is 0 or
    changes sign. Nothing is extrapolated.

    Args:
        wavelength: In metres, rising or falling; at least two.
        absorption: In m^2/kg, of any sign: by wavelength, or a scalar.
        scattering: In m^2/kg, not negative: by wavelength, or a scalar.
        asymmetry: Henyey-Greenstein's g: by wavelength, or a scalar.
        phase_function: "henyey_greenstein", "isotropic" or "rayleigh".
        angles: The scattering angles, rising from 0 to pi, at which `matrix` is given.
        matrix: A Mueller matrix on any scale, in place of the asymmetry and the phase function:
            S11, S12, S22, S33, S34 and S44 of Bohren & Huffman (1983), as [wavelength, angle, 6].
            For spheres it may be [wavelength, angle, 4]: S11, S12, S33 and S34.
    """

    def __init__(
        self,
        wavelength: ArrayLike,
        absorption: ArrayLike,
        scattering: ArrayLike,
        asymmetry: ArrayLike | None = 0.0,
        *,
        phase_function: str = "henyey_greenstein",
        angles: ArrayLike | None = None,
        matrix: ArrayLike | None = None,
    ) -> None:
        table = (
            _convert.array("wavelength", wavelength, _units.LENGTH),
            _convert.array("absorption", absorption, _units.OPACITY),
            _convert.array("scattering", scattering, _units.OPACITY),
        )
        g = _convert.optional("asymmetry", asymmetry)
        law = _convert.choice("phase_function", phase_function, _options.PHASE_FUNCTION)
        if angles is None and matrix is None:
            self._set_handle(_capi.amplux_dust_create(*table, g, law), phase_function)
            return
        if g is not None and g.any():
            raise _convert.invalid("asymmetry", asymmetry, "0, since the matrix gives it")
        if law != _capi.AMPLUX_PHASE_HENYEY_GREENSTEIN:
            raise _convert.invalid("phase_function", phase_function, "none beside a matrix")
        if angles is None or matrix is None:
            raise InvalidInputError("only one of angles and matrix is given; expected both")
        mueller = (
            _convert.array("angles", angles, _units.ANGLE),
            _convert.array("matrix", matrix, None),
        )
        self._set_handle(_capi.amplux_dust_create_with_matrix(*table, *mueller), None)

    @classmethod
    def from_mie(
        cls,
        wavelength: ArrayLike,
        n: ArrayLike,
        k: ArrayLike,
        radii: ArrayLike,
        bulk_density: Scalar,
        size_distribution: ArrayLike | None = None,
    ) -> Dust:
        """Dust of spheres by Mie theory, with their Mueller matrix.

        Args:
            wavelength: In metres, rising or falling; at least two.
            n: The real part of the refractive index: by wavelength, or a scalar.
            k: Its imaginary part, positive for absorption: by wavelength, or a scalar.
            radii: In metres: a scalar for one size, or rising values.
            bulk_density: Of a grain, in kg/m^3.
            size_distribution: The number of grains per unit of radius at each of the radii, on any
                scale. It is a power law between them, so two radii suffice for `radii**-3.5`.
        """
        pointer = _capi.amplux_dust_create_mie(
            _convert.array("wavelength", wavelength, _units.LENGTH),
            _convert.array("n", n),
            _convert.array("k", k),
            *_grains(radii, size_distribution, bulk_density),
        )
        return cls._from_pointer(pointer)

    @classmethod
    def read(
        cls, path: FilePath, *, columns: str | None = None, dust_mass: Scalar | None = None
    ) -> Dust:
        """Reads a table of Draine's, a dustkappa file, or columns under a header with units.

        Args:
            path: Of the file.
            columns: A header in place of the file's own, such as
                "wavelength[um] - absorption[cm2/g]", where "-" skips a column.
            dust_mass: In kg, the mass of dust that the file's cross sections are for, such as one
                grain or the dust per H atom.
        """
        mass = 0.0 if dust_mass is None else _convert.number("dust_mass", dust_mass, _units.MASS)
        return cls._from_pointer(_capi.amplux_dust_read(*_convert.table(path, columns), mass))

    @classmethod
    def read_mie(
        cls,
        path: FilePath,
        radii: ArrayLike,
        bulk_density: Scalar,
        size_distribution: ArrayLike | None = None,
        *,
        columns: str | None = None,
    ) -> Dust:
        """The same as `from_mie`, with the wavelengths, n and k from a file, as for `read`."""
        grains = _grains(radii, size_distribution, bulk_density)
        return cls._from_pointer(
            _capi.amplux_dust_read_mie(*_convert.table(path, columns), *grains)
        )

    @cached_property
    def wavelength(self) -> Array:
        """The wavelengths of the table, rising, in metres. Read-only, like the other arrays."""
        return self._property(_capi.AMPLUX_DUST_WAVELENGTHS)

    @cached_property
    def absorption(self) -> Array:
        """The absorption opacity in m^2/kg, by wavelength."""
        return self._property(_capi.AMPLUX_DUST_ABSORPTION)

    @cached_property
    def scattering(self) -> Array:
        """The scattering opacity in m^2/kg, by wavelength."""
        return self._property(_capi.AMPLUX_DUST_SCATTERING)

    @cached_property
    def asymmetry(self) -> Array:
        """The mean cosine of scattering, by wavelength."""
        return self._property(_capi.AMPLUX_DUST_ASYMMETRY)

    @cached_property
    def angles(self) -> Array | None:
        """The scattering angles of the Mueller matrix, in radians; None without one."""
        return None if self._phase_function else self._property(_capi.AMPLUX_DUST_ANGLES)

    @cached_property
    def matrix(self) -> Array | None:
        """The Mueller matrix as [wavelength, angle, 6], with S11 per steradian; or None."""
        return None if self._phase_function else self._property(_capi.AMPLUX_DUST_MATRIX)

    def at(self, wavelength: Scalar) -> Opacities:
        """The absorption, scattering and asymmetry at one wavelength within the table."""
        metres = _convert.number("wavelength", wavelength, _units.LENGTH)
        return Opacities(*self._handle.call(_capi.amplux_dust_at, metres))

    @classmethod
    def _from_pointer(cls, pointer: object) -> Dust:
        dust = object.__new__(cls)
        dust._set_handle(pointer, None)
        if not dust._property(_capi.AMPLUX_DUST_ANGLES).size:
            dust._phase_function = "henyey_greenstein"
        return dust

    def _set_handle(self, pointer: object, phase_function: str | None) -> None:
        self._handle = Handle(pointer, _capi.amplux_dust_destroy)
        self._phase_function = phase_function

    def _property(self, code: int) -> Array:
        return self._handle.array(_capi.amplux_dust_shape, _capi.amplux_dust_fetch, code)

    def __reduce__(self) -> tuple[Callable[..., Dust], tuple[object, ...]]:
        table = self.wavelength, self.absorption, self.scattering
        if self._phase_function is None:
            return partial(type(self), angles=self.angles, matrix=self.matrix), table
        return partial(type(self), phase_function=self._phase_function), (*table, self.asymmetry)

    def __repr__(self) -> str:
        law = self._phase_function or "a Mueller matrix"
        return f"<Dust: {_convert.describe_wavelengths(self.wavelength)}, scattering by {law}>"


def _grains(
    radii: ArrayLike, size_distribution: ArrayLike | None, bulk_density: Scalar
) -> tuple[object, ...]:
    return (
        _convert.array("radii", radii, _units.LENGTH),
        _convert.optional("size_distribution", size_distribution, None),
        _convert.number("bulk_density", bulk_density, _units.DENSITY),
    )
