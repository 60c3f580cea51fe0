"""Runs tasks on local processes.

`multiprocessing` does not suit: it runs the caller's script again in every worker, and a pool in which one
worker dies loses all its tasks. Here each worker is a fresh interpreter, which a thread feeds with tasks.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any

from linesim.parallel.task import Call, Failure, Outcomes

_PROGRAM = "from linesim.parallel.task import serve; serve()"


def on_processes(calls: Sequence[Call], jobs: int) -> Outcomes:
    waiting = deque(enumerate(calls))
    finished: SimpleQueue[tuple[int, Any]] = SimpleQueue()
    workers = [_Worker(waiting, finished) for _ in range(min(jobs, len(calls)))]
    try:
        for worker in workers:
            worker.start()
        for _ in calls:
            yield _next(finished)
    finally:
        waiting.clear()
        for worker in workers:
            worker.kill_and_join()


def _next(finished: SimpleQueue[tuple[int, Any]]) -> tuple[int, Any]:
    while True:
        with suppress(Empty):
            return finished.get(timeout=0.2)  # on Windows, an endless wait does not see Ctrl-C


class _Worker(threading.Thread):
    """A thread that passes waiting tasks to its own process, and starts a new process if that one dies."""

    def __init__(self, waiting: deque[tuple[int, Call]], finished: SimpleQueue[tuple[int, Any]]) -> None:
        super().__init__(daemon=True)
        self._waiting, self._finished = waiting, finished
        self._process: subprocess.Popen[bytes] | None = None

    def run(self) -> None:
        with suppress(IndexError):
            while True:
                index, call = self._waiting.popleft()
                self._finished.put((index, self._outcome(call)))
        self._end_process()

    def kill_and_join(self) -> None:
        while self.is_alive():
            if process := self._process:
                process.kill()
            self.join(0.05)

    def _outcome(self, call: Call) -> Any:
        try:
            request = pickle.dumps(pickle.dumps(call))  # the worker's listener unpacks only the bytes
            process = self._process = self._process or _start_process()
            assert process.stdin and process.stdout
            process.stdin.write(request)
            process.stdin.flush()
            return pickle.load(process.stdout)
        except (EOFError, BrokenPipeError, pickle.UnpicklingError):
            return Failure(f"its process ended with status {self._end_process()}")
        except Exception as error:
            self._end_process()
            return Failure(f"{type(error).__name__}: {error}")

    def _end_process(self) -> int | None:
        if (process := self._process) is None:
            return None
        with suppress(OSError), process:  # closes its pipes, upon which it ends, and waits for that
            pass
        self._process = None
        return process.wait()


def _start_process() -> subprocess.Popen[bytes]:
    """Start a worker in its own process group, so that Ctrl-C reaches only the parent.

    Otherwise a worker could return an interrupted task as if it were finished.
    """
    return subprocess.Popen(
        [sys.executable, "-P", "-c", _PROGRAM],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env={**os.environ, "PYTHONPATH": os.pathsep.join(map(str, sys.path))},
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )
