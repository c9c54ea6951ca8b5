"""The answer to a query."""

from collections import namedtuple
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import pyoxigraph as ox

from graf2rdf.rdf.names import XSD
from graf2rdf.store.sparql import Form

Cell = ox.NamedNode | ox.BlankNode | ox.Literal | ox.Triple | None
Answer = ox.QuerySolutions | ox.QueryBoolean | ox.QueryTriples

_NUMBERS: dict[str, type] = {
    **dict.fromkeys((XSD + name for name in ("integer", "int", "long", "nonNegativeInteger")), int),
    **dict.fromkeys((XSD + name for name in ("decimal", "double", "float")), float),
}


@dataclass(frozen=True, slots=True)
class Result:
    """Rows that arrive as they are asked for, once. `pandas.DataFrame(result)` takes them.

    Iterating gives named tuples of Python values: numbers and booleans as such, all else as
    strings, None where unbound. `terms` gives the same rows as pyoxigraph terms instead.
    ASK has the one column `answer`; CONSTRUCT and DESCRIBE have subject, predicate and object.
    """

    form: Form
    columns: tuple[str, ...]
    terms: Iterator[tuple[Cell, ...]]

    @classmethod
    def of(cls, answer: Answer | Iterator[ox.Quad]) -> "Result":
        if isinstance(answer, ox.QueryBoolean):
            return cls("ask", ("answer",), iter([(ox.Literal(bool(answer)),)]))
        if isinstance(answer, ox.QuerySolutions):
            return cls("select", tuple(v.value for v in answer.variables), map(tuple, answer))
        triples = ((t.subject, t.predicate, t.object) for t in answer)
        return cls("graph", ("subject", "predicate", "object"), triples)

    def __iter__(self) -> Iterator[Any]:
        row = namedtuple("row", self.columns, rename=True)  # type: ignore[misc]
        return (row._make(map(value_of, cells)) for cells in self.terms)


def value_of(cell: Cell) -> object:
    if isinstance(cell, ox.NamedNode):
        return cell.value
    if not isinstance(cell, ox.Literal):
        return None if cell is None else str(cell)
    datatype = cell.datatype.value
    if datatype in _NUMBERS:
        with suppress(ValueError):
            return _NUMBERS[datatype](cell.value)
    return cell.value in ("true", "1") if datatype == XSD + "boolean" else cell.value
