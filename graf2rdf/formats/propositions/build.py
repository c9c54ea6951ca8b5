"""A proposition as nodes and edges over a tree, after Ide and Suderman (2007), section 3."""

import re

from graf2rdf.formats.propositions.lines import Argument, Pointer, Proposition, UnfitError
from graf2rdf.formats.ptb.forest import Forest
from graf2rdf.model import Layer, Node, Region
from graf2rdf.model.values import text_of

Targets = list[tuple[Argument, list[Node]]]
"""The predicate and then each argument, with the nodes that their pointers select."""

_VERB_TAG = re.compile("V|^(?:MD|AUX|BES)")


def resolve(proposition: Proposition, forest: Forest, tree: int) -> Targets:
    """Raises UnfitError for a pointer past the tree."""
    _select(forest, tree, Pointer(proposition.terminal, 0, {}))
    rels = [argument for argument in proposition.arguments if argument.role == "rel"]
    if len(rels) != 1:
        places = [(p.terminal, p.height) for rel in rels for p in rel.pointers]
        pointers = [
            Pointer(*place, {"role": "split"})
            for place in dict.fromkeys(places or [(proposition.terminal, 0)])
        ]
        rels = [Argument("rel", "", tuple(n for rel in rels for n in rel.hyphens), pointers)]
    arguments = rels + [argument for argument in proposition.arguments if argument.role != "rel"]
    return [(a, [_select(forest, tree, p) for p in a.pointers]) for a in arguments]


def _select(forest: Forest, tree: int, pointer: Pointer) -> Node:
    if tree >= len(forest.trees):
        raise UnfitError(f"it is for tree {tree}, and the last tree is {len(forest.trees) - 1}")
    terminals = forest.terminals(forest.trees[tree])
    written = f"the pointer {pointer.terminal}:{pointer.height}"
    if not terminals:
        raise UnfitError(f"tree {tree} is empty or could not be read")
    if pointer.terminal >= len(terminals):
        last = len(terminals) - 1
        raise UnfitError(f"{written} is past tree {tree}, whose last terminal is {last}")
    node = terminals[pointer.terminal]
    for height in range(pointer.height):
        if not (parent := forest.parent(node)):
            raise UnfitError(f"{written} is above tree {tree}, which is {height} high there")
        node = parent
    return node


def word_of(terminal: Node, forest: Forest) -> str:
    leaf, trace = text_of(terminal.get("leaf")), text_of(terminal.get("cat"))
    return leaf or forest.graph.text(terminal) or trace or ""


def check_predicate(proposition: Proposition, forest: Forest, tree: int) -> str:
    """Why the predicate's terminal seems not to be the lemma, if so. Verbs may be irregular."""
    node = forest.terminals(forest.trees[tree])[proposition.terminal]
    columns = proposition.columns
    lemma = columns["lemma"]
    word = word_of(node, forest)
    tag = text_of(node.get("msd") or node.get("pos")) or ""
    if lemma[:2].casefold() in word.casefold() or _VERB_TAG.search(tag):
        return ""
    if "status" not in columns and tag.startswith("N"):
        return ""  # NomBank has lemmas such as 1-slash-10th and perc-sign
    if "base" in columns and "type" not in columns and tag.startswith(("N", "J")):
        return ""  # the unified frames have "death" under die
    return f"the predicate {lemma} falls on {word!r}" + (f" ({tag})" if tag else "")


def add_proposition(
    layer: Layer, proposition: Proposition, targets: Targets, forest: Forest, line: int
) -> None:
    columns, space = proposition.columns, layer.name
    features = {
        "status": columns.get("status"),
        "lemma": columns.get("base") or columns["lemma"],
        "roleset": f"{columns['lemma']}.{columns['sense']}",
        "type": columns.get("type"),
        "tree": columns["tree"],
        "terminal": columns["terminal"],
    }
    top = layer.add_node("proposition", _given(features), space=space, line=line)
    for argument, nodes in targets:
        features = {
            "role": argument.role,
            "function": argument.function,
            "hyphen": " ".join(map(str, argument.hyphens)),
        }
        if is_rel := argument.role == "rel":
            features |= {"sns": columns["sense"], "msd": columns.get("msd")}
        links = _hyphen_parts(layer, argument, nodes, forest, line)
        label = "rel" if is_rel else "arg"
        node = layer.add_node(label, _given(features), space=space, links=links, line=line)
        layer.add_edge(top, node, line=line)
        if len(nodes) == 1:
            layer.add_edge(node, nodes[0], line=line)
            continue
        # Without a space, so that a merge can collapse PropBank's dummy with NomBank's.
        dummy = layer.add_node("dummy", line=line)
        layer.add_edge(node, dummy, line=line)
        for pointer, target in zip(argument.pointers, nodes, strict=True):
            layer.add_edge(dummy, target, features=pointer.join, line=line)


def _given(features: dict[str, str | None]) -> dict[str, str]:
    return {name: value for name, value in features.items() if value}


def _hyphen_parts(
    layer: Layer, argument: Argument, nodes: list[Node], forest: Forest, line: int
) -> list[Region]:
    """Regions that narrow an argument to the parts of a hyphenated word that its tags pick."""
    if not argument.hyphens:
        return []
    text = forest.graph.document.text or ""
    spans, is_narrowed = [], False
    for node in nodes:
        if not (span := forest.graph.span(node)):
            continue
        parts = [part.span() for part in re.compile(r"[^-‐‑–/\\]+").finditer(text, *span)]
        is_word = len(text[span[0] : span[1]].split()) == 1
        if is_word and len(parts) > max(1, *argument.hyphens):
            span, is_narrowed = (
                (parts[min(argument.hyphens)][0], parts[max(argument.hyphens)][1]),
                True,
            )
        spans.append(span)
    return [layer.add_region(*span, line=line) for span in sorted(spans)] if is_narrowed else []
