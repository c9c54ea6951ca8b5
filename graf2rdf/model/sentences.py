"""Which nodes are sentences, or can stand for them."""

from collections import defaultdict

from graf2rdf.model.captions import layers_of
from graf2rdf.model.document import Node
from graf2rdf.model.graph import DocumentGraph
from graf2rdf.model.scheme import GRAF

SENTENCE = GRAF + "Sentence"
_CONSTITUENT = GRAF + "Constituent"


def is_phrase(graph: DocumentGraph, node: Node) -> bool:
    """Whether it is a node of a phrase structure tree, by its class or by having a category."""
    return _CONSTITUENT in graph.classes.get(node, ()) or node.get("cat") is not None


def sentences_by_layer(graph: DocumentGraph) -> dict[str, list[Node]]:
    """The sentences that cover text; if there are none, the highest phrases that do."""
    nodes = [node for node, cover in graph.covers.items() if cover[0][0] < cover[-1][1]]
    chosen = [node for node in nodes if SENTENCE in graph.classes[node]] or [
        node
        for node in nodes
        if is_phrase(graph, node) and not any(is_phrase(graph, p) for p in graph.parents(node))
    ]
    found: dict[str, list[Node]] = defaultdict(list)
    for node in chosen:
        for layer in layers_of(node):
            found[layer].append(node)
    return dict(sorted(found.items()))
