"""Reads the sheets of an xlsx workbook as grids, with the values that Excel last computed."""

import datetime
import io
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from typing import Any, NamedTuple

from openpyxl.utils import column_index_from_string, range_boundaries
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel, from_ISO8601

from linesim.common.errors import ScenarioError, listed
from linesim.formats.tables.grid import MOST_CELLS, Cell, Grid, Row, tidied, too_many_cells
from linesim.formats.tables.number_formats import (
    clock_text,
    is_percentage,
    shows_date_or_time,
    splits_digits,
    unit_in,
    with_zeros,
)
from linesim.formats.tables.xlsx_parts import TRUE, Parts, Sheet, Style, unescaped
from linesim.formats.yaml_out import numeral

_LAST_COLUMN = 16_384
_TOO_THIN = 0.5
"""A column narrower than this many characters, or a row lower than this many points, counts as hidden."""
# LibreOffice keeps the stored values unless it is told to compute them.
_COMPUTE = "Recalculate the workbook (Excel: Ctrl+Alt+F9; LibreOffice: Ctrl+Shift+F9), and save it."
_UNCOMPUTED = "the formula has no stored value", _COMPUTE
_PLACEHOLDER = "the formula was never computed: its stored 0 is a placeholder", _COMPUTE
_DATE = "the cell holds a date", "Format it as a number or as text, and type the value again."


class _Stored(NamedTuple):
    """A cell as the file holds it."""

    column: int
    kind: str
    value: str
    style: Style
    is_formula: bool


