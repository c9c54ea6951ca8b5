"""Which of a document's layers make its CoNLL-U, and where its sentences end."""

import re
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import pairwise

from graf2rdf.formats.base import Context
from graf2rdf.model import DocumentGraph, Node
from graf2rdf.model.document import natural_key
from graf2rdf.model.scheme import GRAF, TOKEN
from graf2rdf.model.values import text_of
from graf2rdf.problems import DataError, near

_ENHANCED = GRAF + "EnhancedDependency"
_FULL_STOP = re.compile("[.!?。！？]+")
_BLANK_LINE = re.compile(r"\n\s*\n")


@dataclass(frozen=True, slots=True)
class Arc:
    """A dependency between tokens. A root has no head."""

    node: Node
    head: Node | None
    dependent: Node
    relation: str


@dataclass(slots=True)
class Sentence:
    """`node` is None where no one node stands for just these tokens."""

    node: Node | None
    tokens: list[Node]


@dataclass(slots=True)
class Choice:
    """`borders` are the sentence nodes that the tokens were cut at."""

    sentences: list[Sentence]
    basic: list[Arc]
    enhanced: list[Arc]
    multiwords: list[Node]
    borders: list[Node]
    has_guessed_sentences: bool


def choose(graph: DocumentGraph, context: Context) -> Choice | None:
    """The tokens that carry most dependencies, or else the most tokens. None if there are none."""
    settings = context.options.settings
    tokens = _by_layer(graph, TOKEN)
    if not tokens:
        return None
    basic, enhanced = _arcs(graph)
    stated = _stated(settings, "conllu-dependencies", basic | enhanced, graph)
    arcs = (enhanced | basic)[stated] if stated else [a for arcs in basic.values() for a in arcs]
    governed = Counter(arc.dependent.layer for arc in arcs)
    layer = _stated(settings, "conllu-tokens", tokens, graph) or max(
        tokens, key=lambda name: (governed[name], sum(_has_text(graph, t) for t in tokens[name]))
    )
    members = set(tokens[layer])
    tree = _over(members, {stated: arcs} if stated else basic)
    extra = _over(members, {n: arcs for n, arcs in enhanced.items() if n != stated or n in basic})
    multiwords = [
        node
        for nodes in _by_layer(graph, GRAF + "MultiwordToken").values()
        for node in nodes
        if graph.children(node) and members.issuperset(graph.children(node))
    ]
    marked = _by_layer(graph, GRAF + "Sentence")
    sentences = _listed(graph, members, marked)
    source = None
    if sentences is None:
        source = _sentence_nodes(graph, marked)
        sentences = _cut(graph, graph.tokens(layer), source, tree + extra)
    borders = source if source and marked else []
    return Choice(sentences, tree, extra, multiwords, borders, source == [])


def _by_layer(graph: DocumentGraph, kind: str) -> dict[str, list[Node]]:
    """A merged node counts in each of its layers."""
    found: dict[str, list[Node]] = defaultdict(list)
    for node in graph.document.nodes():
        if kind in graph.classes[node]:
            for layer in {node.layer, *(layer for layer, _ in node.merged_from)}:
                found[layer].append(node)
    return dict(sorted(found.items()))


def _stated(
    settings: Mapping[str, str], name: str, layers: Iterable[str], graph: DocumentGraph
) -> str:
    stated, known = settings.get(name, ""), list(layers)
    if stated and stated not in known:
        what = name.removeprefix("conllu-")
        cause = f"the document {graph.document.name} has no layer {stated} of {what}"
        raise DataError(cause, remedy=near(stated, known) if known else f"Do not set {name}.")
    return stated


def _has_text(graph: DocumentGraph, token: Node) -> bool:
    span = graph.span(token)
    return span is not None and span[0] < span[1]


