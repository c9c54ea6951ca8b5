"""A token's tag and lemma, wherever the tools put them."""

from collections.abc import Iterable, Iterator

from graf2rdf.model.document import Annotated, Edge, Node
from graf2rdf.model.graph import DocumentGraph
from graf2rdf.model.values import text_of

COARSE_TAG_FEATURES = ("upos", "coarseValue")
TAG_FEATURES = (
    *("msd", "pos", "xpos", "POS", "ppos", "PosValue"),
    *COARSE_TAG_FEATURES,
    *("category", "tag"),
)
"""Where a token's part of speech is looked for, in this order. There is no other such list."""
FINE_FIRST = ("xpos", *(n for n in TAG_FEATURES if n not in ("xpos", "upos")), "upos")
"""The same features for those who want a Penn tag: beside `xpos`, `pos` is the universal one."""

# DKPro Core's tokens point to these: the edge, the feature there, and its name for the token.
_POINTED = {
    "pos": {"PosValue": "PosValue", "coarseValue": "coarseValue"},
    "lemma": {"value": "lemma"},
    "morph": {"value": "feats"},
}


def pointed_features(graph: DocumentGraph, token: Node) -> Iterator[tuple[str, str, Edge, str]]:
    """What other nodes hold for a token: a name, its text, the edge there and the name there."""
    for edge in graph.edges_from(token):
        if isinstance(edge.target, Node):
            for there, name in _POINTED.get(edge.label, {}).items():
                if text := text_of(edge.target.get(there)):
                    yield name, text, edge, there


def word_feature(graph: DocumentGraph, token: Node, names: Iterable[str]) -> str:
    """The first of these that the token has or points to, or the empty string."""
    features = dict(reversed(token.features))
    pointed = {name: text for name, text, _, _ in pointed_features(graph, token)}
    texts = (text_of(features.get(name)) or pointed.get(name) for name in names)
    return next(filter(None, texts), "")


def tag_of(graph: DocumentGraph, token: Node, names: Iterable[str] = TAG_FEATURES) -> str:
    """The part of speech, or the empty string."""
    return word_feature(graph, token, names) or _mecab_tag(token)


def own_tag(token: Annotated) -> str:
    """`tag_of`, without what the token points to."""
    features = dict(reversed(token.features))
    texts = (text_of(features.get(name)) for name in TAG_FEATURES)
    return next(filter(None, texts), "") or _mecab_tag(token)


def _mecab_tag(token: Annotated) -> str:
    """MeCab's analysis has the part of speech as its first field."""
    return (text_of(token.get("g_feature")) or "").partition(",")[0]
