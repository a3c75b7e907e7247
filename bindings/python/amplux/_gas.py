"""The part of a simulation that says how the cells move, and what gas is in them."""

from __future__ import annotations

from numpy.typing import ArrayLike

from . import _capi, _convert, _units
from ._convert import SWITCH
from ._molecule import PARTNERS, Molecule
from ._settings import BASES, Settings


class Gas(Settings):
    """The velocities and the gas of a `Simulation`. Gas needs a simulation with wavelengths."""

    _molecules: tuple[Molecule, ...] = ()

    @property
    def molecules(self) -> tuple[Molecule, ...]:
        """The kinds of molecule, by index."""
        return self._molecules

    def set_velocity(self, velocity: ArrayLike | None, *, basis: str = "cartesian") -> None:
        """Sets the velocity of all matter and of the volume sources.

        It shifts wavelengths, to first order in v / c. Speeds from 0.1 c on are refused.

        Args:
            velocity: In m/s: by cell with its components on a last axis of 3, three numbers for all
                cells, or None for rest.
            basis: "cartesian", or "grid" for (r, theta, phi) and (r, z, phi). On a curved grid,
                Cartesian components are those at each cell's centre, and turn with the grid's axes
                across the cell, unless all cells have the same.
        """
        with self._together():
            motion = _convert.optional("velocity", velocity, _units.SPEED)
            axes = _convert.choice("basis", basis, BASES)
        self._handle.call(_capi.amplux_set_velocity, motion, axes)

    def add_lyman_alpha(
        self,
        number_density: ArrayLike,
        temperature: ArrayLike,
        *,
        turbulence: ArrayLike | None = 0.0,
        recoil: bool = True,
    ) -> None:
        """Adds neutral hydrogen, which scatters Lyman-alpha. Its emission is a source of its own.

        Args:
            number_density: Of the atoms, by cell, per m^3.
            temperature: By cell, in kelvin; at least 0.1 where there are atoms.
            turbulence: By cell, in m/s. It adds in quadrature to the Doppler width sqrt(2 k T / m).
            recoil: False leaves out the recoil of the atoms.
        """
        with self._together():
            gas = _gas(number_density, temperature, turbulence)
            recoils = _convert.choice("recoil", recoil, SWITCH)
        self._handle.call(_capi.amplux_add_lyman_alpha, *gas, recoils)

    def add_electrons(self, number_density: ArrayLike, temperature: ArrayLike | None = 0.0) -> None:
        """Adds free electrons, which scatter by the law of Klein and Nishina.

        Args:
            number_density: By cell, per m^3.
            temperature: By cell, in kelvin. Their thermal motion is relativistic.
        """
        with self._together():
            density = _convert.array("number_density", number_density, _units.NUMBER_DENSITY)
            kelvins = _convert.optional("temperature", temperature, _units.TEMPERATURE)
        self._handle.call(_capi.amplux_add_electrons, density, kelvins)

    def add_molecule(
        self,
        molecule: Molecule,
        number_density: ArrayLike,
        temperature: ArrayLike,
        *,
        turbulence: ArrayLike | None = 0.0,
    ) -> int:
        """Adds a kind of molecule, at first with the populations of LTE, and returns its index.

        Args:
            molecule: Its levels, lines and collision rates.
            number_density: By cell, per m^3.
            temperature: Of the gas, by cell, in kelvin.
            turbulence: By cell, in m/s. It adds in quadrature to the Doppler width sqrt(2 k T / m).
        """
        with self._together():
            if not isinstance(molecule, Molecule):
                raise _convert.refusal("molecule", molecule, "an amplux.Molecule")
            gas = _gas(number_density, temperature, turbulence)
        with self._handle.lock:
            self._handle.call(_capi.amplux_add_molecule, molecule._handle, *gas)
            self._molecules += (molecule,)
            return len(self._molecules) - 1

    def set_populations(self, populations: ArrayLike | None, index: int = 0) -> None:
        """Sets the populations with which one kind of molecule emits and absorbs.

        Inverted ones amplify. `solve_populations` starts from them.

        Args:
            populations: The share of each level, as [level, cell] or by level; None for LTE.
            index: What `add_molecule` returned.
        """
        setter = _capi.amplux_set_populations
        self._set_cells(setter, index, "populations", populations, _units.NUMBER)

    def set_collision_partner(self, partner: str, number_density: ArrayLike | None) -> None:
        """Sets the density of a collision partner of all molecules.

        Args:
            partner: "H2", "para-H2", "ortho-H2", "electrons", "H", "He" or "protons".
            number_density: By cell, per m^3; None for none given.
        """
        with self._together():
            code = _convert.choice("partner", partner, PARTNERS)
            density = _convert.optional("number_density", number_density, _units.NUMBER_DENSITY)
        self._handle.call(_capi.amplux_set_collision_partner, code, density)

    def clear_gas(self) -> None:
        """Removes the hydrogen, the electrons, the molecules and their collision partners."""
        with self._handle.lock:
            self._handle.call(_capi.amplux_clear_gas)
            self._molecules = ()


def _gas(
    number_density: ArrayLike, temperature: ArrayLike, turbulence: ArrayLike | None
) -> tuple[object, ...]:
    return (
        _convert.array("number_density", number_density, _units.NUMBER_DENSITY),
        _convert.array("temperature", temperature, _units.TEMPERATURE),
        _convert.optional("turbulence", turbulence, _units.SPEED),
    )
