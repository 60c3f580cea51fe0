"""What a command shows before its function returns: warnings ahead of the work, the answer ahead of files."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from linesim.common.errors import ScenarioError, WriteError

if TYPE_CHECKING:
    from linesim.scenario.scenario import Scenario


class Listener(NamedTuple):
    warning: Callable[[str], None]
    answer: Callable[[Any], None]
    remark: Callable[[str], None]
    files: Callable[[list[Path], bool], None] = lambda paths, diverted: None
    """Those of a result folder, and whether it is another than was asked for."""


_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def warned(*texts: str) -> list[str]:
    """The texts, for a result's `warnings`."""
    if listener := _listener.get():
        for text in texts:
            listener.warning(text)
    return list(texts)


def alerted(text: str) -> list[str]:
    """As `warned`, for what a script must not miss: where no command listens, it is a Python warning."""
    if _listener.get() is None:
        warnings.warn(text, stacklevel=5)
    return warned(text)


def wrote(paths: list[Path], diverted: bool) -> None:
    if listener := _listener.get():
        listener.files(paths, diverted)


def introduced(*scenarios: "Scenario") -> list[str]:
    """Their warnings, after an account of what their tables were read as."""
    if listener := _listener.get():
        for lines in dict.fromkeys(tuple(scenario.read_as) for scenario in scenarios):
            if lines:
                listener.remark("\n".join(lines))
    return warned(*dict.fromkeys(text for scenario in scenarios for text in scenario.warnings))


@contextmanager
def delivering(result: object) -> Iterator[None]:
    """The block writes the result's files. Whatever goes wrong there, the result is not lost."""
    if listener := _listener.get():
        listener.answer(result)
    try:
        yield
    except ScenarioError as failure:
        error = WriteError(failure.problem, failure.mend, failure.place)
        error.result = result
        raise error from None
