"""Turns a grid into a table: finds the header, and leaves out titles, footnotes and ignored columns."""

import re
from dataclasses import dataclass
from itertools import islice, pairwise

from linesim.common.errors import ScenarioError, listed, shown
from linesim.formats.tables.grid import MOST_CELLS, Cell, Grid, Row, too_many_cells
from linesim.formats.tables.headings import NAMING_ROLES, rank_of, says_total, words
from linesim.formats.tables.key_places import WORK
from linesim.formats.tables.layouts import unfolded_matrix, without_side_calculations
from linesim.formats.tables.list_headers import list_header
from linesim.formats.tables.measures import CLOCK_FORM, note_batches, note_clock_forms, speaks_of_batch
from linesim.formats.tables.numerals import has_digits, rough_number
from linesim.formats.tables.reading import HIDDEN, Reading, role_flag, role_words
from linesim.scenario.shift import seconds_per
from linesim.scenario.table_layout import ListTable

ROWS_ABOVE_HEADER = 50
_KEY_ROLES = {"model", "station", "operation", "task", "number", "position", "setting", "demand"}
_UNIT_HEADINGS = ("unit", "uom", "time unit", "unit of measure", "einheit", "unite", "unidad")
_OTHER_UNITS = {"unit", "units", "pcs", "pieces", "-", "", "points", *"€$£¥"}
_CURRENCY = re.compile("[A-Z]{3}")
_UNIT_IN_TITLE = re.compile(r"\bin (\w+)|[(\[](\w+)\.?(?:(?: per |/)(?:unit|piece|pc|part))?[)\]]")


@dataclass
class HeadedTable:
    """A header and the rows under it, all equally wide."""

    grid: Grid
    header: Row
    rows: list[Row]
    unit: str = ""
    """The time unit that a title names."""
    listed: ListTable | None = None
    """Which of the scenario's lists it holds, such as the work."""

    def columns(self, *roles: str) -> dict[str, int]:
        """The column of each of these roles that the table has. Of two with one role, the better ranked."""
        found: dict[str, int] = {}
        for role in dict.fromkeys(cell.role for cell in self.header if cell.role in roles):
            ranked = sorted((_rank(cell), at) for at, cell in enumerate(self.header) if cell.role == role)
            found[role] = ranked[0][1]
            if len(ranked) > 1 and ranked[0][0] == ranked[1][0]:
                _refuse_ambiguous(self.header[ranked[0][1]], self.header[ranked[1][1]])
        return found

    def has(self, role: str) -> bool:
        return any(cell.role == role for cell in self.header)

    def assign(self, index: int, role: str) -> None:
        """Give a column a role."""
        self.header[index] = self.header[index]._replace(meaning=role)

    def unknown_numbers(self) -> list[int]:
        """The columns of numbers whose heading has no role."""
        unknown = (at for at, cell in enumerate(self.header) if cell.text and not cell.role)
        return [at for at in unknown if has_digits(self.column(at))]

    def unit_column(self) -> list[int]:
        """The column that gives each row's time unit, as a list of one or none."""
        named = (at for at, cell in enumerate(self.header) if _names_units(cell))
        with_units = (at for at in named if any(c.text and seconds_per(c.text) for c in self.column(at)))
        return list(islice(with_units, 1))

    def column(self, index: int) -> Row:
        return [row[index] for row in self.rows]

    def transposed(self, names: int) -> "HeadedTable":
        """The table with rows and columns swapped, and the column `names` as its header."""
        lines = [list(line) for line in zip(self.header, *self.rows, strict=True)]
        return HeadedTable(self.grid, lines.pop(names), lines)


def _rank(heading: Cell) -> int:
    return -1 if heading.declared else rank_of(heading.text)


def _refuse_ambiguous(first: Cell, second: Cell) -> None:
    """Refuse two equally good headings for one role, unless they may be a code and a name."""
    if words(first.text) == words(second.text):
        mend = f"Keep one of them, or pass {role_flag(second.address, 'ignore')}."
        raise second.error(f"the heading {shown(second.text)} comes twice", mend)
    if first.role not in NAMING_ROLES or first.declared:
        role = role_words().get(first.role, first.role)
        problem = f"both {shown(first.text)} and {shown(second.text)} could be the {role}"
        raise second.error(problem, f"Pass {role_flag('HEADING', role)} for one of them only.")


def _names_units(heading: Cell) -> bool:
    return words(heading.text) in _UNIT_HEADINGS


def find_table(grid: Grid, reading: Reading) -> HeadedTable | None:
    """The grid's table, or None if it has no header."""
    grid = without_side_calculations(grid, reading)
    if matrix := unfolded_matrix(grid, reading):
        of_pairs, (header, *pairs) = matrix
        return HeadedTable(grid, header, pairs, listed=of_pairs)
    first = grid.rows[:ROWS_ABOVE_HEADER]
    top, holds = list_header(grid, first) or (_header_row(first), None)
    table = None if top is None else table_from(grid, top, reading, holds)
    if table and holds in (None, WORK):
        note_batches(table.header, table.rows, grid.separator, reading)
    return table


