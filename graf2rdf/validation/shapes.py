"""Shape files: the built-in ones, the profiles and the user's."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from pyoxigraph import Quad

from graf2rdf.problems import DataError, UsageError, near
from graf2rdf.rdf.names import OWL, RDF, RDFS
from graf2rdf.rdf.parsing import file_quads
from graf2rdf.resources import resource
from graf2rdf.validation.findings import SH

DERIVED = "derived"
"""The built-in file that only RDF from elsewhere can break."""

_TARGETS = {
    SH + name for name in ("targetClass", "targetSubjectsOf", "targetObjectsOf", "targetNode")
}
_QUERIES = {SH + name for name in ("select", "ask", "construct")}
_CLASSES = {f"<{RDFS}Class>", f"<{OWL}Class>"}


@dataclass(frozen=True, slots=True)
class Shapes:
    """A shapes graph as N-Triples, so that it travels to any worker. `name` is for messages."""

    name: str
    text: str


@cache
def built_in(*, derived: bool) -> Shapes:
    files = sorted(resource("shapes").glob("*.ttl"))
    return _join("the built-in shapes", [f for f in files if derived or f.stem != DERIVED])


def profile_names() -> list[str]:
    return sorted(path.stem for path in resource("shapes/profiles").glob("*.ttl"))


@cache
def profile_shapes(names: tuple[str, ...]) -> Shapes:
    """Raises UsageError for a name that no profile has."""
    for name in names:
        if name not in profile_names():
            raise UsageError(f"{name!r} is no profile. {near(name, profile_names())}")
    return _join("the profiles", [resource(f"shapes/profiles/{name}.ttl") for name in names])


def user_shapes(files: list[str]) -> tuple[Shapes, dict[str, list[str]]]:
    """The files as one graph, and the terms that each one aims at where it names them all.

    Raises DataError for a file that does not parse, and if nothing has a target.
    """
    statements = {file: file_quads(Path(file)) for file in files}
    everything = [quad for quads in statements.values() for quad in quads]
    targets = {}
    for file, quads in statements.items():
        _check_queries(quads, file)
        if not any(quad.predicate.value == SH + "target" for quad in quads):
            targets[file] = _targets(quads)
    aimless = [file for file, terms in targets.items() if not terms]
    # A file without targets may hold the shapes that another refers to.
    if len(aimless) == len(statements):
        remedy = "Give a shape a target, such as sh:targetClass graf:Token."
        raise DataError("holds no shape with a target, so it checks nothing", files[0], 0, remedy)
    aimed = {file: terms for file, terms in targets.items() if terms}
    return Shapes(", ".join(statements), _ntriples(everything)), aimed


def _join(name: str, files: list[Path]) -> Shapes:
    return Shapes(name, _ntriples(quad for file in files for quad in file_quads(file)))


def _ntriples(quads: Iterable[Quad]) -> str:
    return "".join(f"{quad.triple} .\n" for quad in quads)


def _targets(quads: list[Quad]) -> list[str]:
    types = [(str(q.subject), str(q.object)) for q in quads if q.predicate.value == RDF + "type"]
    shapes = {s for s, kind in types if kind in (f"<{SH}NodeShape>", f"<{SH}PropertyShape>")}
    implicit = {s for s, kind in types if kind in _CLASSES} & shapes
    return sorted(implicit | {str(q.object) for q in quads if q.predicate.value in _TARGETS})


def _check_queries(quads: list[Quad], file: str) -> None:
    """A query must parse, and must not fetch: rdflib follows SERVICE and FROM."""
    for quad in quads:
        if quad.predicate.value in _QUERIES:
            from pyparsing import ParseBaseException
            from rdflib.plugins.sparql.parser import parseQuery

            query = str(getattr(quad.object, "value", ""))
            try:
                parts = set(_part_names(parseQuery(query)))
            except ParseBaseException as error:
                cause = f"holds a SPARQL query that does not parse, at {error.line.strip()!r}"
                raise DataError(cause, file, _line_of(error.line, file), "Repair it.") from None
            if parts & {"ServiceGraphPattern", "DatasetClause"}:
                cause = "holds a SPARQL query with SERVICE or FROM, and no other data is fetched"
                raise DataError(cause, file, remedy="Remove the clause.")


def _part_names(tree: Any) -> Iterator[str]:
    if isinstance(tree, dict):
        yield getattr(tree, "name", "")
        tree = tree.values()
    if isinstance(tree, Iterable) and not isinstance(tree, str):
        for part in tree:
            yield from _part_names(part)


def _line_of(piece: str, file: str) -> int:
    before, found, _ = Path(file).read_bytes().partition(piece.strip().encode() or b"\0")
    return before.count(b"\n") + 1 if found else 0
