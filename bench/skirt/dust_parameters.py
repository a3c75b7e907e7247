"""Turns a dusty model into SKIRT's input.

SKIRT takes an imported medium only on a grid of three dimensions. So it gets each shape as one of
its own geometries, which it samples on the model's cells.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from bench.dust.model import HALF_WIDTH, Bins, DustModel
from bench.dust.shapes import Shape, Shell, Slab
from bench.models import Array
from bench.skirt.cells import child

BINS_PER_DECADE = 20  # of the radiation field; the dust's emission has twice as many
ENDS = ("min", 0), ("max", -1)


@dataclass(frozen=True)
class Options:
    """How SKIRT spends its packets. With dust emission it always forces scattering."""

    explicit: bool = False
    stretching: float = 0.5
    emitted: float = 1  # the dust's packets for each of the star's
    iterations: int = 0  # for the dust's own light, each with `iterated` times the star's packets
    iterated: float = 0.25
    samples: int = 300  # of the density in each cell

    def __str__(self) -> str:
        """The options' name in tables."""
        cycle = "explicit" if self.explicit else "split"
        return f"{cycle}, stretching {self.stretching:g}, dust packets × {self.emitted:g}"


def element(role: str, kind: str, name: str, content: str = "", **attributes: object) -> str:
    """An item called `name`, as the property `role` of its parent."""
    listed = "".join(
        f' {key}="{str(value).lower() if isinstance(value, bool) else value}"'
        for key, value in attributes.items()
    )
    return child(role, kind, f"<{name}{listed}>{content}</{name}>")


def part(name: str, content: str = "", **attributes: object) -> str:
    """An item whose role and type go by its own name."""
    return element(name[0].lower() + name[1:], name, name, content, **attributes)


def metres(values: Iterable[float]) -> str:
    """A list of lengths."""
    return ", ".join(f"{value:.17g} m" for value in values)


def mesh(role: str, edges: Array) -> str:
    """Edges along one axis."""
    points = ", ".join(f"{x:.17g}" for x in (edges - edges[0]) / np.ptp(edges))
    return element(role, "Mesh", "ListMesh", points=points)


def geometry_and_grid(shape: Shape) -> tuple[str, str]:
    """The shape and its cells."""
    if isinstance(shape, Slab):
        axes = dict(zip("XYZ", shape.edges))
        extent = {f"{end}{a}": metres([e[i]]) for a, e in axes.items() for end, i in ENDS}
        meshes = "".join(mesh(f"mesh{a}", e) for a, e in axes.items())
        names, sizes = ("UniformBox", "Cartesian"), extent
    else:
        extent = {f"{end}Radius": metres([shape.radii[i]]) for end, i in ENDS}
        meshes = mesh("meshRadial", shape.radii)
        if isinstance(shape, Shell):
            names, sizes = ("Shell", "Sphere1D"), {**extent, "exponent": str(shape.power)}
        else:
            meshes += mesh("meshPolar", shape.angles)
            names = "TTauriDisk", "Sphere2D"
            sizes = {f"{end}Radius": metres([shape.walls[i]]) for end, i in ENDS}
            sizes.update(scaleLength=metres([shape.radius]), scaleHeight=metres([shape.height]))
            sizes.update(radialIndex=str(shape.power), verticalIndex="0.5")
    return (
        element("geometry", "Geometry", f"{names[0]}Geometry", **sizes),
        element("grid", "SpatialGrid", f"{names[1]}SpatialGrid", meshes, **extent),
    )


def medium_system(shape: Shape, mix: str, samples: int, options: str) -> str:
    """The dust on its cells. `options` are the medium system's other items."""
    geometry, grid = geometry_and_grid(shape)
    mass = element(
        "normalization",
        "MaterialNormalization",
        "MassMaterialNormalization",
        mass=f"{shape.mass()} kg",
    )
    media = element("media", "Medium", "GeometricMedium", geometry + mix + mass)
    sampling = part("SamplingOptions", numDensitySamples=1 if isinstance(shape, Slab) else samples)
    return part("MediumSystem", options + media + sampling + grid)


def star(model: DustModel, normalization: str, bias: str = "") -> str:
    """The source."""
    one = model.star
    content = element("sed", "SED", "BlackBodySED", temperature=f"{one.temperature} K")
    name, at = ("StellarSurfaceSource", "center") if one.radius else ("PointSource", "position")
    place = {at + axis: metres([x]) for axis, x in zip("XYZ", one.position)}
    if one.radius:
        place["stellarRadius"] = metres([one.radius])
    return element("sources", "Source", name, content + normalization + bias, **place)


