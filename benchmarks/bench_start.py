"""`graf2rdf --help`, beside a bare start of Python."""

from benchmarks.harness import Bench


def run(bench: Bench) -> None:
    bare = min(bench.python("-c", "pass").seconds for _ in range(20))
    ours = min(bench.graf2rdf("--help").seconds for _ in range(20))
    bench.report("bare Python", bare * 1000, "ms")
    bench.report("--help / bare Python", ours / bare, "x", at_most=5)
