"""The exceptions: one for each failing status of the C interface, and for a missing package."""

from __future__ import annotations

import importlib
import inspect
import warnings
from typing import Any

from . import _capi
from ._estimate import Estimate


class AmpluxError(Exception):
    """The base of every error of Amplux. The object that raised it stays usable."""

    __module__ = "amplux"


class InvalidInputError(AmpluxError, ValueError):
    """An argument, a cell or the set-up as a whole is wrong."""

    __module__ = "amplux"


class OutOfMemoryError(InvalidInputError, MemoryError):
    """A grid, an image or a run does not fit in memory."""

    __module__ = "amplux"


class FileError(InvalidInputError, OSError):
    """The system cannot read or write a file: it is missing, say, or the disk is full."""

    __module__ = "amplux"


class SupercriticalError(AmpluxError):
    """The medium has no steady state, or is too near criticality to tell."""

    __module__ = "amplux"

    multiplication: Estimate | None = None
    """The multiplication factor k: the growth of the light per order of scattering."""


class RangeError(AmpluxError, OverflowError):
    """A result lies beyond double precision."""

    __module__ = "amplux"


class CancelledError(AmpluxError):
    """The progress callback ended a call before it had a result."""

    __module__ = "amplux"


class AmpluxWarning(UserWarning):
    """One of a result's `warnings`, too short a time limit, or mass that lies in no cell."""

    __module__ = "amplux"


def warn(sentence: str) -> None:
    """Issues an `AmpluxWarning` at the line that called into this package."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(sentence, AmpluxWarning, stacklevel=level)


_BY_STATUS: dict[int, type[AmpluxError]] = {
    _capi.AMPLUX_ERROR_INVALID_INPUT: InvalidInputError,
    _capi.AMPLUX_ERROR_SUPERCRITICAL: SupercriticalError,
    _capi.AMPLUX_ERROR_RANGE: RangeError,
    _capi.AMPLUX_ERROR_OUT_OF_MEMORY: OutOfMemoryError,
    _capi.AMPLUX_ERROR_CANCELLED: CancelledError,
    _capi.AMPLUX_ERROR_FILE: FileError,
}


def require(module: str, purpose: str) -> Any:
    """An optional dependency, or an error that says how to get it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        raise ImportError(f"{purpose} needs {package}: pip install {package}") from error


def from_status(status: int, message: str) -> AmpluxError:
    """The exception that the extension raises for a failed call."""
    return _BY_STATUS.get(status, AmpluxError)(message)
