"""Kinds of matter, and the ways in which it is spread over the cells.

An entry of MATTER takes the random numbers, the mesh, and the extinction by cell in the grid's
unit. Its traits say which exact answers hold for it.
"""

import tempfile
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np
from scipy import constants

import amplux

UNIT = 1e13  # m in the grid's unit
THOMSON = constants.physical_constants["Thomson cross section"][0]
COMPTON = constants.physical_constants["Compton wavelength"][0]
DUST_TABLE = np.geomspace(1e-9, 1, 19)

ROTOR = """!A linear rotor of three levels, much like CO
rotor
28
3
1 0 1
2 3.845 3
3 11.535 5
2
1 2 1 7.2e-8 115.2702 5.53
2 3 2 6.9e-7 230.5404 16.6
1
1 with H2
3
2
2 3000
1 2 1 3e-11 3e-11
2 3 1 3e-11 3e-11
3 3 2 7e-11 7e-11
"""


def log_uniform(random, lower, upper, size=None):
    return np.exp(random.uniform(np.log(lower), np.log(upper), size))


# Each of PATTERNS gives a density by cell, on any scale. `contrast` is 1 or more.


def clump(random, mesh, contrast):
    return 1 + contrast * mesh.in_feature


def cusp(random, mesh, contrast):
    nearness = 1 / np.maximum(mesh.distances, mesh.widths[mesh.feature] / 2)
    return np.maximum((nearness / nearness.max()) ** random.uniform(1, 3), 1 / contrast)


def cavity(random, mesh, contrast):
    return 1 + contrast * (1 - mesh.in_feature)


def walls(random, mesh, contrast):
    """Dense cells beside empty ones."""
    densities = random.choice([0, 1, contrast], mesh.volumes.size, p=[0.4, 0.45, 0.15])
    return densities + mesh.in_feature


def speckle(random, mesh, contrast):
    return log_uniform(random, 1, contrast, mesh.volumes.size)


def specks(random, mesh, contrast):
    """Every cell that is about as small as the feature is dense."""
    return 1 + contrast * (mesh.widths < 2 * mesh.widths[mesh.feature])


PATTERNS = [clump, cusp, cavity, walls, speckle, specks]


@dataclass
class Matter:
    """What a kind of matter puts into a simulation."""

    add: Callable  # takes the simulation, and a function that shapes a flat array for its grid
    details: dict
    wavelengths: np.ndarray | None = None
    spectrum: object = None  # of the sources
    absorption: np.ndarray | None = None  # by cell at the sources' wavelength, in the grid's unit
    line_width: float | None = None  # the Doppler width, in m/s
    approximation: float = 0.0  # the relative size of what the manual says is left out


def traits(*names):
    """Marks a kind of matter with what holds for it.

    conservative: it neither absorbs light nor changes an even spectrum.
    translucent: it absorbs or amplifies without a change of wavelength, and light gets out.
    absorber: it is grey, and absorbs with no gain.
    maser: its feature amplifies enough to saturate.
    dust, molecules: it is of that kind, and absorbs and emits.
    spectral: it has wavelengths, and so can move.
    """

    def mark(kind):
        kind.traits = set(names)
        return kind

    return mark


def together(matter, *others):
    """The matter, whose `add` calls those functions too."""
    parts = matter.add, *others

    def add(sim, cells):
        for part in parts:
            part(sim, cells)

    return replace(matter, add=add)


def thickest(mesh, extinction):
    """The greatest optical depth of a cell."""
    return (extinction * mesh.widths)[mesh.volumes > 0].max()


def flat_spectrum(edges):
    """Even per unit wavelength, over all the bins and any margins of theirs."""
    return amplux.TabulatedSpectrum([edges[0] / 3, edges[-1] * 3], [1, 1])


def asymmetry(random):
    return random.choice([0, random.uniform(-0.5, 0.9)])


def absorbed_share(random, mesh, extinction):
    """The 1 - albedo at which light that diffuses out of the thickest cell is dimmed moderately."""
    tau = thickest(mesh, extinction)
    return min(log_uniform(random, 0.1, 3) / (tau * (1 + tau)), 1)


