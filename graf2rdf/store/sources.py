"""Loading and querying, wherever the store is."""

import tempfile
from collections.abc import Iterable, Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from pathlib import Path
from typing import Unpack

from graf2rdf.corpus.conversion import Inputs, Raising
from graf2rdf.corpus.discovery import open_corpus
from graf2rdf.corpus.running import Listener, Summary
from graf2rdf.formats.options import Keywords, Options, PathName, as_paths
from graf2rdf.formats.store import CATALOGUE
from graf2rdf.problems import DataError
from graf2rdf.store.embedded import Store
from graf2rdf.store.loading import load_folder


def load(
    inputs: Inputs,
    store: PathName,
    *,
    remove: Iterable[str] = (),
    jobs: int | Executor = 1,
    listener: Listener | None = None,
    **options: Unpack[Keywords],
) -> Summary:
    with open_corpus(inputs, Options.of(**options), skip=[Path(store)]) as corpus:
        return load_folder(corpus, Path(store), set(remove), jobs, listener)


@contextmanager
def open_source(
    source: Inputs,
    *,
    jobs: int | Executor = 1,
    listener: Listener | None = None,
    **options: Unpack[Keywords],
) -> Iterator[Store]:
    paths = as_paths(source)
    if len(paths) == 1 and Path(paths[0], CATALOGUE).exists():
        yield Store(paths[0])
        return
    with tempfile.TemporaryDirectory(prefix="graf2rdf-") as folder:
        if not load(paths, folder, jobs=jobs, listener=listener or Raising(), **options).documents:
            raise DataError("no document could be read, so there is nothing to query")
        yield Store(folder)
