"""UIMA and GATE: time and memory against the size of a document, and reading against the peers."""

import gc
import time
import timeit
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path

import graf2rdf
from benchmarks.documents import repeated
from benchmarks.harness import Bench
from graf2rdf import Document

TIMES = 10
LINEAR = 1.5 * TIMES
"""Quadratic growth would be a hundredfold."""

_PEERS = {
    "xmi": (
        "cassis",
        "import cassis, pathlib, sys; folder = pathlib.Path(sys.argv[1]);"
        "types = cassis.load_typesystem(folder / 'usual.typesystem.xml');"
        "cassis.load_cas_from_xmi(folder / 'usual.xmi', types, trusted=True)",
    ),
    "gate": (
        "gatenlp",
        "import gatenlp, sys; gatenlp.Document.load(sys.argv[1], fmt='gatexml')",
    ),
}
_READ = "import graf2rdf, sys; list(graf2rdf.read(sys.argv[1]))"


def run(bench: Bench) -> None:
    usual = _usual_document(bench.corpora / "masc-3.0.0")
    nodes = sum(len(layer.nodes) for layer in usual.layers.values())
    bench.report(f"nodes of the median MASC document with a tree, {usual.name}", nodes, "")
    folder = bench.scratch / "uima-gate"
    documents = {times: repeated(usual, times) for times in (1, TIMES)}
    for document in documents.values():
        document.name = "usual"
    for format in ("xmi", "gate", "bdocjs"):
        paths = {times: folder / f"{format}{times}" for times in documents}
        steps = {
            "writing": [partial(graf2rdf.write, documents[n], paths[n], format) for n in documents],
            "reading": [partial(_read, paths[n]) for n in documents],
        }
        for verb, (small, large) in steps.items():
            for name, measure in (("processor time", _seconds), ("Python's memory", _peak)):
                what = f"{verb} {format} at {TIMES} times the size: {name}"
                bench.report(what, measure(large) / measure(small), "x", at_most=LINEAR)
    for format, (peer, script) in _PEERS.items():
        path = folder / f"{format}{TIMES}"
        ours, theirs = (bench.python("-c", code, path).cpu_seconds for code in (_READ, script))
        bench.report(
            f"reading {format} into the graph, against loading it in {peer}", ours / theirs, "x"
        )


def _read(path: Path) -> None:
    list(graf2rdf.read(path))


def _seconds(step: Callable[[], None]) -> float:
    """Measured in this process, since starting another costs more than the usual document."""
    return min(timeit.repeat(step, timer=time.process_time, number=1, repeat=3, setup=gc.enable))


def _peak(step: Callable[[], None]) -> int:
    tracemalloc.start()
    try:
        step()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def _usual_document(masc: Path) -> Document:
    trees = sorted(masc.rglob("*-ptb.xml"), key=lambda path: (path.stat().st_size, path.name))
    median = trees[len(trees) // 2]
    header = median.with_name(median.name.removesuffix("-ptb.xml") + ".hdr")
    (document,) = graf2rdf.read(header, listener=graf2rdf.Listener())
    return document
