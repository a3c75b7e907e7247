"""The spectra of a result as a text table."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np

from . import _capi, _files, _options
from ._errors import InvalidInputError
from ._result import Result
from ._result_view import wavelength_edges
from ._tally import Tally

ESCAPED, PER_STERADIAN, _FLUX = "W m-1", "W m-1 sr-1", "W m-3"


def spectra(
    result: Result, camera: str | None = None, distance: float | None = None
) -> Iterator[tuple[str, Tally, str]]:
    """The name, tally and unit of the escaped spectrum, and of the SEDs of one camera or all."""
    if result.wavelengths is None:
        return
    with suppress(InvalidInputError):
        yield "escaped", result.escaped_spectrum, ESCAPED
    views = {component: (component, "I") for component in _options.COMPONENT}
    if result.polarization:
        views.update({stokes: ("total", stokes) for stokes in "QUV"})
    for number, name in enumerate(result.cameras, 1):
        if camera in (None, name):
            for label, view in views.items():
                sed = result.sed(name, *view, distance=distance or 1.0)
                yield f"camera_{number}_{label}", sed, _FLUX if distance else PER_STERADIAN


def write(result: Result, path: Path, camera: str | None, distance: float | None) -> None:
    """Writes a row for each bin, in ASCII. The last line of the header names the columns."""
    edges = wavelength_edges(result, "a table of spectra")
    columns = {"wavelength_lower": (edges[:-1], "m"), "wavelength_upper": (edges[1:], "m")}
    for name, tally, unit in spectra(result, camera, distance):
        columns.update({name: (tally.value, unit), f"{name}_error": (tally.error, unit)})
    header = [
        f"Amplux {_capi.amplux_version()}: spectra per metre of wavelength, with standard errors",
        f"converged: {'yes' if result.converged else 'no'}",
        *([f"distance: {distance!r} m"] if distance else []),
        *(f"camera_{i}: {n!a}" for i, n in enumerate(result.cameras, 1) if camera in (None, n)),
        *(f"column {i}: {n} [{unit}]" for i, (n, (_, unit)) in enumerate(columns.items(), 1)),
        " ".join(columns),
    ]
    table = np.column_stack([values for values, _ in columns.values()])
    with _files.replacing(path) as draft:
        np.savetxt(draft, table, fmt="% .16e", header="\n".join(header))
