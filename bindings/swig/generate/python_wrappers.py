"""Writes the Python methods and settings that only convert their arguments, and their tables.

A function that a handwritten module of the package calls is left to that module.
"""

from __future__ import annotations

import re
from dataclasses import replace

from . import model
from .layout import PROJECT, join, spliced, table, wrap
from .model import Api, GeneratorError
from .routines import ARRAYS, Argument, Form, Role, Routine, routines

PACKAGE = "bindings/python/amplux"
_REGION = re.compile("BEGIN GENERATED.*?END GENERATED", re.DOTALL)

# Where release 0.1 differs from what the header implies.
SIGNATURES = {
    "amplux_set_velocity": "set_velocity(velocity, *, basis)",
    "amplux_add_lyman_alpha": (
        "add_lyman_alpha(number_density, temperature, *, turbulence=0, recoil)"
    ),
    "amplux_add_electrons": "add_electrons(number_density, temperature=0)",
    "amplux_add_point_source": "add_point_source(position, luminosity, spectrum, *, velocity)",
    "amplux_add_star": "add_star(position, radius, luminosity, spectrum, *, velocity)",
    "amplux_add_parallel_source": "add_parallel_source(direction, flux=1, spectrum)",
    "amplux_add_background": "add_background(intensity=1, spectrum)",
}
_POSITIONAL_SETTINGS = ("seed", "life_cycle", "forced_scattering")

# The type and the meaning of each setting that has a handwritten property. All default to None.
_OTHER_SETTINGS = {
    "length_unit": ("Scalar | None", "The metres in the grid's unit; None for its own, or 1."),
    "boundaries": (
        "Boundaries",
        '`"open"` (as with None), `"periodic"`, `"mirror"`, or a dict such as '
        '`{"x": "periodic", "z": ("mirror", "open")}`.',
    ),
    "threads": ("int | None", "The most threads to use; None for `OMP_NUM_THREADS`."),
}

# What Python calls the first items of an enumeration. Others have their C endings, in lower case.
_SPELLINGS: dict[str, list[object]] = {
    "amplux_forcing": [None, True, False],
    "amplux_fields": [None, True, "mean_intensity", "integrated", False],
    "amplux_stokes": [*"IQUV"],
    "amplux_partner": ["H2", "para-H2", "ortho-H2", "electrons", "H", "He"],
}

# By form: the type of an argument, and the function of _convert.py that checks it.
_FORMS = {
    Form.REAL: ("Scalar", "number"),
    Form.INTEGER: ("Count", "integer"),
    Form.INDEX: ("int", "integer"),
    Form.FLAG: ("bool", "choice"),
    Form.ENUMERATION: ("str", "choice"),
    Form.TEXT: ("str", "text"),
    Form.PATH: ("FilePath", "path"),
    Form.TUPLE: ("ArrayLike", "vector"),
    Form.DIRECTION: ("ArrayLike", "direction"),
    Form.HANDLE: ("", "handle_of"),
    **dict.fromkeys(ARRAYS, ("ArrayLike", "array")),
}
_VALUE_TYPES = {"Scalar": "float", "Count": "int", "ArrayLike": "Array"}
_DIMENSIONS = {
    "m": "LENGTH",
    "s": "TIME",
    "kg": "MASS",
    "K": "TEMPERATURE",
    "W": "POWER",
    "rad": "ANGLE",
    "m/s": "SPEED",
    "1/m^3": "NUMBER_DENSITY",
    "kg/m^3": "DENSITY",
    "m^2/kg": "OPACITY",
    "W/m^2": "FLUX",
    "W/m^2/sr": "INTENSITY",
    "grid unit": "LENGTH.in_units_of(self.length_unit)",
    "1/grid unit": "PER_LENGTH.in_units_of(1 / self.length_unit)",
}

_HEAD = f'''"""{{}}

{model.NOTICE}
"""
# fmt: off
# ruff: noqa: E501

from __future__ import annotations
'''
_BASE = '''# ruff: noqa: F401
from typing import Any, cast

from numpy.typing import ArrayLike

from . import _capi, _convert, _options, _units
from ._boundaries import Boundaries
from ._convert import Array, Count, FilePath, Scalar
from ._dust import Dust
from ._grid import Grid
from ._molecule import Molecule
from ._simulation_handle import SimulationHandle
from ._spectrum import Spectrum


class SimulationBase:
    """The settings of a `Simulation`, and those of its methods that are one call of the library."""

    length_unit: Any

    def __init__(
        self,
        grid: Grid,
        {parameters},
    ) -> None:
        self._handle = SimulationHandle(grid)
        for name, value in [
            {pairs},
        ]:
            setattr(self, name, value)'''
_PROPERTY = """
    @property
    def {name}(self) -> {kind}:
{doc}
        return {value}

    @{name}.setter
    def {name}(self, {name}: {given}) -> None:
        with self._handle.converting():
            converted = {conversion}
        self._handle.set("{name}", _capi.{function}, {keys}converted)"""


