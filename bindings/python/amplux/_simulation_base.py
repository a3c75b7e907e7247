"""The part of `Simulation` that follows from the C header.

Generated from amplux.h by `make bindings`. Do not edit.
"""
# fmt: off
# ruff: noqa: E501

from __future__ import annotations

# ruff: noqa: F401
from typing import Any, cast

from numpy.typing import ArrayLike

from . import _capi, _convert, _options, _units
from ._boundaries import Boundaries
from ._convert import Array, Count, FilePath, Scalar
from ._dust import Dust
from ._grid import Grid
from ._molecule import Molecule
from ._simulation_handle import SimulationHandle
from ._spectrum import Spectrum


class SimulationBase:
    """The settings of a `Simulation`, and those of its methods that are one call of the library."""

    length_unit: Any

    def __init__(
        self,
        grid: Grid,
        seed: Count = 1,
        life_cycle: str = "explicit",
        forced_scattering: bool | None = None,
        *,
        length_unit: Scalar | None = None,
        boundaries: Boundaries = None,
        threads: int | None = None,
        floor_albedo: Scalar = 0.0,
        wavelengths: ArrayLike | None = None,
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
        basis: str = "cartesian",
        speed_of_light: Scalar = 299792458.0,
        polarization: bool = False,
    ) -> None:
        self._handle = SimulationHandle(grid)
        for name, value in [
            ("seed", seed),
            ("life_cycle", life_cycle),
            ("forced_scattering", forced_scattering),
            ("length_unit", length_unit),
            ("boundaries", boundaries),
            ("threads", threads),
            ("floor_albedo", floor_albedo),
            ("wavelengths", wavelengths),
            ("population_control", population_control),
            ("roulette", roulette),
            ("path_stretching", path_stretching),
            ("importance_sampling", importance_sampling),
            ("criticality_check", criticality_check),
            ("wavelength_biasing", wavelength_biasing),
            ("random_walk", random_walk),
            ("core_skipping", core_skipping),
            ("velocity_gradients", velocity_gradients),
            ("feedback_table", feedback_table),
            ("lanes", lanes),
            ("basis", basis),
            ("speed_of_light", speed_of_light),
            ("polarization", polarization),
        ]:
            setattr(self, name, value)

    @property
    def floor_albedo(self) -> float:
        """Puts a Lambert surface on the open lower z face. It reflects a fraction of the light from
        above, unpolarised; the rest counts as escaped. A camera below sees the light that arrives
        at it. From 0 to 1.
        """
        return cast("float", self._handle.settings["floor_albedo"])

    @floor_albedo.setter
    def floor_albedo(self, floor_albedo: Scalar) -> None:
        with self._handle.converting():
            converted = _convert.number("floor_albedo", floor_albedo)
        self._handle.set("floor_albedo", _capi.amplux_set_floor_albedo, converted)

    @property
    def wavelengths(self) -> Array | None:
        """Sets the bins of wavelength. Images, the mean intensity, the flux and the absorbed power
        gain a first axis, and are per metre of wavelength. Refused once there are sources, dust or
        gas. In m. Rising wavelengths, at least two. May be None, for none, as at first.
        """
        return cast("Array | None", self._handle.settings["wavelengths"])

    @wavelengths.setter
    def wavelengths(self, wavelengths: ArrayLike | None) -> None:
        with self._handle.converting():
            converted = None if wavelengths is None else _convert.frozen_copy("wavelengths", wavelengths, _units.LENGTH)
        self._handle.set("wavelengths", _capi.amplux_set_wavelengths, converted)

    def set_dust_density(self, density: ArrayLike, index: int = 0) -> None:
        """Replaces the density of one kind of dust, at a step of the host. Its temperatures stay.

        Args:
            density: By cell, in kg/m^3.
            index: Of the kind of dust.
        """
        with self._handle.converting():
            converted = [
                _convert.integer("index", index, least=0, bits=31),
                _convert.array("density", density, _units.DENSITY),
            ]
        self._handle.call(_capi.amplux_set_dust_density, *converted)

    def set_dust_temperature(self, temperature: ArrayLike | None, index: int = 0) -> None:
        """Sets the temperature at which one kind of dust emits in later runs, and from which
        `solve_dust_temperature` starts.

        Args:
            temperature: By cell, in K. May be None, for no emission, as at first.
            index: Of the kind of dust.
        """
        with self._handle.converting():
            converted = [
                _convert.integer("index", index, least=0, bits=31),
                None if temperature is None else _convert.array("temperature", temperature, _units.TEMPERATURE),
            ]
        self._handle.call(_capi.amplux_set_dust_temperature, *converted)

    def set_dust_heating(self, power: ArrayLike | None, index: int = 0) -> None:
        """Sets the non-radiative heating of one kind of dust, which it radiates in equilibrium.

        Args:
            power: By cell, in W. Not negative. May be None, for none, as at first.
            index: Of the kind of dust.
        """
        with self._handle.converting():
            converted = [
                _convert.integer("index", index, least=0, bits=31),
                None if power is None else _convert.array("power", power, _units.POWER),
            ]
        self._handle.call(_capi.amplux_set_dust_heating, *converted)

    def set_velocity(self, velocity: ArrayLike | None, *, basis: str = "cartesian") -> None:
        """Sets the velocity of all matter and of the volume sources. It shifts wavelengths, to
        first order in v / c. Speeds from 0.1 c on are refused.

        Args:
            velocity: By cell, with a last axis of 3, in m/s. Three values alone stand for all
                cells. May be None, for rest, as at first.
            basis: On a spherical or cylindrical grid, Cartesian components are those at each cell's
                centre, and turn with the grid's axes across the cell, unless all cells have the
                same. `"cartesian"`: x, y and z. `"grid"`: r, theta and phi; or r, z and phi; or
                else x, y and z.
        """
        with self._handle.converting():
            converted = [
                None if velocity is None else _convert.array("velocity", velocity, _units.SPEED),
                _convert.choice("basis", basis, _options.BASIS),
            ]
        self._handle.call(_capi.amplux_set_velocity, *converted)

    def add_lyman_alpha(self, number_density: ArrayLike, temperature: ArrayLike, *, turbulence: ArrayLike | None = 0.0, recoil: bool = True) -> None:
        """Adds neutral hydrogen, which scatters Lyman-alpha, to a simulation with wavelengths. It
        can be added once. Its emission must be added as a source.

        Args:
            number_density: By cell, in 1/m^3. Of the atoms.
            temperature: By cell, in K. At least 0.1 where there are atoms.
            turbulence: By cell, in m/s. Adds in quadrature to the Doppler width sqrt(2 k T / m).
                May be None, for none.
            recoil: Whether the atoms recoil.
        """
        with self._handle.converting():
            converted = [
                _convert.array("number_density", number_density, _units.NUMBER_DENSITY),
                _convert.array("temperature", temperature, _units.TEMPERATURE),
                None if turbulence is None else _convert.array("turbulence", turbulence, _units.SPEED),
                _convert.choice("recoil", recoil, _convert.SWITCH),
            ]
        self._handle.call(_capi.amplux_add_lyman_alpha, *converted)

    def add_electrons(self, number_density: ArrayLike, temperature: ArrayLike | None = 0.0) -> None:
        """Adds free electrons to a simulation with wavelengths. They can be added once. They
        scatter by the law of Klein and Nishina, which is Thomson's at long wavelengths, and have
        relativistic thermal motion.

        Args:
            number_density: By cell, in 1/m^3.
            temperature: By cell, in K. May be None, for 0.
        """
        with self._handle.converting():
            converted = [
                _convert.array("number_density", number_density, _units.NUMBER_DENSITY),
                None if temperature is None else _convert.array("temperature", temperature, _units.TEMPERATURE),
            ]
        self._handle.call(_capi.amplux_add_electrons, *converted)

    def set_populations(self, populations: ArrayLike | None, index: int = 0) -> None:
        """Sets the populations with which one kind of molecule emits and absorbs in later runs, and
        from which `solve_populations` starts. An inverted population amplifies its line.

        Args:
            populations: By cell. The fraction in each level, with a first axis of levels; or by
                level alone, for all cells. May be None, for LTE.
            index: Of the kind of molecule.
        """
        with self._handle.converting():
            converted = [
                _convert.integer("index", index, least=0, bits=31),
                None if populations is None else _convert.array("populations", populations),
            ]
        self._handle.call(_capi.amplux_set_populations, *converted)

    def set_collision_partner(self, partner: str, number_density: ArrayLike | None) -> None:
        """Sets the density of a collision partner of all molecules.

        Args:
            partner: `"H2"`: Molecular hydrogen, para and ortho together. `"para-H2"`:
                Para-hydrogen. `"ortho-H2"`: Ortho-hydrogen. `"electrons"`: Free electrons. `"H"`:
                Atomic hydrogen. `"He"`: Helium. `"protons"`: Ionised hydrogen.
            number_density: By cell, in 1/m^3. May be None, for none given, as at first.
        """
        with self._handle.converting():
            converted = [
                _convert.choice("partner", partner, _options.PARTNER),
                None if number_density is None else _convert.array("number_density", number_density, _units.NUMBER_DENSITY),
            ]
        self._handle.call(_capi.amplux_set_collision_partner, *converted)

    def add_point_source(self, position: ArrayLike, luminosity: Scalar = 1.0, spectrum: Spectrum | None = None, *, velocity: ArrayLike | None = None) -> None:
        """Adds an isotropic point source, inside the grid or outside.

        Args:
            position: In the grid's unit.
            luminosity: In W.
            spectrum: May be None. Every source has one if, and only if, there are wavelengths.
            velocity: In m/s. The spectrum is that of the source's rest frame. May be None, for
                rest.
        """
        with self._handle.converting():
            converted = [
                _convert.vector("position", position, _units.LENGTH.in_units_of(self.length_unit)),
                _convert.number("luminosity", luminosity, _units.POWER),
                None if spectrum is None else _convert.handle_of("spectrum", spectrum, Spectrum),
                None if velocity is None else _convert.vector("velocity", velocity, _units.SPEED),
            ]
        self._handle.call(_capi.amplux_add_point_source, *converted)

    def add_star(self, position: ArrayLike, radius: Scalar, luminosity: Scalar = 1.0, spectrum: Spectrum | None = None, *, velocity: ArrayLike | None = None) -> None:
        """Adds a sphere of uniform surface brightness, inside the grid or outside. It casts no
        shadow.

        Args:
            position: In the grid's unit.
            radius: In the grid's unit.
            luminosity: In W.
            spectrum: May be None.
            velocity: In m/s. The spectrum is that of the star's rest frame. May be None, for rest.
        """
        with self._handle.converting():
            converted = [
                _convert.vector("position", position, _units.LENGTH.in_units_of(self.length_unit)),
                _convert.number("radius", radius, _units.LENGTH.in_units_of(self.length_unit)),
                _convert.number("luminosity", luminosity, _units.POWER),
                None if spectrum is None else _convert.handle_of("spectrum", spectrum, Spectrum),
                None if velocity is None else _convert.vector("velocity", velocity, _units.SPEED),
            ]
        self._handle.call(_capi.amplux_add_star, *converted)

    def add_beam_source(self, position: ArrayLike, direction: ArrayLike, luminosity: Scalar = 1.0, spectrum: Spectrum | None = None) -> None:
        """Adds a pencil beam, starting inside the grid or outside. Cameras see only its scattered
        light.

        Args:
            position: In the grid's unit.
            direction: In which the light travels.
            luminosity: In W.
            spectrum: May be None.
        """
        with self._handle.converting():
            converted = [
                _convert.vector("position", position, _units.LENGTH.in_units_of(self.length_unit)),
                _convert.direction("direction", direction),
                _convert.number("luminosity", luminosity, _units.POWER),
                None if spectrum is None else _convert.handle_of("spectrum", spectrum, Spectrum),
            ]
        self._handle.call(_capi.amplux_add_beam_source, *converted)

    def add_parallel_source(self, direction: ArrayLike, flux: Scalar = 1.0, spectrum: Spectrum | None = None) -> None:
        """Adds parallel light that falls on every open face of the grid's box that it can reach.
        Cameras see only its scattered light.

        Args:
            direction: In which the light travels.
            flux: In W/m^2. Its power per unit area across that direction.
            spectrum: May be None.
        """
        with self._handle.converting():
            converted = [
                _convert.direction("direction", direction),
                _convert.number("flux", flux, _units.FLUX),
                None if spectrum is None else _convert.handle_of("spectrum", spectrum, Spectrum),
            ]
        self._handle.call(_capi.amplux_add_parallel_source, *converted)

    def add_background(self, intensity: Scalar = 1.0, spectrum: Spectrum | None = None) -> None:
        """Adds isotropic light that falls on every open face of the grid's box. Cameras see it
        behind the grid, as direct light.

        Args:
            intensity: In W/m^2/sr.
            spectrum: May be None.
        """
        with self._handle.converting():
            converted = [
                _convert.number("intensity", intensity, _units.INTENSITY),
                None if spectrum is None else _convert.handle_of("spectrum", spectrum, Spectrum),
            ]
        self._handle.call(_capi.amplux_add_background, *converted)

    def add_cosmic_background(self, temperature: Scalar = 2.725) -> None:
        """Adds a background with the spectrum and the intensity of a black body.

        Args:
            temperature: In K.
        """
        with self._handle.converting():
            converted = [
                _convert.number("temperature", temperature, _units.TEMPERATURE),
            ]
        self._handle.call(_capi.amplux_add_cosmic_background, *converted)

    def add_volume_source(self, luminosity: ArrayLike, spectrum: Spectrum | None = None) -> None:
        """Adds isotropic emission, uniform within each cell. It moves with the medium.

        Args:
            luminosity: By cell, in W. The power of each cell, not negative.
            spectrum: May be None.
        """
        with self._handle.converting():
            converted = [
                _convert.array("luminosity", luminosity, _units.POWER),
                None if spectrum is None else _convert.handle_of("spectrum", spectrum, Spectrum),
            ]
        self._handle.call(_capi.amplux_add_volume_source, *converted)

    def clear_sources(self) -> None:
        """Removes every source, so that a host can give new ones."""
        self._handle.call(_capi.amplux_clear_sources)

    @property
    def seed(self) -> int:
        """Sets the seed, 1 at first. One seed gives the same histories on any number of threads."""
        return cast("int", self._handle.settings["seed"])

    @seed.setter
    def seed(self, seed: Count) -> None:
        with self._handle.converting():
            converted = _convert.integer("seed", seed, least=0, bits=64)
        self._handle.set("seed", _capi.amplux_set_seed, converted)

    @property
    def life_cycle(self) -> str:
        """Sets the life cycle, explicit at first. Refused if it does not allow the present medium.
        `"explicit"`: The weight changes along the path. Allows any gain. `"split"`: The albedo
        scales the weight. Allows gain below scattering. `"analog"`: A packet is absorbed or
        scattered whole. Allows no gain.
        """
        return _convert.name_of(_options.LIFE_CYCLE, self._handle.settings["life_cycle"])

    @life_cycle.setter
    def life_cycle(self, life_cycle: str) -> None:
        with self._handle.converting():
            converted = _convert.choice("life_cycle", life_cycle, _options.LIFE_CYCLE)
        self._handle.set("life_cycle", _capi.amplux_set_life_cycle, converted)

    @property
    def forced_scattering(self) -> bool | None:
        """Sets forced scattering, automatic at first. `None`: The library chooses, from counted
        work. `True`: Forced scattering. `False`: Free flights.
        """
        return _convert.name_of(_options.FORCING, self._handle.settings["forced_scattering"])

    @forced_scattering.setter
    def forced_scattering(self, forced_scattering: bool | None) -> None:
        with self._handle.converting():
            converted = _convert.choice("forced_scattering", forced_scattering, _options.FORCING)
        self._handle.set("forced_scattering", _capi.amplux_set_forced_scattering, converted)

    @property
    def population_control(self) -> bool:
        """Splitting of amplified packets. Without it the variance is infinite at high gain."""
        return _convert.name_of(_convert.SWITCH, self._handle.settings["population_control"])

    @population_control.setter
    def population_control(self, population_control: bool) -> None:
        with self._handle.converting():
            converted = _convert.choice("population_control", population_control, _convert.SWITCH)
        self._handle.set("population_control", _capi.amplux_set_technique, _capi.AMPLUX_TECHNIQUE_POPULATION_CONTROL, converted)

    @property
    def roulette(self) -> bool:
        """Russian roulette on faint packets and peel-off rays. Without it a packet lives until it
        escapes or its weight is zero in double precision.
        """
        return _convert.name_of(_convert.SWITCH, self._handle.settings["roulette"])

    @roulette.setter
    def roulette(self, roulette: bool) -> None:
        with self._handle.converting():
            converted = _convert.choice("roulette", roulette, _convert.SWITCH)
        self._handle.set("roulette", _capi.amplux_set_technique, _capi.AMPLUX_TECHNIQUE_ROULETTE, converted)

    @property
    def path_stretching(self) -> bool:
        """Path-length stretching in forced flights."""
        return _convert.name_of(_convert.SWITCH, self._handle.settings["path_stretching"])

    @path_stretching.setter
    def path_stretching(self, path_stretching: bool) -> None:
        with self._handle.converting():
            converted = _convert.choice("path_stretching", path_stretching, _convert.SWITCH)
        self._handle.set("path_stretching", _capi.amplux_set_technique, _capi.AMPLUX_TECHNIQUE_PATH_STRETCHING, converted)

    @property
    def importance_sampling(self) -> bool:
        """Importance sampling: biased directions of emission, importance maps from a pilot run,
        several peel-offs in one flight, and direct light integrated along lines of sight.
        """
        return _convert.name_of(_convert.SWITCH, self._handle.settings["importance_sampling"])

    @importance_sampling.setter
    def importance_sampling(self, importance_sampling: bool) -> None:
        with self._handle.converting():
            converted = _convert.choice("importance_sampling", importance_sampling, _convert.SWITCH)
        self._handle.set("importance_sampling", _capi.amplux_set_technique, _capi.AMPLUX_TECHNIQUE_IMPORTANCE_SAMPLING, converted)

    @property
    def criticality_check(self) -> bool:
        """The estimate of the multiplication factor k before a run with gain. Without it such a run
        is never called converged.
        """
        return _convert.name_of(_convert.SWITCH, self._handle.settings["criticality_check"])

    @criticality_check.setter
    def criticality_check(self, criticality_check: bool) -> None:
        with self._handle.converting():
            converted = _convert.choice("criticality_check", criticality_check, _convert.SWITCH)
        self._handle.set("criticality_check", _capi.amplux_set_technique, _capi.AMPLUX_TECHNIQUE_CRITICALITY_CHECK, converted)

    @property
    def wavelength_biasing(self) -> bool:
        """Half of the emitted packets are spread evenly over the bins of wavelength."""
        return _convert.name_of(_convert.SWITCH, self._handle.settings["wavelength_biasing"])

    @wavelength_biasing.setter
    def wavelength_biasing(self, wavelength_biasing: bool) -> None:
        with self._handle.converting():
            converted = _convert.choice("wavelength_biasing", wavelength_biasing, _convert.SWITCH)
        self._handle.set("wavelength_biasing", _capi.amplux_set_technique, _capi.AMPLUX_TECHNIQUE_WAVELENGTH_BIASING, converted)

    @property
    def random_walk(self) -> bool:
        """In optically thick scatterers, a random walk of long jumps. For the temperatures of thick
        dust, also fewer packets at high optical depth, and the diffusion approximation in cells
        that few packets reach.
        """
        return _convert.name_of(_convert.SWITCH, self._handle.settings["random_walk"])

    @random_walk.setter
    def random_walk(self, random_walk: bool) -> None:
        with self._handle.converting():
            converted = _convert.choice("random_walk", random_walk, _convert.SWITCH)
        self._handle.set("random_walk", _capi.amplux_set_technique, _capi.AMPLUX_TECHNIQUE_RANDOM_WALK, converted)

    @property
    def core_skipping(self) -> bool:
        """At high optical depth, Lyman-alpha in the core of the line scatters straight into the
        wing.
        """
        return _convert.name_of(_convert.SWITCH, self._handle.settings["core_skipping"])

    @core_skipping.setter
    def core_skipping(self, core_skipping: bool) -> None:
        with self._handle.converting():
            converted = _convert.choice("core_skipping", core_skipping, _convert.SWITCH)
        self._handle.set("core_skipping", _capi.amplux_set_technique, _capi.AMPLUX_TECHNIQUE_CORE_SKIPPING, converted)

    @property
    def velocity_gradients(self) -> bool:
        """The velocity changes across a cell as it does from cell to cell. Without it each cell
        moves as a whole, and a ray can step over a narrow line.
        """
        return _convert.name_of(_convert.SWITCH, self._handle.settings["velocity_gradients"])

    @velocity_gradients.setter
    def velocity_gradients(self, velocity_gradients: bool) -> None:
        with self._handle.converting():
            converted = _convert.choice("velocity_gradients", velocity_gradients, _convert.SWITCH)
        self._handle.set("velocity_gradients", _capi.amplux_set_technique, _capi.AMPLUX_TECHNIQUE_VELOCITY_GRADIENTS, converted)

    @property
    def feedback_table(self) -> bool:
        """Where scattering feeds a molecular maser its own light, the iteration of populations
        keeps that light in a table by cell. Without it such a maser may be refused.
        """
        return _convert.name_of(_convert.SWITCH, self._handle.settings["feedback_table"])

    @feedback_table.setter
    def feedback_table(self, feedback_table: bool) -> None:
        with self._handle.converting():
            converted = _convert.choice("feedback_table", feedback_table, _convert.SWITCH)
        self._handle.set("feedback_table", _capi.amplux_set_technique, _capi.AMPLUX_TECHNIQUE_FEEDBACK_TABLE, converted)

    @property
    def lanes(self) -> str:
        """Sets the SIMD instructions, automatic at first. Refused if this processor lacks them.
        `"auto"`: The widest that this processor has. `"scalar"`: One ray at a time: the portable
        form, and the device's. `"avx2"`: 8 lanes on x86. `"avx512"`: 16 lanes on x86. `"neon"`: 4
        lanes on 64-bit ARM.
        """
        return _convert.name_of(_options.LANES, self._handle.settings["lanes"])

    @lanes.setter
    def lanes(self, lanes: str) -> None:
        with self._handle.converting():
            converted = _convert.choice("lanes", lanes, _options.LANES)
        self._handle.set("lanes", _capi.amplux_set_lanes, converted)

    @property
    def basis(self) -> str:
        """Sets the axes of the flux and the force in later runs, Cartesian at first. `"cartesian"`:
        x, y and z. `"grid"`: r, theta and phi; or r, z and phi; or else x, y and z.
        """
        return _convert.name_of(_options.BASIS, self._handle.settings["basis"])

    @basis.setter
    def basis(self, basis: str) -> None:
        with self._handle.converting():
            converted = _convert.choice("basis", basis, _options.BASIS)
        self._handle.set("basis", _capi.amplux_set_basis, converted)

    @property
    def speed_of_light(self) -> float:
        """Sets the speed that turns power into force in later runs, for a host with units of its
        own. In m/s. The true value gives newtons for watts.
        """
        return cast("float", self._handle.settings["speed_of_light"])

    @speed_of_light.setter
    def speed_of_light(self, speed_of_light: Scalar) -> None:
        with self._handle.converting():
            converted = _convert.number("speed_of_light", speed_of_light, _units.SPEED)
        self._handle.set("speed_of_light", _capi.amplux_set_speed_of_light, converted)

    @property
    def polarization(self) -> bool:
        """Switches the transport of Stokes Q, U and V on or off. Without it, as at first, every
        scattering takes the light to be unpolarised.
        """
        return _convert.name_of(_convert.SWITCH, self._handle.settings["polarization"])

    @polarization.setter
    def polarization(self, polarization: bool) -> None:
        with self._handle.converting():
            converted = _convert.choice("polarization", polarization, _convert.SWITCH)
        self._handle.set("polarization", _capi.amplux_set_polarization, converted)
