"""Reading an embedded store."""

import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from graf2rdf.formats.base import Context
from graf2rdf.formats.options import PathName
from graf2rdf.formats.store import Catalogue, Snapshot
from graf2rdf.model import Document
from graf2rdf.problems import DataWarning
from graf2rdf.store.library import prepare
from graf2rdf.store.results import Result

if TYPE_CHECKING:
    pass


class Store:
    """A store on disk, as it was when opened or last refreshed. Loads do not disturb it.

    Raises DataError if the folder is no store, or one of a later format.
    """

    def __init__(self, path: PathName) -> None:
        self.path = Path(path).absolute()
        self.snapshot = Snapshot(self.path)

    @property
    def base(self) -> str:
        return self.snapshot.catalogue.base

    def refresh(self) -> bool:
        """Move on to what the latest load left, and say whether that is a change."""
        if Catalogue.read(self.path) == self.snapshot.catalogue:
            return False
        self.snapshot = Snapshot(self.path)
        return True

    def documents(self) -> dict[str, str]:
        """The IRI of each document, by name."""
        return {name: e.iri for name, e in sorted(self.snapshot.catalogue.documents.items())}

    def document(self, name: str) -> Document:
        """Raises DataError if there is none of that name."""
        context = Context()
        document = self.snapshot.document(name, context)
        for problem in context.problems:
            warnings.warn(str(problem), DataWarning, stacklevel=2)
        return document

    def query(
        self,
        query: PathName,
        parameters: Mapping[str, object] | None = None,
        *,
        timeout: float | None = None,
    ) -> Result:
        """Run a lookup by its name, SPARQL text, or the file at a `Path`. Raises QueryError."""
        snapshot = self.snapshot
        return Result.of(snapshot.oxigraph.query(prepare(query, parameters)))
