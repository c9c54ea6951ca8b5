"""Small files of trees and stand-off annotation, and ways to look at what they give."""

from collections import Counter

import graf2rdf
from tests.support import ROOT, read_all

HARBOR = ROOT / "examples" / "treebank"


def save(folder, **files):
    """Write files, with `_` in a keyword for the dot of the extension."""
    for name, content in files.items():
        (folder / ".".join(name.rsplit("_", 1))).write_bytes(content.encode())
    return folder


def load(folder, options=None, **files):
    """The one document of these files as a graph, and the warnings and errors."""
    (document,), problems = read_all(save(folder, **files), **options or {})
    return graf2rdf.walk(document), problems


def nodes(graph, layer, label=None):
    found = graph.document.layers[layer].nodes.values()
    return [node for node in found if label in (None, node.label)]


def texts(graph, layer, label=None):
    return [graph.text(node) for node in nodes(graph, layer, label)]


def pieces(graph, node):
    return [graph.document.text[start:end] for start, end in graph.covers.get(node, ())]


def spans(graph, layer, feature):
    """How often each value of a feature is on each span. MASC leaves `=1` in its categories."""
    found = (node for node in nodes(graph, layer) if node.label != "dummy" and graph.span(node))
    return Counter((n.get(feature).split("=")[0], graph.span(n)) for n in found if n.get(feature))


def pipe(width, **cells):
    """A PDTB row, with its cells given as c0, c14 and so on."""
    return "|".join(cells.get(f"c{column}", "") for column in range(width)) + "\n"


FRAMENET = """<?xml version="1.0" encoding="UTF-8"?>
<fullTextAnnotation xmlns="http://framenet.icsi.berkeley.edu">
<header><corpus name="Test" ID="1"><document description="ferry" ID="2"/></corpus></header>
<sentence ID="1"><text>Hello .</text></sentence>
<sentence ID="2"><text>Ships , Ann said , are ex-ferries .</text>
<annotationSet ID="3" status="UNANN">
<layer rank="1" name="PENN">
<label start="0" end="4" name="nns"/><label start="8" end="10" name="NP"/>
<label start="12" end="15" name="VVD"/><label start="23" end="32" name="nns"/>
</layer>
<layer rank="1" name="NER"><label start="8" end="10" name="person"/></layer>
</annotationSet>
<annotationSet ID="4" frameName="Statement" luName="say.v" status="MANUAL">
<layer rank="1" name="Target"><label start="12" end="15" name="Target"/></layer>
<layer rank="1" name="FE">
<label start="0" end="4" name="Message"/><label start="19" end="32" name="Message"/>
<label start="8" end="10" name="Speaker"/>
<label itype="INI" name="Addressee"/>
</layer>
<layer rank="2" name="FE"><label start="26" end="32" name="Topic"/></layer>
<layer rank="1" name="GF"><label start="8" end="10" name="Ext"/></layer>
<layer rank="1" name="PT"><label start="8" end="10" name="NP"/></layer>
<layer rank="1" name="Other"><label start="34" end="34" name="End"/></layer>
</annotationSet>
</sentence>
</fullTextAnnotation>
"""

BIO = """-DOCSTART- -X- -X- O

Ann NNP B-NP B-PER
Lee NNP I-NP I-PER
left VBD B-VP O
# # O O

Oslo NNP B-NP B-LOC
sleeps VBZ B-VP O
"""

PDTB_TREE = """( (S (NP-SBJ (PRP We)) (VP (VBD left)
     (SBAR (IN because) (S (NP-SBJ (PRP it)) (VP (VBD rained))))) (. .)))
( (S (NP-SBJ (NNP Ann)) (VP (VBD stayed)) (. .)))
"""
PDTB_RAW = ".START \n\nWe left because it rained.\n\nAnn stayed.\n"
PDTB_2 = pipe(
    48, c0="Explicit", c1="00", c2="01", c3="17..24", c4="0,1,1,0", c5="because", c8="because",
    c11="Contingency.Cause.Reason", c15="Wr", c16="Comm", c17="Null", c18="Null",
    c22="9..16", c23="0,0;0,1,0", c24="We left", c32="25..34", c33="0,1,1,1", c34="it rained",
) + pipe(
    48, c0="Implicit", c1="00", c2="01", c6="37", c7="1", c9="but", c10="meanwhile",
    c11="Comparison.Contrast", c13="Temporal.Synchrony", c22="9..16", c23="0,0;0,1,0",
    c32="37..47", c33="1", c42="17..34", c43="0,1,1",
)  # fmt: skip
