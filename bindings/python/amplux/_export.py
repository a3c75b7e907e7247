"""What the writers of FITS and VTK files share."""

from __future__ import annotations

import errno
import importlib
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from . import _convert
from ._errors import FileError


def require(module: str, purpose: str) -> Any:
    """An optional dependency, or an error that says how to get it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        raise ImportError(f"{purpose} needs {package}: pip install {package}") from error


def destination(path: object) -> Path:
    """Converts the argument `path`. A folder, a pipe or a device cannot be replaced by a file."""
    target = Path(os.fsdecode(_convert.path("path", path)))
    if os.path.exists(target) and not os.path.isfile(target):
        raise FileError(f"cannot write {target}: it is not a regular file")
    return target


@contextmanager
def replacing(target: Path) -> Iterator[Path]:
    """A new, empty file with the same suffix, which takes the target's place once it is whole.

    A link is followed, and an old file's permissions are kept.
    """
    real = Path(os.path.realpath(target))
    draft = real.with_name(f".amplux-{secrets.token_hex(8)}{target.suffix[:16]}")
    try:
        if real.exists() and not os.access(real, os.W_OK):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
        with draft.open("xb") as file:
            yield draft
            os.fsync(file.fileno())
        with suppress(FileNotFoundError):
            shutil.copymode(real, draft)
        draft.replace(real)
    except OSError as error:
        # The user knows nothing of the draft.
        raise FileError(f"cannot write {target}: {error.strerror or error}") from error
    finally:
        with suppress(OSError):
            draft.unlink()
