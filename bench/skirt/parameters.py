"""Turns a model into SKIRT's input files. One unit of length is a metre."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from bench.models import Camera, Model
from bench.skirt import tables
from bench.skirt.cells import Cells, box, child, describe

WAVELENGTH = "0.55 micron"
DEFAULT_CUTOFF = 1e4


@dataclass(frozen=True)
class Variant:
    """One of SKIRT's four life cycles."""

    explicit: bool
    forced: bool

    def __str__(self) -> str:
        """The variant's name in tables."""
        return f"{'explicit' if self.explicit else 'split'}, {'forced' if self.forced else 'free'}"


def variants(model: Model) -> list[Variant]:
    """Returns the life cycles that can take the model: the split needs a positive extinction."""
    cycles = [True] if (model.absorption + model.scattering).min() < 0 else [True, False]
    return [Variant(explicit, forced) for forced in (True, False) for explicit in cycles]


def source(model: Model, cells: Cells, folder: Path) -> str:
    """The lamp, or the glowing cells, which it writes into `folder`."""
    if model.lamp is not None:
        position = " ".join(f'position{a}="{x} m"' for a, x in zip("XYZ", model.lamp))
        luminosity = f"""<SpecificLuminosityNormalization wavelength="{WAVELENGTH}"
            unitStyle="wavelengthmonluminosity" specificLuminosity="1 W/m"/>"""
        return f"""<PointSource {position}>
            {child("sed", "SED", '<BlackBodySED temperature="5000 K"/>')}
            {child("normalization", "LuminosityNormalization", luminosity)}</PointSource>"""
    if model.luminosity is None:
        raise ValueError("the model has no source")
    tables.write_flat_spectra(folder / "flat.stab")
    family = child("sedFamily", "SEDFamily", '<FileIndexedSEDFamily filename="flat.stab"/>')
    return cells.imported("Source", folder / "source.scol", "1", model.luminosity, family)


def medium(model: Model, cells: Cells, folder: Path) -> str:
    """One material whose number density is the scattering opacity: SKIRT's fastest kind."""
    ratio = float(model.absorption.sum() / model.scattering.sum())
    if not np.allclose(model.absorption, ratio * model.scattering, atol=0):
        raise ValueError("the model's albedo must be the same in every cell")
    mix = f"""<TrivialGasMix absorptionCrossSection="{ratio} m2" scatteringCrossSection="1 m2"
        asymmetryParameter="{model.asymmetry}"/>"""
    mix = child("materialMix", "MaterialMix", mix)
    if np.ptp(model.scattering) > 0:
        path, kind = folder / "medium.scol", 'massType="NumberDensity"'
        return cells.imported("Medium", path, "1/m3", model.scattering, mix, kind)
    # Equal cells need no import; SKIRT samples the box on the same grid and crosses every cell.
    number = float(model.scattering.flat[0] * np.prod(np.subtract(model.hi, model.lo)))
    amount = f'<NumberMaterialNormalization number="{number}"/>'
    amount = child("normalization", "MaterialNormalization", amount)
    geometry = child("geometry", "Geometry", f"<UniformBoxGeometry {box(model)}/>")
    return f"<GeometricMedium>{geometry}{mix}{amount}</GeometricMedium>"


def instrument(name: str, camera: Camera) -> str:
    """A camera that keeps components and moments, as ours do."""
    frame = " ".join(
        f'fieldOfView{a}="{size} m" numPixels{a}="{n}" center{a}="0 m"'
        for a, size, n in zip("XY", camera.field_of_view, camera.pixels)
    )
    return f"""<FrameInstrument instrumentName="{name}" distance="1e6 m" roll="0 deg"
        inclination="{camera.inclination} deg" azimuth="{camera.azimuth} deg" {frame}
        recordComponents="true" recordStatistics="true"/>"""


class Parameters:
    """The parameter files of one model."""

    def __init__(self, model: Model, folder: Path) -> None:
        """Writes the model's cells into `folder`, once for all its runs."""
        cells = describe(model, folder)
        self.source = child("sources", "Source", source(model, cells, folder))
        self.medium = child("media", "Medium", medium(model, cells, folder))
        self.grid = child("grid", "SpatialGrid", cells.grid)
        frames = "".join(instrument(name, camera) for name, camera in model.cameras.items())
        self.instruments = child("instruments", "Instrument", frames)

    def text(self, variant: Variant, histories: int, seed: int, field: bool, cutoff: float) -> str:
        """The parameter file of one run. The biasing options are SKIRT's defaults."""
        explicit, forced, store = (
            str(b).lower() for b in (variant.explicit, variant.forced, field)
        )
        return f"""<?xml version="1.0" encoding="UTF-8"?>
<skirt-simulation-hierarchy type="MonteCarloSimulation" format="9">
<MonteCarloSimulation userLevel="Expert" simulationMode="OligoExtinctionOnly"
    numPackets="{histories}">
<random type="Random"><Random seed="{seed}"/></random>
<units type="Units">
    <SIUnits wavelengthOutputStyle="Wavelength" fluxOutputStyle="Wavelength"/></units>
<sourceSystem type="SourceSystem"><SourceSystem wavelengths="{WAVELENGTH}" sourceBias="0.5">
{self.source}</SourceSystem></sourceSystem>
<mediumSystem type="MediumSystem"><MediumSystem>
<photonPacketOptions type="PhotonPacketOptions">
    <PhotonPacketOptions explicitAbsorption="{explicit}" forceScattering="{forced}"
    minWeightReduction="{cutoff:g}" minScattEvents="0" pathLengthBias="0.5"/></photonPacketOptions>
<radiationFieldOptions type="RadiationFieldOptions">
    <RadiationFieldOptions storeRadiationField="{store}"/></radiationFieldOptions>
{self.medium}<samplingOptions type="SamplingOptions">
    <SamplingOptions numDensitySamples="1"/></samplingOptions>
{self.grid}</MediumSystem></mediumSystem>
<instrumentSystem type="InstrumentSystem"><InstrumentSystem>
{self.instruments}</InstrumentSystem></instrumentSystem>
<probeSystem type="ProbeSystem"><ProbeSystem/></probeSystem>
</MonteCarloSimulation></skirt-simulation-hierarchy>
"""
