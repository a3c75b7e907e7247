"""The MPI ranks that share a grid."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from . import _capi, _convert
from ._errors import AmpluxError, InvalidInputError
from ._handle import Handle


def communicator(comm: Any) -> Handle:
    """The library's duplicate of a communicator of mpi4py. Collective."""
    mpi = sys.modules.get("mpi4py.MPI")
    if mpi is None or not isinstance(comm, mpi.Intracomm) or comm == mpi.COMM_NULL:
        raise _convert.invalid("comm", comm, "a communicator of mpi4py, such as MPI.COMM_WORLD")
    if not mpi.Is_initialized() or mpi.Is_finalized():
        raise InvalidInputError("comm cannot be used, because MPI is not running")
    return Handle(_capi.amplux_communicator_create(comm.py2f()), _capi.amplux_communicator_destroy)


@contextmanager
def collectively(ranks: Handle | None) -> Iterator[None]:
    """Surrounds the conversion of a collective call's arguments.

    A rank that refused its own would never enter the library, where the others wait for it.
    """
    try:
        yield
    except Exception as error:
        if ranks:
            with suppress(AmpluxError):
                ranks.call(_capi.amplux_communicator_fail, str(error))
        raise
