"""Writes what each Fortran type includes, and the table of procedures in docs/fortran.md."""

from __future__ import annotations

import itertools
import re
from dataclasses import dataclass, field

from . import fortran_procedures as procedures
from . import model
from .fortran_procedures import COUNT, DESCRIPTOR, WRITTEN, Procedure
from .layout import PROJECT, join, spliced, table, wrap
from .model import Api, GeneratorError
from .routines import ARRAYS, Argument, Form, Role, Routine, routines

# The functions that the modules in bindings/fortran call from procedures of their own.
_BY_HAND = """
    communicator_create
    grid_create_blocks grid_create_patches grid_replicate grid_shape grid_kind grid_property_shape
    grid_fetch
    geometry_fill_by_mass geometry_fill_by_optical_depth
    spectrum_shape spectrum_fetch
    molecule_shape molecule_fetch
    simulation_create set_grid set_medium set_medium_from_density add_dust clear_dust add_molecule
    clear_gas add_camera set_fields set_iteration_limits set_run_limits set_checkpoint run resume
    solve_dust_temperature solve_populations solve_saturation estimate_multiplication
    estimate_critical_gain
    result_tally_shape fetch_tally result_forced_scattering result_grid result_camera
    result_warning result_setting_shape fetch_setting result_load
"""
# The procedures whose public names or arguments are not those that the header implies.
_SIGNATURES = {
    "amplux_grid_deposit_particles": "deposit",
    "amplux_dust_create": "create(wavelengths as wavelength, absorption, scattering, asymmetry, "
    "phase_function)",
    "amplux_dust_create_with_matrix": "create_with_matrix(wavelengths as wavelength, absorption, "
    "scattering, angles, matrix)",
    "amplux_dust_create_mie": "create_from_mie(wavelengths as wavelength, n, k, radii, "
    "bulk_density, size_distribution)",
    "amplux_set_boundaries": "set_boundaries(axis, lower, upper=lower)",
    "amplux_add_point_source": "add_point_source(position, luminosity=, spectrum, velocity)",
    "amplux_add_star": "add_star(position, radius, luminosity=, spectrum, velocity)",
    "amplux_add_beam_source": "add_beam_source(position, direction, luminosity=, spectrum)",
    "amplux_fetch_image": "image",
    "amplux_fetch_sed": "sed",
    "amplux_fetch_velocity_cube": "velocity_cube",
    "amplux_fetch_moment_map": "moment_map",
    "amplux_fetch_molecule_tally": "molecule",
    "amplux_result_molecule_tally_shape": "molecule_shape",
}
# The module of each handle's type, in the order of the manual.
_MODULES = {
    "grid": "amplux_grids",
    "communicator": "amplux_ranks",
    "geometry": "amplux_geometries",
    "spectrum": "amplux_spectra",
    "dust": "amplux_dusts",
    "molecule": "amplux_molecules",
    "simulation": "amplux_simulations",
    "result": "amplux_results",
}
_SCALARS = (Form.REAL, Form.INTEGER, Form.FLAG, Form.INDEX, Form.ENUMERATION)
_STATUS = {
    "stat": "integer, intent(out), optional :: stat",
    "errmsg": "character(*), intent(inout), optional :: errmsg",
}


def files(api: Api) -> dict[str, str]:
    """Two included files for each type, and the manual's page."""
    by_hand = [f"amplux_{name}" for name in _BY_HAND.split()]
    generated = routines(api, by_hand, _SIGNATURES, null="left out")
    if homeless := sorted({routine.owner for routine in generated} - _MODULES.keys()):
        raise GeneratorError(f"amplux_{homeless[0]} needs a module in bindings/fortran")
    texts, rows = {}, []
    for owner, module in _MODULES.items():
        wrappers = [line for each in generated if each.owner == owner for line in _wrapper(each)]
        handwritten = (PROJECT / f"bindings/fortran/{module}.f90").read_text(encoding="utf-8")
        bound = procedures.read(owner, handwritten + join(wrappers))
        parts = {
            "bindings": [line for each in bound for line in procedures.bindings(each)],
            "procedures": wrappers + [line for each in bound for line in procedures.forms(each)],
        }
        notice = f"! Generated from amplux.h and {module}.f90 by `make bindings`. Do not edit."
        for part, lines in parts.items():
            texts[f"bindings/fortran/generated/{owner}_{part}.inc"] = join([notice, "", *lines])
        rows += _rows(api, owner, bound)
    regions = {"procedures": ["", *table(("Type", "Subject", "Bound procedures"), rows)]}
    return texts | {"docs/fortran.md": spliced("docs/fortran.md", regions)}


