"""Shows progress on standard error: a bar in a terminal, and a line now and then in a log."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from linesim.cli.output import note, printable

SECONDS_BETWEEN_LINES = 2.0


@contextmanager
def progress(title: str) -> Iterator[Callable[[float, str], None]]:
    """Gives a function to call with the share that is done and a few words on the state."""
    if not sys.stderr.isatty():
        yield _log_lines(title)
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

    words = TextColumn("{task.description}", markup=False)
    with Progress(
        BarColumn(),
        TaskProgressColumn(),
        words,
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    ) as bar:
        task = bar.add_task(printable(title), total=1)
        yield lambda share, state: bar.update(
            task, completed=share, description=printable(f"{title}: {state}")
        )


def _log_lines(title: str) -> Callable[[float, str], None]:
    began = time.monotonic()
    due = began + SECONDS_BETWEEN_LINES

    def show(share: float, state: str) -> None:
        nonlocal due
        if (now := time.monotonic()) >= due:
            due = now + max(SECONDS_BETWEEN_LINES, (now - began) / 4)
            note(f"{title}: {share:.0%}, {state}")

    return show
