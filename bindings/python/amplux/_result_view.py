"""What the plots and the file writers need of a `Result`, which has them as its methods."""

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple, Protocol

from ._camera import Camera
from ._convert import Array, Scalar
from ._errors import InvalidInputError
from ._grid import Grid
from ._grid_kinds import CylindricalGrid, SphericalGrid
from ._molecule import MoleculeTallies
from ._tally import Tally


class ResultView(Protocol):
    """The members of a `Result` that the plots and the writers read, besides its cell fields."""

    grid: Grid
    cameras: dict[str, Camera]
    wavelengths: Array | None
    length_unit: float
    polarization: bool
    basis: str
    seed: int
    packets: int
    converged: bool

    @property
    def escaped_spectrum(self) -> Tally: ...
    def image(self, camera: str, component: str, stokes: str) -> Tally: ...
    def sed(self, camera: str, component: str = ..., *, distance: Scalar) -> Tally: ...
    def molecule(self, index: int) -> MoleculeTallies: ...
    def moment_map(
        self, camera: str, rest_wavelength: Scalar, order: int, *, subtract_continuum: bool
    ) -> Tally: ...


class CellField(NamedTuple):
    """How a cell field is labelled. `spectral_unit` is its unit if it has bins of wavelength."""

    label: str
    unit: str
    spectral_unit: str = ""
    is_vector: bool = False


FIELDS = {
    "mean_intensity": CellField("mean intensity", "W m-2 sr-1", "W m-3 sr-1"),
    "flux": CellField("flux", "W m-2", "W m-3", is_vector=True),
    "absorbed": CellField("absorbed power", "W", "W m-1"),
    "heating": CellField("heating", "W"),
    "net_heating": CellField("net heating", "W"),
    "force": CellField("force", "N", is_vector=True),
    "temperature": CellField("temperature (K)", "K"),
    "saturation": CellField("saturation", ""),
}


def kept_fields(result: ResultView) -> dict[str, Tally]:
    """The cell fields that the run kept, by name."""
    tallies = {}
    for name in FIELDS:
        with suppress(InvalidInputError):
            tallies[name] = getattr(result, name)
    return tallies


def wavelength_edges(result: ResultView, purpose: str) -> Array:
    """The edges of the bins of wavelength, which `purpose` cannot do without."""
    if result.wavelengths is None:
        raise InvalidInputError(f"{purpose} needs a simulation with wavelengths")
    return result.wavelengths


def basis_axes(result: ResultView) -> tuple[str, str, str]:
    """The names of the components of the flux and the force."""
    if result.basis == "grid" and isinstance(result.grid, SphericalGrid):
        return "r", "theta", "phi"
    if result.basis == "grid" and isinstance(result.grid, CylindricalGrid):
        return "r", "z", "phi"
    return "x", "y", "z"
