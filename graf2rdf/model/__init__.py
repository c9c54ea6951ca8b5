"""Documents, layers, the graph and feature structures. Nothing here reads or writes a file."""

from graf2rdf.model.canonical import canonical
from graf2rdf.model.document import (
    Annotation,
    Document,
    Edge,
    Header,
    Layer,
    Missing,
    Node,
    Region,
    Space,
)
from graf2rdf.model.graph import DocumentGraph
from graf2rdf.model.scheme import Scheme
from graf2rdf.model.values import (
    Binary,
    Collection,
    Default,
    FeatureStructure,
    Numeric,
    Shared,
    Symbol,
    Typed,
    Value,
)

__all__ = [
    "Annotation",
    "Binary",
    "Collection",
    "Default",
    "Document",
    "DocumentGraph",
    "Edge",
    "FeatureStructure",
    "Header",
    "Layer",
    "Missing",
    "Node",
    "Numeric",
    "Region",
    "Scheme",
    "Shared",
    "Space",
    "Symbol",
    "Typed",
    "Value",
    "canonical",
]
