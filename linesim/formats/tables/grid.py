"""The cells of a sheet or a CSV file, each with its place for error messages, and the CSV parser."""

import csv
import io
import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, NamedTuple

from linesim.common.errors import ScenarioError
from linesim.formats.cells import allow_long_fields, unguarded
from linesim.formats.tables.headings import role_of
from linesim.scenario.fields import InvalidValue

MOST_CELLS = 1_200_000
_SEPARATORS = "\t;,|"
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\ufeff\x1a]")
_QUOTED_FORMULA = re.compile(r'="([^"]*)"')


class Cell(NamedTuple):
    """One cell's text and place. Rows count from 1 and columns from 0."""

    text: str
    origin: str
    """The file, and its sheet or line."""
    row: int
    column: int
    typed: bool = False
    """Whether a workbook holds it as a number, so that its point is a decimal point."""
    fault: tuple[str, str] | None = None
    """What is wrong and how to fix it, if a workbook's value cannot be used."""
    shown_as: str = ""
    """A typed number with the zeros that its format adds, as in 007 or 1.10."""
    unit: str = ""
    """The unit that its number format shows, such as min."""
    merged: bool = False
    """Whether it only repeats the first cell of a merged range."""
    meaning: str = ""
    """For a heading, a role that overrides the one its text implies."""
    declared: bool = False
    """Whether the user gave that role, with `columns`."""
    in_hours: bool = False
    """Whether the table says that 1:15 here is hours and minutes."""
    per: int = 1
    """For how many units a time here is. It is 0 if the table should say so, and does not."""

    @property
    def address(self) -> str:
        letters, column = "", self.column + 1
        while column:
            column, letter = divmod(column - 1, 26)
            letters = chr(ord("A") + letter) + letters
        return f"{letters}{self.row}"

    @property
    def place(self) -> str:
        return f"{self.origin}, cell {self.address}"

    @property
    def role(self) -> str:
        """What the cell means as a heading, such as `model` or `demand`; empty if that is unknown."""
        return self.meaning or role_of(self.text)

    @property
    def filled(self) -> bool:
        return bool(self.text or self.fault)

    def error(self, problem: str, mend: str) -> ScenarioError:
        return ScenarioError(problem, mend, self.place)

    def name(self, what: str = "") -> str:
        """The cell's text as a name. If `what` is given, an empty cell is refused as a missing `what`."""
        if self.fault:
            raise self.error(*self.fault)
        if what and not self.text:
            raise self.error(f"the {what} is missing", "Fill it in, on every row.")
        return self.shown_as or self.text

    def unmerged(self) -> "Cell":
        """The cell itself. A merged one is refused, since its number would be counted more than once."""
        if self.merged:
            problem = "this cell is merged with others, which may share its number or each have all of it"
            raise self.error(problem, "Unmerge them, and give each its own.")
        return self

    def blank_at(self, column: int) -> "Cell":
        """An empty cell in the same row."""
        return Cell("", self.origin, self.row, column)

    def checked(self, read: Callable[[Any], Any], value: Any) -> Any:
        """`read(value)`, with any InvalidValue reported at this cell."""
        try:
            return read(value)
        except InvalidValue as invalid:
            raise self.error(invalid.problem, invalid.mend) from None


Row = list[Cell]


@dataclass
class Grid:
    """The cells of one sheet or CSV file."""

    source: str
    rows: list[Row] = field(default_factory=list)
    """The rows that are not empty, each up to its last filled cell."""
    separator: str = ""
    title: str = ""
    """The sheet's name; empty for a CSV file."""
    hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    notes: list[str] = field(default_factory=list)

    def add(self, row: Row) -> None:
        while row and not row[-1].filled:
            row.pop()
        if row:
            self.rows.append(row)


def tidied(text: str) -> str:
    """The text without outer spaces and invisible characters, in Unicode's composed form."""
    if not text.isascii() or "\x1a" in text:
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).replace("\xa0", " ")
    return text.strip()


def too_many_cells(source: str) -> ScenarioError:
    mend = "Delete the rows and columns that are not in use, or split the plan."
    return ScenarioError(f"the table spans more than the limit of {MOST_CELLS:,} cells", mend, source)


def parse_csv(text: str, source: str) -> Grid:
    """The separator is that of a first line like `sep=;`, or else the one that fits the text best."""
    allow_long_fields()
    declared = re.match(r'"?sep=(.)"?[,;\t]*\n', text, re.IGNORECASE)
    if declared and declared[1] == '"':
        mend = "Write the mark that stands between the cells, as in sep=;"
        raise ScenarioError(
            "a quote cannot separate cells", f"{mend} or delete the line.", f"{source}, line 1"
        )
    text = text[declared.end() :] if declared else text
    separator = declared[1] if declared else max(_SEPARATORS, key=lambda mark: _separator_score(text, mark))
    if text.count(separator) + text.count("\n") > MOST_CELLS:
        raise too_many_cells(source)
    grid, skipped = Grid(source, separator=separator), int(bool(declared))
    # Padding behind a closing quote is harmless, but a quote that never closes swallows the rows below.
    text = re.sub(f'" +(?=[{re.escape(separator)}\n]|$)', '"', text)
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    origin = f"{source}, line {1 + skipped}"
    try:
        for row, texts in enumerate(reader, 1):
            grid.add([Cell(_plain(text), origin, row, column) for column, text in enumerate(texts)])
            origin = f"{source}, line {reader.line_num + 1 + skipped}"
    except csv.Error as failure:
        mend = "Check that each quote is closed, and doubled within quotes."
        raise ScenarioError(f"this is not valid CSV ({failure})", mend, origin) from None
    return grid


def _plain(text: str) -> str:
    """A cell's text, without the `="..."` or the apostrophe that protects it from a spreadsheet."""
    text = tidied(text)
    quoted = _QUOTED_FORMULA.fullmatch(text) if text.startswith("=") else None
    return quoted[1] if quoted else unguarded(text)


def _separator_score(text: str, separator: str) -> tuple[bool, int]:
    """Whether this separator gives a known heading, and a score for how many rows it splits."""
    try:
        reader = csv.reader(io.StringIO(text[:200_000]), delimiter=separator, skipinitialspace=True)
        rows = [[cell for cell in row if cell.strip()] for row in islice(reader, 100)]
    except csv.Error:
        return False, -1
    headed = any(role_of(cell) for row in rows if len(row) > 1 for cell in row[:2000])
    # In a file of one column no row is split, but the rows may still end in a separator.
    return headed, sum(len(row) > 1 for row in rows) * 2 + (separator in text[:1000])
