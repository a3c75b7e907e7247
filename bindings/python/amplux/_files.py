"""Paths to write to: those of FITS and VTK files, and temporary ones."""

from __future__ import annotations

import errno
import os
import secrets
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from . import _convert
from ._errors import FileError


def destination(path: object) -> Path:
    """Converts the argument `path`. A folder, a pipe or a device cannot be replaced by a file."""
    target = Path(os.fsdecode(_convert.path("path", path)))
    if os.path.exists(target) and not os.path.isfile(target):
        raise FileError(f"cannot write {target}: it is not a regular file")
    return target


@contextmanager
def replacing(target: Path) -> Iterator[Path]:
    """A new, empty file with the same suffix, which takes the target's place once it is complete.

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
        # The message names the target, not the temporary file.
        raise FileError(f"cannot write {target}: {error.strerror or error}") from error
    finally:
        with suppress(OSError):
            draft.unlink()


@contextmanager
def temporary_path(contents: bytes = b"") -> Iterator[Path]:
    """A file with these contents, in a new folder that is removed afterwards."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "contents")
        file.write_bytes(contents)
        yield file


@contextmanager
def readable_path(contents: bytes) -> Iterator[Path]:
    """As `temporary_path`, for reading. On Linux it is in memory, and needs no folder."""
    if not (hasattr(os, "memfd_create") and os.path.isdir("/proc/self/fd")):
        with temporary_path(contents) as file:
            yield file
        return
    with open(os.memfd_create("amplux"), "wb") as memory:
        memory.write(contents)
        memory.flush()
        yield Path(f"/proc/self/fd/{memory.fileno()}")
