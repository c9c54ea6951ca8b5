"""Feature structures and their values, after ISO 24610-1.

A plain `str` is a string value and `None` is a feature without a value.
Every other atom keeps the form in which it was written.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, TypeAlias, get_args

MAX_NESTING = 100
"""How deep values may nest in a file. Real annotation stays under ten."""


@dataclass(frozen=True, slots=True)
class Symbol:
    """One of a closed set of names, such as `plural`."""

    text: str


@dataclass(frozen=True, slots=True)
class Numeric:
    """A number, or with `max` a range; `trunc` says that only its whole numbers count."""

    text: str
    max: str = ""
    trunc: str = ""


@dataclass(frozen=True, slots=True)
class Binary:
    """A truth value."""

    text: str

    def __bool__(self) -> bool:
        return self.text.lower() in ("true", "1", "plus", "+")


@dataclass(frozen=True, slots=True)
class Typed:
    """A value of an XML Schema type, which `datatype` names (`long`, `float`, `date`)."""

    text: str
    datatype: str


@dataclass(frozen=True, slots=True)
class Default:
    """Whatever value the feature system declares as the default."""


CollectionKind = Literal["list", "set", "bag", "alt", "not", "list-merge", "set-merge", "bag-merge"]
COLLECTION_KINDS: tuple[CollectionKind, ...] = get_args(CollectionKind)


@dataclass(slots=True)
class Collection:
    """A list, set or bag of values; alternatives (`alt`); a negation (`not`); or a merge."""

    kind: CollectionKind
    items: list[Value] = field(default_factory=list)


@dataclass(slots=True, eq=False)
class Shared:
    """One value that stands in several places of a feature structure, perhaps inside itself.

    Within one outermost structure, the name tells shared values apart.
    """

    name: str
    value: Value = None


@dataclass(slots=True)
class FeatureStructure:
    """Pairs of name and value. A name may repeat, as it does in real files."""

    features: list[tuple[str, Value]] = field(default_factory=list)
    type: str = ""

    @classmethod
    def of(cls, features: Mapping[str, object], type: str = "") -> FeatureStructure:
        """Build a structure from plain Python values.

        >>> FeatureStructure.of({"pos": "NN", "count": 2}).features
        [('pos', 'NN'), ('count', Numeric(text='2', max='', trunc=''))]
        """
        return cls([(name, to_value(value)) for name, value in features.items()], type)

    def get(self, name: str) -> Value:
        """The first value of that name, or None."""
        for key, value in self.features:
            if key == name:
                return value
        return None


Atom: TypeAlias = Symbol | Numeric | Binary | Typed
Value: TypeAlias = str | Atom | Default | Collection | Shared | FeatureStructure | None


def to_value(value: object) -> Value:
    """The value for a Python string, truth value, number, mapping, list or set."""
    if isinstance(value, Value):
        return value
    if isinstance(value, bool):
        return Binary(str(value).lower())
    if isinstance(value, int | float):
        return Numeric(repr(value))
    if isinstance(value, Mapping):
        return FeatureStructure.of(value)
    if isinstance(value, list | tuple):
        return Collection("list", [to_value(item) for item in value])
    if isinstance(value, set | frozenset):
        return Collection("set", [to_value(item) for item in sorted(value, key=repr)])
    raise TypeError(f"{type(value).__name__} is no feature value")


def text_of(value: Value) -> str | None:
    """A string or atom as it was written; None for any other value."""
    if isinstance(value, Shared):
        value = value.value
    if isinstance(value, str):
        return value
    return value.text if isinstance(value, Atom) else None
