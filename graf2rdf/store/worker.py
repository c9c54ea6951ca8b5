"""A program that runs one query or update. pyoxigraph cannot stop one, but a process can be ended.

It reads a line of JSON: `seconds`, and the arguments of `_query` or `_update`. It is run by its
path and imports nothing of graf2rdf, in order to start quickly.
"""

import json
import os
import signal
import sys
import threading

import pyoxigraph as ox


def main() -> None:
    job = json.loads(sys.stdin.readline())
    signal.signal(signal.SIGALRM, signal.SIG_DFL)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    try:
        _update(**job) if "update" in job else _query(**job)
    except (OSError, RuntimeError, MemoryError) as error:
        sys.exit(str(error) or "out of memory")


def _query(database: str, query: str, seconds: float) -> None:
    """Writes the answer as SPARQL JSON or N-Triples."""
    signal.setitimer(signal.ITIMER_REAL, seconds)
    answer = ox.Store.read_only(database).query(query)
    if isinstance(answer, ox.QueryTriples):
        answer.serialize(sys.stdout.buffer, ox.RdfFormat.N_TRIPLES)
    else:
        answer.serialize(sys.stdout.buffer, ox.QueryResultsFormat.JSON)


def _update(quads: str, update: str, base: str, prefixes: dict[str, str], seconds: float) -> None:
    """Writes what the update makes of the N-Quads in a file. Only the update itself is timed."""
    store = ox.Store()
    store.bulk_load(path=quads, format=ox.RdfFormat.N_QUADS, lenient=True)
    signal.setitimer(signal.ITIMER_REAL, seconds)
    store.update(update, base_iri=base, prefixes=prefixes)
    signal.setitimer(signal.ITIMER_REAL, 0)
    store.dump(sys.stdout.buffer, ox.RdfFormat.N_QUADS)


def _end_with_parent() -> None:
    os.read(sys.stdin.fileno(), 1)
    os._exit(1)


if __name__ == "__main__":
    main()
