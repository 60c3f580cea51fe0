"""The arguments that many functions take, and their checks."""

from collections.abc import Callable
from numbers import Integral
from typing import Any, Protocol

from linesim.common.cores import usable_cores
from linesim.common.errors import Interrupted, ScenarioError, argument, shown
from linesim.common.progress_text import with_title

Progress = Callable[[float, str], None]
"""It is called now and then with the share that is done, from 0 to 1, and a few words."""


class Stop(Protocol):
    """A `threading.Event`, or anything else that says when to stop."""

    def is_set(self) -> bool: ...


def whole_number(value: Any, name: str, least: int, most: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or not least <= int(value) <= most:
        raise ScenarioError(
            f"{shown(value)} will not do", f"Give a whole number from {least} to {most:,}.", argument(name)
        )
    return int(value)


def optional_count(value: Any, name: str, least: int, most: int) -> int | None:
    return None if value is None else whole_number(value, name, least, most)


def job_count(jobs: Any) -> int:
    """The checked number of jobs. None stands for every core."""
    return usable_cores() if jobs is None else whole_number(jobs, "jobs", 1, 1024)


def checked_seed(seed: Any) -> int:
    return whole_number(seed, "seed", 0, 2**63 - 1)


def checked_stop(stop: Any) -> Stop | None:
    if stop is not None and not callable(getattr(stop, "is_set", None)):
        raise ScenarioError(f"{shown(stop)} is not an event", "Pass a threading.Event.", "stop")
    return stop


def checked_progress(progress: Any) -> Progress | None:
    if progress is not None and not callable(progress):
        mend = "Pass a function of the share done and a few words."
        raise ScenarioError(f"{shown(progress)} is not a function", mend, "progress")
    return progress


def stoppable(progress: Progress | None, stop: Stop | None) -> Progress | None:
    """For work that has no answer until its end: a callback that raises Interrupted once `stop` is set."""
    progress = checked_progress(progress)
    if stop is None:
        return progress

    def heeding(share: float, state: str) -> None:
        if progress:
            progress(share, state)
        heed(stop)

    heed(checked_stop(stop))
    return heeding


def heed(stop: Stop | None) -> None:
    """Raise Interrupted if `stop` is set."""
    if stop is not None and stop.is_set():
        raise Interrupted("Stopped before there was an answer.")


def step_of(progress: Progress | None, begin: float, end: float, title: str = "") -> Progress | None:
    """The callback for one step of a job, which covers the shares `begin` to `end` of the whole."""
    if (report := checked_progress(progress)) is None:
        return None
    return lambda share, state: report(begin + share * (end - begin), with_title(title, state))
