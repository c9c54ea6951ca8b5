"""Plain text: a document without layers, or the primary text of other files of its stem."""

from graf2rdf.formats.base import Context, FileWriter, Format, Part, Probe, Reader, Stage
from graf2rdf.model import Document


def could_be_text(probe: Probe) -> bool:
    """Whether a file that no format recognises may be a primary text."""
    extension = probe.source.extension
    return extension in (".txt", ".text", ".raw") or (not extension and "\0" not in probe.head)


def _read(part: Part, context: Context) -> Document:
    return Document(part.name, context.read_text(part.source))


def _write(document: Document, context: Context) -> list[str]:
    if document.layers:
        context.note(f"plain text leaves out the layers of {document.name}")
    return [document.text or ""]


FORMATS = [
    Format(
        "text",
        "The primary text alone",
        (".txt",),
        # Any file is text, so discovery decides which unclaimed files count as such.
        Reader(lambda probe: False, _read, Stage.PLAIN_TEXT),
        FileWriter(_write),
    )
]
