"""Writes xlsx workbooks with a bold, frozen header, fitted columns, and text that stays text."""

import datetime
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from io import BytesIO
from pathlib import Path
from typing import Any, Literal, NamedTuple

from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell
from openpyxl.comments import Comment
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from linesim.common.errors import ScenarioError
from linesim.formats.file_io import replacing

WIDEST_COLUMN = 80
_LIKE_AN_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")
"""A spreadsheet reads `_x0041_` as the letter A, unless the first mark is itself escaped."""


class Heading(NamedTuple):
    """A column's heading, with a note and a format for someone who fills the column in."""

    text: str
    note: str = ""
    is_text: bool = False
    """Whether what is typed there stays text, as 0071 must."""
    align: Literal["left", "center"] | None = None


Sheet = tuple[Sequence[str | Heading], Sequence[Sequence[Any]]]
"""A header and its rows."""


def write_xlsx(path: Path, sheets: Mapping[str, Sheet]) -> None:
    book, content = Workbook(write_only=True), BytesIO()
    try:
        for title, (header, rows) in sheets.items():
            _add_sheet(sheet := book.create_sheet(title), header, rows)
            sheet.close()
    except OSError as failure:
        # openpyxl keeps a sheet in a temporary file. Its two writers print tracebacks if they are left open,
        # and closing stops at the first that fails.
        for sheet in book.worksheets * 2:
            with suppress(Exception):
                sheet.close()
        problem = f"cannot write it, since the folder for temporary files takes no more ({failure.strerror})"
        raise ScenarioError(
            problem, "Free some disk space there, or set TMPDIR to another.", str(path)
        ) from None
    book.save(content)
    with replacing(path) as scratch:
        scratch.write_bytes(content.getvalue())


def _add_sheet(sheet: Any, header: Sequence[str | Heading], rows: Sequence[Sequence[Any]]) -> None:
    headings = [Heading(each) if isinstance(each, str) else each for each in header]
    for index, (heading, *values) in enumerate(zip(headings, *rows, strict=True), 1):
        column = sheet.column_dimensions[get_column_letter(index)]
        widest = max(len(str(value or "")) for value in (heading.text, *values))
        column.width = min(widest + 3, WIDEST_COLUMN)
        if heading.is_text:
            column.number_format = "@"
        if heading.align:
            column.alignment = Alignment(horizontal=heading.align)
    sheet.freeze_panes = "A2"
    sheet.print_title_rows = "1:1"
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.fitToHeight = 0
    cells = [_cell(sheet, heading.text) for heading in headings]
    for cell, heading in zip(cells, headings, strict=True):
        if heading.note:
            cell.comment = Comment(heading.note, "linesim", height=90, width=280)
        cell.font = Font(name="Calibri", size=11, bold=True)
        cell.fill = PatternFill("solid", fgColor="DDE6F0")
        cell.alignment = Alignment(horizontal="center")
    sheet.append(cells)
    for row in rows:
        pairs = zip(row, headings, strict=True)
        sheet.append([_aligned(sheet, value, heading) if value != "" else None for value, heading in pairs])


def _aligned(sheet: Any, value: Any, heading: Heading) -> Any:
    cell = _cell(sheet, value)
    if heading.align:
        cell = cell if isinstance(value, str | datetime.time) else WriteOnlyCell(sheet, value)
        cell.alignment = Alignment(horizontal=heading.align)
    return cell


def _cell(sheet: Any, value: Any) -> Any:
    if isinstance(value, datetime.time):
        cell = WriteOnlyCell(sheet)
        cell.value, cell.number_format = value, "hh:mm:ss"
    elif isinstance(value, str):
        cell = WriteOnlyCell(
            sheet, _LIKE_AN_ESCAPE.sub("_x005F_", ILLEGAL_CHARACTERS_RE.sub("\ufffd", value))
        )
        # The text format keeps it from becoming a formula or a number, also when someone edits the cell.
        cell.data_type, cell.number_format = "s", "@"
    else:
        return value
    return cell
