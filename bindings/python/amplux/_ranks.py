"""The MPI ranks that share a grid."""

from __future__ import annotations

import sys
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from . import _capi, _convert
from ._errors import InvalidInputError
from ._handle import Handle


class Ranks:
    """A communicator of mpi4py, duplicated for the library and for this package. Collective."""

    def __init__(self, comm: Any) -> None:
        mpi = sys.modules.get("mpi4py.MPI")
        if mpi is None or not isinstance(comm, mpi.Intracomm) or comm == mpi.COMM_NULL:
            raise _convert.refusal("comm", comm, "a communicator of mpi4py, such as MPI.COMM_WORLD")
        if not mpi.Is_initialized() or mpi.Is_finalized():
            raise InvalidInputError("comm cannot be used, because MPI is not running")
        self.handle = Handle(
            _capi.amplux_communicator_create(comm.py2f()), _capi.amplux_communicator_destroy
        )
        self._comm = comm.Dup()
        weakref.finalize(self, _free, mpi, self._comm).atexit = False

    def agree(self, error: Exception | None) -> None:
        """Raises on the other ranks what one of them is about to raise."""
        messages = self._comm.allgather(None if error is None else str(error))
        for rank, message in enumerate(messages):
            if error is None and message is not None:
                raise InvalidInputError(f"on rank {rank}: {message}")


def _free(mpi: Any, comm: Any) -> None:
    if not mpi.Is_finalized():
        comm.Free()


@contextmanager
def together(ranks: Ranks | None) -> Iterator[None]:
    """Surrounds the conversion of a collective call's arguments.

    A rank that refused its own would never enter the library, where the others wait for it.
    """
    try:
        yield
    except Exception as error:
        if ranks:
            ranks.agree(error)
        raise
    if ranks:
        ranks.agree(None)