def table_from(grid: Grid, top: int, reading: Reading, holds: ListTable | None = None) -> HeadedTable | None:
    """The table whose header is the row `top`, or None if all its columns are ignored."""
    rows = grid.rows[top:]
    width = max(map(len, rows))
    if width * len(rows) > MOST_CELLS:
        raise too_many_cells(grid.source)
    header, *rows = (row + [row[0].blank_at(at) for at in range(len(row), width)] for row in rows)
    titles = grid.rows[:top]
    if len(rows) > 1 and _is_lower_header(rows[0], header):
        lower = rows.pop(0)
        titles += [[a] for a, b in zip(header, lower, strict=True) if a.filled and b.filled and not b.merged]
        header = [b if b.filled else a for a, b in zip(header, lower, strict=True)]
    headings = [cell.text for cell in header]
    rows = [row for row in rows if [cell.text for cell in row] != headings]
    _refuse_second_table(header, rows)
    _refuse_table_beside(header, rows)
    while len(rows) > 1 and _is_footer(rows[-1], header):
        reading.warn(f"{_filled(rows.pop())[0].place}: this is read as a footnote, and left out.")
    if rows and _is_row_of_units(rows[0], header):
        units = (cell._replace(text=cell.text.strip("[]()")) for cell in rows.pop(0))
        pairs = zip(header, units, strict=True)
        header = [a._replace(text=f"{a.text} ({b.text})") if _is_unit(b.text) else a for a, b in pairs]
    note_clock_forms(header, rows, titles)
    used = [at for at in range(width) if header[at].filled or any(row[at].filled for row in rows)]
    used, rows = _without_ignored(header, used, rows, reading)
    if not used:
        return None
    table = HeadedTable(grid, [header[at] for at in used], [[row[at] for at in used] for row in rows])
    table.rows = [row for row in table.rows if any(cell.filled for cell in row)]
    table.unit, table.listed = _read_titles(titles, reading), holds
    _note_hidden(table, reading)
    return table


def _refuse_second_table(header: Row, rows: list[Row]) -> None:
    for above, row in pairwise([header, *rows]):
        if row[0].row > above[0].row + 1 and len(cells := _filled(row)) > 1 and not has_digits(cells):
            roles = [cell.role for cell in cells]
            if roles[0] in _KEY_ROLES and any(roles[1:]):
                raise cells[0].error(
                    "a second table starts here", "Give each table a sheet or a file of its own."
                )


def _refuse_table_beside(header: Row, rows: list[Row]) -> None:
    """Refuse a second table that starts to the right, after an empty column."""
    for at, (gap, heading, after) in enumerate(zip(header, header[1:], header[2:], strict=False)):
        starts = heading.role in ("model", "station", "setting") and after.filled and not heading.declared
        if starts and not gap.filled and not any(row[at].filled for row in rows):
            named = any(cell.role in ("model", "station") for cell in header[:at])
            if named and len(_filled(header[:at])) > 1:
                mend = "Give each table a sheet or a file of its own. If they are one, row by row, pass "
                raise heading.error(
                    "a second table starts here", f"{mend}{role_flag(heading, heading.role)}."
                )


def _is_lower_header(row: Row, header: Row) -> bool:
    """Whether the row continues the header, as the stations' names do under a spanning `Stations`."""
    own = [cell for cell in row if cell.filled and not cell.merged]
    spanned = any(not header[cell.column].filled for cell in own)
    return (
        spanned
        and own[0].column > _filled(header)[0].column
        and not has_digits(own)
        and not _is_row_of_units(row, header)
    )


def _without_ignored(
    header: Row, used: list[int], rows: list[Row], reading: Reading
) -> tuple[list[int], list[Row]]:
    """The columns and rows that remain. An ignored heading drops its column, and any other name its row."""
    ignored = [at for at in used if header[at].meaning == "ignore"]
    headings = {header[at].text for at in ignored}
    for at in ignored:
        reading.leave_out(header[at])
    kept = []
    for row in rows:
        names = (cell for cell in row if cell.meaning == "ignore" and cell.text not in headings)
        if name := next((cell for cell in names if cell is row[used[0]] or not has_digits([cell])), None):
            reading.leave_out(name)
        else:
            kept.append(row)
    return [at for at in used if header[at].meaning != "ignore"], kept