def _arcs(graph: DocumentGraph) -> tuple[dict[str, list[Arc]], dict[str, list[Arc]]]:
    """The basic and the enhanced layers, each in the order of its ids."""
    basic: dict[str, list[Arc]] = {}
    enhanced: dict[str, list[Arc]] = {}
    for layer, nodes in _by_layer(graph, GRAF + "Dependency").items():
        arcs = []
        for node in sorted(nodes, key=lambda node: natural_key(node.id)):
            ends = {graph.roles[edge]: edge.target for edge in graph.edges_from(node)}
            head, dependent = ends.get("head"), ends.get("dependent")
            is_root = head is None and GRAF + "RootDependency" in graph.classes[node]
            if isinstance(dependent, Node) and (is_root or isinstance(head, Node)):
                relation = text_of(node.get("rel_type")) or "_"
                arcs.append(
                    Arc(node, head if isinstance(head, Node) else None, dependent, relation)
                )
        if all(_ENHANCED in graph.classes[node] for node in nodes):
            enhanced[layer] = arcs
            continue
        # A word's first arc is its HEAD, which none of Stanford's extra ones may be.
        arcs.sort(key=lambda arc: _ENHANCED in graph.classes[arc.node])
        # DKPro Core has the two graphs in one layer.
        basic[layer] = [arc for arc in arcs if text_of(arc.node.get("flavor")) != "enhanced"]
        if second := [arc for arc in arcs if text_of(arc.node.get("flavor")) == "enhanced"]:
            enhanced[layer] = second
    return basic, enhanced


def _over(tokens: set[Node], layers: dict[str, list[Arc]]) -> list[Arc]:
    """The largest layer's dependencies between these tokens."""
    fitting = (
        [arc for arc in arcs if arc.dependent in tokens and (not arc.head or arc.head in tokens)]
        for arcs in layers.values()
    )
    return max(fitting, key=len, default=[])


def _listed(
    graph: DocumentGraph, tokens: set[Node], marked: dict[str, list[Node]]
) -> list[Sentence] | None:
    """Sentences that have just these tokens as children say the most: they need no offsets."""
    for nodes in marked.values():
        listed = [token for node in nodes for token in graph.children(node)]
        if len(listed) == len(tokens) and tokens == set(listed):
            nodes = sorted(filter(graph.children, nodes), key=lambda node: natural_key(node.id))
            if all(map(graph.span, nodes)):
                nodes.sort(key=lambda node: graph.span(node) or (0, 0))
            return [Sentence(node, graph.children(node)) for node in nodes]
    return None


def _sentence_nodes(graph: DocumentGraph, marked: dict[str, list[Node]]) -> list[Node]:
    """The largest layer of sentences, or else of trees."""
    if not marked:
        marked = {
            layer: [node for node in nodes if not graph.parents(node)]
            for layer, nodes in _by_layer(graph, GRAF + "Constituent").items()
        }
    return max(
        ([n for n in nodes if graph.span(n)] for nodes in marked.values()), key=len, default=[]
    )


def _cut(
    graph: DocumentGraph, tokens: list[Node], nodes: list[Node], arcs: list[Arc]
) -> list[Sentence]:
    """Cut wherever a sentence starts or ends, but never through a dependency."""
    spans = [graph.span(token) or (0, 0) for token in tokens]
    if nodes:
        marks = sorted({offset for node in nodes for offset in graph.span(node) or ()})
        # An empty word at a border belongs to the sentence before it.
        slots = [bisect_right(marks, start if start < end else start - 1) for start, end in spans]
        cuts = [left < right for left, right in pairwise(slots)]
    else:
        text = graph.document.text or ""
        cuts = [
            bool(_FULL_STOP.fullmatch(text, *left) or _BLANK_LINE.search(text, left[1], right[0]))
            for left, right in pairwise(spans)
        ]
    place = {token: index for index, token in enumerate(tokens)}
    reach = list(range(len(tokens)))
    for arc in arcs:
        if arc.head in place and arc.dependent in place:
            first, last = sorted((place[arc.head], place[arc.dependent]))
            reach[first] = max(reach[first], last)
    sentences, furthest = [Sentence(None, [])], 0
    for index, token in enumerate(tokens):
        if index > furthest and cuts[index - 1]:
            sentences.append(Sentence(None, []))
        sentences[-1].tokens.append(token)
        furthest = max(furthest, reach[index])
    return sentences
