"""The code that runs on a worker: one task, and the main loop of a local worker process."""

import os
import pickle
import threading
import time
from collections.abc import Callable, Generator
from contextlib import suppress
from dataclasses import dataclass
from queue import SimpleQueue
from typing import Any

from linesim.common.errors import ScenarioError

Call = tuple[Callable[..., Any], tuple[Any, ...]]
Outcomes = Generator[tuple[int, Any], None, None]
_SECONDS_TO_END = 1
"""The time that a worker without a task gets to end in good order."""


@dataclass(frozen=True)
class Failure:
    """What a task gives in place of its result when it raises or its process dies."""

    reason: str
    refusal: ScenarioError | None = None
    """The error, if the task refused its input. None if it crashed."""


def attempt(call: Call) -> Any:
    """The call's result, or a Failure."""
    function, arguments = call
    try:
        return function(*arguments)
    except ScenarioError as refusal:
        return Failure(str(refusal), refusal)
    except Exception as error:
        return Failure(f"{type(error).__name__}: {error}")


def serve() -> None:
    """Read pickled calls from standard input and write their pickled results, until the input ends."""
    # Whatever a task or a solver prints must not get in among the outcomes.
    outcomes = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    requests: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_listen, args=[requests], daemon=True).start()
    with suppress(BrokenPipeError), outcomes:
        while request := requests.get():
            outcomes.write(pickle.dumps(attempt(pickle.loads(request))))
            outcomes.flush()


def _listen(requests: SimpleQueue[bytes]) -> None:
    """Pass the requests on, and end the process when the input ends, even in the middle of a task.

    The input also ends when the parent is terminated or killed, and so cannot end its workers itself.
    """
    with suppress(EOFError, OSError, pickle.UnpicklingError), os.fdopen(os.dup(0), "rb") as source:
        while True:
            requests.put(pickle.load(source))
    requests.put(b"")
    time.sleep(_SECONDS_TO_END)
    os._exit(1)