def grey_medium(random, absorption, scattering, **details):
    g = asymmetry(random)

    def add(sim, cells):
        sim.set_medium(cells(absorption), cells(scattering), g)

    return Matter(add, {"g": g, **details}, absorption=absorption)


@traits("conservative")
def white(random, mesh, extinction):
    return grey_medium(random, 0 * extinction, extinction)


@traits("translucent", "absorber")
def pale(random, mesh, extinction):
    share = absorbed_share(random, mesh, extinction)
    return grey_medium(random, share * extinction, (1 - share) * extinction, absorbed=share)


@traits("absorber")
def grey(random, mesh, extinction):
    share = random.choice([1, log_uniform(random, 1e-6, 1)])
    return grey_medium(random, share * extinction, (1 - share) * extinction, absorbed=share)


@traits("translucent", "maser")
def strong_gain(random, mesh, extinction):
    """Gain in the feature, with too little scattering to feed it back."""
    gain = random.uniform(1, 12)
    amplifier = mesh.in_feature
    scale = min(1, 0.1 * np.exp(-2 * gain) / thickest(mesh, extinction))
    scattering = scale * extinction * (1 - amplifier)
    absorption = -gain / mesh.widths * amplifier
    return grey_medium(random, absorption, scattering, gain=gain, scattering_scaled_by=scale)


@traits("translucent")
def weak_gain(random, mesh, extinction):
    """Gain in the feature, among scatterers of any thickness, and too weak to be critical."""
    gain = log_uniform(random, 0.01, 0.2) / (1 + thickest(mesh, extinction))
    absorption = -gain / mesh.widths * mesh.in_feature
    return grey_medium(random, absorption, extinction, gain=gain)


def dust_of(random, extinction, share, edges, spectrum):
    """The extinction is that at 100 µm, and the opacities level off at 30 times that."""
    slope, g = random.randint(3), asymmetry(random)
    opacity = np.minimum((1e-4 / DUST_TABLE) ** slope, 30)
    grains = amplux.Dust(DUST_TABLE, share * opacity, (1 - share) * opacity, g)

    def add(sim, cells):
        sim.add_dust(grains, cells(extinction / UNIT))

    details = {"slope": slope, "g": g, "absorbed": share}
    # A packet has the opacities of the middle of its group of wavelengths.
    return Matter(add, details, edges, spectrum, share * extinction, approximation=1e-3)


FAR_INFRARED = np.array([7e-5, 1.2e-4, 2e-4])


@traits("conservative", "spectral")
def white_dust(random, mesh, extinction):
    return dust_of(random, extinction, 0, FAR_INFRARED, flat_spectrum(FAR_INFRARED))


@traits("translucent", "spectral")
def pale_dust(random, mesh, extinction):
    share = absorbed_share(random, mesh, extinction)
    return dust_of(random, extinction, share, FAR_INFRARED, amplux.Line(1e-4))


@traits("translucent", "spectral")
def gain_in_dust(random, mesh, extinction):
    """As strong_gain, but it is dust that scatters."""
    grey = strong_gain(random, mesh, extinction)
    scattering = grey.details["scattering_scaled_by"] * extinction * (1 - mesh.in_feature)
    matter = dust_of(random, scattering, 0, FAR_INFRARED, amplux.Line(1e-4))
    matter.absorption = grey.absorption
    matter.details["gain"] = grey.details["gain"]
    return together(matter, lambda sim, cells: sim.set_medium(cells(grey.absorption)))


@traits("dust", "spectral")
def dust(random, mesh, extinction):
    share = random.choice([1, random.uniform(0.1, 1)])
    return dust_of(random, extinction, share, FAR_INFRARED, amplux.Blackbody(100))


def electrons_of(extinction, edges, temperature):
    def add(sim, cells):
        sim.add_electrons(cells(extinction / (THOMSON * UNIT)), temperature)

    return Matter(add, {"temperature": temperature}, edges, flat_spectrum(edges))


