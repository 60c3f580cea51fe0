"""Finds a matrix with a row and a column for each task, and reads its marks as links."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from linesim.balancing.tables.links import TaskNames, loose_key, says_none
from linesim.balancing.tables.task_headings import task_role
from linesim.common.errors import shown
from linesim.formats.tables.grid import Cell, Grid, Row
from linesim.formats.tables.headed_table import ROWS_ABOVE_HEADER
from linesim.formats.tables.headings import says_total, words
from linesim.formats.tables.marks import in_english
from linesim.formats.tables.numerals import has_digits
from linesim.formats.tables.reading import Reading

_MOST_COLUMNS_BEFORE = 6
_EARLIER = re.compile(
    r"\b(from|before|first|earlier|i|von|pred\w*|preceding|depends on|prereq\w*|vorganger)\b"
)
_LATER = re.compile(r"\b(to|after|then|later|j|nach|suc\w*|follow\w*|precedes|nachfolger)\b")
_SENTENCE = re.compile(r"\b(row|column)s?\b(.*?)\b(?:row|column)s?\b")
_COMES_LATER = re.compile(r"after|follow|depend|need|require|succe|preceded")
_COMES_EARLIER = re.compile(r"before|precede|predecessor")
_KINDS = {
    "apart_from": re.compile(r"apart|incompatib|conflict|exclu|not with|separate|negative zoning"),
    "together_with": re.compile(r"together|same station|positive zoning"),
    "predecessors": re.compile(r"pre[cd]|succ|depend|vorrang|vorganger|anterior|\b(from|before)\b"),
}


class Matrix(NamedTuple):
    marks: list[tuple[Cell, Cell, Cell]]
    """Each marked cell, after the cells that name its row and its column."""
    corner: Cell
    above: str
    """The text over the columns' names."""
    beside: str
    """The text to the left of the rows' names."""
    titles: list[str]
    size: int = 0
    """The number of rows, if they have no names and stand for the tasks as those are listed."""


def take_matrix(grid: Grid) -> Matrix | None:
    """Return the grid's matrix and remove it, so that only any table of tasks is left."""
    if matrix := _take_unnamed(grid):
        return matrix
    for top, row in enumerate(grid.rows):
        starts = top < ROWS_ABOVE_HEADER or row[0].row > grid.rows[top - 3][0].row + 3
        for at in range(min(len(row) - 2, _MOST_COLUMNS_BEFORE) if starts else 0):
            if not has_digits(row[: at + 1]) and (matrix := _take_at(grid, top, at)):
                return matrix
    return None


def _take_unnamed(grid: Grid) -> Matrix | None:
    """A square of nothing but 0 and 1, on a sheet whose name says that it holds the precedence."""
    if not _KINDS["predecessors"].search(words(grid.title)) or len(grid.rows) < 3:
        return None
    rows = [[cell for cell in row if cell.filled] for row in grid.rows]
    if any(len(row) != len(rows) or None in map(_sign, row) for row in rows):
        return None
    marks = [
        (cell._replace(text=str(down)), cell._replace(text=str(across)), cell)
        for down, row in enumerate(rows)
        for across, cell in enumerate(row)
        if _sign(cell)
    ]
    grid.rows = []
    return Matrix(marks, rows[0][0], "", "", [grid.title], len(rows))


def _take_at(grid: Grid, top: int, at: int) -> Matrix | None:
    """The matrix whose columns are named in the row `top`, and whose rows are named in the column `at`."""
    header, below = grid.rows[top], grid.rows[top + 1 :]
    rows = [row for row in below if len(row) > at and row[at].text and not says_total(row[at].text)]
    names = {loose_key(row[at].shown_as or row[at].text) for row in rows}
    known = [cell.column for cell in header[at + 1 :] if loose_key(cell.shown_as or cell.text) in names]
    # Without its first column and last row, a matrix of three tasks names only one of them on both sides.
    across = [cell for cell in header[at + 1 :] if cell.text]
    is_small = len(rows) == len(across) == 2 and all(_only_marks(rows, cell.column) for cell in across)
    first_name = across[0].column if is_small else None
    if len(known) < (1 if is_small else 2) or has_digits(header[: first_name or known[0]]):
        return None
    # The last task needs no row, since nothing follows it; nor does the first if the rows list predecessors.
    columns = {
        cell.column
        for cell in header[max(at + 1, known[0] - 1) : known[-1] + 2]
        if cell.column in known or (cell.text and not task_role(cell) and _only_marks(rows, cell.column))
        if cell.meaning != "ignore" and not says_total(cell.text)
    }
    marks = [
        (row[at], header[cell.column], cell)
        for row in rows
        for cell in row
        if cell.column in columns and _sign(cell) != 0 and row[at].text != header[cell.column].text
    ]
    if 2 * sum(_sign(cell) is None for _, _, cell in marks) >= len(marks):
        return None
    over = grid.rows[top - 1] if top and not _has_figures(grid.rows[top - 1]) else []
    matrix = Matrix(
        marks,
        header[at],
        " ".join(cell.text for cell in over if cell.column in columns and not cell.merged),
        " ".join(row[at - 1].text for row in rows if at and not header[at - 1].text),
        [grid.title, *(cell.text for row in grid.rows[max(0, top - 3) : top + 1] for cell in row[: at + 1])],
    )
    stands_alone = not any(has_digits([c for c in row[at + 1 :] if c.column not in columns]) for row in rows)
    first = top - bool(over)
    rest, grid.rows = grid.rows[first:], grid.rows[:first]
    for row in () if stands_alone else rest:
        grid.add([cell.blank_at(cell.column) if cell.column in columns else cell for cell in row])
    return matrix


