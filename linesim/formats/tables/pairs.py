"""Checks a list of pairs, such as changeovers, for what a plant's export has and a scenario cannot hold."""

import re
from collections.abc import Collection

from linesim.common.errors import listed, shown
from linesim.formats.tables.grid import Cell
from linesim.formats.tables.headed_table import HeadedTable
from linesim.formats.tables.headings import words
from linesim.formats.tables.numerals import is_numeric
from linesim.formats.tables.reading import Reading, role_flag

_DATE = re.compile("[0-9]{4}-[0-9]{2}-")
_ARROW = re.compile("→|⇒|➔|[-=]?>| to ")


def refuse_joined_pairs(table: HeadedTable, known: Collection[str]) -> None:
    """Refuse a table whose rows are named like `X → Y`. `known` are the names in the other tables."""
    names = table.columns("model", "station").values()
    for at in names or range(len(table.header)):
        heading, cells = table.header[at], [cell for cell in table.column(at) if cell.text]
        is_headed = {"from", "to"} <= set(words(heading.text).split())
        pairs = [
            cell
            for cell in cells
            if cell.text not in known and len(ends := _ARROW.split(cell.text)) == 2
            if is_headed or all(end.strip() in known for end in ends)
        ]
        if 2 * len(pairs) > len(cells) and not heading.declared:
            problem = f"{shown(pairs[0].text)} is a pair in one cell"
            raise pairs[0].error(problem, "For changeovers, give three columns: From, To and Cost.")


def check_pairs(table: HeadedTable, at: dict[str, int], reading: Reading) -> None:
    """Refuse pairs that differ by station, or whose cost is not clear. Warn of a pair that comes again."""
    assert table.listed
    first, second, value = table.listed.columns
    for index in table.columns("station").values():
        if len({cell.text for cell in table.column(index) if cell.text}) > 1:
            heading = table.header[index]
            problem = f"{table.listed.what} hold for the whole line, but these are for several stations"
            mend = f"Keep one station's rows, or pass {role_flag(heading, 'ignore')} to add their costs up."
            raise heading.error(problem, mend)
    if value.role not in at and (others := _possible_costs(table)):
        problem = f"there is no column {shown(value.heading)}, so every pair would be banned"
        one = others[0] if len(others) == 1 else "HEADING"
        which = "" if len(others) == 1 else f" for one of {listed(shown(cell.text) for cell in others)}"
        mend = f"Pass {role_flag(one, value.word)}{which}, or {role_flag(one, 'ignore')} to ban them."
        raise others[0].error(problem, mend)
    seen: dict[tuple[str, str], Cell] = {}
    for row in table.rows:
        cell = row[at[first.role]]
        if (earlier := seen.setdefault((cell.text, row[at[second.role]].text), cell)) is not cell:
            reading.warn(f"{cell.place}: the pair of row {earlier.row} comes again, and every row counts.")
            break


def _possible_costs(table: HeadedTable) -> list[Cell]:
    """The headings of the columns that hold numbers other than dates, and have no other use."""
    return [
        heading
        for index, heading in enumerate(table.header)
        if heading.text and heading.role in ("", "time") and is_numeric(cells := table.column(index))
        if not any(_DATE.match(cell.text) for cell in cells)
    ]