def document(content: str, seed: int, packets: float, **attributes: object) -> str:
    """A whole parameter file, whose fluxes are per metre of wavelength."""
    listed = " ".join(f'{key}="{value}"' for key, value in attributes.items())
    units = element(
        "units",
        "Units",
        "SIUnits",
        wavelengthOutputStyle="Wavelength",
        fluxOutputStyle="Wavelength",
    )
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<skirt-simulation-hierarchy type="MonteCarloSimulation" format="9">
<MonteCarloSimulation userLevel="Expert" numPackets="{round(packets)}" {listed}>
{part("Random", seed=seed)}{units}{content}</MonteCarloSimulation></skirt-simulation-hierarchy>
"""


def wavelength_grid(role: str, kind: str, bins: Bins) -> str:
    """The model's bins."""
    if bins.narrow:
        centers = metres(bins.centers)
        return element(
            role, kind, "ListWavelengthGrid", wavelengths=centers, relativeHalfWidth=HALF_WIDTH
        )
    return element(role, kind, "ListBorderWavelengthGrid", wavelengths=metres(bins.edges))


def emission_parameters(
    model: DustModel, folder: Path, packets: float, seed: int, options: Options, details: bool
) -> str:
    """The parameter file for spectra. `details` adds their errors and parts, and temperatures."""
    dust = model.dust
    extinction = dust.absorption + dust.scattering
    columns = [dust.wavelength * 1e6, extinction, dust.scattering / extinction, dust.asymmetry]
    np.savetxt(folder / "dust.txt", np.transpose(columns))
    mix = element("materialMix", "MaterialMix", "MeanFileDustMix", filename="dust.txt")

    span = {f"{end}Wavelength": metres([dust.wavelength[i]]) for end, i in ENDS}
    count = round(BINS_PER_DECADE * np.log10(dust.wavelength[-1] / dust.wavelength[0]))

    def fine_grid(role: str, bins: int) -> str:
        kind, name = "DisjointWavelengthGrid", "LogBorderWavelengthGrid"
        return element(role, kind, name, **span, numWavelengthBins=bins)

    bias = ""
    if model.bins.narrow:
        aims = wavelength_grid("wavelengthGrid", "DisjointWavelengthGrid", model.bins)
        role, kind = "wavelengthBiasDistribution", "WavelengthDistribution"
        bias = element(role, kind, "DiscreteWavelengthDistribution", aims)
    luminosity = element(
        "normalization",
        "LuminosityNormalization",
        "IntegratedLuminosityNormalization",
        wavelengthRange="All",
        integratedLuminosity=f"{model.star.luminosity} W",
    )
    medium_options = (
        part(
            "PhotonPacketOptions",
            explicitAbsorption=options.explicit,
            pathLengthBias=options.stretching,
        )
        + part("RadiationFieldOptions", fine_grid("radiationFieldWLG", count))
        + part("SecondaryEmissionOptions", secondaryPacketsMultiplier=options.emitted)
        + part(
            "IterationOptions",
            minSecondaryIterations=max(options.iterations, 1),
            maxSecondaryIterations=max(options.iterations, 1),
            secondaryIterationPacketsMultiplier=options.iterated,
        )
        + part("DustEmissionOptions", fine_grid("dustEmissionWLG", 2 * count) + bias)
    )
    views = "".join(
        f"""<SEDInstrument instrumentName="v{i}" distance="1 Mpc" inclination="{inclination} deg"
        recordComponents="{str(details).lower()}" recordStatistics="{str(details).lower()}"/>"""
        for i, inclination in enumerate(model.inclinations)
    )
    bins = wavelength_grid("defaultWavelengthGrid", "WavelengthGrid", model.bins)
    form = element("form", "Form", "PerCellForm")
    probe = element("probes", "Probe", "TemperatureProbe", form, probeName="p", probeAfter="Run")
    content = (
        part("SourceSystem", star(model, luminosity, bias), **span)
        + medium_system(model.shape, mix, options.samples, medium_options)
        + part("InstrumentSystem", bins + child("instruments", "Instrument", views))
        + part("ProbeSystem", probe if details else "")
    )
    iterate = str(options.iterations > 0).lower()
    return document(
        content, seed, packets, simulationMode="DustEmission", iterateSecondaryEmission=iterate
    )
