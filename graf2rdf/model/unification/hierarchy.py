"""The types of feature structures, ordered by the classes of a scheme."""

import re
from collections import defaultdict
from functools import cached_property

from graf2rdf.model.scheme import Scheme


class Hierarchy:
    """A type names a class by its IRI, or by the last part of it if no other class has that."""

    def __init__(self, scheme: Scheme | None) -> None:
        self.scheme = scheme or Scheme([], {}, {})

    def includes(self, general: str, specific: str) -> bool:
        return self._class(general) in self.scheme.ancestors(self._class(specific))

    def meet(self, types: frozenset[str]) -> str | None:
        """The one most general type that is of all those types, or None."""
        for name in sorted(types):
            if all(self.includes(other, name) for other in types):
                return name
        common = [c for c in self.scheme.parents if all(self.includes(name, c) for name in types)]
        for name in sorted(common):
            if all(self.includes(name, other) for other in common):
                return _local(name) if self._class(_local(name)) == name else name
        return None

    def _class(self, name: str) -> str:
        found = self._by_local_name.get(name, ())
        return min(found) if len(found) == 1 else name

    @cached_property
    def _by_local_name(self) -> dict[str, set[str]]:
        classes = defaultdict(set)
        for name, parents in self.scheme.parents.items():
            for each in (name, *parents):
                classes[_local(each)].add(each)
        return classes


def _local(iri: str) -> str:
    return re.split("[#/:]", iri)[-1]
