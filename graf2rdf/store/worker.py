"""A program that answers one query. pyoxigraph cannot stop a query, but a process can be ended.

It reads a line of JSON (database, query, seconds), and writes the answer as SPARQL JSON or
N-Triples. It is run by its path and imports nothing of graf2rdf, in order to start quickly.
"""

import json
import os
import signal
import sys
import threading

import pyoxigraph as ox


def main() -> None:
    database, query, seconds = json.loads(sys.stdin.readline())
    signal.signal(signal.SIGALRM, signal.SIG_DFL)
    signal.setitimer(signal.ITIMER_REAL, seconds)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    try:
        answer = ox.Store.read_only(database).query(query)
        if isinstance(answer, ox.QueryTriples):
            answer.serialize(sys.stdout.buffer, ox.RdfFormat.N_TRIPLES)
        else:
            answer.serialize(sys.stdout.buffer, ox.QueryResultsFormat.JSON)
    except (OSError, RuntimeError, MemoryError) as error:
        sys.exit(str(error) or "out of memory")


def _end_with_parent() -> None:
    os.read(sys.stdin.fileno(), 1)
    os._exit(1)


if __name__ == "__main__":
    main()
