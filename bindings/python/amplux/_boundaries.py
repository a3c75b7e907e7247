"""The forms that the setting `boundaries` can take."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Union

from . import _convert, _options

Boundaries = Union[str, Mapping[str, Union[str, Sequence[str]]], None]

AXES = {"x": 0, "y": 1, "z": 2}


def faces_of(boundaries: object) -> dict[str, tuple[str, str]]:
    """Spells out the lower and the upper face across each axis."""
    if boundaries is None or isinstance(boundaries, str):
        kind = "open" if boundaries is None else boundaries
        _convert.choice("boundaries", kind, _options.BOUNDARY)
        return dict.fromkeys(AXES, (kind, kind))
    if not isinstance(boundaries, Mapping):
        raise _convert.invalid("boundaries", boundaries, 'a name, or a dict like {"x": "periodic"}')
    faces = faces_of(None)
    for axis, given in boundaries.items():
        _convert.choice("a key of boundaries", axis, AXES)
        name = f"boundaries[{axis!r}]"
        kinds = given if isinstance(given, (tuple, list)) else (given, given)
        if len(kinds) != 2:
            raise _convert.invalid(name, given, "a name, or two for the lower and the upper face")
        for kind in kinds:
            _convert.choice(name, kind, _options.BOUNDARY)
        faces[axis] = kinds[0], kinds[1]
    return faces
