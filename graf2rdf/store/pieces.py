"""The work on one document of a load: telling whether it changed, and writing its triples."""

import hashlib
import os
import re
import tempfile
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from graf2rdf.corpus.units import Unit
from graf2rdf.formats.base import Context
from graf2rdf.formats.options import Options
from graf2rdf.rdf.names import DEFAULT_BASE, GRAF, RDF, document_iri, encode
from graf2rdf.rdf.schemes import built_in_files
from graf2rdf.rdf.spool import Batch
from graf2rdf.rdf.syntaxes import SYNTAXES


@dataclass(frozen=True, slots=True)
class Piece:
    """A document as a Turtle file, under `base`."""

    name: str
    base: str
    file: Path

    @property
    def iri(self) -> str:
        return document_iri(self.base, self.name)


def render(scratch: Path, base: str, unit: Unit, context: Context) -> Piece:
    """`base` is for a document that has none from the options or from its own RDF."""
    document, turtle = unit.read(context), SYNTAXES["turtle"]
    base = context.options.base or document.base or base or DEFAULT_BASE
    descriptor, file = tempfile.mkstemp(dir=scratch)
    with open(descriptor, "w", encoding="utf-8", newline="") as stream:
        stream.write(turtle.head)
        stream.writelines(turtle.pieces(document, base, context.scheme))
    return Piece(document.name, base, Path(file))


def render_as_given(scratch: Path, base: str, unit: Unit, context: Context) -> Piece:
    """Like `render`, but a document from one RDF file keeps the triples that it has there."""
    options, batch = context.options, unit.parts[0].detail
    is_reshaped = unit.parts[1:] or options.layers or options.text or options.schemes
    if isinstance(batch, Batch) and batch.names == (unit.name,) and not is_reshaped:
        triples = batch.ntriples()
        ending = re.escape(f"{encode(unit.name)}> <{RDF}type> <{GRAF}Document>".encode())
        found = re.search(rb"(?m)^<([^>]*[/:])" + ending, triples)
        if found and options.base in ("", found[1].decode()):
            with tempfile.NamedTemporaryFile(dir=scratch, delete=False) as file:
                file.write(triples)
            return Piece(unit.name, found[1].decode(), Path(file.name))
    return render(scratch, base, unit, context)


def fingerprints(units: list[Unit], options: Options) -> dict[str, str]:
    """For each document, a digest of its files' content, the options, and the mapping itself."""
    digest = cache(_digest)  # one RDF file may hold all documents
    chosen = replace(options, text="", schemes=(), settings={}, base="")
    shared = [_mapping(), chosen, sorted(options.settings.items())]
    shared += [digest(Path(file)) for file in (*options.schemes, options.text) if file]
    found = {}
    for unit in units:
        files = [
            (part.format, part.name, source.name, digest(source.path))
            for part in unit.parts
            for source in (part.source, *part.companions)
        ]
        found[unit.name] = hashlib.sha256(ascii((shared, files)).encode()).hexdigest()[:32]
    return found


@cache
def _mapping() -> list[str]:
    """The code and schemes that make triples. A checkout changes without a new version number."""
    package = Path(__file__).parents[1]
    code = [file for part in ("model", "rdf", "formats") for file in (package / part).rglob("*.py")]
    return [_digest(file) for file in (*sorted(code), *built_in_files())]


def _digest(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except FileNotFoundError:
        return "absent"
    except OSError:
        return os.urandom(16).hex()  # counts as changed, so that its reader reports it
