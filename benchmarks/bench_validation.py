"""Validation with the native engine, against pySHACL on the same documents and shapes."""

import json

from benchmarks.harness import Bench

# pySHACL would take hours over MASC. These have all its layers, and each kind of its faults.
DOCUMENTS = ("wsj_0169", "wsj_2465", "Laptop_Bags", "CUP1", "110CYL072")


def run(bench: Bench) -> None:
    headers = [next((bench.corpora / "masc-3.0.0").rglob(f"{name}.hdr")) for name in DOCUMENTS]
    seconds, reports = {}, {}
    for engine in ("native", "pyshacl"):
        path = bench.scratch / f"{engine}.json"
        options = ("--engine", engine, "--jobs", 1, "--report", path)
        seconds[engine] = bench.graf2rdf("validate", *headers, *options, status=1).cpu_seconds
        reports[engine] = json.loads(path.read_bytes())
        bench.report(
            f"validate {len(headers)} documents, {engine}, processor", seconds[engine], "s"
        )
    if reports["native"] != reports["pyshacl"]:
        raise RuntimeError("the engines disagree")
    ratio = seconds["pyshacl"] / seconds["native"]
    bench.report("the whole command, times faster than with pySHACL", ratio, "x", at_least=15)

    if bench.every == 1:
        cost = bench.graf2rdf("validate", bench.masc, status=1)
        bench.report("validate MASC, all cores", cost.seconds, "s")
        bench.report("validate MASC, peak memory of a process", cost.megabytes, "MB")