@traits("conservative", "spectral")
def cold_electrons(random, mesh, extinction):
    """At so long a wavelength that the recoil of tau^2 scatterings is slight."""
    matter = electrons_of(extinction, np.array([1e3, 2e3]), 0)
    matter.approximation = 10 * thickest(mesh, extinction) ** 2 * COMPTON / 1e3
    return matter


@traits("conservative", "spectral")
def white_mixture(random, mesh, extinction):
    """Two kinds of dust and a grey medium, whose shares differ from cell to cell."""
    first, second, third = random.dirichlet([0.3] * 3, extinction.size).T * extinction
    return together(
        white_dust(random, mesh, first),
        white_dust(random, mesh, second).add,
        white(random, mesh, third).add,
    )


@traits("spectral")
def hot_electrons(random, mesh, extinction):
    return electrons_of(extinction, np.geomspace(1e-11, 1e-9, 3), log_uniform(random, 1e5, 1e9))


def doppler_width(temperature, mass):
    return np.sqrt(2 * constants.k * temperature / mass)


def hydrogen_of(random, extinction, recoil):
    """The extinction is that at the centre of the line."""
    temperature = log_uniform(random, 10, 1e5)
    width = doppler_width(temperature, 1.008 * constants.atomic_mass)
    cross_section = 3 * amplux.LYMAN_ALPHA**3 * 6.265e8 / (8 * np.pi**1.5 * width)
    edges = amplux.velocity_bins(amplux.LYMAN_ALPHA, width * np.array([-8, -2, 2, 8]))

    def add(sim, cells):
        sim.add_lyman_alpha(cells(extinction / (cross_section * UNIT)), temperature, recoil=recoil)

    details = {"temperature": temperature, "recoil": recoil}
    # The approximation is core skipping.
    return Matter(add, details, edges, flat_spectrum(edges), None, width, approximation=0.02)


@traits("conservative", "spectral")
def hydrogen(random, mesh, extinction):
    return hydrogen_of(random, extinction, recoil=False)


@traits("spectral")
def absorbing_hydrogen(random, mesh, extinction):
    """With recoil and a grey absorber, and lit at the centre of the line."""
    matter = hydrogen_of(random, extinction, recoil=True)
    share = log_uniform(random, 1e-3, 1) / (1 + thickest(mesh, extinction))
    matter.spectrum = amplux.Line(amplux.LYMAN_ALPHA)
    matter.details["absorbed"] = share
    return together(matter, lambda sim, cells: sim.set_medium(cells(share * extinction)))


@cache
def rotor():
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "rotor.dat")
        file.write_text(ROTOR)
        return amplux.Molecule.read(file)


def boltzmann(temperature):
    shares = rotor().weights * np.exp(-rotor().energies / (constants.k * temperature))
    return shares / shares.sum()


@traits("molecules", "spectral")
def molecules(random, mesh, extinction):
    """The extinction is that at the centre of the lowest line, in LTE."""
    temperature, partners = log_uniform(random, 8, 100), log_uniform(random, 1e6, 1e12)
    width = doppler_width(temperature, rotor().mass)
    line, (lower, upper, _) = rotor().wavelengths[0], boltzmann(temperature)
    cross_section = line**3 * rotor().einstein_a[0] * (3 * lower - upper) / (8 * np.pi**1.5 * width)
    edges = amplux.velocity_bins(line, width * np.array([-12, -1, 1, 12]))

    def add(sim, cells):
        sim.add_molecule(rotor(), cells(extinction / (cross_section * UNIT)), temperature)
        sim.set_collision_partner("H2", partners)

    details = {"temperature": temperature, "H2": partners}
    return Matter(add, details, edges, flat_spectrum(edges), None, width)


MATTER = [
    *(white, pale, grey, strong_gain, weak_gain),
    *(white_dust, pale_dust, dust, gain_in_dust, white_mixture),
    *(cold_electrons, hot_electrons, hydrogen, absorbing_hydrogen, molecules),
]
