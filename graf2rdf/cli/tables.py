"""Rows on standard output or in a file: an aligned table, or any format of results."""

import sys
from collections.abc import Iterator
from contextlib import nullcontext
from itertools import chain, islice
from pathlib import Path

import pyoxigraph as ox
from wcwidth import wcswidth

from graf2rdf.cli.console import printable
from graf2rdf.corpus.files import replacing
from graf2rdf.store.output import write_result
from graf2rdf.store.results import Cell, Result, value_of
from graf2rdf.store.sparql import PREFIXES

_SAMPLE = 200  # rows that set the widths; the rest are printed as they come
_WIDEST = 50


def print_result(result: Result, format: str, output: str = "", base: str = "") -> None:
    """In a table, IRIs are shortened by `base` and the prefixes, and on a terminal, long cells."""
    sys.stdout.flush()
    with replacing(Path(output)) if output else nullcontext(sys.stdout.buffer) as stream:
        if format == "table":
            stream.writelines(line.encode() for line in _table(result, base, stream.isatty()))
        else:
            write_result(result, stream, format)
        stream.flush()


def _table(result: Result, base: str, cut: bool) -> Iterator[str]:
    sample = list(islice(result.terms, _SAMPLE))
    to_right = [
        name == "left" or any(type(value_of(row[place])) in (int, float) for row in sample)
        for place, name in enumerate(result.columns)
    ]
    rows = ([_shown(cell, base) for cell in row] for row in chain(sample, result.terms))
    if cut and len(result.columns) > 1:
        rows = (list(map(_shortened, row, to_right)) for row in rows)
    first = [list(map(printable, result.columns)), *islice(rows, len(sample))]
    widths = [max(map(wcswidth, column)) for column in zip(*first, strict=True)]
    for row in chain(first[:1], [["-" * width for width in widths]], first[1:], rows):
        cells = []
        for text, width, right in zip(row, widths, to_right, strict=True):
            room = " " * (width - wcswidth(text))
            cells.append(room + text if right else text + room)
        yield "  ".join(cells).rstrip() + "\n"


def _shown(cell: Cell, base: str) -> str:
    if not isinstance(cell, ox.NamedNode):
        return printable(cell.value if isinstance(cell, ox.Literal) else str(cell or ""))
    for short, long in (*((prefix + ":", iri) for prefix, iri in PREFIXES.items()), ("", base)):
        if long and cell.value.startswith(long) and cell.value != long:
            return printable(short + cell.value[len(long) :])
    return printable(cell.value)


def _shortened(text: str, keep_end: bool) -> str:
    if len(text) <= _WIDEST:
        return text
    return "…" + text[1 - _WIDEST :] if keep_end else text[: _WIDEST - 1] + "…"
