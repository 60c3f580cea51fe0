"""Lets a command print while its function still runs: warnings before the work, the result before files.

The functions themselves print nothing. They announce things here, and the command line installs a `Listener`.
"""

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
    """The functions to call with each warning, with the result, with a remark, and with the files."""

    warning: Callable[[str], None]
    answer: Callable[[Any], None]
    remark: Callable[[str], None]
    files: Callable[[list[Path], bool], None] = lambda paths, diverted: None
    """It takes the paths in an output folder, and whether that is a different folder than was asked for."""


_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def announce_warnings(*texts: str) -> list[str]:
    """Pass warnings to the listener, and give them back for a result's `warnings`."""
    if listener := _listener.get():
        for text in texts:
            listener.warning(text)
    return list(texts)


def alert(text: str) -> list[str]:
    """Announce a warning that a script must not miss. Without a listener, it is a Python warning."""
    if _listener.get() is None:
        warnings.warn(text, stacklevel=5)
    return announce_warnings(text)


def announce_files(paths: list[Path], diverted: bool) -> None:
    if listener := _listener.get():
        listener.files(paths, diverted)


def announce_scenarios(*scenarios: "Scenario") -> list[str]:
    """Announce how the scenarios' tables were read, and then their warnings, which it gives back."""
    if listener := _listener.get():
        for lines in dict.fromkeys(tuple(scenario.read_as) for scenario in scenarios):
            if lines:
                listener.remark("\n".join(lines))
    return announce_warnings(*dict.fromkeys(text for scenario in scenarios for text in scenario.warnings))


@contextmanager
def writing_files_of(result: object) -> Iterator[None]:
    """Announce the result before the block writes its files. A failure there is a WriteError with it."""
    if listener := _listener.get():
        listener.answer(result)
    try:
        yield
    except ScenarioError as failure:
        error = WriteError(failure.problem, failure.mend, failure.place)
        error.result = result
        raise error from None
