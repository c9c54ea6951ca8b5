"""A worker's program: it reads its settings and then jobs, and writes an answer to each."""

import gc
import os
import pickle
import queue
import signal
import struct
import sys
import threading
import traceback
from typing import IO, Any

from graf2rdf.web.service.corpus import Corpus
from graf2rdf.web.service.replies import RefusalError

LENGTH = struct.Struct("!Q")


def framed(message: object) -> bytes:
    data = pickle.dumps(message)
    return LENGTH.pack(len(data)) + data


def main() -> None:
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a library prints must not get among the answers
    inbox: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(sys.stdin.buffer, inbox), daemon=True).start()
    corpus = Corpus(pickle.loads(inbox.get()))
    gc.set_threshold(200_000)  # the work makes many small objects, and few cycles
    answers.write(framed(None))
    while True:
        answers.flush()
        answers.write(framed(_do(corpus, *pickle.loads(inbox.get()))))


def _listen(stream: IO[bytes], inbox: "queue.SimpleQueue[bytes]") -> None:
    """The end of the input means that the server is gone, and then no work must go on."""
    while len(head := stream.read(LENGTH.size)) == LENGTH.size:
        inbox.put(stream.read(*LENGTH.unpack(head)))
    os._exit(0)


def _do(
    corpus: Corpus, version: object, seconds: float, function: Any, arguments: Any, keywords: Any
) -> object:
    # For a server that is killed while native code keeps the listening thread from running.
    signal.alarm(int(seconds) + 30)
    try:
        with corpus.at(version):
            return function(corpus, *arguments, **keywords)
    except RefusalError as refusal:
        return refusal
    except (MemoryError, RecursionError):
        return RefusalError(413, "This is too large or too deeply nested.")
    except Exception as error:
        traceback.print_exc()
        return RefusalError(500, f"graf2rdf met a fault of its own: {type(error).__name__}.")
    finally:
        signal.alarm(0)


if __name__ == "__main__":
    main()