@dataclass
class _Body:
    """The parts of a wrapper. `before` and `after` are the statements around the C call."""

    uses: list[str] = field(default_factory=list)
    dummies: dict[str, str] = field(default_factory=dict)
    variables: list[str] = field(default_factory=list)
    before: list[str] = field(default_factory=list)
    after: list[str] = field(default_factory=list)

    def declare(self, argument: Argument, type_: str, comment: str = "") -> None:
        """Adds the dummy argument that stands for an argument of C."""
        intent = "inout" if argument.output and argument.form not in ARRAYS else "in"
        attributes = f"{type_}, intent({intent}){', optional' * argument.optional}"
        bounds = f"({argument.type.length})" if argument.type.length else ""
        self.dummies[argument.name] = f"{attributes} :: {argument.name}{bounds}{comment}"

    def variable(self, argument: Argument, type_: str) -> str:
        """Adds a local variable that holds an argument in C's form, and returns its name."""
        self.variables.append(f"{type_} :: {argument.name}_c")
        return f"{argument.name}_c"


def _wrapper(routine: Routine) -> list[str]:
    """A function if the routine reads one number or a shape; otherwise a subroutine."""
    body = _Body()
    intent = "in" if routine.role is Role.READS else "inout"
    body.dummies["self"] = f"class(amplux_{routine.owner}), intent({intent}) :: self"
    passed = {each.name: _pass(routine, each, body) for each in routine.arguments}
    call = [passed[each.name] for each in routine.c_arguments]
    if routine.role is Role.CREATES:
        call.append("made")
        body.variables.append("type(c_ptr) :: made")
        body.before.append("made = c_null_ptr")
        body.after.append(f"call adopt(self, made, amplux_{routine.owner}_destroy)")
    else:
        call.insert(0, "self%c_handle()")

    keyword, result, status = "subroutine", "", _STATUS
    outputs = [each for each in routine.arguments if each.output or each.form in ARRAYS]
    if routine.role is Role.READS and len(outputs) == 1 and outputs[0].form in _SCALARS:
        keyword, result, status = "function", f" result({outputs[0].name})", {}
        body.variables.insert(0, body.dummies.pop(outputs[0].name).replace(", intent(inout)", ""))
    elif any(each.form is Form.SHAPE for each in outputs):
        keyword, result = "function", " result(lengths)"
    dummies = body.dummies | status
    notes = [f"`{each.name}`: {each.doc}" for each in routine.arguments if each.doc]
    return [
        *(line for text in (routine.doc, *notes) for line in wrap(text, "  !> ")),
        *procedures.source(
            f"{keyword} {routine.owner}_{routine.name}({', '.join(dummies)}){result}",
            [*body.uses, *dummies.values(), *body.variables, "integer(c_int) :: status"],
            [
                *body.before,
                f"status = {routine.function.name}({', '.join(call)})",
                f"call report({', '.join(['status', *status])})",
                *body.after,
            ],
        ),
    ]


def _pass(routine: Routine, argument: Argument, body: _Body) -> str:
    """Adds what an argument needs to a wrapper's body, and returns what the C call takes for it."""
    if argument.form in ARRAYS:
        return _array(argument, body)
    if argument.form is Form.SHAPE:
        return _shape(argument, body)
    if argument.form not in (Form.HANDLE, Form.TEXT, Form.PATH):
        return _output(argument, body) if argument.output else _number(argument, body)
    if argument.output:
        raise GeneratorError(f"Fortran must wrap {routine.function.name} by hand, for its output")
    return (
        _handle(routine, argument, body) if argument.form is Form.HANDLE else _text(argument, body)
    )


def _array(argument: Argument, body: _Body) -> str:
    body.declare(argument, DESCRIPTOR, WRITTEN * argument.output)
    if argument.form is Form.ARRAY:
        return argument.name
    vector = ", vector=.true." * (argument.form is Form.CELL_VECTORS)
    cells = f"by_cell({argument.grid or 'self'}, {argument.name}{vector})"
    if not argument.optional:
        return cells
    variable = body.variable(argument, f"{DESCRIPTOR}, allocatable")
    body.before.append(f"if (present({argument.name})) {variable} = {cells}")
    return variable


