"""The answer to a query."""

from collections import namedtuple
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, cast

import pyoxigraph as ox

from graf2rdf.problems import DataError, UsageError
from graf2rdf.rdf.names import XSD
from graf2rdf.store.sparql import Form

Cell = ox.NamedNode | ox.BlankNode | ox.Literal | ox.Triple | None
Row = tuple[Cell, ...]
Answer = ox.QuerySolutions | ox.QueryBoolean | ox.QueryTriples

_NUMBERS: dict[str, type] = {
    **dict.fromkeys((XSD + name for name in ("integer", "int", "long", "nonNegativeInteger")), int),
    **dict.fromkeys((XSD + name for name in ("decimal", "double", "float")), float),
}


class QueryTimeout(DataError):  # noqa: N818
    """A query took longer than it was given. The rows so far are not the whole answer."""

    @classmethod
    def after(cls, seconds: float, what: str = "query") -> "QueryTimeout":
        remedy = "Narrow it, or allow more with --timeout."
        return cls(f"the {what} was stopped after {seconds:g} s, unfinished", remedy=remedy)


def check_timeout(seconds: float | None) -> float | None:
    """None stands for any time too long for a timer."""
    if seconds is not None and not seconds > 0:
        raise UsageError(f"a timeout is a number of seconds above 0, not {seconds}")
    return seconds if seconds is not None and seconds < 1e8 else None


@dataclass(frozen=True, slots=True)
class Result:
    """Rows that arrive as they are asked for, once. `pandas.DataFrame(result)` takes them.

    Iterating gives named tuples of Python values: numbers and booleans as such, all else as
    strings, None where unbound. `terms` gives the same rows as pyoxigraph terms instead.
    ASK has the one column `answer`; CONSTRUCT and DESCRIBE have subject, predicate and object.
    """

    form: Form
    columns: tuple[str, ...]
    terms: Iterator[Row]

    @classmethod
    def of(cls, answer: Answer | Iterator[ox.Quad]) -> "Result":
        if isinstance(answer, ox.QueryBoolean):
            return cls("ask", ("answer",), iter([(ox.Literal(bool(answer)),)]))
        if isinstance(answer, ox.QuerySolutions):
            return cls("select", tuple(v.value for v in answer.variables), map(tuple, answer))
        triples = ((t.subject, t.predicate, t.object) for t in answer)
        return cls("graph", ("subject", "predicate", "object"), triples)

    @classmethod
    def of_values(cls, columns: Sequence[str], rows: Iterable[Iterable[Any]]) -> "Result":
        """Any table of strings, numbers and None, so that it can be written like an answer."""
        terms = (tuple(None if v is None else ox.Literal(v) for v in row) for row in rows)
        return cls("select", tuple(columns), terms)

    @classmethod
    def started(cls, steps: Iterator["Result | Row"]) -> "Result":
        """From a generator that yields a result and then its rows, holding what they need."""
        head = cast(Result, next(steps))
        return cls(head.form, head.columns, cast(Iterator[Row], steps))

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
