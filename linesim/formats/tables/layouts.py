"""Rearranges a grid before its header is sought: drops a side calculation, and unfolds a matrix of pairs."""

from dataclasses import replace
from itertools import pairwise
from pathlib import PurePath

from linesim.common.errors import shown
from linesim.formats.tables.grid import Cell, Grid, Row
from linesim.formats.tables.headings import bracketed, says_total, words
from linesim.formats.tables.key_places import list_tables
from linesim.formats.tables.numerals import has_digits
from linesim.formats.tables.reading import Reading
from linesim.scenario.table_layout import ListTable

_ROWS_ABOVE_MATRIX = 10
_MOST_BLOCKS = 20
_TABLE_ROLES = ("model", "station", "number", "setting", "task", "operation", "remark", "color", "options")


def without_side_calculations(grid: Grid, reading: Reading) -> Grid:
    """The grid without labelled figures that stand to the right of the table, beyond an empty column."""
    used = {cell.column for row in grid.rows for cell in row if cell.filled}
    for start in [at for at in sorted(used)[2:] if at - 1 not in used][:_MOST_BLOCKS]:
        end = next(at for at in range(start, max(used) + 2) if at not in used)
        block = _block(grid, start, end)
        figures = [row for row in block if has_digits(row[1:])]
        if not figures or has_digits([row[0] for row in block]) or any(cell.declared for cell in block[0]):
            continue
        first = next(cell for cell in block[0] if cell.filled)
        is_headed = any(sum(cell.filled for cell in row) > 1 for row in block[: block.index(figures[0])])
        last = max((row[0].row for row in grid.rows if has_digits(row[:start])), default=0)
        if first.role in _TABLE_ROLES or not last or (is_headed and (first.role or block[-1][0].row == last)):
            continue
        if not all(row[0].filled for row in figures):
            continue
        reading.left_out.append(f"the side calculation from cell {first.address}")
        if is_headed or any(sum(has_digits([cell]) for cell in row) > 1 for row in figures):
            mend = "If it is part of the table, delete the empty column before it."
            reading.warn(f"{first.place}: this is read as a side calculation, and left out. {mend}")
        rows, grid = grid.rows, replace(grid, rows=[])
        for row in rows:
            grid.add([cell.blank_at(cell.column) if start <= cell.column < end else cell for cell in row])
    return grid


def _block(grid: Grid, start: int, end: int) -> list[Row]:
    parts = (row[start:end] for row in grid.rows)
    return [part for part in parts if any(cell.filled for cell in part)]


def unfolded_matrix(grid: Grid, reading: Reading) -> tuple[ListTable, list[Row]] | None:
    """If the grid is a matrix, such as of changeovers: its list, and a header with a row for each pair."""
    title = words(grid.title or PurePath(grid.source).stem)
    for listed in (each for each in list_tables() if each.matrix):
        is_titled = any(word in title.replace(" ", "") for word in listed.matrix.split())
        for top, (header, below) in enumerate(pairwise(grid.rows[:_ROWS_ABOVE_MATRIX])):
            both_sides = (cell.column for cell in header[:100] if len(set(_sides(cell, listed))) == 2)
            at = next(both_sides, next(cell.column for cell in below if cell.filled))
            across = [cell for cell in header if cell.filled and cell.column != at and _is_name(cell)]
            if len(across) < 2 or at >= len(header) or header[at].declared:
                continue
            rows = [row for row in grid.rows[top + 1 :] if len(row) > at and _is_name(row[at])]
            names, down = {cell.text.casefold() for cell in across}, {row[at].text.casefold() for row in rows}
            sides = _sides(header[at], listed)
            if (len(set(sides)) == 2 and names & down) or (names == down and (sides or is_titled)):
                above = [_sides(cell, listed) for row in grid.rows[:top] for cell in row[at + 1 :]]
                is_turned = sides[:1] == [1] or (not sides and [0] in above)
                if hidden := [c for c in across if c.column in grid.hidden_columns] + [
                    row[at] for row in rows if row[at].row in grid.hidden_rows
                ]:
                    reading.warn(f"{hidden[0].place}: this is hidden, and read like the others.")
                across, rows = _without_remarks(across, rows, at, reading)
                return listed, _pairs(listed, header[at], across, rows, is_turned)
            if names == down and not has_digits(across):
                problem = "the rows and the columns have the same names, but are not read as"
                mend = f"If they are that, write {shown(_corner(listed))} in this cell."
                reading.warn(f"{header[at].place}: {problem} {listed.what}. {mend}")
    return None


def _is_name(label: Cell) -> bool:
    return label.meaning != "ignore" and not says_total(label.text)


def _without_remarks(across: Row, rows: list[Row], at: int, reading: Reading) -> tuple[Row, list[Row]]:
    """The headings, spelt as in the rows, and the rows. Any with no numbers and no twin is left out."""
    spelt = {row[at].text.casefold(): row[at].text for row in rows} | {
        row[at].text: row[at].text for row in rows
    }
    across = [
        cell._replace(text=spelt.get(cell.text, spelt.get(cell.text.casefold(), cell.text)))
        for cell in across
    ]
    shared = {cell.text for cell in across} & {row[at].text for row in rows}
    lines = {cell: [row[cell.column] for row in rows if cell.column < len(row)] for cell in across}
    lines |= {row[at]: row[:at] + row[at + 1 :] for row in rows}
    remarks = [label for label, cells in lines.items() if label.text not in shared and not has_digits(cells)]
    for label in remarks:
        reading.warn(f"{label.place}: {shown(label.text)} has no numbers in the matrix, and is left out.")
    return [cell for cell in across if cell not in remarks], [row for row in rows if row[at] not in remarks]


def _corner(listed: ListTable) -> str:
    return " / ".join(column.heading for column in listed.columns[:2])


def _sides(cell: Cell, listed: ListTable) -> list[int]:
    """Which of the list's first two columns the cell's words name: `To / From` gives 1 and 0."""
    side_of = {word: side for side in (0, 1) for word in listed.columns[side].phrases.split(", ")}
    return [side_of[word] for word in words(bracketed(cell.text)[0]).split() if word in side_of]


def _pairs(listed: ListTable, corner: Cell, across: Row, rows: list[Row], is_turned: bool) -> list[Row]:
    pairs = [[corner._replace(text=column.heading, meaning=column.role) for column in listed.columns]]
    for row in rows:
        label = row[corner.column]
        for heading in across:
            cell = row[heading.column] if heading.column < len(row) else label.blank_at(heading.column)
            if (
                heading.text == label.text
                and cell.text.lower() in ("", "-", "–", "—", "x")
                and not cell.fault
            ):
                continue
            if not cell.filled:
                raise cell.error("an empty cell could mean free or banned", "Write 0, a cost, or banned.")
            other = heading._replace(row=label.row, origin=label.origin)
            pairs.append([other, label, cell] if is_turned else [label, other, cell])
    return pairs