def parse_workbook(content: bytes, source: str) -> list[Grid]:
    """A grid for each sheet that holds anything. A hidden sheet gets one with no rows."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            grids = _SheetReader(Parts(archive, source), source).grids()
    except ScenarioError:
        raise
    except Exception as failure:  # a damaged file raises almost anything from the zip and XML readers
        problem = f"this is not a readable xlsx workbook ({str(failure)[:80] or type(failure).__name__})"
        raise ScenarioError(problem, "Open it in Excel and save it again as .xlsx.", source) from None
    return [grid for grid in grids if grid.rows or grid.hidden]


class _SheetReader:
    def __init__(self, parts: Parts, source: str) -> None:
        self.parts, self.source = parts, source
        self.spanned = 0
        self.computed: list[Cell] = []

    def grids(self) -> list[Grid]:
        grids = [self._grid(sheet) for sheet in self.parts.sheets]
        stale = list(_stale_formula_warnings(self.computed, self.parts.calculation))
        for grid in grids:
            grid.notes[:0] = stale
        return grids

    def _grid(self, sheet: Sheet) -> Grid:
        grid = Grid(f"{self.source}, sheet {sheet.title}", title=sheet.title, hidden=sheet.hidden)
        if sheet.hidden:
            return grid
        merges: list[str] = []
        concealed: dict[str, Row] = defaultdict(list)
        for number, cells in self._rows(sheet, grid, merges):
            by_column = {}
            for stored in cells:
                by_column[stored.column] = cell = self._cell(stored, grid.source, number)
                if cell.text and (look := _how_concealed(stored.style)):
                    concealed[look].append(cell)
            self.spanned += max(by_column) + 1
            if max(self.spanned, number) > MOST_CELLS:
                raise too_many_cells(self.source)
            grid.add([by_column.get(at) or cell.blank_at(at) for at in range(max(by_column) + 1)])
        grid.rows.sort(key=lambda row: row[0].row)
        _spread_merged(grid.rows, merges, self.source)
        for look, alike in concealed.items():
            more = f", as are {listed(cell.address for cell in alike[1:])}," if alike[1:] else ""
            mend = "Delete what should not count."
            grid.notes.append(f"{alike[0].place}: this is {look}{more} but read like the others. {mend}")
        return grid

    def _rows(self, sheet: Sheet, grid: Grid, merges: list[str]) -> Iterator[tuple[int, list[_Stored]]]:
        """Each row that holds anything, with its number. What is hidden or merged is noted on the way."""
        cells: list[_Stored] = []
        number, column, value, inline, is_formula, hidden_up_to = 0, 0, "", "", False, 0
        for parent, tag, attributes, text in self.parts.elements(sheet.part):
            if parent == "c":
                value, is_formula = text if tag == "v" else value, is_formula or tag == "f"
            elif tag == "t" and parent != "rPh":
                inline += text
            elif tag == "c":
                letters = attributes.get("r", "").rstrip("0123456789")
                column = column_index_from_string(letters) if letters else column + 1
                if value or inline or is_formula:
                    style = self.parts.styles.get(int(attributes.get("s") or 0), Style())
                    kind = attributes.get("t", "n")
                    cells.append(_Stored(column - 1, kind, inline or value, style, is_formula))
                value, inline, is_formula = "", "", False
            elif tag == "row" and parent == "sheetData":
                number = int(float(attributes.get("r", number + 1)))
                if cells:
                    if _is_hidden(attributes, "ht"):
                        grid.hidden_rows.add(number)
                    yield number, cells
                cells, column = [], 0
            elif tag == "col" and _is_hidden(attributes, "width"):
                last = min(int(attributes["max"]), _LAST_COLUMN)
                grid.hidden_columns.update(range(max(int(attributes["min"]) - 1, hidden_up_to), last))
                hidden_up_to = max(hidden_up_to, last)
            elif tag == "mergeCell":
                merges.append(attributes["ref"])

    def _cell(self, stored: _Stored, origin: str, row: int) -> Cell:
        cell, value, look = Cell("", origin, row, stored.column), stored.value, stored.style.number_format
        match stored.kind if value else "str":
            case "e":
                cell = cell._replace(
                    text=value, fault=(f"the cell holds the error {value}", "Mend its formula.")
                )
            case "b":
                cell = cell._replace(text=str(value in TRUE))
            case "d":
                cell = _moment(cell, from_ISO8601(value), look)
            case "n":
                cell = _number(cell, value, look, self.parts.counts_from_1904)
            case kind:
                text = self.parts.texts[int(value)] if kind == "s" else value
                cell = Cell(tidied(unescaped(text)), origin, row, stored.column)
        if stored.is_formula:
            scripted = self.parts.calculation.get("fullCalcOnLoad") in TRUE
            self.computed.append(cell := _formula_result(cell, stored.kind, scripted))
        return cell


def _is_hidden(attributes: dict[str, str], size: str) -> bool:
    return attributes.get("hidden") in TRUE or float(attributes.get(size, 1)) < _TOO_THIN


def _how_concealed(style: Style) -> str:
    """Words for a format that makes a cell look deleted, or an empty string."""
    if style.number_format == ";;;":
        return "hidden by its format"
    return "struck through" if style.struck else ""


def _formula_result(cell: Cell, kind: str, scripted: bool) -> Cell:
    """A formula's cell, marked as faulty if its value was never computed.

    A script that writes a formula stores nothing or 0, and asks for a recalculation on opening (`scripted`).
    """
    if not cell.filled and (kind != "str" or scripted):  # empty text has the kind "str"
        return cell._replace(fault=_UNCOMPUTED)
    if scripted and _is_zero(cell):
        return cell._replace(text="", shown_as="", fault=_PLACEHOLDER)
    return cell


def _is_zero(cell: Cell) -> bool:
    return bool(cell.text) and not cell.text.strip("0:%")


def _stale_formula_warnings(computed: list[Cell], calculation: dict[str, str]) -> Iterator[str]:
    if computed and all(map(_is_zero, computed)):
        yield f"{computed[0].place}: every formula gives 0, as if none was ever computed. {_COMPUTE}"
    elif computed and calculation.get("calcMode") == "manual":
        yield f"{computed[0].place}: calculation is set to manual, so a formula may be stale. {_COMPUTE}"


def _number(cell: Cell, value: str, look: str, counts_from_1904: bool) -> Cell:
    if shows_date_or_time(look):
        days = float(value)
        try:
            epoch = MAC_EPOCH if counts_from_1904 else WINDOWS_EPOCH
            is_duration = days >= 0 and shows_date_or_time(look) == "duration"
            return _moment(cell, from_excel(days, epoch, timedelta=is_duration), look)
        except (OverflowError, ValueError):
            return cell._replace(text=value, fault=_DATE)
    # Excel keeps 15 digits; the rest is binary noise.
    text = str(int(value)) if value.lstrip("-").isdigit() else numeral(f"{float(value):.15g}")
    if is_percentage(look):
        return cell._replace(text=f"{numeral(Decimal(text) * 100)}%")
    if splits_digits(look):
        problem = f"the cell holds {text}, which its format shows in two parts, like minutes and seconds"
        return cell._replace(text=text, fault=(problem, "Give it as a plain number of seconds."))
    return Cell(text, cell.origin, cell.row, cell.column, True, None, with_zeros(text, look), unit_in(look))


def _moment(cell: Cell, value: Any, look: str) -> Cell:
    if isinstance(value, datetime.time | datetime.timedelta):
        return cell._replace(text=clock_text(value, look))
    return cell._replace(text=str(value), fault=_DATE)


def _spread_merged(rows: list[Row], merges: list[str], source: str) -> None:
    """Copy each merged cell to all rows of its range.

    A number is copied across the columns too. Text that spans columns is a title, and stays in the first.
    """
    by_number, steps = {row[0].row: row for row in rows}, 0
    last = max(by_number, default=0)
    for left, top, right, bottom in map(range_boundaries, merges):
        if not (left and top and right and bottom):
            continue
        if left > len(by_number.get(top, ())) or not (first := by_number[top][left - 1]).filled:
            continue
        right, bottom = right if first.typed else left, min(bottom, last)
        if (steps := steps + (bottom - top + 1) * right) > 10 * MOST_CELLS:
            raise too_many_cells(source)
        for row in filter(None, map(by_number.get, range(top, bottom + 1))):
            row += [row[0].blank_at(at) for at in range(len(row), right)]
            for at in range(left - 1, right):
                if row[at] is not first:
                    row[at] = first._replace(row=row[0].row, column=at, merged=True)