def files(api: Api) -> dict[str, str]:
    """The generated modules, and the handwritten files that have generated regions."""
    sources = (path.read_text(encoding="utf-8") for path in (PROJECT / PACKAGE).glob("*.py"))
    code = "".join(_REGION.sub("", source) for source in sources if model.NOTICE not in source)
    members: dict[str, list[str]] = {"simulation": [], "result": []}
    settings = {name: (kind, "None", doc) for name, (kind, doc) in _OTHER_SETTINGS.items()}
    methods = []
    found = routines(api, re.findall(r"_capi\.(amplux_\w+)", code), SIGNATURES, "None")
    for routine in map(Routine.with_first_array_required, found):
        if not _is_supported(routine):
            raise GeneratorError(f"{routine.function.name} needs a Python wrapper written by hand")
        if as_settings := _settings(api, routine):
            for each, keys in as_settings:
                settings[each.name] = _type(api, each), _default(api, each), _doc(api, each)
                members["simulation"].append(_property(api, routine, each, keys))
            continue
        inputs = [each for each in routine.arguments if not each.output]
        notes = [f"{each.name}: {doc}" for each in inputs if (doc := _doc(api, each))]
        members[routine.owner] += _method(api, routine, inputs, notes)
        methods.append(_row(api, routine, inputs, notes))

    names = list(dict.fromkeys([*_POSITIONAL_SETTINGS, *settings]))
    keywords = ["{}: {} = {}".format(name, *settings[name]) for name in names]
    keywords.insert(len(_POSITIONAL_SETTINGS), "*")
    pairs = ",\n            ".join(f'("{name}", {name})' for name in names)
    start = _BASE.format(parameters=",\n        ".join(keywords), pairs=pairs)
    base = join([_HEAD.format("The part of `Simulation` that follows from the C header."), start])
    base += join(members["simulation"])
    options = [_HEAD.format("The code of each item of an enumeration, by its name in Python.")]
    for enumeration in api.all(model.Enumeration):
        name, items = _table(enumeration.name), _options(api, enumeration.name)
        if re.search(rf"\b_options\.{name}\b", code + base + "".join(members["result"])):
            options.append(f"{name}: dict[{_union(items)}, int] = {_literal(items)}")
    rows = [(f"`{name}`", f"`{settings[name][1]}`", settings[name][2]) for name in names]
    tables = {
        "methods": table(("Method", "Meaning", "Arguments"), methods),
        "settings": table(("Setting", "Default", "Meaning"), rows),
    }
    return {
        f"{PACKAGE}/_simulation_base.py": base,
        f"{PACKAGE}/_options.py": join(options),
        f"{PACKAGE}/_result.py": spliced(f"{PACKAGE}/_result.py", {"methods": members["result"]}),
        "docs/python.md": spliced("docs/python.md", tables),
    }


def _is_supported(routine: Routine) -> bool:
    """Whether it is a method of a simulation or a getter of a result, whose outputs are numbers."""
    inputs = [each for each in routine.arguments if not each.output]
    outputs = {each.form for each in routine.arguments if each.output}
    tuples = {(each.type.base, each.type.length) for each in inputs if each.type.length}
    is_member = routine.owner == "simulation" or (routine.owner == "result" and not inputs)
    is_plain = outputs <= {Form.REAL, Form.INTEGER} and tuples <= {("double", 3)}
    return is_member and is_plain and routine.role is not Role.CREATES


def _settings(api: Api, routine: Routine) -> list[tuple[Argument, str]]:
    """The settings that a routine sets: each one's value, and the C arguments before that."""
    if routine.name == "set_technique":
        flag, techniques = routine.arguments[1], api.enumeration("amplux_technique")
        switches = []
        for name, item in zip(_options(api, techniques.name), techniques.items):
            switch = replace(flag, name=str(name), doc=item.comment.text, default="1")
            switches.append((switch, f"_capi.{item.name}, "))
        return switches
    if len(routine.arguments) != 1:
        return []
    (value,) = routine.arguments
    if not value.initial and routine.name != "set_wavelengths":
        return []
    name, doc = routine.name.removeprefix("set_"), " ".join(f"{routine.doc} {value.doc}".split())
    return [(replace(value, name=name, doc=doc, default=value.initial), "")]


def _property(api: Api, routine: Routine, setting: Argument, keys: str) -> str:
    given, stored = _type(api, setting), f'self._handle.settings["{setting.name}"]'
    kind = " | ".join(_VALUE_TYPES.get(each, each) for each in given.split(" | "))
    options = _choices(setting)
    return _PROPERTY.format(
        name=setting.name,
        kind=kind,
        given=given,
        doc=_docstring(_doc(api, setting), []),
        value=f"_convert.name_of({options}, {stored})" if options else f'cast("{kind}", {stored})',
        conversion=_conversion(setting).replace("_convert.array", "_convert.frozen_copy"),
        function=routine.function.name,
        keys=keys,
    )


