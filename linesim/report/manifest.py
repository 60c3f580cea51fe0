"""The manifest of an output folder: the names and hashes of the files that linesim wrote there.

Like pip's RECORD, it tells a later run which files it may replace or remove. Its names are only ever compared
with those in the folder, and never opened as paths.
"""

import csv
import hashlib
import io
import json
import os
from collections.abc import Mapping
from contextlib import closing, suppress
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

from linesim.formats.staging import Blocked

MANIFEST = ".linesim-manifest"
FORMAT_VERSION = 1
LAUNCH_LISTS = ("sequence.csv", "sequence.xlsx")


class ManifestEntry(NamedTuple):
    """What the manifest says of one file."""

    sha256: str
    of_comparison: bool = False
    """Whether `compare` wrote it, so that the next comparison replaces it."""
    cells_sha256: str | None = None
    """Of a launch list: a hash of its cells that does not depend on the order of the rows."""

    def matches(self, path: Path) -> bool:
        """Whether the file is as it was written. The rows of a launch list may have been moved."""
        if _sha256(path.read_bytes()) == self.sha256:
            return True
        return self.cells_sha256 is not None and _cells_sha256(path) == self.cells_sha256


def entries_of(files: Mapping[str, Path], of_comparison: bool = False) -> dict[str, ManifestEntry]:
    """The entries for these files. The keys are the names that they have, or will get, in the folder."""
    # Both launch lists hold the same cells, and the CSV file is much quicker to read.
    cells = next((_cells_sha256(files[name]) for name in LAUNCH_LISTS if name in files), None)
    return {
        name: ManifestEntry(
            _sha256(path.read_bytes()), of_comparison, cells if name in LAUNCH_LISTS else None
        )
        for name, path in files.items()
    }


def write_manifest(path: Path, entries: Mapping[str, ManifestEntry]) -> None:
    files = {name: entry._asdict() for name, entry in sorted(entries.items())}
    manifest = {"version": FORMAT_VERSION, "files": files, "checksum": _json_sha256(files)}
    path.write_text(json.dumps(manifest, indent=1) + "\n", encoding="utf-8")


def read_manifest(folder: Path) -> dict[str, ManifestEntry] | None:
    """The entries by file name, or None if the folder has no manifest.

    Raises Blocked if it cannot be trusted. The checksum shows damage, and any entry that was added by hand.
    """
    path = folder / MANIFEST
    if not os.path.lexists(path):
        return None
    if path.is_file() and not path.is_symlink():
        with suppress(ValueError, LookupError, TypeError, AttributeError, RecursionError):
            manifest = json.loads(path.read_bytes())
            if manifest["version"] == FORMAT_VERSION and manifest["checksum"] == _json_sha256(
                manifest["files"]
            ):
                return {name: ManifestEntry(**entry) for name, entry in manifest["files"].items()}
    raise Blocked(path, "it is damaged, edited or from a newer linesim; delete it to use this folder again")


def rows_in(path: Path) -> list[list[str]]:
    """The cells of a CSV file, or of a workbook with one sheet, also after a spreadsheet has saved it again.

    Any other file has none.
    """
    content = path.read_bytes()
    with suppress(Exception):  # The libraries have no single error for a file of another kind.
        if path.suffix != ".xlsx":
            text = content.decode("utf-8-sig", "replace")
            delimiter = max(",;\t", key=text.partition("\n")[0].count)
            return list(csv.reader(io.StringIO(text, newline=""), delimiter=delimiter))
        from openpyxl import load_workbook

        with closing(load_workbook(io.BytesIO(content), read_only=True)) as book:
            if len(book.sheetnames) == 1:
                rows = book.worksheets[0].values
                return [["" if cell is None else str(cell) for cell in row] for row in rows]
    return []


def _cells_sha256(path: Path) -> str | None:
    # A spreadsheet drops leading zeros and the apostrophe that guards a text, and may use decimal commas.
    rows = [[cell.strip().lstrip("'0").replace(",", ".") for cell in row] for row in rows_in(path)]
    columns = [sorted(filter(None, column)) for column in zip_longest(*rows)]
    return _json_sha256(sorted(filter(None, columns))) if rows else None


def _json_sha256(value: object) -> str:
    return _sha256(json.dumps(value, sort_keys=True).encode())


def _sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
