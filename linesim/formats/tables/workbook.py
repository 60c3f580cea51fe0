"""Reads the sheets of an xlsx workbook as grids, with the values that Excel last computed."""

import datetime
import io
import re
import warnings
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from openpyxl import load_workbook

from linesim.common.errors import ScenarioError, listed
from linesim.formats.tables.grid import MOST_CELLS, Cell, Grid, tidied, too_many_cells
from linesim.formats.tables.number_formats import clock_text, splits_digits, unit_in, with_zeros
from linesim.formats.tables.sheet_layout import layout_of, spread_merged
from linesim.formats.yaml_out import numeral

LARGEST_UNPACKED = 48 * 2**20
_FORMULA = re.compile(rb"<(\w+:)?f[ >/]")
_CELL = re.compile(rb"<(?:\w+:)?c[ >/]")
_NEVER_COMPUTED = re.compile(rb"""calcPr[^<>]*fullCalcOnLoad=["'](1|true)""")
_MANUAL_CALCULATION = re.compile(rb"""calcPr[^<>]*calcMode=["']manual""")
# LibreOffice keeps the stored values unless it is told to compute them.
_COMPUTE = "Recalculate the workbook (Excel: Ctrl+Alt+F9; LibreOffice: Ctrl+Shift+F9), and save it."
_UNCOMPUTED = "the formula has no stored value", _COMPUTE
_PLACEHOLDER = "the formula was never computed: its stored 0 is a placeholder", _COMPUTE

Formulas = set[tuple[str, int, int]]
"""The sheet, row and column of each."""


def parse_workbook(content: bytes, source: str) -> list[Grid]:
    """A grid for each sheet that holds anything. A hidden sheet gets one with no rows."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which do not matter here
            parts = _xml_parts(content, source)
            has_formulas = any(map(_FORMULA.search, parts.values()))
            formulas = _formula_cells(_opened(content, data_only=False), source) if has_formulas else set()
            grids = _grids(_opened(content, data_only=True), parts, formulas, source)
    except ScenarioError:
        raise
    except Exception as failure:  # a damaged file raises almost anything from the zip, XML and style readers
        problem = f"this is not a readable xlsx workbook ({str(failure)[:80] or type(failure).__name__})"
        raise ScenarioError(problem, "Open it in Excel and save it again as .xlsx.", source) from None
    return [grid for grid in grids if grid.rows or grid.hidden]


def _grids(book: Any, parts: dict[str, bytes], formulas: Formulas, source: str) -> list[Grid]:
    grids = {
        sheet.title: Grid(
            f"{source}, sheet {sheet.title}", title=sheet.title, hidden=sheet.sheet_state != "visible"
        )
        for sheet in book.worksheets
    }
    settings, computed = parts.get("xl/workbook.xml", b""), []
    scripted, strikes = bool(_NEVER_COMPUTED.search(settings)), b"strike" in parts.get("xl/styles.xml", b"")
    concealed: dict[tuple[str, str], list[Cell]] = defaultdict(list)
    for title, number, cells in _rows(book, source):
        row = []
        for column, stored in enumerate(cells):
            cell = _cell(stored, grids[title].source, number, column)
            if (title, number, column) in formulas:
                computed.append(cell := _formula_result(cell, stored.data_type, scripted))
            if cell.text and (look := _how_concealed(stored, strikes)):
                concealed[title, look].append(cell)
            row.append(cell)
        grids[title].add(row)
    for sheet in book.worksheets:
        if (grid := grids[sheet.title]).rows:
            layout = layout_of(parts[sheet._worksheet_path])
            grid.hidden_rows, grid.hidden_columns = layout.hidden_rows, layout.hidden_columns
            spread_merged(grid.rows, layout, source)
            grid.notes += _stale_formula_warnings(computed, settings)
    for (title, look), alike in concealed.items():
        more = f", as are {listed(cell.address for cell in alike[1:])}," if alike[1:] else ""
        grids[title].notes.append(
            f"{alike[0].place}: this is {look}{more} but read like the others. Delete what should not count."
        )
    return list(grids.values())


def _how_concealed(stored: Any, strikes: bool) -> str:
    """Words for a format that makes a cell look deleted, or an empty string."""
    if stored.number_format == ";;;":
        return "hidden by its format"
    return "struck through" if strikes and stored.font.strike else ""


def _formula_result(cell: Cell, data_type: str, scripted: bool) -> Cell:
    """A formula's cell, marked as faulty if its value was never computed.

    A script that writes a formula stores nothing or 0, and asks for a recalculation on opening (`scripted`).
    """
    if not cell.filled and (data_type != "str" or scripted):  # empty text has the type "str"
        return cell._replace(fault=_UNCOMPUTED)
    if scripted and _is_zero(cell):
        return cell._replace(text="", shown_as="", fault=_PLACEHOLDER)
    return cell


def _is_zero(cell: Cell) -> bool:
    return bool(cell.text) and not cell.text.strip("0:%")


def _stale_formula_warnings(computed: list[Cell], settings: bytes) -> Iterator[str]:
    if computed and all(map(_is_zero, computed)):
        yield f"{computed[0].place}: every formula gives 0, as if none was ever computed. {_COMPUTE}"
    elif computed and _MANUAL_CALCULATION.search(settings):
        yield f"{computed[0].place}: calculation is set to manual, so a formula may be stale. {_COMPUTE}"


def _xml_parts(content: bytes, source: str) -> dict[str, bytes]:
    """The workbook's XML files by name. A workbook that would take too long to parse is refused."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > LARGEST_UNPACKED:
            problem = f"the workbook unpacks to more than the limit of {LARGEST_UNPACKED // 2**20} MB"
            raise ScenarioError(problem, "Copy the tables into a workbook of their own.", source)
        parts = {name: archive.read(name) for name in archive.namelist() if name.endswith(".xml")}
    if any(b"<!DOCTYPE" in part for part in parts.values()):
        raise ValueError("it declares its own XML entities")
    if sum(len(_CELL.findall(part)) for part in parts.values()) > MOST_CELLS:
        raise too_many_cells(source)
    return parts


