"""The code that runs on a worker: one task, and the main loop of a local worker process."""

import os
import pickle
import sys
from collections.abc import Callable, Generator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from linesim.common.errors import ScenarioError

Call = tuple[Callable[..., Any], tuple[Any, ...]]
Outcomes = Generator[tuple[int, Any], None, None]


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
    with suppress(EOFError, BrokenPipeError), outcomes:
        while True:
            outcomes.write(pickle.dumps(attempt(pickle.load(sys.stdin.buffer))))
            outcomes.flush()
