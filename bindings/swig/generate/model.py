"""The declarations of the header, independent of any output language."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import Enum, auto
from typing import TypeVar

NOTICE = "Generated from amplux.h by `make bindings`. Do not edit."


class GeneratorError(Exception):
    """The header cannot be read, or holds something that a language cannot express."""


class Kind(Enum):
    """What a type is, once its pointers and its array length are taken off."""

    VOID = auto()
    NUMBER = auto()
    ENUM = auto()
    STRUCT = auto()
    HANDLE = auto()
    CALLBACK = auto()


@dataclass(frozen=True)
class Number:
    """The names of an arithmetic C type in the other languages."""

    fortran: str
    julia: str


# Fortran has no unsigned integers: they cross as the signed type of the same width.
NUMBERS = {
    "char": Number("character(kind=c_char)", "Cchar"),
    "int": Number("integer(c_int)", "Cint"),
    "int32_t": Number("integer(c_int32_t)", "Int32"),
    "int64_t": Number("integer(c_int64_t)", "Int64"),
    "uint32_t": Number("integer(c_int32_t)", "UInt32"),
    "uint64_t": Number("integer(c_int64_t)", "UInt64"),
    "size_t": Number("integer(c_size_t)", "Csize_t"),
    "float": Number("real(c_float)", "Float32"),
    "double": Number("real(c_double)", "Float64"),
}


@dataclass(frozen=True)
class Type:
    """A C type. `length` is None for no array, and 0 for an array of unstated length."""

    base: str
    kind: Kind
    const: bool = False
    pointers: int = 0
    length: int | None = None

    @property
    def is_text(self) -> bool:
        """Whether this is `const char*`."""
        return self.base == "char" and self.const and self.pointers == 1 and self.length is None

    @property
    def is_void(self) -> bool:
        """Whether this is plain `void`."""
        return self.kind is Kind.VOID and not self.pointers


@dataclass(frozen=True)
class Note:
    """What the header says of one parameter: `@param[out] name [annotation, ...] text`."""

    text: str = ""
    annotations: tuple[str, ...] = ()
    output: bool = False


@dataclass(frozen=True)
class Comment:
    """What the header says of one name."""

    text: str = ""
    section: str = ""
    parameters: dict[str, Note] = field(default_factory=dict)
    code: str = ""


@dataclass(frozen=True)
class Declaration:
    """Anything that the header names."""

    name: str
    comment: Comment


@dataclass(frozen=True)
class Variable(Declaration):
    """A parameter, or a member of a struct."""

    type: Type


@dataclass(frozen=True)
class Constant(Declaration):
    """A macro or an enumerator."""

    value: int | float


@dataclass(frozen=True)
class Enumeration(Declaration):
    """An enum."""

    items: list[Constant]

    @property
    def prefix(self) -> str:
        """What the names of all items start with, such as `AMPLUX_BASIS_`."""
        words = self.items[0].name.split("_")[:-1]
        while not all(item.name.split("_")[: len(words)] == words for item in self.items):
            words.pop()
        return "_".join([*words, ""])


@dataclass(frozen=True)
class Struct(Declaration):
    """A struct whose members are public."""

    members: list[Variable]


@dataclass(frozen=True)
class Handle(Declaration):
    """An opaque struct."""


@dataclass(frozen=True)
class Signature(Declaration):
    """Something that can be called."""

    result: Type
    parameters: list[Variable]


@dataclass(frozen=True)
class Function(Signature):
    """A function of the library."""


@dataclass(frozen=True)
class Callback(Signature):
    """The type of a pointer to a function of the host."""


D = TypeVar("D", bound=Declaration)


@dataclass(frozen=True)
class Api:
    """The whole header, in its own order."""

    introduction: str
    declarations: list[Declaration]

    def all(self, kind: type[D]) -> list[D]:
        """The declarations of one class."""
        return [each for each in self.declarations if isinstance(each, kind)]

    def enumeration(self, name: str) -> Enumeration:
        """The enum with a C name."""
        return next(each for each in self.all(Enumeration) if each.name == name)
