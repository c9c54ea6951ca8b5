"""The openings of statements, spelt once for a document."""

from collections.abc import Callable, Hashable
from functools import partial
from typing import TypeVar

from graf2rdf.model.scheme import Classes
from graf2rdf.rdf.names import GRAF
from graf2rdf.rdf.spelling import Spelling

Key = TypeVar("Key", bound=Hashable)
Made = TypeVar("Made")


class Memo(dict[Key, Made]):
    """A dictionary that makes what it lacks. A hit costs no Python call.

    `make` should not be a method of the memo's holder: the cycle would keep a whole
    document alive until the collector has scanned it.
    """

    def __init__(self, make: Callable[[Key], Made]) -> None:
        self._make = make

    def __missing__(self, key: Key) -> Made:
        made = self[key] = self._make(key)
        return made


class Vocabulary:
    """`has["layer"]` is that predicate and a space; `a["Node"]` is a whole line.

    `types["Node", classes]` are the lines for that class and those further ones.
    """

    def __init__(self, spelling: Spelling) -> None:
        self.spelling = spelling
        self.has: Memo[str, str] = Memo(lambda name: spelling.term(GRAF, name) + " ")
        self.a: Memo[str, str] = Memo(lambda name: f"{spelling.type} {spelling.term(GRAF, name)}")
        self.types = Memo(partial(_types, spelling))


def _types(spelling: Spelling, key: tuple[str, Classes]) -> list[str]:
    main = GRAF + key[0]
    return spelling.each(spelling.type + " ", map(spelling.iri, [main, *sorted(key[1] - {main})]))
