"""MASC to Turtle, beside a bare lxml parse and graf-python's reading of the same files."""

from benchmarks.harness import Bench

LXML = """
import pathlib, sys
from lxml import etree
parser = etree.XMLParser(collect_ids=False)  # faster, and one header repeats an id
for path in pathlib.Path(sys.argv[1]).rglob("*"):
    if path.suffix in (".xml", ".hdr"):
        etree.parse(path, parser)
"""
GRAF_PYTHON = """
import pathlib, sys
import graf
for path in pathlib.Path(sys.argv[1]).rglob("*.hdr"):
    try:
        graf.GraphParser().parse(str(path))
    except KeyError:
        if path.stem != "wsj_0169":  # its dangling link
            raise
"""


def run(bench: Bench) -> None:
    output = bench.scratch / "masc.ttl"
    bare = min(bench.python("-c", LXML, bench.masc).seconds for _ in range(2))
    peer = bench.python("-c", GRAF_PYTHON, bench.masc)
    costs = []
    for jobs in (1, 2):
        costs.append(bench.graf2rdf("convert", bench.masc, "-o", output, "--jobs", jobs))
        size = output.stat().st_size
        output.unlink()
    one, two = costs
    bench.report("bare lxml parse", bare, "s")
    bench.report("graf-python, reading only", peer.seconds, "s")
    bench.report("convert, one job", one.seconds, "s")
    bench.report("convert, two jobs", two.seconds, "s")
    bench.report("Turtle written", size / 1e6, "MB")
    bench.report("one job / bare parse", one.seconds / bare, "x", at_most=6)
    bench.report("graf-python / one job", peer.seconds / one.seconds, "x", at_least=2)
    bench.report("one job / two jobs", one.seconds / two.seconds, "x", at_least=1.7)
    bench.report("largest process", max(one.megabytes, two.megabytes), "MB", at_most=600)
