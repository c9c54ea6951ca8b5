"""Why a lookup found nothing: the values of its parameters that are nowhere in the data."""

from collections.abc import Callable, Iterator, Mapping

from graf2rdf.problems import near
from graf2rdf.store.library import Lookup
from graf2rdf.store.parameters import term_of
from graf2rdf.store.results import Result

# By the last word of a parameter's name: what has the value ?x, and the lookup of known values.
_PLACES = {
    "document": ("?n graf:name ?x ; a graf:Document", "documents"),
    "layer": ("?n graf:name ?x ; a graf:Layer", "layers"),
    "label": ("?n graf:label ?x", ""),
    "space": ("?n graf:space ?x", ""),
    "class": ("?n a ?x", ""),
    **dict.fromkeys(("feature", "of", "metadata"), ("?n ?x ?value", "")),
    **dict.fromkeys(("value", "relation", "role", "frame"), ("?n ?property ?x", "")),
    **dict.fromkeys(("text", "word"), ("?n graf:text ?x", "")),
}
_IN_LAYER = "ASK { ?in graf:name ?layer . ?n graf:layer ?in ; ?x ?value }"


def absences(
    ask: Callable[[str, Mapping[str, object]], Result], lookup: Lookup, given: Mapping[str, str]
) -> Iterator[str]:
    """A sentence for each such value. `ask` runs a query on the source."""

    def holds(query: str, **terms: object) -> bool:
        return any(row[0] for row in ask(query, terms))

    values = {p.name: given.get(p.name, p.default) for p in lookup.parameters}
    for parameter in lookup.parameters:
        name, value = parameter.name, values[parameter.name]
        side, _, word = name.rpartition("_")
        if not value or word not in _PLACES:
            continue
        (pattern, listing), term = _PLACES[word], term_of(name, value, parameter.kind)
        layer = values.get(f"{side}_layer" if side else "layer")
        if not holds(f"ASK {{ {pattern} }}", x=term):
            known = [row[0] for row in ask(listing, {})] if listing else []
            offer = near(value, known) if known else ""
            yield f"{name}={value} is nowhere in the data. {offer * (len(offer) < 300)}".strip()
        elif (
            layer
            and parameter.kind == "feature"
            and not holds(_IN_LAYER, x=term, layer=term_of("layer", layer, "text"))
        ):
            yield f"{name}={value} is nowhere in the layer {layer}."