def _shape(argument: Argument, body: _Body) -> str:
    body.variables += [
        "integer(c_int64_t), allocatable :: lengths(:)",
        "integer(c_int64_t) :: padded(AMPLUX_MAX_RANK)",
        "integer(c_int32_t) :: axes",
    ]
    body.before.append("axes = 0")
    lengths = "host_shape(self, padded(:axes))" if argument.of_cells else "padded(:axes)"
    body.after.append(f"lengths = {lengths}")
    return "axes, padded"


def _text(argument: Argument, body: _Body) -> str:
    body.declare(argument, "character(*)")
    if not argument.optional:
        return f"to_c({argument.name})"
    variable = body.variable(argument, "character(kind=c_char, len=:), allocatable")
    body.before.append(f"call text_or_empty({argument.name}, {variable})")
    return variable


def _handle(routine: Routine, argument: Argument, body: _Body) -> str:
    name, type_ = argument.name, argument.type.base
    owner = type_.removeprefix("amplux_")
    if owner == "communicator":
        body.uses.append("use amplux_ranks, only: amplux_communicator, joined")
        body.dummies["comm"] = f"class(*), intent(in){', optional' * argument.optional} :: comm"
        body.before.append("if (.not. joined(comm, ranks, stat, errmsg)) return")
        body.variables.append("type(amplux_communicator) :: ranks")
        return "ranks%c_handle()"
    if owner != routine.owner:
        body.uses.append(f"use {_MODULES[owner]}, only: {type_}")
    body.declare(argument, f"{'class' if owner == routine.owner else 'type'}({type_})")
    if not argument.optional:
        return f"{name}%c_handle()"
    variable = body.variable(argument, "type(c_ptr)")
    body.before += [
        f"{variable} = c_null_ptr",
        f"if (present({name})) {variable} = {name}%c_handle()",
    ]
    return variable


def _c_type(argument: Argument) -> str:
    number = model.NUMBERS.get(argument.type.base)
    return number.fortran if number else "integer(c_int)"


def _number(argument: Argument, body: _Body) -> str:
    """An index counts from 1. A 64-bit integer is a default one if it is optional or a tuple."""
    form, c_type, default = argument.form, _c_type(argument), argument.default
    is_long = COUNT.startswith(c_type)
    is_plain = form is Form.INTEGER and not argument.optional
    type_ = c_type if c_type.startswith("real") or (is_long and is_plain) else "integer"
    body.declare(argument, "logical" if form is Form.FLAG else type_)
    if re.match(r"[-.\d]", default):
        spellings = {
            Form.REAL: f"{float(default)}_c_double",
            Form.FLAG: ".true." if float(default) else ".false.",
            Form.INDEX: f"{float(default) + 1:.0f}",
        }
        default = spellings.get(form, default)
    value = f"or_default({argument.name}, {default})" if default else argument.name
    if is_long and not is_plain:
        return f"int({value}, c_int64_t)"
    return {Form.FLAG: f"merge(1, 0, {value})", Form.INDEX: f"{value} - 1"}.get(form, value)


def _output(argument: Argument, body: _Body) -> str:
    body.declare(argument, "logical" if argument.form is Form.FLAG else _c_type(argument))
    conversion = {Form.FLAG: "/= 0", Form.INDEX: "+ 1"}.get(argument.form)
    if not conversion:
        return argument.name
    variable = body.variable(argument, _c_type(argument))
    body.after.append(f"if (status == AMPLUX_OK) {argument.name} = {variable} {conversion}")
    return variable


def _rows(api: Api, owner: str, bound: list[Procedure]) -> list[tuple[str, str, str]]:
    """A row for each section of the header. A procedure is where the last function it calls is."""
    functions = [each for each in api.all(model.Function) if not each.name.endswith("_destroy")]
    place, placed = 0, []
    for procedure in bound:
        words = set(re.findall(r"\w+", procedure.body))
        place = max((i for i, each in enumerate(functions) if each.name in words), default=place)
        placed.append((place, _usage(procedure)))
    placed.sort(key=lambda pair: pair[0])
    sections = itertools.groupby(placed, key=lambda pair: functions[pair[0]].comment.section)
    return [
        ("" if row else f"`amplux_{owner}`", section, ", ".join(usage for _, usage in pairs))
        for row, (section, pairs) in enumerate(sections)
    ]


def _usage(procedure: Procedure) -> str:
    names = [name for name in procedure.dummies if name not in ("self", *_STATUS)]
    optional = [name for name in names if ", optional" in procedure.dummies[name]]
    listed = [name for name in names if name not in optional]
    listed += [f"[{', '.join(optional)}]"] if optional else []
    return f"{'→ ' * procedure.is_function}`{procedure.binding}({', '.join(listed)})`"
