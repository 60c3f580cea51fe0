"""Finds settings such as the cycle time, on a sheet of their own or above, below or beside the tasks."""

import re
from typing import NamedTuple

from linesim.balancing.tables.task_headings import header_row
from linesim.formats.tables.columns import refuse_other_measure, value_in
from linesim.formats.tables.grid import Cell, Grid, Row
from linesim.formats.tables.headings import bracketed, role_of, unit_of, words
from linesim.formats.tables.numerals import Numerals, has_digits
from linesim.formats.tables.scenario_draft import put
from linesim.scenario.document import PlacedDict
from linesim.scenario.shift import seconds_per
from linesim.scenario.table_layout import Column

_SETTINGS = {
    "cycle_time": Column("Cycle time", "cycle_time", "time"),
    "stations": Column("Number of stations", "stations", "count"),
    "time_unit": Column("Time unit", "time_unit", "name"),
    "allowance": Column("Allowance", "allowance", "number"),
    "end_at_start": Column("End at start", "end_at_start", "flag"),
    "name": Column("Name", "name", "name"),
}
_STATION_COUNT_LABEL = re.compile(r"((number|no|num|anzahl) (of )?)?(work ?)?station(s|en)|station count")
_IN_ONE_CELL = re.compile(r"([^:=]{2,40}?) *[:=] *([0-9].{0,30})")


class Setting(NamedTuple):
    key: str
    label: Cell
    value: Cell
    unit: str = ""


def _key(label: str, on_own_sheet: bool) -> str:
    """The task file's key that a label stands for, or an empty string."""
    phrase = words(bracketed(label)[0])
    # A task may well be called Cycle or CT.
    if role_of(label) == "cycle_time" and (on_own_sheet or phrase not in ("cycle", "ct", "ciclo", "tact")):
        return "cycle_time"
    if _STATION_COUNT_LABEL.fullmatch(phrase):
        return "stations"
    key = phrase.replace(" ", "_")
    return key if key == "time_unit" or (on_own_sheet and key in _SETTINGS) else ""


def _setting_in(cells: Row, on_own_sheet: bool) -> Setting | None:
    """Read a label, a value and perhaps a unit. Remarks may follow only on a sheet of settings."""
    label, *rest = cells
    if not rest and (both := _IN_ONE_CELL.fullmatch(label.text)):
        label, rest = label._replace(text=both[1]), [label._replace(text=both[2])]
    if not rest or not (key := _key(label.text, on_own_sheet)):
        return None
    value, *rest = rest
    unit = rest.pop(0).text if rest and rest[0].text and seconds_per(rest[0].text) else ""
    if not on_own_sheet and (rest or not (has_digits([value]) or key == "time_unit")):
        return None
    return Setting(key, label, value, unit)


def take_settings(grid: Grid) -> list[Setting]:
    """Return the grid's settings and remove them from it, so that none is read as a task."""
    top, found = header_row(grid), []
    header = grid.rows[top] if top is not None else []
    start = next((cell.column for cell in header if cell.filled), 0)
    gap = next((cell.column for cell in header[start:] if not cell.filled), len(header))
    rows, grid.rows = grid.rows, []
    for row in rows:
        for first in dict.fromkeys((0, gap)):
            cells = [cell for cell in row[first:] if cell.filled and not cell.merged]
            if cells and cells[0].meaning != "ignore" and (setting := _setting_in(cells, top is None)):
                found.append(setting)
                row = row[:first]
                break
        grid.add(row)
    return found


def put_settings(settings: list[Setting], keys: PlacedDict, numerals: Numerals) -> None:
    """Parse the settings' values into `keys`."""
    for key, label, value, unit in settings:
        if key == "cycle_time":
            refuse_other_measure(label)
            for named in (unit, unit_of(label.text, of_times=True)):
                numerals.unit.agree(named, value)
        put(keys, key, value_in(value, _SETTINGS[key], numerals), value)
