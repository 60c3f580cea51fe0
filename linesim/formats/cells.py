"""Writes CSV files in which a spreadsheet never takes a user's text for a formula."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from itertools import chain
from pathlib import Path

from linesim.formats.file_io import LARGEST_FILE, write_text

# Text that already looks guarded is guarded again, so that reading takes exactly one apostrophe off.
_FORMULA = re.compile(r"'*[\s]*[=+\-@]|'*[\t\r]")
_SIGNED_NUMBER = re.compile(r"[+-][0-9]+(\.[0-9]+)?")


def guarded(text: str) -> str:
    """The text, with an apostrophe in front if a spreadsheet would compute it."""
    return f"'{text}" if _FORMULA.match(text) and not _SIGNED_NUMBER.fullmatch(text) else text


def unguarded(text: str) -> str:
    """The inverse of `guarded`."""
    return text[1:] if text.startswith("'") and guarded(text[1:]) == text else text


def allow_long_fields() -> None:
    """Raise the csv module's limit on a field, since a whole sequence with spaces between can be one.

    The limit holds for the whole process, so it is never lowered.
    """
    csv.field_size_limit(max(csv.field_size_limit(), LARGEST_FILE))


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Comma-separated UTF-8, with the byte-order mark that Excel needs for anything beyond ASCII."""
    buffer = io.StringIO()
    csv.writer(buffer).writerows(
        [guarded(cell) if isinstance(cell, str) else cell for cell in row] for row in chain([header], rows)
    )
    text = buffer.getvalue()
    write_text(path, text if text.isascii() else "\ufeff" + text)
