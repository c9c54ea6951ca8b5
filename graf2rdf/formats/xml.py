"""Reading XML without entities or the network, and writing text into it."""

import re
from typing import TypeAlias

from lxml import etree

from graf2rdf.formats.decoding import codec, decode, evident
from graf2rdf.problems import DataError

XmlElement: TypeAlias = etree._Element

_DECLARATION = re.compile(r"\s*<\?xml\s[^>]*\?>")
_ENCODING = re.compile(rb"""\s*<\?xml\s[^>]*encoding\s*=\s*["']([^"']*)""")
_PROLOG = re.compile(rb"(?:\s+|<\?.*?\?>|<!--.*?-->)*+<!DOCTYPE[^\[>]*\[", re.DOTALL)
_SPECIAL = re.compile('[&<>"\t\n\r]')
_REFERENCES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"}


def xml_text(data: bytes, file: str, encoding: str = "") -> str:
    """An XML file as text, without its declaration and with its lines where they were."""
    declared = _ENCODING.match(data)
    text = decode(data, file, encoding, declared[1].decode("latin-1") if declared else "")
    found = _DECLARATION.match(text)
    return "\n" * found[0].count("\n") + text[found.end() :] if found else text


def parse_xml(data: bytes, file: str, encoding: str = "", *, data_only: bool = False) -> XmlElement:
    """The root element. Raises DataError with the line where the file is not well-formed.

    `data_only` drops comments and the white space between elements, which is faster.
    """
    declared = _ENCODING.match(data)
    is_utf8 = not declared or codec(declared[1].decode("latin-1")) == "utf-8"
    if not (is_utf8 and data.startswith(b"<") and data.isascii() and not evident(data)):
        data = xml_text(data, file, encoding).encode()
    doctype = _PROLOG.match(data)
    if doctype and (place := data.find(b"<!ENTITY", doctype.end())) >= 0:
        raise DataError(
            "declares an entity, and entities are never expanded",
            file,
            data.count(b"\n", 0, place) + 1,
            "Write its value out and remove the declaration.",
        )
    parser = etree.XMLParser(
        encoding="utf-8",
        resolve_entities=False,
        no_network=True,
        load_dtd=False,
        collect_ids=False,  # real ids repeat, and some are no XML names
        huge_tree=True,  # a whole text may stand in one attribute
        remove_blank_text=data_only,
        remove_comments=data_only,
    )
    try:
        root = etree.fromstring(data, parser)
    except etree.XMLSyntaxError as error:
        cause = re.sub(r", line \d+, column \d+.*", "", str(error.msg), flags=re.DOTALL).strip()
        line = error.lineno or 1
        cut_off = line >= data.rstrip().count(b"\n") + 1 and not data.rstrip().endswith(b">")
        cut_off = cut_off or "Premature end" in cause
        remedy = "It looks cut off: fetch it again." if cut_off else "Repair the XML at that line."
        raise DataError(f"is not well-formed XML: {cause}", file, line, remedy) from None
    for entry in parser.error_log:
        if "ENTITY" in entry.type_name:  # with an outside DTD, the parser lets this pass
            raise DataError(entry.message, file, entry.line, "Write the character itself.")
    return root


def local_name(name: object) -> str:
    """A tag or attribute name without its namespace; empty for a comment or instruction."""
    return name.rpartition("}")[2] if isinstance(name, str) else ""


def quoted(text: str) -> str:
    """Text as it must be written in a double-quoted attribute or an element to read the same."""
    return _SPECIAL.sub(lambda m: _REFERENCES.get(m[0]) or f"&#{ord(m[0])};", text)
