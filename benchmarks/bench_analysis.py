"""Frequent subgraphs of the MASC PropBank set; stats on MASC; drawing."""

import json
import shutil

import graf2rdf
from benchmarks.documents import repeated
from graf2rdf.analysis.mining import mine
from graf2rdf.analysis.patterns import labelled
from tests.support.subgraphs import brute_force


def run(bench):
    _mining(bench)
    _counting(bench)


def _mining(bench):
    whole, folder = bench.corpora / "formats" / "masc-propbank", bench.scratch / "propbank"
    folder.mkdir()
    stems = sorted(path.stem for path in whole.rglob("*.prop"))[:: bench.every]
    for path in whole.rglob("*.*"):
        if path.stem in stems:
            shutil.copy(path, folder)
    reading = bench.graf2rdf(
        "analyze", "frequent", folder, "--layers", "pb", "--max-size", 2, "-j1"
    )
    bench.report(f"read {len(stems)} PropBank documents and mine pairs", reading.cpu_seconds, "s")
    support = max(2, 100 // bench.every)
    arguments = "--layers", "pb", "--min-support", support, "--max-size", 6, "--format", "json"
    cost = bench.graf2rdf("analyze", "frequent", folder, *arguments, "-j1")
    bench.report(f"read and mine, support {support}, up to 6 nodes", cost.cpu_seconds, "s")
    bench.report("  patterns", len(json.loads(cost.output)["frequent"]), "")
    bench.report("  peak memory", cost.megabytes, "MB")

    (document,) = graf2rdf.read(sorted(whole.rglob("wsj_2465.*")), listener=graf2rdf.Listener())
    graph = labelled(["pb"], 1, (), graf2rdf.walk(document))
    ours = bench.best_of(3, lambda: list(mine(graph.labels, graph.arrows, 5, 5, 1)))
    theirs = bench.best_of(1, lambda: brute_force(graph.labels, graph.arrows, 5, 5))
    bench.report("mining wsj_2465: times as fast as brute force", theirs / ours, "x", at_least=10)


def _counting(bench):
    cost = bench.graf2rdf("stats", bench.masc, "-j1")
    bench.report("stats on MASC", cost.cpu_seconds, "s")
    bench.report("  peak memory", cost.megabytes, "MB")

    (document,) = graf2rdf.read(next((bench.corpora / "masc-3.0.0").rglob("wsj_2465.hdr")))
    seconds = bench.best_of(3, lambda: graf2rdf.draw(document, sentence=1).render("svg"))
    bench.report("draw a sentence of wsj_2465 with all 14 layers", seconds, "s")
    larger = repeated(document, 10)
    for name, work in (
        ("stats", graf2rdf.stats),
        ("compare", lambda one: graf2rdf.compare(one, "penn", "ptbtok")),
        ("DOT", lambda one: graf2rdf.write(one, bench.scratch / "whole.dot")),
    ):
        small, large = (bench.best_of(2, lambda d=d, w=work: w(d)) for d in (document, larger))
        bench.report(f"{name}: time for ten times the document", large / small, "x", at_most=20)
