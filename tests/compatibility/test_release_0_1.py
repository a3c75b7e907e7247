"""Programs written against release 0.1 still build and run, in every language.

release_0_1/ has, for each language, a list of that release's public names and a program that uses
them all. Neither ever changes: a failure here is mended in the language's layer.
"""

import ast
import functools
import inspect
import re
from pathlib import Path

import pytest

from tests.bindings.toolchain import execute, pkg_config, run, tool, write_inputs

RELEASE = Path(__file__).parent / "release_0_1"
SUFFIXES = {"python": "py", "fortran": "f90", "julia": "jl", "cpp": "cpp"}


def listed(language):
    lines = (RELEASE / f"{language}.txt").read_text().splitlines()
    return [line for line in lines if not line.startswith("#")]


def arguments_from(text):
    """The arguments at the start of `text`, as far as the parenthesis that closes them."""
    arguments, depth = [""], 0
    for character in text:
        depth += (character in "([{") - (character in ")]}")
        if depth < 0:
            break
        if depth == 0 and character in ",;":
            arguments.append("")
        else:
            arguments[-1] += character
    return [each.strip(" &\n") for each in arguments if each.strip()]


def parse(entry):
    """The last name in "Owner.name(a, b)", and the arguments, or None if it is not a call."""
    head, parenthesis, rest = entry.partition("(")
    name = re.split(r"\.(?!hpp)|::|%| ", head)[-1]
    return name, arguments_from(rest) if parenthesis else None


def calls(name, program):
    """For each call of `name`, the count of its positional arguments, and its keywords."""
    for match in re.finditer(rf"(?<!\w){re.escape(name)}\(", program):
        arguments = arguments_from(program[match.end() :])
        keywords = [found[1] for each in arguments if (found := re.match(r"(\w+)=(?!=)", each))]
        yield len(arguments) - len(keywords), keywords


def is_used_in_python(name, arguments, program):
    """A call through each() gives the positional arguments in order, by position and by name."""
    names = [each.partition("=")[0] for each in arguments if not each.startswith("**")]
    count = names.index("*") if "*" in names else len(names)
    program = re.sub(rf"each\([\w.(]*\b{name}\)?, {count}(, [\w.]+)?\)\(", f"{name}(", program)
    keywords = [each for _, each in calls(name, program)]
    if not names:  # It may be handed to each(), which calls it.
        return bool(re.search(rf"\.{name}\b", program))
    return names[:count] in [each[:count] for each in keywords] and all(
        any(keyword in each for each in keywords) for keyword in names[count + 1 :]
    )


def is_used_in_fortran(name, arguments, program):
    """The other arguments are given by position. signatures() gives them by name."""
    optional = {each[1:].partition(":")[0] for each in arguments if each.startswith("[")}
    found = list(calls(name, program))
    return bool(found) and optional <= {each for _, keywords in found for each in keywords}


def is_used_in_julia(name, arguments, program):
    keywords = {each.removesuffix("=") for each in arguments if each.endswith("=")}
    count = len(arguments) - len(keywords)
    found = [used for given, used in calls(name, program) if given == count]
    every = {each for _, used in calls(name, program) for each in used}
    return bool(found) and keywords <= every


def is_used_in_cpp(name, arguments, program):
    """Once with every argument, and once with every default."""
    required = sum(not each.startswith("[") for each in arguments)
    return {required, len(arguments)} <= {count for count, _ in calls(name, program)}


IS_USED = {
    "python": is_used_in_python,
    "fortran": is_used_in_fortran,
    "julia": is_used_in_julia,
    "cpp": is_used_in_cpp,
}


def unused(language, program):
    for entry in listed(language):
        if entry.startswith(("CAPI.", "c_function ", "constant ")):
            continue  # The raw layers are used straight from the lists.
        name, arguments = parse(entry)
        if arguments is not None:
            is_used = IS_USED[language](name, arguments, program)
        else:
            before = r"\." if entry != name else r"\b"
            is_used = re.search(rf"(?:{before}|::){re.escape(name)}(?!\w)", program)
        if not is_used:
            yield entry


def text_of(language):
    suffix = "inc" if language == "fortran" else SUFFIXES[language]
    return (RELEASE / f"program.{suffix}").read_text()


