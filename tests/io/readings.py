"""The sample files, all invented, and what each reader makes of a file."""

from pathlib import Path

import numpy as np

import amplux

SAMPLES = Path(__file__).parent / "samples"


def dust(path, **options):
    d = amplux.Dust.read(path, **options)
    return np.array([d.wavelength, d.absorption, d.scattering, d.asymmetry])


def index(path, **options):
    d = amplux.Dust.read_mie(path, 1e-7, 2500, **options)
    return np.array([d.wavelength, d.absorption, d.scattering, d.asymmetry])


def spectrum(path, **options):
    s = amplux.TabulatedSpectrum.read(path, **options)
    return np.array([s.wavelengths, s.values / s.values.max()])


def molecule(path):
    m = amplux.Molecule.read(path)
    return np.hstack(
        [m.mass, m.energies, m.weights, m.upper_levels, m.lower_levels, m.einstein_a, m.frequencies]
    )


READERS = {
    "columns": dust,
    "draine": dust,
    "dustkappa": dust,
    "index": index,
    "spectrum": spectrum,
    "molecule": molecule,
}


def sample(name):
    return (SAMPLES / f"{name}.txt").read_text(encoding="utf-8")


def saved(folder, content):
    path = folder / "user's file.dat"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def assert_same(found, expected):
    np.testing.assert_allclose(found, expected, rtol=1e-12, atol=0)
