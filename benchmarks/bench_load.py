"""Loading MASC beside Oxigraph's bare bulk load of the same triples."""

import shutil

from benchmarks.harness import Bench

_BARE_LOAD = """
import sys, time, pyoxigraph
store = pyoxigraph.Store(sys.argv[1])
store.bulk_load(path=sys.argv[2])
loaded = time.perf_counter()
store.optimize()
print(time.perf_counter() - loaded)
"""


def run(bench: Bench) -> None:
    triples, bare, ours = (bench.scratch / name for name in ("all.ttl", "bare", "masc.store"))
    shutil.rmtree(ours, ignore_errors=True)  # it is left there for the benchmarks that follow
    bench.graf2rdf("convert", bench.masc, "-o", triples)
    peer = bench.python("-c", _BARE_LOAD, bare, triples)
    shutil.rmtree(bare)
    triples.unlink()
    cost = bench.graf2rdf("load", bench.masc, "--store", ours)
    loading = peer.seconds - float(peer.output)
    bench.report("Oxigraph's bulk load of MASC as Turtle", loading, "s")
    bench.report("the same with the compaction that load also does", peer.seconds, "s")
    bench.report("load, from GrAF", cost.seconds, "s")
    bench.report("load / the bulk load alone", cost.seconds / loading, "x", at_most=1.3)
    bench.report("load / the bulk load with compaction", cost.seconds / peer.seconds, "x")
    bench.report("the same in processor time", cost.cpu_seconds / peer.cpu_seconds, "x")
    bench.report("load, peak memory", cost.megabytes, "MB", at_most=4000)
    bench.report("store on disk", sum(f.stat().st_size for f in ours.rglob("*")) / 1e6, "MB")
    again = bench.graf2rdf("load", bench.masc, "--store", ours)
    bench.report("load again, nothing changed", again.seconds, "s")