def _has_figures(row: Row) -> bool:
    """Whether the row holds a number. A legend such as `1 if the row comes first` is none."""
    return has_digits([cell for cell in row if len(cell.text.split()) < 3])


def _only_marks(rows: list[Row], column: int) -> bool:
    return all(_sign(row[column]) is not None for row in rows if len(row) > column)


def _sign(cell: Cell) -> int | None:
    """1 for a mark, 0 for none, and -1 for the mark of a link the other way. None for anything else."""
    text = cell.text.casefold().replace("−", "-")
    if in_english(text) == "true" or text in ("+1", "+", "*", "p", "√", "■", "→", "->", "1.00", "1,00"):
        return 1
    if text in ("-1", "-1.0"):
        return -1
    return 0 if not cell.fault and (in_english(text) == "false" or says_none(text)) else None


def matrix_links(matrix: Matrix, names: TaskNames, reading: Reading) -> Iterator[tuple[str, str, str, Cell]]:
    """For each mark: a task, its key such as `predecessors`, the task to list there, and the cell."""
    links, tasks = [], list(names.names)
    if matrix.size not in (0, len(tasks)):
        problem = f"this matrix has {matrix.size} rows, but there are {len(tasks)} tasks"
        raise matrix.corner.error(problem, "Put the tasks' names above it and to its left.")

    def named(cell: Cell) -> list[str]:
        return [tasks[int(cell.text)]] if matrix.size else names.listed_in(cell, reading)

    for row, column, cell in matrix.marks:
        if (sign := _sign(cell)) is None:
            problem = f"{shown(cell.name())} does not tell whether {row.text} and {column.text} are linked"
            raise cell.error(problem, "Write 1 or x if they are; and nothing or 0 if not.")
        pairs = [(a, b) for a in named(row) for b in named(column)]
        links += [(a, b, cell) if sign > 0 else (b, a, cell) for a, b in pairs if a != b]
    said = " ".join(map(words, (*matrix.titles, matrix.above, matrix.beside)))
    key = next((key for key, pattern in _KINDS.items() if pattern.search(said)), "")
    rows_first = _rows_first(matrix)
    if key in ("", "predecessors") and rows_first is None:
        number = {name: at for at, name in enumerate(names.names)}
        forward = sum(number[a] < number[b] for a, b, _ in links)
        rows_first = 2 * forward >= len(links)
        if not key or forward < len(links):
            first, then = ("row", "column") if rows_first else ("column", "row")
            problem = f"a mark is read as: the {first}'s task comes before the {then}'s"
            mend = r"To settle it, write `From \ To` or `To \ From` in this cell, for rows \ columns."
            mend = "To settle it, name its rows and columns." if matrix.size else mend
            reading.warn(f"{matrix.corner.place}: {problem}. {mend}")
    for a, b, cell in links:
        yield (b, key or "predecessors", a, cell) if rows_first else (a, key or "predecessors", b, cell)


def _rows_first(matrix: Matrix) -> bool | None:
    """Whether the headings say that a row's task comes before a column's. None if they do not tell."""
    for text in (*matrix.titles, matrix.above):
        if found := _SENTENCE.search(words(text)):
            is_later = bool(_COMES_LATER.search(found[2]))
            if is_later or _COMES_EARLIER.search(found[2]):
                return (found[1] == "row") != is_later
    of_rows, *of_columns = re.split(r"[\\/|→]|->", matrix.corner.text, maxsplit=1)
    # Alone in the corner, a word like Predecessors may be the title of the whole matrix.
    if not of_columns and re.search("(s|ce|matrix)$", words(of_rows)):
        of_rows = ""
    votes = {
        is_row == (pattern is _EARLIER)
        for is_row, texts in ((True, (of_rows, matrix.beside)), (False, (*of_columns, matrix.above)))
        for pattern in (_EARLIER, _LATER)
        if any(pattern.search(words(text)) for text in texts)
    }
    return votes.pop() if len(votes) == 1 else None
