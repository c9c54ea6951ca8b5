"""Seeded documents that hold everything the model can, and every awkward character."""

from random import Random

from graf2rdf import (
    Annotation,
    Binary,
    Collection,
    Default,
    Document,
    FeatureStructure,
    Numeric,
    Shared,
    Space,
    Symbol,
    Typed,
)

PIECES = [
    *"ab Z9.-_~%#/:|<>&'\"\\\n\r\t é犬😀\u0301\u0085\u2028\ufeff",
    *["\r\n", "\\n", "\\u0041", "_x0041_", "_x_", "]]>", "?>", "%41", '"""', "..", "&amp;", "^^<"],
]
CONTROLS = ["\x00", "\x01", "\x0c", "\x1b", "\uffff"]
"""XML cannot hold these."""

_NUMBERS = ["7", "-3", "1.50", "007", "1e3", "+2", "1/2", "12345678901234567890123", "NaN"]
_KINDS = ["list", "set", "bag", "alt", "not", "list-merge", "set-merge"]


def random_document(seed, *, controls=True, size=8):
    return _Maker(Random(seed), PIECES + CONTROLS * controls, size).document()


class _Maker:
    def __init__(self, random, pieces, size):
        self.random, self.pieces, self.size = random, pieces, size

    def chance(self, share):
        return self.random.random() < share

    def some(self, most):
        return range(self.random.randint(0, most))

    def string(self, least=0, most=4):
        return "".join(self.random.choices(self.pieces, k=self.random.randint(least, most)))

    def name(self, *usual):
        return self.random.choice(usual) if self.chance(0.6) else self.string(1)

    def document(self):
        document = Document(self.name("doc"), None if self.chance(0.05) else self.string(0, 40))
        if self.chance(0.3):
            document.metadata = {"title": [self.string(1)], "license": ["free"]}
        names = {self.name("seg", "tok", "graf", "doc") for _ in range(self.random.randint(1, 4))}
        layers = [document.add_layer(name) for name in sorted(names)]
        length = len(document.text or "")
        regions = [self.region(layer, length) for layer in layers for _ in self.some(self.size)]
        nodes = [self.node(layer, regions) for layer in layers for _ in self.some(self.size)]
        for layer in layers:
            ends = [*nodes, layer.dangling("absent")] if self.chance(0.2) else nodes
            if ends:
                self.connect(layer, ends)
            if self.chance(0.3):
                spaces = {self.name("anc", "token") for _ in self.some(2)}
                layer.spaces = [
                    Space(name, self.string(), place == 0 and self.chance(0.5))
                    for place, name in enumerate(sorted(spaces))
                ]
            if self.chance(0.1):
                layer.annotations.append(self.annotation())
                layer.unused_labels.add("unused")
        return document

    def id(self, layer):
        id = self.string(1) if self.chance(0.3) else ""
        return "" if id in layer else id

    def region(self, layer, length):
        start, end = sorted(self.random.randint(0, length) for _ in range(2))
        if self.chance(0.05):
            start, end = end + 2, start + self.random.randint(0, 4)
        region = layer.add_region(start, end, id=self.id(layer))
        if self.chance(0.1):
            region.start = region.end = None
            if self.chance(0.3):
                region.unplaced = self.string()
            else:
                region.anchors = self.random.choice(["0.5 2", "780 4090", "1 2 3 4"])
        return region

    def node(self, layer, regions):
        links = self.random.choices(regions, k=self.random.randint(0, 3)) if regions else []
        if self.chance(0.05):
            links.append(layer.dangling("nowhere"))
        node = layer.add_node(links=links, id=self.id(layer))
        if len(links) > 1 and self.chance(0.2):
            node.link_sizes = (1, len(links) - 1)
        if self.chance(0.05):
            node.merged_from = ((self.name("tok"), self.string(1)),)
        node.annotations = [self.annotation() for _ in range(self.random.choice([0, 1, 1, 1, 2]))]
        return node

    def connect(self, layer, ends):
        for _ in self.some(self.size):
            edge = layer.add_edge(*self.random.choices(ends, k=2), id=self.id(layer))
            if self.chance(0.3):
                edge.annotations.append(self.annotation())
        layer.roots = self.random.choices(ends, k=self.random.choice([0, 0, 1, 3]))
        if self.chance(0.3):
            owner, annotation = self.random.choice(ends), self.annotation()
            annotation.layer = "" if owner.layer == layer.name else layer.name
            owner.annotations.append(annotation)

    def annotation(self):
        label, space = self.name("tok", "Trace", "NP", ""), self.name("", "anc", "token")
        structures = [self.structure(0, {}) for _ in range(self.random.choice([0, 1, 1, 1, 2]))]
        return Annotation(label, space, structures, self.name("", "", "a1", "n1"))

    def structure(self, depth, shared):
        features = [(self.name("pos", "role", ""), self.value(depth, shared)) for _ in self.some(3)]
        return FeatureStructure(features, self.string() if self.chance(0.15) else "")

    def value(self, depth, shared):
        if depth > 2 or self.chance(0.6):
            return self.string()
        choose = self.random.choice
        match choose(["atom", "atom", "structure", "collection", "shared"]):
            case "structure":
                return self.structure(depth + 1, shared)
            case "collection":
                return Collection(
                    choose(_KINDS), [self.value(depth + 1, shared) for _ in self.some(3)]
                )
            case "shared":
                name = choose(["L1", "_x0041_"])
                if name not in shared:
                    shared[name] = Shared(name)
                    value = self.value(depth + 1, shared)
                    shared[name].value = None if isinstance(value, Shared) else value
                return shared[name]
        atoms = [None, Default(), Symbol(self.string()), Binary(choose(["true", "0", "plus"]))]
        atoms += [Numeric(choose(_NUMBERS)), Numeric("1", "5", "true")]
        return choose([*atoms, Typed("12", "long"), Typed("1.0", "double")])
