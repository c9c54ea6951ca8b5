"""Documents made larger, to see how time and memory grow."""

import pickle

from graf2rdf import Document


def repeated(document: Document, times: int) -> Document:
    """One document with the text and all annotation of another, several times over."""
    text = (document.text or "") + "\n"
    whole = Document(document.name, text * times)
    frozen = pickle.dumps(document)
    for number in range(times):
        for layer in pickle.loads(frozen).sorted_layers():
            if layer.name not in whole.layers:
                whole.add_layer(layer.name).spaces = layer.spaces
            into = whole.layers[layer.name]
            into.dependencies |= layer.dependencies
            into.roots += layer.roots
            for region in layer.regions.values():
                if region.start is not None:
                    region.start += number * len(text)
                    region.end += number * len(text)
            for owner in layer.annotated():
                for annotation in owner.annotations:
                    annotation.id = annotation.id and f"c{number}-{annotation.id}"
            for kind in ("regions", "nodes", "edges", "missing"):
                for element in getattr(layer, kind).values():
                    element.id = f"c{number}-{element.id}"
                    getattr(into, kind)[element.id] = element
    return whole
