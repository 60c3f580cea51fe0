"""The cells of a sheet or a CSV file, each knowing where it stands."""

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
    text: str
    origin: str
    """The file, and its sheet or line."""
    row: int
    column: int
    typed: bool = False
    """Whether a workbook holds it as a number, so that its point is a decimal point."""
    fault: tuple[str, str] | None = None
    """The problem and the mend, where a workbook's value cannot be used."""
    shown_as: str = ""
    """A typed number with the zeros that its format adds, as in 007 or 1.10."""
    unit: str = ""
    """The word that its format adds, such as min."""
    merged: bool = False
    """Whether it only repeats the first cell of a merged range."""
    meaning: str = ""
    """As a heading, a role other than its words give it."""
    declared: bool = False
    """Whether the user gave that role."""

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
        return self.meaning or role_of(self.text)

    @property
    def filled(self) -> bool:
        return bool(self.text or self.fault)

    def error(self, problem: str, mend: str) -> ScenarioError:
        return ScenarioError(problem, mend, self.place)

    def name(self, what: str = "") -> str:
        """The cell as a name. It may be empty only if `what` is."""
        if self.fault:
            raise self.error(*self.fault)
        if what and not self.text:
            raise self.error(f"the {what} is missing", "Fill it in, on every row.")
        return self.shown_as or self.text

    def unmerged(self) -> "Cell":
        """For a number that would count again."""
        if self.merged:
            problem = "this cell is merged with others, which may share its number or each have all of it"
            raise self.error(problem, "Unmerge them, and give each its own.")
        return self

    def checked(self, read: Callable[[Any], Any], value: Any) -> Any:
        try:
            return read(value)
        except InvalidValue as invalid:
            raise self.error(invalid.problem, invalid.mend) from None


Row = list[Cell]


@dataclass
class Grid:
    source: str
    rows: list[Row] = field(default_factory=list)
    """Only those that hold something, each up to its last filled cell."""
    separator: str = ""
    title: str = ""
    """A sheet's."""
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
    if not text.isascii() or "\x1a" in text:
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).replace("\xa0", " ")
    return text.strip()


def too_many_cells(source: str) -> ScenarioError:
    mend = "Delete the rows and columns that are not in use, or split the plan."
    return ScenarioError(f"the table spans more than the limit of {MOST_CELLS:,} cells", mend, source)


def parse_csv(text: str, source: str) -> Grid:
    allow_long_fields()
    declared = re.match(r'"?sep=(.)"?[,;\t]*\n', text, re.IGNORECASE)
    if declared and declared[1] == '"':
        mend = "Write the mark that stands between the cells, as in sep=;"
        raise ScenarioError(
            "a quote cannot separate cells", f"{mend} or delete the line.", f"{source}, line 1"
        )
    text = text[declared.end() :] if declared else text
    separator = declared[1] if declared else max(_SEPARATORS, key=lambda mark: _fitness(text, mark))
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
    text = tidied(text)
    quoted = _QUOTED_FORMULA.fullmatch(text) if text.startswith("=") else None
    return quoted[1] if quoted else unguarded(text)


def _fitness(text: str, separator: str) -> tuple[bool, int]:
    """Whether this separator brings out a header, and how many rows it splits."""
    try:
        reader = csv.reader(io.StringIO(text[:200_000]), delimiter=separator, skipinitialspace=True)
        rows = [[cell for cell in row if cell.strip()] for row in islice(reader, 100)]
    except csv.Error:
        return False, -1
    headed = any(role_of(cell) for row in rows if len(row) > 1 for cell in row[:2000])
    # A lone column is split by nothing, and may still end in a separator.
    return headed, sum(len(row) > 1 for row in rows) * 2 + (separator in text[:1000])
