"""A sheet's hidden and merged cells, which openpyxl's streaming reader passes over."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from openpyxl.utils import range_boundaries

from linesim.formats.tables.grid import MOST_CELLS, Cell, Row, too_many_cells

_LAST_COLUMN = 16_384
_TOO_THIN = 0.5
"""Characters of a column, or points of a row: one that was dragged shut."""
_ATTRIBUTE = re.compile(rb"""(\w+)\s*=\s*["']([^"']*)""")


@dataclass
class SheetLayout:
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    merges: list[tuple[int, int, int, int]] = field(default_factory=list)
    """The first column and row, and the last. Columns count from 0, as a Cell's do."""


def _elements(sheet: bytes, tag: bytes) -> Iterator[dict[bytes, bytes]]:
    for element in re.finditer(rb"<(?:\w+:)?%s\b([^<>]*)>" % tag, sheet):
        yield dict(_ATTRIBUTE.findall(element[1]))


def _is_hidden(attributes: dict[bytes, bytes], size: bytes) -> bool:
    return attributes.get(b"hidden") in (b"1", b"true") or float(attributes.get(size, 1)) < _TOO_THIN


def layout_of(sheet: bytes) -> SheetLayout:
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
    """A merged cell holds for each of its rows. Across columns, text is a title and is not spread."""
    by_number, steps = {row[0].row: row for row in rows}, 0
    last = max(by_number, default=0)
    for left, top, right, bottom in layout.merges:
        if left >= len(by_number.get(top, ())) or not (first := by_number[top][left]).filled:
            continue
        right, bottom = right if first.typed else left, min(bottom, last)
        if (steps := steps + (bottom - top + 1) * (right + 1)) > 10 * MOST_CELLS:
            raise too_many_cells(source)
        for row in filter(None, map(by_number.get, range(top, bottom + 1))):
            row += [Cell("", *row[0][1:3], at) for at in range(len(row), right + 1)]
            for at in range(left, right + 1):
                if row[at] is not first:
                    row[at] = first._replace(row=row[0].row, column=at, merged=True)
