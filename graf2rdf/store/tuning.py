"""Rewrites a lookup for Oxigraph, whose planner has no statistics. The answer stays the same."""

import re
from collections.abc import Mapping
from itertools import islice

import pyoxigraph as ox

from graf2rdf.rdf.names import DCTERMS, GRAF
from graf2rdf.store.parameters import term_of
from graf2rdf.store.sparql import Term

_CONDITION = re.compile(r" +\?\w+ (\S+) \$(\w+) \.")
_OPTIONAL = re.compile(r"^( +)(OPTIONAL \{(?:.+|(?:\n\1 .*)+\n\1)\})$", re.MULTILINE)
_STRIDE = 200
_FREQUENT = 20_000  # past this many matches, counting on would cost more than it is likely to save


def tune(database: ox.Store | None, lines: list[str], terms: Mapping[str, Term]) -> list[str]:
    """The planner starts from the first condition, so the rarest in `database` goes first.

    It may also evaluate an OPTIONAL over the whole store, unless that is LATERAL.
    """
    text, found_any = "\n".join(lines), 1
    while found_any:  # again for the nested ones
        text, found_any = _OPTIONAL.subn(r"\1LATERAL { \2 }", text)
    lines = text.split("\n")
    conditions: dict[int, tuple[ox.NamedNode, Term]] = {}
    for place, line in enumerate(lines):
        if (found := _CONDITION.match(line)) and found[2] in terms:
            verb = "rdf:type" if found[1] == "a" else found[1].removeprefix("graf:layer/")
            predicate = terms.get(verb[1:]) if verb[0] == "$" else term_of(verb, verb)
            if isinstance(predicate, ox.NamedNode):
                conditions[place] = (predicate, terms[found[2]])
    if database is not None and len(conditions) > 1:
        best = list(conditions)[_rarest(database, list(conditions.values()))]
        lines.insert(min(conditions), lines.pop(best))
    return lines


def _rarest(database: ox.Store, conditions: list[tuple[ox.NamedNode, Term]]) -> int:
    """Count the matches of all side by side until one runs out, so in the time of the rarest."""
    scans = [database.quads_for_pattern(None, *pair, ox.DefaultGraph()) for pair in conditions]
    # A name or a header's fact stands for a whole document or layer, which is thousands of places.
    strides = [
        0.1 if p.value == GRAF + "name" or p.value.startswith(DCTERMS) else _STRIDE
        for p, _ in conditions
    ]
    taken = [0] * len(scans)
    for turn in range(1, _FREQUENT // _STRIDE):
        ended = []
        for place, (scan, stride) in enumerate(zip(scans, strides, strict=True)):
            due = int(turn * stride)
            taken[place] += len(list(islice(scan, due - taken[place])))
            if taken[place] < due:
                ended.append((taken[place] / stride, place))
        if ended:
            return min(ended)[1]
    return 0
