"""A file of trees as a text, a segmentation, tokens with their tags, and syntax."""

import os
import re
from collections.abc import Iterator

from graf2rdf.formats.base import Context, Part, Probe, Scan
from graf2rdf.formats.ptb.brackets import COMMENT, Tree, parse_file, unescape
from graf2rdf.formats.ptb.build import SPACE, add_tree
from graf2rdf.formats.ptb.forest import SECOND_LAYER, SENTENCE
from graf2rdf.formats.subtypes import RebuiltText
from graf2rdf.model import Document, FeatureStructure, Layer, Node
from graf2rdf.problems import DataError

EXTENSIONS = (".mrg", ".ptb", ".parse", ".tree", ".penn", ".psd")

_START = re.compile(r"\s*(?:\(\s*\(\s*\)\s*\)\s*)*\(\s*(?:[^\s()]+\s*)?\(\s*[^\s()]*[\s(]")
_LEAF = re.compile(r"\([^\s()]+\s+[^\s()]+\s*\)")
_TAG = re.compile(r"\(\s*([^\s()]+)")


def recognize(probe: Probe) -> bool:
    if not _LEAF.search(probe.head):
        return False
    body = "\n".join(line for line in probe.head.split("\n") if not COMMENT.match(line))
    if not _START.match(body) or not _LEAF.search(body):
        return False
    if probe.source.extension in EXTENSIONS:
        return True
    # Lisp and asides in prose have brackets too, but no capitals for tags and far fewer leaves.
    tags = _TAG.findall(body)
    is_tagged = 2 * sum(not tag[0].islower() for tag in tags) > len(tags)
    return is_tagged and 2 * len(_LEAF.findall(body)) > len(_TAG.sub("", body).split())


def document_name(file_name: str) -> str:
    """Without the extension of a tree file, which may stand before `.txt`."""
    stem, extension = os.path.splitext(file_name)
    return stem if extension.lower() in EXTENSIONS else file_name


def find(probes: list[Probe], scan: Scan) -> Iterator[Part]:
    return (Part("ptb", document_name(probe.source.stem), probe.source) for probe in probes)


def read(part: Part, context: Context) -> Document:
    file = str(part.source)
    trees, faults = parse_file(context.read_text(part.source), file)
    for fault in (error.problem for error in faults):
        context.error(f"{fault.cause}, and is left out", file, fault.line, fault.remedy)
    if len(trees) == len(faults):
        remedy = "A tree looks like (S (NP (PRP It)) (VP (VBZ works)))."
        raise DataError("holds no tree that can be read", file, remedy=remedy)
    document = Document(part.name)
    name = _layer_name(file, context)
    regions, tokens, syntax = (document.add_layer(name + end, file) for end in ("seg", "tok", ""))
    text = RebuiltText()
    for tree in trees:
        nodes = []
        for leaf in tree.words():
            region = regions.add_region(*text.word(unescape(leaf.word)), line=leaf.line)
            features = ({"msd": leaf.label} if leaf.label else {}) | {"leaf": leaf.word}
            nodes.append(
                tokens.add_node("tok", features, space=SPACE, links=[region], line=leaf.line)
            )
        if nodes:
            text.end_sentence()
        _add_root(syntax, tree, nodes)
    document.text = str(text)
    return document


def _layer_name(file: str, context: Context) -> str:
    """A tree that came as GrAF keeps its name. One that came as brackets is a clash, for `join`."""
    there = context.document.layers.keys() if context.document else set()
    if "ptbseg" in there or there.isdisjoint(("ptb", "ptbtok")):
        return "ptb"
    context.note(f"gives the layer {SECOND_LAYER}, as the document already has a Penn layer", file)
    return SECOND_LAYER


def _add_root(layer: Layer, tree: Tree, tokens: list[Node]) -> None:
    """Each tree has one root, which stands for the outer bracket whether or not that is written."""
    outer = Tree(line=tree.line, children=[tree]) if tree.label else tree
    root = add_tree(layer, outer, tokens)
    annotation = root.annotate(SENTENCE if tokens else "tree", space=SPACE)
    if tree.comments:
        annotation.structures.append(FeatureStructure.of({"comment": "\n".join(tree.comments)}))
    layer.roots.append(root)