def _opened(content: bytes, data_only: bool) -> Any:
    return load_workbook(io.BytesIO(content), read_only=True, data_only=data_only, keep_links=False)


def _rows(book: Any, source: str) -> Iterator[tuple[str, int, Any]]:
    spanned = 0
    for sheet in book.worksheets:
        if sheet.sheet_state != "visible":
            continue
        sheet.reset_dimensions()  # other programs write a wrong size, which would cut the table short
        for number, cells in enumerate(sheet.iter_rows(), 1):
            spanned += len(cells) or 1
            if spanned > MOST_CELLS:
                raise too_many_cells(source)
            if cells:
                yield sheet.title, number, cells


def _formula_cells(book: Any, source: str) -> Formulas:
    return {
        (title, number, column)
        for title, number, cells in _rows(book, source)
        for column, cell in enumerate(cells)
        if cell.data_type == "f"
    }


def _cell(cell: Any, origin: str, row: int, column: int) -> Cell:
    value = cell.value
    if value is None:
        return Cell("", origin, row, column)
    if cell.data_type == "e":
        return Cell(
            value, origin, row, column, fault=(f"the cell holds the error {value}", "Mend its formula.")
        )
    if isinstance(value, str | bool):
        return Cell(tidied(str(value)), origin, row, column)
    if isinstance(value, datetime.time | datetime.timedelta):
        return Cell(clock_text(value, cell.number_format), origin, row, column)
    if isinstance(value, datetime.date):
        fault = "the cell holds a date", "Format it as a number or as text, and type the value again."
        return Cell(str(value), origin, row, column, fault=fault)
    # Excel keeps 15 digits; the rest is binary noise.
    text = str(value) if isinstance(value, int) else numeral(f"{value:.15g}")
    if (cell.number_format or "").endswith("%"):
        return Cell(f"{numeral(Decimal(text) * 100)}%", origin, row, column)
    look = cell.number_format or ""
    if splits_digits(look):
        problem = f"the cell holds {text}, which its format shows in two parts, like minutes and seconds"
        return Cell(text, origin, row, column, fault=(problem, "Give it as a plain number of seconds."))
    return Cell(text, origin, row, column, typed=True, shown_as=with_zeros(text, look), unit=unit_in(look))
