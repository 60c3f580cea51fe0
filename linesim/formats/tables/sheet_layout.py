"""A sheet's hidden and merged cells, which openpyxl's streaming reader passes over."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from openpyxl.utils import range_boundaries

from linesim.formats.tables.grid import MOST_CELLS, Row, too_many_cells

_LAST_COLUMN = 16_384
_TOO_THIN = 0.5
"""A column narrower than this many characters, or a row lower than this many points, counts as hidden."""
_ATTRIBUTE = re.compile(rb"""(\w+)\s*=\s*["']([^"']*)""")


@dataclass
class SheetLayout:
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    merges: list[tuple[int, int, int, int]] = field(default_factory=list)
    """Each range's left column, top row, right column and bottom row, numbered as in `Cell`."""


def _elements(sheet: bytes, tag: bytes) -> Iterator[dict[bytes, bytes]]:
    for element in re.finditer(rb"<(?:\w+:)?%s\b([^<>]*)>" % tag, sheet):
        yield dict(_ATTRIBUTE.findall(element[1]))


def _is_hidden(attributes: dict[bytes, bytes], size: bytes) -> bool:
    return attributes.get(b"hidden") in (b"1", b"true") or float(attributes.get(size, 1)) < _TOO_THIN


def layout_of(sheet: bytes) -> SheetLayout:
    """Read the layout from a sheet's XML."""
    layout, number = SheetLayout(), 0
    for row in _elements(sheet, b"row"):
        number = int(float(row.get(b"r", number + 1)))
        if _is_hidden(row, b"ht"):
            layout.hidden_rows.add(number)
    done = 0
    for column in _elements(sheet, b"col"):
        if _is_hidden(column, b"width"):
            last = min(int(column[b"max"]), _LAST_COLUMN)
            layout.hidden_columns.update(range(max(int(column[b"min"]) - 1, done), last))
            done = max(done, last)
    for merge in _elements(sheet, b"mergeCell"):
        left, top, right, bottom = range_boundaries(merge[b"ref"].decode())
        if left and top and right and bottom:
            layout.merges.append((left - 1, top, right - 1, bottom))
    return layout


def spread_merged(rows: list[Row], layout: SheetLayout, source: str) -> None:
    """Copy each merged cell to all rows of its range.

    A number is copied across the columns too. Text that spans columns is a title, and stays in the first.
    """
    by_number, steps = {row[0].row: row for row in rows}, 0
    last = max(by_number, default=0)
    for left, top, right, bottom in layout.merges:
        if left >= len(by_number.get(top, ())) or not (first := by_number[top][left]).filled:
            continue
        right, bottom = right if first.typed else left, min(bottom, last)
        if (steps := steps + (bottom - top + 1) * (right + 1)) > 10 * MOST_CELLS:
            raise too_many_cells(source)
        for row in filter(None, map(by_number.get, range(top, bottom + 1))):
            row += [row[0].blank_at(at) for at in range(len(row), right + 1)]
            for at in range(left, right + 1):
                if row[at] is not first:
                    row[at] = first._replace(row=row[0].row, column=at, merged=True)
