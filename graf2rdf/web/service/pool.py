"""Worker processes. The store cannot stop a query, but its process can be ended and replaced."""

import asyncio
import logging
import os
import pickle
import sys
import time
from collections.abc import Callable, Coroutine
from contextlib import suppress
from typing import Concatenate, ParamSpec, TypeVar

import psutil

from graf2rdf.web.service.corpus import Corpus
from graf2rdf.web.service.replies import RefusalError
from graf2rdf.web.service.settings import MEGABYTE, Settings
from graf2rdf.web.service.worker import LENGTH, framed

Arguments = ParamSpec("Arguments")
Made = TypeVar("Made")

_WATCH = 0.02  # seconds between looks at a worker's memory
_GRACE = 1.0  # seconds for abandoned work to end by itself, which is cheaper than a new process
_LONGEST_LINE = 500
_BUSY = {"Retry-After": "5"}


class _Worker:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._process: asyncio.subprocess.Process | None = None

    async def start(self) -> None:
        if self._process and self._process.returncode is None:
            return
        self._process = await asyncio.create_subprocess_exec(
            *(sys.executable, "-P", "-m", "graf2rdf.web.service.worker"),
            stdin=asyncio.subprocess.PIPE,
            stdout=asyncio.subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
            start_new_session=True,  # Ctrl-C is for the server to answer
            limit=MEGABYTE,
        )
        await self.exchange(self._settings)

    async def exchange(self, message: object) -> object:
        assert self._process and self._process.stdin and self._process.stdout
        self._process.stdin.write(framed(message))
        (size,) = LENGTH.unpack(await self._process.stdout.readexactly(LENGTH.size))
        return pickle.loads(await self._process.stdout.readexactly(size))

    def megabytes(self) -> float:
        with suppress(psutil.Error):
            if self._process:
                return psutil.Process(self._process.pid).memory_info().rss / MEGABYTE
        return 0

    async def stop(self) -> None:
        process, self._process = self._process, None
        if process:
            with suppress(ProcessLookupError):
                process.kill()
            await process.communicate()


class Pool:
    """Runs functions of the corpus, each within a time and a memory limit.

    A worker starts when it is first needed. Make the pool within the event loop.
    """

    def __init__(self, settings: Settings, size: int, seconds: float, megabytes: float) -> None:
        self._seconds, self._megabytes = seconds, megabytes
        self._workers = [_Worker(settings) for _ in range(size)]
        # The one used last is warm.
        self._idle = list(self._workers)
        self._free = asyncio.Semaphore(size)
        self._waiting = 0
        self._chores: set[asyncio.Task[object]] = set()

    async def warm_up(self) -> None:
        await self._idle[-1].start()

    async def close(self) -> None:
        for chore in self._chores:
            chore.cancel()
        await asyncio.gather(*self._chores, return_exceptions=True)
        await asyncio.gather(*(worker.stop() for worker in self._workers))

    async def run(
        self,
        version: object,
        function: Callable[Concatenate[Corpus, Arguments], Made],
        *arguments: Arguments.args,
        **keywords: Arguments.kwargs,
    ) -> Made:
        """Raises RefusalError, the function's own or for a limit. Cancelling stops the work."""
        worker = await self._take()
        job = (version, self._seconds, function, arguments, keywords)
        started = asyncio.Event()

        async def work() -> object:
            await worker.start()
            started.set()
            return await worker.exchange(job)

        answer = self._begin(work())
        grace = 0.0
        try:
            await self._watch(worker, answer, started)
            made = answer.result()
        except asyncio.CancelledError:
            grace = _GRACE
            raise
        except (asyncio.IncompleteReadError, OSError):
            cause = "The worker died of this request. It may be nested too deeply."
            raise RefusalError(500, cause) from None
        finally:
            if self._is_sound(worker, answer):
                self._give_back(worker)
            else:
                self._begin(self._replace(worker, answer, grace))
        if isinstance(made, RefusalError):
            raise made
        return made  # type: ignore[return-value]

    def _begin(self, work: Coroutine[object, object, object]) -> "asyncio.Task[object]":
        """A task that `close` ends before it stops the workers, whose pipes it may be reading."""
        task = asyncio.create_task(work)
        self._chores.add(task)
        task.add_done_callback(self._chores.discard)
        return task

    async def _take(self) -> _Worker:
        if self._waiting >= _LONGEST_LINE:
            raise RefusalError(503, "Too many requests are waiting. Try again soon.", _BUSY)
        self._waiting += 1
        try:
            async with asyncio.timeout(2 * self._seconds + 10):
                await self._free.acquire()
        except TimeoutError:
            raise RefusalError(503, "All workers are busy. Try again soon.", _BUSY) from None
        finally:
            self._waiting -= 1
        return self._idle.pop()

    def _give_back(self, worker: _Worker) -> None:
        self._idle.append(worker)
        self._free.release()

    async def _watch(
        self, worker: _Worker, answer: "asyncio.Task[object]", started: asyncio.Event
    ) -> None:
        """Wait for the answer. The time that a worker takes to start is not the request's."""
        since = time.monotonic()
        while not (await asyncio.wait([answer], timeout=_WATCH))[0]:
            if not started.is_set():
                since = time.monotonic()
            elif time.monotonic() - since > self._seconds:
                raise RefusalError(503, f"Stopped at the time limit of {self._seconds:g} s.")
            elif worker.megabytes() > self._megabytes:
                raise RefusalError(503, f"Stopped at the memory limit of {self._megabytes:,} MB.")

    def _is_sound(self, worker: _Worker, answer: "asyncio.Task[object]") -> bool:
        """Memory that one request leaves taken would count against the next."""
        has_answered = answer.done() and not answer.cancelled() and not answer.exception()
        return has_answered and worker.megabytes() < self._megabytes * 0.75

    async def _replace(self, worker: _Worker, answer: "asyncio.Task[object]", grace: float) -> None:
        try:
            await asyncio.wait([answer], timeout=grace)
            if not self._is_sound(worker, answer):
                answer.cancel()
                await asyncio.wait([answer])
                await worker.stop()
                await worker.start()
        except (asyncio.IncompleteReadError, OSError) as error:
            logging.getLogger("graf2rdf").error("a worker could not be started: %s", error)
            await worker.stop()
        finally:
            answer.cancel()
            self._give_back(worker)