@pytest.mark.parametrize("language", SUFFIXES)
def test_the_program_builds_and_runs(language, tmp_path):
    done = run(RELEASE / f"program.{SUFFIXES[language]}", write_inputs(tmp_path))
    assert done.stdout.strip() == "passed"


@pytest.mark.parametrize("language", SUFFIXES)
def test_the_program_uses_every_listed_name_and_keyword(language):
    assert list(unused(language, text_of(language))) == []


@pytest.mark.parametrize(
    ("language", "used", "shortened"),
    [
        ("python", "recoil=False", ""),
        ("fortran", ", recoil=.false.", ""),
        ("julia", ", recoil=false", ""),
        ("cpp", "1e4, 1.0, false", "1e4, 1.0"),
    ],
)
def test_an_argument_that_a_program_left_out_would_be_noticed(language, used, shortened):
    missed = unused(language, text_of(language).replace(used, shortened))
    assert {parse(entry)[0].rstrip("!") for entry in missed} == {"add_lyman_alpha"}


def test_the_defaults_of_python_stay():
    import amplux

    for entry in listed("python"):
        if "=" not in entry:
            continue
        function = functools.reduce(getattr, entry.partition("(")[0].split("."), amplux)
        parameters = inspect.signature(function).parameters
        for name, _, default in (each.partition("=") for each in parse(entry)[1]):
            if default and name in parameters:
                assert parameters[name].default == ast.literal_eval(default), (entry, name)


def signatures(number, entry):
    """A subroutine that calls a listed Fortran procedure with arguments of the listed types.

    It gives the first 0, 1, 2, ... arguments by position and the rest by name, so that a change of
    order gives one twice. Its arrays are of assumed rank, which stands for every rank.
    """
    kind, _, name = entry.partition("(")[0].partition(" ")
    entry = entry.replace("...", "[stat: integer out]; [errmsg: character(*) out]")
    names, required, lines = [], [], []
    for argument in parse(entry)[1]:
        dummy, declaration = argument.strip("[]").split(": ")
        declared, *more = re.split(r" (?![^(]*\))", declaration)
        shape = next((each for each in more if each.startswith("(")), "")
        attributes = [each for each in more if each == "allocatable"]
        if not declared.startswith("procedure"):
            attributes += ["intent(inout)" if "out" in more else "intent(in)", "target"]
        lines.append(f"{', '.join([declared, *attributes])} :: {dummy}{shape}")
        names.append(dummy)
        required += [] if argument.startswith("[") else [dummy]
    callee = re.sub(r"\w+%", "self%", name)
    passed = [each for each in names if each != "self"]
    forms = [passed[:i] + [f"{x}={x}" for x in passed[i:]] for i in range(len(passed) + 1)]
    for form in [*forms, [f"{x}={x}" for x in required if x != "self"]]:
        call = f"{callee}({', '.join(form)})"
        lines.append(f"call {call}" if kind == "subroutine" else f"call discard({call})")
    return "\n".join([f"subroutine call_{number}({', '.join(names)})", *lines, "end subroutine"])


@pytest.mark.parametrize(
    ("module", "kinds"), [("amplux", ("subroutine", "function")), ("amplux_c", ("c_function",))]
)
def test_fortran_takes_every_listed_argument_by_position_and_by_name(module, kinds, tmp_path):
    entries = listed("fortran")
    constants = [entry.split()[1::2] for entry in entries if entry.startswith("constant ")]
    lines = ["module calls", "use iso_c_binding", f"use {module}", "implicit none"]
    # A constant with another value divides by zero. Only the version may rise.
    for x, y in constants:
        relation = ">=" if x in ("AMPLUX_VERSION_MINOR", "AMPLUX_VERSION_PATCH") else "=="
        lines.append(f"integer, parameter :: same_{x} = 1/merge(1, 0, {x} {relation} {y})")
    lines += ["contains", "subroutine discard(value)", "type(*) :: value(..)", "end subroutine"]
    lines += [signatures(*each) for each in enumerate(entries) if each[1].startswith(kinds)]
    (tmp_path / "calls.f90").write_text("\n".join([*lines, "end module\n"]))
    flags = ["-fsyntax-only", "-ffree-line-length-none", *pkg_config("amplux-fortran", "--cflags")]
    execute([tool("gfortran"), *flags, "calls.f90"], tmp_path)
