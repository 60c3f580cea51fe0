"""The far side of the executor: one task, and the loop of a worker process."""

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
    reason: str
    refusal: ScenarioError | None = None
    """Where the task refused its input, and did not break."""


def attempt(call: Call) -> Any:
    function, arguments = call
    try:
        return function(*arguments)
    except ScenarioError as refusal:
        return Failure(str(refusal), refusal)
    except Exception as error:
        return Failure(f"{type(error).__name__}: {error}")


def serve() -> None:
    # Whatever a task or a solver prints must not get in among the outcomes.
    outcomes = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    with suppress(EOFError, BrokenPipeError), outcomes:
        while True:
            outcomes.write(pickle.dumps(attempt(pickle.load(sys.stdin.buffer))))
            outcomes.flush()