def _read_titles(rows: list[Row], reading: Reading) -> str:
    """The time unit that the rows above the header name. It warns of figures there, which are not read."""
    unit = ""
    for row in rows:
        first = _filled(row)[0]
        reading.left_out.append(f"the title {shown(first.text)}")
        if speaks_of_batch(first.text):
            problem = f"the title says {shown(first.text)}, but each time is read as that of one unit"
            reading.warn(f"{first.place}: {problem}. A column Per quantity divides them.")
        if not _has_numbers(row):
            named = (a or b for cell in row for a, b in _UNIT_IN_TITLE.findall(cell.text))
            unit = next((word for word in named if seconds_per(word) and word not in ("H", "S")), unit)
        elif len(_filled(row)) > 2 or any(cell.role in ("cycle_time", "window", "demand") for cell in row):
            reading.warn(f"{first.place}: {shown(first.text)} stands above the header, and is left out.")
    return unit


def _note_hidden(table: HeadedTable, reading: Reading) -> None:
    grid = table.grid
    columns = [
        shown(cell.text or cell.address)
        for cell in table.header
        if cell.column in grid.hidden_columns and not cell.declared and cell.role not in ("remark", "index")
    ]
    rows = [row[0].row for row in table.rows if row[0].row in grid.hidden_rows]
    for what, names in (("column", columns), ("row", rows)):
        if names:
            these = f"{what}s {listed(names)} are" if len(names) > 1 else f"{what} {names[0]} is"
            mend = f"{role_flag(HIDDEN, 'ignore')} leaves out all that is hidden."
            reading.warn(f"{grid.source}: the {these} hidden, and read like the others. {mend}")


def filled_down(table: HeadedTable, rows: list[Row], labels: list[int], reading: Reading) -> list[Row]:
    """Fill each empty model or station from the row above. `labels` are the columns of names.

    A pivot table, or merged cells saved as CSV, gives each name on its first row only.
    """
    *outer, inner = sorted(labels)
    for at in (at for at in outer if table.header[at].role != "task"):
        heading = table.header[at]
        for above, row in pairwise(rows):
            if above[at].filled and row[inner].filled and not row[at].filled:
                row[at] = above[at]._replace(row=row[at].row, origin=row[at].origin)
                reading.warn(f"{heading.place}: an empty {heading.role} is read as the one above it.")
    return rows


def _filled(row: Row) -> Row:
    return [cell for cell in row if cell.filled]


def _header_row(rows: list[Row]) -> int | None:
    """The first row with a known heading that spans the table; or else the row above the first numbers."""
    widths = [len(_filled(row)) for row in rows]
    known = [[cell.role for cell in row if cell.role] for row in rows]
    headed = [index for index, roles in enumerate(known) if _KEY_ROLES.intersection(roles)]
    for index in headed:
        row, below = rows[index], widths[index + 1 : index + 4]
        if known[index] == ["demand"] and _has_numbers(row) and _starts_like_next(rows[index : index + 2]):
            break  # the demand of models that stand in a header above
        # "Station: all" or "Model | Stations" may stand above the real header.
        rivals = [other for other in headed if other > index and not _has_numbers(rows[other])]
        outdone = any(
            widths[other] > widths[index] and len(known[other]) >= len(known[index]) for other in rivals
        )
        if not outdone and (widths[index] > 1 or min(below, default=1) == 1):
            return index
    for index in range(1, len(rows)):
        if _has_numbers(rows[index]) and widths[index - 1] >= widths[index] - 1 >= 1:
            return None if _has_numbers(rows[index - 1]) else index - 1
    return None


def _starts_like_next(rows: list[Row]) -> bool:
    first = _filled(rows[0])[0]
    return bool(first.role) and first.column == _filled(rows[-1])[0].column


def _has_numbers(row: Row) -> bool:
    return any(rough_number(cell) is not None for cell in _filled(row)[1:])


def _is_footer(row: Row, header: Row) -> bool:
    first, *others = _filled(row)
    if others or len(_filled(header)) < 2 or says_total(first.text):
        return False
    is_prose = len(first.text.split()) > 3 and header[first.column].role not in ("when", "from")
    return first.text.startswith(("#", "*", "```")) or ": " in first.text or is_prose


def _is_unit(text: str) -> bool:
    return bool(text and (seconds_per(text) or CLOCK_FORM.fullmatch(text)))


def _is_row_of_units(row: Row, header: Row) -> bool:
    """Whether the row only gives the columns' units, such as `pcs | s | s`."""
    texts = [cell.text.strip("[]()") for cell in _filled(row)]
    units = [text for text in texts if _is_unit(text) and (text.islower() or ":" in text)]
    others = {words(text) for text in texts if text not in units and not _CURRENCY.fullmatch(text)}
    nameless = not row[_filled(header)[0].column].text.strip("[]()-")
    return (bool(units) or nameless) and others <= _OTHER_UNITS and len(header) > 1


def no_table(source: str) -> ScenarioError:
    mend = "Start with a header such as `Model, Demand, Doors`; `linesim init line.xlsx` writes a template."
    return ScenarioError("there is no table with a known header here", mend, source)
