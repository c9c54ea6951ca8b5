"""UIMA and GATE: time and memory against the size of a document, and reading against the peers."""

from pathlib import Path

import graf2rdf
from benchmarks.documents import repeated
from benchmarks.harness import Bench, Cost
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
    for times in (0, 1, TIMES):
        document = repeated(usual, times)
        document.name = "usual"
        graf2rdf.write(document, folder / f"graf{times}", "graf")
    for format in ("xmi", "gate", "bdocjs"):
        for what, source, target, to in (
            (f"GrAF to {format}", "graf", format, format),
            (f"{format} to GrAF", format, "back", "graf"),
        ):
            # The document repeated no times shows the cost of starting up.
            empty, one, many = (
                _least(
                    bench,
                    2 if n == TIMES else 3,
                    folder / f"{source}{n}",
                    folder / f"{target}{n}",
                    to,
                )
                for n in (0, 1, TIMES)
            )
            for measure, name in (("cpu_seconds", "processor time"), ("megabytes", "memory")):
                start, small, large = (getattr(cost, measure) for cost in (empty, one, many))
                growth = (large - start) / (small - start)
                bench.report(f"{what}, {TIMES} times the size: {name}", growth, "x", at_most=LINEAR)
    for format, (peer, script) in _PEERS.items():
        path = folder / f"{format}{TIMES}"
        ours, theirs = (bench.python("-c", code, path).cpu_seconds for code in (_READ, script))
        bench.report(
            f"reading {format} into the graph, against loading it in {peer}", ours / theirs, "x"
        )


def _least(bench: Bench, runs: int, source: Path, target: Path, to: str) -> Cost:
    costs = [
        bench.graf2rdf("convert", source, "--to", to, "-o", target, "--jobs", 1)
        for _ in range(runs)
    ]
    return min(costs, key=lambda cost: cost.cpu_seconds)


def _usual_document(masc: Path) -> Document:
    trees = sorted(masc.rglob("*-ptb.xml"), key=lambda path: (path.stat().st_size, path.name))
    median = trees[len(trees) // 2]
    header = median.with_name(median.name.removesuffix("-ptb.xml") + ".hdr")
    (document,) = graf2rdf.read(header, listener=graf2rdf.Listener())
    return document
