"""The formats. A module here that defines `FORMATS` is in the table; nothing else lists it."""

import pkgutil
from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING

from graf2rdf.problems import UsageError, near

if TYPE_CHECKING:
    from graf2rdf.formats.base import Format, Reader


@cache
def table() -> "dict[str, Format]":
    """All formats by name."""
    modules = (import_module(f"{__name__}.{m.name}") for m in pkgutil.iter_modules(__path__))
    formats = (format for module in modules for format in getattr(module, "FORMATS", ()))
    return {format.name: format for format in sorted(formats, key=lambda format: format.name)}


def reader_of(name: str) -> "Reader":
    """Raises UsageError if no format of that name can be read."""
    readers = {format.name: format.reader for format in table().values() if format.reader}
    if name not in readers:
        raise UsageError(f"{name!r} is no format that can be read. {near(name, list(readers))}")
    return readers[name]