def _method(api: Api, routine: Routine, inputs: list[Argument], notes: list[str]) -> list[str]:
    outputs = [_VALUE_TYPES[_type(api, each)] for each in routine.c_arguments if each.output]
    kind = f"tuple[{', '.join(outputs)}]" if len(outputs) > 1 else "".join(outputs) or "None"
    parameters = ", ".join(["self", *_parameters(api, inputs)])
    lines = [f"\n    def {routine.name}({parameters}) -> {kind}:", _docstring(routine.doc, notes)]
    call = f"self._handle.call(_capi.{routine.function.name}{', *converted' if inputs else ''})"
    if inputs:
        lines += ["        with self._handle.converting():", "            converted = ["]
        lines += [f"{'':16}{_conversion(each)}," for each in routine.c_arguments if not each.output]
        lines.append("            ]")
    ending = [f"output: {kind} = {call}", "return output"] if outputs else [call]
    return lines + [" " * 8 + line for line in ending]


def _row(api: Api, routine: Routine, inputs: list[Argument], notes: list[str]) -> list[str]:
    """A method's entry in the manual."""
    owner = "sim" if routine.owner == "simulation" else routine.owner
    untyped = re.sub(r": [\w |]+", "", ", ".join(_parameters(api, inputs))).replace("= ", "=")
    arguments = " ".join("`" + note.replace(":", "`:", 1) for note in notes)
    return [f"`{owner}.{routine.name}({untyped})`", " ".join(routine.doc.split()), arguments]


def _parameters(api: Api, inputs: list[Argument]) -> list[str]:
    parameters = []
    for each in inputs:
        if each.keyword and "*" not in parameters:
            parameters.append("*")
        default = f" = {_default(api, each)}" if each.optional else ""
        parameters.append(f"{each.name}: {_type(api, each)}{default}")
    return parameters


def _conversion(argument: Argument) -> str:
    """The expression that checks an argument, and gives what the C function takes."""
    name, base = argument.name, argument.type.base
    details = _choices(argument) or (argument.unit and f"_units.{_DIMENSIONS[argument.unit]}")
    if argument.form is Form.HANDLE:
        details = _table(base).title()
    elif integer := re.fullmatch(r"(u?)int(\d+)_t", "" if details else base):
        bits = int(integer[2]) - (not integer[1])
        least = 0 if integer[1] or argument.form is Form.INDEX else f"-2**{bits}"
        details = f"least={least}, bits={bits}"
    call = f'_convert.{_FORMS[argument.form][1]}("{name}", {name}{details and ", " + details})'
    return f"None if {name} is None else {call}" if argument.nullable else call


def _choices(argument: Argument) -> str:
    """The dict of the values that an argument can take, if it has one."""
    if argument.form is Form.ENUMERATION:
        return f"_options.{_table(argument.type.base)}"
    return "_convert.SWITCH" if argument.form is Form.FLAG else ""


def _type(api: Api, argument: Argument) -> str:
    if argument.form is Form.ENUMERATION:
        return _union(_options(api, argument.type.base))
    kind = _FORMS[argument.form][0] or _table(argument.type.base).title()
    return f"{kind} | None" if argument.nullable else kind


def _default(api: Api, argument: Argument) -> str:
    if not argument.default:
        return "None"
    if argument.form is Form.ENUMERATION:
        items = api.enumeration(argument.type.base).items
        names = dict(zip((item.name for item in items), _options(api, argument.type.base)))
        return _literal(names[argument.default])
    macros = {each.name: each.value for each in api.all(model.Constant)}
    number = float(macros.get(argument.default, argument.default))
    kinds = {Form.FLAG: bool, Form.INTEGER: int, Form.INDEX: int}
    return str(kinds.get(argument.form, float)(number))


def _doc(api: Api, argument: Argument) -> str:
    if argument.form is not Form.ENUMERATION:
        return argument.doc
    items = zip(_options(api, argument.type.base), api.enumeration(argument.type.base).items)
    meanings = (f"`{_literal(name)}`: {item.comment.text}" for name, item in items)
    return " ".join([argument.doc, *meanings]).strip()


def _docstring(text: str, notes: list[str]) -> str:
    parts = [wrap(paragraph, " " * 8) for paragraph in f'"""{text}'.split("\n\n")]
    if notes:
        parts.append(["        Args:", *(x for n in notes for x in wrap(n, " " * 12, " " * 16))])
    body = "\n\n".join("\n".join(lines) for lines in parts)
    return body + ('\n        """' if "\n" in body else '"""')


def _options(api: Api, name: str) -> dict[object, int]:
    """The codes of an enumeration, by their names in Python."""
    enumeration, spellings = api.enumeration(name), _SPELLINGS.get(name, [])
    endings = [item.name.removeprefix(enumeration.prefix).lower() for item in enumeration.items]
    codes = (int(item.value) for item in enumeration.items)
    return dict(zip([*spellings, *endings[len(spellings) :]], codes))


def _table(c_name: str) -> str:
    """The name of an enumeration's dict in _options.py. In title case, that of a handle's class."""
    return c_name.removeprefix("amplux_").upper()


def _union(options: dict[object, int]) -> str:
    """The type of those names, such as `bool | None`."""
    kinds = {type(option).__name__.removesuffix("Type") for option in options}
    return " | ".join(sorted(kinds, key=lambda kind: (kind == "None", kind)))


def _literal(value: object) -> str:
    return repr(value).replace("'", '"')
