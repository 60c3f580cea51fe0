"""Prints results to standard output, and all else to standard error. No text is read as markup."""

import codecs
import io
import json
import re
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def prepare_streams() -> None:
    """Files and pipes get UTF-8. A terminal that lacks a character shows an escape for it."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stays = stream.isatty() or codecs.lookup(stream.encoding).name.startswith("utf")
            stream.reconfigure(encoding=stream.encoding if stays else "utf-8", errors="backslashreplace")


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
