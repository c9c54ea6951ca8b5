"""Writing an answer in the SPARQL result formats and RDF syntaxes, row by row."""

import csv
import io
import json
import os
import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import IO
from xml.sax.saxutils import escape, quoteattr

import pyoxigraph as ox

from graf2rdf.problems import DataError, UsageError, near
from graf2rdf.rdf.names import XSD
from graf2rdf.rdf.parsing import PARSERS
from graf2rdf.rdf.syntaxes import NOT_XML
from graf2rdf.store.results import Cell, Result, value_of
from graf2rdf.store.sparql import PREFIXES

_EXTENSIONS = {
    **{f".{name}": name for name in ("csv", "tsv", "json", "xml", "jsonld", "trig")},
    ".srj": "json",
    ".srx": "xml",
    ".txt": "table",
    ".rdf": "rdfxml",
    ".ttl": "turtle",
    ".nt": "ntriples",
    ".nq": "nquads",
}

# A lone sign or a plain number is no formula, and these are common tokens.
_FORMULA = re.compile(r"(?!(?:[=+\-@]|[+\-][0-9]+(?:\.[0-9]+)?)\Z)(?:\s*[=+\-@]|[\t\r])")


def write_result(result: Result, stream: IO[bytes], format: str) -> None:
    """Raises UsageError if the format cannot hold an answer of this form."""
    check_format(format, result.form)
    if format in TABULAR:
        stream.writelines(piece.encode() for piece in TABULAR[format](result))
        return
    triples = (ox.Triple(*row) for row in result.terms)  # type: ignore[arg-type]
    if format == "rdfxml":
        text = ox.serialize(triples, None, PARSERS[format], prefixes=PREFIXES) or b""
        stream.write(_xml_safe(text.decode()).encode() + b"\n")
    else:
        ox.serialize(triples, stream, PARSERS[format], prefixes=PREFIXES)


def format_of(format: str, output: str) -> str:
    """The format that is named, else that which the output's name shows, else an empty string."""
    if output.lower().endswith(".gz"):
        raise UsageError("answers are not packed. Leave -o out, and pipe them to gzip.")
    if output and not format:
        format = _EXTENSIONS.get(os.path.splitext(output)[1].lower(), "")
        if not format:
            raise UsageError(f"the name {output} shows no format. Name one with --format.")
    return format


def check_format(format: str, form: str) -> None:
    if format in PARSERS and form != "graph":
        raise UsageError(f"{format} is for CONSTRUCT and DESCRIBE. {near('', list(TABULAR))}")
    if format not in TABULAR and format not in PARSERS:
        raise UsageError(
            f"{format!r} is no format of results. {near(format, [*TABULAR, *PARSERS])}"
        )


def _csv(result: Result, exact: bool = False) -> Iterator[str]:
    def cell(term: Cell) -> str:
        text = term.value if isinstance(term, ox.Literal) else value_of(term) or ""
        return f"{text}" if exact or not _FORMULA.match(f"{text}") else f"'{text}"

    buffer = io.StringIO()
    writer = csv.writer(buffer)
    writer.writerow(result.columns if exact else [cell(ox.Literal(c)) for c in result.columns])
    for row in result.terms:
        writer.writerow(map(cell, row))
        if buffer.tell() > 8192:
            yield buffer.getvalue()
            buffer.seek(0)
            buffer.truncate()
    yield buffer.getvalue()


def _tsv(result: Result) -> Iterator[str]:
    yield "\t".join("?" + column for column in result.columns) + "\n"
    for row in result.terms:
        yield "\t".join(map(_tsv_cell, row)) + "\n"


def _tsv_cell(term: Cell) -> str:
    if not isinstance(term, ox.Literal):
        return "" if term is None else f"<<( {term} )>>" if type(term) is ox.Triple else str(term)
    text = term.value
    if term.datatype.value == XSD + "integer" and re.fullmatch("-?[0-9]+", text):
        return text
    if _FORMULA.match(text) and text[0] in "=+-@ ":
        # A spreadsheet takes the quotes off. To a SPARQL client, the escape is the character.
        return f'"\\u{ord(text[0]):04X}{str(term)[2:]}'
    return str(term)


def _described(term: Cell) -> dict[str, str]:
    if isinstance(term, ox.NamedNode | ox.BlankNode):
        return {"type": "uri" if isinstance(term, ox.NamedNode) else "bnode", "value": term.value}
    if not isinstance(term, ox.Literal):
        raise DataError("the answer holds a triple as a term", remedy="Write it as tsv.")
    said = {"type": "literal", "value": term.value}
    if term.language:
        said["xml:lang"] = term.language
    elif term.datatype.value != XSD + "string":
        said["datatype"] = term.datatype.value
    return said


def _bindings(result: Result) -> Iterator[dict[str, dict[str, str]]]:
    for row in result.terms:
        pairs = zip(result.columns, row, strict=True)
        yield {name: _described(term) for name, term in pairs if term is not None}


def _truth(result: Result) -> str:
    ((answer,),) = result
    return json.dumps(answer)


def _json(result: Result) -> Iterator[str]:
    if result.form == "ask":
        yield f'{{"head": {{}}, "boolean": {_truth(result)}}}\n'
        return
    dumps, between = json.JSONEncoder(ensure_ascii=False).encode, "\n"
    yield f'{{"head": {{"vars": {dumps(result.columns)}}}, "results": {{"bindings": ['
    for binding in _bindings(result):
        yield between + dumps(binding)
        between = ",\n"
    yield "\n]}}\n"


def _xml(result: Result) -> Iterator[str]:
    yield '<?xml version="1.0"?>\n<sparql xmlns="http://www.w3.org/2005/sparql-results#">\n'
    if result.form == "ask":
        yield f"<head/><boolean>{_truth(result)}</boolean>\n</sparql>\n"
        return
    variables = "".join(f"<variable name={quoteattr(name)}/>" for name in result.columns)
    yield f"<head>{variables}</head>\n<results>\n"
    for binding in _bindings(result):
        cells = []
        for name, said in binding.items():
            tag, text = said.pop("type"), _xml_safe(escape(said.pop("value")))
            more = "".join(f" {key}={quoteattr(value)}" for key, value in said.items())
            cells.append(f"<binding name={quoteattr(name)}><{tag}{more}>{text}</{tag}></binding>")
        yield f"<result>{''.join(cells)}</result>\n"
    yield "</results>\n</sparql>\n"


def _xml_safe(text: str) -> str:
    if found := NOT_XML.search(text):
        cause = f"XML cannot hold the character U+{ord(found[0]):04X}, which is in the answer"
        raise DataError(cause, remedy="Choose another format.")
    return text.replace("\r", "&#13;")


TABULAR: dict[str, Callable[[Result], Iterator[str]]] = {
    "csv": _csv,
    "csv-exact": partial(_csv, exact=True),
    "tsv": _tsv,
    "json": _json,
    "xml": _xml,
}
