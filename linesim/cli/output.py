"""Prints results to standard output, and all else to standard error. No text is read as markup."""

import codecs
import errno
import io
import json
import os
import re
import sys
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from functools import cache
from typing import Any

from linesim.common.errors import ScenarioError

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


class _Stream:
    """A standard stream that notes a failure instead of raising it, so that the files are still written."""

    def __init__(self, stream: Any) -> None:
        # It is None if the program was started with it closed.
        self._stream = stream or open(os.devnull, "w")  # noqa: PTH123, SIM115
        self.failure: OSError | None = None
        # Files and pipes get UTF-8. A terminal that lacks a character shows an escape for it.
        if isinstance(stream := self._stream, io.TextIOWrapper):
            stays = stream.isatty() or codecs.lookup(stream.encoding).name.startswith("utf")
            stream.reconfigure(encoding=stream.encoding if stays else "utf-8", errors="backslashreplace")

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        with self._noting_failure():
            self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        with self._noting_failure():
            self._stream.flush()

    @contextmanager
    def _noting_failure(self) -> Iterator[None]:
        try:
            yield
        except OSError as failure:
            self.failure = self.failure or failure
            # The rest goes nowhere, or Python would fail on it again as it exits.
            with suppress(OSError), open(os.devnull, "w") as nowhere:  # noqa: PTH123
                os.dup2(nowhere.fileno(), self._stream.fileno())


@contextmanager
def guarding_messages() -> Iterator[None]:
    """Let no failure of standard error end the block, and print each Python warning once, as our own."""
    stream: Any = _Stream(sys.stderr)
    warn_once = cache(warn)
    with redirect_stderr(stream), warnings.catch_warnings():
        warnings.showwarning = lambda message, *place, **more: warn_once(str(message))
        warnings.simplefilter("ignore", DeprecationWarning)  # Those of libraries are nothing a user can mend.
        yield


@contextmanager
def guarding_output() -> Iterator[None]:
    """Raise a failure of standard output only after the block. A reader that stops early is no failure."""
    stream: Any = _Stream(sys.stdout)
    try:
        with redirect_stdout(stream):
            yield
    except ScenarioError:
        stream.flush()
        raise
    except SystemExit:
        stream.flush()
        # Windows reports a pipe without a reader as an invalid argument.
        if (failure := stream.failure) and failure.errno not in (errno.EPIPE, errno.EINVAL):
            from linesim.formats.staging import mend_for

            problem = f"cannot write it ({failure.strerror})"
            raise ScenarioError(problem, mend_for(failure, "Send it elsewhere."), "standard output") from None
        raise


def printable(text: str) -> str:
    """The text with its control characters escaped, so that a name cannot steer the terminal."""
    return _CONTROL.sub(lambda match: f"\\x{ord(match[0]):02x}", text)


def say(text: str = "") -> None:
    print(printable(text))


def note(text: str) -> None:
    """Print to standard error."""
    print(printable(text), file=sys.stderr, flush=True)


def warn(text: str) -> None:
    note(f"Warning: {text}")


def complain(text: str) -> None:
    note(f"Error: {text}")


def say_json(data: Mapping[str, Any]) -> None:
    print(json.dumps(data, allow_nan=False))


def say_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a table, with the first column aligned left and the others right. No cell is cut short."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    from linesim.common.words import figure

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for index, title in enumerate(header):
        table.add_column(Text(printable(title)), justify="right" if index else "left")
    for row in rows:
        cells = (figure(cell) if isinstance(cell, int | float) else str(cell) for cell in row)
        table.add_row(*(Text(printable(cell)) for cell in cells))
    Console(width=10_000).print(table)


@contextmanager
def announcing_compilation() -> Iterator[None]:
    """Say so, once, if Numba has to compile anything."""
    from numba.core import event

    class Announcer(event.Listener):
        said = False

        def on_start(self, compilation: Any) -> None:
            if not self.said:
                self.said = True
                note("Compiling for this machine; that happens once and takes some seconds.")

        def on_end(self, compilation: Any) -> None:
            pass

    with event.install_listener("numba:run_pass", Announcer()):
        yield
