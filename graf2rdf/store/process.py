"""Running a query or an update in a process of its own, which can be stopped."""

import json
import signal
import subprocess
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from graf2rdf.problems import DataError
from graf2rdf.store.results import QueryTimeout


@contextmanager
def in_worker(job: Mapping[str, object], seconds: float | None, file: str) -> Iterator[IO[bytes]]:
    """The output of worker.py for a job. Raises QueryTimeout, and DataError about `file`."""
    what = "update" if "update" in job else "query"
    command = [sys.executable, "-P", str(Path(__file__).with_name("worker.py"))]
    pipe, cause = subprocess.PIPE, ""
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe) as worker:
        assert worker.stdin and worker.stdout and worker.stderr
        try:
            worker.stdin.write(json.dumps({**job, "seconds": seconds or 0}).encode() + b"\n")
            worker.stdin.flush()
            yield worker.stdout
        except (SyntaxError, OSError) as error:
            cause = str(error)
            worker.stdout.close()
        except BaseException:
            worker.kill()
            raise
        said = worker.stderr.read().decode(errors="replace").strip()
        if worker.wait() == -signal.SIGALRM:
            raise QueryTimeout.after(seconds or 0, what)
        if worker.returncode < 0:
            said = (
                f"its process was ended by signal {-worker.returncode}, perhaps for want of memory"
            )
        if worker.returncode or cause:
            raise DataError(f"the {what} failed: {said or cause}", file)
