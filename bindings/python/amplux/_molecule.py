"""The energy levels and lines of a molecule, and the tallies of its populations."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from . import _capi, _convert, _options
from ._convert import Array, FilePath, frozen
from ._errors import InvalidInputError
from ._files import temporary_path
from ._handle import Handle
from ._tally import Tally


class Molecule:
    """The levels, lines and collision rates of a molecule or an atom, from `Molecule.read`.

    Levels and lines are in the order of the file, and count from 0. A molecule never changes, and
    can be pickled.
    """

    def __init__(self, handle: Handle, contents: bytes | None = None) -> None:
        if not isinstance(handle, Handle):
            raise InvalidInputError("a Molecule is made by Molecule.read(path)")
        self._handle = handle
        self._contents = contents

    @classmethod
    def read(cls, path: FilePath) -> Molecule:
        """Reads a file in the format of LAMDA, the Leiden Atomic and Molecular Database."""
        name = _convert.path("path", path)
        handle = Handle(_capi.amplux_molecule_read(name), _capi.amplux_molecule_destroy)
        file = Path(os.fsdecode(name))
        # A pickle holds the file, which may be gone when it is loaded. A pipe can be read once.
        return cls(handle, file.read_bytes() if file.is_file() else None)

    @property
    def mass(self) -> float:
        """The mass of one molecule, in kg."""
        return float(self._property(_capi.AMPLUX_MOLECULE_MASS))

    @property
    def energies(self) -> Array:
        """The energy of each level, in joules. Read-only, like the other arrays."""
        return self._property(_capi.AMPLUX_MOLECULE_ENERGIES)

    @property
    def weights(self) -> Array:
        """The statistical weights, by level."""
        return self._property(_capi.AMPLUX_MOLECULE_WEIGHTS)

    @property
    def upper_levels(self) -> NDArray[np.int64]:
        """The upper level of each line."""
        return frozen(self._property(_capi.AMPLUX_MOLECULE_UPPER_LEVELS).astype(np.int64))

    @property
    def lower_levels(self) -> NDArray[np.int64]:
        """The lower level of each line."""
        return frozen(self._property(_capi.AMPLUX_MOLECULE_LOWER_LEVELS).astype(np.int64))

    @property
    def einstein_a(self) -> Array:
        """The rate of spontaneous emission, per second, by line."""
        return self._property(_capi.AMPLUX_MOLECULE_EINSTEIN_A)

    @property
    def wavelengths(self) -> Array:
        """The rest wavelength of each line, in metres."""
        return self._property(_capi.AMPLUX_MOLECULE_WAVELENGTHS)

    @property
    def frequencies(self) -> Array:
        """The rest frequency of each line, in hertz."""
        hertz: Array = _capi.AMPLUX_SPEED_OF_LIGHT / self.wavelengths
        return frozen(hertz)

    @property
    def partners(self) -> tuple[str, ...]:
        """The collision partners that it has rates for, named as in `set_collision_partner`."""
        codes = self._property(_capi.AMPLUX_MOLECULE_PARTNERS)
        return tuple(_convert.name_of(_options.PARTNER, code) for code in codes)

    def _property(self, code: int) -> Array:
        return self._handle.array(_capi.amplux_molecule_shape, _capi.amplux_molecule_fetch, code)

    def __reduce__(self) -> tuple[Callable[[bytes], Molecule], tuple[bytes]]:
        if self._contents is None:
            raise TypeError("a Molecule that was read from a pipe cannot be pickled or copied")
        return _from_contents, (self._contents,)

    def __repr__(self) -> str:
        sizes = f"{self.energies.size} levels, {self.einstein_a.size} lines"
        return f"<Molecule: {sizes}, partners={list(self.partners)}>"


def _from_contents(contents: bytes) -> Molecule:
    with temporary_path(contents) as file:
        return Molecule.read(file)


@dataclass(frozen=True)
class MoleculeTallies:
    """The state of one kind of molecule. Each tally has a first axis of levels or of lines."""

    populations: Tally
    """The fraction of the molecules in each energy level."""

    mean_intensity: Tally
    """J per metre of wavelength, averaged over each line's profile."""

    absorption: Tally
    """The coefficient at each line's centre, per length in the grid's unit; negative in a maser."""

    saturation: Tally
    """A line's unsaturated inversion divided by its inversion, less 1; 0 if it is not inverted."""
