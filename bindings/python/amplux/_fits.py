"""Images and cubes as FITS files."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any
from urllib.parse import quote

import numpy as np

from . import _capi, _convert, _files, _fits_axes, _options
from ._convert import Array, FilePath, Scalar
from ._errors import InvalidInputError, require
from ._fits_axes import Axis, Sky
from ._result_view import ResultView
from ._velocities import SPEED_OF_LIGHT, rest_metres

_UNITS = {None: "W m-2 sr-1", "WAVE": "W m-3 sr-1", "VOPT": "W s m-3 sr-1"}
_LONGEST_STRING = 68


def write_fits(
    result: ResultView,
    path: FilePath,
    camera: str | None = None,
    *,
    rest_wavelength: Scalar | None = None,
    distance: Scalar | None = None,
    sky_position: Any = None,
) -> None:
    """Writes images with their errors, coordinates and units as a FITS file. Needs astropy.

    Each camera has the HDUs TOTAL, DIRECT, SCATTERED and, if dust emitted, DUST; the first is the
    primary one. Each is followed by its standard error, such as TOTAL_ERROR. EXTVER counts the
    cameras from 1, and `urllib.parse.unquote(header["CAMERA"])` is the name. Arrays are indexed
    [Stokes parameter, bin, row, column], without the axes that the run did not have.

    Args:
        path: Of the file, which replaces an old one only once complete. ".gz" compresses it.
        camera: The one to write; by default all.
        rest_wavelength: Of a line, in metres. The cubes are then by velocity, as `velocity_cube`.
        distance: Of the observer, in metres. The axes are then right ascension and declination,
            with north along up; without it they are metres along right and up.
        sky_position: Of the middle of the image: a SkyCoord, or right ascension and declination
            in the ICRS, as quantities or in radians. By default 0 and 0.
    """
    target = _files.destination(path)
    if not result.cameras:
        raise InvalidInputError("the run had no camera, so there is no image to write")
    names = list(result.cameras) if camera is None else [camera]
    _convert.choice("camera", names[0], result.cameras)
    sky = _fits_axes.sky_of(distance, sky_position)
    rest = None if rest_wavelength is None else rest_metres(rest_wavelength)
    if rest is not None and result.wavelengths is None:
        raise _convert.invalid("rest_wavelength", rest, "None, since the run had no wavelengths")
    fits = require("astropy.io.fits", "Result.write_fits")

    spectral, tables = None, []
    if result.wavelengths is not None:
        spectral, edges = _fits_axes.spectral_axis(result.wavelengths, rest)
        tables.append(_table_of_edges(fits, edges, spectral["CUNIT"]))
    images = fits.HDUList()
    for number, name in enumerate(names, 1):
        header = fits.Header(_keywords(result, name, spectral, rest, sky))
        header.append(_text_card(fits, "CAMERA", name))
        for label, cube in _cubes(result, name, rest):
            hdu = (fits.ImageHDU if images else fits.PrimaryHDU)(cube, header)
            hdu.header.update(EXTNAME=label, EXTVER=number)
            images.append(hdu)
    with _files.replacing(target) as draft:
        fits.HDUList([*images, *tables]).writeto(draft)


def _cubes(result: ResultView, camera: str, rest: float | None) -> Iterator[tuple[str, Array]]:
    for component in sorted(_options.COMPONENT, key=_options.COMPONENT.__getitem__):
        parameters = "IQUV" if result.polarization else "I"
        tallies = [result.image(camera, component, stokes) for stokes in parameters]
        for statistic, ending in (("value", ""), ("error", "_ERROR")):
            cube = np.empty((len(tallies), *tallies[0].shape))
            for tally, plane in zip(tallies, cube):
                tally.fetch(statistic, out=plane)
            if component == "dust" and statistic == "value" and not cube.any():
                break
            if rest is not None:
                cube *= rest / SPEED_OF_LIGHT
            yield component.upper() + ending, cube if result.polarization else cube[0]


def _keywords(
    result: ResultView, name: str, spectral: Axis | None, rest: float | None, sky: Sky | None
) -> dict[str, Any]:
    camera = result.cameras[name]
    axes = _fits_axes.image_axes(camera, result.length_unit, sky)
    axes += [spectral] if spectral else []
    axes += [_fits_axes.STOKES_AXIS] if result.polarization else []
    cards = _fits_axes.keywords(axes)
    if sky:
        # The default would turn an image that is centred on the north pole upside down.
        cards.update(RADESYS="ICRS", LONPOLE=180.0, DISTANCE=sky.distance)
    if spectral:
        cards["SPECSYS"] = "SOURCE"
    if rest is not None:
        cards["RESTWAV"] = rest
    if result.polarization:
        cards["POLCCONV"] = "IAU"
    cards["BUNIT"] = _UNITS[spectral["CTYPE"][:4] if spectral else None]
    center = [x * result.length_unit for x in camera.center]
    for key, vector in (("DIRECT", camera.direction), ("UP", camera.up), ("CENTER", center)):
        cards.update({f"{key}_{axis}": x for axis, x in zip("XYZ", vector)})
    cards.update(SEED=result.seed, PACKETS=result.packets, CONVERGE=result.converged)
    cards.update(CREATOR=f"Amplux {_capi.amplux_version()}", LONGSTRN="OGIP 1.0")
    return cards


def _table_of_edges(fits: Any, edges: Array, unit: str) -> Any:
    shape = f"(1,{len(edges)})"
    array = edges.reshape(1, -1, 1)
    column = fits.Column("EDGES", f"{len(edges)}D", unit, dim=shape, array=array)
    return fits.BinTableHDU.from_columns([column], name=_fits_axes.TABLE)


def _text_card(fits: Any, keyword: str, text: str) -> Any:
    """A card of any text. What FITS cannot hold, such as a last blank, is escaped as in a URL."""
    escaped = re.sub(r"[^ -~]| \Z|%(?=[0-9A-Fa-f]{2})", lambda found: quote(found[0]), text)
    # Readers differ on quotes in a continued string, and astropy takes "a: 1" for a number.
    if len(escaped) + escaped.count("'") <= _LONGEST_STRING:
        card = fits.Card.fromstring(fits.Card(keyword, escaped).image)
        if card.value == escaped:
            return card
    return fits.Card(keyword, re.sub(r"['&:]", lambda found: quote(found[0]), escaped))
