"""The openings of statements, spelt once for a document."""

from collections.abc import Callable, Hashable
from typing import TypeVar

from graf2rdf.rdf.names import GRAF
from graf2rdf.rdf.spelling import Spelling

Key = TypeVar("Key", bound=Hashable)
Made = TypeVar("Made")


class Memo(dict[Key, Made]):
    """A dictionary that makes what it lacks. A hit costs no Python call."""

    def __init__(self, make: Callable[[Key], Made]) -> None:
        self._make = make

    def __missing__(self, key: Key) -> Made:
        made = self[key] = self._make(key)
        return made


class Vocabulary:
    """`has["layer"]` is that predicate and a space; `a["Node"]` is a whole line."""

    def __init__(self, spelling: Spelling) -> None:
        self.spelling = spelling
        self.has: Memo[str, str] = Memo(lambda name: spelling.term(GRAF, name) + " ")
        self.a: Memo[str, str] = Memo(lambda name: f"{spelling.type} {spelling.term(GRAF, name)}")
