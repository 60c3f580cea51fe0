"""Decides which of the columns and sheets that were not read may change the answer."""

import re
from collections.abc import Collection

from linesim.balancing.tables.task_headings import TaskReading
from linesim.formats.tables.grid import Grid
from linesim.formats.tables.headed_table import HeadedTable
from linesim.formats.tables.headings import bracketed, says_total, words
from linesim.formats.tables.numerals import has_digits

_RESTRICTING = re.compile(
    r"((required|current|assigned|work) )?(side|zone|zoning|tools?|tooling|equipment|fixture|skills?|"
    r"position)( (level|type|required))?|seite|werkzeug|lag"
)
_HARMLESS = re.compile(
    r"(ranked )?positional weight|rpw|rank|(unit )?(cost|price)|(percent |share )?of total( time| work)?|"
    r"((task|work|short|long|additional|other) )?"
    r"(notes?|comments?|remarks?|descriptions?|details?|instructions?|explanation|text)( ?[0-9]+)?|"
    r"(part|drawing|document) (numbers?|no|names?)|author|revision"
)
_PROSE_SHEETS = re.compile(r"notes?|read ?me|about|info|instructions?|help|cover|hinweise")


def note_columns(table: HeadedTable, used: Collection[int], reading: TaskReading) -> None:
    """Record each column that is not `used`, unless it is empty or known to be a remark.

    A harmless column, such as Cost, becomes a remark, so that no warning calls it unknown.
    """
    for at, heading in enumerate(table.header):
        cells, said = table.column(at), words(bracketed(heading.text)[0])
        is_mix = said in ("mix", "share") and has_digits(cells)
        is_remark = heading.role in ("remark", "index") and not is_mix
        is_harmless = is_remark or says_total(heading.text) or _HARMLESS.fullmatch(said)
        if at not in used and is_harmless and not heading.declared:
            table.assign(at, "remark")
        if at not in used and not is_harmless and any(cell.filled for cell in cells):
            is_station = heading.role in ("station", "stations") and "station" in said
            reading.unread_cell("column", heading, is_station or bool(_RESTRICTING.fullmatch(said)))


def note_sheet(grid: Grid, why: str, reading: TaskReading) -> None:
    """Warn of a sheet that is left out, and record it unless its name says that it is for the reader."""
    reading.warn(f"{grid.source}: {why}, and is left out.")
    if grid.rows and not _PROSE_SHEETS.fullmatch(words(grid.title)):
        reading.unread_sheet(grid)
