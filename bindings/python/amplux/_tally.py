"""A quantity in bins, with the statistics of each bin."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from . import _convert, _options
from ._convert import Array

# Writes a statistic, given by its code, into an array.
Writer = Callable[[int, NDArray[Any]], None]


class Tally:
    """An image, a spectrum, a cell field or a total, with its errors.

    Each array is fetched when first asked for, and is an ordinary NumPy array that outlives the
    result. A total has NumPy scalars instead. A cell that no packet reached has an infinite
    `relative_error` and `vov`, and 0 in the rest. A pixel without light has 0 in all of them.
    """

    shape: tuple[int, ...]
    """The shape of every array of this tally."""

    def __init__(self, shape: tuple[int, ...], write: Writer) -> None:
        self.shape = shape
        self._write: Writer | None = write
        self._arrays: dict[str, Any] = {}

    @property
    def value(self) -> Array:
        """The estimate."""
        return self._statistic("value")

    @property
    def error(self) -> Array:
        """The standard error; 0 for an exact value, and for a bin that nothing reached."""
        return self._statistic("error")

    @property
    def relative_error(self) -> Array:
        """R = error / |value|; 0 for an exact value, infinite for a cell that no packet reached."""
        return self._statistic("relative_error")

    @property
    def vov(self) -> Array:
        """The relative variance of the variance (VOV)."""
        return self._statistic("vov")

    @property
    def fom(self) -> Array:
        """The figure of merit, 1 / (R^2 seconds); infinite for an exact value."""
        return self._statistic("fom")

    @property
    def converged(self) -> NDArray[np.bool_]:
        """True where `relative_error` and `vov` are below 0.1, and are reliable estimates."""
        return self._statistic("converged")

    def fetch(self, statistic: str = "value", *, out: NDArray[Any] | None = None) -> NDArray[Any]:
        """Writes a statistic straight into an array, and keeps no copy.

        Args:
            statistic: The name of one of the properties. "converged" gives ones and zeros.
            out: Float32 or float64 of the tally's shape and of any strides, such as the inner
                cells of a host's state. By default a new array.
        """
        code = _convert.choice("statistic", statistic, _options.STATISTIC)
        values = _convert.output(out, self.shape)
        if self._write is None:
            values[...] = self._arrays[statistic]
        else:
            self._write(code, values)
        return values

    def _statistic(self, name: str) -> NDArray[Any]:
        if name not in self._arrays:
            values: NDArray[Any] = self.fetch(name)
            if name == "converged":
                values = values.astype(bool)
            self._arrays[name] = values if self.shape else values[()]
        statistic: NDArray[Any] = self._arrays[name]
        return statistic

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return (np.array if copy else np.asarray)(self.value, dtype=dtype)

    def __float__(self) -> float:
        return float(self.value)

    def __getstate__(self) -> dict[str, object]:
        arrays = {key: self._statistic(key) for key in _options.STATISTIC}
        return {"shape": self.shape, "_write": None, "_arrays": arrays}

    def __repr__(self) -> str:
        if not self.shape:
            return f"<Tally: {self.value:.6g} +/- {self.error:.2g}>"
        nonzero = self.value != 0
        if not nonzero.any():
            return f"<Tally {self.shape}: all zero>"
        return (
            f"<Tally {self.shape}: from {self.value.min():.3g} to {self.value.max():.3g}, "
            f"median relative error {np.median(self.relative_error[nonzero]):.2g}>"
        )
