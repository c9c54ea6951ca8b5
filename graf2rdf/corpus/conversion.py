"""Reading, writing and converting documents."""

import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import Unpack

from graf2rdf.corpus.discovery import open_corpus
from graf2rdf.corpus.output import Renderer, Target, deliver
from graf2rdf.corpus.running import Jobs, Listener, Run, Summary, shared_folder
from graf2rdf.corpus.units import Unit
from graf2rdf.formats.base import Context
from graf2rdf.formats.options import Keywords, Options, PathName
from graf2rdf.model import Document, DocumentGraph, Scheme
from graf2rdf.problems import DataError, DataWarning, Problem
from graf2rdf.rdf.schemes import load_scheme

Inputs = PathName | Iterable[PathName]
Change = Callable[[Document, Context], Document]
"""Makes the document to write from the one read. For more than one job it must pickle."""


class Raising(Listener):
    """For the Python API: an error is raised, and a warning goes through `warnings`."""

    def problem(self, problem: Problem) -> None:
        if problem.severity == "error":
            raise DataError(problem.cause, problem.file, problem.line, problem.remedy)
        if problem.severity == "warning":
            warnings.warn(str(problem), DataWarning, stacklevel=2)


def read(
    inputs: Inputs, *, listener: Listener | None = None, **options: Unpack[Keywords]
) -> Iterator[Document]:
    """The documents in files, folders and archives, by name, each read when it is asked for.

    Raises DataError at the first error and issues a DataWarning for each warning. With a
    `listener`, all problems go there instead, and documents that fail are skipped.
    """
    with open_corpus(inputs, Options.of(**options)) as corpus:
        for _, document in Run(corpus, listener or Raising()).results(Unit.read):
            yield document


def write(
    documents: Document | Iterable[Document],
    output: PathName,
    to: str = "",
    **options: Unpack[Keywords],
) -> None:
    """Write documents in the format `to`, or in the one that the extension of `output` shows.

    Raises DataError if one cannot be written; an existing output then stays as it was.
    """
    context, listener = Context(Options.of(**options)), Raising()
    total = 1 if isinstance(documents, Document) else 2
    if isinstance(documents, list | tuple):
        total = len(documents)

    def rendered(render: Renderer) -> Iterator[Path]:
        for document in [documents] if isinstance(documents, Document) else documents:
            try:
                folder = render(document, context)
            except UnicodeEncodeError as error:
                raise DataError.of_surrogate(error, document.name) from None
            while context.problems:
                listener.problem(context.problems.pop(0))
            yield folder

    deliver(Target.of(output, to), total, rendered, listener.problem)


def convert(
    inputs: Inputs,
    output: PathName | None = None,
    to: str = "",
    *,
    jobs: Jobs = 1,
    listener: Listener | None = None,
    **options: Unpack[Keywords],
) -> Summary:
    """Convert all documents in the inputs, one at a time. Without `output`, print them.

    A document that fails is in the summary's problems, and the others go on. `jobs` is a
    number of processes (0 for all cores), an executor or a cluster; the bytes written do not
    depend on it. Raises DataError only if the output cannot be written.
    """
    return rewrite(None, inputs, Target.of(output, to), Options.of(**options), jobs, listener)


def rewrite(
    change: Change | None,
    inputs: Inputs,
    target: Target,
    options: Options,
    jobs: Jobs,
    listener: Listener | None,
) -> Summary:
    """`convert`, with a change to each document on the way."""
    shared = shared_folder(jobs)
    with open_corpus(inputs, options, [target.path] if target.path else [], shared) as corpus:
        run = Run(corpus, listener)
        totals: Counter[str] = Counter()
        layers: set[str] = set()

        def rendered(render: Renderer) -> Iterator[Path]:
            for _, (folder, counts, names) in run.results(partial(_convert, change, render), jobs):
                totals.update(counts)
                layers.update(names)
                yield folder

        deliver(target, len(corpus.units), rendered, run.give_up, shared)
        run.summary.counts = dict(totals)
        if run.summary.documents:
            for name in sorted(set(options.layers) - layers):
                run.report(Problem("error", f"no document has the layer {name}"))
        return run.summary


def walk(document: Document, scheme: Scheme | None = None) -> DocumentGraph:
    """The document as a graph to walk: children, parents, spans, text and token order."""
    return DocumentGraph(document, scheme or load_scheme())


def _convert(
    change: Change | None, render: Renderer, unit: Unit, context: Context
) -> tuple[Path, dict[str, int], list[str]]:
    document = unit.read(context)
    names = list(document.layers)
    if change:
        document = change(document, context)
    return render(document, context), _count(document), names


def _count(document: Document) -> dict[str, int]:
    layers = document.layers.values()
    annotations = [a for layer in layers for owner in layer.annotated() for a in owner.annotations]
    return {
        "layers": len(layers),
        "regions": sum(len(layer.regions) for layer in layers),
        "nodes": sum(len(layer.nodes) for layer in layers),
        "edges": sum(len(layer.edges) for layer in layers),
        "annotations": len(annotations),
        "features": sum([len(s.features) for a in annotations for s in a.structures]),
    }
