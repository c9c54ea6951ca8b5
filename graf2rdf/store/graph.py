"""A store as an rdflib Graph."""

from collections.abc import Iterator
from typing import Any

from oxrdflib import OxigraphStore
from rdflib import XSD, Graph, Literal
from rdflib.graph import DATASET_DEFAULT_GRAPH_ID

from graf2rdf.formats.store import Snapshot
from graf2rdf.store.sparql import PREFIXES


def as_graph(snapshot: Snapshot) -> Graph:
    graph = Graph(_PlainStrings(snapshot), DATASET_DEFAULT_GRAPH_ID)
    for prefix, namespace in PREFIXES.items():
        graph.bind(prefix, namespace)
    return graph


class _PlainStrings(OxigraphStore):
    """oxrdflib types each string as xsd:string, which to rdflib is not `Literal("dog")`."""

    def __init__(self, snapshot: Snapshot) -> None:
        super().__init__(store=snapshot.oxigraph)
        self.snapshot = snapshot  # keeps the generation on disk

    def triples(self, triple_pattern: Any, context: Any = None) -> Iterator[Any]:
        for (subject, predicate, value), graphs in super().triples(triple_pattern, context):
            yield (subject, predicate, _plain(value)), graphs

    def query(self, *arguments: Any, **keywords: Any) -> Any:
        result = super().query(*arguments, **keywords)
        if result.type == "SELECT":
            result.bindings = [{k: _plain(v) for k, v in row.items()} for row in result.bindings]
        elif result.graph is not None:
            triples, result.graph = result.graph, Graph()
            result.graph += ((s, p, _plain(o)) for s, p, o in triples)
        return result


def _plain(term: Any) -> Any:
    return Literal(str(term)) if isinstance(term, Literal) and term.datatype == XSD.string else term
